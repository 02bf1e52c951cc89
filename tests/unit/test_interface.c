/* Option tables, spelling, text on a canvas, and the choice of quality. */
#include "tests/unit/unit.h"

#include <string.h>

#include "common/spelling.h"
#include "view/app/command.h"
#include "view/app/picture.h"
#include "view/app/scene_file.h"

typedef struct {
    bool quiet;
    int count, side;
    float gain;
    const char *output;
    Vec3 at;
    Color tint;
} Sample;

static const Option rows[] = {
    {"quiet", &option_flag, offsetof(Sample, quiet)},
    {"ray_count", &option_integer, offsetof(Sample, count), "3", .low = 1, .high = 9},
    {"side", &option_choice, offsetof(Sample, side), "left", .syntax = "left|right"},
    {"gain", &option_auto, offsetof(Sample, gain), "auto", .low = -1, .high = 1},
    {"output", &option_path, offsetof(Sample, output), .letter = 'o'},
    {"at", &option_point, offsetof(Sample, at), "none"},
    {"tint", &option_color, offsetof(Sample, tint), "red"},
};

static bool parse(Arena *arena, const char *line, Sample *sample, TextList *operands,
                  Error *error) {
    OptionTarget target = {{rows, COUNT_OF(rows)}, sample};
    *sample = (Sample){0};
    options_reset(target, arena);
    return options_parse(&target, 1, text_split(arena, line, " "), operands, arena, error);
}

TEST(a_command_line_takes_every_form) {
    SCRATCH(arena);
    Sample sample;
    TextList operands = {0};
    assert_true(parse(&arena,
                      "a --quiet --ray-count=7 --side RIGHT --gain -0.5 -o b=c --at 1,2,3 --tint "
                      "0a0B0c - -- --side",
                      &sample, &operands, &(Error){0}));
    assert_int_equal(operands.count, 3);
    assert_string_equal(operands.items[2], "--side");
    TextBuilder printed = {.arena = &arena};
    options_print_values((OptionTarget){{rows, COUNT_OF(rows)}, &sample}, &printed);
    assert_string_equal(
        printed.text,
        "quiet on\nray-count 7\nside right\ngain -0.5\noutput b=c\nat 1,2,3\ntint #0a0b0c\n");
}

