#include "view/scene/fibers.h"

bool fibers_open(Scene *scene, Error *error) {
    (void)scene, (void)error;
    return true;
}

bool fibers_update(Scene *scene, Error *error) {
    (void)scene, (void)error;
    return true;
}

bool fibers_are_shown(const Scene *scene) {
    (void)scene;
    return false;
}

Box fibers_bounds(const Scene *scene) {
    (void)scene;
    return box_empty();
}
