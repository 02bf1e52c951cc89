/* Qhull (Barber, Dobkin and Huhdanpaa 1996) lifts the points onto a paraboloid; the facets on the
 * underside of their convex hull are the tetrahedra. It moves each point by a tiny amount ("QJ"),
 * so that points on a grid or a sphere give tetrahedra too. Without "QR" its seed is fixed, and
 * each qhT has a generator of its own, so the result is the same on any thread and any day.
 * Orientation comes from Qhull's own bookkeeping, which stays consistent where a sliver's volume
 * rounds to zero. */
#include "bake/stages/mesh/delaunay.h"

#include <float.h>
#include <libqhull_r/qhull_ra.h>

/* From the moved points, in doubles: the sphere of a sliver depends on every digit. */
static Sphere circumsphere_of(const facetT *facet) {
    const double *origin = SETfirstt_(facet->vertices, vertexT)->point;
    double edge[3][3], offset[3] = {0}, volume = 0;
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 3; axis++)
            edge[k][axis] = SETelemt_(facet->vertices, k + 1, vertexT)->point[axis] - origin[axis];
    for (int k = 0; k < 3; k++) {
        const double *a = edge[k], *b = edge[(k + 1) % 3], *c = edge[(k + 2) % 3];
        for (int axis = 0; axis < 3; axis++) {
            double cross =
                b[(axis + 1) % 3] * c[(axis + 2) % 3] - b[(axis + 2) % 3] * c[(axis + 1) % 3];
            offset[axis] += (a[0] * a[0] + a[1] * a[1] + a[2] * a[2]) * cross;
            if (k == 0) volume += a[axis] * cross;
        }
    }
    Vec3 corner = vec3_of(origin[0], origin[1], origin[2]);
    if (volume == 0) return (Sphere){corner, FLT_MAX};
    Vec3 to_center =
        vec3_of(offset[0] / (2 * volume), offset[1] / (2 * volume), offset[2] / (2 * volume));
    return (Sphere){vec3_add(corner, to_center), min_float(vec3_length(to_center), FLT_MAX)};
}

/* With "QJ" every facet is a simplex, whose neighbour k is opposite its vertex k. */
static Tetrahedron tetrahedron_of(qhT *qh, const facetT *facet, const uint32_t *index_of_id) {
    Tetrahedron tetrahedron = {.circumsphere = circumsphere_of(facet)};
    for (int k = 0; k < 4; k++) {
        int place = !facet->toporient && k < 2 ? 1 - k : k;
        tetrahedron.corner[place] = qh_pointid(qh, SETelemt_(facet->vertices, k, vertexT)->point);
        tetrahedron.neighbor[place] = index_of_id[SETelemt_(facet->neighbors, k, facetT)->id];
    }
    return tetrahedron;
}

static Tetrahedra collect(Arena *arena, qhT *qh) {
    SCRATCH(scratch);
    uint32_t *index_of_id = arena_array(&scratch, uint32_t, qh->facet_id), count = 0;
    facetT *facet;
    FORALLfacets index_of_id[facet->id] = facet->upperdelaunay ? NO_TETRAHEDRON : count++;
    Tetrahedron *items = arena_array(arena, Tetrahedron, count);
    FORALLfacets {
        if (!facet->upperdelaunay)
            items[index_of_id[facet->id]] = tetrahedron_of(qh, facet, index_of_id);
    }
    return (Tetrahedra){items, count};
}

Tetrahedra delaunay_tetrahedra(Arena *arena, const Vec3 *points, uint32_t point_count) {
    Tetrahedra tetrahedra = {0};
    if (point_count < 5) return tetrahedra;
    SCRATCH(scratch);
    coordT *coordinates = arena_array(&scratch, coordT, 3 * (size_t)point_count);
    for (size_t i = 0; i < 3 * (size_t)point_count; i++) coordinates[i] = points[i / 3].raw[i % 3];

    /* Qhull's remarks would break the one-line rule for errors, so they go to a buffer. */
    char remarks[64], command[] = "qhull d QJ1e-5 Pp";
    FILE *sink = fmemopen(remarks, sizeof remarks, "w");
    qhT *qh = arena_new(&scratch, qhT);
    qh_zero(qh, sink);
    if (qh_new_qhull(qh, 3, (int)point_count, coordinates, False, command, NULL, sink) == 0)
        tetrahedra = collect(arena, qh);
    int blocks_left, bytes_left;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &blocks_left, &bytes_left);
    if (sink) fclose(sink);
    return tetrahedra;
}

Face tetrahedron_face(const Tetrahedron *tetrahedron, int corner) {
    static const int OTHERS[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
    const uint32_t *c = tetrahedron->corner;
    return (Face){{c[OTHERS[corner][0]], c[OTHERS[corner][1]], c[OTHERS[corner][2]]}};
}
