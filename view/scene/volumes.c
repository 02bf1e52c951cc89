#include "view/scene/volumes.h"

bool volumes_open(Scene *scene, Error *error) {
    (void)scene, (void)error;
    return true;
}

bool volumes_update(Scene *scene, Error *error) {
    (void)scene, (void)error;
    return true;
}

bool volumes_replace_cortex(const Scene *scene) {
    (void)scene;
    return false;
}

Box volumes_bounds(const Scene *scene) {
    (void)scene;
    return box_empty();
}

bool volumes_strongest_peak(const Scene *scene, Vec3 *peak) {
    (void)scene, (void)peak;
    return false;
}
