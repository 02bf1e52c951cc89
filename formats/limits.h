/* The most that a reader takes from one file. Each lies well above real data, and docs/inputs.md
 * states them. */
#pragma once

#include <stddef.h>

#define LIMIT_VERTICES ((size_t)1 << 24)
#define LIMIT_FACES ((size_t)1 << 25)
#define LIMIT_VOXELS ((size_t)1 << 30) /* of one frame */
#define LIMIT_AXIS_VOXELS ((size_t)32767)
#define LIMIT_FRAMES ((size_t)1 << 20)
#define LIMIT_EXTENSION_BYTES ((size_t)64 << 20) /* of a NIfTI header; the rest is skipped */
#define LIMIT_EXTENSIONS ((size_t)1024)
#define LIMIT_TRACT_POINTS ((size_t)1 << 31) /* the index counts them in 32 bits */
#define LIMIT_LABELS ((size_t)65535)
#define LIMIT_EXPANDED_BYTES ((size_t)8 << 30) /* of a compressed file that is read whole */
#define LIMIT_MAT_ELEMENTS ((size_t)10000)     /* of an array of structures: SPM's contrasts */
#define LIMIT_MAT_FIELD_ITEMS ((size_t)1024)   /* a field with more numbers or letters is skipped */
#define LIMIT_MAT_FIELD_BYTES ((size_t)65536)
#define LIMIT_WARP_VOXELS ((size_t)1 << 27)
#define LIMIT_WARP_BASES ((size_t)64)      /* of an _sn.mat, along each axis */
#define LIMIT_TRANSFORM_STEPS ((size_t)16) /* of one of ITK's .h5 files */
#define LIMIT_POINTS ((size_t)1000000)
#define LIMIT_POINT_COLUMNS ((size_t)1024)
#define LIMIT_POINT_FILE_BYTES ((size_t)256 << 20) /* also of a file of connections */
#define LIMIT_MATRIX_ROWS ((size_t)4096)
#define LIMIT_EDGES ((size_t)1000000)
#define LIMIT_SIDECAR_BYTES ((size_t)16 << 20) /* of JSON, and of a pipeline's other text files */
#define LIMIT_VERTEX_VALUES ((size_t)1 << 29)  /* of all frames of a file for vertices */
#define LIMIT_CIFTI_VOXELS ((size_t)1 << 26)
#define LIMIT_TABLE_BYTES ((size_t)16 << 20) /* of a table of regions */
#define LIMIT_XML_DEPTH ((size_t)64)
#define LIMIT_XML_ELEMENTS ((size_t)1 << 20)
#define LIMIT_COORDINATE_MM 10000.0f
