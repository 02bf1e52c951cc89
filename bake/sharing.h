/* What to know before a bundle is passed on or written anew. */
#pragma once

#include "formats/bundle/bundle.h"

/* Whether it holds anatomy outside the brain: an unmasked volume, labels of the head, the scalp,
 * or an input that shows the head. */
bool sharing_may_show_face(Bundle *bundle, bool *may_show, Error *error);
void sharing_warn_of_face(const char *output);

/* Writing a bundle anew leaves out datasets that others have added. This warns of that, and
 * refuses if the output would replace their only copy. */
bool sharing_check_unknown(Bundle *bundle, const char *path, const char *output, Error *error);
