/* Codes a list of triangles exactly, with their order and the order of their corners.
 *
 * A triangle mostly lies across an edge that a recent one left open, and its third corner mostly
 * closes another open edge, as in Touma and Gotsman's and Rossignac's coders (1998, 1999). Unlike
 * those it does not choose the order. A corner that is new costs its place among the vertices
 * around that edge on a finer mesh, if there is one, or else its distance from a recent vertex's
 * number. That comes to about a byte a triangle, in linear time. */
#include "formats/bundle/compact/codec.h"

enum { RECENT_EDGES = 31, RECENT_VERTICES = 16, KEPT_ENDS = 2, MOST_NEARBY = 400 };
enum {
    NO_EDGE = RECENT_EDGES,
    CANDIDATES = 2 * KEPT_ENDS,
    NEW_CORNER = CANDIDATES,
    ACROSS,
    CLOSINGS
};

/* In the direction in which the triangle across it will run. */
typedef struct {
    uint32_t from, to;
} Edge;

/* The far ends of a vertex's latest open edges, counted from 1. */
typedef struct {
    uint32_t after[KEPT_ENDS], before[KEPT_ENDS];
    uint32_t level;  /* the last one that used it, counted from 1 */
    uint32_t search; /* the last one that reached it */
} Ends;

typedef struct {
    Coder *coder;
    uint32_t vertex_count;
    Ends *ends;
    Edge edges[8 * RECENT_EDGES]; /* a stack, of which only the top is searched */
    uint32_t edge_count;
    uint32_t vertices[RECENT_VERTICES]; /* the latest first */

    /* One list may hold several levels of detail. The first then is the finer mesh. */
    const Links *finer;
    uint32_t level, search, used_count;

    /* What the last triangle did, which says much about the next. */
    uint32_t last_edge, last_turn, last_closing, last_reference;

    Model edge[4][3][CLOSINGS], turn[4][3][CLOSINGS], closing[4][CLOSINGS][64];
    Model reference[RECENT_VERTICES], distance[RECENT_VERTICES], place[4];
} Triangles;

/* ---- Open edges ---- */

static INLINED bool forget_end(uint32_t ends[KEPT_ENDS], uint32_t vertex) {
    bool is_first = ends[0] == vertex + 1, is_kept = is_first | (ends[1] == vertex + 1);
    ends[0] = is_first ? ends[1] : ends[0];
    ends[1] = is_kept ? 0 : ends[1];
    return is_kept;
}

static void keep_end(uint32_t ends[KEPT_ENDS], uint32_t vertex) {
    ends[1] = ends[0];
    ends[0] = vertex + 1;
}

static uint32_t recent_edge_count(const Triangles *state) {
    return state->edge_count < RECENT_EDGES ? state->edge_count : RECENT_EDGES;
}

/* The latest has rank 0. */
static Edge *edge_at(Triangles *state, uint32_t rank) {
    return &state->edges[state->edge_count - 1 - rank];
}

static INLINED void forget_edge(Triangles *state, Edge edge) {
    for (uint32_t rank = 0; rank < recent_edge_count(state); rank++) {
        if (memcmp(edge_at(state, rank), &edge, sizeof edge) != 0) continue;
        for (; rank > 0; rank--) *edge_at(state, rank) = *edge_at(state, rank - 1);
        state->edge_count--;
        return;
    }
}

/* A triangle's edge closes an open one, or else opens its reverse. */
static INLINED void pass_edge(Triangles *state, uint32_t from, uint32_t to) {
    bool was_open = forget_end(state->ends[from].after, to);
    if (was_open | forget_end(state->ends[to].before, from)) {
        forget_edge(state, (Edge){from, to});
        return;
    }
    keep_end(state->ends[to].after, from);
    keep_end(state->ends[from].before, to);
    if (state->edge_count == COUNT_OF(state->edges)) {
        memcpy(state->edges, edge_at(state, RECENT_EDGES - 1), RECENT_EDGES * sizeof(Edge));
        state->edge_count = RECENT_EDGES;
    }
    state->edges[state->edge_count++] = (Edge){to, from};
}

/* The latest open edge that the triangle lies across, and the corner at which that starts. */
static uint32_t find_edge(Triangles *state, const uint32_t corners[3], uint32_t *turn) {
    for (uint32_t rank = 0; rank < recent_edge_count(state); rank++)
        for (*turn = 0; *turn < 3; ++*turn)
            if (edge_at(state, rank)->from == corners[*turn] &&
                edge_at(state, rank)->to == corners[(*turn + 1) % 3])
                return rank;
    return NO_EDGE;
}

/* ---- Corners ---- */

