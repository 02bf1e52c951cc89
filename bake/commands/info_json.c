#include "bake/commands/info_json.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "bake/sharing.h"
#include "common/file.h"
#include "common/text_file.h"

static void append_string(TextBuilder *out, const char *text) {
    SCRATCH(scratch);
    text_append(out, "\"");
    for (const char *c = text_decode(&scratch, text, strlen(text)); *c; c++) {
        if ((unsigned char)*c < ' ')
            text_append(out, "\\u%04x", (unsigned)*c);
        else
            text_append(out, *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    }
    text_append(out, "\"");
}

static void append_item(TextBuilder *out, DataType type, const void *item) {
    double number = type_load(type, item);
    if (type == TYPE_TEXT)
        append_string(out, item);
    else if (type == TYPE_U64) /* a checksum, which JSON's numbers cannot hold */
        text_append(out, "\"%016" PRIx64 "\"", *(const uint64_t *)item);
    else if (!isfinite(number))
        text_append(out, "null");
    else if (type == TYPE_F32)
        text_append_floats(out, item, 1);
    else
        text_append(out, "%.17g", number);
}

static bool append_value(Bundle *bundle, const char *path, TextBuilder *out, Error *error) {
    const SchemaRow *row = schema_find(path);
    Array array;
    if (!bundle_get(bundle, &array, error, "%s", path)) return false;
    if (*row->shape) text_append(out, "[");
    for (size_t i = 0; i < array.rows; i++) {
        if (i) text_append(out, ", ");
        append_item(out, row->type, (const char *)array.data + i * array.item_size);
    }
    if (*row->shape) text_append(out, "]");
    return true;
}

/* Single values, lists of a fixed length, and the provenance's lists. */
static bool is_small(const char *path) {
    SchemaShape shape = schema_shape(schema_find(path));
    return shape.rank == 0 ||
           (shape.rank == 1 && (!shape.axis[0].name[0] || text_starts_with(path, "/provenance/")));
}

static bool append_group(Bundle *bundle, TextList paths, const char *group, TextBuilder *out,
                         Error *error) {
    const char *comma = "";
    text_append(out, "{");
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        if (!text_starts_with(path, group) || path + strlen(group) + 1 != path_name(path) ||
            !is_small(path))
            continue;
        text_append(out, "%s\"%s\": ", comma, path_name(path));
        if (!append_value(bundle, path, out, error)) return false;
        comma = ", ";
    }
    text_append(out, "}");
    return true;
}

static bool append_list(Bundle *bundle, TextList paths, const char *kind, TextBuilder *out,
                        Error *error) {
    text_append(out, "  \"%s\": [", kind);
    for (size_t i = 0, count = bundle_count(bundle, "/%s", kind); i < count; i++) {
        text_append(out, "%s\n    ", i ? "," : "");
        if (!append_group(bundle, paths, text_format(out->arena, "/%s/%zu", kind, i), out, error))
            return false;
    }
    text_append(out, "],\n");
    return true;
}

static bool append_dataset(Bundle *bundle, const char *path, TextBuilder *out, Error *error) {
    const SchemaRow *row = schema_find(path);
    Array array;
    if (!bundle_get_shape(bundle, &array, error, "%s", path)) return false;
    append_string(out, path);
    text_append(out, ": {\"type\": \"%s\", \"shape\": [", type_name(row->type));
    for (int axis = 0; axis < schema_shape(row).rank; axis++)
        text_append(out, "%s%zu", axis ? ", " : "", array.shape.size[axis]);
    text_append(out, "], \"unit\": \"%s\"%s", row->unit, *row->shape ? "" : ", \"value\": ");
    if (!*row->shape && !append_value(bundle, path, out, error)) return false;
    text_append(out, "}");
    return true;
}

bool info_as_json(Bundle *bundle, TextBuilder *out, Error *error) {
    const char *const kinds[] = {"maps", "series", "atlases", "tracts", "context", "provenance"};
    TextList paths = bundle_list(out->arena, bundle);
    bool may_show_face;
    if (!sharing_may_show_face(bundle, &may_show_face, error)) return false;
    text_append(out, "{\n  \"format_version\": %d,\n  \"packed\": %s,\n  \"may_show_face\": %s,\n",
                BUNDLE_FORMAT_VERSION, bundle_is_packed(bundle) ? "true" : "false",
                may_show_face ? "true" : "false");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (!append_list(bundle, paths, kinds[i], out, error)) return false;
    text_append(out, "  \"datasets\": {");
    for (size_t i = 0; i < paths.count; i++) {
        text_append(out, "%s\n    ", i ? "," : "");
        if (!append_dataset(bundle, paths.items[i], out, error)) return false;
    }
    text_append(out, "}\n}\n");
    return true;
}
