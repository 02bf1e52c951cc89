/* Codes a list of triangles exactly, with their order and the order of their corners.
 *
 * A triangle mostly lies across an edge that a recent one left open, and its third corner mostly
 * closes another open edge, as in Touma and Gotsman's and Rossignac's coders (1998, 1999). Unlike
 * those it does not choose the order. A corner that is new costs its place among the vertices
 * around that edge on a finer mesh, if there is one, or else its distance from a recent vertex's
 * number. That comes to about a byte a triangle, in linear time. */
#include <string.h>

#include "formats/bundle/compact/codec.h"
#include "formats/bundle/compact/incidence.h"

enum { RECENT_EDGES = 31, RECENT_VERTICES = 16, KEPT_ENDS = 2, MOST_NEARBY = 400 };
enum { NO_EDGE = RECENT_EDGES, CANDIDATES = 2 * KEPT_ENDS, NEW_CORNER = CANDIDATES };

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
    Edge edges[RECENT_EDGES]; /* the latest first, as are the vertices */
    uint32_t edge_count, vertices[RECENT_VERTICES];

    /* One list may hold several levels of detail. The first then is the finer mesh. */
    Incidence finer;
    uint32_t level, search, used_count;

    /* What the last triangle did, which says much about the next. */
    uint32_t last_edge, last_turn, last_closing, last_reference;

    NumberModel edge[4][3][CANDIDATES + 1], distance[RECENT_VERTICES], place[4];
    Odds turn[4][3][CANDIDATES + 1][4], closing[4][CANDIDATES + 1][64][8];
    Odds is_across, reference[RECENT_VERTICES][RECENT_VERTICES];
} Triangles;

/* ---- Open edges ---- */

static bool forget_end(uint32_t ends[KEPT_ENDS], uint32_t vertex) {
    if (ends[0] == vertex + 1)
        ends[0] = ends[1];
    else if (ends[1] != vertex + 1)
        return false;
    ends[1] = 0;
    return true;
}

static void keep_end(uint32_t ends[KEPT_ENDS], uint32_t vertex) {
    ends[1] = ends[0];
    ends[0] = vertex + 1;
}

/* A triangle's edge closes an open one, or else opens its reverse. */
static void pass_edge(Triangles *state, uint32_t from, uint32_t to) {
    Edge *edges = state->edges;
    bool was_open = forget_end(state->ends[from].after, to);
    was_open |= forget_end(state->ends[to].before, from);
    for (uint32_t i = 0; was_open && i < state->edge_count; i++)
        if (edges[i].from == from && edges[i].to == to) {
            memmove(edges + i, edges + i + 1, (--state->edge_count - i) * sizeof *edges);
            break;
        }
    if (was_open) return;
    keep_end(state->ends[to].after, from);
    keep_end(state->ends[from].before, to);
    state->edge_count += state->edge_count < RECENT_EDGES;
    memmove(edges + 1, edges, (state->edge_count - 1) * sizeof *edges);
    edges[0] = (Edge){to, from};
}

