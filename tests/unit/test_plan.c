/* The plan, the colour scale and the panel's description. None of them needs OpenGL. */
#include "tests/unit/unit.h"

#include <string.h>

#include "view/app/scene_file.h"
#include "view/layers/controls.h"

/* It has a cortex, an anatomy, a map, a series, two atlases, a tract and an object. */
static const char released[] = "tests/released/1/bundle.h5";

static Settings *asked(Arena *arena, const char *flags) {
    Settings settings = settings_default(arena);
    OptionTarget target = settings_target(arena, &settings);
    Error error;
    if (!options_parse(&target, 1, text_split(arena, flags, " "), &(TextList){0}, arena, &error))
        fail_msg("%s\n", error.message);
    return arena_copy(arena, &settings, 1, sizeof settings);
}

static Ui *opened(Arena *arena, const char *flags) {
    Ui *ui;
    Error error;
    if (!ui_open(arena, released, asked(arena, flags), (const Tool *[]){NULL}, &ui, &error))
        fail_msg("%s\n", error.message);
    ui_arrange(ui, 400, 400);
    return ui;
}

/* ---- Choices, from counts alone ---- */

static const Subject whole_subject = {
    .hemisphere = {{true, true}, {true, true}}, .has_cortex = true, .has_anatomy = true};

static Plan chosen(Content content, StandIn stand_in, const char *flags) {
    SCRATCH(arena);
    Plan plan;
    Error error;
    if (!plan_choose(&plan, &(PlanRequest){asked(&arena, flags), NO_HELD_VIEW, stand_in}, &content,
                     &error))
        fail_msg("%s\n", error.message);
    return plan;
}

TEST(the_brain_has_one_body_at_most) {
    const char *const styles[] = {"auto", "illustrative", "volume", "ink"};
    const char *const anatomies[] = {"", "--show-anatomy=on", "--show-anatomy=off",
                                     "--volume=anatomy:mode=iso", "--inflate=1"};
    for (size_t style = 0; style < COUNT_OF(styles); style++)
        for (size_t anatomy = 0; anatomy < COUNT_OF(anatomies); anatomy++)
            for (StandIn stand_in = 0; stand_in <= STAND_IN_APART; stand_in++) {
                SCRATCH(arena);
                Plan plan =
                    chosen((Content){.subject = whole_subject}, stand_in,
                           text_format(&arena, "--style=%s %s", styles[style], anatomies[anatomy]));
                assert_in_range(plan.shows_cortex[SIDE_LEFT] + plan.shows_anatomy_surface +
                                    plan.shows_stand_in,
                                0, 1);
                assert_false(plan.marches_anatomy && plan.shows_anatomy_surface);
                assert_int_equal(plan.shows_stand_in, stand_in >= STAND_IN_WHOLE);
            }
}

TEST(without_a_cortex_the_anatomy_shows_and_without_either_an_atlas) {
    Plan plan = chosen((Content){.subject.has_anatomy = true}, STAND_IN_IF_ALONE, "");
    assert_int_equal(plan.settings.style, STYLE_VOLUME);
    assert_true(plan.marches_anatomy && !plan.shows_stand_in);
    assert_true(chosen((Content){0}, STAND_IN_IF_ALONE, "").shows_stand_in);
    assert_false(chosen((Content){.map_count = 1}, STAND_IN_IF_ALONE, "").shows_stand_in);
}

TEST(a_hidden_hemisphere_is_the_other_one) {
    Plan plan = chosen((Content){.subject = whole_subject}, STAND_IN_NEVER, "--hemisphere=left");
    assert_true(plan.shows_cortex[SIDE_LEFT] && !plan.shows_cortex[SIDE_RIGHT]);
}

