/* What is drawn and said over the picture: the legend, labels, the selected area and the ruler. */
#pragma once

#include "view/layers/ui.h"

/* The values of the setting `ruler`. */
typedef enum { RULER_OFF, RULER_DEPTH, RULER_CORTEX, RULER_PEAK, RULER_POINTS } RulerKind;

typedef struct {
    int ruler;
    Vec3 ruler_from;
} MarkSettings;

extern const Layer marks_layer;
extern const Tool area_tool, label_tool, legend_tool, ruler_tool;

static inline MarkSettings *marks_asked(const Ui *ui) {
    return ui_layer_settings(ui, &marks_layer);
}

static inline bool marks_have_maps(const Ui *ui) {
    return ui->scene->content->map_count > 0;
}

/* Shows or hides a ruler that starts at the peak and finds its own end. */
void ruler_toggle(Ui *ui, RulerKind kind);

/* The unit vector along which the ruler is seen to run; zero if there is none. */
Point ruler_way(Ui *ui);

/* The colour bars side by side, in as many rows as they need: for a sheet of views. */
float legend_strip_height(const Ui *ui, float width);
void legend_draw_strip(const Ui *ui, Canvas *canvas, Point corner, float width);

/* Selects it, and glides to a cut through its peak. */
void areas_visit(Ui *ui, Area area);

extern const Tool cluster_tool;

/* Into the working folder, in the format that the ending names. */
void clusters_save_table(Ui *ui, const char *ending);
