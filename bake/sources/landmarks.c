#include "bake/sources/landmarks.h"

#include <string.h>

#include "bake/sources/brain_extent.h"
#include "common/sorting.h"
#include "formats/bundle/regions.h"
#include "formats/bundle/subject.h"

enum { FEWEST_CENTERS = 12 };

/* No human brain is shorter, and nothing longer is a brain alone. */
static const float SHORTEST_BRAIN_MM = 125, LONGEST_BRAIN_MM = 205;

static const struct {
    const char *prefix[SIDE_COUNT], *name;
    Vec3 mni[SIDE_COUNT];
} CENTERS[] = {
#define CENTER(left, right, name, a, b, c, x, y, z)                                                \
    {{left, right}, name, {{{a, b, c}}, {{x, y, z}}}},
#define STRUCTURE(...) CENTER("Left-", "Right-", __VA_ARGS__)
#define PARCEL(...) CENTER("lh.", "rh.", __VA_ARGS__)
#define OUTLINE(...)
#include "bake/sources/mni_landmarks.def"
#undef CENTER
#undef OUTLINE
};

static const struct {
    Vec3 direction;
    float reach_mm;
} OUTLINE[] = {
#define CENTER(...)
#define OUTLINE(x, y, z, reach) {{{x, y, z}}, reach},
#include "bake/sources/mni_landmarks.def"
#undef OUTLINE
};

/* ---- Finding ---- */

/* NaN for a region that the table lacks. Older versions of FreeSurfer say "Thalamus-Proper". */
static Vec3 standard_center(const char *name) {
    for (size_t n = 0; n < COUNT_OF(CENTERS); n++)
        for (Side side = 0; side < SIDE_COUNT; side++) {
            if (!text_starts_with(name, CENTERS[n].prefix[side])) continue;
            const char *rest = name + strlen(CENTERS[n].prefix[side]);
            if (!text_starts_with(rest, CENTERS[n].name)) continue;
            rest += strlen(CENTERS[n].name);
            if (!*rest || text_starts_with(rest, "-Proper")) return CENTERS[n].mni[side];
        }
    return VEC3_NONE;
}

static void find_centers(Arena *arena, const LabelVolume *labels, const Regions *regions,
                         Landmarks *landmarks) {
    SCRATCH(scratch);
    struct {
        size_t sum[3], count;
    } *voxels = arena_alloc(&scratch, regions->count, sizeof *voxels);
    const uint16_t *row = labels->values;
    for (size_t k = 0; k < (size_t)labels->grid.size[2]; k++)
        for (size_t j = 0; j < (size_t)labels->grid.size[1]; j++)
            for (size_t i = 0; i < (size_t)labels->grid.size[0]; i++, row++) {
                if (!*row) continue;
                size_t *sum = voxels[*row].sum;
                sum[0] += i, sum[1] += j, sum[2] += k;
                voxels[*row].count++;
            }
    for (size_t n = 1; n < regions->count; n++) {
        Vec3 mni = voxels[n].count ? standard_center(array_text(&regions->name, n)) : VEC3_NONE;
        if (!vec3_is_finite(mni)) continue;
        const size_t *sum = voxels[n].sum;
        Vec3 mean = vec3_scale(vec3_of((float)sum[0], (float)sum[1], (float)sum[2]),
                               1 / (float)voxels[n].count);
        list_push(arena, &landmarks->centers,
                  (PointPair){affine_point(&labels->grid.world_from_voxel, mean), mni});
        landmarks->has_parcels |= regions->kind[n] == REGION_CORTEX;
    }
    if (landmarks->centers.count < FEWEST_CENTERS) landmarks->centers.count = 0;
}

