/* A bundle's checksums stop nearly every mutation of its bytes, and HDF5's parser is not ours. So
 * the input is a list of edits to a sound bundle, which are sealed with right checksums as a
 * forger's would be. What the checks let through is then shown, picked and tabled, short of OpenGL.
 */
#include <string.h>

#include "common/count.h"
#include "common/cursor.h"
#include "formats/bundle/dataset.h"
#include "tests/fuzz/fuzz.h"
#include "view/app/scene_file.h"
#include "view/layers/controls.h"
#include "view/layers/cortex/paint.h"
#include "view/layers/slices/slices.h"

/* The last two are baked by todays_bundle.py, and lie beside this program. */
typedef enum { RELEASED, TODAYS, EXTRACTED, ORIGINAL_COUNT } Original;

typedef enum { SET_BITS, SET_SMALL, NUDGE, RESIZE, RESIZE_GROUP, REMOVE, EDIT_KIND_COUNT } EditKind;

typedef struct {
    size_t dataset, place; /* both wrap around */
    EditKind kind;
    int32_t value;
} Edit;

enum { EDIT_BYTES = 11, MOST_EDITS = 6, LARGEST_DATASET = 4 << 20 };

/* The linker leads the scene's call of bundle_open to open_forged. */
bool open_file(Arena *arena, const char *path, Bundle **bundle,
               Error *error) __asm__("__real_bundle_open");
bool open_forged(Arena *arena, const char *path, Bundle **bundle,
                 Error *error) __asm__("__wrap_bundle_open");
static Bundle *forged;

bool open_forged(Arena *arena, const char *path, Bundle **bundle, Error *error) {
    (void)arena, (void)path, (void)error;
    *bundle = forged;
    return true;
}

/* ---- Forging ---- */

static const Bundle *sound_bundle(Original original) {
    static Arena arena;
    static Bundle *bundles[ORIGINAL_COUNT];
    if (bundles[original]) return bundles[original];
    const char *own = path_folder(&arena, path_resolved(&arena, "/proc/self/exe"));
    const char *path =
        original == RELEASED
            ? "tests/released/1/bundle.h5"
            : path_join(&arena, own, original == TODAYS ? "today.h5" : "extracted.h5");
    Bundle *bundle;
    Error error;
    bool is_read = open_file(&arena, path, &bundle, &error);
    for (size_t i = 0; is_read && i < bundle->datasets.count; i++)
        is_read = bundle_get(bundle, &(Array){0}, &error, "%s", bundle->datasets.items[i]->path);
    assert(is_read);
    return bundles[original] = bundle;
}

/* As if it had been described from a mapping, but not yet checked. */
static Bundle *unchecked_copy(Arena *arena, const Bundle *original) {
    Bundle *bundle = bundle_create(arena);
    bundle->path = "forged.h5";
    for (size_t i = 0; i < original->datasets.count; i++) {
        Dataset *dataset = arena_copy(arena, original->datasets.items[i], 1, sizeof *dataset);
        dataset->mapped = dataset->array.data;
        dataset->array.data = NULL;
        list_push(arena, &bundle->datasets, dataset);
    }
    return bundle;
}

/* In a block of just the dataset's size, so that AddressSanitizer sees its bounds. */
static uint8_t *own_bytes(Arena *arena, Dataset *dataset, size_t earlier_size) {
    uint8_t *bytes = arena_alloc(arena, dataset_size(dataset), 1);
    dataset->mapped = memcpy(bytes, dataset->mapped, min_size(earlier_size, dataset_size(dataset)));
    return bytes;
}

static void seal(Arena *arena, Dataset *dataset) {
    dataset->has_frames = false;
    uint64_t checksum = dataset_checksum(dataset, 0, dataset->mapped);
    dataset->checksums = arena_copy(arena, &checksum, 1, sizeof checksum);
}

static void set_item(Arena *arena, Dataset *dataset, Edit edit) {
    DataType type = dataset->row->type;
    size_t size = type_size(type), count = dataset_size(dataset) / size;
    if (!count) return;
    uint8_t *item = own_bytes(arena, dataset, SIZE_MAX) + edit.place % count * size;
    int64_t bits = edit.kind == SET_BITS ? edit.value : (int8_t)edit.value;
    if (edit.kind != SET_BITS && (type == TYPE_F32 || type == TYPE_F64)) {
        type_store(type, item, (double)bits + (edit.kind == NUDGE ? type_load(type, item) : 0));
    } else {
        uint64_t whole = 0;
        if (edit.kind == NUDGE) memcpy(&whole, item, size);
        whole = type == TYPE_F64 ? (uint64_t)bits << 32 : whole + (uint64_t)bits;
        memcpy(item, &whole, size);
    }
    seal(arena, dataset);
}

static void resize(Arena *arena, Dataset *dataset, int axis, size_t size) {
    Dataset resized = *dataset;
    resized.array.shape.size[axis] = size;
    dataset_set_shape(&resized, resized.array.shape, resized.array.item_size);
    if (dataset_size(&resized) > LARGEST_DATASET) return;
    own_bytes(arena, &resized, dataset_size(dataset));
    seal(arena, &resized);
    *dataset = resized;
}

