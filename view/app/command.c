#include "view/app/command.h"

#include "common/count.h"
#include "common/file.h"
#include "view/app/opening.h"
#include "view/app/scene_file.h"
#include "view/settings/places.h"

enum { USUAL_SIDE = 1024, SMALLEST_SIDE = 8, SHEET_WIDTH = 1800, SHEET_HEIGHT = 1200 };

static bool parse_size(const Option *option, const char *text, void *value, Arena *arena,
                       Error *error) {
    (void)option;
    TextList sides = text_split(arena, text, "xX");
    long width, height;
    if (sides.count != 2 || !text_to_integer(sides.items[0], &width) ||
        !text_to_integer(sides.items[1], &height))
        return false;
    if (width < SMALLEST_SIDE || height < SMALLEST_SIDE || width > FIGURE_LARGEST_SIDE ||
        height > FIGURE_LARGEST_SIDE)
        return fail_usage(error, "cannot be '%s'; each side takes %d to %d pixels", text,
                          SMALLEST_SIDE, FIGURE_LARGEST_SIDE);
    *(PictureSize *)value = (PictureSize){(int)width, (int)height};
    return true;
}

static const OptionType option_size = {parse_size, NULL, "WIDTHxHEIGHT"};

#define AT(member) offsetof(ViewCommand, member)

static const Option rows[] = {
    {"scene", &option_path, AT(scene), NULL, "Start from a saved scene; flags win over it",
     "Options"},
    {"script", &option_path, AT(script), NULL, "Replay pointer, key and touch events", "Options"},
    {"no_window", &option_flag, AT(no_window), NULL, "Run the script without a window", "Options"},
    {"print_scene", &option_flag, AT(print_scene), NULL, "Print every setting, as a scene file",
     "Options"},
    {"print_layout", &option_flag, AT(print_layout), NULL,
     "Print the layout, as a start for your own; this needs no bundle", "Options"},
    {"print_shaders", &option_flag, AT(print_shaders), NULL,
     "List the shaders that a figure has used; a web page compiles them ahead", "Options"},
    {"curve", &option_path, AT(curve), NULL,
     "Write the series' curve at the crosshair to this file, as TSV", "Options"},
    {"table", &option_path, AT(table), NULL,
     "Write the shown maps' table of clusters to this file: .tsv, .html or .tex", "Options"},
    {"benchmark", &option_integer, AT(benchmark), NULL,
     "Orbit the scene in this many frames, and print their median milliseconds", "Options",
     "FRAMES", 1, 100000},
    {"help", &option_flag, AT(help), NULL, "Print this help", "Options", .letter = 'h'},
    {"version", &option_flag, AT(version), NULL, "Print the version", "Options"},

    {"figure", &option_path, AT(page), NULL,
     "Write the layout for print, as .png, .svg or .pdf, and print its caption", "Figures"},
    {"caption", &option_path, AT(caption), NULL, "Write the caption to this file", "Figures"},
    {"png", &option_path, AT(figure.path), NULL, "Draw to this file, without a window", "Figures"},
    {"size", &option_size, AT(size), NULL,
     "The picture's size in pixels; a figure's is 1024x1024 otherwise", "Figures"},
    {"dpi", &option_number, AT(figure.dpi), NULL,
     "The print resolution to note in the file; a page is drawn at it", "Figures", .low = 1,
     .high = 10000},
    {"one_bit", &option_flag, AT(figure.is_one_bit), NULL, "Pure black and white, for line art",
     "Figures"},
    {"sheet", &option_flag, AT(figure.is_sheet), NULL, "The six named views on one page",
     "Figures"},
    {"turntable", &option_flag, AT(figure.is_turntable), NULL,
     "One turn as numbered frames: FILE-0000.png, ...", "Figures"},
    {"animate", &option_sweep, AT(figure.sweep), NULL,
     "Numbered frames in which a setting runs from one value to another", "Figures"},
    {"frames", &option_integer, AT(figure.frame_count), NULL,
     "How many frames; otherwise 36, or one for each step of a whole-numbered setting", "Figures",
     "N", 1, 10000},
};

const OptionTable view_command_table = {rows, COUNT_OF(rows)};

static bool parse_words(Arena *arena, TextList words, ViewCommand *command, TextList *operands,
                        Error *error) {
    OptionTarget targets[] = {{view_command_table, command},
                              settings_target(arena, &command->settings)};
    *operands = (TextList){0};
    return options_parse(targets, COUNT_OF(targets), words, operands, arena, error);
}

/* Further bundles are for a layout's panels. Any other file is baked in. */
static bool sort_operands(Arena *arena, TextList operands, ViewCommand *command, Error *error) {
    for (size_t n = 0; n < operands.count; n++) {
        const char *path = operands.items[n];
        bool is_other_bundle = n > 0 && text_ends_with(path, ".h5");
        if (n > 0 && !is_other_bundle && !path_is_file(path) && !path_is_folder(path))
            return fail_usage(error,
                              "%s: one bundle is enough, and this is no file to add to it; a "
                              "setting's name starts with --",
                              path);
        list_push(arena,
                  is_other_bundle ? &command->settings.layout.other_bundles : &command->files,
                  path);
    }
    return true;
}

