/* The keys that change how the cortex looks. */
#include "view/scene/parts/parts.h"
#include "view/ui/tool.h"
#include "view/ui/tools/glide_tool.h"

static void toggle_inflation(Ui *ui) {
    Settings goal = ui->scene->settings;
    if (goal.inflate == 0 && parts_replace_cortex(ui->scene)) {
        ui_say(ui, "Parts do not inflate; bring the cortex back first.");
        return;
    }
    goal.inflate = goal.inflate > 0 ? 0 : 1;
    glide_to(ui, &goal);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    Settings *settings = &ui->scene->settings;
    if (event_is_key(event, 'h'))
        settings->hemisphere = (settings->hemisphere + 1) % (HEMISPHERE_RIGHT + 1);
    else if (event_is_key(event, 'i'))
        toggle_inflation(ui);
    else
        return false;
    return true;
}

static const KeyHelp keys[] = {
    {"H", "Both hemispheres, left, right"}, {"I", "Inflate, or fold again"}, {0}};

const Tool cortex_tool = {"cortex", .handle = handle, .section = "Cortex",
                          .is_offered = ui_has_cortex, .keys = keys};
