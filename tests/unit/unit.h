/* What every unit test includes: cmocka, and seeded random numbers. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* cmocka's; the project has its own, and fail_msg remains usable below */
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__))

#include "common/vec3.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_near(value, expected, tolerance)                                                    \
    do {                                                                                           \
        double found_ = (value), expected_ = (expected);                                           \
        if (!(fabs(found_ - expected_) <= (tolerance)))                                            \
            fail_msg("%s is %.9g, not %.9g\n", #value, found_, expected_);                         \
    } while (0)

/* Evenly spread within [low, high). Start `seed` at any number. */
static inline float random_between(uint64_t *seed, float low, float high) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return low + (high - low) * (float)(*seed >> 40) / (float)(1 << 24);
}

static inline Vec3 random_point(uint64_t *seed, float reach) {
    Vec3 point;
    for (int axis = 0; axis < 3; axis++) point.raw[axis] = random_between(seed, -reach, reach);
    return point;
}
