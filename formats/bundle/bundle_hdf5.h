/* What the bundle's reader and writer both need of HDF5. */
#pragma once

#include <hdf5.h>

#include "formats/bundle/dataset.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "arrays are used as the file has them");

/* Declares a handle of any kind, which is closed at the end of the block. */
#define HANDLE(name) __attribute__((cleanup(hdf5_close))) hid_t name
void hdf5_close(const hid_t *handle);

/* Call before any other use of HDF5 on a thread: it is to print nothing and load no plug-in. */
void hdf5_prepare(void);

/* A new handle. `item_size` counts for text alone. */
hid_t hdf5_type(DataType type, size_t item_size);

/* Selects a piece within the dataset's `space`, and returns a new space for it in memory. */
hid_t hdf5_select_piece(const Dataset *dataset, size_t piece, hid_t space);
