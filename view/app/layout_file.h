/* The panels of a layout, as text. They are the end of a scene file: "panel KIND" starts a panel,
 * "row" starts a row, and the settings that follow either hold for it alone. */
#pragma once

#include "view/settings/settings.h"

enum { MOST_PANELS = 104 };

/* Start from {arena, folder, settings}. The panels replace those of the settings' layout. */
typedef struct {
    Arena *arena;
    const char *folder; /* where the paths of other bundles start from */
    Settings *settings;
    bool has_begun;
    bool has_bundle_numbers, has_bundle_paths;
    LayoutPanel row;    /* what the row's next panel starts with */
    LayoutPanel *panel; /* the row's latest; NULL before its first */
} LayoutReader;

/* Whether the line is one for layout_read_line, and not a setting of the whole page. */
bool layout_takes_line(const LayoutReader *reader, const char *name);
bool layout_read_line(LayoutReader *reader, const char *name, const char *value, Error *error);

/* As it would be read. Other bundles are given by their numbers, and never by their paths. */
const char *layout_text(Arena *arena, const PageLayout *layout);
