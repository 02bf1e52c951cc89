/* Occlusion culling with a depth buffer of our own (Greene, Kass and Miller 1993).
 *
 * Nine faces in ten of a cortex are hidden, and a software renderer spends ten times as long on
 * each as it takes to find that out here. Clusters are visited from front to back. One that lies
 * behind all the blocks of samples that it touches is skipped; each face of the others is tested
 * against the buffer, and then goes into it.
 *
 * A coarser buffer would close the cracks that one sees into between two gyri, so this one has the
 * frame's own samples, and rounds corners as the driver does.
 *
 * Cost: about 10 ms for a whole brain in a million samples. */
#include "view/gpu/sight.h"

#include <cglm/struct/mat4.h>
#include <stdlib.h>
#include <string.h>

#include "common/count.h"

/* Most faces are narrower than a stride, so the loops over them are easy to predict. */
enum { LANES = 4, STRIDE = 2 * LANES, BLOCK = 8, BATCH = 128 };
enum { FACES_AT_ONCE = 3000 };

typedef float Floats __attribute__((vector_size(LANES * sizeof(float)), may_alias, aligned(4)));
typedef int32_t Ints __attribute__((vector_size(LANES * sizeof(float))));

static const Floats lane_numbers = {0, 1, 2, 3};

/* What lies less than this behind the buffer counts as seen: the driver rounds depths otherwise. */
static const float slack_mm = 0.05f;

/* Here samples lie at whole numbers, and z is a nearness: it is linear across the screen, falls by
 * about 1 a mm, and is 0 where the buffer is empty. */
struct Sight {
    Arena *arena;
    const Frame *frame;
    Floats columns[4]; /* of the matrix from world space to x, y and z times the spread, and that */
    Floats rounder;    /* adding this and taking it off again rounds x and y */
    float most_nearness, far_quotient;
    int width, height, row_length;
    float *nearness;
    float *least;     /* of each block, when it was last looked at; it can only have risen since */
    Floats low, high; /* of what is covered */
};

/* ---- Places ---- */

Sight *sight_create(Arena *arena, const Frame *frame) {
    const Camera *camera = &frame->camera;
    Sight *sight = arena_new(arena, Sight);
    *sight = (Sight){arena, frame, .width = frame->tile.width, .height = frame->tile.height};
    sight->far_quotient = camera->far / camera_spread(camera, camera->far);
    sight->most_nearness = sight->far_quotient - camera->near / camera_spread(camera, camera->near);
    mat4s clip_from_world = frame_clip_from_world(frame);
    for (int column = 0; column < 4; column++) {
        vec4s clip = clip_from_world.col[column];
        sight->columns[column] = (Floats){0.5f * (sight->width * (clip.x + clip.w) - clip.w),
                                          0.5f * (sight->height * (clip.y + clip.w) - clip.w),
                                          0.5f * sight->most_nearness * (clip.w - clip.z), clip.w};
    }
    float rounder = ldexpf(1.5f, 23 - frame->subpixel_bits);
    sight->rounder = (Floats){rounder, rounder};
    sight->low = (Floats){INFINITY, INFINITY};
    sight->high = -sight->low;
    sight->row_length = (sight->width + BLOCK - 1) / BLOCK * BLOCK + STRIDE;
    size_t count = (size_t)sight->row_length * (size_t)(sight->height + BLOCK);
    sight->nearness = arena_array(arena, float, count);
    sight->least = arena_array(arena, float, count / BLOCK / BLOCK);
    return sight;
}

static inline Floats project(const Sight *sight, Vec3 point) {
    Floats scaled = (sight->columns[0] * point.x + sight->columns[1] * point.y) +
                    (sight->columns[2] * point.z + sight->columns[3]);
    return (scaled / max_float(scaled[3], 1e-6f) + sight->rounder) - sight->rounder;
}

/* The near plane clips such a point, and its place means nothing. */
static inline bool is_too_near(const Sight *sight, Floats place) {
    return place[2] >= sight->most_nearness;
}

static float depth_of(const Sight *sight, float nearness) {
    float quotient = sight->far_quotient - nearness;
    return quotient / (1 - quotient * sight->frame->camera.convergence);
}

