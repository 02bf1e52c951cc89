/* A field of the panel that cannot take what was typed. A script would stop there, so this plays
 * the window's part. */
#include "tests/unit/unit.h"

#include <string.h>

#include "view/app/app.h"
#include "view/app/theme.h"
#include "view/platform/widgets.h"

static App *opened(Arena *arena) {
    Platform *platform = arena_new(arena, Platform);
    Graphics *graphics = arena_new(arena, Graphics);
    ViewCommand *command = arena_new(arena, ViewCommand);
    *platform = (Platform){.arena = arena, .run_panel = widgets_run_panel};
    graphics->platform = platform;
    App *app = NULL;
    Error error;
    assert_true(view_command_parse(arena, text_split(arena, "tests/released/1/bundle.h5", " "),
                                   command, &error) &&
                app_open(arena, graphics, command, &app, &error));
    app_resize(app, app_size_for(500, 900, 1));
    return app;
}

static Rect click(App *app, const char *label) {
    const Control *control = panel_find(&app->panel, app->ui, app->size, app->arena, label);
    assert_non_null(control);
    app_advance(app, app->ui->seconds + 1);
    for (EventKind kind = EVENT_MOVE; kind <= EVENT_RELEASE; kind++)
        app_handle(app, (Event){kind, app->ui->seconds, .position = rect_center(control->rect)});
    return control->rect;
}

/* What is then said in the colour of a warning, all of which must stand right under the field. */
static const char *enter(App *app, const char *label, const char *text) {
    Rect field = click(app, label);
    for (; *text; text++) app_handle(app, (Event){EVENT_KEY, .key = *text});
    app_handle(app, (Event){EVENT_KEY, .key = KEY_ENTER});
    ui_check(app->ui, &(Error){0});
    Canvas canvas = panel_show(&app->panel, app->ui, app->size, app->arena).canvas;
    TextList lines = {0};
    for (const Mark *mark = canvas.marks.items; mark < canvas.marks.items + canvas.marks.count;
         mark++) {
        if (!mark->text || memcmp(&mark->color, &THEME_WARNING, sizeof(Rgba)) != 0) continue;
        assert_true(mark->rect.x > app->ui->width);
        assert_near(mark->rect.y, field.y + field.height + 8 + 17 * (float)lines.count, 6);
        list_push(app->arena, &lines, mark->text);
    }
    return lines.count ? texts_join(app->arena, lines, " ") : "";
}

TEST(a_text_that_cannot_be_read_is_refused_until_a_good_one_comes) {
    SCRATCH(arena);
    App *app = opened(&arena);
    const char *said = enter(app, "Threshold", "high");
    assert_true(strstr(said, "'high'") && strstr(said, "fwe="));
    assert_int_equal(app->ui->settings->volume.count, 0);
    assert_string_equal(enter(app, "Threshold", "4"), "");
    assert_near(content_selected(app->ui->scene->content)->rule.info.threshold, 4, 1e-6);
}

TEST(so_is_a_test_that_the_bundle_cannot_make) {
    SCRATCH(arena);
    App *app = opened(&arena);
    assert_non_null(strstr(enter(app, "Threshold", "fwe=0.05"), "bake"));
    assert_int_equal(app->ui->settings->volume.count, 0);
}

TEST(a_sliders_field_names_its_range) {
    SCRATCH(arena);
    App *app = opened(&arena);
    const float *opacity = &app->ui->settings->cortex_opacity;
    click(app, "Cortex");
    assert_string_equal(enter(app, "Cortex opacity value", "half"),
                        "Cannot be 'half'; it takes a number from 0 to 1, or auto.");
    assert_true(isnan(*opacity));
    assert_non_null(strstr(enter(app, "Cortex opacity value", "50"), "so it is now 1."));
    assert_string_equal(enter(app, "Cortex opacity value", "0,25"), "");
    assert_true(*opacity == 0.25f);
    assert_string_equal(enter(app, "Cortex opacity value", "auto"), "");
    assert_true(isnan(*opacity));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_text_that_cannot_be_read_is_refused_until_a_good_one_comes),
        cmocka_unit_test(so_is_a_test_that_the_bundle_cannot_make),
        cmocka_unit_test(a_sliders_field_names_its_range),
    };
    return cmocka_run_group_tests_name("refusals", tests, NULL, NULL);
}
