/* Places as people type them: "mni:-42,-22,52", or "MNI (−42 −22 52)" as pasted from a paper. The
 * settings themselves hold world space alone. */
#pragma once

#include "view/settings/settings.h"

/* An OptionTarget's `rewrite`, over a Settings. It serves each option whose syntax has X,Y,Z. */
bool places_rewrite(void *settings, const Option *option, Arena *arena, const char **text,
                    Error *error);

/* Joins again the words into which a shell has cut "mni:-42 -22 52". */
TextList places_join_words(Arena *arena, TextList words);
