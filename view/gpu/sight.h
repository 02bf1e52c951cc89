/* Which faces of some meshes can be seen in a frame, and where their outlines run. */
#pragma once

#include "common/cluster.h"
#include "common/kdtree.h"
#include "view/gpu/frame.h"

/* What a pass clips away from a mesh. */
typedef struct {
    const Cut *cut;
    bool keeps_cut_part; /* and removes the rest */
    const Plane *end;    /* or NULL; all beyond it goes too */
} Clipping;

typedef struct {
    const Vec3 *positions; /* as they are drawn */
    uint32_t vertex_count;
    DetailLevel level;
    bool has_moved; /* so that its clusters' bounds do not hold */
    Clipping clipping;

    /* These start as 0, and are filled by sight_look_further. */
    LIST(Face) seen; /* roughly from front to back */
    struct Walk *walk;
} SightMesh;

/* In the tile's samples, as gl_FragCoord counts them, with the depth as z. The surface lies to the
 * left. */
typedef struct {
    Vec3 from, to;
} ScreenEdge;

typedef LIST(ScreenEdge) ScreenEdges;

/* One cel's depths. What the functions here return belongs to its arena. */
typedef struct Sight Sight;

Sight *sight_create(Arena *arena, const Frame *frame);

/* Hides what lies behind the part of a plane that closed outlines wind around. They may come in
 * several lists. */
void sight_block(Sight *sight, Plane plane, const SegmentList *outlines, size_t count);

/* Adds some thousands of faces to those that are seen, so that they can be drawn meanwhile; false
 * if there are no more. In the end they are all that turn to the eye and that nothing so far hides.
 */
bool sight_look_further(Sight *sight, SightMesh *mesh);

/* Around the faces that are seen, and all that was traced or blocked, with room for lines. */
SampleRect sight_covered(const Sight *sight);

/* Both append what is not hidden for certain: of the edges at which a mesh turns away, and of any
 * segments. Of the first, only those count that may have so deep a gap behind them: INFINITY for
 * nothing at all. */
void sight_trace_mesh(Sight *sight, const SightMesh *mesh, float gap_mm, ScreenEdges *edges);
void sight_trace_segments(Sight *sight, const SegmentList *segments, ScreenEdges *edges);
