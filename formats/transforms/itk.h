/* ITK's transforms, as ANTs and fMRIPrep write them: text or .mat for an affine, .h5 for a chain of
 * affines and displacement fields, and an image for one field.
 *
 * They work in LPS, and serve to resample images: the file that takes images from A to B takes
 * points from B to A. All that is handed out here is in RAS, and takes points. */
#pragma once

#include "formats/transforms/deformation.h"

bool itk_text_recognize(const char *text);
bool itk_text_parse(const char *text, Affine *affine, Error *error);

/* Whether it is an .h5, or ITK's kind of .mat. */
bool itk_is_binary(const char *path);

/* Whether it is an .h5 with a displacement field. */
bool itk_has_field(const char *path);

/* A binary file without one, and an .h5 with. */
bool itk_read_affine(const char *path, Affine *affine, Error *error);
bool itk_read_deformation(Arena *arena, const char *path, Deformation *deformation, Error *error);

/* The 0GenericAffine.mat that belongs to an image named as ANTs' 1Warp or 1InverseWarp, whether or
 * not it is there; NULL for any other name. */
const char *itk_affine_beside(Arena *arena, const char *path);

/* Such an image's vectors, which are overwritten, together with that affine. */
bool itk_join_warp(Arena *arena, const char *path, const Grid *grid, Vec3 *shifts,
                   Deformation *deformation, Error *error);

/* Whether its name says that it takes images from a template to a subject, as fMRIPrep's
 * "from-MNI152NLin6Asym_to-T1w" and ANTs' "InverseComposite" do. */
bool itk_is_named_inverse(const char *path);
