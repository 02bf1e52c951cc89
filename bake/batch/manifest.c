/* A manifest: a row for each subject, and a column for `subject`, `name` and any option of a bake.
 * A cell overrides the command line. An input's option applies to all the row's inputs, unless its
 * column is repeated: then each applies to the input column before it. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bake/batch/batch.h"
#include "common/file.h"
#include "common/spelling.h"
#include "common/text_file.h"
#include "formats/spreadsheet.h"

typedef enum {
    COLUMN_BLANK,
    COLUMN_IGNORED,
    COLUMN_SUBJECT,
    COLUMN_NAME,
    COLUMN_OF_BAKE,
    COLUMN_INPUT,
    COLUMN_OF_ALL_INPUTS,
    COLUMN_OF_ONE_INPUT,
} ColumnKind;

typedef struct {
    ColumnKind kind;
    const char *name;
    const Option *option;
    OptionTable table;
} Column;

typedef struct {
    Batch *batch;
    const char *folder;
    LIST(Column) columns;
} Manifest;

/* ---- Columns ---- */

static const OptionTable *const tables[REQUEST_TABLE_COUNT] = {
    &request_source_options, &request_bake_options, &request_input_options};

/* Options whose names may as well head a column of the user's own notes. */
static const char everyday_words[] = "frame|kind|df|signs|points|edges|feat";

/* "LH_Pial" and "--lh-pial" are lh-pial; "Map 2" and "map.1" are map. */
static char *plain_heading(Arena *arena, const char *heading) {
    char *name = text_format(arena, "%s", heading + strspn(heading, "-"));
    for (char *c = name; *c; c++)
        *c = *c == ' ' || *c == '_' ? '-' : (char)tolower((unsigned char)*c);
    for (size_t end = strlen(name); end > 1 && strchr("0123456789-.", name[end - 1]);)
        name[--end] = 0;
    return name;
}

static Column column_of(Arena *arena, const char *heading) {
    Column column = {*heading ? COLUMN_IGNORED : COLUMN_BLANK, plain_heading(arena, heading)};
    if (text_equal(column.name, "subject")) column.kind = COLUMN_SUBJECT;
    if (text_equal(column.name, "name")) column.kind = COLUMN_NAME;
    for (size_t i = 0; i < REQUEST_TABLE_COUNT; i++) {
        const Option *option = options_find(*tables[i], column.name);
        if (!option || text_equal(option->name, "output")) continue;
        column.option = option;
        column.table = *tables[i];
        column.kind = option->type == &request_input_type   ? COLUMN_INPUT
                      : tables[i] == &request_input_options ? COLUMN_OF_ALL_INPUTS
                                                            : COLUMN_OF_BAKE;
    }
    return column;
}

static bool is_known_heading(const char *heading) {
    SCRATCH(scratch);
    return column_of(&scratch, heading).kind > COLUMN_IGNORED;
}

static size_t count_columns(const Manifest *manifest, const char *name) {
    size_t count = 0;
    for (size_t i = 0; i < manifest->columns.count; i++)
        count += text_equal(manifest->columns.items[i].name, name);
    return count;
}

/* The column that a heading was surely meant to be. Short words, such as "notes" and "names", are
 * near each other by chance, so they count only as plurals. */
static const char *misspelt_name(const Manifest *manifest, const char *heading) {
    SCRATCH(scratch);
    TextList names = {0};
    if (!count_columns(manifest, "subject")) list_push(&scratch, &names, "subject");
    for (size_t t = 0; t < REQUEST_TABLE_COUNT; t++)
        for (size_t i = 0; i < tables[t]->count; i++)
            if (is_known_heading(tables[t]->rows[i].name) &&
                option_choice_index(everyday_words, tables[t]->rows[i].name) < 0)
                list_push(&scratch, &names, tables[t]->rows[i].name);
    const char *likely = heading[0] == '#' ? NULL : spelling_nearest(heading, names);
    return likely && (strlen(heading) >= 6 || text_starts_with(heading, likely)) ? likely : NULL;
}

