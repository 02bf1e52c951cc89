/* The viewer's command line. */
#pragma once

#include "view/app/figure.h"

typedef struct {
    int width, height; /* 0 if not given */
} PictureSize;

typedef struct {
    const char *bundle, *scene, *script, *curve, *table;
    PictureSize size;
    Figure figure;
    bool print_scene, no_window, help, version;
    int benchmark;
    Settings settings;
} ViewCommand;

extern const OptionTable view_command_table;

/* The defaults, then the scene file, then the flags. */
bool view_command_parse(Arena *arena, TextList words, ViewCommand *command, Error *error);

void view_command_print_help(const char *program);
