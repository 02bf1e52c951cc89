/* The glass brain: each map's strongest value along three axes, with its sign, in a line drawing.
 *
 * The map's own voxels are projected, each over all the pixels that its box covers, and nothing is
 * interpolated. So on an upright grid it is exactly the maximum along each axis. */
#include "formats/bundle/subject.h"
#include "view/page/sketch.h"
#include "view/page/views.h"

typedef struct {
    Vec3 place; /* in the panel's space */
    float level;
    uint32_t area;
} Voxel;

/* What passes a map's rule. */
typedef struct {
    LIST(Voxel) voxels;
    Vec3 edges[3];
} Cloud;

typedef struct {
    LIST(Vec3) places;
    float side_mm;
} Blocks;

/* What is drawn in lines, in the panel's space. */
typedef struct {
    Mesh cortex[SIDE_COUNT];
    Blocks body, hindbrain, ventricles; /* the body stands in for a missing cortex */
} Solids;

typedef struct {
    Field coverage;
    SketchLines outlines, inner_lines;
} LineDrawing;

static const float smoothing_mm = 1.4f; /* of outlines */

/* ---- The maps ---- */

static Affine space_from_world(const PagePanel *panel) {
    return panel->is_in_mni ? panel->ui->scene->subject->mni.mni_from_world : affine_identity();
}

/* Of a map on vertices or on regions. */
static Volume levels_of_cells(Arena *arena, const DrawnVolume *drawn) {
    size_t count = grid_count(&drawn->grid);
    float *levels = arena_array(arena, float, count);
    for (size_t at = 0; at < count; at++) levels[at] = drawn->unit * (float)drawn->steps[at];
    return (Volume){drawn->grid, levels};
}

/* `areas` is left as it is for a series, which has none. */
static bool get_levels(Arena *arena, const Scene *scene, const ShownVolume *map, Volume *source,
                       AreaVolume *areas, Error *error) {
    if (shown_volume_is_on_sites(map)) {
        *source = levels_of_cells(arena, &map->drawn);
        *areas = map->rule.cell_areas;
        return true;
    }
    source->grid = map->series.grid;
    bool is_got =
        map->id == VOLUME_SERIES
            ? series_get_frame(scene->bundle, arena, (size_t)scene->content->series,
                               (size_t)scene->plan.settings.series_frame, &source->values, error)
            : maps_get_values(scene->bundle, (size_t)map->id, source, error) &&
                  map_rule_area_volume(&map->rule, scene->bundle, map->id, areas, error);
    if (!is_got) return false;
    *source = map_info_levels(arena, &map->info, source);
    return !areas->values || grid_count(&areas->grid) == grid_count(&source->grid) ||
           bundle_fail(scene->bundle, error, "a map's areas are not on its grid");
}

static bool gather_cloud(const PagePanel *panel, const ShownVolume *map, Cloud *cloud,
                         Error *error) {
    SCRATCH(scratch);
    const Scene *scene = panel->ui->scene;
    Volume source;
    AreaVolume areas = {0};
    if (!get_levels(&scratch, scene, map, &source, &areas, error)) return false;
    Affine from_voxel = affine_multiply(space_from_world(panel), source.grid.world_from_voxel);
    for (int axis = 0; axis < 3; axis++) cloud->edges[axis] = affine_axis(from_voxel, axis);
    bool is_own_space = panel->is_in_mni && warp_exists(&map->info.warp);
    /* The areas tell what passes the extent, unless they are those of another threshold. */
    bool needs_area = map->scale.has_threshold && areas.values && !map->rule.lag;
    VolumeSampler sampler = shown_volume_sampler(map);
    for (size_t at = 0, count = grid_count(&source.grid); at < count; at++) {
        float level = source.values[at];
        if (level == 0 || !color_scale_shows(&map->scale, level) ||
            (needs_area && !areas.values[at]))
            continue;
        Vec3 voxel = grid_voxel(&source.grid, at);
        Vec3 world = warp_voxel_place(&map->info.warp, &source.grid, voxel);
        if (content_hides(scene->content, world) || sampler_kept(&sampler, world) < 0.5f) continue;
        Vec3 place = is_own_space ? affine_point(&from_voxel, voxel) : panel_of_world(panel, world);
        list_push(panel->page->arena, &cloud->voxels,
                  (Voxel){place, level, areas.values ? areas.values[at] : 0});
    }
    return true;
}

