/* Which vertices of a file stand for each of the subject's: the same ones, the first ones of a
 * higher order of fsaverage, or those at the same place of the registered sphere. */
#pragma once

#include "bake/sources/site_data.h"
#include "bake/stages/mesh/resample.h"
#include "formats/surface/vertex_data.h"

typedef struct {
    const char *path;
    const VertexData *data;
    VertexPart part;
} SideFile;

/* `blends` stays NULL where each vertex takes the file's of its own number. Refuses a file that
 * fits nothing. */
bool correspondence_find(Arena *arena, const SiteTask *task, Side side, const SideFile *file,
                         const Blend **blends, Error *error);

/* Whether a hemisphere of fsaverage or of the HCP's usual mesh has that many vertices. */
bool correspondence_is_template_count(uint32_t count);

/* Puts the sphere.reg of a subject's folder in the bundle, if it has one of that many vertices. */
void correspondence_put_sphere(Arena *arena, Bundle *bundle, Log *log, const char *folder,
                               Side side, uint32_t vertex_count);
