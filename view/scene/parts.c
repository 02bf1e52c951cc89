#include "view/scene/parts.h"

bool parts_open(Scene *scene, Error *error) {
    (void)scene, (void)error;
    return true;
}

bool parts_update(Scene *scene, Error *error) {
    (void)scene, (void)error;
    return true;
}

bool parts_replace_cortex(const Scene *scene) {
    (void)scene;
    return false;
}

Sphere parts_bounds(const Scene *scene) {
    return scene->bounds;
}
