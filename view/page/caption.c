/* The caption: what each panel shows, each map's rule, and how the brain stands in MNI space. A
 * sentence that holds for several panels is said once. */
#include <string.h>

#include "view/layers/controls.h"
#include "view/page/views.h"

const char *caption_list(Arena *arena, TextList items) {
    if (items.count < 2) return texts_join(arena, items, "");
    return text_format(arena, "%s and %s",
                       texts_join(arena, texts_slice(items, 0, items.count - 1), ", "),
                       items.items[items.count - 1]);
}

typedef struct {
    const char *text;
    TextList letters;
} Sentence;

typedef LIST(Sentence) Sentences;

static void add_sentence(Arena *arena, Sentences *sentences, const char *letter, const char *text) {
    size_t at = 0;
    while (at < sentences->count && !text_equal(sentences->items[at].text, text)) at++;
    if (at == sentences->count) list_push(arena, sentences, (Sentence){text});
    if (*letter) list_push(arena, &sentences->items[at].letters, letter);
}

static void append_sentences(TextBuilder *caption, const Page *page, Sentences sentences) {
    for (size_t n = 0; n < sentences.count; n++) {
        TextList letters = sentences.items[n].letters;
        if (letters.count && letters.count < page->panels.count)
            text_append(caption, "(%s) ", texts_join(caption->arena, letters, ", "));
        text_append(caption, "%s ", sentences.items[n].text);
    }
}

static const char *as_sentence(Arena *arena, const char *title) {
    return text_format(arena, "%s%s", title, strchr(".?!", title[strlen(title) - 1]) ? "" : ".");
}

static const char *describe_map(Arena *arena, const ShownVolume *map) {
    const double *degrees = map->info.degrees;
    const char *rule = readout_rule(arena, map), *remark = "";
    if (map->id == VOLUME_SERIES)
        remark = text_format(arena, " (frame %d)", map->made.frame);
    else if (degrees[0] > 0)
        remark = map->info.kind == MAP_F
                     ? text_format(arena, " (%g and %g degrees of freedom)", degrees[0], degrees[1])
                     : text_format(arena, " (%g degrees of freedom)", degrees[0]);
    if (map->info.site_kind == SITES_REGIONS)
        remark = text_format(arena, "%s, with one value for each region", remark);
    return text_format(arena, "The map is “%s”%s%s%s.%s", map->info.title, remark,
                       *rule ? ": " : "", rule,
                       map->made.area ? " One area is in colour, and the others are greyed." : "");
}

static const char *describe_other(Arena *arena, const LegendEntry *entry, bool has_map) {
    return text_format(arena, *entry->note ? "%s: “%s” (%s)." : "%s: “%s”%s.",
                       has_map ? "Also shown" : "Shown", entry->title, entry->note);
}

static const char *method_phrase(const char *method) {
    static const char *const phrases[] = {"an affine transform", "a nonlinear warp",
                                          "FreeSurfer's affine Talairach transform",
                                          "an affine fit of its regions' centres"};
    return phrases[option_choice_index("warp|talairach|fit", method) + 1];
}

/* A warp can be added to a bundle whose maps have their places already. */
static bool are_mni_maps_warped(const PagePanel *panel) {
    const Scene *scene = panel->ui->scene;
    for (size_t n = 0; n < scene->content->count; n++) {
        const ShownVolume *map = scene->content->maps[n];
        double is_in_mni = 0;
        bundle_get_number(scene->bundle, &is_in_mni, &(Error){0}, "/maps/%d/is_in_mni", map->id);
        if (is_in_mni && !warp_exists(&map->info.warp)) return false;
    }
    return true;
}

/* `*text` is left as it is where MNI space plays no part. */
static bool describe_space(Arena *arena, const PagePanel *panel, const char **text, Error *error) {
    Bundle *bundle = panel->ui->scene->bundle;
    const char *method = "", *standard = NULL, *accuracy = "";
    double error_mm = NAN;
    if ((bundle_has(bundle, "/space/method") &&
         !bundle_get_text(bundle, &method, error, "/space/method")) ||
        (bundle_has(bundle, "/space/template") &&
         !bundle_get_text(bundle, &standard, error, "/space/template")) ||
        (bundle_has(bundle, "/space/error_mm") &&
         !bundle_get_number(bundle, &error_mm, error, "/space/error_mm")))
        return false;
    bool uses_mni =
        panel->is_in_mni && (panel->ui->scene->content->count || panel->views.items[0]->is_flat);
    if (!isnan(error_mm))
        accuracy = text_format(
            arena,
            ", which leaves its regions' centres a median of %.1f mm from their standard places",
            error_mm);
    if (standard && text_equal(standard, "colin27"))
        *text = "The brain is the template Colin27 (Holmes et al. 1998), in MNI152 space.";
    else if (standard)
        *text = text_format(arena, "The brain is FreeSurfer's template %s%s.", standard,
                            uses_mni ? ", matched to MNI152 space by an affine transform" : "");
    else if (uses_mni && text_equal(method, "identity"))
        *text = "The brain is taken to be in MNI152 space.";
    else if (uses_mni && text_equal(method, "warp") && !are_mni_maps_warped(panel))
        *text = "The brain is matched to MNI152 space by a nonlinear warp, but a map was placed by "
                "an earlier affine transform.";
    else if (uses_mni)
        *text = text_format(arena, "The brain is matched to MNI152 space by %s%s.",
                            method_phrase(method), accuracy);
    return true;
}

bool page_caption(Page *page, const char **caption, Error *error) {
    Arena *arena = page->arena;
    Sentences titles = {0}, panels = {0}, maps = {0}, spaces = {0};
    for (size_t n = 0; n < page->panels.count; n++) {
        PagePanel *panel = page->panels.items[n];
        const Content *content = panel->ui->scene->content;
        const Legend *legend = &panel->ui->scene->legend;
        const char *space = NULL;
        if (!panel_enter(panel, &panel->views.items[0]->settings, error) ||
            !describe_space(arena, panel, &space, error))
            return false;
        TextBuilder shown = {.arena = arena};
        panel->kind->describe(panel, &shown);
        if (*panel->settings.title)
            add_sentence(arena, &titles, panel->letter, as_sentence(arena, panel->settings.title));
        add_sentence(arena, &panels, panel->letter, shown.text);
        for (size_t map = 0; map < content->count; map++)
            add_sentence(arena, &maps, panel->letter, describe_map(arena, content->maps[map]));
        for (size_t row = 0; panel->kind->shows_colors && row < legend->count; row++)
            if (!legend->items[row].map)
                add_sentence(arena, &maps, panel->letter,
                             describe_other(arena, &legend->items[row], content->count > 0));
        if (space) add_sentence(arena, &spaces, panel->letter, space);
    }
    TextBuilder text = {.arena = arena};
    if (*page->request.settings->title)
        text_append(&text, "%s ", as_sentence(arena, page->request.settings->title));
    append_sentences(&text, page, titles);
    append_sentences(&text, page, panels);
    append_sentences(&text, page, maps);
    append_sentences(&text, page, spaces);
    *caption = text_make_printable(text_trim(text.text));
    return true;
}