static bool check_column(const Manifest *manifest, Column *column, const char *heading,
                         Error *error) {
    if (column->kind == COLUMN_IGNORED) {
        const char *likely = misspelt_name(manifest, column->name);
        if (likely)
            return fail(error,
                        "the column '%s' is unknown; call it '%s', or put # before it to "
                        "have it ignored",
                        heading, likely);
        if (heading[0] != '#' && column->name[0] != '#')
            fprintf(stderr, "warning: the column '%s' is no option of a bake, and is ignored\n",
                    text_make_printable(text_format(manifest->batch->arena, "%s", heading)));
    }
    if (column->kind <= COLUMN_IGNORED || column->kind == COLUMN_INPUT ||
        count_columns(manifest, column->name) == 1)
        return true;
    if (column->kind != COLUMN_OF_ALL_INPUTS)
        return fail(error, "there are two '%s' columns; remove one", column->name);
    column->kind = COLUMN_OF_ONE_INPUT;
    return true;
}

static bool check_header(Manifest *manifest, TextList headings, Error *error) {
    if (headings.count && !headings.items[0][0]) /* the row numbers of R and pandas */
        manifest->columns.items[0].kind = COLUMN_IGNORED;
    bool follows_input = false;
    for (size_t i = 0; i < headings.count; i++) {
        Column *column = &manifest->columns.items[i];
        if (headings.items[i][0] && !check_column(manifest, column, headings.items[i], error))
            return false;
        follows_input |= column->kind == COLUMN_INPUT;
        if (column->kind == COLUMN_OF_ONE_INPUT && !follows_input)
            return fail(error, "there are two '%s' columns; put each after its input's column",
                        column->name);
    }
    return count_columns(manifest, "subject") || count_columns(manifest, "name") ||
           fail(error, "has no 'subject' column; start it with a header such as subject,name,spm");
}

/* ---- Cells ---- */

static const char *path_in(const Manifest *manifest, const char *cell) {
    const char *home = getenv("HOME");
    if (home && text_starts_with(cell, "~/"))
        return path_join(manifest->batch->arena, home, cell + 2);
    return path_join(manifest->batch->arena, manifest->folder, cell);
}

/* A bare name that is not beside the manifest may be under $SUBJECTS_DIR. */
static const char *subject_in(const Manifest *manifest, const char *cell) {
    const char *path = path_in(manifest, cell), *subjects = getenv("SUBJECTS_DIR");
    if (!subjects || strchr(cell, '/') || path_is_folder(path) || path_is_file(path)) return path;
    const char *other = path_join(manifest->batch->arena, subjects, cell);
    return path_is_folder(other) ? other : path;
}

/* The cell as a command line would give it. */
static const char *value_in(const Manifest *manifest, const Option *option, const char *cell) {
    int word = text_equal(option->name, "to-mni") ? option_choice_index("identity|fit", cell) : -1;
    if (word >= 0) return word ? "fit" : "identity";
    if (option->type == &option_path || option->type == &request_input_type)
        return path_in(manifest, cell);
    if (option->type == &option_text || option->type == &request_degrees_type) return cell;

    char *value = text_format(manifest->batch->arena, "%s", cell), *comma = strchr(value, ',');
    if (comma) *comma = '.';
    double number; /* "2.0" and "2E+00" are 2, but "2.000" may as well be two thousand */
    bool is_whole = (option->type == &option_integer || option->type == &option_extent) &&
                    text_to_number(value, &number) && number == floor(number) &&
                    !text_ends_with(value, ".000");
    return is_whole ? text_format(manifest->batch->arena, "%.0f", number) : value;
}

static bool set_option(const Manifest *manifest, const Column *column, const char *cell,
                       void *values, Error *error) {
    return options_set((OptionTarget){column->table, values}, column->name,
                       value_in(manifest, column->option, cell), manifest->batch->arena, error);
}

static bool is_value_of(const Manifest *manifest, const Column *column, const char *cell,
                        Error *error) {
    if (column->kind != COLUMN_INPUT)
        return set_option(manifest, column, cell, &(InputOptions){0}, error);
    return (strpbrk(cell, "./") && !text_to_number(cell, &(double){0})) ||
           path_is_file(path_in(manifest, cell)) || path_is_folder(path_in(manifest, cell)) ||
           fail(error, "'%s' is no path", cell);
}

/* Such a column is an option only if each of its cells is a value of that. */
static void pass_over_notes(Manifest *manifest, const Sheet *sheet, size_t at) {
    Column *column = &manifest->columns.items[at];
    if (!column->option || option_choice_index(everyday_words, column->name) < 0) return;
    for (const SheetRow *row = sheet->rows.items; row < sheet->rows.items + sheet->rows.count;
         row++) {
        const char *cell = at < row->cells.count ? row->cells.items[at] : "";
        Error error;
        if (!*cell || text_equal(cell, sheet->header.cells.items[at]) ||
            is_value_of(manifest, column, cell, &error))
            continue;
        fprintf(stderr, "warning: the column '%s' is taken for notes, and ignored; line %zu: %s\n",
                column->name, row->line, text_make_printable(error.message));
        *column = (Column){COLUMN_IGNORED, "#"};
        return;
    }
}