static inline Floats choose(Ints is_first, Floats first, Floats second) {
    return (Floats)(((Ints)first & is_first) | ((Ints)second & ~is_first));
}

static inline Floats lower(Floats a, Floats b) {
    return choose(a < b, a, b);
}

static inline Floats higher(Floats a, Floats b) {
    return choose(a > b, a, b);
}

static inline bool is_any(Ints mask) {
    typedef uint64_t Halves __attribute__((vector_size(sizeof(Ints))));
    return ((Halves)mask)[0] | ((Halves)mask)[1];
}

/* The samples of the tile around a thing, from the last before it to the first after it; and how
 * near it comes. It has none if `left` is past `right`, or `bottom` past `top`. */
typedef struct {
    int left, bottom, right, top;
    float nearness;
} Extent;

static inline Extent extent_of(const Sight *sight, Floats low, Floats high) {
    Floats corners = {low[0], low[1], high[0], high[1]};
    Floats least = {0, 0, -2, -2},
           most = {sight->width, sight->height, sight->width - 2, sight->height - 2};
    Ints whole =
        __builtin_convertvector(lower(higher(corners, least), most) + 2, Ints) - (Ints){2, 2, 1, 1};
    return (Extent){whole[0], whole[1], whole[2], whole[3], high[2]};
}

static void cover(Sight *sight, Floats low, Floats high) {
    sight->low = lower(sight->low, low);
    sight->high = higher(sight->high, high);
}

/* ---- The buffer ---- */

static inline Floats *lanes_at(const Sight *sight, int x, int y) {
    return (Floats *)(sight->nearness + (size_t)y * sight->row_length + x);
}

static inline bool is_seen(const Sight *sight, Extent extent) {
    float limit = extent.nearness + slack_mm;
    for (int x = extent.left; x <= extent.right; x += STRIDE) {
        Ints first = {0}, second = {0};
        for (int y = extent.bottom; y <= extent.top; y++) {
            first |= lanes_at(sight, x, y)[0] <= limit;
            second |= lanes_at(sight, x, y)[1] <= limit;
        }
        float last = extent.right - x;
        if (is_any((first & (lane_numbers <= last)) | (second & (lane_numbers <= last - LANES))))
            return true;
    }
    return false;
}

static float least_in_block(const Sight *sight, int column, int row) {
    Floats least = *lanes_at(sight, column * BLOCK, row * BLOCK);
    for (int y = row * BLOCK; y < (row + 1) * BLOCK; y++)
        for (int x = column * BLOCK; x < (column + 1) * BLOCK; x += LANES)
            least = lower(least, *lanes_at(sight, x, y));
    return min_float(min_float(least[0], least[1]), min_float(least[2], least[3]));
}

static bool may_be_seen(const Sight *sight, SampleRect rect, float nearness) {
    for (int row = rect.y / BLOCK; row * BLOCK < rect.y + rect.height; row++)
        for (int column = rect.x / BLOCK; column * BLOCK < rect.x + rect.width; column++) {
            float *least = &sight->least[row * (sight->row_length / BLOCK) + column];
            if (*least <= nearness) *least = least_in_block(sight, column, row);
            if (*least <= nearness) return true;
        }
    return false;
}

/* A face on the screen. */
typedef struct {
    Floats a, b, c;
    float area; /* twice it; positive if it turns to the eye */
    uint32_t number;
    Extent extent;
} Projected;

static inline Floats if_inside(Floats b, Floats c, float area, Floats nearness) {
    return (Floats)((Ints)nearness & (b >= 0) & (c >= 0) & (b + c <= area));
}

/* By barycentric coordinates, times the area. */
static inline void fill(const Sight *sight, const Projected *face) {
    Floats a = face->a, to_b = face->b - a, to_c = face->c - a;
    float area = face->area, rise_b = to_b[2] / area, rise_c = to_c[2] / area;
    Extent extent = face->extent;
    for (int x = extent.left; x <= extent.right; x += STRIDE) {
        Floats right = lane_numbers + (x - a[0]);
        float up = extent.bottom - a[1];
        Floats b = right * to_c[1] - up * to_c[0], c = up * to_b[0] - right * to_b[1];
        for (int y = extent.bottom; y < extent.top; y++, b -= to_c[0], c += to_b[0]) {
            Floats *held = lanes_at(sight, x, y), next_b = b + LANES * to_c[1],
                   next_c = c - LANES * to_b[1];
            held[0] = higher(held[0], if_inside(b, c, area, a[2] + b * rise_b + c * rise_c));
            held[1] = higher(
                held[1], if_inside(next_b, next_c, area, a[2] + next_b * rise_b + next_c * rise_c));
        }
    }
}

