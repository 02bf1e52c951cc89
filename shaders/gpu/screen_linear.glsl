// Values that are blended evenly across the screen, whatever the perspective. GLSL ES has no such
// blending, so there the vertex multiplies by what the rasteriser will divide by.
#ifdef GL_ES
#define SCREEN_LINEAR
#define TO_SCREEN_LINEAR(value) (value * gl_Position.w)
#define FROM_SCREEN_LINEAR(value) (value * gl_FragCoord.w)
#else
#define SCREEN_LINEAR noperspective
#define TO_SCREEN_LINEAR(value) value
#define FROM_SCREEN_LINEAR(value) value
#endif