/* What a voxel covers is bounded, across each of its edges, by how far the others reach. */
typedef struct {
    Point normals[3], half_size;
    float reach[3];
} Footprint;

static Footprint footprint_of(const View *view, const Cloud *cloud) {
    const float shortest_mm = 1e-3f;
    Footprint footprint = {0};
    for (int axis = 0; axis < 3; axis++) {
        Point edge = view_project(view, cloud->edges[axis]);
        footprint.half_size =
            point_step(footprint.half_size, (Point){fabsf(edge.x), fabsf(edge.y)}, 0.5f);
        if (point_length(edge) > shortest_mm) footprint.normals[axis] = (Point){-edge.y, edge.x};
        for (int other = 0; other < 3; other++)
            footprint.reach[axis] +=
                fabsf(point_dot(footprint.normals[axis], view_project(view, cloud->edges[other]))) /
                2;
    }
    return footprint;
}

static bool covers(const Footprint *footprint, Point offset) {
    for (int axis = 0; axis < 3; axis++)
        if (fabsf(point_dot(footprint->normals[axis], offset)) > footprint->reach[axis])
            return false;
    return true;
}

static bool is_stronger(const Voxel *voxel, const Voxel *other) {
    return !other || fabsf(voxel->level) > fabsf(other->level) ||
           (voxel->level > 0 && voxel->level == -other->level);
}

/* The strongest voxel in each pixel, or NULL. One that is smaller than a pixel still has one. */
static const Voxel **project(Arena *arena, const View *view, const Slice *slice,
                             const Cloud *cloud) {
    const Voxel **strongest =
        arena_array(arena, const Voxel *, (size_t)slice->width * slice->height);
    Footprint footprint = footprint_of(view, cloud);
    Point half = point_scale(footprint.half_size, 1 / slice->mm_per_pixel);
    for (size_t n = 0; n < cloud->voxels.count; n++) {
        const Voxel *voxel = &cloud->voxels.items[n];
        Vec3 at = slice_pixel(slice, voxel->place);
        int right = (int)clamp_float(at.x + half.x + 1, 0, slice->width);
        int bottom = (int)clamp_float(at.y + half.y + 1, 0, slice->height);
        for (int y = (int)clamp_float(at.y - half.y, 0, slice->height); y < bottom; y++)
            for (int x = (int)clamp_float(at.x - half.x, 0, slice->width); x < right; x++) {
                Point offset = {x + 0.5f - at.x, y + 0.5f - at.y};
                bool holds_center = max_float(fabsf(offset.x), fabsf(offset.y)) <= 0.5f;
                if (is_stronger(voxel, strongest[y * slice->width + x]) &&
                    (holds_center || covers(&footprint, point_scale(offset, slice->mm_per_pixel))))
                    strongest[y * slice->width + x] = voxel;
            }
    }
    return strongest;
}

/* ---- The brain ---- */

static bool gather_cortex(Arena *arena, const PagePanel *panel, Side side, Mesh *mesh,
                          Error *error) {
    const float allowed_mm = 0.5f;
    const Scene *scene = panel->ui->scene;
    CortexSurface surface;
    DetailLevel level;
    if (!scene->subject->hemisphere[side].exists ||
        !hemisphere_shows(panel->settings.hemisphere, side))
        return true;
    if (!cortex_get_surface(scene->bundle, side, &surface, error) ||
        !cortex_get_detail(
            scene->bundle, side,
            detail_coarsest(surface.detail_error_mm, surface.detail_count, allowed_mm), &level,
            error))
        return false;
    Vec3 *places = arena_array(arena, Vec3, surface.vertex_count);
    for (uint32_t v = 0; v < surface.vertex_count; v++)
        places[v] = panel_of_world(panel, surface.positions[v]);
    *mesh = (Mesh){places, level.faces, surface.vertex_count, level.face_count};
    return true;
}

static void add_block(Arena *arena, const PagePanel *panel, const Grid *grid, Vec3 world,
                      Blocks *blocks) {
    const float overlap = 1.5f; /* which closes the gaps between turned or warped voxels */
    if (!blocks->places.count) blocks->side_mm = overlap * cbrtf((float)grid_voxel_mm3(grid));
    if (!content_hides(panel->ui->scene->content, world))
        list_push(arena, &blocks->places, panel_of_world(panel, world));
}

