/* Context objects, such as a tumour, and the scalp. The objects stay whole, so that they stand out
 * of the cut, and the scalp is opened by it. Each has a cel, so a tumour shows through. */
#include "formats/bundle/context.h"
#include "view/layers/controls.h"
#include "view/settings/number_choice.h"

/* ---- Settings ---- */

typedef struct {
    NumberChoice context;
    float context_opacity;
    bool head;
    float head_opacity;
} ObjectSettings;

#define ROW(...) OPTION_ROW(ObjectSettings, "Context", __VA_ARGS__)

static const Option rows[] = {
    ROW(context, number_choice, "all", "The objects to show, by number from 0", .no_widget = true),
    ROW(context_opacity, number, "1", "How much the objects hide of what is behind them", .low = 0,
        .high = 1),
    ROW(head, switch, "off", "Show the scalp, if the bundle was baked with --keep-head"),
    ROW(head_opacity, number, "0.3", "How much the scalp hides of what is inside it", .low = 0,
        .high = 1),
};

/* ---- What is shown ---- */

typedef struct {
    const char *title;
    Vec3 color;    /* sRGB from 0 to 1 */
    bool is_shown; /* the rest is there once it has been */
    ContextSurface surface;
    Box bounds;
    GLuint vertex_array;
} Object;

typedef struct {
    const ObjectSettings *settings;
    Object *items, head;
    int count;
    bool shows_any; /* the scalp is not one of them */
} Objects;

/* Neither warm nor cool, where they can help it, so that none passes for activation. */
static const Vec3 object_colors[] = {{{0.38f, 0.75f, 0.43f}}, {{0.75f, 0.47f, 0.80f}},
                                     {{0.27f, 0.73f, 0.71f}}, {{0.80f, 0.78f, 0.41f}},
                                     {{0.88f, 0.53f, 0.65f}}, {{0.59f, 0.59f, 0.86f}}};
static const Vec3 skin_color = {{0.89f, 0.78f, 0.71f}};

static bool open_objects(void *state, Scene *scene, Error *error) {
    Objects *objects = state;
    objects->count = context_count(scene->bundle);
    objects->items = arena_array(scene->arena, Object, objects->count);
    objects->head.color = skin_color;
    scene->has_other_things |= objects->count > 0;
    for (int number = 0; number < objects->count; number++) {
        Object *object = &objects->items[number];
        object->color = object_colors[number % COUNT_OF(object_colors)];
        if (!context_get_title(scene->bundle, number, &object->title, error)) return false;
    }
    return true;
}

static bool check_settings(const Objects *objects, Bundle *bundle, Error *error) {
    const ObjectSettings *settings = objects->settings;
    if (settings->head && !context_has_head(bundle))
        return fail(error, "head: the bundle has no scalp; bake a whole head with --keep-head");
    for (size_t i = 0; i < settings->context.numbers.count; i++) {
        int number = settings->context.numbers.items[i], count = objects->count;
        if (number < count) continue;
        if (!count) return fail(error, "context: the bundle has no objects; bake with --context");
        return fail(error, "context: there is no object %d; choose from 0 to %d", number,
                    count - 1);
    }
    return true;
}

/* Beside an inflated or exploded cortex, an object would seem to lie where it does not. */
static bool show(Scene *scene, Object *object, int number, bool is_wanted, Error *error) {
    const Mesh *mesh = &object->surface.mesh;
    object->is_shown = is_wanted && scene->plan.has_true_shape;
    if (!object->is_shown) return true;
    if (!mesh->faces) {
        if (!context_get_surface(scene->bundle, number, &object->surface, error)) return false;
        object->bounds = mesh_bounds(mesh);
    }
    scene->shown.box = box_union(scene->shown.box, object->bounds);
    list_push(&scene->update_arena, &scene->shown.solids, mesh);
    return true;
}

static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    Objects *objects = state;
    objects->settings = settings;
    objects->shows_any = false;
    if (!check_settings(objects, scene->bundle, error)) return false;
    for (int number = 0; number < objects->count; number++) {
        Object *object = &objects->items[number];
        if (!show(scene, object, number, number_choice_has(&objects->settings->context, number),
                  error))
            return false;
        objects->shows_any |= object->is_shown && !box_is_empty(object->bounds);
    }
    scene->shown.has_solids_inside |= objects->shows_any;
    if (!show(scene, &objects->head, CONTEXT_HEAD, objects->settings->head, error)) return false;
    if (objects->head.is_shown) scene->shown.center = box_center(objects->head.bounds);
    return true;
}

