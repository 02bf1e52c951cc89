/* Empty-space skipping. The frame is divided into small tiles, and its depth into slabs; each
 * brick that has something to show marks the slabs that it touches in the tiles that it covers.
 * A tile's marks then become a few spans of steps.
 *
 * All rays of a tile take the same steps, so no lane of a vector unit waits for another, and the
 * empty space between two blobs is skipped as well as that around them.
 *
 * Cost: one projection and a few ORs for each such brick. */
#include "view/layers/volumes/ray_spans.h"

/* Half a tile, for a coarse march, is still whole blocks of 4 by 4 pixels. */
enum { SLABS = 128, LEAST_TILE_SIZE = 8, MOST_TILES_ACROSS = 128, MOST_STEPS = 4096 };

/* Steps in voxels. A map's drawn voxels are finer than its data, so its glow needs fewer. */
static const float STEP_VOXELS = 1, GLOW_STEP_VOXELS = 1.5f, DRAG_STRETCH = 2;

/* Maps that ask for this many of the anatomy's steps take two at once. */
static const float PAIRED_FROM = 1.75f;

__extension__ typedef unsigned __int128 SlabBits;

typedef struct {
    const Frame *frame;
    RaySpans spans;
    int first_step, steps_per_slab;
    bool has_anatomy;
    SlabBits *anatomy, *maps; /* for each tile */
} Marks;

static float wanted_step_mm(const ShownVolume *volume) {
    bool is_glow = volume->look.mode <= MODE_PREINTEGRATED && volume->id != VOLUME_ANATOMY;
    return shown_volume_voxel_mm(volume) * (is_glow ? GLOW_STEP_VOXELS : STEP_VOXELS) /
           volume->look.oversampling;
}

/* All volumes share the finest step that any asks for (Rößler et al. 2006, section 4.2). False if
 * nothing lies in front of the eye. */
static bool choose_steps(Marks *marks, const VolumeSet *volumes) {
    const Camera *camera = &marks->frame->camera;
    float step_mm = INFINITY, map_step_mm = INFINITY, near = INFINITY, far = -INFINITY;
    for (size_t n = 0; n < volumes->count; n++) {
        step_mm = min_float(step_mm, wanted_step_mm(volumes->items[n]));
        if (volumes->items[n]->id != VOLUME_ANATOMY)
            map_step_mm = min_float(map_step_mm, wanted_step_mm(volumes->items[n]));
        for (int corner = 0; corner < 8; corner++) {
            float depth =
                camera_project(camera, box_corner(volumes->items[n]->bricks.bounds, corner)).depth;
            near = min_float(near, depth);
            far = max_float(far, depth);
        }
    }
    if (camera->convergence > 0) near = max_float(near, -0.95f / camera->convergence);
    if (!(near < far && isfinite(far - near))) return false;
    marks->spans.map_stride = isfinite(map_step_mm) && map_step_mm >= PAIRED_FROM * step_mm ? 2 : 1;
    if (marks->frame->is_drag) step_mm *= DRAG_STRETCH;
    step_mm = max_float(step_mm, max_float(far - near, max_float(far, -near)) / MOST_STEPS);
    marks->spans.step_mm = step_mm;
    marks->first_step = (int)floorf(near / step_mm);
    marks->steps_per_slab = ((int)ceilf(far / step_mm) - marks->first_step) / SLABS + 1;
    return true;
}

/* How far one voxel along each of the grid's axes reaches along a direction, in mm. */
static Vec3 voxel_reach(const Grid *grid, Vec3 direction) {
    Vec3 reach;
    for (int axis = 0; axis < 3; axis++)
        reach.raw[axis] = fabsf(vec3_dot(affine_axis(grid->world_from_voxel, axis), direction));
    return reach;
}

static Vec3 brick_reach(Vec3 half_size_voxels, Vec3 right, Vec3 up, Vec3 forward) {
    return vec3_of(vec3_dot(half_size_voxels, right), vec3_dot(half_size_voxels, up),
                   vec3_dot(half_size_voxels, forward));
}

