/* The panel of slices, and the geometry that it shares with the glass brain.
 *
 * A slice in MNI space is a plane there, and its pixels are fetched through the transform. So under
 * a warp it shows the normalised brain, and its level holds all over it. */
#include "common/sorting.h"
#include "view/page/sketch.h"
#include "view/page/views.h"

static const float probe_mm = 2;
enum { LEAST_SLICE_WIDTH = 72 };

/* ---- Flat views ---- */

static Vec3 panel_to_world(const PagePanel *panel, Vec3 place) {
    return panel->is_in_mni ? mni_to_world(&panel->ui->scene->subject->mni, place) : place;
}

Vec3 panel_of_world(const PagePanel *panel, Vec3 world) {
    return panel->is_in_mni ? subject_to_mni(panel->ui->scene->subject, world) : world;
}

View *panel_add_flat_view(PagePanel *panel, SliceName name) {
    View *view = panel_add_view(panel);
    view->is_flat = true;
    view->plane = (Slice){name, .is_mirrored = slice_is_mirrored(name, &panel->settings),
                          .is_in_mni = panel->is_in_mni};
    view->left = slice_letter(&view->plane, false);
    view->right = slice_letter(&view->plane, true);
    return view;
}

/* The part of a flat view's plane that these pixels would cover, from the corner of `part`. */
static Slice view_slice(const View *view, Rect part, float mm_per_pixel) {
    Slice slice = view->plane;
    slice.mm_per_pixel = mm_per_pixel;
    slice.width = (int)max_float(roundf(part.width / mm_per_pixel), 1);
    slice.height = (int)max_float(roundf(part.height / mm_per_pixel), 1);
    Point middle =
        point_step(rect_corner(part, 0), (Point){slice.width, slice.height}, mm_per_pixel / 2);
    slice.center = vec3_step(vec3_step(slice.center, slice_right(&slice), middle.x),
                             slice_kinds[slice.name].up, -middle.y);
    return slice;
}

Slice view_drawn_slice(const View *view) {
    const Page *page = view->panel->page;
    Rect part = {view->extent.x, view->extent.y, view->place.width / page->scale,
                 view->place.height / page->scale};
    return view_slice(view, part, 1 / (page->scale * page->pixels_per_point));
}

Vec3 view_place_at(const View *view, Point point) {
    Slice slice = view_drawn_slice(view);
    Point pixel = point_scale(point_sub(point, rect_corner(view->place, 0)),
                              view->panel->page->pixels_per_point);
    return slice_world(&slice, pixel.x, pixel.y);
}

static void share_height(View **views, size_t count) {
    Rect all = {0};
    for (size_t n = 0; n < count; n++) all = rect_union(all, views[n]->extent);
    for (size_t n = 0; n < count; n++) {
        views[n]->extent.y = all.y;
        views[n]->extent.height = all.height;
    }
}

const char *convention_phrase(const Settings *settings) {
    return settings->convention == CONVENTION_RADIOLOGICAL
               ? ", with the left of the brain on the right"
               : ", with the left of the brain on the left";
}

/* ---- Points ---- */

static Point on_page(const View *view, Vec3 world) {
    return point_step(view_origin(view), view_project(view, panel_of_world(view->panel, world)),
                      view->panel->page->scale);
}