static bool is_tissue(const VolumeSampler *anatomy, Vec3 world) {
    return !anatomy->volume || sampler_value(anatomy, world) >= anatomy->volume->info.threshold;
}

/* The labels are dilated, so the anatomy says where the hindbrain ends. */
static bool gather_labelled(Arena *arena, const PagePanel *panel, const VolumeSampler *anatomy,
                            Solids *solids, Error *error) {
    enum {
        LEFT_VENTRICLE = 4,
        RIGHT_VENTRICLE = 43
    }; /* the lateral ones, as FreeSurfer numbers them */
    const Regions *regions = &panel->ui->scene->subject->regions;
    bool is_all_there_is = !anatomy->volume && !ui_has_cortex(panel->ui);
    LabelVolume labels;
    if (!subject_get_labels(panel->ui->scene->bundle, &labels, error)) return false;
    for (size_t at = 0, count = labels.values ? grid_count(&labels.grid) : 0; at < count; at++) {
        uint16_t row = labels.values[at];
        bool is_ventricle =
            regions->kind[row] == REGION_FLUID &&
            (regions->id[row] == LEFT_VENTRICLE || regions->id[row] == RIGHT_VENTRICLE);
        Blocks *blocks = is_ventricle                             ? &solids->ventricles
                         : regions->kind[row] == REGION_HINDBRAIN ? &solids->hindbrain
                         : row && is_all_there_is                 ? &solids->body
                                                                  : NULL;
        if (!blocks) continue;
        Vec3 world = affine_point(&labels.grid.world_from_voxel, grid_voxel(&labels.grid, at));
        if (is_ventricle || is_tissue(anatomy, world))
            add_block(arena, panel, &labels.grid, world, blocks);
    }
    return true;
}

static bool gather_solids(Arena *arena, const PagePanel *panel, Solids *solids, Error *error) {
    const Content *content = panel->ui->scene->content;
    const ShownVolume *shown = content->anatomy;
    VolumeSampler anatomy = shown ? shown_volume_sampler(shown) : (VolumeSampler){0};
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!gather_cortex(arena, panel, side, &solids->cortex[side], error)) return false;
    size_t count = shown && !content->subject.has_cortex ? grid_count(&shown->drawn.grid) : 0;
    for (size_t at = 0; at < count; at++) {
        const Grid *grid = &shown->drawn.grid;
        if (shown->bytes[at] >= shown->info.threshold)
            add_block(arena, panel, grid,
                      affine_point(&grid->world_from_voxel, grid_voxel(grid, at)), &solids->body);
    }
    return gather_labelled(arena, panel, &anatomy, solids, error);
}

/* From above, from behind and from the left, however the picture is then turned. */
static Vec3 seen(const View *view, Vec3 place) {
    int axis = slice_kinds[view->plane.name].axis;
    Point point = view_project(view, place);
    return vec3_of(point.x, point.y, axis == 2 ? -place.z : place.raw[axis]);
}

static Rect seen_box(const View *view, Box box) {
    if (box_is_empty(box)) return (Rect){0};
    return rect_union(rect_around(view_project(view, box.low), 1, 1),
                      rect_around(view_project(view, box.high), 1, 1));
}

static Field depth_of_mesh(Arena *arena, const View *view, Rect bounds, const Mesh *mesh) {
    Field depth = sketch_begin(arena, bounds);
    for (uint32_t n = 0; n < mesh->face_count; n++) {
        const uint32_t *corner = mesh->faces[n].corner;
        sketch_add_triangle(&depth, seen(view, mesh->positions[corner[0]]),
                            seen(view, mesh->positions[corner[1]]),
                            seen(view, mesh->positions[corner[2]]));
    }
    return depth;
}

static Field depth_of_blocks(Arena *arena, const View *view, Rect bounds, const Blocks *blocks) {
    Field depth = sketch_begin(arena, bounds);
    for (size_t n = 0; n < blocks->places.count; n++)
        sketch_add_block(&depth, seen(view, blocks->places.items[n]), blocks->side_mm);
    return depth;
}

