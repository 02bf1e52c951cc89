/* What grids and transform files say about spaces. docs/spaces.md has the whole picture. */
#pragma once

#include "bake/log.h"
#include "formats/image/image.h"
#include "formats/transform.h"

/* Whether the header says MNI152, or the grid is one that normalised images come on. */
bool spaces_image_suggests_mni(const Image *image);

bool spaces_grid_is_oblique(const Grid *grid);

/* Whether the voxel centres of one fall on those of the other, as after cropping. */
bool spaces_share_lattice(const Grid *a, const Grid *b);

/* Whether a volume that an .lta names has its centre, c_ras, at that point. */
bool spaces_grid_is_centered_on(const Grid *grid, Vec3 point);

/* Reads --to-mni, which may be "identity", or talairach.xfm, whose MNI305 is taken on to MNI152. An
 * .lta that ends in the subject's volume is turned round; `world_from_tkr` tells that, and may be
 * NULL. */
bool spaces_read_mni(const char *path, const Affine *world_from_tkr, Log *log,
                     Affine *mni_from_world, Error *error);

/* Logs an image's files as inputs, and its doubts as warnings. */
void spaces_log_image(Log *log, const char *role, const Image *image);
