/* Puts an input in world space: applies --register, or decides between the subject's space and
 * MNI152. It learns of the brain from the bundle so far, which may hold nothing at all: then the
 * input's own space is the world. */
#pragma once

#include "bake/log.h"
#include "bake/request.h"
#include "bake/sources/brain_extent.h"
#include "common/warp.h"
#include "formats/bundle/bundle.h"
#include "formats/image/image.h"

typedef struct {
    Bundle *bundle;
    Log *log;
    const InputOptions *options;
    const char *path;         /* for errors */
    const char *role;         /* for the log: "map 2" */
    const BrainExtent *brain; /* the bundle's */
} PlacementTask;

typedef struct {
    Space space;              /* never SPACE_AUTO; SPACE_SUBJECT after --register, or from MNI305 */
    Affine world_from_source; /* from the millimetres of the file's own space */
    Grid grid;                /* an image's grid, placed in world space */
    float overlap;            /* the share of its data in the brain; NaN without a brain */
    Warp warp;                /* that follows the matrix, for an input in MNI space */
} Placement;

static inline Vec3 placement_point(const Placement *placement, Vec3 source) {
    return warp_bend(&placement->warp, affine_point(&placement->world_from_source, source));
}

/* Each logs its choice, and refuses an input that fits neither way. An image needs its values (for
 * a series, any frame's); its doubts are logged as warnings and its files as inputs. One that shows
 * the head marks the bundle as one that may show a face. */
bool placement_of_image(const PlacementTask *task, const Image *image, Placement *placement,
                        Error *error);
bool placement_of_points(const PlacementTask *task, const Vec3 *points, size_t count,
                         Placement *placement, Error *error);

/* Warns if a word of BIDS or AFNI names another space than the two that were tried. */
void placement_check_name(const PlacementTask *task, const char *space_word,
                          const Placement *placement);
