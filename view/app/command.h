/* The viewer's command line. */
#pragma once

#include "view/app/figure.h"

typedef struct {
    int width, height; /* 0 if not given */
} PictureSize;

typedef struct {
    TextList words, files; /* all of it; and a bundle, or what to bake, or nothing */
    const char *scene, *script, *curve, *table, *page, *caption;
    PictureSize size;
    Figure figure;
    bool print_scene, print_layout, print_shaders, no_window, help, version;
    int benchmark;
    Settings settings;
} ViewCommand;

extern const OptionTable view_command_table;

/* The defaults, then the scene file, then the layout file, then the flags. */
bool view_command_parse(Arena *arena, TextList words, ViewCommand *command, Error *error);

/* Its settings for that bundle, in which "mni:" places have their meaning. */
bool view_command_settings(Arena *arena, const ViewCommand *command, const char *bundle,
                           Settings *settings, Error *error);

void view_command_print_help(const char *program);