/* With RESIZE_GROUP, the datasets that must agree with it change too. */
static void resize_axis(Bundle *bundle, Dataset *chosen, Edit edit) {
    SchemaShape shape = schema_shape(chosen->row);
    if (!shape.rank) return;
    int axis = (int)(edit.place % (size_t)shape.rank);
    size_t size = chosen->array.shape.size[axis];
    size = edit.value & 0x100 ? size + (size_t)(int8_t)edit.value : (size_t)edit.value % 4;
    if (size > LARGEST_DATASET) return;
    const char *group = path_folder(bundle->arena, chosen->path);
    for (size_t i = 0; i < bundle->datasets.count; i++) {
        Dataset *dataset = bundle->datasets.items[i];
        SchemaAxis own = schema_shape(dataset->row).axis[axis];
        bool follows = edit.kind == RESIZE_GROUP && own.name[0] &&
                       text_equal(own.name, shape.axis[axis].name) &&
                       text_starts_with(dataset->path, group);
        if ((dataset == chosen || follows) && size + own.plus >= shape.axis[axis].plus)
            resize(bundle->arena, dataset, axis, size + own.plus - shape.axis[axis].plus);
    }
}

static void apply(Bundle *bundle, Edit edit) {
    size_t at = edit.dataset % bundle->datasets.count;
    Dataset **items = bundle->datasets.items;
    if (edit.kind == REMOVE)
        for (bundle->datasets.count--; at < bundle->datasets.count; at++) items[at] = items[at + 1];
    else if (edit.kind == RESIZE || edit.kind == RESIZE_GROUP)
        resize_axis(bundle, items[at], edit);
    else
        set_item(bundle->arena, items[at], edit);
}

/* ---- Using ---- */

static const struct {
    Original original;
    const char *flags;
} scenes[] = {
    {RELEASED, "--cut=z=12 --map=0 --area=1 --cortex-opacity=0.5"},
    {RELEASED, "--inflate=1 --context=all"},
    {RELEASED, "--explode=1 --atlas=0"},
    {RELEASED, "--explode=1 --atlas=1 --slabs=3"},
    {RELEASED, "--tracts=all --fiber-zone=box=3,-10,10,30"},
    {RELEASED, "--style=volume --series=0 --show-anatomy=on"},
    {TODAYS, "--map=0,1 --area=1 --hindbrain=on"},
    {TODAYS, "--map=0 --threshold=fwe=0.05 --extent=fdr=0.05 --crosshair=mni:0,0,0"},
    {TODAYS, "--map=0,2 --threshold=fdr=0.05 --extent=3 --hemisphere=left"},
    {TODAYS, "--map=3 --flatten=1 --area=1"},
    {TODAYS, "--map=4 --explode=1"},
    {TODAYS, "--map=4 --threshold=0.4 --cut=y=0"},
    {TODAYS, "--series=0 --points-color=power --points-size=power"},
    {TODAYS, "--series=1 --series-frame=1 --points-color=lobe --points-chosen=a"},
    {EXTRACTED, "--tracts=outer"},
    {EXTRACTED, "--tracts=none --cut=y=0 --cortex-color=curvature"},
};

static void pick(const Scene *scene) {
    enum { SIDE = 3 };
    Camera camera = plan_camera(&scene->plan, SIDE, SIDE);
    Error error = {0};
    for (int x = 0; x < SIDE; x++) {
        Ray ray = camera_ray(&camera, (float)x + 0.5f, SIDE / 2.0f);
        fuzz_check(scene_pick(scene, ray, PICK_SOURCE | PICK_AREA, &(Pick){0}, &error), &error);
        fuzz_check(subject_nearest_cortex(scene->subject, ray.origin, &(Vec3){0}, &error), &error);
    }
}

/* What the cortex's pass, the legend and the table take from each map. */
static void read_maps(const Scene *scene) {
    SCRATCH(scratch);
    Error error = {0};
    for (size_t n = 0; n < scene->content->count; n++) {
        const ShownVolume *map = scene->content->maps[n];
        const PaintVertex *vertices;
        readout_rule(&scratch, map);
        for (Side side = 0; side <= SIDE_OF_SOLID; side++)
            if (paint_shows_surface(&scene->plan, side))
                fuzz_check(paint_vertices(&scratch, &scene->plan, scene->subject, map, side,
                                          &vertices, &error),
                           &error);
    }
    fuzz_check(content_save_table(scene->content, "/dev/null", &error), &error);
}

/* False if the bundle was refused. */
static bool show(Arena *arena, const char *flags) {
    enum { SIDE = 12 };
    Settings settings = settings_default(arena);
    Scene *scene = arena_new(arena, Scene);
    Error error = {0};
    OptionTarget target = settings_target(arena, &settings);
    bool is_parsed =
        options_parse(&target, 1, text_split(arena, flags, " "), &(TextList){0}, arena, &error);
    assert(is_parsed);
    if (!fuzz_check(scene_open(arena, "", scene, &error) &&
                        scene_update(scene, &settings, NO_HELD_VIEW, &error),
                    &error))
        return false;
    pick(scene);
    read_maps(scene);
    uint8_t pixels[SIDE * SIDE][4];
    Slice slice = {SLICE_AXIAL, box_center(slice_bounds(scene)), 4, SIDE, SIDE, 1};
    fuzz_check(slice_paint(scene, &slice, pixels, &error), &error);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 1 + MOST_EDITS * EDIT_BYTES) return -1;
    SCRATCH(arena);
    Cursor cursor = {.bytes = {data, size}};
    size_t scene = cursor_u8(&cursor) % COUNT_OF(scenes);
    forged = unchecked_copy(&arena, sound_bundle(scenes[scene].original));
    while (cursor_left(&cursor) >= EDIT_BYTES) {
        Edit edit = {.dataset = cursor_u8(&cursor)};
        edit.dataset |= (size_t)cursor_u8(&cursor) << 8;
        edit.kind = cursor_u8(&cursor) % EDIT_KIND_COUNT;
        edit.place = (uint32_t)cursor_i32(&cursor);
        edit.value = cursor_i32(&cursor);
        apply(forged, edit);
    }
    bool is_shown = show(&arena, scenes[scene].flags);
    assert(is_shown || size > EDIT_BYTES); /* or the scene would test nothing */
    return 0;
}
