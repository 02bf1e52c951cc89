/* Playing a time series, and the plot of its curve. */
#pragma once

#include "view/scene/volumes/crosshair.h"
#include "view/ui/tool.h"

/* Starts zeroed. */
typedef struct {
    bool is_playing;
    float frames_per_second; /* 0 is the usual rate */
    float owed_frames;
    Curve curve;
    Rect strip; /* of the picture, for the plot; empty while that is not shown */
    bool is_scrubbing;
} SeriesPlayer;

/* Each is a share of the member of Tool with that name, and does nothing while no series is shown.
 */
bool series_player_handle(Ui *ui, SeriesPlayer *player, const Event *event);
Motion series_player_tick(Ui *ui, SeriesPlayer *player, float seconds);
void series_player_arrange(Ui *ui, SeriesPlayer *player);
void series_player_overlay(Ui *ui, SeriesPlayer *player, Canvas *canvas);
void series_player_panel(Ui *ui, SeriesPlayer *player, Panel *panel);
void series_player_report(Ui *ui, SeriesPlayer *player, TextBuilder *out);
