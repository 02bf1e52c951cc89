/* The legend: a bar for each colour scale that is shown, and a compass of orientation letters. */
#include <float.h>

#include "common/count.h"
#include "view/layers/controls.h"
#include "view/layers/labels.h"
#include "view/layers/marks/marks.h"

enum { MARGIN = LABELS_MARGIN, BAR_WIDTH = 190, BAR_HEIGHT = 9, BAR_GAP = 26 };
enum {
    ENTRY_HEIGHT = 66,
    NOTE_HEIGHT = 16,
    MOST_NOTE_LINES = 8,
    NARROWEST_BAR = 150,
    COMPASS_RADIUS = 30,
    COMPASS_SIDE = 2 * COMPASS_RADIUS + TEXT_SIZE,
    COMPASS_MARGIN = MARGIN - 6
};

typedef struct {
    Rect strip; /* for the bars, under the stage; empty if they need none */
    bool holds_compass;
} LegendPlaces;

/* A brain that is magnified or moved may lie under the legend's corners. */
static void draw_backing(const Ui *ui, Canvas *canvas, Rect rect) {
    const Settings *settings = ui->settings;
    if (settings->zoom > 1 || vec3_is_finite(settings->target))
        canvas_box(canvas, rect, 8, rgba_faded(ui_paper(ui), 0.8f));
}

/* ---- Colour bars ---- */

/* Very small and very large numbers share a power of ten, which the note gives; else it is 0. */
static int shared_power(const ColorScale *scale) {
    float largest = 0;
    if (scale->rising.is_shown)
        largest = max_float(fabsf(scale->rising.from), fabsf(scale->rising.to));
    if (scale->falling.is_shown) largest = max_float(largest, fabsf(scale->falling.to));
    return largest > 0 && (largest < 0.01f || largest >= 1e5f) ? (int)floorf(log10f(largest)) : 0;
}

/* The numbers at a bar's ends, made smaller if they would otherwise meet. */
static void draw_ends(const Ui *ui, Canvas *canvas, Rect bar, const char *left, const char *right) {
    const float least_gap = 5;
    float needed =
        canvas_text_width(left, TEXT_SIZE_SMALL) + canvas_text_width(right, TEXT_SIZE_SMALL);
    float size = TEXT_SIZE_SMALL * min_float((bar.width + 2 - least_gap) / needed, 1);
    float y = bar.y + bar.height + 11;
    canvas_text(canvas, (Point){bar.x - 1, y}, labels_text_style(ui, size, ALIGN_LEFT), left);
    canvas_text(canvas, (Point){bar.x + bar.width + 1, y}, labels_text_style(ui, size, ALIGN_RIGHT),
                right);
}

/* One run, with its lower values at the left. A tick marks a threshold. */
static void draw_run(const Ui *ui, Canvas *canvas, Rect bar, const LegendEntry *entry, bool falls) {
    const ColorRun *run = falls ? &entry->scale.falling : &entry->scale.rising;
    labels_draw_ramp(canvas, bar, &run->ramp, falls);
    if (rgba_is_light(ui_paper(ui)))
        canvas_outline(canvas, bar, 0, 0.6f, rgba_faded(ui_ink(ui), 0.5f));
    Rect tick = {bar.x + (falls ? bar.width : 0) - 0.75f, bar.y - 3, 1.5f, bar.height + 6};
    if (entry->scale.has_threshold) canvas_box(canvas, tick, 0, ui_ink(ui));

    double unit = pow(10, shared_power(&entry->scale));
    const char *from =
        readout_number(canvas->arena, fabsf(run->from) > FLT_MIN ? (float)(run->from / unit) : 0);
    if (!entry->scale.has_threshold && entry->falls_further)
        from = text_format(canvas->arena, "≤%s", from);
    const char *to = readout_number(canvas->arena, (float)(run->to / unit));
    if (falls ? entry->falls_further : entry->rises_further)
        to = text_format(canvas->arena, "%s%s", falls ? "≤" : "≥", to);
    draw_ends(ui, canvas, bar, falls ? to : from, falls ? from : to);
}

