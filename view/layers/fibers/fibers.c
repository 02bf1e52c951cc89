#include "view/layers/fibers/fibers.h"

#include <string.h>

/* Something slow to make, and the text of the settings that it was made from. */
typedef struct {
    Arena arena;
    const char *key;
} Cached;

typedef struct FiberCache {
    Cached selection, masks[FIBER_MOST_ZONES];
    Zone mask_zones[FIBER_MOST_ZONES];
} FiberCache;

/* If the key differs, empties the arena; cached_keep then marks the work as done. */
static bool cached_holds(Cached *cached, const char *key) {
    if (cached->key && text_equal(cached->key, key)) return true;
    arena_free(&cached->arena);
    cached->key = NULL;
    return false;
}

static void cached_keep(Cached *cached, const char *key) {
    cached->key = text_copy(&cached->arena, key, strlen(key));
}

static bool update_zone(Fibers *fibers, int number, Error *error) {
    SCRATCH(scratch);
    const FiberZone *given = &fibers->settings->fiber_zone.items[number];
    FiberCache *cache = fibers->cache;
    if (fiber_zone_is_shape(given)) {
        fibers->zones[number] = fiber_zone_shape(given);
        return true;
    }
    TextBuilder key = {.arena = &scratch};
    fiber_zone_print(given, &key);
    text_append(&key, " %a", fibers->settings->fiber_reach);
    Cached *cached = &cache->masks[number];
    if (!cached_holds(cached, key.text)) {
        if (!fiber_mask_make(&cached->arena, fibers, given, &cache->mask_zones[number], error))
            return false;
        cached_keep(cached, key.text);
    }
    fibers->zones[number] = cache->mask_zones[number];
    return true;
}

static bool load_tract(Fibers *fibers, size_t number, Error *error) {
    FiberTract *own = &fibers->tracts[number];
    if (!own->tract.streamlines.offsets) {
        Tract tract;
        if (!tracts_get(fibers->scene->bundle, number, &tract, error)) return false;
        own->tract = tract;
        own->bounds =
            box_of_points(tract.streamlines.positions, streamlines_point_count(&tract.streamlines));
    }
    if (own->has_index || fibers->zone_count == 0) return true;
    own->has_index =
        tracts_get_index(fibers->scene->bundle, number, &own->tract, &own->index, error);
    return own->has_index;
}

/* The candidates are marked 1. Returns the mark of those that every zone lets through. */
static uint8_t pass_zones(const Fibers *fibers, const FiberTract *own, uint8_t *marks) {
    uint8_t passed = 1;
    /* Boxes and spheres are quick, and leave the masks less to do. */
    for (int are_shapes = 1; are_shapes >= 0; are_shapes--) {
        for (int z = 0; z < fibers->zone_count; z++) {
            const FiberZone *given = &fibers->settings->fiber_zone.items[z];
            if (fiber_zone_is_shape(given) != are_shapes) continue;
            tract_index_mark(&own->index, &own->tract.streamlines, &fibers->zones[z], passed,
                             given->excludes ? 0 : passed + 1, marks);
            passed += !given->excludes;
        }
    }
    return passed;
}

/* A fibre that joins the two hemispheres stays, whole. */
static void unmark_hidden_side(const Fibers *fibers, const Streamlines *streamlines,
                               uint8_t *marks) {
    if (!fibers->scene->content->has_hidden_side) return;
    for (uint32_t s = 0; s < streamlines->count; s++) {
        Polyline line = streamlines_at(streamlines, s);
        if (content_hides(fibers->scene->content, line.points[0]) &&
            content_hides(fibers->scene->content, line.points[line.count - 1]))
            marks[s] = 0;
    }
}

/* The rows from `first` up to `end` are one tract and its groups. */
static void select_in_tract(Fibers *fibers, uint32_t first, uint32_t end) {
    SCRATCH(scratch);
    const FiberName *names = fibers->names.items;
    const FiberTract *own = &fibers->tracts[names[first].tract];
    const TractGroups *groups = &own->tract.groups;
    uint32_t count = own->tract.streamlines.count;
    uint8_t *marks = arena_array(&scratch, uint8_t, count);
    uint32_t *group_row = arena_array(&scratch, uint32_t, count);
    memset(marks, names[first].is_shown, count);
    for (uint32_t row = first + 1; row < end; row++) {
        const uint64_t *offsets = &groups->offsets[names[row].group];
        for (uint64_t i = offsets[0]; names[row].is_shown && i < offsets[1]; i++) {
            marks[groups->members[i]] = 1;
            group_row[groups->members[i]] = row;
        }
    }
    unmark_hidden_side(fibers, &own->tract.streamlines, marks);
    for (uint32_t s = 0; s < count; s++) fibers->named_count += marks[s];

    uint8_t passed = pass_zones(fibers, own, marks);
    for (uint32_t s = 0; s < count; s++)
        if (marks[s] == passed)
            list_push(&fibers->cache->selection.arena, &fibers->shown,
                      (Fiber){group_row[s] ? group_row[s] : first, s});
}