TEST(a_map_shows_unasked_but_neither_over_a_series_nor_in_ink) {
    Content content = {.subject = whole_subject, .map_count = 2, .series_count = 1};
    assert_int_equal(chosen(content, STAND_IN_NEVER, "").settings.map.count, 1);
    assert_int_equal(chosen(content, STAND_IN_NEVER, "").series, SERIES_NONE);
    assert_int_equal(chosen(content, STAND_IN_NEVER, "--series=0").settings.map.count, 0);
    assert_int_equal(chosen(content, STAND_IN_NEVER, "--style=ink").settings.map.count, 0);
    content.map_count = 0;
    assert_int_equal(chosen(content, STAND_IN_NEVER, "").series, 0);
}

TEST(activation_is_in_the_air_or_on_the_inflated_cortex_and_never_lost_between) {
    for (int percent = 0; percent <= 100; percent += 5) {
        SCRATCH(arena);
        Plan plan = chosen((Content){.subject = whole_subject}, STAND_IN_NEVER,
                           text_format(&arena, "--inflate=%g", percent / 100.0));
        assert_near(plan.glow + plan.paint, 1, 1e-6);
        assert_int_equal(plan.has_true_shape, percent == 0);
        assert_int_equal(plan.why_uncut == NULL, percent == 0);
    }
}

TEST(what_the_bundle_lacks_is_refused_by_name) {
    const char *const cases[][2] = {{"--inflate=1", "inflate: "},
                                    {"--map=1", "there is no map 1"},
                                    {"--series=0", "series: "},
                                    {"--show-anatomy=on", "anatomy: "}};
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        SCRATCH(arena);
        Error error;
        assert_false(plan_choose(&(Plan){0},
                                 &(PlanRequest){asked(&arena, cases[n][0]), NO_HELD_VIEW},
                                 &(Content){.map_count = 1}, &error));
        assert_non_null(strstr(error.message, cases[n][1]));
    }
}

/* ---- On a bundle ---- */

TEST(auto_stays_auto_in_what_was_asked) {
    SCRATCH(arena);
    Ui *ui = opened(&arena, "--tracts=none --context=none");
    const Settings *decided = &ui->scene->plan.settings;
    assert_string_equal(scene_file_text(&arena, ui->settings),
                        scene_file_text(&arena, asked(&arena, "--tracts=none --context=none")));
    assert_true(isfinite(decided->camera.yaw) && isfinite(decided->cortex_opacity));
    assert_int_equal(decided->style, STYLE_ILLUSTRATIVE);

    Vec3 peak;
    assert_true(content_strongest_peak(ui->scene->content, &peak));
    assert_near(cut_depth(&ui->scene->plan.cut, peak), 0, 0.51);
}

TEST(the_cortex_clears_over_fibres_and_closes_again_while_the_view_holds_still) {
    SCRATCH(arena);
    Ui *ui = opened(&arena, "--tracts=none --context=none --cut=none");
    const Settings *decided = &ui->scene->plan.settings, first = *decided;
    ui_set(ui, "tracts", "all");
    ui_set(ui, "hemisphere", first.camera.yaw > 0 ? "right" : "left");
    ui_update(ui);
    assert_near(decided->camera.yaw, first.camera.yaw, 0);
    ui_set(ui, "camera", "auto");
    ui_update(ui);
    assert_true(decided->camera.yaw * first.camera.yaw < 0);

    ui_set(ui, "hemisphere", "both");
    ui_update(ui);
    assert_true(decided->cortex_opacity < 0.5f * first.cortex_opacity);
    ui_set(ui, "tracts", "none");
    ui_update(ui);
    assert_near(decided->cortex_opacity, first.cortex_opacity, 0);
}

TEST(a_change_that_fails_is_taken_back_whole) {
    SCRATCH(arena);
    Ui *ui = opened(&arena, "");
    const char *before = scene_file_text(&arena, &ui->scene->plan.settings);
    ui_set(ui, "explode", "1");
    ui_set(ui, "tracts", "unknown");
    ui_update(ui);
    assert_false(ui_check(ui, &(Error){0}));
    assert_string_equal(scene_file_text(&arena, &ui->scene->plan.settings), before);
    assert_false(ui->scene->plan.shows_stand_in);
}

/* ---- The colour scale ---- */

