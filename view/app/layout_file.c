#include "view/app/layout_file.h"

#include <strings.h>

#include "common/file.h"
#include "view/layers/layer.h"

#define HOW_TO                                                                                     \
    "# A layout for sulcus-view --layout FILE. Settings up here hold for the whole page.\n"        \
    "# \"panel\" is followed by scene, surface, glass, slices or table, and then by\n"             \
    "# its own settings, such as title, map or bundle. \"row\" starts the next row.\n\n"

static const char *const named_texts[] = {
    [LAYOUT_SINGLE] = HOW_TO "panel scene\n",
    [LAYOUT_SURFACE] = HOW_TO "panel surface\n",
    [LAYOUT_GLASS] = HOW_TO "panel glass\n",
    [LAYOUT_SLICES] = HOW_TO "panel slices\n",
    [LAYOUT_SUMMARY] = HOW_TO "panel surface\n"
                              "    columns 8\n"
                              "row\n"
                              "panel glass\n"
                              "panel scene\n"
                              "row\n"
                              "panel slices\n"
                              "    slice-count 5\n"
                              "row\n"
                              "panel table\n",
};

/* These make sense only for the page as a whole. */
static const char page_settings[] =
    "layout|width|font-size|text-size|resolution|letters|shared-scale|background";

enum { MOST_LINES = 400 }; /* of one panel */

/* ---- Reading ---- */

static bool is_word(const char *name, const char *word) {
    return strcasecmp(name, word) == 0;
}

bool layout_takes_line(const LayoutReader *reader, const char *name) {
    return reader->has_begun || is_word(name, "panel") || is_word(name, "row") ||
           is_word(name, "bundle");
}

static bool add_panel(LayoutReader *reader, const char *kind_name, Error *error) {
    LayoutPanels *panels = &reader->settings->layout.panels;
    int kind = option_choice_index(PANEL_KIND_NAMES, kind_name);
    if (kind < 0)
        return fail(error,
                    "panel: cannot be '%.200s'; it takes scene, surface, glass, slices or table",
                    kind_name);
    if (panels->count == MOST_PANELS)
        return fail(error, "a page holds at most %d panels; make several figures", MOST_PANELS);
    LayoutPanel panel = {kind, reader->row.starts_row, reader->row.bundle};
    for (size_t n = 0; n < reader->row.lines.count; n++) {
        SettingLine line = reader->row.lines.items[n];
        if (panel.starts_row || !text_equal(line.name, "title"))
            list_push(reader->arena, &panel.lines, line);
    }
    list_push(reader->arena, panels, panel);
    reader->row.starts_row = false;
    reader->panel = &panels->items[panels->count - 1];
    return true;
}

/* A number counts the bundles of the command line from 1, and a path joins them. */
static bool choose_bundle(LayoutReader *reader, const char *value, size_t *bundle, Error *error) {
    TextList *others = &reader->settings->layout.other_bundles;
    long number;
    bool is_number = text_to_integer(value, &number) && number >= 1 && number <= MOST_PANELS;
    reader->has_bundle_numbers |= is_number && number > 1;
    reader->has_bundle_paths |= !is_number;
    if (reader->has_bundle_numbers && reader->has_bundle_paths)
        return fail(error, "bundle: numbers and paths are mixed; give all bundles in one way");
    if (is_number) {
        *bundle = (size_t)number - 1;
        return true;
    }
    const char *path = path_join(reader->arena, reader->folder, value);
    if (!*value || !path_is_file(path))
        return fail(error, "bundle: there is no file '%s'; give its path from this file's folder",
                    value);
    size_t at = 0;
    while (at < others->count && !text_equal(others->items[at], path)) at++;
    if (at == others->count) list_push(reader->arena, others, path);
    *bundle = at + 1;
    return true;
}

static bool add_setting(LayoutReader *reader, LayoutPanel *panel, const char *name,
                        const char *value, Error *error) {
    SCRATCH(scratch);
    Settings trial = *reader->settings;
    trial.mni = NULL; /* its places wait for the panel's own bundle */
    OptionTarget target = settings_target(&scratch, &trial);
    if (!options_set(target, name, value, &scratch, error)) return false;
    name = option_name(reader->arena, options_find(target.table, name));
    if (option_choice_index(page_settings, name) >= 0)
        return fail(error, "%s: holds for the whole page; put it before the first panel or row",
                    name);
    if (panel->lines.count == MOST_LINES)
        return fail(error, "a panel takes at most %d settings; leave some out", MOST_LINES);
    list_push(reader->arena, &panel->lines,
              (SettingLine){name, text_format(reader->arena, "%s", value)});
    return true;
}

bool layout_read_line(LayoutReader *reader, const char *name, const char *value, Error *error) {
    PageLayout *layout = &reader->settings->layout;
    if (!reader->has_begun) {
        if (is_word(name, "bundle"))
            return fail(error, "bundle: is for a panel or a row; put it after one");
        TextList others = layout->other_bundles; /* copied, since earlier settings share it */
        others.items = arena_copy(reader->arena, others.items, others.count, sizeof *others.items);
        others.capacity = others.count;
        *layout = (PageLayout){LAYOUT_OWN, .other_bundles = others};
        reader->row.starts_row = reader->has_begun = true;
    }
    if (is_word(name, "panel")) return add_panel(reader, value, error);
    if (is_word(name, "row")) {
        reader->row = (LayoutPanel){.starts_row = true};
        reader->panel = NULL;
        return !*value || fail(error, "row: takes no value; give it a title on the next line");
    }
    LayoutPanel *panel = reader->panel ? reader->panel : &reader->row;
    return is_word(name, "bundle") ? choose_bundle(reader, value, &panel->bundle, error)
                                   : add_setting(reader, panel, name, value, error);
}

/* ---- Writing ---- */

const char *layout_text(Arena *arena, const PageLayout *layout) {
    if (layout->name != LAYOUT_OWN) return named_texts[layout->name];
    TextList kinds = text_split(arena, PANEL_KIND_NAMES, "|");
    TextBuilder text = {.arena = arena};
    text_append(&text, "\n");
    for (size_t n = 0; n < layout->panels.count; n++) {
        const LayoutPanel *panel = &layout->panels.items[n];
        text_append(&text, "%spanel %s\n", n && panel->starts_row ? "row\n" : "",
                    kinds.items[panel->kind]);
        if (panel->bundle) text_append(&text, "    bundle %zu\n", panel->bundle + 1);
        for (size_t line = 0; line < panel->lines.count; line++)
            text_append(&text, "    %s %s\n", panel->lines.items[line].name,
                        panel->lines.items[line].value);
    }
    return text.text;
}