/* As many as fit, and then how many more there are. */
static void draw_keys(const Ui *ui, Canvas *canvas, Rect bar, const LegendEntry *entry) {
    const float more_width = 36;
    for (size_t n = 0; n < entry->keys.count; n++) {
        const char *text = entry->key_names.count
                               ? entry->key_names.items[n]
                               : text_format(canvas->arena, "%g", entry->keys.items[n]);
        float width = max_float(canvas_text_width(text, TEXT_SIZE_SMALL), 16);
        Point under = {bar.x, bar.y + bar.height + 11};
        if (width + (n + 1 < entry->keys.count ? more_width : 0) > bar.width) {
            canvas_text(canvas, under, labels_text_style(ui, TEXT_SIZE_SMALL, ALIGN_LEFT),
                        text_format(canvas->arena, "+%zu", entry->keys.count - n));
            return;
        }
        canvas_box(canvas, (Rect){bar.x, bar.y, width, bar.height}, 0,
                   rgba_of_shares(color_scale_color(&entry->scale, entry->keys.items[n])));
        under.x += width / 2;
        canvas_text(canvas, under, labels_text_style(ui, TEXT_SIZE_SMALL, ALIGN_CENTER), text);
        rect_take_left(&bar, width + 6);
    }
}

static void draw_bar(const Ui *ui, Canvas *canvas, Rect bar, const LegendEntry *entry) {
    bool rises = entry->scale.rising.is_shown, falls = entry->scale.falling.is_shown;
    float width = rises && falls ? (bar.width - 14) / 2 : bar.width;
    if (entry->keys.count) {
        draw_keys(ui, canvas, bar, entry);
        return;
    }
    if (!rises && !falls && entry->if_empty)
        canvas_text(canvas, (Point){bar.x, bar.y + bar.height / 2},
                    labels_text_style(ui, TEXT_SIZE_SMALL, ALIGN_LEFT), entry->if_empty);
    if (falls) draw_run(ui, canvas, (Rect){bar.x, bar.y, width, bar.height}, entry, true);
    if (rises) draw_run(ui, canvas, rect_take_right(&bar, width), entry, false);
}

static TextList note_lines(Arena *arena, const LegendEntry *entry, float bar_width) {
    int power = entry->keys.count ? 0 : shared_power(&entry->scale);
    const char *note =
        power ? text_format(arena, "%s%s× 1e%d", entry->note, *entry->note ? "; " : "", power)
              : entry->note;
    TextList lines = canvas_wrap_phrases(arena, note, TEXT_SIZE_SMALL, bar_width + 8);
    lines.count = min_size(lines.count, MOST_NOTE_LINES);
    return lines;
}

/* Of the tallest. */
static float entry_height(const Ui *ui, float bar_width) {
    SCRATCH(scratch);
    size_t most = 1;
    for (size_t n = 0; n < ui->scene->legend.count; n++)
        most = max_size(most, note_lines(&scratch, &ui->scene->legend.items[n], bar_width).count);
    return ENTRY_HEIGHT + NOTE_HEIGHT * (float)(most - 1);
}

/* How far to the left of its bar a title starts: it may be wider, by `overhang`. */
static float title_lead(const LegendEntry *entry, float bar_width, float overhang) {
    return clamp_float(canvas_text_width(entry->title, TEXT_SIZE) - bar_width, 0, overhang);
}

static void draw_entry(const Ui *ui, Canvas *canvas, Rect rect, float overhang,
                       const LegendEntry *entry) {
    Rect bar = {rect.x, rect.y + rect.height - BAR_HEIGHT - 20, rect.width, BAR_HEIGHT};
    Point at = {rect.x, bar.y - 12};
    TextStyle quiet = labels_text_style(ui, TEXT_SIZE_SMALL, ALIGN_LEFT);
    if (ui->scene->plan.medium.has_half_tones)
        quiet.color = rgba_mix(quiet.color, ui_paper(ui), 0.25f);
    TextList lines = note_lines(canvas->arena, entry, rect.width);
    for (size_t n = 0; n < lines.count; n++)
        canvas_text(canvas, (Point){at.x, at.y - NOTE_HEIGHT * (float)(lines.count - 1 - n)}, quiet,
                    lines.items[n]);
    at.y -= NOTE_HEIGHT * (float)lines.count;
    TextStyle style = labels_text_style(ui, TEXT_SIZE, ALIGN_LEFT);
    style.max_width = rect.width + overhang;
    at.x -= title_lead(entry, rect.width, overhang);
    canvas_text(canvas, at, style, entry->title);
    draw_bar(ui, canvas, bar, entry);
}