static uint32_t apart(uint32_t a, uint32_t b) {
    return a > b ? a - b : b - a;
}

/* The recent vertex that it is counted from gives way to it, so the list follows several fronts. */
static uint32_t code_new_corner(Triangles *state, uint32_t vertex) {
    enum { SAME_FRONT = 16 };
    uint32_t *recent = state->vertices, nearest = 0;
    for (uint32_t i = 1; state->coder->is_writing && i < RECENT_VERTICES; i++)
        if (2 * (uint64_t)apart(recent[i], vertex) < apart(recent[nearest], vertex)) nearest = i;
    nearest = code_symbol(state->coder, &state->reference[state->last_reference], nearest) %
              RECENT_VERTICES;
    vertex = code_near(state->coder, &state->distance[nearest], recent[nearest], vertex);
    if (vertex >= state->vertex_count) vertex = 0;
    uint32_t replaced = apart(recent[nearest], vertex) < SAME_FRONT ? nearest : RECENT_VERTICES - 1;
    for (uint32_t i = RECENT_VERTICES - 1; i > 0; i--) recent[i] = recent[i - (i <= replaced)];
    state->last_reference = nearest;
    return recent[0] = vertex;
}

static bool is_finished(const Triangles *state, uint32_t vertex) {
    const Ends *ends = &state->ends[vertex];
    return ends->level == state->level && !ends->after[0] && !ends->before[0];
}

/* Goes outwards from some vertices over the finer mesh, counting those that are not finished. It
 * stops at `*vertex` or at `*place`, counted from 1, and sets both; false if it finds neither. */
static bool search_nearby(Triangles *state, const uint32_t *starts, int start_count,
                          uint32_t *vertex, uint32_t *place) {
    const Links *mesh = state->finer;
    uint32_t queue[MOST_NEARBY], count = 0, passed = 0, search = ++state->search;
    for (int i = 0; i < start_count; i++) state->ends[queue[count++] = starts[i]].search = search;
    for (uint32_t head = 0; head < count; head++) {
        uint32_t first = mesh->starts[queue[head]], end = mesh->starts[queue[head] + 1];
        for (uint32_t i = first; i < end && i < first + MOST_SEARCHED; i++) {
            uint32_t next = mesh->wedges[i].next;
            if (state->ends[next].search == search) continue;
            if (count == MOST_NEARBY) return false;
            state->ends[queue[count++] = next].search = search;
            if (is_finished(state, next) || (++passed != *place && next != *vertex)) continue;
            *vertex = next, *place = passed;
            return true;
        }
    }
    return false;
}

/* `kind` tells the situations apart in which it is called. */
static uint32_t code_nearby_corner(Triangles *state, const uint32_t *starts, int start_count,
                                   int kind, uint32_t vertex) {
    if (!state->finer) return code_new_corner(state, vertex);
    uint32_t place = 0, found = UINT32_MAX;
    if (state->coder->is_writing) search_nearby(state, starts, start_count, &vertex, &place);
    place = code_number(state->coder, &state->place[kind], place);
    if (place == 0) return code_new_corner(state, vertex);
    if (state->coder->is_writing) return vertex;
    return search_nearby(state, starts, start_count, &found, &place) ? found : 0;
}

static uint32_t code_third_corner(Triangles *state, Edge edge, uint32_t rank, uint32_t vertex) {
    const uint32_t *after = state->ends[edge.to].after, *before = state->ends[edge.from].before;
    uint32_t across = state->finer ? links_vertex_across(state->finer, edge.from, edge.to) + 1 : 0;
    uint32_t candidates[CANDIDATES] = {after[0], before[0], after[1], before[1]}, closing = 0;
    if (state->coder->is_writing) {
        while (closing < CANDIDATES && candidates[closing] != vertex + 1) closing++;
        if (closing == NEW_CORNER && vertex + 1 == across) closing = ACROSS;
    }
    uint32_t situation = (after[0] == before[0]) + 2 * (after[1] > 0) + 4 * (before[1] > 0) +
                         8 * (across > 0) + 16 * (across == after[0]) + 32 * (across == before[0]);
    Model *model = &state->closing[rank < 3 ? rank : 3][state->last_closing][situation];
    closing = state->last_closing = code_symbol(state->coder, model, closing) % CLOSINGS;
    uint32_t found = closing < CANDIDATES ? candidates[closing] : across;
    if (closing != NEW_CORNER) return found - (found > 0);
    return code_nearby_corner(state, (uint32_t[]){edge.from, edge.to}, 2, across > 0, vertex);
}

