/* Pictures for files: one view, a sheet of the named views, or numbered frames. */
#pragma once

#include "view/ui/ui.h"

enum { FIGURE_LARGEST_SIDE = 20000, FIGURE_FILM_WIDTH = 1000 /* of frames saved from the panel */ };

/* A numeric setting that runs from one value to another over the frames. */
typedef struct {
    const Option *setting; /* NULL for none */
    float from, to;
} Sweep;

/* Sweep: SETTING=FROM:TO */
extern const OptionType option_sweep;

typedef struct {
    const char *path; /* frames are numbered before its extension: turn-0000.png */
    int width, height;
    float dpi; /* 0 leaves it unsaid */
    bool is_one_bit;
    bool is_sheet;

    bool is_turntable;
    Sweep sweep;
    int frame_count; /* of those two; 0 for a frame each whole step of the sweep, or else 36 */
} Figure;

/* One of this width, in the shape of the window's picture. */
Figure figure_like_window(const Ui *ui, int width);

/* Leaves the settings and the layout as they were. */
bool figure_save(Ui *ui, Figure figure, Error *error);
