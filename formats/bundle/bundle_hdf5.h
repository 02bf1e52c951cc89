/* What the bundle's files share of HDF5. Every call of it refuses an invalid handle, so a chain of
 * calls is checked at its end. It need not be built for threads: the bundle's lock is held. */
#pragma once

#include <hdf5.h>

#include "formats/bundle/dataset.h"

#if !H5_VERSION_GE(1, 10, 7) || (H5_VERSION_GE(1, 12, 0) && !H5_VERSION_GE(1, 12, 1))
#error "HDF5 is too old: H5Pset_file_locking came with 1.10.7 and 1.12.1"
#endif

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "arrays are used as the file has them");

/* Declares a handle of any kind, which is closed at the end of the block. */
#define HANDLE(name) __attribute__((cleanup(hdf5_close))) hid_t name
void hdf5_close(const hid_t *handle);

/* Call before any other use of HDF5 on a thread: it is to print nothing and load no plug-in. */
void hdf5_prepare(void);

/* A new handle. `item_size` counts for text alone. */
hid_t hdf5_type(DataType type, size_t item_size);

/* One of a dataset's filters, in the order in which they were applied. */
H5Z_filter_t hdf5_filter(hid_t properties, int place);

/* Selects a piece within the dataset's `space`, and returns a new space for it in memory. */
hid_t hdf5_select_piece(const Dataset *dataset, size_t piece, hid_t space);

/* An attribute's one text, or its whole numbers. NULL if it is absent or of another kind. */
const char *hdf5_read_text(Arena *arena, hid_t object, const char *name);
const uint64_t *hdf5_read_numbers(Bundle *bundle, hid_t object, const char *name, size_t *count);

extern const Store hdf5_store; /* in bundle_read.c */

/* In bundle_chunks.c. Fills `target` with a piece of a chunked dataset; false if it is damaged. */
bool chunks_read_piece(const Bundle *bundle, const Dataset *dataset, hid_t handle, size_t piece,
                       void *target);
