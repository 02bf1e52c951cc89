/* AFNI's .HEAD, as its README.attributes describes it: a list of attributes, each with a type, a
 * name, a count and that many values. The voxels are in a .BRIK, volume after volume.
 *
 * The attributes that tell what the volumes mean are handed on as the XML that AFNI puts in a NIfTI
 * file, so that one piece of code reads both. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/text_file.h"
#include "formats/image/image_header.h"
#include "formats/limits.h"
#include "formats/xml.h"

enum {
    VIEW_ACPC = 1,
    VIEW_TALAIRACH = 2,
    UNIT_MILLISECONDS = 77001,
    UNIT_SECONDS = 77002,
    OLD_THRESHOLD_FIRST = 2,
    OLD_THRESHOLD_LAST = 10
};

typedef struct {
    const char *name, *text; /* the latter is NULL for numbers */
    LIST(double) numbers;
} Attribute;

typedef LIST(Attribute) Attributes;

/* ---- Attributes ---- */

/* The word of "KEY = word", or NULL. */
static const char *take_field(Arena *arena, const char **at, const char *key) {
    const char *space = " \t\n", *text = *at + strspn(*at, space);
    if (!text_starts_with(text, key)) return NULL;
    text += strlen(key) + strspn(text + strlen(key), space);
    if (*text++ != '=') return NULL;
    text += strspn(text, space);
    *at = text + strcspn(text, space);
    return text_copy(arena, text, (size_t)(*at - text));
}

/* A string starts after a quote, and "~" stands for NUL. Its count is of bytes, which decoding may
 * have changed, so it runs to the "~" that the next attribute follows. */
static bool take_string(Arena *arena, const char **at, Attribute *attribute) {
    const char *start = *at + strspn(*at, " \t\n"), *end = start;
    if (*start != '\'') return false;
    for (; (end = strchr(end, '~')); end++) {
        const char *next = end + 1 + strspn(end + 1, " \t\n");
        if (!*next || (end[1] == '\n' && text_starts_with(next, "type"))) break;
    }
    if (!end) return false;
    attribute->text = text_copy(arena, start + 1, (size_t)(end - start - 1));
    *at = end + 1;
    return true;
}

static bool take_attribute(Arena *arena, const char **at, Attribute *attribute) {
    const char *type = take_field(arena, at, "type");
    *attribute = (Attribute){take_field(arena, at, "name")};
    const char *count_text = take_field(arena, at, "count");
    long count;
    if (!type || !attribute->name || !count_text || !text_to_integer(count_text, &count))
        return false;
    if (text_equal(type, "string-attribute") && count > 0) return take_string(arena, at, attribute);
    *at += count == 0 ? strspn(*at, " \t\n'") : 0;
    for (char *end; count > 0; count--, *at = end) {
        list_push(arena, &attribute->numbers, strtod(*at, &end));
        if (end == *at) return false;
    }
    return true;
}

/* With AFNI_WRITE_NIML set, AFNI writes the header itself as XML, with strings in quoted pieces. */
static bool take_xml(Arena *arena, const char *text, Attributes *attributes, Error *error) {
    const XmlElement *root;
    if (!xml_parse(arena, text, &root, error)) return false;
    for (const XmlElement *each = xml_child(root, "AFNI_atr"); each; each = xml_next(each)) {
        Attribute attribute = {xml_attribute(each, "atr_name")};
        const char *at = each->text, *first = strchr(at, '"');
        if (first)
            attribute.text = text_copy(
                arena, first + 1, (size_t)(strrchr(at, '"') - first - (strrchr(at, '"') > first)));
        for (char *end; !first; at = end) {
            double number = strtod(at, &end);
            if (end == at) break;
            list_push(arena, &attribute.numbers, number);
        }
        list_push(arena, attributes, attribute);
    }
    return true;
}

static Attribute find(const Attributes *attributes, const char *name) {
    for (size_t i = 0; i < attributes->count; i++)
        if (text_equal(attributes->items[i].name, name)) return attributes->items[i];
    return (Attribute){name};
}

/* `otherwise` if there is no such number, or it is not finite. */
static double number_of(Attribute attribute, size_t index, double otherwise) {
    bool is_there = index < attribute.numbers.count && isfinite(attribute.numbers.items[index]);
    return is_there ? attribute.numbers.items[index] : otherwise;
}