/* One that no panel shows is the brain for the files named before it, or their warp. */
static bool sort_spare_bundles(Arena *arena, ViewCommand *command, Error *error) {
    PageLayout *layout = &command->settings.layout;
    size_t used = 0;
    for (size_t n = 0; n < layout->panels.count; n++)
        used = max_size(used, layout->panels.items[n].bundle);
    if (layout->other_bundles.count <= used) return true;
    if (opening_kind_of(command->files.items[0]) != FILE_INPUT)
        return fail_usage(error,
                          "%s: one bundle is enough, since no panel of the layout shows this one",
                          layout->other_bundles.items[used]);
    for (size_t n = used; n < layout->other_bundles.count; n++)
        list_push(arena, &command->files, layout->other_bundles.items[n]);
    layout->other_bundles.count = used;
    return true;
}

/* A page that --png asks for has its printed size too, unless it is given another. */
static bool complete_page(ViewCommand *command, Error *error) {
    Figure *figure = &command->figure;
    bool has_own_size = command->size.width || figure->is_sheet || figure_has_frames(*figure);
    if (command->page && !scene_file_is_figure(command->page))
        return fail_usage(error, "--figure: %s: has no known ending; use .png, .svg or .pdf",
                          command->page);
    if (command->page && has_own_size && !figure->path && !command->script)
        return fail_usage(
            error,
            "--figure: is one page, of --width mm; --size, --sheet and frames are for --png");
    figure->is_page =
        figure->path && !has_own_size && command->settings.layout.name != LAYOUT_SINGLE;
    if (figure->dpi == 0 || !(command->page || figure->is_page)) return true;
    SCRATCH(scratch);
    return options_set(settings_target(&scratch, &command->settings), "resolution",
                       text_format(&scratch, "%g", figure->dpi), &scratch, error);
}

static bool complete_figure(ViewCommand *command, Error *error) {
    Figure *figure = &command->figure;
    bool has_frames = figure_has_frames(*figure);
    if (figure->frame_count && !has_frames)
        return fail_usage(error, "--frames: needs --turntable or --animate");
    if (figure->is_sheet && figure->is_turntable)
        return fail_usage(error, "--sheet: its views are fixed; leave out --turntable");
    if ((has_frames || figure->is_sheet || figure->is_one_bit || figure->dpi > 0) &&
        !figure->path && !command->page && !command->script &&
        !(command->benchmark && figure->sweep.setting))
        return fail_usage(error, "the options of a figure need its file; add --png FILE");
    if (command->no_window && !command->script && !figure->path && !command->page)
        return fail_usage(error, "--no-window: there is nothing to do; add --script or --png");
    PictureSize usual = figure->is_sheet ? (PictureSize){SHEET_WIDTH, SHEET_HEIGHT}
                                         : (PictureSize){USUAL_SIDE, USUAL_SIDE};
    PictureSize size = command->size.width ? command->size : usual;
    figure->width = size.width;
    figure->height = size.height;
    return true;
}

static bool parse(Arena *arena, TextList words, const MniSpace *mni, ViewCommand *command,
                  Error *error) {
    *command = (ViewCommand){words, .settings = settings_default(arena)};
    Settings *settings = &command->settings;
    TextList operands;
    if (!parse_words(arena, words, command, &operands, error)) return false;
    if (command->help || command->version) return true;
    const char *layout = settings->layout.unread;
    *settings = settings_default(arena);
    settings->mni = mni;
    if (!sort_operands(arena, operands, command, error) ||
        (command->scene && !scene_file_read(arena, command->scene, settings, error)) ||
        (layout && !scene_file_read_layout(arena, layout, settings, error)) ||
        !parse_words(arena, words, command, &operands, error))
        return false;
    settings->layout.unread = NULL;
    return sort_spare_bundles(arena, command, error) && complete_page(command, error) &&
           complete_figure(command, error);
}

bool view_command_parse(Arena *arena, TextList words, ViewCommand *command, Error *error) {
    return parse(arena, places_join_words(arena, words), NULL, command, error);
}

bool view_command_settings(Arena *arena, const ViewCommand *command, const char *bundle,
                           Settings *settings, Error *error) {
    SCRATCH(scratch);
    ViewCommand again = *command;
    Bundle *opened;
    MniSpace mni;
    if (command->settings.has_unread_places &&
        !(bundle_open(&scratch, bundle, &opened, error) && subject_get_mni(opened, &mni, error) &&
          parse(arena, command->words, &mni, &again, error)))
        return false;
    *settings = again.settings;
    settings->mni = NULL;
    return true;
}

void view_command_print_help(const char *program) {
    SCRATCH(scratch);
    printf("Usage: %s [BUNDLE|FILE|DIR]... [--SETTING VALUE]... [--figure FILE] [OPTION]...\n\n"
           "Shows a baked bundle in a window, where ? lists the keys, or draws it to a file.\n"
           "A map, an SPM folder or a subject's folder is baked first, into your cache.\n"
           "Places are in mm, in scanner space or as mni:X,Y,Z. Defaults are in brackets.\n",
           program);
    options_print_help(view_command_table, stdout);
    options_print_help(settings_table(&scratch), stdout);
}
