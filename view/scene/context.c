#include "view/scene/context.h"

/* Neither warm nor cool, where they can help it, so that none passes for activation. */
static const Vec3 object_colors[] = {{{0.38f, 0.75f, 0.43f}}, {{0.75f, 0.47f, 0.80f}},
                                     {{0.27f, 0.73f, 0.71f}}, {{0.80f, 0.78f, 0.41f}},
                                     {{0.88f, 0.53f, 0.65f}}, {{0.59f, 0.59f, 0.86f}}};
static const Vec3 skin_color = {{0.89f, 0.78f, 0.71f}};

bool context_open(Scene *scene, Error *error) {
    Context *context = scene->context = arena_new(scene->arena, Context);
    context->count = context_count(scene->bundle);
    context->objects = arena_array(scene->arena, ContextObject, context->count);
    context->head.color = skin_color;
    for (int number = 0; number < context->count; number++) {
        ContextObject *object = &context->objects[number];
        object->color = object_colors[number % COUNT_OF(object_colors)];
        if (!context_get_title(scene->bundle, number, &object->title, error)) return false;
    }
    return true;
}

/* A setting that asks for what is not there is put back, so that a window can go on. */
static bool check_settings(Scene *scene, Error *error) {
    Settings *settings = &scene->settings;
    if (settings->head && !context_has_head(scene->bundle)) {
        settings->head = false;
        return fail(error, "head: the bundle has no scalp; bake a whole head with --keep-head");
    }
    int count = scene->context->count;
    for (size_t i = 0; i < settings->context.numbers.count; i++) {
        int number = settings->context.numbers.items[i];
        if (number < count) continue;
        settings->context = (ContextChoice){.is_all = true};
        if (!count) return fail(error, "context: the bundle has no objects; bake with --context");
        return fail(error, "context: there is no object %d; choose from 0 to %d", number,
                    count - 1);
    }
    return true;
}

static bool show(Scene *scene, ContextObject *object, int number, bool is_wanted, Error *error) {
    /* Next to a cortex that is inflated or taken apart, it would seem to lie where it does not. */
    is_wanted = is_wanted && scene_has_true_shape(scene);
    const Mesh *mesh = &object->surface.mesh;
    if (is_wanted && !mesh->faces) {
        if (!context_get_surface(scene->bundle, number, &object->surface, error)) return false;
        object->bounds = mesh_bounds(mesh);
    }
    object->is_shown = is_wanted;
    return true;
}

bool context_update(Scene *scene, Error *error) {
    const Settings *settings = &scene->settings;
    Context *context = scene->context;
    if (!check_settings(scene, error)) return false;
    for (int number = 0; number < context->count; number++)
        if (!show(scene, &context->objects[number], number,
                  context_choice_has(&settings->context, number), error))
            return false;
    return show(scene, &context->head, CONTEXT_HEAD, settings->head, error);
}

static Box objects_bounds(const Context *context) {
    Box box = box_empty();
    for (int number = 0; number < context->count; number++)
        if (context->objects[number].is_shown)
            box = box_union(box, context->objects[number].bounds);
    return box;
}

bool context_objects_are_shown(const Scene *scene) {
    return !box_is_empty(objects_bounds(scene->context));
}

Box context_bounds(const Scene *scene) {
    const Context *context = scene->context;
    Box box = objects_bounds(context);
    return context->head.is_shown ? box_union(box, context->head.bounds) : box;
}