static int64_t count_of(Attribute attribute, size_t index) {
    return (int64_t)fmin(fmax(number_of(attribute, index, 0), -1), INT32_MAX);
}

/* ---- The grid ---- */

/* AFNI's coordinates are DICOM's, which run to the left and to the back. An axis's code, halved, is
 * the coordinate that it runs along. The matrix with "REAL" in its name also has a scan's tilt. */
static bool take_grid(const Attributes *attributes, bool is_standard, Grid *grid, Error *error) {
    Attribute codes = find(attributes, "ORIENT_SPECIFIC"),
              real = find(attributes, "IJK_TO_DICOM_REAL");
    Affine dicom = {{[3] = {0, 0, 0, 1}}}, tilted = affine_identity();
    for (size_t axis = 0; axis < 3; axis++) {
        double code = number_of(codes, axis, -1);
        if (code < 0 || code > 5)
            return fail(error, "has no valid ORIENT_SPECIFIC; write it again with AFNI");
        dicom.m[(int)code / 2][axis] = number_of(find(attributes, "DELTA"), axis, NAN);
        dicom.m[(int)code / 2][3] = number_of(find(attributes, "ORIGIN"), axis, NAN);
    }
    for (size_t i = 0; i < 12; i++) tilted.m[i / 4][i % 4] = number_of(real, i, NAN);
    grid->world_from_voxel =
        affine_multiply(affine_scale_and_shift(vec3_of(-1, -1, 1), vec3_of(0, 0, 0)),
                        !is_standard && affine_is_valid(tilted) ? tilted : dicom);
    return true;
}

/* ---- The volumes ---- */

/* Each has a type and a factor of its own. Without them it is of shorts, and 0 is no factor. */
static bool take_frames(Arena *arena, const Attributes *attributes, VoxelLayout *layout,
                        Error *error) {
    static const int types[] = {NUMBER_U8, NUMBER_I16, NUMBER_I32, NUMBER_F32, NUMBER_F64};
    Attribute codes = find(attributes, "BRICK_TYPES"),
              factors = find(attributes, "BRICK_FLOAT_FACS");
    size_t count = (size_t)layout->frame_count;
    if (layout->frame_count < 1 || count > LIMIT_FRAMES) return true; /* refused by the caller */
    FrameLayout *frames = arena_array(arena, FrameLayout, count + 1);
    for (size_t n = 0; n < count; n++) {
        double code = number_of(codes, n, number_of(codes, codes.numbers.count - 1, 1));
        double factor = number_of(factors, n, 0);
        if (code < 0 || code > 4)
            return fail(error,
                        "holds complex numbers or colours; make real values of them with 3dcalc");
        frames[n].type = (NumberType)types[(int)code];
        frames[n].slope = factor > 0 ? factor : 1;
        frames[n + 1].bytes_before = frames[n].bytes_before + number_size(frames[n].type);
    }
    layout->frames = frames;
    layout->type = frames[0].type;
    layout->slope = frames[0].slope;
    return true;
}

static void append_xml(TextBuilder *xml, Attribute attribute) {
    if (!attribute.text && !attribute.numbers.count) return;
    text_append(xml, "<AFNI_atr atr_name=\"%s\">", attribute.name);
    for (size_t i = 0; i < attribute.numbers.count; i++)
        text_append(xml, " %.9g", attribute.numbers.items[i]);
    text_append(xml, "%s", attribute.text ? "\"" : "");
    for (const char *c = attribute.text; c && *c; c++) {
        const char *entity = *c == '<'    ? "&lt;"
                             : *c == '>'  ? "&gt;"
                             : *c == '&'  ? "&amp;"
                             : *c == '"'  ? "&quot;"
                             : *c == '\'' ? "&apos;"
                                          : NULL;
        text_append(xml, "%s",
                    entity ? entity : (char[]){(char)(iscntrl((unsigned char)*c) ? ' ' : *c), 0});
    }
    text_append(xml, "%s</AFNI_atr>", attribute.text ? "\"" : "");
}

