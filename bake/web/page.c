/* Fills the page that `make web` built with a compact bundle, its scene and a still picture. */
#include "bake/web/page.h"

#include <stb_image.h>
#include <stb_image_write.h>
#include <string.h>
#include <strings.h>

#include "bake/batch/process.h"
#include "bake/destination.h"
#include "bake/sharing.h"
#include "common/count.h"
#include "common/program.h"
#include "common/text_file.h"

#define STILL_MARK "<!--still-->"
#define DATA_MARK "<!--data-->"

/* Some browsers hold no longer text than 512 MB, which is this much in base 85. */
static const size_t LARGEST_DATA_MB = 400;

/* ---- The program ---- */

static bool read_template(Arena *arena, const char **text, Error *error) {
    const char *folder = path_folder(arena, program_path(arena));
    const char *path = path_join(arena, folder, "web/page.html");
    if (!path_is_file(path)) path = program_data_path(arena, "page.html");
    if (!path_is_file(path))
        return fail(error, "the viewer has not been built for browsers; run 'make web' in Sulcus's "
                           "source, and install it again if you had");
    Bytes bytes;
    if (!file_map(arena, path, &bytes, error)) return false;
    *text = text_copy(arena, (const char *)bytes.data, bytes.size);
    const char *still = strstr(*text, STILL_MARK);
    return (still && strstr(still, DATA_MARK)) ||
           fail(error, "%s: is damaged; run 'make web' again", path);
}

bool page_check_program(Error *error) {
    SCRATCH(scratch);
    const char *text;
    return read_template(&scratch, &text, error);
}

/* ---- What a page holds: all but this ---- */

/* The viewer reads none of these, except the trees, which it can build. */
static const char never_drawn[] = "/contents /provenance/* /anatomy/source_values "
                                  "/cortex/*/half_edge_twins /cortex/*/inflated/positions "
                                  "/cortex/*/sphere /cortex/*/tree/*";

static TextList choose_datasets(Arena *arena, Bundle *bundle, PageOptions options) {
    const char *patterns =
        text_format(arena, "%s %s %s %s", never_drawn, options.no_maps ? "/maps/* /series/*" : "",
                    options.no_tracts ? "/tracts/*" : "",
                    options.no_anatomy ? "/anatomy/* /context/head/*" : "");
    TextList left_out = text_split(arena, patterns, " "), all = bundle_list(arena, bundle);
    TextList kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        bool is_kept = true;
        for (size_t n = 0; n < left_out.count; n++)
            is_kept &= !text_matches(left_out.items[n], all.items[i]);
        if (is_kept) list_push(arena, &kept, all.items[i]);
    }
    return kept;
}

/* ---- The still picture ---- */

typedef struct {
    Arena *arena;
    LIST(uint8_t) jpeg;
    const char
        *scene; /* as the viewer prints it, so without the comments or the name of its file */
    const char *shaders; /* those that its picture needs, a line each */
} Opening;

static void append_to_jpeg(void *context, void *data, int size) {
    Opening *opening = context;
    for (int i = 0; i < size; i++) list_push(opening->arena, &opening->jpeg, ((uint8_t *)data)[i]);
}

/* A file beside the page, which goes when the arena is freed. */
static bool begin_temporary(Arena *arena, const char *page, Bytes contents, const char **path,
                            Error *error) {
    Output *output;
    if (!output_begin(arena, page, &output, error)) return false;
    *path = output->temporary_path;
    return output_write(output, contents.data, contents.size, error);
}

/* The shaders come first, and each of their lines starts with a file's name. */
static void split_printed(const char *printed, Opening *opening) {
    const char *line = printed;
    while (strchr(line, '\n') && line[strcspn(line, ". \n")] == '.') line = strchr(line, '\n') + 1;
    opening->shaders = text_copy(opening->arena, printed, line - printed);
    opening->scene = line;
}