/* `reach` is half the brick's width to the right, upwards and in depth, in mm. */
static void mark_brick(const Marks *marks, SlabBits *tiles, Vec3 center, Vec3 reach) {
    const Camera *camera = &marks->frame->camera;
    const RaySpans *spans = &marks->spans;
    ScreenPoint at = camera_project(camera, center);
    float spread = camera_spread(camera, at.depth - reach.z);
    if (spread < 0.02f) return;

    /* Off the axis, the line of sight leans, and the brick's depth widens its image. */
    float lean = camera->mm_per_pixel * camera->convergence, per_tile = 1.0f / spans->tile_size;
    float lean_x = fabsf(at.x - 0.5f * camera->width) * lean + fabsf(camera->parallax);
    float lean_y = fabsf(at.y - 0.5f * camera->height) * lean;
    float tiles_per_mm = per_tile / (camera->mm_per_pixel * spread);
    float x = (at.x - marks->frame->tile.x) * per_tile;
    float y = (camera->height - at.y - marks->frame->tile.y) * per_tile;
    float half_x = (reach.x + lean_x * reach.z) * tiles_per_mm;
    float half_y = (reach.y + lean_y * reach.z) * tiles_per_mm;
    int left = (int)clamp_float(x - half_x, 0, spans->columns);
    int right = (int)clamp_float(x + half_x + 1, 0, spans->columns);
    int bottom = (int)clamp_float(y - half_y, 0, spans->rows);
    int top = (int)clamp_float(y + half_y + 1, 0, spans->rows);

    float per_slab = 1 / (spans->step_mm * marks->steps_per_slab);
    float depth = at.depth - marks->first_step * spans->step_mm;
    int front = (int)clamp_float((depth - reach.z) * per_slab, 0, SLABS - 1);
    int back = (int)clamp_float((depth + reach.z) * per_slab, 0, SLABS - 1);
    SlabBits bits = ((SlabBits)2 << back) - ((SlabBits)1 << front);
    for (int row = bottom; row < top; row++)
        for (int column = left; column < right; column++)
            tiles[row * spans->columns + column] |= bits;
}

static void mark_volume(const Marks *marks, const ShownVolume *volume) {
    const Camera *camera = &marks->frame->camera;
    const Frame *frame = marks->frame;
    const Grid *grid = &volume->drawn.grid;
    Vec3 right = voxel_reach(grid, camera->right), up = voxel_reach(grid, camera->up);
    Vec3 forward = voxel_reach(grid, camera->forward);
    Vec3 whole = vec3_scale(vec3_of(1, 1, 1), 0.5f * BRICK_CELLS);
    float radius = vec3_length(brick_reach(whole, right, up, forward));
    bool is_cut = volume->look.cut == SWITCH_ON && cut_is_on(&frame->plan->cut);
    bool is_confined = frame->plan->glow_range == GLOW_IN_THE_CUT && volume->id != VOLUME_ANATOMY;
    Box kept = volume->regions.serial && volume->look.clip == CLIP_KEEP
                   ? box_padded(grid_bounds(&volume->regions.mask.grid), radius)
                   : volume->bricks.bounds;
    SlabBits *tiles = volume->id == VOLUME_ANATOMY ? marks->anatomy : marks->maps;
    for (size_t n = 0; n < volume->bricks.count; n++) {
        ShownBrick brick = volume->bricks.items[n];
        Vec3 center = brick.center;
        bool is_gone = (is_cut && cut_depth(&frame->plan->cut, center) > radius) ||
                       (is_confined && cut_depth(&frame->plan->cut, center) < -radius) ||
                       (frame->content->has_hidden_side &&
                        plane_distance(frame->content->hidden_side, center) > radius) ||
                       box_is_empty(box_intersection(kept, (Box){center, center}));
        if (!is_gone)
            mark_brick(marks, tiles, center,
                       brick_reach(brick.half_size_voxels, right, up, forward));
    }
}

/* SLABS if there is none. */
static int lowest_bit(SlabBits bits) {
    uint64_t low = (uint64_t)bits, high = (uint64_t)(bits >> 64);
    return low ? __builtin_ctzll(low) : high ? 64 + __builtin_ctzll(high) : SLABS;
}

typedef struct {
    int first, end;
} Run;