/* ---- Drawing ---- */

static GLuint upload(Arena *arena, const ContextSurface *surface) {
    const Mesh *mesh = &surface->mesh;
    GLuint vertex_array = gpu_vertex_array(arena);
    glBindVertexArray(vertex_array);
    gpu_attribute_array(arena, ATTRIBUTE_POSITION, 3, mesh->positions, mesh->vertex_count);
    gpu_attribute_array(arena, ATTRIBUTE_NORMAL, 3, surface->normals, mesh->vertex_count);
    gpu_attribute_array(arena, ATTRIBUTE_VISIBILITY, 1, surface->ambient_visibility,
                        mesh->vertex_count);
    gpu_buffer(arena, GL_ELEMENT_ARRAY_BUFFER, mesh->faces, mesh->face_count * sizeof(Face));
    return vertex_array;
}

/* Draws those of the objects that are shown on a cel of their own. */
static bool draw(Frame *frame, CelSpec spec, Object *objects, int count, Error *error) {
    if (spec.opacity == 0) return true;
    const Cel *cel = frame_begin_gbuffer(frame, spec);
    Program program;
    ProgramSpec shaders = {"object.vert", "object.frag", spec.has_cuts ? "CUT=1" : "CUT=0"};
    if (!program_use(frame->programs, shaders, &program, error)) return false;
    if (spec.has_cuts) glDisable(GL_CULL_FACE);
    for (Object *object = objects; object < objects + count; object++) {
        if (!object->is_shown) continue;
        if (!object->vertex_array) object->vertex_array = upload(frame->arena, &object->surface);
        program_set_int(&program, "part", (int)(object - objects));
        program_set_vec3(&program, "color", object->color);
        glBindVertexArray(object->vertex_array);
        frame_draw_faces(frame, 0, object->surface.mesh.face_count);
    }
    return frame_style(frame, cel, error);
}

static bool draw_objects(void *state, Frame *frame, Error *error) {
    Objects *objects = state;
    CelSpec spec = {CEL_OBJECTS, objects->settings->context_opacity, .is_inside = true,
                    .pattern_count = objects->count};
    return !objects->shows_any || draw(frame, spec, objects->items, objects->count, error);
}

static bool draw_head(void *state, Frame *frame, Error *error) {
    Objects *objects = state;
    CelSpec spec = {CEL_SKIN, objects->settings->head_opacity,
                    .has_cuts = cut_is_on(&frame->plan->cut)};
    return !objects->head.is_shown || draw(frame, spec, &objects->head, 1, error);
}

/* ---- The panel ---- */

extern const Layer objects_layer;

static bool is_offered(const Ui *ui) {
    const Objects *objects = scene_layer(ui->scene, &objects_layer);
    return objects->count > 0 || context_has_head(ui->scene->bundle);
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    const Objects *objects = scene_layer(ui->scene, &objects_layer);
    ObjectSettings *settings = ui_layer_settings(ui, &objects_layer);
    panel->help = "Show or hide the object (--context)";
    for (int number = 0; number < objects->count; number++) {
        const Object *object = &objects->items[number];
        PanelRow row = {object->title, text_format(panel->arena, "%d", number),
                        rgba_of_shares(object->color),
                        .is_ticked = &(bool){number_choice_has(&settings->context, number)}};
        if (panel_row(panel, row) != WIDGET_UNTOUCHED)
            settings->context =
                number_choice_toggled(ui->arena, &settings->context, number, objects->count);
    }
    if (objects->count) panel_setting(ui, panel, "context_opacity");
    if (context_has_head(ui->scene->bundle)) panel_setting(ui, panel, "head");
    if (settings->head) panel_setting(ui, panel, "head_opacity");
}

static const Tool tool = {"context", .section = "Context", .is_offered = is_offered,
                          .panel = show_panel};

const Layer objects_layer = {
    {rows, COUNT_OF(rows)}, sizeof(ObjectSettings),
    sizeof(Objects),        .open = open_objects,
    .update = update,       .passes = {[PASS_OBJECTS] = draw_objects, [PASS_SKIN] = draw_head},
    .tools = {&tool}};