void view_draw_points(const View *view, bool is_projection, Canvas *canvas) {
    const Scene *scene = view->panel->ui->scene;
    const Page *page = view->panel->page;
    int axis = slice_kinds[view->plane.name].axis;
    for (size_t n = 0; is_projection && n < scene->rods.count; n++) {
        const Rod *rod = &scene->rods.items[n];
        canvas_line(canvas, on_page(view, scene->balls.items[rod->balls[0]].center),
                    on_page(view, scene->balls.items[rod->balls[1]].center),
                    2 * rod->radius_mm * page->scale, rgba_of(rod->color, 0.8f));
    }
    for (size_t n = 0; n < scene->balls.count; n++) {
        const Ball *ball = &scene->balls.items[n];
        float off_mm =
            panel_of_world(view->panel, ball->center).raw[axis] - view->plane.center.raw[axis];
        if (!is_projection && fabsf(off_mm) > ball->radius_mm) continue;
        Point at = on_page(view, ball->center);
        canvas_disc(canvas, at, ball->radius_mm * page->scale, rgba_of(ball->color, 1));
        canvas_ring(canvas, at, ball->radius_mm * page->scale, 0.4f,
                    rgba_of_shares(page->medium.text));
    }
}

/* ---- A slice's pixels ---- */

/* The anatomy's outline in this slice, smoothed and without holes, as a coverage. */
static Field outline_of(Arena *arena, const View *view, Rect whole) {
    const float least_share = 0.4f, smoothing_mm = 1.3f; /* of the level where tissue begins */
    SCRATCH(scratch);
    const ShownVolume *anatomy = view->panel->ui->scene->content->anatomy;
    VolumeSampler sampler = shown_volume_sampler(anatomy);
    Field tissue = sketch_begin(&scratch, whole);
    Slice slice = view_slice(view, whole, 2 * tissue.cell_mm);
    for (int y = 0; y < slice.height; y++)
        for (int x = 0; x < slice.width; x++) {
            Vec3 place = slice_world(&slice, x + 0.5f, y + 0.5f);
            Point seen = view_project(view, place);
            if (sampler_value(&sampler, panel_to_world(view->panel, place)) >
                least_share * anatomy->info.threshold)
                sketch_add_block(&tissue, vec3_of(seen.x, seen.y, 0), 1.01f * slice.mm_per_pixel);
        }
    Field coverage = sketch_coverage(arena, &tissue, smoothing_mm);
    sketch_fill_holes(&coverage);
    return coverage;
}

/* The black around the brain is cleared, so that it stands on the page. A map that reaches out
 * there stays. Without an anatomy, the cortex's contours stand for it. */
static bool paint(const View *view, Slice slice, Arena *arena, Rgba **pixels, Error *error) {
    const float edge_slope_per_mm = 0.3f; /* of the coverage */
    const float contour_mm = 0.5f;
    const Field *outline = view->own;
    Rgba *pixel = *pixels = arena_array(arena, Rgba, (size_t)slice.width * slice.height);
    slice.has_map_alpha = true;
    if (!outline) slice.contour_pixels = max_float(contour_mm / slice.mm_per_pixel, 1);
    if (!slice_paint(view->panel->ui->scene, &slice, (uint8_t(*)[4])pixel, error)) return false;
    for (int y = 0; y < slice.height; y++)
        for (int x = 0; x < slice.width; x++, pixel++) {
            Point place = view_project(view, slice_world(&slice, x + 0.5f, y + 0.5f));
            float coverage = outline ? field_at(outline, place) : 0;
            float inside =
                0.5f + (coverage - 0.5f) / min_float(edge_slope_per_mm * slice.mm_per_pixel, 0.9f);
            float alpha = glm_lerp(pixel->alpha / 255.0f, 1, clamp_float(inside, 0, 1));
            Vec3 color = color_shares((Color){pixel->red, pixel->green, pixel->blue});
            if (pixel->alpha) color = vec3_min(vec3_scale(color, 1 / alpha), vec3_of(1, 1, 1));
            *pixel = rgba_of(color_of_shares(color), alpha);
        }
    return true;
}

/* ---- Levels ---- */

/* Around the brain and the maps, in the panel's space. */
static Box bounds_of(const PagePanel *panel) {
    const float warp_margin_mm = 10;
    const Scene *scene = panel->ui->scene;
    Box box = slice_bounds(scene);
    for (size_t n = 0; n < scene->content->count; n++)
        box = box_union(box, scene->content->maps[n]->bricks.bounds);
    if (!panel->is_in_mni) return box;
    return box_padded(affine_box(scene->subject->mni.mni_from_world, box), warp_margin_mm);
}

