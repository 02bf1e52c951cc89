/* One HTML file that holds the viewer and, unless it is to open any, a bundle. */
#pragma once

#include "formats/bundle/bundle.h"

typedef struct {
    const char *output;
    const char *scene; /* a file, or NULL */
    bool no_maps, no_tracts, no_anatomy;
} PageOptions;

/* Fails, and says what to run, if the viewer has not been built for browsers. */
bool page_check_program(Error *error);

/* `bundle` may be NULL. */
bool page_write(Bundle *bundle, PageOptions options, Error *error);
