/* Cuts a mesh into runs of faces that a renderer can skip as one. */
#pragma once

#include "common/arena.h"
#include "common/cluster.h"

enum { CLUSTER_FACES = 128 };

/* The same faces in another order, in which neighbours follow each other. */
DetailLevel face_clusters_build(Arena *arena, const Mesh *mesh);
