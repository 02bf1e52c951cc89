#include "view/ui/readouts.h"

#include "view/scene/volumes/areas.h"

const char *readout_point(Arena *arena, Vec3 point, int decimals) {
    TextBuilder text = {.arena = arena};
    for (int axis = 0; axis < 3; axis++) {
        bool is_negative = roundf(point.raw[axis] * powf(10, decimals)) < 0;
        text_append(&text, "%s%s%.*f", axis ? ", " : "", is_negative ? "−" : "", decimals,
                    fabsf(point.raw[axis]));
    }
    return text.text;
}

const char *readout_number(Arena *arena, float value) {
    float size = fabsf(value);
    const char *sign = value < 0 ? "−" : "";
    if (size < 0.1f || size >= 1e6f) return text_format(arena, "%s%.3g", sign, size);
    return text_format(arena, "%s%.*f", sign, size < 10 ? 2 : size < 100 ? 1 : 0, size);
}

const char *readout_statistic(Arena *arena, const char *statistic, float value) {
    return text_format(arena, "%s%s%s", statistic, *statistic ? " = " : "",
                       readout_number(arena, value));
}

const char *readout_region(Arena *arena, const Ui *ui, size_t region) {
    return region ? regions_full_title(arena, &ui->scene->regions, region) : "Unlabelled";
}

Vec3 readout_mni(Ui *ui, Vec3 world) {
    Vec3 mni;
    Error error;
    if (!areas_to_mni(ui->scene, world, &mni, &error)) ui_complain(ui, &error);
    return mni;
}

void readout_place(Ui *ui, Panel *panel, Vec3 world) {
    Vec3 mni = readout_mni(ui, world);
    if (vec3_is_finite(mni)) panel_readout(panel, "MNI", "%s", readout_point(panel->arena, mni, 1));
    panel_readout(panel, "Scanner", "%s", readout_point(panel->arena, world, 1));
}

void readout_report_point(TextBuilder *out, const char *name, Vec3 point) {
    if (vec3_is_finite(point))
        text_append(out, "%s %.4f %.4f %.4f\n", name, point.x, point.y, point.z);
}
