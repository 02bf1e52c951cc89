#include "bake/regions/table.h"

static const Color unlabeled_color = {190, 186, 180};

RegionTable region_table_create(Arena *arena) {
    RegionMeaning none = {
        .name = "none", .title = "No label", .side = SIDE_COUNT, .lobe = LOBE_OTHER};
    RegionTable table = {0};
    list_push(arena, &table, (Region){none, unlabeled_color, .has_color = true});
    return table;
}

bool region_table_add(Arena *arena, RegionTable *table, Region region, uint16_t *row,
                      Error *error) {
    if (table->count >= UINT16_MAX)
        return fail(error, "there are more than %d regions; give a parcellation with fewer",
                    UINT16_MAX - 1);
    *row = (uint16_t)table->count;
    list_push(arena, table, region);
    return true;
}

Region region_of_entry(Arena *arena, const LabelEntry *entry) {
    const char *name = text_format(arena, "%s", entry->name);

    /* Tables leave the entries that they do not use black, which no lit surface can be. */
    bool is_black = entry->color.red + entry->color.green + entry->color.blue < 30;
    return (Region){lexicon_look_up(arena, name), entry->color, entry->has_color && !is_black,
                    entry->id};
}

Region region_of_bare_cortex(Arena *arena, Side side) {
    RegionMeaning meaning =
        lexicon_look_up(arena, text_format(arena, "%s.cortex", side_name(side)));
    return (Region){meaning, unlabeled_color, .has_color = true};
}

uint16_t region_table_find(const RegionTable *table, const char *name) {
    for (size_t row = 1; row < table->count; row++)
        if (text_equal(table->items[row].meaning.name, name)) return (uint16_t)row;
    return 0;
}

uint16_t region_table_find_same(const RegionTable *table, const Region *region) {
    for (size_t row = 1; row < table->count; row++)
        if (table->items[row].id == region->id &&
            text_equal(table->items[row].meaning.name, region->meaning.name))
            return (uint16_t)row;
    return 0;
}

/* Hues step by the golden angle, so no two near numbers are alike; tints and shades take turns. */
static Color generated_color(size_t number) {
    static const float saturations[] = {0.62f, 0.45f, 0.7f}, values[] = {0.88f, 0.95f, 0.7f};
    float hue = 6 * (float)fmod(0.04 + 0.381966 * (double)number, 1);
    uint8_t channel[3];
    for (int c = 0; c < 3; c++) {
        float phase = fmodf(5 - 2 * (float)c + hue, 6);
        float dip = clamp_float(min_float(phase, 4 - phase), 0, 1);
        channel[c] = (uint8_t)(255 * values[number % 3] * (1 - saturations[number % 3] * dip));
    }
    return (Color){channel[0], channel[1], channel[2]};
}

/* The earlier row of the same title on the other side, or 0. */
static size_t earlier_twin(const RegionTable *table, size_t row) {
    const RegionMeaning *own = &table->items[row].meaning;
    for (size_t other = 1; own->side != SIDE_COUNT && other < row; other++) {
        const RegionMeaning *meaning = &table->items[other].meaning;
        if (meaning->side == !own->side && text_equal(meaning->title, own->title)) return other;
    }
    return 0;
}

static Color *colors_of(Arena *arena, const RegionTable *table) {
    Color *colors = arena_array(arena, Color, table->count);
    for (size_t row = 0, generated = 0; row < table->count; row++) {
        const Region *region = &table->items[row];
        size_t twin = region->has_color ? 0 : earlier_twin(table, row);
        colors[row] = region->has_color ? region->color
                      : twin            ? colors[twin]
                                        : generated_color(generated++);
    }
    return colors;
}

void region_table_put(Arena *arena, const RegionTable *table, Bundle *bundle, const char *group) {
    SCRATCH(scratch);
    size_t count = table->count;
    const char **names = arena_array(&scratch, const char *, count);
    const char **titles = arena_array(&scratch, const char *, count);
    uint8_t *kinds = arena_array(arena, uint8_t, count),
            *sides = arena_array(arena, uint8_t, count);
    int32_t *ids = arena_array(arena, int32_t, count);
    for (size_t row = 0; row < count; row++) {
        const RegionMeaning *meaning = &table->items[row].meaning;
        names[row] = meaning->name;
        titles[row] = meaning->title;
        kinds[row] = (uint8_t)meaning->kind;
        sides[row] = (uint8_t)meaning->side;
        ids[row] = table->items[row].id;
    }
    bundle_put_texts(bundle, names, count, "%s/name", group);
    bundle_put_texts(bundle, titles, count, "%s/title", group);
    bundle_put(bundle, colors_of(arena, table), SHAPE(count), "%s/color", group);
    bundle_put(bundle, kinds, SHAPE(count), "%s/kind", group);
    bundle_put(bundle, sides, SHAPE(count), "%s/side", group);
    bundle_put(bundle, ids, SHAPE(count), "%s/id", group);
}

bool region_table_get(Arena *arena, Bundle *bundle, const char *group, RegionTable *table,
                      Error *error) {
    Regions regions;
    if (!regions_get_group(bundle, group, &regions, error)) return false;
    *table = region_table_create(arena);
    for (size_t row = 1; row < regions.count; row++) {
        RegionMeaning meaning = lexicon_look_up(arena, array_text(&regions.name, row));
        meaning.title = array_text(&regions.title, row);
        meaning.kind = regions.kind[row];
        meaning.side = regions.side[row];

        list_push(arena, table, (Region){meaning, regions.color[row], true, regions.id[row]});
    }
    return true;
}
