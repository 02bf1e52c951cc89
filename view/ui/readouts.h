/* How places and regions are put into words, for the panel and for scripts. */
#pragma once

#include "view/layers/panel.h"
#include "view/ui/ui.h"

/* "46, −16, 24", with this many decimals. */
const char *readout_point(Arena *arena, Vec3 point, int decimals);

/* About three digits, with a true minus sign. */
const char *readout_number(Arena *arena, float value);

/* "T = 5.20", or the number alone if the statistic has no name. */
const char *readout_statistic(Arena *arena, const char *statistic, float value);

const char *readout_region(Arena *arena, const Ui *ui, size_t region);

/* NaN if the bundle does not know it. */
Vec3 readout_mni(Ui *ui, Vec3 world);

/* The panel's lines for a place: in scanner space, and in MNI space where that is known. */
void readout_place(Ui *ui, Panel *panel, Vec3 world);

/* A report's line "NAME X Y Z"; nothing for NaN. */
void readout_report_point(TextBuilder *out, const char *name, Vec3 point);
