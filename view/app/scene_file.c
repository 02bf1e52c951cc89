#include "view/app/scene_file.h"

#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/text_file.h"
#include "view/app/layout_file.h"

Settings settings_default(Arena *arena) {
    Settings settings = {0};
    options_reset(settings_target(arena, &settings), arena);
    return settings;
}

char *scene_file_first_word(char **line) {
    /* A line pasted from a web page may have no-break spaces for its indent, or for all spaces. */
    for (*line += strspn(*line, " \t"); text_starts_with(*line, "\u00A0");
         *line += strspn(*line, " \t"))
        *line += strlen("\u00A0");
    if (!strpbrk(*line, " \t")) text_plain_spaces(*line);
    char *word = text_trim(*line);
    if (*word == '#') *word = '\0';
    char *end = word + strcspn(word, " \t=:");
    char *rest = end + strspn(end, " \t");
    rest += *rest == '=' || *rest == ':';
    *end = '\0';
    *line = text_trim(rest);
    return word;
}

/* Lines pasted from a command line keep their dashes and quotes. */
static bool read_line(LayoutReader *reader, char *line, OptionTarget target, Error *error) {
    const char *name = scene_file_first_word(&line);
    if (!*name) return true;
    name += strspn(name, "-");
    size_t length = strlen(line);
    if (length >= 2 && strchr("\"'", line[0]) && strchr(line + 1, line[0]) == line + length - 1) {
        line[length - 1] = '\0';
        line++;
    }
    if (layout_takes_line(reader, name)) return layout_read_line(reader, name, line, error);
    if (!options_set(target, name, line, reader->arena, error)) return false;
    return !text_equal(name, "layout") || !reader->settings->layout.unread ||
           fail(error, "layout: a scene holds its panels itself; paste them at its end");
}

static bool read_text(LayoutReader *reader, char *rest, Error *error) {
    SCRATCH(scratch);
    OptionTarget target = settings_target(&scratch, reader->settings);
    char *line;
    for (int number = 1; (line = text_next_line(&rest)); number++)
        if (!read_line(reader, line, target, error))
            return fail(error, "line %d: %s", number, error->message);
    return true;
}

/* ---- Within a figure ---- */

/* A figure of any format holds the scene as one word: the mark, and then its bytes, with %XX for
 * those that the format might mind, up to and with the closing 0. */
static const char figure_mark[] = "sulcus-scene:";

const char *scene_file_packed(Arena *arena, const Settings *settings) {
    const char *scene = scene_file_text(arena, settings);
    TextBuilder word = {.arena = arena};
    text_append(&word, "%s", figure_mark);
    for (size_t n = 0, size = strlen(scene) + 1; n < size; n++) {
        unsigned char byte = (unsigned char)scene[n];
        bool is_plain = byte > ' ' && byte < 0x7f && !strchr("%<>&\"':", byte);
        text_append(&word, is_plain ? "%c" : "%%%02X", byte);
    }
    return word.text;
}

/* NULL if there is none, or if it is cut short. */
static char *unpack(Arena *arena, Bytes figure) {
    const char *at = memmem(figure.data, figure.size, figure_mark, strlen(figure_mark));
    const char *end = (const char *)figure.data + figure.size;
    TextBuilder scene = {.arena = arena};
    for (at = at ? at + strlen(figure_mark) : end; end - at >= 3; at += *at == '%' ? 3 : 1) {
        long byte = *at == '%' ? strtol((char[]){at[1], at[2], 0}, NULL, 16) : *at;
        if (byte == 0) return scene.text;
        text_append(&scene, "%c", (char)byte);
    }
    return NULL;
}

bool scene_file_is_figure(const char *path) {
    return path_has_extension(path, ".png .svg .pdf");
}

static bool read_from_figure(Arena *arena, const char *path, char **text, Error *error) {
    Bytes figure;
    if (!file_map(arena, path, &figure, error)) return false;
    *text = figure.size ? unpack(arena, figure) : NULL;
    return *text || fail(error, "%s: holds no scene; give a file as --figure wrote it", path);
}

/* ---- The whole ---- */

bool scene_file_read(Arena *arena, const char *path, Settings *settings, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!(scene_file_is_figure(path) ? read_from_figure : text_file_read)(&scratch, path, &text,
                                                                          error))
        return false;
    if (!text[strspn(text, " \t\n")])
        return fail(error, "%s: is empty; save the scene again", path);
    LayoutReader reader = {arena, path_folder(&scratch, path), settings};
    return read_text(&reader, text, error) || fail_within(error, "%s", path);
}

bool scene_file_read_layout(Arena *arena, const char *path, Settings *settings, Error *error) {
    settings->layout.panels = (LayoutPanels){0};
    return scene_file_read(arena, path, settings, error) &&
           (settings->layout.panels.count ||
            fail(error, "%s: has no panel; add a line such as 'panel surface'", path));
}

LayoutPanels scene_file_panels(Arena *arena, const PageLayout *layout) {
    if (layout->name == LAYOUT_OWN) return layout->panels;
    Settings settings = settings_default(arena);
    read_text(&(LayoutReader){arena, ".", &settings},
              text_format(arena, "%s", layout_text(arena, layout)), &(Error){0});
    return settings.layout.panels;
}

char *scene_file_text(Arena *arena, const Settings *settings) {
    TextBuilder text = {.arena = arena};
    Settings copy = *settings;
    text_append(&text, "# A scene for sulcus-view --scene\n");
    options_print_values(settings_target(arena, &copy), &text);
    if (settings->layout.name == LAYOUT_OWN)
        text_append(&text, "%s", layout_text(arena, &settings->layout));
    return text.text;
}
