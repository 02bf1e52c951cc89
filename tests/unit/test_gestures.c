#include "tests/unit/unit.h"
#include "view/app/gestures.h"
#include "view/layers/navigation.h"

typedef struct {
    Gestures gestures;
    GestureView view;
    double time;
} Hand;

/* Seen from above: x runs right, y up, and z at the eye. */
static Hand new_hand(void) {
    return (Hand){.view = {800, 600, .border = 40, .slop = 8, .axes = {{1, 0}, {0, -1}, {0, 0}}}};
}

static GestureAction touch(Hand *hand, TouchPhase phase, int id, float x, float y) {
    hand->time += 0.02;
    return gestures_touch(&hand->gestures, &hand->view, (Touch){phase, id, {x, y}, hand->time});
}

#define down(id, x, y) touch(&hand, TOUCH_DOWN, id, x, y)
#define move(id, x, y) touch(&hand, TOUCH_MOVE, id, x, y)
#define up(id) touch(&hand, TOUCH_UP, id, 0, 0)

TEST(inside_is_a_trackball_that_loses_no_motion) {
    Hand hand = new_hand();
    down(1, 400, 300);
    assert_int_equal(move(1, 404, 300).kind, ACTION_NONE);
    GestureAction action = move(1, 430, 290);
    assert_int_equal(action.kind, ACTION_ROTATE);
    assert_near(action.shift.x, 30, 0);
    assert_near(move(1, 10, 290).shift.x, -420, 0);
    assert_int_equal(up(1).kind, ACTION_NONE);
}

TEST(each_side_pans_across_and_rolls_along) {
    const Point sides[] = {{20, 300}, {400, 20}, {780, 300}, {400, 580}};
    const Point inward[] = {{50, 0}, {0, 50}, {-50, 0}, {0, -50}};
    for (int s = 0; s < 4; s++) {
        Hand hand = new_hand();
        down(1, sides[s].x, sides[s].y);
        GestureAction pan = move(1, sides[s].x + inward[s].x, sides[s].y + inward[s].y);
        assert_near(point_distance(pan.shift, inward[s]), 0, 0);
        assert_near(pan.roll_radians, 0, 0);

        hand = new_hand();
        down(1, sides[s].x, sides[s].y);
        GestureAction roll = move(1, sides[s].x + inward[s].y, sides[s].y - inward[s].x);
        assert_near(roll.roll_radians, atan2(50, s % 2 ? 280 : 380), 1e-5);
        assert_near(point_length(roll.shift), 0, 0);
    }
}

TEST(top_corners_zoom_in_and_bottom_corners_out) {
    for (int corner = 0; corner < 4; corner++) {
        Hand hand = new_hand();
        bool is_right = corner & 1, is_bottom = corner & 2;
        down(1, is_right ? 790 : 10, is_bottom ? 590 : 10);
        float zoom = move(1, is_right ? 640 : 160, is_bottom ? 540 : 60).zoom;
        assert_near(zoom, is_bottom ? 0.5 : 2, 1e-5);
    }
}

TEST(a_second_finger_chooses_a_plane_and_keeps_it) {
    Hand hand = new_hand();
    down(1, 20, 300);
    down(2, 400, 300);
    assert_int_equal(move(1, 22, 350).kind, ACTION_NONE);
    assert_int_equal(move(2, 405, 260).axis, 1);
    GestureAction action = move(2, 500, 260);
    assert_int_equal(action.kind, ACTION_MOVE_PLANE);
    assert_int_equal(action.axis, 1);

    up(2);
    hand.time += 1;
    down(3, 500, 260);
    action = move(3, 540, 260);
    assert_int_equal(action.kind, ACTION_MOVE_PLANE);
    assert_int_equal(action.axis, 0);
}

TEST(planes_that_cannot_be_told_apart_are_not_offered) {
    GestureView view = new_hand().view;
    assert_false(seen_axis_is_usable(view.axes, 2));
    view.axes[0] = (Point){0.8f, 0.05f};
    view.axes[2] = (Point){-0.6f, 0.05f};
    assert_true(seen_axis_is_usable(view.axes, 0));
    assert_true(seen_axis_is_usable(view.axes, 1));
    assert_false(seen_axis_is_usable(view.axes, 2));
}

