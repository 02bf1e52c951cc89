/* The parts' names and peaks: on labels that follow them, and beside the pointer. */
#include "formats/bundle/maps.h"
#include "view/layers/labels.h"
#include "view/layers/parts/controls.h"

/* ---- Peaks ---- */

static float stronger(float held, float value) {
    return isnan(held) || fabsf(value) > fabsf(held) ? value : held;
}

/* For each node, the value of greatest size among the map's voxels or sites whose centres lie in
 * its regions; NaN if there are none. */
static bool parts_peaks(Arena *arena, const Parts *parts, size_t map, const float **peaks,
                        Error *error) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &parts->hierarchy;
    Atlas atlas;
    Volume values;
    MapInfo info;
    if (!maps_get_info(parts->scene->bundle, map, &info, error) ||
        !atlas_get(parts->scene->bundle, (size_t)parts->loaded_atlas, &atlas, error) ||
        !maps_get_values(parts->scene->bundle, map, &values, error))
        return false;
    MapSites on = {0};
    if (info.site_kind != SITES_GRID) {
        if (!map_sites_get(parts->scene->bundle, text_format(&scratch, "/maps/%zu", map), &on,
                           error) ||
            !maps_get_site_values(parts->scene->bundle, map, &values.values, error))
            return false;
        values.grid = sites_row(&on.sites);
    }
    const Sites *sites = on.sites.count ? &on.sites : NULL;
    float *by_region = arena_array(&scratch, float, atlas.regions.count);
    for (size_t row = 0; row < atlas.regions.count; row++) by_region[row] = NAN;
    Affine label_from_world = affine_inverse(atlas.labels.grid.world_from_voxel);
    for (size_t at = 0, count = grid_count(&values.grid), label; at < count; at++) {
        float level = map_info_level(&info, values.values[at]);
        if (level == 0 || isnan(level)) continue;
        Vec3 voxel = sites_voxel(sites, &values.grid, (uint32_t)at);
        Vec3 world = warp_voxel_place(&info.warp, &values.grid, voxel);
        if (!grid_nearest(&atlas.labels.grid, affine_point(&label_from_world, world), &label))
            continue;
        float *peak = &by_region[atlas.labels.values[label]];
        *peak = stronger(*peak, level);
    }

    float *by_node = arena_array(arena, float, hierarchy->node_count);
    by_region[0] = NAN;
    for (uint32_t node = 0; node < hierarchy->node_count; node++)
        by_node[node] = by_region[hierarchy->region[node]];
    for (uint32_t node = hierarchy->node_count; node-- > 1;)
        by_node[hierarchy->parent[node]] =
            stronger(by_node[hierarchy->parent[node]], by_node[node]);
    *peaks = by_node;
    return true;
}

float parts_tool_peak(Ui *ui, PartsState *state, uint32_t node) {
    AtlasState *atlas = &state->atlas;
    int map = ui->scene->content->selected_map;
    if (map < 0) return NAN;
    if (!atlas->peaks || atlas->peaks_map != map) {
        atlas->peaks_map = map;
        if (!ui_try(ui,
                    parts_peaks(ui->arena, parts_of(ui), (size_t)map, &atlas->peaks, &ui->error)))
            atlas->peaks = NULL;
    }
    return atlas->peaks ? atlas->peaks[node] : NAN;
}

const char *parts_tool_describe(Ui *ui, PartsState *state, Arena *arena, uint32_t node) {
    const char *title = array_text(&parts_of(ui)->hierarchy.title, node);
    float peak = parts_tool_peak(ui, state, node);
    const ShownVolume *map = content_find(ui->scene->content, state->atlas.peaks_map);
    if (isnan(peak) || !map) return title;
    return text_format(arena, "%s, peak %s", title,
                       readout_statistic(arena, map->info.statistic, peak));
}

/* ---- Labels ---- */

enum { MOST_LABELED_LEAVES = 64, MOST_SIGHTINGS = 12 };

/* The selected nodes; else the regions if they are few, and their lobes if they are many. */
static NodeIndices nodes_to_label(Arena *arena, const Ui *ui) {
    const Parts *parts = parts_of(ui);
    const Hierarchy *hierarchy = &parts->hierarchy;
    if (parts_asked(ui)->select.names.count) return parts_targets(arena, parts_of(ui));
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
    const Parts *parts = parts_of(ui);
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
    const Parts *parts = parts_of(ui);
    size_t row = parts->hierarchy.region[node];
    const char *title = row ? array_text(&parts->atlas.regions.title, row)
                            : array_text(&parts->hierarchy.title, node);
    float peak = parts_tool_peak(ui, state, node);
    const ShownVolume *map = content_find(ui->scene->content, state->atlas.peaks_map);
    if (!map || !color_scale_shows(&map->scale, peak)) return title;
    return text_format(arena, "%s  %s", title, readout_number(arena, peak));
}

static void draw_labels(Ui *ui, PartsState *state, Canvas *canvas) {
    NodeIndices nodes = nodes_to_label(canvas->arena, ui);
    LIST(Label) labels = {0};
    for (size_t n = 0; n < nodes.count; n++) {
        Label label = {label_text(ui, state, canvas->arena, nodes.items[n])};
        const PartPiece *piece = find_anchor(ui, nodes.items[n], &label.anchor);
        if (!piece) continue;
        label.color = piece->leaf == nodes.items[n]
                          ? rgba_of_shares(parts_color(parts_of(ui), piece->leaf))
                          : ui_ink(ui);
        label.direction = vec3_unit(plane_nearest(
            (Plane){ui->camera.forward}, vec3_sub(label.anchor, ui->scene->plan.bounds.center)));
        list_push(canvas->arena, &labels, label);
    }
    labels_draw(ui, canvas, labels.items, labels.count);
}

void parts_tool_overlay(Ui *ui, void *state, Canvas *canvas) {
    if (!parts_of(ui)->replaces_cortex || !parts_tool_load(ui, state)) return;
    if (ui->settings->labels) draw_labels(ui, state, canvas);
    if (!ui_is_hovering(ui)) return;
    PartHit hit = parts_pick(parts_of(ui), ui_ray(ui, ui->pointer), false);
    if (hit.piece)
        labels_draw_hint(ui, canvas,
                         parts_tool_describe(ui, state, canvas->arena, hit.piece->leaf));
}
