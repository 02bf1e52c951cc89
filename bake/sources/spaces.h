/* What grids and transform files say about spaces. docs/spaces.md has the whole picture. */
#pragma once

#include "bake/log.h"
#include "bake/request.h"
#include "formats/image/image.h"
#include "formats/transforms/transform.h"

/* The space that a file's name or its BIDS sidecar states, and that AFNI's header does; or "". */
const char *spaces_bids_word(Arena *arena, const char *path);
const char *spaces_afni_word(Arena *arena, const Image *image);

/* BIDS and AFNI put the space in a file's name. SPACE_AUTO if it is not there. */
Space spaces_of_name(const char *path);

/* Whether the header says a standard space, or the grid is one that normalised images come on. */
bool spaces_image_suggests_mni(const Image *image);

/* Whether the grid could have been cut or resampled from one of those. A scanner's hardly ever is,
 * since its voxels do not lie at round coordinates. */
bool spaces_grid_is_part_of_mni(const Grid *grid);

/* Whether a point of MNI space lies in the cerebellum or the brain stem, drawn generously. */
bool spaces_is_in_hindbrain(Vec3 mni);

/* Whether AFNI's header says that the image is on a template in Talairach's space. */
bool spaces_image_is_in_talairach(const Image *image);

bool spaces_grid_is_oblique(const Grid *grid);

/* Where the voxel centres of `a` fall on those of `b`: how many of b's voxels one of a's takes up,
 * which is 1 after cropping. Else 0. */
int spaces_voxels_per_voxel(const Grid *a, const Grid *b);

/* Whether a volume that an .lta names has its centre, c_ras, at that point. */
bool spaces_grid_is_centered_on(const Grid *grid, Vec3 point);

/* Reads an affine --to-mni, or talairach.xfm, whose MNI305 is taken on to MNI152. An
 * .lta that ends in the subject's volume is turned round; `world_from_tkr` tells that, and may be
 * NULL. */
bool spaces_read_mni(const char *path, const Affine *world_from_tkr, Log *log,
                     Affine *mni_from_world, Error *error);

/* Logs an image's files as inputs, and its doubts as warnings. */
void spaces_log_image(Log *log, const char *role, const Image *image);
