/* ITK's transforms, as ANTs and fMRIPrep write them: text for an affine, and .h5 for a chain of
 * affines and displacement fields.
 *
 * They work in LPS, and serve to resample images: the file that takes images from A to B takes
 * points from B to A. All that is handed out here is in RAS, and takes points. */
#pragma once

#include "formats/transforms/deformation.h"

bool itk_text_recognize(const char *text);
bool itk_text_parse(const char *text, Affine *affine, Error *error);

/* Whether it is an .h5 with a displacement field. */
bool itk_has_field(const char *path);

/* An .h5 without one, and an .h5 with. */
bool itk_read_affine(const char *path, Affine *affine, Error *error);
bool itk_read_deformation(Arena *arena, const char *path, Deformation *deformation, Error *error);

/* Whether its name says that it takes images from a template to a subject, as fMRIPrep's
 * "from-MNI152NLin6Asym_to-T1w" and ANTs' "InverseComposite" do. */
bool itk_is_named_inverse(const char *path);
