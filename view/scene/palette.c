/* Atlas colours run from near black to pure primaries. They are calmed in Oklab (Ottosson 2020),
 * where lightness and chroma can be changed without a shift of hue. */
#include "view/scene/palette.h"

#include "common/affine.h"

static const Affine cones_from_linear = {{{0.4122214708, 0.5363325363, 0.0514459929, 0},
                                          {0.2119034982, 0.6806995451, 0.1073969566, 0},
                                          {0.0883024619, 0.2817188376, 0.6299787005, 0},
                                          {0, 0, 0, 1}}};
static const Affine oklab_from_roots = {{{0.2104542553, 0.7936177850, -0.0040720468, 0},
                                         {1.9779984951, -2.4285922050, 0.4505937099, 0},
                                         {0.0259040371, 0.7827717662, -0.8086757660, 0},
                                         {0, 0, 0, 1}}};

static const float calm_lightness = 0.76f;
static const float strongest_chroma = 0.2f;

static Vec3 each(Vec3 v, float (*function)(float)) {
    return vec3_of(function(v.x), function(v.y), function(v.z));
}

static float linear_from_srgb(float c) {
    return c <= 0.04045f ? c / 12.92f : powf((c + 0.055f) / 1.055f, 2.4f);
}

static float srgb_from_linear(float c) {
    c = clamp_float(c, 0, 1);
    return c <= 0.0031308f ? 12.92f * c : 1.055f * powf(c, 1 / 2.4f) - 0.055f;
}

static float cube(float value) {
    return value * value * value;
}

static Vec3 oklab_from_srgb(Vec3 color) {
    Vec3 cones = affine_point(&cones_from_linear, each(color, linear_from_srgb));
    return affine_point(&oklab_from_roots, each(cones, cbrtf));
}

static Vec3 srgb_from_oklab(Vec3 oklab) {
    Affine roots_from_oklab = affine_inverse(oklab_from_roots);
    Affine linear_from_cones = affine_inverse(cones_from_linear);
    Vec3 cones = each(affine_point(&roots_from_oklab, oklab), cube);
    return each(affine_point(&linear_from_cones, cones), srgb_from_linear);
}

Vec3 palette_region(Color source, float strength) {
    Vec3 srgb = color_shares(source);
    Vec3 oklab = oklab_from_srgb(srgb);
    float kept_lightness = 0.75f * sqrtf(strength) * (0.5f + 0.5f * strength);
    float chroma = hypotf(oklab.y, oklab.z);
    float kept_chroma =
        strength *
        (chroma > 0 ? 1.2f * tanhf(chroma / strongest_chroma) * strongest_chroma / chroma : 0);
    return srgb_from_oklab(vec3_of(calm_lightness + kept_lightness * (oklab.x - calm_lightness),
                                   kept_chroma * oklab.y, kept_chroma * oklab.z));
}

Vec3 palette_unlabelled(void) {
    return vec3_of(0.74f, 0.72f, 0.70f);
}

bool palette_is_light(const Settings *settings) {
    return settings->style == STYLE_INK || settings->background == BACKGROUND_LIGHT ||
           settings->background == BACKGROUND_TRANSPARENT;
}

Vec3 palette_background(const Settings *settings) {
    if (palette_is_light(settings)) return vec3_of(1, 1, 1);
    return settings->background == BACKGROUND_GRAY ? vec3_of(0.42f, 0.42f, 0.42f)
                                                   : vec3_of(0.12f, 0.13f, 0.15f);
}
