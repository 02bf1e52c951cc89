#include "view/settings/settings.h"

#include <string.h>

/* ---- The camera ---- */

/* From above and from below, the front is at the top. */
const NamedView named_views[NAMED_VIEW_COUNT] = {
    {"left", {90, 0}},       {"right", {-90, 0}},     {"anterior", {0, 0}},
    {"posterior", {180, 0}}, {"superior", {180, 90}}, {"inferior", {0, -90}},
};

/* Of a camera without angles, by its Aspect. */
static const char *const aspect_names[] = {"auto", "lateral", "medial"};

static bool parse_camera(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    (void)option, (void)arena, (void)error;
    CameraAngles *angles = value;
    for (int i = 0; i < NAMED_VIEW_COUNT; i++)
        if (text_equal(text, named_views[i].name)) {
            *angles = named_views[i].angles;
            return true;
        }
    for (Aspect aspect = 0; aspect < COUNT_OF(aspect_names); aspect++)
        if (text_equal(text, aspect_names[aspect])) {
            *angles = (CameraAngles){NAN, NAN, aspect};
            return true;
        }
    float numbers[2];
    if (!text_to_floats(text, numbers, 2)) return false;
    *angles = (CameraAngles){numbers[0], numbers[1]};
    return true;
}

static void print_camera(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const CameraAngles *angles = value;
    const char *name = isnan(angles->yaw) ? aspect_names[angles->aspect] : NULL;
    for (int i = 0; i < NAMED_VIEW_COUNT; i++)
        if (angles->yaw == named_views[i].angles.yaw &&
            angles->pitch == named_views[i].angles.pitch)
            name = named_views[i].name;
    if (name)
        text_append(out, "%s", name);
    else
        text_append_floats(out, (float[]){angles->yaw, angles->pitch}, 2);
}

static const OptionType option_camera = {
    parse_camera, print_camera,
    "left|right|anterior|posterior|superior|inferior|lateral|medial|auto|YAW,PITCH"};

/* ---- The plane ---- */

static const char axis_letters[] = "xyz";

static bool parse_plane(const char *text, Plane *plane) {
    const char *letter = text[0] ? strchr(axis_letters, text[0]) : NULL;
    if (letter && text[1] == '=') {
        *plane = (Plane){0};
        plane->normal.raw[letter - axis_letters] = 1;
        return text_to_floats(text + 2, &plane->offset, 1);
    }
    float numbers[4];
    if (!text_to_floats(text, numbers, 4)) return false;
    Vec3 normal = vec3_of(numbers[0], numbers[1], numbers[2]);
    float length = vec3_length(normal);
    if (!isnormal(length)) return false;
    if (fabsf(length - 1) < 1e-5f) length = 1; /* a saved plane reads back bit for bit */
    *plane = (Plane){vec3_scale(normal, 1 / length), numbers[3] / length};
    return isfinite(plane->offset);
}

static bool parse_cut(const Option *option, const char *text, void *value, Arena *arena,
                      Error *error) {
    (void)option, (void)arena, (void)error;
    PlaneCut cut = {.state = text_equal(text, "none")   ? PLANE_NONE
                             : text_equal(text, "auto") ? PLANE_AUTO
                                                        : PLANE_SET};
    if (cut.state == PLANE_SET && !parse_plane(text, &cut.plane)) return false;
    *(PlaneCut *)value = cut;
    return true;
}

static void print_plane(Plane plane, TextBuilder *out) {
    Vec3 n = plane.normal;
    for (int axis = 0; axis < 3; axis++)
        if (n.raw[axis] == 1 && n.raw[(axis + 1) % 3] == 0 && n.raw[(axis + 2) % 3] == 0) {
            text_append(out, "%c=", axis_letters[axis]);
            text_append_floats(out, &plane.offset, 1);
            return;
        }
    text_append_floats(out, (float[]){n.x, n.y, n.z, plane.offset}, 4);
}

static void print_cut(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const PlaneCut *cut = value;
    if (cut->state == PLANE_SET)
        print_plane(cut->plane, out);
    else
        text_append(out, "%s", cut->state == PLANE_NONE ? "none" : "auto");
}

static const OptionType option_plane_cut = {parse_cut, print_cut,
                                            "none|auto|x=MM|y=MM|z=MM|mni:z=MM|NX,NY,NZ,D"};

/* ---- The table ---- */

#define SETTING(name, Type, ...) OPTION_ROW(Settings, GROUP, name, __VA_ARGS__),

static const Option rows[] = {
#include "view/settings/settings.def"
};

const OptionTable shared_settings = {rows, COUNT_OF(rows)};
