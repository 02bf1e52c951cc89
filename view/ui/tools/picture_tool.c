/* The keys that change the picture as a whole. */
#include "view/ui/tool.h"

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    Settings *settings = &ui->scene->settings;
    if (event_is_key(event, 'b'))
        settings->background =
            settings->background == BACKGROUND_DARK ? BACKGROUND_LIGHT : BACKGROUND_DARK;
    else if (event_is_key(event, 'a'))
        settings->anaglyph = !settings->anaglyph;
    else
        return false;
    return true;
}

static const KeyHelp keys[] = {{"B", "Dark or light background"}, {"A", "Red-cyan stereo"}, {0}};

const Tool picture_tool = {"picture", .handle = handle, .section = "Picture", .keys = keys};
