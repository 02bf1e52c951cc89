/* The parts' names: on labels that follow them, and beside the pointer. */
#include "view/scene/parts/parts_query.h"
#include "view/scene/volumes/volumes.h"
#include "view/ui/labels.h"
#include "view/ui/readouts.h"
#include "view/ui/tools/parts_tool.h"

enum { MOST_LABELED_LEAVES = 64, MOST_SIGHTINGS = 12 };

/* The selected nodes; else the regions if they are few, and their lobes if they are many. */
static NodeIndices nodes_to_label(Arena *arena, const Scene *scene) {
    const Parts *parts = scene->parts;
    const Hierarchy *hierarchy = &parts->hierarchy;
    if (scene->settings.select.names.count) return parts_targets(arena, scene);
    NodeIndices leaves = {0}, groups = {0};
    bool *is_listed = arena_array(arena, bool, hierarchy->node_count);
    for (uint32_t node = 1; node < hierarchy->node_count; node++) {
        if (!hierarchy->region[node] || !parts->nodes[node].is_shown) continue;
        list_push(arena, &leaves, node);
        if (!is_listed[hierarchy->parent[node]]) list_push(arena, &groups, hierarchy->parent[node]);
        is_listed[hierarchy->parent[node]] = true;
    }
    return leaves.count <= MOST_LABELED_LEAVES ? leaves : groups;
}

/* Looks at the middles of the node's pieces, and then around them, until it sees the node. */
static const PartPiece *find_anchor(const Ui *ui, uint32_t node, Vec3 *anchor) {
    SCRATCH(scratch);
    const Parts *parts = ui->scene->parts;
    uint32_t end = hierarchy_end(&parts->hierarchy, node);
    LIST(const PartPiece *) own = {0};
    for (const PartPiece *piece = parts->pieces.items;
         piece < parts->pieces.items + parts->pieces.count; piece++)
        if (piece->leaf >= node && piece->leaf < end) list_push(&scratch, &own, piece);
    for (size_t attempt = 0; own.count && attempt < MOST_SIGHTINGS; attempt++) {
        const PartPiece *piece = own.items[(own.count / 2 + attempt) % own.count];
        Vec3 aim = vec3_mix(piece_center(piece), piece->extremes[7 * attempt % PIECE_EXTREMES],
                            attempt < own.count ? 0 : 0.7f);
        Point seen;
        if (!ui_project(ui, affine_point(&piece->world_from_source, aim), &seen) ||
            !rect_contains(ui->stage, seen))
            continue;
        PartHit hit = parts_pick(parts, ui_ray(ui, seen), true);
        if (!hit.piece || hit.piece->leaf < node || hit.piece->leaf >= end) continue;
        *anchor = affine_point(&hit.piece->world_from_source, hit.source);
        return hit.piece;
    }
    return NULL;
}

/* A region goes without its side, which the picture shows. A peak is told if it is drawn. */
static const char *label_text(Ui *ui, PartsState *state, Arena *arena, uint32_t node) {
    const Parts *parts = ui->scene->parts;
    size_t row = parts->hierarchy.region[node];
    const char *title = row ? array_text(&parts->atlas.regions.title, row)
                            : array_text(&parts->hierarchy.title, node);
    float peak = parts_tool_peak(ui, state, node);
    const ShownVolume *map = volumes_find(ui->scene, state->atlas.peaks_map);
    if (!map || !transfer_color(&map->transfer, peak, &(Color){0})) return title;
    return text_format(arena, "%s  %s", title, readout_number(arena, peak));
}

static void draw_labels(Ui *ui, PartsState *state, Canvas *canvas) {
    const Scene *scene = ui->scene;
    NodeIndices nodes = nodes_to_label(canvas->arena, scene);
    LIST(Label) labels = {0};
    for (size_t n = 0; n < nodes.count; n++) {
        Label label = {label_text(ui, state, canvas->arena, nodes.items[n])};
        const PartPiece *piece = find_anchor(ui, nodes.items[n], &label.anchor);
        if (!piece) continue;
        label.color =
            piece->leaf == nodes.items[n] ? ui_rgba(parts_color(scene, piece->leaf)) : ui_ink(ui);
        label.direction = vec3_unit(plane_nearest((Plane){ui->camera.forward},
                                                  vec3_sub(label.anchor, scene->bounds.center)));
        list_push(canvas->arena, &labels, label);
    }
    labels_draw(ui, canvas, labels.items, labels.count);
}

void parts_tool_overlay(Ui *ui, void *state, Canvas *canvas) {
    if (!parts_replace_cortex(ui->scene) || !parts_tool_load(ui, state)) return;
    if (ui->scene->settings.labels) draw_labels(ui, state, canvas);
    if (!ui_is_hovering(ui)) return;
    PartHit hit = parts_pick(ui->scene->parts, ui_ray(ui, ui->pointer), false);
    if (hit.piece)
        labels_draw_hint(ui, canvas,
                         parts_tool_describe(ui, state, canvas->arena, hit.piece->leaf));
}
