#include "view/layers/parts/settings.h"

#include <strings.h>

#include "common/option_keys.h"

/* ---- Hinges ---- */

static const char *const side_words[3][2] = {
    {"left", "right"}, {"posterior", "anterior"}, {"inferior", "superior"}};

static bool add_side(Hinge *hinge, const char *word) {
    for (int side = 0; side < 6; side++)
        if (strcasecmp(word, side_words[side / 2][side % 2]) == 0 && !hinge->side[side / 2]) {
            hinge->side[side / 2] = side % 2 ? 1 : -1;
            return true;
        }
    return false;
}

static bool parse_hinge(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    (void)option, (void)error;
    Hinge hinge = {.is_auto = strcasecmp(text, "auto") == 0};
    if (!hinge.is_auto && strcasecmp(text, "center") != 0) {
        TextList words = text_split(arena, text, "-,");
        if (words.count < 1 || words.count > 2) return false;
        for (size_t w = 0; w < words.count; w++)
            if (!add_side(&hinge, words.items[w])) return false;
    }
    *(Hinge *)value = hinge;
    return true;
}

static void print_hinge(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const Hinge *hinge = value;
    int count = 0;
    for (int axis = 0; axis < 3; axis++)
        if (hinge->side[axis])
            text_append(out, count++ ? "-%s" : "%s", side_words[axis][hinge->side[axis] > 0]);
    if (count == 0) text_append(out, hinge->is_auto ? "auto" : "center");
}

static const OptionType option_hinge = {parse_hinge, print_hinge,
                                        "auto, center, or one or two sides: posterior-inferior"};

/* ---- Normals ---- */

static bool parse_normal(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    (void)option, (void)arena, (void)error;
    Vec3 normal =
        vec3_of(strcasecmp(text, "x") == 0, strcasecmp(text, "y") == 0, strcasecmp(text, "z") == 0);
    if (vec3_length(normal) == 0 && !text_to_floats(text, normal.raw, 3)) return false;
    if (!(vec3_length(normal) > 1e-6f && isfinite(vec3_length(normal)))) return false;
    *(Vec3 *)value = normal;
    return true;
}

static void print_normal(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const Vec3 *normal = value;
    for (int axis = 0; axis < 3; axis++)
        if (vec3_distance(*normal, vec3_axis(axis)) == 0) {
            text_append(out, "%c", 'x' + axis);
            return;
        }
    text_append_floats(out, normal->raw, 3);
}

static const OptionType option_normal = {parse_normal, print_normal, "x|y|z|NX,NY,NZ"};

/* ---- Looks ---- */

#define KEY(...) OPTION_ROW(NodeLook, "Keys of --node", __VA_ARGS__)

static const Option look_rows[] = {
    KEY(explode, auto, "auto", "How far its children move apart; auto follows --explode",
        .high = 4),
    KEY(explosion, choice, "radial", "The way that they move", .syntax = "radial|axis|fan"),
    KEY(axis, choice, "auto", "The axis that they move along, or fan about",
        .syntax = "x|y|z|auto"),
    KEY(hinge, hinge, "auto", "The side or edge of its box that a fan turns on"),
    KEY(slabs, integer, "0", "Split it into this many slabs", .high = MOST_SLABS),
    KEY(normal, normal, "y", "The direction across the slabs"),
    KEY(spread, auto, "auto", "The gap between slabs, in thicknesses", .high = 10),
    KEY(fan, number, "0", "The angle between slabs, in degrees", .high = 90),
    KEY(ribbons, switch, "off", "Narrow every second slab to a cylinder"),
    KEY(pick, integer, "0", "The slab, from 1, that slides out and faces the viewer",
        .high = MOST_SLABS),
};

static const OptionTable node_look_table = {look_rows, COUNT_OF(look_rows)};

NodeLook node_look_get(const NodeLookList *looks, const char *name) {
    for (size_t n = 0; n < looks->count; n++)
        if (strcasecmp(looks->items[n].name, name) == 0) return looks->items[n];
    SCRATCH(scratch);
    NodeLook look = {name};
    options_reset((OptionTarget){node_look_table, &look}, &scratch);
    return look;
}

void node_look_set(NodeLookList *looks, const NodeLook *look, Arena *arena) {
    NodeLookList changed = {arena_array(arena, NodeLook, looks->count + 1), 0, looks->count + 1};
    for (size_t n = 0; n < looks->count; n++)
        if (strcasecmp(looks->items[n].name, look->name) < 0)
            changed.items[changed.count++] = looks->items[n];
    changed.items[changed.count++] = *look;
    for (size_t n = 0; n < looks->count; n++)
        if (strcasecmp(looks->items[n].name, look->name) > 0)
            changed.items[changed.count++] = looks->items[n];
    *looks = changed;
}

