#include "view/scene/subject.h"

/* The bundle remembers which datasets it has checked, but not that a tree as a whole is sound. */
typedef struct SubjectTrees {
    KdTree tree[SIDE_COUNT][BOUNDARY_COUNT];
} SubjectTrees;

void subject_open(Scene *scene) {
    scene->trees = arena_new(scene->arena, SubjectTrees);
}

bool subject_tree(const Scene *scene, Side side, Boundary boundary, const KdTree **tree,
                  Error *error) {
    KdTree *kept = &scene->trees->tree[side][boundary];
    *tree = NULL;
    if (!kept->nodes) {
        KdTree got;
        if (!scene->hemisphere[side].exists || !cortex_has_boundary(scene->bundle, side, boundary))
            return true;
        if (!cortex_get_tree(scene->bundle, side, boundary, &got, error)) return false;
        *kept = got;
    }
    *tree = kept;
    return true;
}

bool subject_region_at(const Scene *scene, Vec3 point, size_t *region, Error *error) {
    LabelVolume labels;
    size_t voxel;
    if (!subject_get_labels(scene->bundle, &labels, error)) return false;
    *region = labels.values && voxel_around(&labels.grid, point, &voxel) ? labels.values[voxel] : 0;
    return true;
}

bool subject_anatomy(const Scene *scene, Anatomy *anatomy, Error *error) {
    double white = 1;
    if (!subject_get_anatomy(scene->bundle, &anatomy->image, error) ||
        (anatomy->image.values &&
         !bundle_get_number(scene->bundle, &white, error, "/anatomy/white_level")))
        return false;
    anatomy->white = max_float((float)white, 1);
    return true;
}
