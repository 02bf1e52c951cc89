#include "view/ui/script/script.h"

#include <string.h>

#include "common/spelling.h"
#include "common/text_file.h"
#include "view/scene/scene_file.h"
#include "view/ui/script/commands.h"

static const char button_names[] = "left|right|middle";

static bool read_arguments(Script *script, const ScriptCommand *command) {
    memset(script->numbers, 0, sizeof script->numbers);
    script->button = BUTTON_LEFT;
    if (command->number_count == TAKES_TEXT) return *script->text;
    TextList words = text_split(script->arena, script->text, " \t,");
    size_t count = command->number_count;
    if (words.count == count + 1 && strstr(command->syntax, "BUTTON")) {
        int button = option_choice_index(button_names, words.items[--words.count]);
        if (button < 0) return false;
        script->button = button;
    }
    for (size_t i = 0; i < count && words.count == count; i++)
        if (!text_to_floats(words.items[i], &script->numbers[i], 1) ||
            fabsf(script->numbers[i]) > 1e6f)
            return false;
    return words.count == count;
}

static bool run_command(Script *script, const char *name) {
    TextList names = {0};
    for (const ScriptCommand *command = script_commands; command->name; command++) {
        list_push(script->arena, &names, command->name);
        if (!text_equal(command->name, name)) continue;
        if (!read_arguments(script, command))
            return fail(script->error, "%s takes %s", name, command->syntax);
        return command->run(script) && ui_check(script->app->ui, script->error);
    }
    const char *likely = spelling_nearest(name, names);
    if (likely) return fail(script->error, "%s: unknown command; did you mean %s?", name, likely);
    return fail(script->error, "%s: unknown command; the manual's page on viewing lists them",
                name);
}

bool script_run(App *app, ScriptOptions options, Error *error) {
    SCRATCH(whole);
    Script script = {app, options, .error = error};
    char *rest, *line;
    if (!text_file_read(&whole, options.path, &rest, error)) return false;
    bool has_waited = false;
    for (int number = 1; !app->ui->is_closing && (line = text_next_line(&rest)); number++) {
        SCRATCH(scratch);
        const char *name = scene_file_first_word(&line);
        if (!*name) continue;
        script.arena = &scratch;
        script.text = line;
        /* A smooth change runs to its end between two lines, unless one of them sets the time. */
        bool waits = text_equal(name, "wait");
        if (!(waits || has_waited || script_settle(&script)) || !run_command(&script, name))
            return fail(error, "%s: line %d: %s", options.path, number, error->message);
        has_waited = waits;
    }
    return script_settle(&script) && ui_check(app->ui, error);
}