/* It is drawn from the page's own data, so it cannot show what was left out. */
static bool draw_opening(Bytes data, PageOptions options, Opening *opening, Error *error) {
    enum { JPEG_QUALITY = 78 };
    SCRATCH(scratch);
    const char *data_path, *png_path;
    if (!begin_temporary(&scratch, options.output, data, &data_path, error) ||
        !begin_temporary(&scratch, options.output, (Bytes){0}, &png_path, error))
        return false;
    TextList words = {0};
    list_push(&scratch, &words, process_viewer_path(&scratch));
    list_push(&scratch, &words, text_format(&scratch, "--png=%s", png_path));
    list_push(&scratch, &words, "--size=1024x1024");
    list_push(&scratch, &words, "--print-shaders");
    if (options.scene) {
        list_push(&scratch, &words, text_format(&scratch, "--scene=%s", options.scene));
        list_push(&scratch, &words, "--print-scene");
    }
    list_push(&scratch, &words, "--");
    list_push(&scratch, &words, data_path);
    int width, height;
    char *printed;
    uint8_t *rgb = process_run(opening->arena, words, &printed) == 0
                       ? stbi_load(png_path, &width, &height, &(int){0}, 3)
                       : NULL;
    if (!rgb)
        return fail(error,
                    "%s: its first picture could not be drawn; mend what the viewer says above",
                    options.output);
    stbi_write_jpg_to_func(append_to_jpeg, opening, width, height, 3, rgb, JPEG_QUALITY);
    stbi_image_free(rgb);
    split_printed(printed, opening);
    return true;
}

/* ---- The page ---- */

/* A quarter longer than the bytes, where base 64 is a third. The digits start at '(', and '~'
 * stands in for '<', so that no run of them can end the element. files.js reads them, in
 * paragraphs that are short enough for a browser to keep as one text. */
static char *base85(Arena *arena, Bytes bytes) {
    enum { RUN_BYTES = 48000 };
    static const char opening[] = "<p>";
    size_t length =
        5 * groups_of(bytes.size, 4) + strlen(opening) * groups_of(bytes.size, RUN_BYTES);
    char *text = arena_array(arena, char, length + 1), *out = text;
    for (size_t at = 0; at < bytes.size; at += 4, out += 5) {
        if (at % RUN_BYTES == 0) out = stpcpy(out, opening);
        uint32_t word = 0;
        memcpy(&word, bytes.data + at, min_size(4, bytes.size - at));
        for (int i = 4; i >= 0; i--, word /= 85) {
            char digit = (char)('(' + word % 85);
            out[i] = digit == '<' ? '~' : digit;
        }
    }
    return text;
}

static bool fill(Arena *arena, Bundle *bundle, PageOptions options, const char **page,
                 Error *error) {
    Bytes data;
    Bundle *held;
    Opening opening = {arena};
    bool may_show_face;
    if (!bundle_compact(arena, bundle, choose_datasets(arena, bundle, options), &data, error))
        return false;
    if (data.size > LARGEST_DATA_MB * 1000000)
        return fail(error, "%s: would hold over %zu MB; add --no-tracts or --no-maps",
                    options.output, LARGEST_DATA_MB);
    if (!bundle_parse(arena, options.output, data, &held, error) ||
        !sharing_may_show_face(held, &may_show_face, error) ||
        !draw_opening(data, options, &opening, error))
        return false;
    if (may_show_face) sharing_warn_of_face(options.output);

    const char *still = strstr(*page, STILL_MARK), *end = strstr(still, DATA_MARK);
    TextBuilder out = {.arena = arena};
    text_append(&out, "%.*s<img id=\"still\" alt=\"The brain\" src=\"data:image/jpeg;base64,%s\">",
                (int)(still - *page), *page,
                text_base64(arena, (Bytes){opening.jpeg.items, opening.jpeg.count}));
    text_append(&out, "%.*s<div hidden id=\"data\" data-scene=\"", (int)(end - still), still);
    text_append_html(&out, opening.scene);
    text_append(&out, "\" data-shaders=\"");
    text_append_html(&out, opening.shaders);
    text_append(&out, "\">%s</div>%s", base85(arena, data), end);
    *page = out.text;
    return true;
}

static bool may_be_replaced(const char *path) {
    static const char start[] = "<!doctype html";
    SCRATCH(scratch);
    Bytes bytes;
    return !file_map(&scratch, path, &bytes, &(Error){0}) || bytes.size == 0 ||
           (bytes.size >= strlen(start) &&
            strncasecmp((const char *)bytes.data, start, strlen(start)) == 0);
}

bool page_write(Bundle *bundle, PageOptions options, Error *error) {
    SCRATCH(scratch);
    const char *page;
    if (!may_be_replaced(options.output))
        return fail(error, "%s: exists and is not a page; choose another name, such as brain.html",
                    options.output);
    destination_clear_abandoned(options.output);
    return read_template(&scratch, &page, error) &&
           (!bundle || fill(&scratch, bundle, options, &page, error)) &&
           file_write(options.output, page, strlen(page), error);
}