static bool select_fibers(Fibers *fibers, Error *error) {
    const FiberSettings *settings = fibers->settings;
    if (!fiber_names_choose(fibers, settings->tracts, error)) return false;
    for (int z = 0; settings->fiber_selection && z < settings->fiber_zone.count; z++) {
        if (!update_zone(fibers, z, error)) return false;
        fibers->zone_count++;
    }
    for (uint32_t t = 0, first = 0; t < fibers->tract_count; t++) {
        uint32_t end = first + 1 + (uint32_t)fibers->tracts[t].tract.groups.count;
        bool is_needed = false;
        for (uint32_t row = first; row < end; row++) is_needed |= fibers->names.items[row].is_shown;
        if (is_needed && !load_tract(fibers, t, error)) return false;
        if (is_needed) select_in_tract(fibers, first, end);
        first = end;
    }
    return settings->fiber_show != FIBERS_ENDS ||
           fiber_ends_find(&fibers->cache->selection.arena, fibers, error);
}

static bool update_selection(Fibers *fibers, Error *error) {
    SCRATCH(scratch);
    const FiberSettings *settings = fibers->settings;
    TextBuilder key = {.arena = &scratch};
    text_append(&key, "%d %d %d %d %a %s\n", fibers->scene->plan.settings.hemisphere,
                settings->fiber_selection, settings->fiber_show, settings->fiber_limit,
                settings->fiber_reach, settings->tracts);
    option_fiber_zones.print(NULL, &settings->fiber_zone, &key);
    if (cached_holds(&fibers->cache->selection, key.text)) return true;

    fibers->shown = (FiberList){0};
    fibers->ends = (FiberEndList){0};
    fibers->named_count = fibers->zone_count = 0;
    fibers->version++;
    if (!select_fibers(fibers, error)) return false;
    cached_keep(&fibers->cache->selection, key.text);
    return true;
}

/* ---- The layer ---- */

static bool open_fibers(void *state, Scene *scene, Error *error) {
    Fibers *fibers = state;
    fibers->scene = scene;
    fibers->cache = arena_new(scene->arena, FiberCache);
    arena_adopt(scene->arena, &fibers->cache->selection.arena);
    for (int i = 0; i < FIBER_MOST_ZONES; i++)
        arena_adopt(scene->arena, &fibers->cache->masks[i].arena);
    fibers->tract_count = tracts_count(scene->bundle);
    fibers->tracts = arena_array(scene->arena, FiberTract, fibers->tract_count);
    for (size_t t = 0; t < fibers->tract_count; t++)
        if (!tracts_get_names(scene->bundle, t, &fibers->tracts[t].tract, error)) return false;
    scene->has_other_things |= fibers->tract_count > 0;
    fiber_names_list(scene->arena, fibers);
    return true;
}

static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    Fibers *fibers = state;
    fibers->settings = settings;
    if (!update_selection(fibers, error)) return false;
    fibers->has_zones_in_view = fibers->named_count > 0 && scene->plan.is_in_one_piece;
    fibers->are_shown = fibers->has_zones_in_view && fibers->settings->fiber_show != FIBERS_ENDS;
    scene->shown.has_lines_inside |= fibers->are_shown;
    for (size_t n = 0; n < fibers->names.count; n++) {
        const FiberName *name = &fibers->names.items[n];
        if (name->is_shown)
            scene->shown.box = box_union(scene->shown.box, fibers->tracts[name->tract].bounds);
    }
    return true;
}

const Layer fibers_layer = {{fiber_rows, FIBER_SETTING_COUNT},
                            sizeof(FiberSettings),
                            sizeof(Fibers),
                            .open = open_fibers,
                            .update = update,
                            .passes = {[PASS_LINES] = fibers_draw},
                            .tools = {&fiber_tool}};