static bool apply_cell(const Manifest *manifest, const Column *column, const char *cell, Job *job,
                       Error *error) {
    Request *request = &job->request;
    switch (column->kind) {
    case COLUMN_BLANK:
        return fail(error,
                    "'%s' stands under no heading; name its column, or quote a value that "
                    "holds the separator",
                    cell);
    case COLUMN_SUBJECT: request->subject = subject_in(manifest, cell); return true;
    case COLUMN_NAME: job->name = cell; return true;
    case COLUMN_OF_BAKE: return set_option(manifest, column, cell, request, error);
    case COLUMN_OF_ALL_INPUTS:
        for (size_t i = 0; i < request->inputs.count; i++)
            if (!set_option(manifest, column, cell, &request->inputs.items[i].options, error))
                return false;
        return set_option(manifest, column, cell, &request->shared, error) &&
               set_option(manifest, column, cell, &request->latest, error);
    default: return true;
    }
}

static bool add_inputs(const Manifest *manifest, TextList cells, Request *request, Error *error) {
    bool has_input = false;
    for (size_t i = 0; i < cells.count && i < manifest->columns.count; i++) {
        const Column *column = &manifest->columns.items[i];
        const char *cell = cells.items[i];
        bool is_input = column->kind == COLUMN_INPUT;
        if (is_input) has_input = *cell;
        if (!*cell || !has_input || (!is_input && column->kind != COLUMN_OF_ONE_INPUT)) continue;
        if (!set_option(manifest, column, cell, is_input ? (void *)request : &request->latest,
                        error))
            return false;
    }
    request_finish(request);
    return true;
}

static bool read_row(const Manifest *manifest, SheetRow row, Error *error) {
    Job job = job_start(manifest->batch);
    job.line = row.line;
    const Column beyond = {COLUMN_BLANK};
    for (size_t i = 0; i < row.cells.count; i++) {
        const Column *column = i < manifest->columns.count ? &manifest->columns.items[i] : &beyond;
        const char *cell = row.cells.items[i];
        if (*cell && !apply_cell(manifest, column, cell, &job, error)) return false;
    }
    if (!add_inputs(manifest, row.cells, &job.request, error)) return false;
    bool has_brain = job.request.subject || request_has_loose_files(&job.request);
    if (!has_brain && (count_columns(manifest, "subject") || !job.request.inputs.count))
        return fail(error, "has no subject; fill in its cell, or remove the row");

    list_push(manifest->batch->arena, &manifest->batch->jobs, job);
    return true;
}

/* As where two manifests were joined. */
static bool repeats_header(const Sheet *sheet, SheetRow row) {
    bool is_same = row.cells.count == sheet->header.cells.count && row.cells.count > 1;
    for (size_t i = 0; is_same && i < row.cells.count; i++)
        is_same = text_equal(row.cells.items[i], sheet->header.cells.items[i]);
    return is_same;
}

bool manifest_read(Batch *batch, const char *path, Error *error) {
    Sheet sheet;
    if (!spreadsheet_read(batch->arena, path, is_known_heading, &sheet, error)) return false;
    if (text_file_is_guessed(path))
        fprintf(stderr,
                "warning: %s is not UTF-8, and is read as Windows-1252; if its names come out "
                "wrong, save it as UTF-8\n",
                path);
    Manifest manifest = {batch, path_folder(batch->arena, path)};
    for (size_t i = 0; i < sheet.header.cells.count; i++) {
        list_push(batch->arena, &manifest.columns,
                  column_of(batch->arena, sheet.header.cells.items[i]));
        pass_over_notes(&manifest, &sheet, i);
    }
    if (!check_header(&manifest, sheet.header.cells, error)) return fail_within(error, "%s", path);
    for (size_t i = 0; i < sheet.rows.count; i++) {
        SheetRow row = sheet.rows.items[i];
        if (repeats_header(&sheet, row) || read_row(&manifest, row, error)) continue;
        error->is_usage = false;
        return fail_within(error, "%s: line %zu", path, row.line);
    }
    return true;
}
