/* A table of values for regions, onto the subject's regions. The table's names decide whether its
 * regions stand in rows or in columns. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "bake/regions/lexicon.h"
#include "bake/regions/spellings.h"
#include "bake/sources/sides.h"
#include "bake/sources/site_data.h"
#include "common/count.h"
#include "formats/bundle/subject.h"
#include "formats/labels/region_table.h"

enum { SEARCHED_FIELDS = 20, SEARCHED_ENTRIES = 100 };
enum { MOST_CHOICES = 12, MOST_UNMATCHED = 200 }; /* that a message lists */

/* ---- The table's shape ---- */

/* A table as if its regions stood in rows: each entry has a name, and a cell in each field. */
typedef struct {
    const RegionSpellings *names;
    const char *path;
    RegionSheet read;
    Side side; /* of names without one */
    bool is_turned;
    size_t name_field, first_entry, entry_count, field_count;
    size_t heading_entry, side_field; /* SIZE_MAX for none */
} Table;

static const char *cell_at(const Table *table, size_t entry, size_t field) {
    size_t row = table->is_turned ? field : entry, column = table->is_turned ? entry : field;
    if (row >= table->read.sheet.rows.count) return "";
    TextList cells = table->read.sheet.rows.items[row].cells;
    return column < cells.count ? cells.items[column] : "";
}

static Side side_of_entry(const Table *table, size_t entry) {
    const char *word = cell_at(table, entry, table->side_field);
    Side side = side_of_word(word, strlen(word));
    return side == SIDE_COUNT ? table->side : side;
}

/* For finding the names, one without a side is as good as any. */
static bool names_a_region(const Table *table, size_t entry, size_t field) {
    const char *cell = cell_at(table, entry, field);
    return region_spellings_find(table->names, cell, SIDE_LEFT) ||
           region_spellings_find(table->names, cell, SIDE_RIGHT);
}

static bool has_number(const Table *table, size_t entry) {
    float number;
    for (size_t field = 0; field < table->field_count; field++)
        if (region_sheet_number(&table->read, cell_at(table, entry, field), &number) &&
            !isnan(number))
            return true;
    return false;
}

/* The column or the row that names the most regions, among the first. */
static bool find_names(Table *table) {
    size_t rows = table->read.sheet.rows.count, columns = 0, most = 0;
    for (size_t row = 0; row < rows; row++)
        columns = max_size(columns, table->read.sheet.rows.items[row].cells.count);
    Table trial = *table;
    for (int turn = 0; turn < 2; turn++) {
        trial.is_turned = turn;
        trial.entry_count = turn ? columns : rows;
        trial.field_count = turn ? rows : columns;
        for (trial.name_field = 0; trial.name_field < min_size(trial.field_count, SEARCHED_FIELDS);
             trial.name_field++) {
            size_t count = 0;
            for (size_t entry = min_size(trial.entry_count, SEARCHED_ENTRIES); entry-- > 0;)
                if (names_a_region(&trial, entry, trial.name_field)) {
                    count++;
                    trial.first_entry = entry;
                }
            if (count > most) *table = trial;
            most = max_size(most, count);
        }
    }
    return most > 0;
}

static const char *heading_of(const Table *table, size_t field) {
    return cell_at(table, table->heading_entry, field);
}

/* The first column that is no region: if it has text, or stands first, as numbered people do. */
static size_t column_of_headings(const Table *table) {
    for (size_t entry = 0; entry < min_size(table->entry_count, SEARCHED_ENTRIES); entry++)
        if (!names_a_region(table, entry, table->name_field) &&
            (entry == 0 || !has_number(table, entry)))
            return entry;
    return SIZE_MAX;
}

/* Regions in rows have their headings in the last line without a number above them. */
static void find_headings(Table *table) {
    while (table->first_entry > 0 &&
           (table->is_turned || has_number(table, table->first_entry - 1)))
        table->first_entry--;
    table->heading_entry = table->is_turned     ? column_of_headings(table)
                           : table->first_entry ? table->first_entry - 1
                                                : SIZE_MAX;
    table->side_field = SIZE_MAX;
    for (size_t field = 0; field < table->field_count; field++)
        if (text_matches("hemi*", heading_of(table, field)) ||
            text_matches("side", heading_of(table, field)))
            table->side_field = field;
}

/* ---- Choosing the values ---- */

typedef LIST(size_t) FieldList;

static FieldList fields_with_numbers(Arena *arena, const Table *table) {
    FieldList fields = {0};
    for (size_t field = table->is_turned ? table->name_field : 0; field < table->field_count;
         field++) {
        float number = NAN;
        for (size_t entry = table->first_entry; entry < table->entry_count && isnan(number);
             entry++)
            region_sheet_number(&table->read, cell_at(table, entry, field), &number);
        if (!isnan(number) && field != table->name_field) list_push(arena, &fields, field);
    }
    return fields;
}

