/* A scene file is plain text, with a "name value" line for each setting. Text from a # that starts
 * a line is a comment. */
#pragma once

#include "view/layers/layer.h"

Settings settings_default(Arena *arena);

/* Changes the settings that the file names. What they point to is kept in `arena`. */
bool scene_file_read(Arena *arena, const char *path, Settings *settings, Error *error);

/* Every setting, so that the picture does not depend on a later version's defaults. */
char *scene_file_text(Arena *arena, const Settings *settings);

/* Cuts the first word off a line of a scene file or a script, in place, and leaves the trimmed
 * rest. The word is empty for a blank line or a comment. */
char *scene_file_first_word(char **line);
