/* TRX: little-endian arrays in a zip or a folder, each named NAME[.COLUMNS].TYPE. The positions
 * are RAS millimetres already; the header's matrix only describes the grid of the tracking. */
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "common/cursor.h"
#include "common/text_file.h"
#include "formats/limits.h"
#include "formats/tracts/readers.h"

/* One of the files that are read, named from the top of the TRX. */
typedef struct {
    const char *name;
    Bytes bytes;
} Member;

typedef LIST(Member) MemberList;

static const char GROUPS[] = "groups/";

static bool is_group(const char *name) {
    if (!text_starts_with(name, GROUPS)) return false;
    name += strlen(GROUPS);
    return name[0] != '.' && strchr(name, '.') && !strchr(name, '/');
}

static bool is_wanted(const char *name) {
    return text_equal(name, "header.json") || text_starts_with(name, "positions.") ||
           text_starts_with(name, "offsets.") || is_group(name);
}

/* ---- The arrays ---- */

typedef struct {
    Cursor cursor;
    NumberType type;
    size_t count;
} Numbers;

static const Member *find_member(const MemberList *members, const char *prefix) {
    for (size_t i = 0; i < members->count; i++)
        if (text_starts_with(members->items[i].name, prefix)) return &members->items[i];
    return NULL;
}

static bool open_numbers(const Member *member, bool are_whole, Numbers *numbers, Error *error) {
    NumberType type;
    if (!number_type_find(strrchr(member->name, '.') + 1, &type) ||
        are_whole != (type < NUMBER_F16))
        return fail(error, "its %s has a type that TRX does not allow; export it again",
                    member->name);
    *numbers = (Numbers){cursor_little_endian(member->bytes), type,
                         member->bytes.size / number_size(type)};
    return member->bytes.size % number_size(type) == 0 ||
           fail(error, "its %s is cut short; copy it again", member->name);
}

/* The header's other values are arrays of numbers, so a key's text can stand nowhere else. */
static bool header_count(const char *json, const char *quoted_key, size_t *count) {
    const char *key = strstr(json, quoted_key);
    const char *colon = key ? strchr(key, ':') : NULL;
    if (!colon) return false;
    char *end;
    double number = strtod(colon + 1, &end);
    if (end == colon + 1 || !(number >= 0 && number <= (double)LIMIT_TRACT_POINTS)) return false;
    *count = (size_t)number;
    return true;
}

typedef struct {
    size_t streamline_count, point_count;
    uint32_t *kept_before; /* for each of the file's streamlines and one more: those not empty */
} Layout;

static bool read_positions(Arena *arena, const Member *member, const Layout *layout,
                           TractFile *tracts, Error *error) {
    Numbers numbers;
    if (!open_numbers(member, false, &numbers, error)) return false;
    if (numbers.count != 3 * layout->point_count)
        return fail(error, "has %zu points where its header says %zu; copy it again",
                    numbers.count / 3, layout->point_count);
    tracts->positions = arena_array(arena, Vec3, layout->point_count);
    cursor_floats(&numbers.cursor, numbers.type, numbers.count, (float *)tracts->positions);
    return true;
}

/* The specification has an offset for each streamline. The reference library adds the end of the
 * last, so a writer that mixes the two counts one streamline too few. */
static bool count_streamlines(Numbers offsets, Layout *layout, TractFile *tracts, Error *error) {
    size_t stated = layout->streamline_count;
    if (offsets.count == stated) return true;
    if (offsets.count > stated) {
        cursor_seek(&offsets.cursor, (offsets.count - 1) * number_size(offsets.type));
        bool has_end = cursor_number(&offsets.cursor, offsets.type) >= (double)layout->point_count;
        layout->streamline_count = offsets.count - has_end;
        tracts->is_miscounted = layout->streamline_count > stated;
        if (layout->streamline_count <= stated + 1) return true;
    }
    return fail(error, "has %zu offsets for %zu streamlines; copy it again", offsets.count, stated);
}

static bool read_offsets(Arena *arena, const Member *member, Layout *layout, TractFile *tracts,
                         Error *error) {
    Numbers numbers;
    if (!open_numbers(member, true, &numbers, error) ||
        !count_streamlines(numbers, layout, tracts, error))
        return false;

    size_t count = layout->streamline_count;
    OffsetList offsets = {0};
    list_push(arena, &offsets, 0);
    layout->kept_before = arena_array(arena, uint32_t, count + 1);
    double points = (double)layout->point_count, previous = 0;
    for (size_t i = 0; i <= count; i++) {
        double offset = i < numbers.count ? cursor_number(&numbers.cursor, numbers.type) : points;
        if (offset < previous || offset > points || (i == 0 && offset != 0) ||
            (i == count && offset != points))
            return fail(error, "its offset %zu is out of order; copy it again", i);
        end_streamline(arena, &offsets, (uint64_t)offset);
        layout->kept_before[i] = (uint32_t)(offsets.count - 1);
        previous = offset;
    }
    tracts->offsets = offsets.items;
    tracts->count = (uint32_t)(offsets.count - 1);
    return true;
}

static bool read_group(Arena *arena, const Member *member, const Layout *layout, TractFile *tracts,
                       Error *error) {
    Numbers numbers;
    if (!open_numbers(member, true, &numbers, error)) return false;
    const char *name = member->name + strlen(GROUPS);
    uint32_t *members = arena_array(arena, uint32_t, numbers.count);
    TractGroup group = {text_decode(arena, name, (size_t)(strrchr(name, '.') - name)), members};
    for (size_t i = 0; i < numbers.count; i++) {
        double index = cursor_number(&numbers.cursor, numbers.type);
        if (index < 0 || index >= (double)layout->streamline_count)
            return fail(error, "its group %s names streamline %.0f of %zu; export it again",
                        group.name, index, layout->streamline_count);
        const uint32_t *kept = &layout->kept_before[(size_t)index];
        if (kept[1] > kept[0]) members[group.member_count++] = kept[0];
    }
    list_push(arena, &tracts->groups, group);
    return true;
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const Member *)a)->name, ((const Member *)b)->name);
}

