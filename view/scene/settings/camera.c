#include "view/scene/settings/camera.h"

#include <math.h>

/* From above and from below, the front is at the top. */
const NamedView named_views[NAMED_VIEW_COUNT] = {
    {"left", {90, 0}},       {"right", {-90, 0}},     {"anterior", {0, 0}},
    {"posterior", {180, 0}}, {"superior", {180, 90}}, {"inferior", {0, -90}},
};

static bool parse(const Option *option, const char *text, void *value, Arena *arena, Error *error) {
    (void)option, (void)arena, (void)error;
    CameraAngles *angles = value;
    for (int i = 0; i < NAMED_VIEW_COUNT; i++)
        if (text_equal(text, named_views[i].name)) {
            *angles = named_views[i].angles;
            return true;
        }
    float numbers[2] = {NAN, NAN};
    if (!text_equal(text, "auto") && !text_to_floats(text, numbers, 2)) return false;
    *angles = (CameraAngles){numbers[0], numbers[1]};
    return true;
}

static void print(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const CameraAngles *angles = value;
    const char *name = isnan(angles->yaw) ? "auto" : NULL;
    for (int i = 0; i < NAMED_VIEW_COUNT; i++)
        if (angles->yaw == named_views[i].angles.yaw &&
            angles->pitch == named_views[i].angles.pitch)
            name = named_views[i].name;
    if (name)
        text_append(out, "%s", name);
    else
        text_append_floats(out, (float[]){angles->yaw, angles->pitch}, 2);
}

const OptionType option_camera = {parse, print,
                                  "left|right|anterior|posterior|superior|inferior|auto|YAW,PITCH"};