TEST(a_brief_lift_is_forgiven_and_a_long_one_is_not) {
    for (int is_long = 0; is_long < 2; is_long++) {
        Hand hand = new_hand();
        down(1, 20, 300);
        move(1, 200, 300);
        up(1);
        hand.time += is_long ? 0.5 : 0.05;
        down(2, 210, 300);
        GestureAction action = move(2, 260, 300);
        assert_int_equal(action.kind, is_long ? ACTION_ROTATE : ACTION_TRANSFORM);
        assert_near(action.shift.x, 50, 0);
    }
}

TEST(the_plane_moves_on_while_the_holding_finger_slips) {
    Hand hand = new_hand();
    down(1, 20, 300);
    down(2, 400, 300);
    move(2, 440, 300);
    up(1);
    assert_int_equal(move(2, 450, 300).kind, ACTION_MOVE_PLANE);
    down(3, 22, 305);
    hand.time += 1;
    assert_int_equal(move(2, 450, 380).axis, 0);
    assert_int_equal(hand.gestures.state, GESTURE_MOVE_PLANE);
}

TEST(lifting_a_wrong_finger_mends_the_gesture) {
    Hand hand = new_hand();
    down(1, 20, 300);
    down(2, 780, 300);
    assert_int_equal(move(1, 30, 350).kind, ACTION_NONE);
    up(2);
    assert_near(move(1, 80, 350).shift.x, 50, 0);
}

TEST(two_taps_are_double_only_if_near_and_soon) {
    for (int fault = 0; fault < 3; fault++) {
        Hand hand = new_hand();
        down(1, 400, 300);
        assert_int_equal(up(1).kind, ACTION_TAP);
        hand.time += fault == 1 ? 1 : 0.05;
        down(2, fault == 2 ? 500 : 405, 300);
        assert_int_equal(up(2).kind, fault ? ACTION_TAP : ACTION_DOUBLE_TAP);
    }
}

TEST(two_fingers_pinch_if_they_move_and_place_boxes_if_not) {
    Hand hand = new_hand();
    hand.view.selecting = true;
    down(1, 300, 300);
    down(2, 400, 300);
    GestureAction action = move(2, 300, 500);
    assert_near(action.zoom, 2, 1e-6);
    assert_near(action.roll_radians, PI / 2, 1e-6);
    assert_near(action.at.x + action.shift.x, 300, 0);
    assert_int_equal(up(1).kind, ACTION_NONE);
    assert_int_equal(up(2).kind, ACTION_NONE);

    hand.time += 1;
    down(1, 300, 300);
    down(2, 400, 320);
    action = up(2);
    assert_int_equal(action.kind, ACTION_PLACE_BOXES);
    assert_near(action.second.y, 320, 0);
    assert_int_equal(up(1).kind, ACTION_NONE);
}

TEST(any_touches_give_finite_actions_and_leave_no_trace) {
    Hand hand = new_hand();
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        Vec3 at = random_point(&seed, 420);
        hand.view.over_a_box = hand.view.selecting = at.z > 0;
        GestureAction action =
            touch(&hand, (TouchPhase)random_between(&seed, 0, 3),
                  (int)random_between(&seed, 0, i < 500 ? 30 : 2), 400 + at.x, 300 + at.y);
        assert_true(isfinite(action.zoom + action.roll_radians + action.shift.x + action.shift.y));
        for (int id = 0; i == 500 && id < 30; id++) up(id);
    }
    up(0);
    up(1);
    hand.time += 1;
    move(0, 0, 0);
    assert_int_equal(hand.gestures.state, GESTURE_IDLE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inside_is_a_trackball_that_loses_no_motion),
        cmocka_unit_test(each_side_pans_across_and_rolls_along),
        cmocka_unit_test(top_corners_zoom_in_and_bottom_corners_out),
        cmocka_unit_test(a_second_finger_chooses_a_plane_and_keeps_it),
        cmocka_unit_test(planes_that_cannot_be_told_apart_are_not_offered),
        cmocka_unit_test(a_brief_lift_is_forgiven_and_a_long_one_is_not),
        cmocka_unit_test(the_plane_moves_on_while_the_holding_finger_slips),
        cmocka_unit_test(lifting_a_wrong_finger_mends_the_gesture),
        cmocka_unit_test(two_taps_are_double_only_if_near_and_soon),
        cmocka_unit_test(two_fingers_pinch_if_they_move_and_place_boxes_if_not),
        cmocka_unit_test(any_touches_give_finite_actions_and_leave_no_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