static const char *list_some(Arena *arena, TextList texts, size_t most) {
    const char *some = text_make_printable(texts_join(arena, texts_slice(texts, 0, most), ", "));
    return texts.count > most ? text_format(arena, "%s and %zu more", some, texts.count - most)
                              : some;
}

/* Leaves one field, or all for their mean. */
static bool choose_fields(const Table *table, const InputOptions *options, FieldList *fields,
                          Error *error) {
    Arena *arena = table->names->arena;
    *fields = fields_with_numbers(arena, table);
    if (!fields->count)
        return fail(error, "names regions, but has no numbers for them; give a table with both");
    const char *asked = options->column  ? options->column
                        : options->frame ? options->frame
                                         : table->read.usual_column;
    if (!asked && fields->count == 1) return true;
    TextList headings = {0};
    for (size_t n = 0; n < fields->count; n++)
        list_push(arena, &headings, heading_of(table, fields->items[n]));
    long place = -1;
    for (size_t n = fields->count; asked && n-- > 0;)
        if (strcasecmp(asked, headings.items[n]) == 0 &&
            (place < 0 || !text_equal(asked, headings.items[place])))
            place = (long)n;
    if (place < 0 && asked && asked == options->frame) text_to_integer(asked, &place);
    if (place >= 0 && (size_t)place < fields->count) {
        *fields = (FieldList){fields->items + place, 1};
        return true;
    }
    if (asked && table->is_turned && text_equal(asked, "mean")) return true;
    const char *noun = table->is_turned ? "row" : "column";
    return fail(error, "%s; give --column one of %s%s, or --frame a number from 0 to %zu",
                asked ? text_format(arena, "has no %s of numbers called '%s'", noun, asked)
                      : text_format(arena, "has %zu %ss of numbers", fields->count, noun),
                list_some(arena, headings, MOST_CHOICES),
                table->is_turned ? ", or mean for their mean" : "", fields->count - 1);
}

/* ---- Taking the values ---- */

typedef struct {
    float *values;
    const char **given_as; /* for each region, the table's name for it */
    TextList unmatched;
    const char *title;
    bool has_side[SIDE_COUNT + 1];
} Gathered;

static bool mean_of_entry(const Table *table, size_t entry, FieldList fields, float *mean,
                          Error *error) {
    double sum = 0, count = 0;
    for (size_t n = 0; n < fields.count; n++) {
        const char *cell = cell_at(table, entry, fields.items[n]);
        float number;
        if (!region_sheet_number(&table->read, cell, &number))
            return fail(
                error, "line %zu: %s has '%.40s', which is no number; correct or clear it",
                table->read.sheet.rows.items[table->is_turned ? fields.items[n] : entry].line,
                cell_at(table, entry, table->name_field), cell);
        sum += isnan(number) ? 0 : number;
        count += !isnan(number);
    }
    *mean = count > 0 ? (float)(sum / count) : NAN;
    return true;
}

/* A row's heading may be a person's name, so regions in columns are titled by their measure. */
static const char *title_of(const Table *table, FieldList fields, const char *name) {
    if (!table->is_turned) return heading_of(table, fields.items[0]);
    if (fields.count == 1) return region_spelling_measure(name);
    return text_format(table->names->arena, "%s%smean of %zu rows", region_spelling_measure(name),
                       *region_spelling_measure(name) ? ", " : "", fields.count);
}

static bool gather(const Table *table, FieldList fields, Gathered *gathered, Error *error) {
    const RegionSpellings *names = table->names;
    for (size_t entry = table->first_entry; entry < table->entry_count; entry++) {
        if (entry == table->heading_entry) continue;
        const char *name = cell_at(table, entry, table->name_field);
        uint16_t row = region_spellings_find(names, name, side_of_entry(table, entry));
        if (!row && *name) list_push(names->arena, &gathered->unmatched, name);
        if (!row) continue;
        if (gathered->given_as[row])
            return fail(error, "gives %s twice, as %s and as %s; keep one value for each region",
                        array_text(&names->regions.name, row), gathered->given_as[row], name);
        if (!mean_of_entry(table, entry, fields, &gathered->values[row], error)) return false;
        gathered->given_as[row] = name;
        gathered->has_side[min_size(names->regions.side[row], SIDE_COUNT)] = true;
        if (!gathered->title) gathered->title = title_of(table, fields, name);
    }
    return gathered->title ||
           fail(error, "names regions without their hemisphere; put lh_ or rh_ before the names, "
                       "add a column called hemi, or start the file's name with lh. or rh.");
}

