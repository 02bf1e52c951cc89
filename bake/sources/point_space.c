#include "bake/sources/point_space.h"

#include <strings.h>

#include "bake/sources/space_names.h"

/* No set of points in a head lies this near the origin, or this far from it, in millimetres. */
static const float SURELY_METRES = 0.5f, PERHAPS_CENTIMETRES = 13;
enum { TELLING_COUNT = 8 };

/* BIDS's systems that are fixed to the head's landmarks or to a device, and not to an image. */
static const char head_systems[] = "CapTrak|CTF|ElektaNeuromag|NeuromagElektaMEGIN|4DBti|"
                                   "KitYokogawa|ChietiItab|EEGLAB|EEGLAB-HJ";

static void move_all(PointFile *file, Affine transform) {
    for (size_t i = 0; i < file->count; i++)
        file->positions[i] = affine_point(&transform, file->positions[i]);
}

static bool convert_unit(const PlacementTask *task, PointFile *file, Error *error) {
    static const float millimetres[] = {1, 10, 1000};
    int stated = option_choice_index("mm|cm|m", file->unit);
    if (stated < 0 && *file->unit)
        return fail(error, "%s: its positions are in '%.40s'; give them in mm, cm or m", task->path,
                    file->unit);
    float largest = 0, scale = stated < 0 ? 1 : millimetres[stated];
    for (size_t i = 0; i < file->count; i++)
        largest = max_float(largest, vec3_length(file->positions[i]));
    if (scale < 1000 && largest > 0 && largest < SURELY_METRES) {
        scale = 1000;
        log_warning(task->log, "%s lie within %.2g of the origin, so they were taken as metres",
                    task->role, (double)largest);
    } else if (scale > 1 && largest * scale > 1000 * SURELY_METRES) {
        log_warning(task->log,
                    "%s are said to be in %s, but reach %.0f, so they were taken as "
                    "millimetres",
                    task->role, file->unit, (double)largest);
        scale = 1;
    } else if (scale > 1) {
        log_assumed(task->log, "%s were converted from %s", task->role, file->unit);
    } else if (stated < 0 && largest < PERHAPS_CENTIMETRES && file->count >= TELLING_COUNT) {
        log_warning(task->log,
                    "%s lie within %.0f mm of the origin; if they are in centimetres, "
                    "head their columns 'x (cm)' and so on",
                    task->role, ceil((double)largest));
    }
    move_all(file, affine_scale_and_shift(vec3_of(scale, scale, scale), vec3_of(0, 0, 0)));
    return true;
}

static bool is_whole(const PointFile *file) {
    for (size_t i = 0; i < file->count; i++)
        for (int axis = 0; axis < 3; axis++)
            if (file->positions[i].raw[axis] != roundf(file->positions[i].raw[axis])) return false;
    return true;
}

/* What the file says. BrainNet's nodes are in MNI space, and so are a paper's round numbers. */
static Space stated_space(const PlacementTask *task, const PointFile *file, bool has_mni) {
    Space space = space_of_name(file->system);
    if (space != SPACE_AUTO || *file->system || !has_mni) return space;
    if (!file->is_nodes && !is_whole(file)) return SPACE_AUTO;
    log_assumed(task->log, "%s are %s, and so in MNI space; if not, give --space after them",
                task->role, file->is_nodes ? "BrainNet's nodes" : "whole numbers, as in a paper");
    return SPACE_MNI;
}

bool point_space_place(Arena *arena, const PlacementTask *task, PointFile *file, const Vec3 **mni,
                       Error *error) {
    InputOptions options = *task->options;
    PlacementTask told = *task;
    told.options = &options;
    if (!convert_unit(task, file, error)) return false;
    if (options.space == SPACE_AUTO && !options.registration) {
        if (option_choice_index(head_systems, file->system) >= 0)
            return fail(error,
                        "%s: is in the head's own system, %s, which no image shares; give "
                        "--register with a matrix from that to the subject",
                        task->path, file->system);
        options.space = stated_space(task, file, bundle_has(task->bundle, "/space/mni_from_world"));
        if (options.space != SPACE_AUTO && *file->system)
            log_assumed(task->log, "%s are in %.40s space, as their file says", task->role,
                        file->system);
        if (options.space == SPACE_TALAIRACH)
            log_assumed(task->log,
                        "%s were taken to MNI space by the affine of Lancaster et al. (2007)",
                        task->role);
        if (space_is_mni305(file->system)) move_all(file, MNI152_FROM_MNI305);
    }
    Placement placement;
    if (!placement_of_points(&told, file->positions, file->count, &placement, error)) return false;
    if (strcasecmp(file->system, "Other") != 0) /* BIDS's word for what it has no name for */
        placement_check_name(task, file->system, &placement);
    *mni = placement.space == SPACE_MNI
               ? arena_copy(arena, file->positions, file->count, sizeof(Vec3))
               : NULL;
    for (size_t i = 0; i < file->count; i++)
        file->positions[i] = placement_point(&placement, file->positions[i]);
    return true;
}
