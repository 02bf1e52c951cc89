#include "view/scene/fibers/fibers.h"

#include <string.h>

#include "view/scene/fibers/fiber_ends.h"
#include "view/scene/fibers/fiber_masks.h"
#include "view/scene/fibers/fiber_names.h"
#include "view/scene/parts/parts.h"
#include "view/scene/volumes/volumes.h"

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

static void free_cache(void *resource) {
    FiberCache *cache = resource;
    arena_free(&cache->selection.arena);
    for (int i = 0; i < FIBER_MOST_ZONES; i++) arena_free(&cache->masks[i].arena);
}

bool fibers_open(Scene *scene, Error *error) {
    Fibers *fibers = scene->fibers = arena_new(scene->arena, Fibers);
    fibers->cache = arena_new(scene->arena, FiberCache);
    arena_defer(scene->arena, free_cache, fibers->cache);
    fibers->tract_count = tracts_count(scene->bundle);
    fibers->tracts = arena_array(scene->arena, FiberTract, fibers->tract_count);
    for (size_t t = 0; t < fibers->tract_count; t++)
        if (!tracts_get_names(scene->bundle, t, &fibers->tracts[t].tract, error)) return false;
    fiber_names_list(scene->arena, fibers);
    return true;
}

static bool update_zone(Scene *scene, int number, Error *error) {
    SCRATCH(scratch);
    const FiberZone *given = &scene->settings.fiber_zone.items[number];
    FiberCache *cache = scene->fibers->cache;
    if (fiber_zone_is_shape(given)) {
        scene->fibers->zones[number] = fiber_zone_shape(given);
        return true;
    }
    TextBuilder key = {.arena = &scratch};
    fiber_zone_print(given, &key);
    text_append(&key, " %a", scene->settings.fiber_reach);
    Cached *cached = &cache->masks[number];
    if (!cached_holds(cached, key.text)) {
        if (!fiber_mask_make(&cached->arena, scene, given, &cache->mask_zones[number], error))
            return false;
        cached_keep(cached, key.text);
    }
    scene->fibers->zones[number] = cache->mask_zones[number];
    return true;
}

static bool load_tract(Scene *scene, size_t number, Error *error) {
    FiberTract *own = &scene->fibers->tracts[number];
    if (!own->tract.streamlines.offsets) {
        Tract tract;
        if (!tracts_get(scene->bundle, number, &tract, error)) return false;
        own->tract = tract;
        own->bounds =
            box_of_points(tract.streamlines.positions, streamlines_point_count(&tract.streamlines));
    }
    if (own->has_index || scene->fibers->zone_count == 0) return true;
    own->has_index = tracts_get_index(scene->bundle, number, &own->tract, &own->index, error);
    return own->has_index;
}

/* Marks of 1 go in. Returns the mark of the streamlines that every zone lets through. */
static uint8_t pass_zones(const Scene *scene, const FiberTract *own, uint8_t *marks) {
    uint8_t passed = 1;
    /* Boxes and spheres are quick, and leave the masks less to do. */
    for (int are_shapes = 1; are_shapes >= 0; are_shapes--) {
        for (int z = 0; z < scene->fibers->zone_count; z++) {
            const FiberZone *given = &scene->settings.fiber_zone.items[z];
            if (fiber_zone_is_shape(given) != are_shapes) continue;
            tract_index_mark(&own->index, &own->tract.streamlines, &scene->fibers->zones[z], passed,
                             given->excludes ? 0 : passed + 1, marks);
            passed += !given->excludes;
        }
    }
    return passed;
}

/* A fibre that joins the two hemispheres stays, whole. */
static void unmark_hidden_side(const Scene *scene, const Streamlines *streamlines, uint8_t *marks) {
    if (!scene->volumes->has_hidden_side) return;
    for (uint32_t s = 0; s < streamlines->count; s++) {
        Polyline line = streamlines_at(streamlines, s);
        if (volumes_hide(scene, line.points[0]) && volumes_hide(scene, line.points[line.count - 1]))
            marks[s] = 0;
    }
}

/* The rows from `first` up to `end` are one tract and its groups. */
static void select_in_tract(Scene *scene, uint32_t first, uint32_t end) {
    SCRATCH(scratch);
    Fibers *fibers = scene->fibers;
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
    unmark_hidden_side(scene, &own->tract.streamlines, marks);
    for (uint32_t s = 0; s < count; s++) fibers->named_count += marks[s];

    uint8_t passed = pass_zones(scene, own, marks);
    for (uint32_t s = 0; s < count; s++)
        if (marks[s] == passed)
            list_push(&fibers->cache->selection.arena, &fibers->shown,
                      (Fiber){group_row[s] ? group_row[s] : first, s});
}

static bool select_fibers(Scene *scene, Error *error) {
    Fibers *fibers = scene->fibers;
    const Settings *settings = &scene->settings;
    if (!fiber_names_choose(fibers, settings->tracts, error)) return false;
    for (int z = 0; settings->fiber_selection && z < settings->fiber_zone.count; z++) {
        if (!update_zone(scene, z, error)) return false;
        fibers->zone_count++;
    }
    for (uint32_t t = 0, first = 0; t < fibers->tract_count; t++) {
        uint32_t end = first + 1 + (uint32_t)fibers->tracts[t].tract.groups.count;
        bool is_needed = false;
        for (uint32_t row = first; row < end; row++) is_needed |= fibers->names.items[row].is_shown;
        if (is_needed && !load_tract(scene, t, error)) return false;
        if (is_needed) select_in_tract(scene, first, end);
        first = end;
    }
    return settings->fiber_show != FIBERS_ENDS ||
           fiber_ends_find(&fibers->cache->selection.arena, scene, error);
}

bool fibers_update(Scene *scene, Error *error) {
    SCRATCH(scratch);
    Fibers *fibers = scene->fibers;
    const Settings *settings = &scene->settings;
    TextBuilder key = {.arena = &scratch};
    text_append(&key, "%d %d %d %d %a %s\n", settings->hemisphere, settings->fiber_selection,
                settings->fiber_show, settings->fiber_limit, settings->fiber_reach,
                settings->tracts);
    option_fiber_zones.print(NULL, &settings->fiber_zone, &key);
    if (cached_holds(&fibers->cache->selection, key.text)) return true;

    *fibers = (Fibers){fibers->tracts, fibers->tract_count, fibers->names,
                       .version = fibers->version + 1, .cache = fibers->cache};
    if (!select_fibers(scene, error)) return false;
    cached_keep(&fibers->cache->selection, key.text);
    return true;
}

bool fibers_have_zones_in_view(const Scene *scene) {
    /* Neither fibres nor zones have a place in a brain that is inflated or taken apart. */
    return scene->fibers->named_count > 0 && scene->settings.inflate == 0 &&
           !parts_are_apart(scene);
}

bool fibers_are_shown(const Scene *scene) {
    return fibers_have_zones_in_view(scene) && scene->settings.fiber_show != FIBERS_ENDS;
}

Box fibers_bounds(const Scene *scene) {
    const Fibers *fibers = scene->fibers;
    Box bounds = box_empty();
    for (size_t row = 0; row < fibers->names.count; row++)
        if (fibers->names.items[row].is_shown)
            bounds = box_union(bounds, fibers->tracts[fibers->names.items[row].tract].bounds);
    return bounds;
}
