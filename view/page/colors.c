/* The colours of a page: the scale that its panels share, and the one legend that explains them. */
#include <string.h>

#include "view/layers/controls.h"
#include "view/layers/marks/marks.h"
#include "view/page/views.h"

/* ---- The scale ---- */

typedef struct {
    PagePanel *panel;
    int map;
    const char *statistic;
    float bottom, top; /* the first is NaN under a threshold */
} ScaledMap;

typedef LIST(ScaledMap) ScaledMaps;

/* Those of the entered panel whose colours end where "auto" puts them. */
static void gather_scaled_maps(PagePanel *panel, ScaledMaps *scaled) {
    const Content *content = panel->ui->scene->content;
    Arena *arena = panel->page->arena;
    for (size_t n = 0; n < content->count && isnan(panel->settings.color_max); n++) {
        const ShownVolume *map = content->maps[n];
        const ColorScale *scale = &map->scale;
        if (map->id < 0 || map->info.kind == MAP_MASK || map->info.kind == MAP_LABELS ||
            !isnan(volume_look_get(&panel->settings.volume, map->id).max))
            continue;
        float top = max_float(scale->rising.is_shown ? map->look.max : 0,
                              scale->falling.is_shown ? map->look.negative_max : 0);
        float bottom = scale->has_threshold ? NAN : scale->rising.from;
        list_push(arena, scaled,
                  (ScaledMap){panel, map->id, text_format(arena, "%s", map->info.statistic), bottom,
                              top});
    }
}

static bool are_comparable(const ScaledMap *a, const ScaledMap *b) {
    return a->panel != b->panel && (a->map != b->map || a->panel->ui != b->panel->ui) &&
           text_equal(a->statistic, b->statistic) && isnan(a->bottom) == isnan(b->bottom);
}

static void share_scale(Arena *arena, ScaledMaps scaled) {
    for (const ScaledMap *own = scaled.items; own && own < scaled.items + scaled.count; own++) {
        float bottom = own->bottom, top = NAN;
        for (const ScaledMap *other = scaled.items; other < scaled.items + scaled.count; other++)
            if (are_comparable(own, other)) {
                bottom = fminf(bottom, other->bottom);
                top = fmaxf(top, max_float(own->top, other->top));
            }
        VolumeLook look = volume_look_get(&own->panel->settings.volume, own->map);
        look.max = top;
        if (isnan(look.min)) look.min = bottom;
        if (!isnan(top)) volume_look_set(&own->panel->settings.volume, &look, arena);
    }
}

bool page_choose_colors(Page *page, Error *error) {
    ScaledMaps scaled = {0};
    for (size_t n = 0; page->request.settings->shared_scale && n < page->panels.count; n++) {
        PagePanel *panel = page->panels.items[n];
        if (!panel_enter(panel, &panel->settings, error)) return false;
        gather_scaled_maps(panel, &scaled);
    }
    share_scale(page->arena, scaled);
    return true;
}

/* ---- The legend ---- */

typedef struct {
    LegendEntry entry;
    TextList titles, letters;
    TextList painted_notes; /* its note with how it is painted, in the panels that paint it */
} SharedEntry;

typedef LIST(SharedEntry) SharedEntries;

static bool reads_the_same(const LegendEntry *a, const LegendEntry *b) {
    SCRATCH(scratch);
    if (!text_equal(texts_join(&scratch, a->key_names, "\n"),
                    texts_join(&scratch, b->key_names, "\n")))
        return false;
    ColorScale scale = b->scale;
    scale.rising.is_shown = a->scale.rising.is_shown;
    scale.falling.is_shown = a->scale.falling.is_shown;
    return color_scale_fingerprint(&a->scale, 0) == color_scale_fingerprint(&scale, 0) &&
           text_equal(a->note, b->note) && a->keys.count == b->keys.count &&
           (!a->keys.count || !memcmp(a->keys.items, b->keys.items, a->keys.count * sizeof(float)));
}

static void add_new_text(Arena *arena, TextList *texts, const char *text) {
    if (!texts_contain(*texts, text)) list_push(arena, texts, text_format(arena, "%s", text));
}

/* The scene's entries last only until its next update, so they are copied. */
static void gather_legend(const PagePanel *panel, SharedEntries *shared) {
    Arena *arena = panel->page->arena;
    const Legend *legend = &panel->ui->scene->legend;
    for (size_t n = 0; panel->kind->shows_colors && n < legend->count; n++) {
        LegendEntry entry = legend->items[n];
        if (entry.map && *entry.note) entry.note = readout_rule(arena, entry.map);
        size_t at = 0;
        while (at < shared->count && !reads_the_same(&shared->items[at].entry, &entry)) at++;
        if (at == shared->count) {
            Categories *numbers = &entry.scale.categories;
            numbers->items = arena_copy(arena, numbers->items, numbers->count, sizeof(float));
            entry.keys.items = arena_copy(arena, entry.keys.items, entry.keys.count, sizeof(float));
            entry.note = text_format(arena, "%s", entry.note);
            entry.key_names = (TextList){0};
            for (size_t key = 0; key < legend->items[n].key_names.count; key++)
                list_push(arena, &entry.key_names,
                          text_format(arena, "%s", legend->items[n].key_names.items[key]));
            list_push(arena, shared, (SharedEntry){entry});
        }
        SharedEntry *same = &shared->items[at];
        same->entry.scale.rising.is_shown |= entry.scale.rising.is_shown;
        same->entry.scale.falling.is_shown |= entry.scale.falling.is_shown;
        same->entry.rises_further |= entry.rises_further;
        same->entry.falls_further |= entry.falls_further;
        add_new_text(arena, &same->titles, entry.title);
        add_new_text(arena, &same->letters, panel->letter);
        if (panel->kind->may_paint && !text_equal(entry.note, legend->items[n].note))
            add_new_text(arena, &same->painted_notes, legend->items[n].note);
    }
}

/* A bar that serves only some of the panels names them. Where panels paint one map in different
 * ways, the caption says how. */
static void name_legend(Page *page, SharedEntries shared) {
    size_t colored = 0;
    for (size_t n = 0; n < page->panels.count; n++)
        colored += page->panels.items[n]->kind->shows_colors;
    for (size_t n = 0; n < shared.count; n++) {
        SharedEntry *own = &shared.items[n];
        const char *letters = texts_join(page->arena, own->letters, ", ");
        bool is_for_all = own->letters.count == colored || !*letters;
        own->entry.title = own->titles.count == 1 ? own->titles.items[0] : "";
        if (own->painted_notes.count == 1) own->entry.note = own->painted_notes.items[0];
        if (!is_for_all)
            own->entry.title = text_format(page->arena, "%s%s%s", letters,
                                           *own->entry.title ? ": " : "", own->entry.title);
        list_push(page->arena, &page->legend, own->entry);
    }
}

bool page_gather_legend(Page *page, Error *error) {
    SharedEntries shared = {0};
    for (size_t n = 0; page->request.settings->legend && n < page->panels.count; n++) {
        PagePanel *panel = page->panels.items[n];
        if (!panel_enter(panel, &panel->settings, error)) return false;
        gather_legend(panel, &shared);
    }
    name_legend(page, shared);
    return true;
}

float page_lay_out_legend(const Page *page, Canvas *canvas) {
    Scene scene = {.plan.medium = page->medium, .legend = page->legend};
    Ui ui = {.scene = &scene};
    if (canvas) legend_draw_strip(&ui, canvas, (Point){0, page->legend_top}, page->size.x);
    return legend_strip_height(&ui, page->size.x);
}