TEST(a_scale_without_a_threshold_spans_zero_and_hides_nothing) {
    ColorScale scale = color_scale_between(-1, 3, (Ramp){{{0, 0, 0}, {255, 255, 255}}, 2});
    assert_true(color_scale_shows(&scale, 0) && color_scale_shows(&scale, -50));
    assert_false(color_scale_shows(&scale, NAN));
    assert_near(color_scale_color(&scale, 0).x, 0.25, 1e-3);
    assert_near(color_scale_share(&scale, -50), 0, 0);
    assert_near(color_scale_share(&scale, INFINITY), 1, 0);
}

TEST(each_sign_has_its_own_threshold_and_colours) {
    ColorScale scale = {color_run_beyond(1, 2, 4, (Ramp){{{255, 0, 0}, {255, 0, 0}}, 2}),
                        color_run_beyond(-1, 3, 7, (Ramp){{{0, 0, 255}, {0, 0, 255}}, 2}), true};
    assert_true(color_scale_shows(&scale, 2) && color_scale_shows(&scale, -3));
    assert_false(color_scale_shows(&scale, 1.99f) || color_scale_shows(&scale, -2.5f));
    assert_near(color_scale_share(&scale, -4), 0.25, 1e-6);
    assert_near(color_scale_color(&scale, -4).z - color_scale_color(&scale, 4).z, 1, 1e-6);
}

/* ---- The panel, in a second toolkit ---- */

/* It writes a line for each widget, and moves one slider to its middle. */
typedef struct {
    Panel panel;
    TextBuilder lines;
    const char *slid;
} TextToolkit;

static WidgetAction show_as_text(Panel *panel, const Widget *widget) {
    TextToolkit *toolkit = (TextToolkit *)panel;
    if (widget->label) text_append(&toolkit->lines, "%s\n", widget->label);
    if (widget->kind != WIDGET_SLIDER || !text_equal(widget->label, toolkit->slid))
        return WIDGET_UNTOUCHED;
    *widget->number = (widget->range.low + widget->range.high) / 2;
    return WIDGET_USED;
}

TEST(any_toolkit_can_show_and_work_every_layers_section) {
    SCRATCH(arena);
    Ui *ui = opened(&arena, "");
    TextToolkit toolkit = {{show_as_text, &arena}, {.arena = &arena}, "Explode"};
    text_append(&toolkit.lines, "\n");
    for (size_t n = 0; n < ui->sections.count; n++) {
        OpenTool open = ui->sections.items[n];
        if (open.tool->panel) open.tool->panel(ui, open.state, &toolkit.panel);
    }
    assert_non_null(strstr(toolkit.lines.text, "Fiber width\n"));
    assert_non_null(strstr(toolkit.lines.text, "Object 0\n"));
    ui_update(ui);
    assert_true(ui->scene->plan.shows_stand_in);
    assert_non_null(strstr(scene_file_text(&arena, ui->settings), "\nexplode 2\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_brain_has_one_body_at_most),
        cmocka_unit_test(without_a_cortex_the_anatomy_shows_and_without_either_an_atlas),
        cmocka_unit_test(a_hidden_hemisphere_is_the_other_one),
        cmocka_unit_test(a_map_shows_unasked_but_neither_over_a_series_nor_in_ink),
        cmocka_unit_test(activation_is_in_the_air_or_on_the_inflated_cortex_and_never_lost_between),
        cmocka_unit_test(what_the_bundle_lacks_is_refused_by_name),
        cmocka_unit_test(auto_stays_auto_in_what_was_asked),
        cmocka_unit_test(the_cortex_clears_over_fibres_and_closes_again_while_the_view_holds_still),
        cmocka_unit_test(a_change_that_fails_is_taken_back_whole),
        cmocka_unit_test(a_scale_without_a_threshold_spans_zero_and_hides_nothing),
        cmocka_unit_test(each_sign_has_its_own_threshold_and_colours),
        cmocka_unit_test(any_toolkit_can_show_and_work_every_layers_section),
    };
    return cmocka_run_group_tests_name("plan", tests, NULL, NULL);
}
