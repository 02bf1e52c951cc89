/* Opening what is not a bundle yet: the platform bakes it, while the window goes on and tells of
 * the progress. Afterwards it shows what was assumed, and with nothing open, what can be dropped.
 */
#pragma once

#include "view/app/platform.h"
#include "view/layers/ui.h"

extern const Tool opening_tool;

typedef enum { FILE_BUNDLE, FILE_SCENE, FILE_INPUT } FileKind;

/* By its name and its first bytes. One that cannot be read is refused best as a bundle. */
FileKind opening_kind_of(const char *path);

/* Files that come at the same instant are baked together. Those that bring no brain of their
 * own, and suit no standard one, are added to the open cortex. */
bool opening_start(Ui *ui, Platform *platform, TextList paths, Error *error);

typedef struct {
    const char *bundle,
        *name; /* NULL until a bake has ended well; they last until the next start */
} Opened;

/* Gives each bake's end once. */
bool opening_poll(Ui *ui, bool waits, Opened *opened, Error *error);

/* For the Ui of a bundle that was baked so. */
bool opening_show_assumptions(Ui *ui, Error *error);
