/* Any file of streamlines: TrackVis (.trk), MRtrix (.tck), either gzipped or not, and TRX, zipped
 * or as a folder. The content decides the format. */
#pragma once

#include "common/file.h"
#include "common/streamlines.h"
#include "common/volume.h"

typedef struct {
    const char *name;
    const uint32_t *members; /* streamlines; groups may overlap */
    size_t member_count;
} TractGroup;

/* Streamlines without points are left out. Values for each point or streamline are not read. */
typedef struct {
    Vec3 *positions; /* RAS millimetres of the file's own space, within LIMIT_COORDINATE_MM */
    const uint64_t *offsets;
    uint32_t count;
    LIST(TractGroup) groups; /* in the order of their names */
    const char *doubt;       /* why its orientation is not sure, or NULL */
    bool is_miscounted;      /* its header counts one streamline too few */
    TextList files;          /* every file that was read */
} TractFile;

/* `reference` is the grid that a .trk file without a matrix was tracked in, or NULL. */
bool tract_file_read(Arena *arena, const char *path, const Grid *reference, TractFile *tracts,
                     Error *error);

/* Whether the name ends as such a file's does, or the folder is an unzipped TRX. */
bool tract_file_is_named_so(const char *path);

/* The name without its folder and that ending. */
char *tract_file_stem(Arena *arena, const char *path);

static inline Streamlines tract_file_streamlines(const TractFile *tracts) {
    return (Streamlines){tracts->positions, tracts->offsets, tracts->count};
}
