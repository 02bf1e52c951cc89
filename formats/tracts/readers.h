/* The readers behind tract_file_read. Their errors do not name the file, and their coordinates are
 * not yet checked. */
#pragma once

#include "formats/tracts/tract_file.h"

bool trk_read(Arena *arena, Bytes bytes, const Grid *reference, TractFile *tracts, Error *error);
bool tck_read(Arena *arena, Bytes bytes, TractFile *tracts, Error *error);
bool trx_read_zip(Arena *arena, Bytes bytes, TractFile *tracts, Error *error);
bool trx_read_folder(Arena *arena, const char *folder, TractFile *tracts, Error *error);

typedef LIST(uint64_t) OffsetList;

/* Ends a streamline before point `end`, unless that would leave it empty. The list starts with 0.
 */
static inline void end_streamline(Arena *arena, OffsetList *offsets, uint64_t end) {
    if (end > offsets->items[offsets->count - 1]) list_push(arena, offsets, end);
}