/* The latest open edge that the triangle lies across, and the corner at which that starts. */
static uint32_t find_edge(const Triangles *state, const uint32_t corners[3], uint32_t *turn) {
    for (uint32_t i = 0; i < state->edge_count; i++)
        for (*turn = 0; *turn < 3; ++*turn)
            if (state->edges[i].from == corners[*turn] &&
                state->edges[i].to == corners[(*turn + 1) % 3])
                return i;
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
    nearest = code_symbol(state->coder, state->reference[state->last_reference], 4, nearest);
    vertex = code_near(state->coder, &state->distance[nearest], recent[nearest], vertex);
    if (vertex >= state->vertex_count) vertex = 0;
    uint32_t replaced = apart(recent[nearest], vertex) < SAME_FRONT ? nearest : RECENT_VERTICES - 1;
    memmove(recent + 1, recent, replaced * sizeof *recent);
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
    const Incidence *mesh = &state->finer;
    uint32_t queue[MOST_NEARBY], count = 0, passed = 0, search = ++state->search;
    for (int i = 0; i < start_count; i++) state->ends[queue[count++] = starts[i]].search = search;
    for (uint32_t head = 0; head < count; head++) {
        uint32_t first = mesh->starts[queue[head]], end = mesh->starts[queue[head] + 1];
        for (uint32_t i = first; i < end && i < first + MOST_SEARCHED; i++) {
            uint32_t next = mesh->corners[next_corner(mesh->places[i])];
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
    if (!state->finer.starts) return code_new_corner(state, vertex);
    uint32_t place = 0, found = UINT32_MAX;
    if (state->coder->is_writing) search_nearby(state, starts, start_count, &vertex, &place);
    place = code_number(state->coder, &state->place[kind], place);
    if (place == 0) return code_new_corner(state, vertex);
    if (state->coder->is_writing) return vertex;
    return search_nearby(state, starts, start_count, &found, &place) ? found : 0;
}

static uint32_t code_third_corner(Triangles *state, Edge edge, uint32_t rank, uint32_t vertex) {
    const uint32_t *after = state->ends[edge.to].after, *before = state->ends[edge.from].before;
    uint32_t across =
        state->finer.starts ? vertex_across(&state->finer, edge.from, edge.to) + 1 : 0;
    uint32_t candidates[CANDIDATES] = {after[0], before[0], after[1], before[1]}, closing = 0;
    while (closing < CANDIDATES && candidates[closing] != vertex + 1) closing++;
    uint32_t situation = (after[0] == before[0]) + 2 * (after[1] > 0) + 4 * (before[1] > 0) +
                         8 * (across > 0) + 16 * (across == after[0]) + 32 * (across == before[0]);
    Odds *odds = state->closing[rank < 3 ? rank : 3][state->last_closing][situation];
    bool is_new = code_bit(state->coder, &odds[4], closing == NEW_CORNER);
    closing = state->last_closing =
        is_new ? NEW_CORNER : code_symbol(state->coder, odds, 2, closing);
    if (!is_new) return candidates[closing] ? candidates[closing] - 1 : 0;
    if (across && code_bit(state->coder, &state->is_across, vertex + 1 == across))
        return across - 1;
    return code_nearby_corner(state, (uint32_t[]){edge.from, edge.to}, 2, across > 0, vertex);
}

static void code_triangle(Triangles *state, uint32_t corners[3]) {
    Coder *coder = state->coder;
    uint32_t turn = 0, rank = coder->is_writing ? find_edge(state, corners, &turn) : 0;
    rank = code_number(coder, &state->edge[state->last_edge][state->last_turn][state->last_closing],
                       rank);
    state->last_edge = rank < 3 ? rank : 3;
    if (rank < state->edge_count) {
        Edge edge = state->edges[rank];
        uint32_t third = code_third_corner(state, edge, rank, corners[(turn + 2) % 3]);
        Odds *odds = state->turn[state->last_edge][state->last_turn][state->last_closing];
        turn = state->last_turn = code_symbol(coder, odds, 2, turn) % 3;
        corners[turn] = edge.from;
        corners[(turn + 1) % 3] = edge.to;
        corners[(turn + 2) % 3] = third;
    } else {
        turn = 0;
        corners[0] = code_nearby_corner(state, &state->edges[0].to, 1, 2, corners[0]);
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

void code_triangles(Coder *coder, Face *faces, size_t face_count, const Mesh *finer) {
    SCRATCH(scratch);
    Triangles *state = arena_new(&scratch, Triangles);
    uint32_t vertex_count = finer->vertex_count;
    *state =
        (Triangles){coder, vertex_count, arena_array(&scratch, Ends, vertex_count), .level = 1};
    if (finer->face_count) state->finer = incidence_of(&scratch, finer);
    for (size_t face = 0; face < face_count; face++) {
        if (!state->finer.starts && state->used_count == vertex_count && face < face_count / 8 * 7)
            state->finer = incidence_of(&scratch, &(Mesh){NULL, faces, vertex_count, face});
        code_triangle(state, (uint32_t *)&faces[face]);
    }
}

/* ---- The order that is cheapest to code ---- */

/* Each triangle is followed by the one across the edge that was opened last. */
void triangles_reorder(Face *faces, size_t face_count) {
    SCRATCH(scratch);
    uint32_t count = 3 * face_count, *out = (uint32_t *)faces, lowest = UINT32_MAX, highest = 0;
    uint32_t *corners = arena_copy(&scratch, faces, face_count, sizeof *faces);
    for (uint32_t c = 0; c < count; c++) {
        if (corners[c] < lowest) lowest = corners[c];
        if (corners[c] > highest) highest = corners[c];
    }
    if (count == 0) return;
    for (uint32_t c = 0; c < count; c++) corners[c] -= lowest;
    Incidence mesh =
        incidence_of(&scratch, &(Mesh){NULL, (Face *)corners, highest - lowest + 1, face_count});
    bool *is_done = arena_array(&scratch, bool, face_count);
    uint32_t *gates = arena_array(&scratch, uint32_t, count + 1), depth = 0;
    for (uint32_t seed = 0; seed < count; seed += 3)
        for (gates[depth++] = seed; depth > 0;) {
            uint32_t gate = gates[--depth];
            if (gate == UINT32_MAX || is_done[gate / 3]) continue;
            is_done[gate / 3] = true;
            for (uint32_t k = 0, c = gate; k < 3; k++, c = next_corner(c)) {
                out[c % 3] = corners[c] + lowest;
                gates[depth++] = corner_of_edge(&mesh, corners[next_corner(c)], corners[c]);
            }
            out += 3;
        }
}
