/* Playing a time series, and the plot of the crosshair's curve under the slices. */
#include "view/layers/controls.h"
#include "view/layers/slices/slices.h"

enum { USUAL_RATE = 8, STRIP_HEIGHT = 130 };

typedef struct {
    bool is_playing;
    float frames_per_second; /* 0 is the usual rate */
    float owed_frames;
    Curve curve;
    Rect strip; /* of the picture, for the plot; empty while that is not shown */
    bool is_scrubbing;
} SeriesPlayer;

static const Series *shown_series(const Ui *ui) {
    const ShownVolume *shown = content_find(ui->scene->content, VOLUME_SERIES);
    return shown ? &shown->series : NULL;
}

static void step_frames(Ui *ui, const Series *series, long steps) {
    long count = (long)series->frame_count;
    ui->settings->series_frame =
        (int)(((ui->settings->series_frame + steps) % count + count) % count);
}

static float rate_of(const SeriesPlayer *player) {
    return player->frames_per_second > 0 ? player->frames_per_second : USUAL_RATE;
}

static Rect plot_of(Rect strip) {
    return (Rect){strip.x + 64, strip.y + 14, max_float(strip.width - 88, 1),
                  max_float(strip.height - 42, 1)};
}

static float frame_x(Rect plot, const Series *series, size_t frame) {
    return plot.x + plot.width * (float)frame / max_float((float)series->frame_count - 1, 1);
}

static bool is_offered(const Ui *ui) {
    return ui->scene->content->series_count > 0;
}

static bool scrub(Ui *ui, SeriesPlayer *player, const Series *series, const Event *event) {
    bool was_scrubbing = player->is_scrubbing,
         is_over = rect_contains(player->strip, event->position);
    if (event->kind == EVENT_CLICK) return is_over;
    if (event->kind == EVENT_RELEASE)
        player->is_scrubbing = false;
    else if (event->kind == EVENT_PRESS)
        player->is_scrubbing = is_over;
    else if (event->kind != EVENT_MOVE)
        return false;
    if (!player->is_scrubbing) return was_scrubbing;
    Rect plot = plot_of(player->strip);
    float along = clamp_float((event->position.x - plot.x) / plot.width, 0, 1);
    ui->settings->series_frame = (int)lroundf(along * (float)(series->frame_count - 1));
    player->is_playing = false;
    return true;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    SeriesPlayer *player = state;
    const Series *series = shown_series(ui);
    if (is_offered(ui) && event_is_key(event, ' ')) {
        if (!series) ui_set(ui, "series", "0");
        player->is_playing = !player->is_playing;
    } else if (!series) {
        return false;
    } else if (event_is_key(event, ',') || event_is_key(event, '.')) {
        player->is_playing = false;
        step_frames(ui, series, event->key == '.' ? 1 : -1);
    } else {
        return scrub(ui, player, series, event);
    }
    return true;
}

static Motion tick(Ui *ui, void *state, float seconds) {
    SeriesPlayer *player = state;
    const Series *series = shown_series(ui);
    if (!series) player->is_playing = false;
    if (!series || !player->is_playing) return MOTION_NONE;
    player->owed_frames += seconds * rate_of(player);
    long steps = (long)player->owed_frames;
    player->owed_frames -= (float)steps;
    step_frames(ui, series, steps);
    return MOTION_ENDLESS;
}

static void stop_playing(Ui *ui, void *state) {
    (void)ui;
    ((SeriesPlayer *)state)->is_playing = false;
}

static void arrange(Ui *ui, void *state) {
    SeriesPlayer *player = state;
    player->strip = (Rect){0};
    if (!shown_series(ui) || !ui->settings->slices || ui->is_sheet) return;
    float height = min_float(STRIP_HEIGHT, ui->stage.height / 3);
    ui->stage.height -= height;
    player->strip = (Rect){ui->stage.x, ui->stage.y + ui->stage.height, ui->stage.width, height};
}

static const char *time_text(Arena *arena, const Series *series, size_t frame) {
    if (series->frame_seconds <= 0) return text_format(arena, "frame %zu", frame);
    return text_format(arena, "%g s", (double)frame * series->frame_seconds);
}

/* False if the curve has no value. */
static bool curve_range(const Curve *curve, float *lowest, float *highest) {
    *lowest = INFINITY, *highest = -INFINITY;
    for (size_t frame = 0; frame < curve->series.frame_count; frame++) {
        if (!isfinite(curve->values[frame])) continue;
        *lowest = min_float(*lowest, curve->values[frame]);
        *highest = max_float(*highest, curve->values[frame]);
    }
    return *lowest <= *highest;
}

/* A gap in the values is a gap in the line. */
static void draw_curve(Ui *ui, const Curve *curve, Rect plot, Canvas *canvas) {
    float lowest, highest;
    TextStyle tick = {rgba_faded(ui_ink(ui), 0.75f), .size = TEXT_SIZE_SMALL, .align = ALIGN_RIGHT};
    if (!curve_range(curve, &lowest, &highest)) {
        tick.align = ALIGN_CENTER;
        canvas_text(canvas, rect_center(plot), tick, "No values at the crosshair");
        return;
    }
    canvas_text(canvas, (Point){plot.x - 8, plot.y}, tick, readout_number(canvas->arena, highest));
    canvas_text(canvas, (Point){plot.x - 8, plot.y + plot.height}, tick,
                readout_number(canvas->arena, lowest));
    if (lowest < 0 && highest > 0) {
        Point zero = {plot.x, plot.y + plot.height * highest / (highest - lowest)};
        canvas_line(canvas, zero, (Point){plot.x + plot.width, zero.y}, 1,
                    rgba_faded(ui_ink(ui), 0.15f));
    }
    Rgba color = rgba_of_shares(
        ramp_at(&content_find(ui->scene->content, VOLUME_SERIES)->look.colors, 0.12f));
    size_t count = curve->series.frame_count, run = 0;
    Point *points = arena_array(canvas->arena, Point, count);
    for (size_t frame = 0; frame <= count; frame++) {
        if (frame == count || !isfinite(curve->values[frame])) {
            if (run > 1) canvas_path(canvas, points, run, 1.6f, color);
            run = 0;
            continue;
        }
        float up = highest > lowest ? (curve->values[frame] - lowest) / (highest - lowest) : 0.5f;
        points[run++] =
            (Point){frame_x(plot, &curve->series, frame), plot.y + plot.height * (1 - up)};
        if (frame == (size_t)ui->settings->series_frame)
            canvas_disc(canvas, points[run - 1], 3.5f, color);
    }
}