/* The cerebrum's, where there is a cortex. */
static Box brain_of(const PagePanel *panel) {
    const Scene *scene = panel->ui->scene;
    Box box = box_empty();
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &scene->subject->hemisphere[side].hull;
        for (uint32_t v = 0; v < hull->vertex_count; v++)
            box = box_with_point(box, panel_of_world(panel, hull->positions[v]));
    }
    return box_is_empty(box) ? bounds_of(panel) : box;
}

static float distance_to(const SliceLevels *levels, float mm) {
    float least = INFINITY;
    for (int n = 0; n < levels->count; n++) least = min_float(least, fabsf(levels->mm[n] - mm));
    return least;
}

/* The level of the strongest peak that keeps its distance from the others; NaN if none does. But
 * for the first, a peak counts less at a tip of the brain, where a slice is a speck. */
static float next_peak_level(const PagePanel *panel, const SliceLevels *levels, float least_mm,
                             Box brain) {
    const Content *content = panel->ui->scene->content;
    const float tip_mm = 10;
    int axis = panel->settings.slice_axis;
    float level = NAN, strongest = 0;
    for (size_t n = 0; n < content->count; n++) {
        const Peaks *areas = &content->maps[n]->rule.areas;
        for (size_t row = 1; content->maps[n]->scale.has_threshold && row < areas->count; row++) {
            if (!content_shows_area(content, content->maps[n], row)) continue;
            float mm = roundf(panel_of_world(panel, areas->position[row]).raw[axis]);
            bool is_at_tip = mm > brain.high.raw[axis] - tip_mm ||
                             (axis != 2 && mm < brain.low.raw[axis] + tip_mm);
            float strength = fabsf(areas->value[row]) * (is_at_tip && levels->count ? 0.5f : 1);
            if (strength <= strongest || distance_to(levels, mm) < least_mm) continue;
            strongest = strength;
            level = mm;
        }
    }
    return level;
}

/* Peaks first. The rest are those of evenly spaced levels that lie farthest from them. */
static SliceLevels choose_levels(const PagePanel *panel) {
    Box brain = brain_of(panel);
    int axis = panel->settings.slice_axis, count = panel->settings.slice_count;
    float step = box_size(brain).raw[axis] / (float)(count + 1);
    SliceLevels levels = {0};
    while (levels.count < count) {
        float level = next_peak_level(panel, &levels, max_float(step / 2, 1), brain), farthest = -1;
        for (int n = isnan(level) ? 1 : count + 1; n <= count; n++) {
            float mm = roundf(brain.low.raw[axis] + step * (float)n);
            if (distance_to(&levels, mm) <= farthest) continue;
            farthest = distance_to(&levels, mm);
            level = mm;
        }
        levels.mm[levels.count++] = level;
    }
    floats_sort(levels.mm, (size_t)count);
    return levels;
}

/* ---- The panel ---- */

/* A sagittal slice says its side, which scanner space's sign does not. */
static const char *label_of(const View *view, int axis) {
    const PagePanel *panel = view->panel;
    Vec3 center = box_center(brain_of(panel));
    float level = center.raw[axis] = view->plane.center.raw[axis];
    float rightwards =
        panel->is_in_mni ? level : plane_distance(panel->ui->scene->subject->midline, center);
    return text_format(panel->page->arena, "%c = %s%g%s", "xyz"[axis], level < 0 ? "−" : "",
                       fabsf(level),
                       axis > 0 || rightwards == 0 ? ""
                       : rightwards < 0            ? " (L)"
                                                   : " (R)");
}

