#include "view/scene/settings/cut.h"

#include <string.h>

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

static bool parse(const Option *option, const char *text, void *value, Arena *arena, Error *error) {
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

static void print(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const PlaneCut *cut = value;
    if (cut->state == PLANE_SET)
        print_plane(cut->plane, out);
    else
        text_append(out, "%s", cut->state == PLANE_NONE ? "none" : "auto");
}

const OptionType option_plane_cut = {parse, print, "none|auto|x=MM|y=MM|z=MM|NX,NY,NZ,D"};
