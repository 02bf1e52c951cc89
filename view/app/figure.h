/* Pictures for files: one view, a sheet of the named views, or numbered frames. */
#pragma once

#include "view/layers/ui.h"

enum { FIGURE_LARGEST_SIDE = 20000 };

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
    bool is_page;        /* the layout at its printed size, in place of `width` and `height` */
    bool is_transparent; /* whatever the setting `background` says */

    bool is_turntable;
    Sweep sweep;
    int frame_count; /* 0 for one at each step of a whole-numbered sweep, or else 36 */
} Figure;

/* Whether it is saved as numbered frames. */
bool figure_has_frames(Figure figure);

/* Leaves the settings and the layout as they were. */
bool figure_save(Ui *ui, Figure figure, Error *error);

/* Frames in a new folder, in which a whole-numbered setting runs from 0. */
bool figure_save_frames(Ui *ui, const char *folder, const char *setting, int count, Error *error);

/* Orbits the arranged picture once, through the sweep if it has a setting, waiting for each frame,
 * and prints the median milliseconds last. A first frame, which compiles the shaders, is timed
 * apart. */
bool benchmark_run(Ui *ui, int frame_count, Sweep sweep, Error *error);
