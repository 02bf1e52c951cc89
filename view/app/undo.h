/* Undo and redo. All that changes the picture is a setting, so a step is a copy of the settings.
 *
 * A step is closed when the user begins the next thing, and not when a change seems to have ended.
 * So all that follows from one press or key is one step: a drag, a slider's movement, a glide. */
#pragma once

#include "view/layers/ui.h"

enum { UNDO_MOST_STEPS = 200 }; /* older ones are forgotten */

extern const Tool undo_tool;

/* Call it before each event is handled. It closes the step if the event begins something new. */
void undo_notice(Ui *ui, const Event *event);

/* The same for a change that comes without an event. */
void undo_close_step(Ui *ui);

typedef enum { UNDO_BACK = -1, UNDO_FORWARD = 1 } UndoWay;

bool undo_can_go(const Ui *ui, UndoWay way);

/* Says so if there is no such step. */
void undo_go(Ui *ui, UndoWay way);
