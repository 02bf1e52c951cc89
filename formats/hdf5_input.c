#include "formats/hdf5_input.h"

hid_t hdf5_open_input(const char *path) {
    hdf5_prepare();
    HANDLE(access) = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    return H5Fopen(path, H5F_ACC_RDONLY, access);
}

hid_t hdf5_open_member(hid_t group, const char *name) {
    H5L_info_t link;
    if (H5Lget_info(group, name, &link, H5P_DEFAULT) < 0 || link.type != H5L_TYPE_HARD) return -1;
    return H5Oopen(group, name, H5P_DEFAULT);
}

bool hdf5_is_stored_within(hid_t dataset) {
    HANDLE(properties) = H5Dget_create_plist(dataset);
    return H5Pget_layout(properties) != H5D_VIRTUAL && H5Pget_external_count(properties) == 0;
}
