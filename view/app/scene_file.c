#include "view/app/scene_file.h"

#include <string.h>

#include "common/text_file.h"

Settings settings_default(Arena *arena) {
    Settings settings = {0};
    options_reset(settings_target(arena, &settings), arena);
    return settings;
}

char *scene_file_first_word(char **line) {
    /* A line pasted from a web page may have no-break spaces for all of its spaces. */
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
static bool read_line(Arena *arena, char *line, OptionTarget target, Error *error) {
    char *name = scene_file_first_word(&line);
    if (!*name) return true;
    size_t length = strlen(line);
    if (length >= 2 && strchr("\"'", line[0]) && line[length - 1] == line[0]) {
        line[length - 1] = '\0';
        line++;
    }
    return options_set(target, name + strspn(name, "-"), line, arena, error);
}

bool scene_file_read(Arena *arena, const char *path, Settings *settings, Error *error) {
    SCRATCH(scratch);
    char *rest, *line;
    if (!text_file_read(&scratch, path, &rest, error)) return false;
    if (!rest[strspn(rest, " \t\n")])
        return fail(error, "%s: is empty; save the scene again", path);
    OptionTarget target = settings_target(&scratch, settings);
    for (int number = 1; (line = text_next_line(&rest)); number++)
        if (!read_line(arena, line, target, error))
            return fail(error, "%s: line %d: %s", path, number, error->message);
    return true;
}

char *scene_file_text(Arena *arena, const Settings *settings) {
    TextBuilder text = {.arena = arena};
    Settings copy = *settings;
    text_append(&text, "# A scene for sulcus-view --scene\n");
    options_print_values(settings_target(arena, &copy), &text);
    return text.text;
}