static int strip_columns(const Ui *ui, float width) {
    int fitting = (int)(width / (NARROWEST_BAR + BAR_GAP)), count = ui->scene->legend.count;
    return clamp_int(count, 1, fitting > 1 ? fitting : 1);
}

/* Where there is room, wide enough for each rule to stand on one line. */
static float strip_bar_width(const Ui *ui, float width) {
    float wanted = 1.3f * BAR_WIDTH;
    for (size_t n = 0; n < ui->scene->legend.count; n++)
        wanted = clamp_float(canvas_text_width(ui->scene->legend.items[n].note, TEXT_SIZE_SMALL),
                             wanted, 2 * BAR_WIDTH);
    return min_float(width / strip_columns(ui, width) - BAR_GAP, wanted);
}

float legend_strip_height(const Ui *ui, float width) {
    int columns = strip_columns(ui, width),
        rows = ((int)ui->scene->legend.count + columns - 1) / columns;
    return rows ? entry_height(ui, strip_bar_width(ui, width)) * rows + MARGIN / 2.0f : 0;
}

void legend_draw_strip(const Ui *ui, Canvas *canvas, Point corner, float width) {
    int columns = strip_columns(ui, width);
    float cell = width / columns, bar_width = strip_bar_width(ui, width);
    float margin = (cell - bar_width) / 2, height = entry_height(ui, bar_width);
    for (int i = 0; i < (int)ui->scene->legend.count; i++) {
        int row = i / columns;
        Rect place = {corner.x + cell * (i % columns) + margin, corner.y + height * row, bar_width,
                      height};
        draw_entry(ui, canvas, place, margin - BAR_GAP / 2.0f, &ui->scene->legend.items[i]);
    }
}

/* ---- Orientation ---- */

static Rect compass_place(const Ui *ui) {
    const LegendPlaces *places = tool_state(ui, &legend_tool);
    float foot =
        ui->stage.y + ui->stage.height + (places->holds_compass ? places->strip.height : 0);
    return (Rect){ui->stage.x + COMPASS_MARGIN, foot - COMPASS_MARGIN - COMPASS_SIDE, COMPASS_SIDE,
                  COMPASS_SIDE};
}

/* Not if it points at the eye, or would cover an earlier axis: so left and right always win. */
static bool is_axis_drawn(const Ui *ui, int axis) {
    const float least_length = 0.3f, least_sine = 0.42f;
    Point origin = {0, 0}, way = point_towards(origin, ui_seen_axis(ui, axis));
    for (int earlier = 0; earlier < axis; earlier++) {
        Point other = point_towards(origin, ui_seen_axis(ui, earlier));
        if (fabsf(point_cross(way, other)) < least_sine && is_axis_drawn(ui, earlier)) return false;
    }
    return point_length(ui_seen_axis(ui, axis)) > least_length;
}

/* Each letter stands the way that its side of the head lies. Seen from the side, the near side's
 * letter stands in the middle. */
static void draw_compass(const Ui *ui, Canvas *canvas) {
    if (ui->scene->plan.flatten > 0) return; /* a flat map has no directions */
    static const char *const letters[3][2] = {{"L", "R"}, {"P", "A"}, {"I", "S"}};
    Point center = rect_center(compass_place(ui));
    TextStyle style = labels_text_style(ui, TEXT_SIZE, ALIGN_CENTER);
    bool is_from_side = !is_axis_drawn(ui, 0);
    if (is_from_side) canvas_text(canvas, center, style, letters[0][ui->camera.forward.x < 0]);
    for (int axis = 0; axis < 3; axis++) {
        float length = point_length(ui_seen_axis(ui, axis));
        for (int end = 0; end < 2 && is_axis_drawn(ui, axis); end++) {
            Point way = point_scale(ui_seen_axis(ui, axis), (end ? 1 : -1) / length);
            float reach = (COMPASS_RADIUS - 10) * (0.35f + 0.65f * length);
            canvas_line(canvas, point_step(center, way, is_from_side ? 9 : 0),
                        point_step(center, way, reach), 1.1f, rgba_faded(ui_ink(ui), 0.6f));
            canvas_text(canvas, point_step(center, way, reach + 10), style, letters[axis][end]);
        }
    }
}

