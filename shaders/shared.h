/* The constants that C and GLSL share; both include this file. A layer's own are in its folder. */
#pragma once

/* What the G-buffer says a sample is. */
#define MATERIAL_NONE 0
#define MATERIAL_SURFACE 1 /* lit, under its baked occlusion */
#define MATERIAL_UNBAKED 2 /* lit, with an occlusion that the style estimates */
#define MATERIAL_GRAY 3    /* a cut through grey matter */
#define MATERIAL_WHITE 4   /* a cut through anything else */
#define MATERIAL_IMAGE 5   /* a cut that shows its colour unlit */
#define MATERIAL_LINE 6    /* an outline drawn as geometry */
#define MATERIAL_PAINTED 7 /* a surface that may carry activation */

/* Where a surface's vertex shader takes its inputs. A layer's own follow. */
#define ATTRIBUTE_POSITION 0
#define ATTRIBUTE_NORMAL 1
#define ATTRIBUTE_VISIBILITY 2

/* A plane alone is the common cut, and the cheapest to draw. */
#define CUT_BY_NOTHING 0
#define CUT_BY_PLANE 1
#define CUT_BY_ANY 2

/* What a cel that is drawn directly looks like. */
#define DIRECT_BODY 1
#define DIRECT_SHELL 2

/* Where an edge of such a cel runs. */
#define EDGE_CONTOUR 0  /* where a surface turns away */
#define EDGE_OF_SHELL 1 /* the same, where nothing lies behind a shell */
#define EDGE_SEAM 2     /* between two tissues of a cap */
#define EDGE_RIM 3      /* around a cap */
#define EDGE_FREE_RIM 4 /* the same, just outside it, unless another cap lies there */

#define LINE_STRENGTH 0.9f /* the most of a silhouette */

/* What a region is to a cut through it. The last three lie within the cortex. */
#define MATTER_UNKNOWN 0
#define MATTER_OUTER 1
#define MATTER_WHITE 2
#define MATTER_FLUID 3
#define MATTER_DEEP 4

/* A long list is folded into a texture with rows of this length. */
#define LIST_ROW_LENGTH 256u

/* How a volume is drawn, in the order of the choices of `mode`. */
#define MODE_AUTO 0
#define MODE_PLAIN 1
#define MODE_PREINTEGRATED 2
#define MODE_LIT 3
#define MODE_ISO 4

/* Where the maps glow. Paint keeps its hues only where no glow lies over it. */
#define GLOW_EVERYWHERE 0
#define GLOW_OFF_THE_BODY 1 /* in the cut, and in the air, where a missing cerebellum would be */
#define GLOW_IN_THE_CUT 2
#define GLOW_CLEARANCE_MM 6.0f /* the air begins this far before the body */

#define TRANSFER_ENTRIES 4096  /* in the table of one volume's transfer function */
#define RAMP_TEXELS 1024       /* for each sign of a painted map; a multiple of the next */
#define CATEGORY_COUNT 256     /* of colours for numbered regions */
#define GRADIENT_ZERO 128      /* the byte that stands for no slope */
#define MASK_SHARPNESS 3.0f    /* a blurred mask rises from 0 to 1 within about a voxel */
#define CUT_THICKNESS_MM 20.0f /* activation on the cut is drawn as if it were this thick */

/* Outside the selected area, a map turns to a grey of this share of its brightness. It does so
 * between these two values of the area's mask. */
#define UNCHOSEN_BRIGHTNESS 0.52f
#define BRIGHTNESS_WEIGHTS 0.3f, 0.55f, 0.15f
#define CHOSEN_FROM 0.25f
#define CHOSEN_TO 0.75f
#define UNCHOSEN_PAINT 0.3f /* paint is thinned instead, since grey would pass for bare cortex */

#define MOST_FOCUS 4 /* cels that the marks of ink keep clear of */

/* Screen passes look at their neighbours, so a tile is drawn with this much more around it, in
 * pixels of a picture whose shorter side is 1000. */
#define TILE_OVERLAP 24.0f