static void add_lines(Arena *arena, SketchLines *lines, SketchLines more) {
    for (size_t n = 0; n < more.count; n++) list_push(arena, lines, more.items[n]);
}

static void add_outlines(Arena *arena, SketchLines *lines, const Field *depth) {

    SCRATCH(scratch);
    Field coverage = sketch_coverage(&scratch, depth, smoothing_mm);
    add_lines(arena, lines, sketch_outlines(arena, &coverage));
}

/* From the side, the hemispheres are one shape. From above, the hindbrain would be clutter. */
static LineDrawing draw_solids(Arena *arena, const View *view, const Solids *solids, Rect bounds) {
    SCRATCH(scratch);
    LineDrawing drawing = {0};
    Field whole = depth_of_blocks(&scratch, view, bounds, &solids->body);
    bool is_one_shape = view->plane.name == SLICE_SAGITTAL || solids->body.places.count;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Field own = depth_of_mesh(&scratch, view, bounds, &solids->cortex[side]);
        sketch_add_all(&whole, &own);
        if (is_one_shape) continue;
        add_outlines(arena, &drawing.outlines, &own);
        add_lines(arena, &drawing.inner_lines, sketch_grooves(arena, &own));
    }
    if (is_one_shape) {
        add_outlines(arena, &drawing.outlines, &whole);
        add_lines(arena, &drawing.inner_lines, sketch_grooves(arena, &whole));
    }
    Field hindbrain = depth_of_blocks(&scratch, view, bounds, &solids->hindbrain);
    Field ventricles = depth_of_blocks(&scratch, view, bounds, &solids->ventricles);
    if (view->plane.name != SLICE_AXIAL) add_outlines(arena, &drawing.inner_lines, &hindbrain);
    add_outlines(arena, &drawing.inner_lines, &ventricles);
    sketch_add_all(&whole, &hindbrain);
    drawing.coverage = sketch_coverage(arena, &whole, smoothing_mm);
    sketch_fill_holes(&drawing.coverage);
    if (solids->hindbrain.places.count)
        add_lines(arena, &drawing.outlines, sketch_outlines(arena, &drawing.coverage));
    return drawing;
}

/* ---- The panel ---- */

static Box box_of_blocks(const Blocks *blocks) {
    return box_of_points(blocks->places.items, blocks->places.count);
}

static bool add_glass(PagePanel *panel, Error *error) {
    const float margin_mm = 3, least_width = 80;
    SCRATCH(scratch);
    Arena *arena = panel->page->arena;
    const Content *content = panel->ui->scene->content;
    Cloud *clouds = panel->own = arena_array(arena, Cloud, content->count);
    Solids solids = {0};
    if (!gather_solids(&scratch, panel, &solids, error)) return false;
    Box box = box_union(box_of_blocks(&solids.body), box_of_blocks(&solids.hindbrain));
    for (Side side = 0; side < SIDE_COUNT; side++)
        box = box_union(box, mesh_bounds(&solids.cortex[side]));
    for (size_t n = 0; n < content->count; n++) {
        if (!gather_cloud(panel, content->maps[n], &clouds[n], error)) return false;
        for (size_t v = 0; v < clouds[n].voxels.count; v++)
            box = box_with_point(box, clouds[n].voxels.items[v].place);
    }
    for (size_t n = 0; n < panel->ui->scene->balls.count; n++) {
        Ball ball = panel->ui->scene->balls.items[n];
        Vec3 place = panel_of_world(panel, ball.center);
        box = box_union(box, box_padded((Box){place, place}, ball.radius_mm));
    }
    if (box_is_empty(box) || !vec3_is_finite(box_size(box)))
        return fail(error,
                    "glass: there is neither a brain nor a map to draw; choose another layout");
    for (int name = SLICE_SAGITTAL; name >= SLICE_AXIAL; name--) {
        View *view = panel_add_flat_view(panel, (SliceName)name);
        view->extent = seen_box(view, box_padded(box, margin_mm));
        LineDrawing drawing = draw_solids(arena, view, &solids, view->extent);
        view->own = arena_copy(arena, &drawing, 1, sizeof drawing);
    }
    panel_flow_views(panel, panel_columns(panel, least_width));
    return true;
}

/* The brain is tinted, since the colours of the strongest values are nearly white. Where maps
 * overlap, their colours are averaged. */