static bool measure(View *view, Box bounds, Error *error) {
    SCRATCH(scratch);
    Rect whole = {0};
    for (int corner = 0; corner < 8; corner++)
        whole =
            rect_union(whole, rect_around(view_project(view, box_corner(bounds, corner)), 1, 1));
    float pixel_mm = max_float(probe_mm, max_float(whole.width, whole.height) / 400);
    if (view->panel->ui->scene->content->anatomy) {
        Field outline = outline_of(view->panel->page->arena, view, whole);
        view->own = arena_copy(view->panel->page->arena, &outline, 1, sizeof outline);
    }
    Slice slice = view_slice(view, whole, pixel_mm);
    Rgba *pixels;
    if (!paint(view, slice, &scratch, &pixels, error)) return false;
    Rect used = pixels_bounds(pixels, slice.width, slice.height, (Rgba){0});
    if (used.width == 0 && !view->settings.levels.count)
        used = (Rect){0, 0, slice.width, slice.height};
    if (used.width == 0)
        return fail(error, "levels: %s misses the brain; choose a level in %s space", view->label,
                    view->panel->is_in_mni ? "MNI" : "scanner");
    view->extent = rect_moved(rect_scaled(used, pixel_mm), rect_corner(whole, 0));
    return true;
}

static bool add_slices(PagePanel *panel, Error *error) {
    int axis = panel->settings.slice_axis;
    SliceLevels levels =
        panel->settings.levels.count ? panel->settings.levels : choose_levels(panel);
    Box bounds = bounds_of(panel);
    for (int n = 0; n < levels.count; n++) {
        View *view = panel_add_flat_view(panel, (SliceName)(SLICE_SAGITTAL - axis));
        view->plane.center.raw[axis] = levels.mm[n];
        view->label = label_of(view, axis);
        if (!measure(view, bounds, error)) return false;
    }
    share_height(panel->views.items, panel->views.count);
    panel_flow_views(panel, panel_columns(panel, LEAST_SLICE_WIDTH));
    for (size_t n = 0; n < panel->views.count; n++) {
        View *view = panel->views.items[n];
        if (view->column) view->left = view->right = NULL;
        if (n == 0 && panel->is_in_mni)
            view->label = text_format(panel->page->arena, "MNI %s", view->label);
    }
    return true;
}

static bool draw(View *view, Canvas *canvas, Error *error) {
    Slice slice = view_drawn_slice(view);
    Rgba *pixels;
    if (!paint(view, slice, canvas->arena, &pixels, error)) return false;
    canvas_image(canvas, view->place, pixels, slice.width, slice.height);
    view_draw_points(view, false, canvas);
    return true;
}

static bool pick(const View *view, Point point, AreaChoice *area, Error *error) {
    const Scene *scene = view->panel->ui->scene;
    Vec3 world = panel_to_world(view->panel, view_place_at(view, point));
    for (size_t n = 0; n < scene->content->count; n++) {
        const ShownVolume *map = scene->content->maps[n];
        VolumeSampler sampler = shown_volume_sampler(map);
        AreaVolume areas;
        if (map->id < 0 || !color_scale_shows(&map->scale, sampler_value(&sampler, world)))
            continue;
        if (!map_rule_area_volume(&map->rule, scene->bundle, map->id, &areas, error)) return false;
        uint32_t found = area_near(&areas, world);
        if (found) *area = (AreaChoice){(int)found, map->id};
    }
    return true;
}

static void describe(const PagePanel *panel, TextBuilder *caption) {
    const Slice *plane = &panel->views.items[0]->plane;
    const char *name = slice_kinds[plane->name].name;
    text_append(caption, "%c%s slices at the marked levels, in mm of %s space%s.",
                name[0] - 'a' + 'A', name + 1, panel->is_in_mni ? "MNI" : "scanner",
                plane->name == SLICE_SAGITTAL ? "" : convention_phrase(&panel->settings));
}

const PanelKind slices_panel = {add_slices,          draw, pick, describe, "slices=on tracts=none",
                                .shows_colors = true};
