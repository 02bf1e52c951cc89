/* When a busy window says so, and what stops its work. */
#include "tests/unit/unit.h"

#include "view/app/task.h"

/* The app has been busy since the time 10. */
static const Backlog quiet = {10, INFINITY, INFINITY};

static Backlog moved_at(double seconds) {
    return (Backlog){10, seconds, INFINITY};
}

static Backlog escaped_at(double seconds) {
    return (Backlog){10, seconds, seconds};
}

static bool is_told(Task task, Backlog backlog, double now) {
    SCRATCH(scratch);
    return task_notice(&scratch, &task, backlog, now).title != NULL;
}

TEST(whoever_waits_is_told_within_a_tenth_of_a_second) {
    for (TaskKind kind = TASK_OTHER; kind <= TASK_SAVING; kind++) {
        assert_false(is_told((Task){kind}, moved_at(10), 10.02));
        assert_true(is_told((Task){kind}, moved_at(10), 10.08));
        assert_false(is_told((Task){kind}, (Backlog){INFINITY, INFINITY, INFINITY}, 99));
    }
    assert_false(is_told((Task){TASK_REFINING}, quiet, 99));
}

TEST(a_drags_frames_go_without_saying_unless_they_compile) {
    assert_false(is_told((Task){TASK_FRAME, .is_moving = true}, quiet, 10.2));
    assert_true(is_told((Task){TASK_FRAME, .is_moving = true, .compiled_count = 1}, quiet, 10.08));
    assert_true(is_told((Task){TASK_SAVING, .is_moving = true}, quiet, 10.08));
}

TEST(a_notice_names_the_file_and_says_how_far_it_is) {
    SCRATCH(scratch);
    Task task = {TASK_SAVING, .share = 0.25f, .name = "a.png"};
    Notice notice = task_notice(&scratch, &task, quiet, 12);
    assert_string_equal(notice.title, "Saving a.png");
    assert_string_equal(notice.remark, "25% drawn, 2.0 s so far. Escape stops it.");
    assert_string_equal(task_notice(&scratch, &task, escaped_at(11), 12).remark,
                        "25% drawn, 2.0 s so far. Stopping.");
}

TEST(a_move_drops_only_a_refinement) {
    for (TaskKind kind = TASK_OTHER; kind <= TASK_SAVING; kind++) {
        assert_false(task_must_stop(&(Task){kind}, quiet));
        assert_int_equal(task_must_stop(&(Task){kind}, moved_at(11)), kind == TASK_REFINING);
    }
}

TEST(escape_takes_a_change_back_only_once_that_is_offered) {
    assert_true(task_must_stop(&(Task){TASK_FRAME}, escaped_at(11)));
    assert_false(task_must_stop(&(Task){TASK_FRAME}, escaped_at(10.01)));
    assert_false(task_must_stop(&(Task){TASK_FRAME, .is_scripted = true}, escaped_at(11)));
    assert_true(task_must_stop(&(Task){TASK_SAVING}, escaped_at(10.01)));
}

TEST(closing_the_window_loses_no_figure) {
    Backlog closed = {10, INFINITY, INFINITY, true};
    assert_true(task_must_stop(&(Task){TASK_FRAME}, closed));
    assert_false(task_must_stop(&(Task){TASK_SAVING}, closed));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whoever_waits_is_told_within_a_tenth_of_a_second),
        cmocka_unit_test(a_drags_frames_go_without_saying_unless_they_compile),
        cmocka_unit_test(a_notice_names_the_file_and_says_how_far_it_is),
        cmocka_unit_test(a_move_drops_only_a_refinement),
        cmocka_unit_test(escape_takes_a_change_back_only_once_that_is_offered),
        cmocka_unit_test(closing_the_window_loses_no_figure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