void sight_block(Sight *sight, Plane plane, const SegmentList *outlines, size_t count) {
    SCRATCH(scratch);
    int row_length = sight->width + 1;
    int8_t *turns = arena_array(&scratch, int8_t, (size_t)row_length * sight->height);
    Floats low = {INFINITY, INFINITY}, high = -low;
    for (const SegmentList *list = outlines; list < outlines + count; list++)
        for (size_t n = 0; n < list->count; n++) {
            Floats a = project(sight, list->items[n].from), b = project(sight, list->items[n].to);
            if (is_too_near(sight, higher(a, b))) return;
            Floats least = lower(a, b), most = higher(a, b);
            low = lower(low, least), high = higher(high, most);
            int end = (int)ceilf(clamp_float(most[1], 0, sight->height));
            for (int y = (int)ceilf(clamp_float(least[1], 0, sight->height)); y < end; y++) {
                float x = a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
                turns[y * row_length + (int)ceilf(clamp_float(x, 0, sight->width))] +=
                    a[1] < b[1] ? 1 : -1;
            }
        }
    Extent extent = extent_of(sight, low, high);
    cover(sight, low, high);

    /* The plane in the buffer's terms. */
    mat4s matrix;
    memcpy(&matrix, sight->columns, sizeof matrix);
    vec4s row = glms_mat4_mulv(glms_mat4_transpose(glms_mat4_inv(matrix)),
                               glms_vec4(plane.normal, -plane.offset));
    row = glms_vec4_scale(row, -1 / row.z);
    for (int y = extent.bottom; y <= extent.top; y++)
        for (int x = extent.left, winding = 0; x <= extent.right; x++) {
            winding += turns[y * row_length + x];
            if (winding) sight->nearness[y * sight->row_length + x] = row.x * x + row.y * y + row.w;
        }
}

/* ---- Meshes ---- */

typedef enum { CLIPPED_NOT, CLIPPED_PARTLY, CLIPPED_WHOLLY } Clipped;

/* Positive in what is clipped away, and never more than the distance from its border. */
static float clipped_mm(const Clipping *clipping, Vec3 point) {
    float depth = cut_depth(clipping->cut, point) * (clipping->keeps_cut_part ? -1 : 1);
    return clipping->end ? max_float(depth, plane_distance(*clipping->end, point)) : depth;
}

static Clipped how_clipped(const Clipping *clipping, Sphere bounds) {
    float depth = clipped_mm(clipping, bounds.center);
    return depth > bounds.radius    ? CLIPPED_WHOLLY
           : depth < -bounds.radius ? CLIPPED_NOT
                                    : CLIPPED_PARTLY;
}

static bool faces_away(const Cluster *cluster, const Camera *camera, float depth) {
    if (cluster->spread >= 1) return false;
    Sphere bounds = cluster->bounds;
    float sight_spread = bounds.radius * camera->convergence / camera_spread(camera, depth);
    return sight_spread >= 0 && vec3_dot(camera_sight(camera, bounds.center), cluster->axis) >
                                    cluster->spread + sight_spread;
}

/* A cluster to be looked at. */
typedef struct {
    uint32_t cluster;
    Clipped clipped;
    SampleRect rect;
    float nearness;
} Visit;

typedef struct Walk {
    Visit *visits;
    size_t count, done;
} Walk;

static int nearer_first(const void *a, const void *b) {
    const Visit *p = a, *q = b;
    if (p->nearness != q->nearness) return p->nearness < q->nearness ? 1 : -1;
    return (p->cluster > q->cluster) - (p->cluster < q->cluster);
}

