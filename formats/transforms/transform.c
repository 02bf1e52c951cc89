#include "formats/transforms/transform.h"

#include <string.h>

#include "common/text_file.h"
#include "formats/freesurfer.h"
#include "formats/transforms/itk.h"

enum { LTA_VOXEL_TO_VOXEL = 0, LTA_RAS_TO_RAS = 1 };

/* The lines that say something, trimmed and without comments. */
static TextList meaningful_lines(Arena *arena, char *text) {
    TextList lines = {0};
    for (char *line; (line = text_next_line(&text));) {
        line[strcspn(line, "#%")] = '\0';
        line = text_trim(line);
        if (*line) list_push(arena, &lines, line);
    }
    return lines;
}

static size_t find_line(const TextList *lines, const char *start) {
    size_t at = 0;
    while (at < lines->count && !text_starts_with(lines->items[at], start)) at++;
    return at;
}

static char *join_lines(Arena *arena, const TextList *lines, size_t first, size_t count) {
    return texts_join(arena, texts_slice(*lines, first, count), "\n");
}

/* Exactly 12 or 16 numbers. Single precision leaves the last row of an .lta a hair off. */
static bool parse_matrix(const char *text, Affine *matrix, Error *error) {
    SCRATCH(scratch);
    TextList words = text_split(&scratch, text, " \t\n,;");
    bool is_whole = words.count == 12 || words.count == 16;
    *matrix = affine_identity();
    for (size_t i = 0; is_whole && i < words.count; i++) {
        double number;
        is_whole = text_to_number(words.items[i], &number);
        if (i < 12 || fabs(number - matrix->m[3][i % 4]) > 1e-4) matrix->m[i / 4][i % 4] = number;
    }
    if (!is_whole)
        return fail(error, "holds no whole matrix of four columns with decimal points; give an "
                           ".lta, a register.dat, an .xfm or a plain 4x4 matrix");
    return affine_is_valid(*matrix) || fail(error, "its matrix is not an invertible affine map; "
                                                   "make the transform again");
}

static bool parse_xfm(const TextList *lines, Transform *transform, Error *error) {
    SCRATCH(scratch);
    char *text = join_lines(&scratch, lines, 0, lines->count);
    char *type = strstr(text, "Transform_Type"), *start = strstr(text, "Linear_Transform");
    if (strstr(text, "Grid_Transform") || (type && strstr(type + 1, "Transform_Type")))
        return fail(error, "is not one linear transform; give its linear part alone");
    const char *flag = strstr(text, "Invert_Flag");
    bool is_inverted = flag && strstr(flag, "True");
    char *numbers = start ? strchr(start, '=') : NULL, *end = numbers ? strchr(numbers, ';') : NULL;
    if (!end) return fail(error, "is cut short before the end of its matrix; copy it again");
    *end = '\0';
    Affine *matrix = &transform->target_from_source;
    if (!parse_matrix(numbers + 1, matrix, error)) return false;
    if (is_inverted) *matrix = affine_inverse(*matrix);
    return true;
}

static bool parse_lta_volume(const TextList *lines, const char *heading, Grid *grid) {
    SCRATCH(scratch);
    const char *text = join_lines(&scratch, lines, find_line(lines, heading) + 1, 8);
    Cursor cursor = {.bytes = {(const uint8_t *)text, strlen(text)}};
    return freesurfer_parse_geometry(&cursor, grid);
}

static long lta_setting(const TextList *lines, const char *key) {
    size_t at = find_line(lines, key);
    const char *equals = at < lines->count ? strchr(lines->items[at], '=') : NULL;
    long value;
    return equals && text_to_integer(equals + 1, &value) ? value : -1;
}