static bool parse_nodes(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    TextList words = text_split(arena, text, ":");
    if (words.count < 2) return false;
    NodeLook look = node_look_get(value, words.items[0]);
    if (!option_keys_set((OptionTarget){node_look_table, &look}, words, arena, error))
        return fail_within(error, "--%s %s", option->name, words.items[0]);
    node_look_set(value, &look, arena);
    return true;
}

static void print_nodes(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    SCRATCH(scratch);
    const NodeLookList *looks = value;
    for (size_t n = 0; n < looks->count; n++) {
        NodeLook look = looks->items[n];
        const char *keys = option_keys_changed(&scratch, (OptionTarget){node_look_table, &look});
        if (keys) text_append(out, "%s%s\n", look.name, keys);
    }
}

static const OptionType option_nodes = {parse_nodes, print_nodes, "NODE:KEY=VALUE:..."};

/* ---- Lists of names ---- */

bool node_names_have(const NodeNames *names, const char *name) {
    for (size_t n = 0; n < names->names.count; n++)
        if (strcasecmp(names->names.items[n], name) == 0) return true;
    return false;
}

void node_names_set(NodeNames *names, const char *name, bool is_listed, Arena *arena) {
    TextList changed = {0};
    for (size_t n = 0; n < names->names.count; n++)
        if (strcasecmp(names->names.items[n], name) != 0)
            list_push(arena, &changed, names->names.items[n]);
    if (is_listed) list_push(arena, &changed, name);
    *names = (NodeNames){.names = changed};
}

static bool parse_node_names(const Option *option, const char *text, void *value, Arena *arena,
                             Error *error) {
    (void)option, (void)error;
    NodeNames names = {.is_auto = strcasecmp(text, "auto") == 0};
    if (!names.is_auto && strcasecmp(text, "none") != 0) {
        names.names = text_split(arena, text, ", ");
        if (names.names.count == 0) return false;
    }
    *(NodeNames *)value = names;
    return true;
}

static void print_node_names(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const NodeNames *names = value;
    if (names->names.count == 0) text_append(out, names->is_auto ? "auto" : "none");
    for (size_t n = 0; n < names->names.count; n++)
        text_append(out, n ? ",%s" : "%s", names->names.items[n]);
}

static const OptionType option_node_names = {parse_node_names, print_node_names,
                                             "none|NODE,NODE..."};

/* ---- The table ---- */

#define ROW(...) OPTION_ROW(PartsSettings, "Exploded view", __VA_ARGS__)

const Option parts_rows[] = {
    ROW(parts, choice, "auto",
        "Show an atlas's parts in place of the cortex; auto does once any are moved or chosen, "
        "or if there is nothing else",
        .syntax = "auto|on|off", .no_widget = true),
    ROW(atlas, integer, "0", "The atlas whose parts are shown; the subject's own is the first",
        .syntax = "N", .low = 0, .high = 1e6f, .no_widget = true),
    ROW(explode, number, "0", "How far the atlas's parts move apart", .low = 0, .high = 4,
        .no_widget = true),
    ROW(explosion, choice, "radial", "The way that they move", .syntax = "radial|axis|fan",
        .no_widget = true),
    ROW(explode_axis, choice, "auto", "The axis that they move along, or fan about",
        .syntax = "x|y|z|auto", .no_widget = true),
    ROW(explode_level, choice, "auto",
        "What moves; auto is every level when radial, and else the hemispheres",
        .syntax = "auto|hemisphere|lobe|region", .no_widget = true),
    ROW(slabs, integer, "0", "Split all that is shown into this many slabs", .low = 0,
        .high = MOST_SLABS, .no_widget = true),
    ROW(node, nodes, NULL,
        "One node's explode, explosion, axis, hinge, slabs, normal, spread, fan, ribbons or pick",
        .no_widget = true),
    ROW(select, node_names, "none", "The nodes that stand out, in their boxes", .no_widget = true),
    ROW(hide, node_names, "auto", "Nodes to leave out; auto is vessels, lesions and outer fluid",
        .syntax = "auto|none|NODE,NODE...", .no_widget = true),
    ROW(isolate, node_names, "none", "Show only these nodes", .no_widget = true),
    ROW(unexplode, node_names, "none", "Nodes that stay whole and in place, for context",
        .no_widget = true),
    ROW(cut_faces, choice, "gray", "The colours of the anatomy on the slabs",
        .syntax = "gray|heat"),
    ROW(center_lines, switch, "off", "Trace the way that each part has moved"),
    ROW(deep_opacity, number, "0", "Show the deep structures within the cortex, with this opacity",
        .low = 0, .high = 1),
};