static Walk *plan_walk(const Sight *sight, const SightMesh *mesh) {
    Walk *walk = arena_new(sight->arena, Walk);
    walk->visits = arena_array(sight->arena, Visit, mesh->level.cluster_count);
    const Camera *camera = &sight->frame->camera;
    for (uint32_t c = 0; c < mesh->level.cluster_count; c++) {
        const Cluster *cluster = &mesh->level.clusters[c];
        Sphere bounds = cluster->bounds;
        Visit visit = {c, CLIPPED_PARTLY, {0, 0, sight->width, sight->height}, INFINITY};
        if (!mesh->has_moved) {
            float depth = vec3_dot(vec3_sub(bounds.center, camera->target), camera->forward);
            visit.clipped = how_clipped(&mesh->clipping, bounds);
            if (visit.clipped == CLIPPED_WHOLLY || faces_away(cluster, camera, depth)) continue;
            visit.rect = frame_rect_of(sight->frame, bounds);
            visit.nearness =
                project(sight, vec3_step(bounds.center, camera->forward, -bounds.radius))[2];
        } else if (!cut_is_on(mesh->clipping.cut) && !mesh->clipping.end) {
            visit.clipped = CLIPPED_NOT;
        }
        if (visit.rect.width > 0) walk->visits[walk->count++] = visit;
    }
    qsort(walk->visits, walk->count, sizeof(Visit), nearer_first);
    return walk;
}

/* Returns how many of the faces turn to the eye, or are too near to tell. It has no branch that
 * depends on them. */
static int project_faces(const Sight *sight, const SightMesh *mesh, uint32_t first, uint32_t end,
                         Projected *faces) {
    int count = 0;
    for (uint32_t number = first; number < end; number++) {
        const uint32_t *corner = mesh->level.faces[number].corner;
        Floats a = project(sight, mesh->positions[corner[0]]),
               b = project(sight, mesh->positions[corner[1]]),
               c = project(sight, mesh->positions[corner[2]]);
        Floats to_b = b - a, to_c = c - a, high = higher(a, higher(b, c));
        float area = to_b[0] * to_c[1] - to_b[1] * to_c[0];
        faces[count] =
            (Projected){a, b, c, area, number, extent_of(sight, lower(a, lower(b, c)), high)};
        count += (area > 0) | is_too_near(sight, high);
    }
    return count;
}

static Clipped how_face_is_clipped(const SightMesh *mesh, Face face) {
    Vec3 a = mesh->positions[face.corner[0]], b = mesh->positions[face.corner[1]],
         c = mesh->positions[face.corner[2]];
    Vec3 middle = vec3_scale(vec3_add(a, vec3_add(b, c)), 1 / 3.0f);
    float reach = max_float(vec3_distance(middle, a),
                            max_float(vec3_distance(middle, b), vec3_distance(middle, c)));
    return how_clipped(&mesh->clipping, (Sphere){middle, reach});
}

/* A face that is clipped in part hides nothing. */
static void look_at_face(Sight *sight, SightMesh *mesh, const Visit *visit,
                         const Projected *projected) {
    Face face = mesh->level.faces[projected->number];
    if (projected->extent.nearness >= sight->most_nearness) {
        cover(sight, (Floats){0}, (Floats){sight->width, sight->height});
    } else {
        if (!is_seen(sight, projected->extent)) return;
        Clipped clipped =
            visit->clipped == CLIPPED_PARTLY ? how_face_is_clipped(mesh, face) : visit->clipped;
        if (clipped == CLIPPED_WHOLLY) return;
        if (clipped == CLIPPED_NOT) fill(sight, projected);
        Floats a = projected->a, b = projected->b, c = projected->c;
        cover(sight, lower(a, lower(b, c)), higher(a, higher(b, c)));
    }
    list_push(sight->arena, &mesh->seen, face);
}

static void visit_cluster(Sight *sight, SightMesh *mesh, const Visit *visit) {
    if (!may_be_seen(sight, visit->rect, visit->nearness + slack_mm)) return;
    const uint32_t *offsets = mesh->level.cluster_offsets + visit->cluster;
    for (uint32_t first = offsets[0], end; first < offsets[1]; first = end) {
        Projected faces[BATCH];
        end = first + (uint32_t)min_size(offsets[1] - first, BATCH);
        int facing = project_faces(sight, mesh, first, end, faces);
        for (int n = 0; n < facing; n++) look_at_face(sight, mesh, visit, &faces[n]);
    }
}

