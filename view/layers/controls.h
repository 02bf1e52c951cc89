/* What the tools build their sections from: a control for any setting, and places and regions put
 * into words. */
#pragma once

#include "view/layers/ui.h"

/* The control that suits a row of the settings table; true if the user changed it. */
bool panel_setting(Ui *ui, Panel *panel, const char *name);

/* That of each row in a group, but for those marked no_widget, or named in "a|b|c". */
void panel_settings(Ui *ui, Panel *panel, const char *group);
void panel_other_settings(Ui *ui, Panel *panel, const char *group, const char *left_out);

/* A row of a list of maps. Its tick shows or hides the map. A click on its name switches to it; or
 * only selects it, if it is one of several that are shown. True if it is now the one to work on. */
bool panel_map_row(Ui *ui, Panel *panel, int map, bool is_selected);

/* The title of a map, a series or an atlas, whose group is "maps" and so on. */
const char *readout_title(Ui *ui, const char *group, size_t number);

/* A colour that stands for a volume in a list; none for NULL. */
Rgba readout_swatch(const ShownVolume *volume);

/* "46, −16, 24", with this many decimals. */
const char *readout_point(Arena *arena, Vec3 point, int decimals);

/* About three digits, with a true minus sign. */
const char *readout_number(Arena *arena, float value);

/* "T = 5.20", or the number alone if the statistic has no name. */
const char *readout_statistic(Arena *arena, const char *statistic, float value);

/* "|T| ≥ 3.18, uncorrected p < 0.001 in each tail, at least 10 voxels": the rule in force. */
const char *readout_rule(Arena *arena, const ShownVolume *map);

const char *readout_region(Arena *arena, const Ui *ui, size_t region);

/* The panel's lines for a place: in scanner space, and in MNI space where that is known. */
void readout_place(Ui *ui, Panel *panel, Vec3 world);

/* A report's line "NAME X Y Z"; nothing for NaN. */
void readout_report_point(TextBuilder *out, const char *name, Vec3 point);