static void paint(const View *view, const Slice *slice, Rgba *pixels) {
    const float tint = 0.07f;
    SCRATCH(scratch);
    const Content *content = view->panel->ui->scene->content;
    const LineDrawing *drawing = view->own;
    const Voxel **strongest[MOST_SHOWN_VOLUMES];
    for (size_t n = 0; n < content->count; n++)
        strongest[n] = project(&scratch, view, slice, (const Cloud *)view->panel->own + n);
    const Medium *medium = &view->panel->page->medium;
    const float unchosen_fading = 0.55f; /* or its dark grey would stand out most on a white page */
    Color glass = color_of_shares(vec3_mix(medium->paper, medium->text, tint));
    for (int y = 0, at = 0; y < slice->height; y++)
        for (int x = 0; x < slice->width; x++, at++) {
            Vec3 sum = {0};
            float count = 0;
            for (size_t n = 0; n < content->count; n++) {
                const ShownVolume *map = content->maps[n];
                const Voxel *voxel = strongest[n][at];
                if (!voxel) continue;
                bool is_chosen = !map->made.area || (uint32_t)map->made.area == voxel->area;
                sum = vec3_add(sum, vec3_mix(slice_map_color(map, voxel->level, is_chosen),
                                             medium->paper, is_chosen ? 0 : unchosen_fading));
                count++;
            }
            Point place = view_project(view, slice_world(slice, x + 0.5f, y + 0.5f));
            pixels[at] = count > 0 ? rgba_of_shares(vec3_scale(sum, 1 / count))
                                   : rgba_of(glass, field_at(&drawing->coverage, place) >= 0.5f);
        }
}

static void draw_lines(const View *view, SketchLines lines, float width, Rgba color,
                       Canvas *canvas) {
    const Page *page = view->panel->page;
    Canvas in_mm = {.arena = canvas->arena};
    for (size_t n = 0; width > 0 && n < lines.count; n++)
        canvas_path(&in_mm, lines.items[n].items, lines.items[n].count, width / page->scale, color);
    canvas_place(canvas, &in_mm, view_origin(view), page->scale);
}

static bool draw(View *view, Canvas *canvas, Error *error) {
    (void)error;
    const LineDrawing *drawing = view->own;
    Slice slice = view_drawn_slice(view);
    Rgba *pixels = arena_array(canvas->arena, Rgba, (size_t)slice.width * slice.height);
    paint(view, &slice, pixels);
    canvas_image(canvas, view->place, pixels, slice.width, slice.height);
    Rgba ink = rgba_of_shares(view->panel->page->medium.text);
    float weight = view->settings.line_width * min_float(sqrtf(view->panel->page->scale), 1.3f);

    draw_lines(view, drawing->inner_lines, 0.55f * weight, rgba_faded(ink, 0.4f), canvas);
    draw_lines(view, drawing->outlines, 0.85f * weight,
               rgba_mix(ink, ui_paper(view->panel->ui), 0.2f), canvas);
    view_draw_points(view, true, canvas);
    return true;
}

static bool pick(const View *view, Point point, AreaChoice *area, Error *error) {
    (void)error;
    SCRATCH(scratch);
    const Content *content = view->panel->ui->scene->content;
    Slice pixel = view_drawn_slice(view);
    pixel.center = view_place_at(view, point);
    pixel.width = pixel.height = 1;
    for (size_t n = 0; n < content->count; n++) {
        const Voxel *voxel = *project(&scratch, view, &pixel, (const Cloud *)view->panel->own + n);
        if (voxel && voxel->area) *area = (AreaChoice){(int)voxel->area, content->maps[n]->id};
    }
    return true;
}

static void describe(const PagePanel *panel, TextBuilder *caption) {
    bool has_maps = panel->ui->scene->content->count > 0;
    text_append(caption, "%s along the three axes of %s space%s.",
                has_maps ? "Maximum intensity projections" : "Line drawings",
                panel->is_in_mni ? "MNI" : "scanner", convention_phrase(&panel->settings));
    if (has_maps)
        text_append(caption, " Each point has the value that is farthest from zero on its line of "
                             "sight, with its sign.");
}

const PanelKind glass_panel = {add_glass,           draw, pick, describe, "slices=on tracts=none",
                               .shows_colors = true};