static bool parse_lta(const TextList *lines, Transform *transform, Error *error) {
    SCRATCH(scratch);
    long type = lta_setting(lines, "type");
    if (type != LTA_VOXEL_TO_VOXEL && type != LTA_RAS_TO_RAS)
        return fail(error, "is an .lta of type %ld; make it RAS to RAS with lta_convert", type);
    if (lta_setting(lines, "nxforms") > 1)
        return fail(error, "holds several transforms; give an .lta with one");
    size_t sizes_at = find_line(lines, "sigma") + 1; /* "1 4 4" */
    Affine *matrix = &transform->target_from_source;
    if (!parse_matrix(join_lines(&scratch, lines, sizes_at + 1, 4), matrix, error)) return false;

    transform->has_source = parse_lta_volume(lines, "src", &transform->source);
    transform->has_target = parse_lta_volume(lines, "dst", &transform->target);
    if (type == LTA_RAS_TO_RAS) return true;
    if (!transform->has_source || !transform->has_target)
        return fail(error, "maps voxels to voxels but lacks a volume's geometry; make it again");
    *matrix = affine_multiply(
        transform->target.world_from_voxel,
        affine_multiply(*matrix, affine_inverse(transform->source.world_from_voxel)));
    return affine_is_valid(*matrix) ||
           fail(error, "its volumes' geometry is broken; make it again");
}

/* A subject's name, two voxel sizes and a brightness come before the matrix. */
static bool is_register_dat(const TextList *lines) {
    double number;
    return lines->count > 3 && text_to_number(lines->items[1], &number) &&
           text_to_number(lines->items[2], &number) && lines->count < 12;
}

static bool parse_transform(const TextList *lines, Transform *transform, Error *error) {
    SCRATCH(scratch);
    Affine *matrix = &transform->target_from_source;
    if (find_line(lines, "MNI Transform File") < lines->count) {
        transform->kind = TRANSFORM_XFM;
        return parse_xfm(lines, transform, error);
    }
    if (find_line(lines, "type") < lines->count && find_line(lines, "nxforms") < lines->count) {
        transform->kind = TRANSFORM_LTA;
        return parse_lta(lines, transform, error);
    }
    if (is_register_dat(lines)) {
        transform->kind = TRANSFORM_REGISTER_DAT;
        return parse_matrix(join_lines(&scratch, lines, 4, 4), matrix, error);
    }
    transform->kind = TRANSFORM_PLAIN;
    return parse_matrix(join_lines(&scratch, lines, 0, lines->count), matrix, error);
}

/* AFNI writes a matrix's twelve numbers in one row, or three rows in a .1D file. */
static bool is_afni_matrix(const char *path, bool has_afni_comment, const TextList *lines) {
    SCRATCH(scratch);
    if (has_afni_comment || path_has_extension(path, ".1D .aff12")) return true;
    if (!lines->count) return false;
    TextList words = text_split(&scratch, lines->items[0], " \t");
    return words.count == 12 && text_to_number(words.items[0], &(double){0});
}

/* Without a text it is binary. */
static bool read_itk(const char *path, char *text, Transform *transform, Error *error) {
    Affine of_points;
    if (text && !itk_text_parse(text_plain_spaces(text), &of_points, error))
        return fail_within(error, "%s", path);
    if (!text && !itk_read_affine(path, &of_points, error)) return false;
    *transform = (Transform){TRANSFORM_ITK, affine_inverse(of_points)};
    return affine_is_valid(transform->target_from_source) ||
           fail(error, "%s: its matrix cannot be inverted; make the transform again", path);
}

bool transform_read(const char *path, Transform *transform, Error *error) {
    SCRATCH(scratch);
    char *text = NULL;
    *transform = (Transform){0};
    if (!itk_is_binary(path) && !text_file_read(&scratch, path, &text, error)) return false;
    if (!text || itk_text_recognize(text)) return read_itk(path, text, transform, error);
    bool has_afni_comment = strstr(text, "DICOM-to-DICOM") || strstr(text, "# mat44");
    TextList lines = meaningful_lines(&scratch, text_plain_spaces(text));

    /* It is in DICOM's axes, from a base that may be either volume. It also ignores how oblique
     * the two were, and a conformed anatomy no longer tells. */
    if (is_afni_matrix(path, has_afni_comment, &lines))
        return fail(error,
                    "%s: an AFNI matrix does not say which way it leads, or how its volumes were "
                    "tilted; apply it with 3dAllineate -1Dmatrix_apply, or give an .lta",
                    path);
    if (!parse_transform(&lines, transform, error)) return fail_within(error, "%s", path);

    /* FSL's matrices look like plain ones, but run between scaled voxels. */
    if (transform->kind == TRANSFORM_PLAIN && path_has_extension(path, ".mat .fslmat"))
        transform->kind = TRANSFORM_FLIRT;
    return true;
}
