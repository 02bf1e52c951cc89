/* The viewer: a window, a figure, a script or a benchmark, on one bundle. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/version.h"
#include "view/app/command.h"
#include "view/app/layout_file.h"
#include "view/app/pages.h"
#include "view/app/scene_file.h"
#include "view/layers/slices/slices.h"
#include "view/platform/baking.h"
#include "view/platform/egl.h"
#include "view/platform/head_start.h"
#include "view/platform/heap.h"
#include "view/platform/loop.h"
#include "view/platform/pdf.h"
#include "view/platform/widgets.h"

/* A script alone shows its work if there is a display to show it on. */
static bool wants_window(const ViewCommand *command) {
    if (command->figure.path || command->print_scene || command->benchmark || command->no_window ||
        command->curve || command->table || command->page || command->caption)
        return false;
    const char *x11 = getenv("DISPLAY"), *wayland = getenv("WAYLAND_DISPLAY");
    return !command->script || (x11 && *x11) || (wayland && *wayland);
}

static bool save_page(Ui *ui, const ViewCommand *command, Error *error) {
    SCRATCH(scratch);
    const char *caption;
    if (!page_save(&scratch, ui, command->page, command->figure.is_one_bit, &caption, error))
        return false;
    caption = text_format(&scratch, "%s\n", caption);
    if (command->caption) return file_write(command->caption, caption, strlen(caption), error);
    if (!command->print_scene) fputs(caption, stdout);
    return true;
}

static bool run_without_window(App *app, const ViewCommand *command, Error *error) {
    SCRATCH(scratch);
    app_resize(app, app_size_for(command->figure.width, command->figure.height, 1));
    if (!app_await_baking(app, error)) return false;
    if (command->script &&
        !script_run(app, (ScriptOptions){command->script, command->figure}, error))
        return false;
    if (command->figure.path && !figure_save(app->ui, command->figure, error)) return false;
    if ((command->page || command->caption) && !save_page(app->ui, command, error)) return false;
    if (command->curve && !crosshair_save_curve(app->ui->scene, command->curve, error))
        return false;
    if (command->table && !content_save_table(app->ui->scene->content, command->table, error))
        return false;
    if (command->print_shaders && app->ui->renderer)
        programs_print(renderer_programs(app->ui->renderer));
    if (command->print_scene)
        fputs(scene_file_text(&scratch, scene_file_settings(app->ui->scene, app->ui->settings)),
              stdout);
    return !command->benchmark ||
           benchmark_run(app->ui, command->benchmark, command->figure.sweep, error);
}

/* INFINITY unless the command asks for one plain picture. */
static double pixels_asked(const ViewCommand *command) {
    const Figure *figure = &command->figure;
    bool is_one = !command->script && !command->benchmark && !command->page && !figure->is_sheet &&
                  !figure_has_frames(*figure);
    return is_one ? (double)figure->width * figure->height : INFINITY;
}

static bool run(const char *program, TextList words, Error *error) {
    SCRATCH(context); /* freed last: what the app holds in OpenGL must go before it */
    SCRATCH(arena);
    ViewCommand command;
    if (!view_command_parse(&arena, words, &command, error)) return false;
    if (command.help)
        view_command_print_help(program);
    else if (command.version)
        puts("sulcus-view " SULCUS_VERSION);
    else if (command.print_layout)
        fputs(layout_text(&arena, &command.settings.layout), stdout);
    if (command.help || command.version || command.print_layout) return true;

    Platform platform = {&context, egl_open, widgets_run_panel};
    platform.start_baking = baking_start;
    platform.save_pdf = pdf_save;
    Graphics graphics = {&platform};
    App *app;
    if (!command.files.count && !command.script && !wants_window(&command))
        return fail_usage(
            error, "nothing is named to draw; give a bundle, a map or a folder, or see --help");
    if (command.figure.path) heap_fetch_pages((double)command.figure.width * command.figure.height);
    HeadStart *start =
        command.figure.path ? head_start_begin(&context, pixels_asked(&command)) : NULL;
    bool is_open = app_open(&arena, &graphics, &command, &app, error);
    if (start && head_start_end(start)) platform.open_graphics = NULL;
    if (!is_open) return false;
    if (!wants_window(&command)) return run_without_window(app, &command, error);
    return window_loop_run(app, command.size.width, command.size.height,
                           (ScriptOptions){command.script, command.figure}, error);
}

static bool flush_output(Error *error) {
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           fail(error, "standard output: %s; send it elsewhere", strerror(errno));
}

int main(int count, char **words) {
    heap_prepare();
    const char *program = count ? path_name(words[0]) : "view";
    TextList arguments = {(const char **)words + 1, count ? count - 1 : 0};
    Error error;
    if (run(program, arguments, &error) && flush_output(&error)) return STATUS_DONE;
    return error_report(&error, program);
}