static bool read_table(const RegionSpellings *names, const PlacementTask *input, const char *path,
                       Side side, Gathered *gathered, Error *error) {
    Table table = {names, path};
    FieldList fields;
    if (!region_sheet_read(names->arena, path, &table.read, error)) return false;
    log_input(input->log, input->role, path);
    if (comma_is_doubtful(table.read.commas))
        log_warning(input->log,
                    "%s has numbers such as 1,234, whose comma was taken as a decimal point; "
                    "remove it if it groups thousands",
                    input->role);
    table.side = table.read.side == SIDE_COUNT ? side : table.read.side;
    if (!find_names(&table))
        return fail(error,
                    "%s: names none of the subject's regions, such as %s; give a table with their "
                    "names in a row or a column, or choose its parcellation with --parcellation",
                    path, array_text(&names->regions.name, 1));
    find_headings(&table);
    return (choose_fields(&table, input->options, &fields, error) &&
            gather(&table, fields, gathered, error)) ||
           fail_within(error, "%s", path);
}

static bool read_tables(const RegionSpellings *names, const PlacementTask *input,
                        Gathered *gathered, Error *error) {
    NamedSide named = side_of_file(names->arena, input->path);
    if (named.is_weak) named = (NamedSide){SIDE_COUNT};
    if (!read_table(names, input, input->path, named.side, gathered, error)) return false;
    Side other = named.side == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
    if (named.side == SIDE_COUNT) return true;
    if (gathered->has_side[other] && !gathered->has_side[named.side])
        log_warning(input->log, "%s is named for %s, but its regions are of %s, which was taken",
                    input->role, side_name(named.side), side_name(other));
    bool has_other = false;
    for (size_t row = 1; row < names->regions.count; row++)
        has_other |= names->regions.side[row] == other;
    return gathered->has_side[other] || !named.partner || !has_other ||
           read_table(names, input, named.partner, other, gathered, error);
}

/* ---- The whole ---- */

static void read_frame(const SiteData *data, size_t frame, float *values) {
    (void)frame;
    memcpy(values, data->source, data->sites.count * sizeof *values);
}

/* The cortex is shown by its ribbon where there is one, since the labels are dilated there. */
static SiteCells find_cells(Arena *arena, const SiteTask *task, const Regions *regions,
                            const LabelVolume *labels, const float *values) {
    SCRATCH(scratch);
    LIST(uint32_t) voxels = {0}, rows = {0};
    for (size_t n = 0, count = labels->values ? grid_count(&labels->grid) : 0; n < count; n++) {
        uint16_t row = labels->values[n];
        if (isnan(values[row]) ||
            (regions->kind[row] == REGION_CORTEX && regions->side[row] < SIDE_COUNT &&
             task->cortex[regions->side[row]].outer.vertex_count))
            continue;
        list_push(&scratch, &voxels, (uint32_t)n);
        list_push(&scratch, &rows, row);
    }
    PlacedVoxels placed = {labels->grid, voxels.items, (uint32_t)voxels.count};
    return site_layout_voxel_cells(arena, &placed, rows.items, site_layout_cell_mm(task->cortex));
}

bool region_values_read(Arena *arena, const SiteTask *task, SiteData *data, Error *error) {
    SCRATCH(scratch);
    const PlacementTask *input = &task->input;
    Regions regions;
    LabelVolume labels;
    if (!regions_get(input->bundle, &regions, error) ||
        !subject_get_labels(input->bundle, &labels, error))
        return false;
    if (regions.count < 2)
        return fail(error,
                    "%s: is a table of regions, and the subject has none; give a subject "
                    "with a parcellation",
                    input->path);
    RegionSpellings names = region_spellings_of(&scratch, &regions);
    Gathered gathered = {arena_array(arena, float, regions.count),
                         arena_array(&scratch, const char *, regions.count)};
    for (size_t row = 0; row < regions.count; row++) gathered.values[row] = NAN;
    if (!read_tables(&names, input, &gathered, error)) return false;

    AfniVolume *frame = arena_new(arena, AfniVolume);
    frame->label = text_make_printable(text_format(arena, "%s", gathered.title));
    *data = (SiteData){site_layout_of_regions(arena, (uint32_t)regions.count, task->cortex,
                                              task->vertex_region, &labels),
                       .cells = find_cells(arena, task, &regions, &labels, gathered.values),
                       .frames = frame, .read_frame = read_frame, .source = gathered.values};
    data->header = (Image){{sites_row(&data->sites)}, 1, .description = ""};
    for (size_t row = 0; row < regions.count; row++)
        data->given_count += !isnan(gathered.values[row]);
    log_found(input->log, "%s: values for %u regions", input->role, data->given_count);
    if (gathered.unmatched.count)
        log_warning(input->log, "%s: left out, as naming no region of the subject: %s", input->role,
                    list_some(&scratch, gathered.unmatched, MOST_UNMATCHED));
    return true;
}
