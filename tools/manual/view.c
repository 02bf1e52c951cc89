#include "tools/manual/manual.h"
#include "view/app/command.h"

static const char opening[] =
    ".SH DESCRIPTION\n"
    "Shows a bundle that\n.BR sulcus\\-bake (1)\n"
    "has made. In the window, ? lists the keys. Drawing to a file needs no display and no GPU.\n"
    ".PP\n"
    "Whatever can be clicked is a setting: a flag here, and a line in a scene file. Places are in\n"
    "millimetres, in the subject's scanner space.\n";

static const char closing[] =
    ".SH EXAMPLES\n.nf\n"
    "sulcus\\-view s01.h5\n"
    "sulcus\\-view s01.h5 \\-\\-cut z=20 \\-\\-png figure.png\n"
    ".fi\n.SH SEE ALSO\n.BR sulcus\\-bake (1),\nand the pages in share/doc/sulcus.\n";

Manual manual_describe(Arena *arena) {
    Manual manual = {"sulcus-view", "show a baked brain, or draw it to a file", opening, closing};
    ManualCommand command = {"", "BUNDLE [--SETTING VALUE]... [--png FILE]",
                             "Open a window on a bundle, or draw a figure of it"};
    list_push(arena, &command.tables, view_command_table);
    list_push(arena, &command.tables, settings_table(arena));
    list_push(arena, &manual.commands, command);
    return manual;
}
