/* Opening other programs' HDF5 files. A link or a dataset could lead to any other file, so only
 * what lies in the file itself is opened. */
#pragma once

#include "formats/bundle/bundle_hdf5.h"

/* Each gives a new handle, or an invalid one. */
hid_t hdf5_open_input(const char *path);
hid_t hdf5_open_member(hid_t group, const char *name);

bool hdf5_is_stored_within(hid_t dataset);
