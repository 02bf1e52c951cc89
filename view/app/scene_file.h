/* A scene file is plain text, with a "name value" line for each setting. Text from a # that starts
 * a line is a comment. The panels of a layout may follow. A figure holds such a file. */
#pragma once

#include "view/layers/layer.h"

Settings settings_default(Arena *arena);

/* Changes the settings that the file names. What they point to is kept in `arena`. */
bool scene_file_read(Arena *arena, const char *path, Settings *settings, Error *error);

/* The same for a file that must have panels. */
bool scene_file_read_layout(Arena *arena, const char *path, Settings *settings, Error *error);

/* The layout's own, or those of the text that its name stands for. */
LayoutPanels scene_file_panels(Arena *arena, const PageLayout *layout);

/* Whether its ending is a figure's, in which scene_file_read looks for a packed scene. */
bool scene_file_is_figure(const char *path);
const char *scene_file_packed(Arena *arena, const Settings *settings);

/* What to save: the value of each "auto" too, unless that is decided panel by panel. */
static inline const Settings *scene_file_settings(const Scene *scene, const Settings *asked) {
    return asked->layout.name == LAYOUT_SINGLE ? &scene->plan.settings : asked;
}

/* Every setting, so that the picture does not depend on a later version's defaults. */
char *scene_file_text(Arena *arena, const Settings *settings);

/* Cuts the first word off a line of a scene file or a script, in place, and leaves the trimmed
 * rest. The word is empty for a blank line or a comment. */
char *scene_file_first_word(char **line);
