#include "view/app/opening.h"

#include <string.h>

#include "common/clock.h"
#include "common/count.h"
#include "common/file.h"
#include "formats/bundle/provenance.h"
#include "view/app/card.h"
#include "view/app/scene_file.h"
#include "view/app/theme.h"

typedef struct {
    Arena arena; /* the bake's */
    bool is_owned;
    Baking *baking; /* NULL while there is none */
    TextList paths;
    double start_seconds; /* by the Ui's clock */
    double began;

    TextList warnings, assumed; /* until they are dismissed */
} Opening;

/* ---- Files ---- */

FileKind opening_kind_of(const char *path) {
    enum { OPENING_SIZE = 512 };
    SCRATCH(scratch);
    Bytes bytes;
    Bundle *bundle;
    if (path_is_folder(path)) return FILE_INPUT;
    if (scene_file_is_figure(path)) return FILE_SCENE;
    if (path_has_extension(path, ".h5 .hdf5") || !file_map(&scratch, path, &bytes, &(Error){0}))
        return FILE_BUNDLE;
    if (path_has_extension(path, ".gii .label .csv .tsv .stats .node .head .tck .xfm .lta"))
        return FILE_INPUT;
    if (bytes.size < 2 || !memcmp(bytes.data, "\xFF\xFE", 2) ||
        !memcmp(bytes.data, "\xFE\xFF", 2) ||
        !memchr(bytes.data, 0, min_size(bytes.size, OPENING_SIZE)))
        return FILE_SCENE;
    bool is_hdf5 = bytes.size > 4 && !memcmp(bytes.data, "\x89HDF", 4);
    return is_hdf5 || bundle_open(&scratch, path, &bundle, &(Error){0}) ? FILE_BUNDLE : FILE_INPUT;
}

/* ---- Baking ---- */

static void stop(Opening *opening) {
    arena_free(&opening->arena);
    opening->baking = NULL;
}

bool opening_start(Ui *ui, Platform *platform, TextList paths, Error *error) {
    Opening *opening = tool_state(ui, &opening_tool);
    if (!platform->start_baking)
        return fail(error, "%s: is not a bundle; make one of it with sulcus-bake", paths.items[0]);
    if (!opening->is_owned) arena_adopt(ui->arena, &opening->arena);
    opening->is_owned = true;
    if (!opening->baking || opening->start_seconds != ui->seconds) opening->paths = (TextList){0};
    for (size_t n = 0; n < paths.count; n++)
        list_push(ui->arena, &opening->paths, text_format(ui->arena, "%s", paths.items[n]));
    stop(opening);
    opening->start_seconds = ui->seconds;
    opening->began = clock_seconds();
    const char *onto = ui_has_cortex(ui) ? ui->bundle_path : NULL;
    if (platform->start_baking(&opening->arena, opening->paths, onto, &opening->baking, error))
        return true;
    stop(opening);
    return false;
}

static const char *name_of(Arena *arena, const Opening *opening) {
    return path_last_name(arena, path_resolved(arena, opening->paths.items[0]));
}

bool opening_poll(Ui *ui, bool waits, Opened *opened, Error *error) {
    Opening *opening = tool_state(ui, &opening_tool);
    Baking *baking = opening->baking;
    *opened = (Opened){0};
    if (baking) baking->listen(baking, waits);
    if (!baking || !baking->is_over) return true;
    opening->baking = NULL;
    *opened = (Opened){baking->bundle, name_of(&opening->arena, opening)};
    return baking->bundle || fail(error, "%s", baking->error.message);
}

/* A standard brain's own are not about the user's files. */
bool opening_show_assumptions(Ui *ui, Error *error) {
    Opening *opening = tool_state(ui, &opening_tool);
    Bundle *bundle = ui->scene->bundle;
    size_t last = bundle_count(bundle, "/provenance") - 1;
    return provenance_get_lines(ui->arena, bundle, last, "warnings", &opening->warnings, error) &&
           provenance_get_lines(ui->arena, bundle, last, "assumed", &opening->assumed, error);
}

static Motion tick(Ui *ui, void *state, float seconds) {
    (void)ui, (void)seconds;
    return ((Opening *)state)->baking ? MOTION_ENDLESS : MOTION_NONE;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    Opening *opening = state;
    bool is_escape = event_is_key(event, KEY_ESCAPE);
    if (is_escape && opening->baking) {
        stop(opening);
        ui_say(ui, "Stopped baking");
        return true;
    }
    bool were_shown = opening->warnings.count || opening->assumed.count;
    if (is_escape || event->kind == EVENT_PRESS || event->kind == EVENT_TOUCH_DOWN)
        opening->warnings = opening->assumed = (TextList){0};
    return is_escape && were_shown;
}

/* ---- What is said ---- */

enum { MOST_LINES = 14 };

static void add_progress(const Opening *opening, Card *card) {
    const char *stage = opening->baking->stage;
    card_add(card, THEME_TEXT, TEXT_SIZE_LARGE,
             text_format(card->arena, "Baking %s", name_of(card->arena, opening)));
    card_add(card, THEME_ACCENT, TEXT_SIZE, stage ? stage : "Starting");
    card_add(card, THEME_MUTED, TEXT_SIZE_SMALL,
             text_format(card->arena,
                         "%.0f s so far. It is kept for the next time. Escape stops it.",
                         floor(clock_seconds() - opening->began)));
}

static void add_welcome(Card *card) {
    card_add(card, THEME_TEXT, TEXT_SIZE_LARGE, "Drop something here");
    card_add(card, THEME_MUTED, TEXT_SIZE,
             "an SPM analysis's folder, or a map such as spmT_0001.nii");
    card_add(card, THEME_MUTED, TEXT_SIZE,
             "a FreeSurfer subject's folder, alone or with its maps and its warp");
    card_add(card, THEME_MUTED, TEXT_SIZE, "or a bundle (.h5) that sulcus-bake has made");
}

static void add_assumptions(const Opening *opening, Card *card) {
    size_t warned = opening->warnings.count, count = warned + opening->assumed.count, n = 0;
    card_add(card, THEME_TEXT, TEXT_SIZE, "What was assumed");
    for (; n < count && card->lines.count < MOST_LINES; n++)
        card_add(card, n < warned ? THEME_WARNING : THEME_MUTED, TEXT_SIZE_SMALL,
                 n < warned ? opening->warnings.items[n] : opening->assumed.items[n - warned]);
    if (n < count)
        card_add(card, THEME_MUTED, TEXT_SIZE_SMALL,
                 text_format(card->arena, "and %zu more, in the terminal", count - n));
    card_add(card, THEME_ACCENT, TEXT_SIZE_SMALL, "Click to close");
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    const Opening *opening = state;
    Card card = card_make(canvas->arena, ui);
    bool is_waiting = opening->baking || !*ui->bundle_path;
    if (opening->baking)
        add_progress(opening, &card);
    else if (!*ui->bundle_path)
        add_welcome(&card);
    else if (opening->warnings.count || opening->assumed.count)
        add_assumptions(opening, &card);
    if (card.lines.count && !ui->is_figure) card_draw(&card, ui, canvas, is_waiting ? 0.5f : 0);
}

const Tool opening_tool = {"opening",        sizeof(Opening), PRECEDENCE_GLIDE,
                           .handle = handle, .tick = tick,    .overlay = overlay};