/* Joins the two neighbours with the least between them. */
static void close_smallest_gap(Run *runs, int count) {
    int smallest = 1;
    for (int n = 2; n < count; n++)
        if (runs[n].first - runs[n - 1].end < runs[smallest].first - runs[smallest - 1].end)
            smallest = n;
    runs[smallest - 1].end = runs[smallest].end;
    for (int n = smallest; n + 1 < count; n++) runs[n] = runs[n + 1];
}

/* The steps for a run of slabs, in whole strides of the maps. The first stride meets no map. */
static Run steps_for(const Marks *marks, SlabBits maps, int first_slab, int end_slab) {
    int stride = marks->spans.map_stride, early = marks->spans.follows_plane;
    int first = marks->first_step + first_slab * marks->steps_per_slab;
    if (maps >> first_slab & 1) first -= stride - 1;
    int end = marks->first_step + end_slab * marks->steps_per_slab + 1 + early + (stride - 1);
    return (Run){first & -stride, end & -stride};
}

static TileSpans spans_of_tile(const Marks *marks, SlabBits anatomy, SlabBits maps) {
    Run runs[SPANS_PER_TILE + 1];
    int count = 0;
    for (SlabBits bits = anatomy | maps; bits;) {
        SlabBits carried = bits + (bits & -bits);
        Run run = steps_for(marks, maps, lowest_bit(bits), lowest_bit(carried));
        bits &= carried;
        if (count > 0 && run.first <= runs[count - 1].end)
            runs[count - 1].end = run.end;
        else
            runs[count++] = run;
        if (count > SPANS_PER_TILE) close_smallest_gap(runs, count--);
    }

    TileSpans tile = {.first_of_maps =
                          maps ? steps_for(marks, maps, lowest_bit(maps), SLABS).first : INFINITY,
                      .is_used = count > 0};
    /* The march takes at least one step in the anatomy alone. */
    if (count > 0 && marks->has_anatomy && tile.first_of_maps <= runs[0].first)
        runs[0].first -= marks->spans.map_stride;
    for (int n = 0; count > 0 && n < SPANS_PER_TILE; n++) {
        tile.spans[n].first = n < count ? runs[n].first : runs[count - 1].end;
        tile.spans[n].end = runs[n < count ? n : count - 1].end;
    }
    return tile;
}

RaySpans ray_spans_find(Arena *arena, const Frame *frame, const VolumeSet *volumes) {
    SCRATCH(scratch);
    Marks marks = {frame, {.tile_size = LEAST_TILE_SIZE}};
    RaySpans *spans = &marks.spans;
    while (max_float(frame->tile.width, frame->tile.height) > spans->tile_size * MOST_TILES_ACROSS)
        spans->tile_size += LEAST_TILE_SIZE;
    spans->columns = (frame->tile.width + spans->tile_size - 1) / spans->tile_size;
    spans->rows = (frame->tile.height + spans->tile_size - 1) / spans->tile_size;
    size_t count = (size_t)spans->columns * (size_t)spans->rows;
    TileSpans *tiles = arena_array(arena, TileSpans, count);
    spans->tiles = tiles;
    if (!choose_steps(&marks, volumes)) return *spans;

    marks.has_anatomy = volumes->items[0]->id == VOLUME_ANATOMY;
    marks.anatomy = arena_alloc_aligned(&scratch, count, sizeof(SlabBits));
    marks.maps = arena_alloc_aligned(&scratch, count, sizeof(SlabBits));
    for (size_t n = 0; n < volumes->count; n++) {
        mark_volume(&marks, volumes->items[n]);
        spans->follows_plane |=
            frame->plan->cut.has_plane && volumes->items[n]->look.cut == SWITCH_ON;
    }
    for (size_t n = 0; n < count; n++) {
        tiles[n] = spans_of_tile(&marks, marks.anatomy[n], marks.maps[n]);
        int size = spans->tile_size, column = (int)n % spans->columns,
            row = (int)n / spans->columns;
        if (tiles[n].is_used > 0)
            spans->used =
                sample_rect_union(spans->used, (SampleRect){column * size, row * size, size, size});
    }
    return *spans;
}
