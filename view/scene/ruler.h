/* What the ruler measures (Jainek 2007, section 8.5). */
#pragma once

#include "view/scene/picking.h"

/* The values of the setting `ruler`. */
typedef enum { RULER_OFF, RULER_DEPTH, RULER_CORTEX, RULER_PEAK, RULER_POINTS } RulerKind;

/* The peak is the selected area's, or else the strongest. An end that is not there is NaN, and so
 * are both while the brain is out of its true shape. */
bool ruler_ends(const Scene *scene, Picker *picker, Segment *ends, Error *error);