/* Before there were buckets, a functional dataset was an effect and then its statistic. */
static Attribute old_statistic(Arena *arena, const Attributes *attributes, int64_t frame_count) {
    Attribute scene = find(attributes, "SCENE_DATA"), records = {"BRICK_STATAUX"};
    int64_t type = count_of(scene, 1);
    if (count_of(scene, 2) % 2 != 1 || type < OLD_THRESHOLD_FIRST || type > OLD_THRESHOLD_LAST ||
        frame_count != 2)
        return records;
    Attribute given = find(attributes, "STAT_AUX");
    const double record[] = {1, (double)type, 2, number_of(given, 0, 0), number_of(given, 1, 0)};
    for (size_t i = 0; i < COUNT_OF(record); i++) list_push(arena, &records.numbers, record[i]);
    return records;
}

static void take_meaning(Arena *arena, const Attributes *attributes, const char *space,
                         int64_t frame_count, Image *image) {
    static const char *const names[] = {"BRICK_LABS", "BRICK_STATSYM", "BRICK_STATAUX",
                                        "VALUE_LABEL_DTABLE", "ATLAS_LABEL_TABLE"};
    SCRATCH(scratch);
    TextBuilder xml = {.arena = arena};
    text_append(&xml, "<AFNI_attributes>");
    for (size_t i = 0; i < COUNT_OF(names); i++) append_xml(&xml, find(attributes, names[i]));
    append_xml(&xml, old_statistic(&scratch, attributes, frame_count));
    append_xml(&xml, (Attribute){"TEMPLATE_SPACE", space});
    text_append(&xml, "</AFNI_attributes>");
    list_push(arena, &image->extensions,
              (ImageExtension){EXTENSION_AFNI, {(const uint8_t *)xml.text, xml.length}});
}

/* ---- The whole ---- */

bool afni_head_parse(Arena *arena, Bytes bytes, Image *image, VoxelLayout *layout, Error *error) {
    SCRATCH(scratch);
    Attributes attributes = {0};
    if (bytes.size > LIMIT_EXTENSION_BYTES)
        return fail(error, "is over %zu MB, which no header is; check the file",
                    LIMIT_EXTENSION_BYTES >> 20);
    const char *at = text_trim(text_decode(&scratch, bytes.data, bytes.size));
    if (*at == '<' && !take_xml(&scratch, at, &attributes, error)) return false;
    for (Attribute attribute; *at != '<' && at[strspn(at, " \t\n")];) {
        if (!take_attribute(&scratch, &at, &attribute))
            return fail(error, "is cut short, or is not AFNI's header; copy it again");
        list_push(&scratch, &attributes, attribute);
    }
    const char *order = find(&attributes, "BYTEORDER_STRING").text,
               *space = find(&attributes, "TEMPLATE_SPACE").text;
    *layout = (VoxelLayout){.frame_count = count_of(find(&attributes, "DATASET_RANK"), 1),
                            .big_endian = order && text_equal(order, "MSB_FIRST"),
                            .is_pair = true};
    for (size_t axis = 0; axis < 3; axis++)
        layout->size[axis] = count_of(find(&attributes, "DATASET_DIMENSIONS"), axis);
    int64_t view = count_of(find(&attributes, "SCENE_DATA"), 0);
    bool is_standard = view == VIEW_TALAIRACH;
    if (!is_standard)
        space = view == VIEW_ACPC ? "+acpc" : "ORIG";
    else if (!space || text_equal(space, "ORIG"))
        space = "TLRC";
    image->format = IMAGE_AFNI;
    image->xform_code = !is_standard                     ? XFORM_SCANNER
                        : text_starts_with(space, "MNI") ? XFORM_MNI152
                                                         : XFORM_TEMPLATE;

    int64_t unit = count_of(find(&attributes, "TAXIS_NUMS"), 2);
    double step = fmax(number_of(find(&attributes, "TAXIS_FLOATS"), 1, 0), 0);
    image->frame_seconds = unit == UNIT_SECONDS        ? step
                           : unit == UNIT_MILLISECONDS ? step / 1000
                                                       : 0;
    take_meaning(arena, &attributes, space, layout->frame_count, image);
    return take_grid(&attributes, is_standard, &image->volume.grid, error) &&
           take_frames(arena, &attributes, layout, error);
}