static void draw_plot(Ui *ui, const SeriesPlayer *player, const Series *series, Canvas *canvas) {
    Rect plot = plot_of(player->strip);
    float bottom = plot.y + plot.height,
          now = frame_x(plot, series, (size_t)ui->settings->series_frame);
    Rgba faint = rgba_faded(ui_ink(ui), 0.35f);
    canvas_path(canvas,
                (Point[]){{plot.x, plot.y}, {plot.x, bottom}, {plot.x + plot.width, bottom}}, 3, 1,
                faint);
    canvas_line(canvas, (Point){now, plot.y}, (Point){now, bottom}, 1, faint);
    TextStyle tick = {rgba_faded(ui_ink(ui), 0.75f), .size = TEXT_SIZE_SMALL};
    canvas_text(canvas, (Point){plot.x, bottom + 13}, tick, time_text(canvas->arena, series, 0));
    tick.align = ALIGN_RIGHT;
    canvas_text(canvas, (Point){plot.x + plot.width, bottom + 13}, tick,
                time_text(canvas->arena, series, series->frame_count - 1));
    draw_curve(ui, &player->curve, plot, canvas);
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    SeriesPlayer *player = state;
    const Series *series = shown_series(ui);
    if (!series || ui->is_sheet) return;
    if (ui->settings->legend)
        canvas_text(canvas, (Point){rect_center(ui->stage).x, ui->stage.y + 26},
                    (TextStyle){ui_ink(ui), .align = ALIGN_CENTER},
                    time_text(canvas->arena, series, (size_t)ui->settings->series_frame));
    if (player->strip.height > 0 &&
        ui_try(ui, crosshair_curve(ui->arena, ui->scene, &player->curve, &ui->error)))
        draw_plot(ui, player, series, canvas);
}

static void save_curve(Ui *ui) {
    SCRATCH(scratch);
    const char *path = ui_unused_name(ui, &scratch, "-curve.tsv");
    if (ui_try(ui, crosshair_save_curve(ui->scene, path, &ui->error))) ui_say(ui, "Saved %s", path);
}

static void save_frames(Ui *ui, size_t frame_count) {
    SCRATCH(scratch);
    const char *folder = ui_unused_name(ui, &scratch, "-series");
    if (ui_try(ui, ui->save_frames(ui, folder, "series-frame", (int)frame_count, &ui->error)))
        ui_say(ui, "Saved %zu frames in %s", frame_count, folder);
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    SeriesPlayer *player = state;
    const Series *series = shown_series(ui);
    if (!series) {
        panel->help = "Show the first series; the others are under Volumes (--series)";
        if (panel_buttons(panel, "Show the series") == 0) ui_set(ui, "series", "0");
        return;
    }
    panel_note(panel, "%s: %zu frames", series->info.title, series->frame_count);
    panel->help = "The frame that is shown (comma and full stop; --series-frame)";
    if (panel_integer(panel, "Frame", &ui->settings->series_frame, 0, (int)series->frame_count - 1))
        player->is_playing = false;
    panel->help = "Frames a second";
    float rate = rate_of(player);
    if (panel_slider(panel, "Speed", &rate, 1, 30)) player->frames_per_second = rate;
    panel->help = "The crosshair's curve as TSV (--curve), or every frame as a picture (--animate)";
    int button = panel_buttons(panel, player->is_playing ? "Pause|Save curve|Save frames"
                                                         : "Play|Save curve|Save frames");
    if (button == 0) player->is_playing = !player->is_playing;
    if (button == 1) save_curve(ui);
    if (button == 2) save_frames(ui, series->frame_count);
    if (!ui->settings->slices) panel_note(panel, "The slices (V) come with the crosshair's curve.");
}

static void report(Ui *ui, void *state, TextBuilder *out) {
    SeriesPlayer *player = state;
    if (!shown_series(ui) ||
        !ui_try(ui, crosshair_curve(ui->arena, ui->scene, &player->curve, &ui->error)))
        return;
    Rect plot = rect_scaled(plot_of(player->strip), ui_units_per_point(ui));
    text_append(out, "frame %d\nplaying %d\nplot %g %g %g %g\ncurve", ui->settings->series_frame,
                player->is_playing, plot.x, plot.y, plot.width, plot.height);
    for (size_t frame = 0; frame < player->curve.series.frame_count; frame++)
        text_append(out, " %.9g", player->curve.values[frame]);
    text_append(out, "\n");
}

static const KeyHelp keys[] = {
    {"Space", "Play or pause"}, {"Comma; full stop", "The frame before; the next"}, {0}};

const Tool series_tool = {"series",
                          sizeof(SeriesPlayer),
                          .shelf = SHELF_DATA,
                          .handle = handle,
                          .tick = tick,
                          .after_undo = stop_playing,
                          .arrange = arrange,
                          .overlay = overlay,
                          .section = "Time series",
                          .is_offered = is_offered,
                          .panel = show_panel,
                          .report = report,
                          .keys = keys};