TEST(a_wrong_word_is_a_usage_error_that_says_what_would_do) {
    static const char *const cases[][2] = {{"--ray-count 2.5", "a whole number from 1 to 9"},
                                           {"--ray-count 99999999999", "from 1 to 9"},
                                           {"--gain nan", "from -1 to 1, or auto"},
                                           {"--output --quiet", "has no value"},
                                           {"--at 1,2", "X,Y,Z or none"},
                                           {"--tint #12345", "#RRGGBB"},
                                           {"-quiet", "did you mean --quiet?"},
                                           {"--zebra", "--help lists them"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        SCRATCH(arena);
        Error error;
        assert_false(parse(&arena, cases[i][0], &(Sample){0}, &(TextList){0}, &error));
        assert_true(error.is_usage);
        if (!strstr(error.message, cases[i][1])) fail_msg("%s\n", error.message);
    }
}

TEST(spelling_forgives_slips_but_does_not_guess_wildly) {
    SCRATCH(arena);
    TextList names = text_split(&arena, "cut camera cortex-opacity fog", " ");
    assert_string_equal(spelling_nearest("cmaera", names), "camera");
    assert_string_equal(spelling_nearest("CUT", names), "cut");
    assert_string_equal(spelling_nearest("opacity", names), "cortex-opacity");
    assert_null(spelling_nearest("window", names));
    assert_null(spelling_nearest("", names));
}

TEST(no_two_settings_or_flags_share_a_name_and_each_reads_what_it_prints) {
    SCRATCH(arena);
    Settings settings = {0}, again = {0};
    options_reset(settings_target(&arena, &settings), &arena);
    const char *text = scene_file_text(&arena, &settings);
    TextList lines = text_split(&arena, text, "\n");
    for (size_t i = 1; i < lines.count; i++) {
        char *value = text_format(&arena, "%s", lines.items[i]);
        const char *name = scene_file_first_word(&value);
        assert_null(options_find(view_command_table, name));
        assert_true(options_set(settings_target(&arena, &again), name, value, &arena, &(Error){0}));
    }
    assert_string_equal(scene_file_text(&arena, &again), text);
}

TEST(a_rule_is_wrapped_at_its_commas_first) {
    SCRATCH(arena);
    const char *rule = "T > 3, p < 0.001 in each tail, any extent";
    float width = canvas_text_width("T > 3, p < 0.001 in each ", TEXT_SIZE);
    assert_string_equal(
        texts_join(&arena, canvas_wrap_phrases(&arena, rule, TEXT_SIZE, width), "|"),
        "T > 3,|p < 0.001 in each tail,|any extent");
    assert_string_equal(
        texts_join(&arena, canvas_wrap_phrases(&arena, "1,5 one two", TEXT_SIZE, 0), "|"),
        "1,5|one|two");
}

TEST(long_text_is_cut_between_characters_and_wrapped_between_words) {
    SCRATCH(arena);
    Canvas canvas = {.arena = &arena};
    for (int width = 20; width < 60; width++) {
        Rect box =
            canvas_text(&canvas, (Point){0}, (TextStyle){.max_width = width}, "éééééééééééééééé");
        const char *text = canvas.marks.items[canvas.marks.count - 1].text;
        assert_true(box.width <= width && text_ends_with(text, "é…"));
    }
    TextList lines =
        canvas_wrap(&arena, "one two  three", TEXT_SIZE, canvas_text_width("one two ", TEXT_SIZE));
    assert_int_equal(lines.count, 2);
    assert_string_equal(lines.items[1], "three");
    assert_int_equal(canvas_wrap(&arena, "\xff\xc3 \xe2", TEXT_SIZE, 0).count, 2);
}

static const Quality full = {2, false};

/* The quality that a drag settles on, where a frame costs so much for each sample of a pixel. */
static Quality settled(Pace *pace, float seconds_per_sample) {
    Quality quality = full;
    for (int frame = 0; frame < 10; frame++) {
        quality = pace_while_moving(pace, full);
        pace_record(pace, quality,
                    seconds_per_sample * (0.2f + quality.resolution * quality.resolution));
    }
    return quality;
}

TEST(quality_drops_only_as_far_as_the_frame_time_asks) {
    assert_true(quality_equal(settled(&(Pace){0}, 0.002f), full));
    Quality modest = settled(&(Pace){0}, 0.025f), slow = settled(&(Pace){0}, 0.3f);
    assert_true(modest.resolution == 1 && !modest.is_drag);
    assert_true(slow.resolution < 0.5f && slow.is_drag);
}

TEST(one_slow_frame_costs_no_quality_and_rest_restores_it_all) {
    Pace pace = {0};
    settled(&pace, 0.002f);
    pace_record(&pace, full, 3);
    assert_int_equal(pace_band_count(&pace, full), 1);
    assert_true(quality_equal(pace_while_moving(&pace, full), full));

    Quality first = pace_refined(&pace, settled(&pace, 0.3f), full);
    assert_true(pace_band_count(&pace, full) > 4);
    assert_true(first.resolution == 1 && !first.is_drag);
    assert_true(quality_equal(pace_refined(&pace, first, full), full));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_command_line_takes_every_form),
        cmocka_unit_test(a_wrong_word_is_a_usage_error_that_says_what_would_do),
        cmocka_unit_test(spelling_forgives_slips_but_does_not_guess_wildly),
        cmocka_unit_test(no_two_settings_or_flags_share_a_name_and_each_reads_what_it_prints),
        cmocka_unit_test(a_rule_is_wrapped_at_its_commas_first),
        cmocka_unit_test(long_text_is_cut_between_characters_and_wrapped_between_words),
        cmocka_unit_test(quality_drops_only_as_far_as_the_frame_time_asks),
        cmocka_unit_test(one_slow_frame_costs_no_quality_and_rest_restores_it_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