bool sight_look_further(Sight *sight, SightMesh *mesh) {
    if (!mesh->walk) mesh->walk = plan_walk(sight, mesh);
    size_t before = mesh->seen.count;
    for (Walk *walk = mesh->walk;
         walk->done < walk->count && mesh->seen.count < before + FACES_AT_ONCE;)
        visit_cluster(sight, mesh, &walk->visits[walk->done++]);
    return mesh->seen.count > before;
}

SampleRect sight_covered(const Sight *sight) {
    float margin = frame_rim_width(sight->frame) + 1;
    Extent extent = extent_of(sight, sight->low - margin, sight->high + margin);
    if (extent.left > extent.right || extent.bottom > extent.top) return (SampleRect){0};
    return (SampleRect){extent.left, extent.bottom, extent.right + 1 - extent.left,
                        extent.top + 1 - extent.bottom};
}

/* ---- Edges ---- */

static void trace(Sight *sight, Vec3 from, Vec3 to, float gap_mm, ScreenEdges *edges) {
    Floats a = project(sight, from), b = project(sight, to);
    Floats low = lower(a, b), high = higher(a, b);
    Extent extent = extent_of(sight, low, high);
    extent.nearness = max_float(extent.nearness - gap_mm, 0);
    if (is_too_near(sight, high) || !is_seen(sight, extent)) return;
    cover(sight, low, high);
    list_push(sight->arena, edges,
              (ScreenEdge){vec3_of(a[0] + 0.5f, a[1] + 0.5f, depth_of(sight, a[2])),
                           vec3_of(b[0] + 0.5f, b[1] + 0.5f, depth_of(sight, b[2]))});
}

void sight_trace_segments(Sight *sight, const SegmentList *segments, ScreenEdges *edges) {
    for (size_t n = 0; n < segments->count; n++)
        trace(sight, segments->items[n].from, segments->items[n].to, 0, edges);
}

static void trace_unclipped(Sight *sight, const SightMesh *mesh, uint32_t from, uint32_t to,
                            float gap_mm, ScreenEdges *edges) {
    Vec3 a = mesh->positions[from], b = mesh->positions[to];
    float at_a = clipped_mm(&mesh->clipping, a), at_b = clipped_mm(&mesh->clipping, b);
    if (at_a > 0 && at_b > 0) return;
    Vec3 border = at_a > 0 || at_b > 0 ? vec3_mix(a, b, at_a / (at_a - at_b)) : a;
    trace(sight, at_a > 0 ? border : a, at_b > 0 ? border : b, gap_mm, edges);
}

/* These are the edges that no other face that is seen runs along the other way. Where the faces end
 * because the next are hidden, the edge is hidden too. */
void sight_trace_mesh(Sight *sight, const SightMesh *mesh, float gap_mm, ScreenEdges *edges) {
    SCRATCH(scratch);
    typedef struct {
        uint32_t to,
            earlier; /* the edge before it that leaves the same vertex; they count from 1 */
    } Leaving;
    uint32_t *latest = arena_array(&scratch, uint32_t, mesh->vertex_count), count = 0;
    Leaving *leaving = arena_array(&scratch, Leaving, 3 * mesh->seen.count + 1);
    for (size_t n = 0; n < mesh->seen.count; n++)
        for (int i = 0; i < 3; i++) {
            const uint32_t *corner = mesh->seen.items[n].corner;
            leaving[++count] = (Leaving){corner[(i + 1) % 3], latest[corner[i]]};
            latest[corner[i]] = count;
        }
    for (size_t n = 0; n < mesh->seen.count; n++)
        for (int i = 0; i < 3; i++) {
            const uint32_t *corner = mesh->seen.items[n].corner;
            uint32_t from = corner[i], to = corner[(i + 1) % 3], back = latest[to];
            while (back && leaving[back].to != from) back = leaving[back].earlier;
            if (!back) trace_unclipped(sight, mesh, from, to, gap_mm, edges);
        }
}