static OFTEN_CALLED void code_triangle(Triangles *state, uint32_t corners[3]) {
    Coder *coder = state->coder;
    uint32_t turn = 0, rank = coder->is_writing ? find_edge(state, corners, &turn) : 0;
    rank = code_symbol(coder, &state->edge[state->last_edge][state->last_turn][state->last_closing],
                       rank);
    state->last_edge = rank < 3 ? rank : 3;
    if (rank < recent_edge_count(state)) {
        Edge edge = *edge_at(state, rank);
        uint32_t third = code_third_corner(state, edge, rank, corners[(turn + 2) % 3]);
        Model *model = &state->turn[state->last_edge][state->last_turn][state->last_closing];
        turn = state->last_turn = code_symbol(coder, model, turn) % 3;
        corners[turn] = edge.from;
        corners[(turn + 1) % 3] = edge.to;
        corners[(turn + 2) % 3] = third;
    } else {
        turn = 0;
        uint32_t latest = state->edge_count ? edge_at(state, 0)->to : 0;
        corners[0] = code_nearby_corner(state, &latest, 1, 2, corners[0]);
        for (int k = 1; k < 3; k++)
            corners[k] = code_nearby_corner(state, corners, k, 3, corners[k]);
    }
    state->level += is_finished(state, corners[0]) && is_finished(state, corners[1]);
    for (int k = 0; k < 3; k++) {
        state->used_count += state->ends[corners[k]].level == 0;
        state->ends[corners[k]].level = state->level;
    }
    for (int k = 0; k < 3; k++)
        pass_edge(state, corners[(turn + k) % 3], corners[(turn + k + 1) % 3]);
}

void code_triangles(Coder *coder, Face *faces, size_t face_count, uint32_t vertex_count,
                    Links *finer) {
    SCRATCH(scratch);
    Triangles *state = arena_new(&scratch, Triangles);
    *state = (Triangles){coder, vertex_count, arena_array(&scratch, Ends, vertex_count),
                         .finer = finer, .level = 1};
    Links own = {&scratch};
    if (finer) links_need_wedges(finer);
    for (size_t face = 0; face < face_count; face++) {
        if (!state->finer && state->used_count == vertex_count && face < face_count / 8 * 7) {
            own.mesh = (Mesh){NULL, faces, vertex_count, face};
            links_need_wedges(&own);
            state->finer = &own;
        }
        code_triangle(state, faces[face].corner);
    }
}

/* ---- The order that is cheapest to code ---- */

static uint32_t next_corner(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

/* For each corner, the one at which the reverse of its edge starts; UINT32_MAX if there is none. */
static uint32_t *find_twins(Arena *arena, const uint32_t *corners, uint32_t count) {
    uint32_t lowest = UINT32_MAX, highest = 0, *local = arena_array(arena, uint32_t, count);
    for (uint32_t c = 0; c < count; c++) {
        if (corners[c] < lowest) lowest = corners[c];
        if (corners[c] > highest) highest = corners[c];
    }
    for (uint32_t c = 0; c < count; c++) local[c] = corners[c] - lowest;
    Links links = {arena, {NULL, (Face *)local, highest - lowest + 1, count / 3}};
    links_need_wedges(&links);
    uint32_t *filled = arena_copy(arena, links.starts, links.mesh.vertex_count, sizeof *filled);
    uint32_t *corner_at = arena_array(arena, uint32_t, count),
             *twins = arena_array(arena, uint32_t, count);
    for (uint32_t c = 0; c < count; c++) corner_at[filled[local[c]]++] = c;
    for (uint32_t c = 0; c < count; c++) {
        uint32_t place = links_find_edge(&links, local[next_corner(c)], local[c]);
        twins[c] = place == UINT32_MAX ? place : corner_at[place];
    }
    return twins;
}

/* Each triangle is followed by the one across the edge that was opened last. */
void triangles_reorder(Face *faces, size_t face_count) {
    SCRATCH(scratch);
    if (face_count == 0) return;
    uint32_t count = 3 * face_count, *out = (uint32_t *)faces;
    const uint32_t *corners = arena_copy(&scratch, faces, face_count, sizeof *faces);
    const uint32_t *twins = find_twins(&scratch, corners, count);
    bool *is_done = arena_array(&scratch, bool, face_count);
    uint32_t *gates = arena_array(&scratch, uint32_t, count + 1), depth = 0;
    for (uint32_t seed = 0; seed < count; seed += 3)
        for (gates[depth++] = seed; depth > 0;) {
            uint32_t gate = gates[--depth];
            if (gate == UINT32_MAX || is_done[gate / 3]) continue;
            is_done[gate / 3] = true;
            for (uint32_t k = 0, c = gate; k < 3; k++, c = next_corner(c)) {
                out[c % 3] = corners[c];
                gates[depth++] = twins[c];
            }
            out += 3;
        }
}
