/* What volumes.glsl needs to know of each volume: its macros, textures and uniforms. */
#pragma once

#include "view/gpu/frame.h"

/* The volumes that one shader samples. The anatomy, if it is among them, is the first. */
typedef struct {
    const ShownVolume *items[MOST_SHOWN_VOLUMES];
    size_t count;
} VolumeSet;

/* A texture, and the serial of the voxels that it holds. */
typedef struct {
    GLuint name;
    unsigned serial;
    bool has_gradients;
    uint64_t fingerprint; /* of the scale if it holds colours, and else of the specks */
    Arena arena;
} Upload;

/* Starts zeroed. */
typedef struct {
    struct {
        Upload values, regions, selection;
    } slots[MOST_SHOWN_VOLUMES];
    GLuint transfer;
    uint64_t transfer_hash; /* of what its rows were made from */
    bool is_owned;
    bool spreads_ribbon; /* see shown_sites_spread */
} VolumeTextures;

/* Appends the macros that specialise a shader to these volumes. */
void volume_macros(TextBuilder *macros, const Frame *frame, const VolumeSet *volumes);

/* Fails if the driver has too few texture units for these volumes and so many other textures. */
bool volume_textures_fit(const VolumeSet *volumes, int other_textures, Error *error);

/* Uploads what is new, and sets the uniforms of the program in use. */
bool volume_textures_bind(VolumeTextures *textures, const Frame *frame, const VolumeSet *volumes,
                          const Program *program, Error *error);