static bool read_members(Arena *arena, MemberList *members, TractFile *tracts, Error *error) {
    SCRATCH(scratch);
    if (members->count > 0) qsort(members->items, members->count, sizeof(Member), by_name);
    const Member *header = find_member(members, "header.json");
    if (!header) return fail(error, "holds no header.json, so it is no TRX; check the path");
    Layout layout;
    const char *json = text_decode(&scratch, header->bytes.data, header->bytes.size);
    if (!header_count(json, "\"NB_STREAMLINES\"", &layout.streamline_count) ||
        !header_count(json, "\"NB_VERTICES\"", &layout.point_count))
        return fail(error, "its header.json lacks NB_STREAMLINES or NB_VERTICES; export it again");

    /* An empty TRX may be its header alone. */
    tracts->offsets = arena_new(arena, uint64_t);
    tracts->positions = arena_array(arena, Vec3, 0);
    if (layout.point_count == 0) return true;

    const Member *positions = find_member(members, "positions.");
    const Member *offsets = find_member(members, "offsets.");
    if (!positions || !offsets) return fail(error, "lacks its positions or offsets; copy it again");
    if (!read_positions(arena, positions, &layout, tracts, error) ||
        !read_offsets(arena, offsets, &layout, tracts, error))
        return false;
    for (size_t i = 0; i < members->count; i++)
        if (is_group(members->items[i].name) &&
            !read_group(arena, &members->items[i], &layout, tracts, error))
            return false;
    return true;
}

/* ---- A folder ---- */

bool trx_read_folder(Arena *arena, const char *folder, TractFile *tracts, Error *error) {
    SCRATCH(scratch);
    TextList names = {0}, groups = {0};
    const char *group_folder = path_join(&scratch, folder, GROUPS);
    if (!folder_list(&scratch, folder, &names, error) ||
        (path_is_folder(group_folder) && !folder_list(&scratch, group_folder, &groups, error)))
        return false;
    for (size_t i = 0; i < groups.count; i++)
        list_push(&scratch, &names, text_format(&scratch, "%s%s", GROUPS, groups.items[i]));

    MemberList members = {0};
    for (size_t i = 0; i < names.count; i++) {
        Member member = {names.items[i]};
        if (!is_wanted(member.name)) continue;
        const char *path = path_join(arena, folder, member.name);
        if (!file_map(&scratch, path, &member.bytes, error)) return false;
        list_push(&scratch, &members, member);
        list_push(arena, &tracts->files, path);
    }
    return read_members(arena, &members, tracts, error);
}

/* ---- A zip ---- */

static void discard_zip(void *archive) {
    zip_discard(archive);
}

static zip_t *open_zip(Arena *arena, Bytes bytes) {
    zip_source_t *source = zip_source_buffer_create(bytes.data, bytes.size, 0, NULL);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (archive)
        arena_defer(arena, discard_zip, archive);
    else
        zip_source_free(source);
    return archive;
}

/* Takes the member's size from `*budget`. Asking for one more byte has the checksum tested. */
static bool unzip(Arena *arena, zip_t *archive, zip_uint64_t index, size_t *budget, Bytes *bytes) {
    zip_stat_t status;
    if (zip_stat_index(archive, index, 0, &status) != 0 || status.size > *budget) return false;
    zip_file_t *file = zip_fopen_index(archive, index, 0);
    if (!file) return false;
    *budget -= status.size;
    uint8_t *data = arena_array(arena, uint8_t, status.size + 1);
    bool is_whole = zip_fread(file, data, status.size) == (zip_int64_t)status.size &&
                    zip_fread(file, data + status.size, 1) == 0;
    *bytes = (Bytes){data, status.size};
    return zip_fclose(file) == 0 && is_whole;
}

/* Zipping a TRX's folder puts that folder's name before every member's. */
static const char *zip_top(Arena *arena, zip_t *archive) {
    if (zip_name_locate(archive, "header.json", 0) >= 0) return "";
    zip_int64_t header = zip_name_locate(archive, "header.json", ZIP_FL_NODIR);
    const char *name = header < 0 ? NULL : zip_get_name(archive, (zip_uint64_t)header, 0);
    return name ? text_copy(arena, name, (size_t)(path_name(name) - name)) : "";
}

bool trx_read_zip(Arena *arena, Bytes bytes, TractFile *tracts, Error *error) {
    SCRATCH(scratch);
    zip_t *archive = open_zip(&scratch, bytes);
    if (!archive) return fail(error, "is a zip that is cut short or damaged; copy it again");

    size_t budget = bytes.size * DEFLATE_MAX_RATIO, most = bytes.size + LIMIT_EXPANDED_BYTES;
    if (budget > most) budget = most;
    const char *top = zip_top(&scratch, archive);
    MemberList members = {0};
    for (zip_uint64_t i = 0; i < (zip_uint64_t)zip_get_num_entries(archive, 0); i++) {
        const char *name = zip_get_name(archive, i, 0);
        if (!name || !text_starts_with(name, top) || !is_wanted(name + strlen(top))) continue;
        Member member = {name + strlen(top)};
        if (!unzip(&scratch, archive, i, &budget, &member.bytes))
            return fail(error, "its %s is damaged or too large; copy it again", member.name);
        list_push(&scratch, &members, member);
    }
    return read_members(arena, &members, tracts, error);
}
