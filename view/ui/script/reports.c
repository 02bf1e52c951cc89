#include "view/ui/script/reports.h"

#include "view/scene/scene_file.h"
#include "view/ui/display.h"

static void report_scene(App *app, TextBuilder *out) {
    text_append(out, "%s", scene_file_text(out->arena, &app->ui->scene->settings));
}

/* Each text over the picture, after its box. */
static void report_text(App *app, TextBuilder *out) {
    Canvas canvas = {.arena = out->arena};
    tools_draw(app->ui, &canvas);
    for (size_t i = 0; i < canvas.marks.count; i++) {
        const Mark *mark = &canvas.marks.items[i];
        Rect box = rect_scaled(mark->rect, ui_units_per_point(app->ui));
        if (mark->text)
            text_append(out, "text %.2f %.2f %.2f %.2f %s\n", box.x, box.y, box.width, box.height,
                        mark->text);
    }
}

static void report_panel(App *app, TextBuilder *out) {
    Canvas panel = panel_show(&app->panel, app->ui, app->size, out->arena, NULL).canvas;
    for (size_t i = 0; i < panel.marks.count; i++)
        if (panel.marks.items[i].text) text_append(out, "panel %s\n", panel.marks.items[i].text);
}

static const struct {
    const char *name;
    void (*write)(App *app, TextBuilder *out);
} topics[] = {{"scene", report_scene},
              {"text", report_text},
              {"panel", report_panel},
              {"window", display_report}};

bool report_write(App *app, const char *topic, TextBuilder *out, Error *error) {
    TextBuilder names = {.arena = out->arena};
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        text_append(&names, "%s%s", i ? ", " : "", topics[i].name);
        if (!text_equal(topics[i].name, topic)) continue;
        topics[i].write(app, out);
        return true;
    }
    for (size_t i = 0; i < tool_count; i++) {
        if (!tools[i]->report) continue;
        text_append(&names, ", %s", tools[i]->name);
        if (!text_equal(tools[i]->name, topic)) continue;
        tools[i]->report(app->ui, app->ui->tool_states[i], out);
        return true;
    }
    return fail(error, "cannot print '%s'; it takes %s", topic, names.text);
}