/* ---- The whole ---- */

static size_t bar_count(const Ui *ui) {
    return ui->is_sheet ? 0 : ui->scene->legend.count;
}

/* Unlike a brain's, their outline reaches into the corners. */
static bool has_magnified_parts(const Ui *ui) {
    return ui->scene->plan.shows_stand_in && ui->settings->zoom > 1;
}

/* One bar fits in a corner that the brain leaves free, if the compass leaves it room. Otherwise the
 * bars get a strip of their own under the brain. */
static bool fits_in_corner(const Ui *ui) {
    const float beside_hindbrain = 1.4f; /* the least width, in heights, that leaves it free */
    const float fitted_brain = 1.12f;    /* its width at the bar's level, in heights */
    const Plan *plan = &ui->scene->plan;
    float width = ui->stage.width, height = ui->picture.height;
    if (has_magnified_parts(ui)) return false;
    if (plan->shows_hindbrain && width < beside_hindbrain * height) return false;
    bool has_outline = plan->shows_stand_in || (plan_shows_cortex(plan) && !plan->shows_anatomy);
    bool is_fitted = isnan(ui->settings->zoom) && width > height && has_outline;
    bool may_be_long = plan->flatten > 0 || plan->shows_stand_in;
    if (is_fitted && (may_be_long || width < fitted_brain * height + 2 * (BAR_WIDTH + MARGIN)))
        return false;
    return bar_count(ui) == 1 && entry_height(ui, BAR_WIDTH) <= ENTRY_HEIGHT + 2 * NOTE_HEIGHT &&
           ui->stage.width >= COMPASS_SIDE + NARROWEST_BAR + 2 * MARGIN;
}

/* A brain that fills the stage leaves the compass no corner, so that goes beside a single bar. */
static void arrange(Ui *ui, void *state) {
    LegendPlaces *places = state;
    *places = (LegendPlaces){0};
    if (!ui->settings->legend || bar_count(ui) == 0 || fits_in_corner(ui)) return;
    Rect strip = ui->stage;
    float beside = COMPASS_MARGIN + COMPASS_SIDE;
    bool is_filled = isnan(ui->settings->zoom) || has_magnified_parts(ui);
    bool holds_compass = is_filled && bar_count(ui) == 1 && strip.width >= beside + 2 * BAR_WIDTH;
    if (holds_compass && strip.width < strip_bar_width(ui, strip.width) + 2 * (beside + BAR_GAP))
        rect_take_left(&strip, beside);
    strip.height = legend_strip_height(ui, strip.width);
    strip.y += ui->stage.height - strip.height;
    *places = (LegendPlaces){strip, holds_compass && strip.height <= ui->stage.height / 2};
    ui->stage.height -= min_float(strip.height, ui->stage.height / 2);
}

static void draw_in_corner(const Ui *ui, Canvas *canvas) {
    Rect stage = ui->stage, compass = compass_place(ui);
    float width = clamp_float(stage.width / 2, NARROWEST_BAR, BAR_WIDTH);
    float height = entry_height(ui, width);
    Rect place = {stage.x + stage.width - MARGIN - width,
                  stage.y + stage.height - MARGIN + 4 - height, width, height};
    float overhang = max_float(place.x - compass.x - compass.width - 8, 0);
    const LegendEntry *entry = &ui->scene->legend.items[0];
    float lead = title_lead(entry, width, overhang);
    draw_backing(ui, canvas,
                 (Rect){place.x - lead - 9, place.y - 6, width + lead + 18, place.height + 11});
    draw_entry(ui, canvas, place, overhang, entry);
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    const Rect *strip = &((const LegendPlaces *)state)->strip;
    if (!ui->settings->legend) return;
    draw_backing(ui, canvas, rect_padded(compass_place(ui), 3));
    draw_compass(ui, canvas);
    if (strip->width > 0)
        legend_draw_strip(ui, canvas, (Point){strip->x, strip->y}, strip->width);
    else if (bar_count(ui) > 0)
        draw_in_corner(ui, canvas);
}

const Tool legend_tool = {"legend", sizeof(LegendPlaces), PRECEDENCE_LEGEND, .arrange = arrange,
                          .overlay = overlay};
