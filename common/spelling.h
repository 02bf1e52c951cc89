/* Guesses what a mistyped name was meant to be. */
#pragma once

#include "common/text.h"

/* The name that is a few slips of the finger from `typed`, or failing that the shortest one that
 * contains it. Case is ignored. NULL if none is close. */
const char *spelling_nearest(const char *typed, TextList names);
