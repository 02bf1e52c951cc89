/* Each face is a point in six dimensions: its centre and its normal. The points are halved again
 * and again along the dimension in which they spread most. O(n log n). */
#include "bake/stages/mesh/patches.h"

#include "common/triangle.h"

enum { DIMENSIONS = 6, SAMPLE_FACES = 64, FACES_PER_TASK = 8192 };

typedef struct {
    float at[DIMENSIONS];
} Feature;

/* A sort key in the high half and a face in the low half, so no two are equal. */
typedef uint64_t Entry;

static uint32_t face_of(Entry entry) {
    return (uint32_t)entry;
}

static Entry entry_of(float key, uint32_t face) {
    union {
        float number;
        uint32_t bits;
    } pun = {key};
    uint32_t ordered = pun.bits ^ (-(pun.bits >> 31) | 0x80000000u);
    return (Entry)ordered << 32 | face;
}

static int widest_dimension(const Feature *features, const Entry *entries, size_t count) {
    const Feature *origin = &features[face_of(entries[0])];
    float sum[DIMENSIONS] = {0}, squares[DIMENSIONS] = {0}, sampled = 0;
    for (size_t i = 0, stride = (count - 1) / SAMPLE_FACES + 1; i < count; i += stride, sampled++)
        for (int d = 0; d < DIMENSIONS; d++) {
            float value = features[face_of(entries[i])].at[d] - origin->at[d];
            sum[d] += value;
            squares[d] += value * value;
        }
    int widest = 0;
    for (int d = 0; d < DIMENSIONS; d++) {
        squares[d] -= sum[d] * sum[d] / sampled;
        if (squares[d] > squares[widest]) widest = d;
    }
    return widest;
}

/* Quickselect: moves the `wanted` smallest entries to the front. The inner loop has no branch. */
static void select_smallest(Entry *entries, size_t count, size_t wanted) {
    for (uint64_t seed = count; wanted > 0 && wanted < count;) {
        seed = seed * 6364136223846793005u + 1442695040888963407u;
        size_t chosen = (seed >> 32) * count >> 32, smaller = 0;
        Entry pivot = entries[chosen];
        entries[chosen] = entries[count - 1];
        for (size_t i = 0; i + 1 < count; i++) {
            Entry entry = entries[i];
            entries[i] = entries[smaller];
            entries[smaller] = entry;
            smaller += entry < pivot;
        }
        entries[count - 1] = entries[smaller];
        entries[smaller] = pivot;
        if (wanted <= smaller) {
            count = smaller;
        } else {
            entries += smaller + 1, count -= smaller + 1, wanted -= smaller + 1;
        }
    }
}

static void halve(const Feature *features, Entry *entries, size_t count, size_t patch_size) {
    if (count <= patch_size) return;
    int d = widest_dimension(features, entries, count);
    for (size_t i = 0; i < count; i++)
        entries[i] = entry_of(features[face_of(entries[i])].at[d], face_of(entries[i]));
    size_t front = patch_size;
    while (2 * front < count) front *= 2;
    select_smallest(entries, count, front);
    if (count > FACES_PER_TASK) {
#pragma omp task
        halve(features, entries, front, patch_size);
    } else {
        halve(features, entries, front, patch_size);
    }
    halve(features, entries + front, count - front, patch_size);
}

Face *patches_sort(Arena *arena, const Mesh *mesh, PatchOptions options) {
    SCRATCH(scratch);
    Feature *features = arena_array(&scratch, Feature, mesh->face_count);
    Entry *entries = arena_array(&scratch, Entry, mesh->face_count);
    Face *sorted = arena_array(arena, Face, mesh->face_count);
#pragma omp parallel if (mesh->face_count > FACES_PER_TASK)
    {
#pragma omp for
        for (uint32_t face = 0; face < mesh->face_count; face++) {
            Triangle triangle = mesh_triangle(mesh, face);
            Vec3 c = triangle_center(triangle);
            Vec3 n = vec3_scale(triangle_normal(triangle), options.facing_mm);
            features[face] = (Feature){{c.x, c.y, c.z, n.x, n.y, n.z}};
            entries[face] = face;
        }
#pragma omp single
        halve(features, entries, mesh->face_count, options.size);
#pragma omp for
        for (uint32_t i = 0; i < mesh->face_count; i++)
            sorted[i] = mesh->faces[face_of(entries[i])];
    }
    return sorted;
}
