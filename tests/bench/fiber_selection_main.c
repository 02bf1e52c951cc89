/* Times the selection of streamlines by the index and by brute force, and checks that they agree.
 *
 *     fiber_selection COUNT FILE...
 *
 * The files' streamlines are replicated with jitter up to COUNT. Each query is two boxes or two
 * spheres of the viewer's first size, set on a random streamline, so they fall where fibres are
 * dense. Prints the mean milliseconds of the index and of brute force. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bake/stages/tracts/tract_index_build.h"
#include "common/clock.h"
#include "formats/tracts/tract_file.h"

enum { QUERY_COUNT = 24 };
static const float JITTER_MM = 2, ZONE_SIZE_MM = 16;

typedef LIST(Polyline) PolylineList;

static float jitter_mm(unsigned short seed[3]) {
    return JITTER_MM * (float)(2 * erand48(seed) - 1);
}

static Streamlines replicate(Arena *arena, PolylineList originals, uint32_t count) {
    unsigned short seed[3] = {1};
    uint64_t *offsets = arena_array(arena, uint64_t, (size_t)count + 1);
    for (uint32_t s = 0; s < count; s++)
        offsets[s + 1] = offsets[s] + originals.items[s % originals.count].count;
    Vec3 *points = arena_array(arena, Vec3, offsets[count]);
    for (uint32_t s = 0; s < count; s++) {
        Polyline original = originals.items[s % originals.count];
        Vec3 shift;
        for (int axis = 0; axis < 3; axis++) shift.raw[axis] = jitter_mm(seed);
        for (size_t i = 0; i < original.count; i++)
            points[offsets[s] + i] = vec3_add(original.points[i], shift);
    }
    return (Streamlines){points, offsets, count};
}

static Zone zone_at(Vec3 center, bool is_box) {
    if (is_box) return zone_of_box(box_padded((Box){center, center}, ZONE_SIZE_MM / 2));
    return zone_of_sphere((Sphere){center, ZONE_SIZE_MM / 2});
}

static bool compare(Arena *arena, const Streamlines *lines) {
    TractIndex index = tract_index_build(arena, lines);
    uint8_t *indexed = arena_array(arena, uint8_t, lines->count);
    uint8_t *brute = arena_array(arena, uint8_t, lines->count);
    unsigned short seed[3] = {2};
    double index_seconds = 0, brute_seconds = 0;
    for (int query = 0; query < QUERY_COUNT; query++) {
        Polyline line = streamlines_at(lines, (size_t)nrand48(seed) % lines->count);
        Zone first = zone_at(line.points[line.count / 4], query % 2);
        Zone second = zone_at(line.points[3 * line.count / 4], query % 2);

        double start = clock_seconds();
        memset(indexed, 0, lines->count);
        tract_index_mark(&index, lines, &first, 0, 1, indexed);
        tract_index_mark(&index, lines, &second, 1, 2, indexed);
        double middle = clock_seconds();
        for (uint32_t s = 0; s < lines->count; s++)
            brute[s] = zone_meets_polyline(&first, streamlines_at(lines, s))
                           ? 1 + zone_meets_polyline(&second, streamlines_at(lines, s))
                           : 0;
        index_seconds += middle - start;
        brute_seconds += clock_seconds() - middle;
        if (memcmp(indexed, brute, lines->count) != 0) return false;
    }
    printf("%.3f %.3f\n", 1000 * index_seconds / QUERY_COUNT, 1000 * brute_seconds / QUERY_COUNT);
    return true;
}

static bool run(Arena *arena, int count, char **words, Error *error) {
    long wanted;
    if (count < 3 || !text_to_integer(words[1], &wanted) || wanted < 1)
        return fail_usage(error, "usage: fiber_selection COUNT FILE...");
    PolylineList originals = {0};
    for (int i = 2; i < count; i++) {
        TractFile file;
        if (!tract_file_read(arena, words[i], NULL, &file, error)) return false;
        Streamlines lines = tract_file_streamlines(&file);
        for (uint32_t s = 0; s < lines.count; s++)
            list_push(arena, &originals, streamlines_at(&lines, s));
    }
    if (originals.count == 0) return fail(error, "the files have no streamlines");
    Streamlines lines = replicate(arena, originals, (uint32_t)wanted);
    return compare(arena, &lines) || fail(error, "the index and brute force disagree");
}

int main(int count, char **words) {
    SCRATCH(arena);
    Error error;
    return run(&arena, count, words, &error) ? STATUS_DONE
                                             : error_report(&error, "fiber_selection");
}