static bool find_outline(Arena *arena, Bundle *bundle, Landmarks *landmarks, Error *error) {
    SCRATCH(scratch);
    BrainExtent brain;
    double is_masked = 1;
    bool is_anatomy_alone = !bundle_has(bundle, "/labels/values") && !bundle_has(bundle, "/cortex");
    if (!brain_extent_find(&scratch, bundle, &brain, error) ||
        (is_anatomy_alone && bundle_has(bundle, "/anatomy/is_masked") &&
         !bundle_get_number(bundle, &is_masked, error, "/anatomy/is_masked")))
        return false;
    if (!is_masked || bundle_has(bundle, "/labels/may_show_face") ||
        brain.length_mm < SHORTEST_BRAIN_MM || brain.length_mm > LONGEST_BRAIN_MM)
        return true;
    const Grid *cells = &brain.inside.grid;
    for (size_t cell = 0; cell < grid_count(cells); cell++)
        if (brain.inside.values[cell])
            list_push(arena, &landmarks->outline,
                      affine_point(&cells->world_from_voxel, grid_voxel(cells, cell)));
    return true;
}

bool landmarks_find(Arena *arena, Bundle *bundle, bool needs_outline, Landmarks *landmarks,
                    Error *error) {
    *landmarks = (Landmarks){0};
    LabelVolume labels;
    Regions regions;
    if (!subject_get_labels(bundle, &labels, error) ||
        (labels.values && !regions_get(bundle, &regions, error)))
        return false;
    if (labels.values) find_centers(arena, &labels, &regions, landmarks);
    return !needs_outline || find_outline(arena, bundle, landmarks, error);
}

/* ---- Measuring ---- */

float landmarks_center_error_mm(const Landmarks *landmarks, const MniSpace *space) {
    SCRATCH(scratch);
    size_t count = landmarks->centers.count;
    if (!count || !space->is_known) return NAN;
    float *distances = arena_array(&scratch, float, count);
    for (size_t n = 0; n < count; n++) {
        PointPair center = landmarks->centers.items[n];
        distances[n] = vec3_distance(mni_of_world(space, center.from), center.to);
    }
    floats_sort(distances, count);
    return (distances[(count - 1) / 2] + distances[count / 2]) / 2;
}

/* A loose mask, or a brain that was matched to a template with a skull, reaches farther all round,
 * and a white surface less far; so much is forgiven. Half a brain is measured towards its own side.
 */
float landmarks_outline_error_mm(const Landmarks *landmarks, const MniSpace *space) {
    const float widest_half_mm = 105, tightest_mm = -5, loosest_mm = 9;
    SCRATCH(scratch);
    size_t count = landmarks->outline.count;
    if (!count || !space->is_known) return NAN;
    Vec3 *points = arena_array(&scratch, Vec3, count);
    for (size_t n = 0; n < count; n++) points[n] = mni_of_world(space, landmarks->outline.items[n]);
    Box box = box_of_points(points, count);
    float sum = 0, squares = 0, ways = 0;
    for (size_t way = 0; way < COUNT_OF(OUTLINE); way++) {
        Vec3 direction = vec3_unit(OUTLINE[way].direction);
        if (box_size(box).x < widest_half_mm && direction.x * box_center(box).x <= 0) continue;
        float reach_mm = -INFINITY;
        for (size_t n = 0; n < count; n++)
            reach_mm = max_float(reach_mm, vec3_dot(direction, points[n]));
        float beyond_mm = reach_mm - OUTLINE[way].reach_mm;
        sum += beyond_mm;
        squares += beyond_mm * beyond_mm;
        ways++;
    }
    float mean = sum / ways, forgiven = clamp_float(mean, tightest_mm, loosest_mm);
    return sqrtf(max_float(squares / ways - 2 * forgiven * mean + forgiven * forgiven, 0));
}

MniSpace landmarks_fit(const Landmarks *landmarks) {
    const float usual_error_mm = 3;
    Affine fit =
        affine_fit_robustly(landmarks->centers.items, landmarks->centers.count, usual_error_mm);
    return affine_is_valid(fit) ? mni_space_of(fit) : (MniSpace){0};
}
