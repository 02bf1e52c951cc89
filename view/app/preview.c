/* A software renderer takes a second or more to compile the scene's shaders, and this takes some
 * 30 ms: a coarse level of the cortex, filled triangle by triangle with a depth buffer. */
#include "view/app/preview.h"

#include "view/app/card.h"
#include "view/app/theme.h"
#include "view/layers/cortex/paint.h"

static const float longest_side = 1400; /* in samples; a larger window is given a stretched one */
static const float tolerance = 2.5f;    /* how many samples the outline may be off */
static const float cap_shade = 0.7f;

typedef struct {
    const Plan *plan;
    const Subject *subject;
    Camera camera;
    Rgba *pixels;
    float *depths;
    int8_t *windings; /* how many more faces the ray leaves by than it enters by */
} Raster;

typedef struct {
    ScreenPoint at;
    float cut_mm; /* positive where it is cut away */
    float shade;
} Corner;

static Corner corner_of(const Raster *raster, Side side, uint32_t vertex) {
    const Plan *plan = raster->plan;
    const CortexSurface *surface = paint_surface(plan, raster->subject, side);
    bool is_solid = side == SIDE_OF_SOLID;
    Vec3 place =
        is_solid ? surface->positions[vertex] : plan_vertex(plan, raster->subject, side, vertex);
    Vec3 normal = surface->normals[vertex];
    if (!is_solid && plan->morph > 0)
        normal = vec3_mix(normal, raster->subject->hemisphere[side].inflated.normals[vertex],
                          plan->morph);
    float cut_mm = cut_is_on(&plan->cut) ? cut_depth(&plan->cut, place) : -1;
    if (is_solid && plan->halves_solid)
        cut_mm = max_float(cut_mm, plane_distance(plan->solid_end, place));
    float facing = fabsf(vec3_dot(normal, raster->camera.forward));
    float sky = min_float(2 * surface->ambient_visibility[vertex], 1);
    return (Corner){camera_project(&raster->camera, place), cut_mm,
                    (0.4f + 0.35f * facing) * (0.35f + 0.65f * sky)};
}

/* Twice the triangle's area; positive if it runs anticlockwise as it is seen. */
static float turning(ScreenPoint a, ScreenPoint b, ScreenPoint c) {
    return (b.y - a.y) * (c.x - a.x) - (b.x - a.x) * (c.y - a.y);
}

/* The first and the last sample whose middle lies within three places along an axis. */
static void span_of(Vec3 places, int size, int *first, int *last) {
    *first = (int)ceilf(clamp_float(glms_vec3_min(places) - 0.5f, 0, size));
    *last = (int)floorf(clamp_float(glms_vec3_max(places) - 0.5f, -1, size - 1));
}

static Rgba gray_of(float shade) {
    uint8_t gray = (uint8_t)(255 * clamp_float(shade, 0, 1));
    return (Rgba){gray, gray, gray, 255};
}

/* The inside of the surface, which shows through a cut, has the cap's colour. */
static void fill(const Raster *raster, Corner a, Corner b, Corner c) {
    const Camera *camera = &raster->camera;
    Vec3 depths = vec3_of(a.at.depth, b.at.depth, c.at.depth),
         cuts = vec3_of(a.cut_mm, b.cut_mm, c.cut_mm), shades = vec3_of(a.shade, b.shade, c.shade);
    float area = turning(a.at, b.at, c.at);
    if (!isnormal(area) || glms_vec3_min(cuts) > 0 ||
        camera_spread(camera, glms_vec3_min(depths)) <= 0)
        return;
    int left, right, top, bottom;
    span_of(vec3_of(a.at.x, b.at.x, c.at.x), camera->width, &left, &right);
    span_of(vec3_of(a.at.y, b.at.y, c.at.y), camera->height, &top, &bottom);
    for (int y = top; y <= bottom; y++)
        for (int x = left; x <= right; x++) {
            ScreenPoint p = {x + 0.5f, y + 0.5f};
            Vec3 weights = vec3_scale(
                vec3_of(turning(p, b.at, c.at), turning(a.at, p, c.at), turning(a.at, b.at, p)),
                1 / area);
            size_t index = (size_t)y * (size_t)camera->width + (size_t)x;
            if (glms_vec3_min(weights) < 0 || vec3_dot(weights, cuts) > 0) continue;
            raster->windings[index] += area > 0 ? -1 : 1;
            float depth = vec3_dot(weights, depths);
            if (raster->pixels[index].alpha && depth >= raster->depths[index]) continue;
            raster->pixels[index] = gray_of(area > 0 ? vec3_dot(weights, shades) : cap_shade);
            raster->depths[index] = depth;
        }
}

static bool get_faces(const Raster *raster, Side side, DetailLevel *level, Error *error) {
    const CortexSurface *surface = paint_surface(raster->plan, raster->subject, side);
    if (side == SIDE_OF_SOLID) {
        *level = raster->plan->solid->detail;
    } else if (raster->plan->flatten > 0) {
        const FlatSurface *flat = &raster->subject->hemisphere[side].flat;
        *level = (DetailLevel){.faces = flat->faces, .face_count = flat->face_count};
    } else {
        uint32_t coarsest = detail_coarsest(surface->detail_error_mm, surface->detail_count,
                                            tolerance * raster->camera.mm_per_pixel);
        return cortex_get_detail(raster->subject->bundle, side, coarsest, level, error);
    }
    return true;
}

static bool draw_cortex(const Ui *ui, Canvas *canvas, Error *error) {
    const Plan *plan = &ui->scene->plan;
    float scale = min_float(longest_side / max_float(ui->camera.width, ui->camera.height), 1);
    int width = (int)ceilf(scale * ui->camera.width),
        height = (int)ceilf(scale * ui->camera.height);
    size_t count = (size_t)width * (size_t)height;
    Raster raster = {plan,
                     ui->scene->subject,
                     plan_camera(plan, width, height),
                     arena_array(canvas->arena, Rgba, count),
                     arena_array(canvas->arena, float, count),
                     arena_array(canvas->arena, int8_t, count)};
    for (Side side = 0; side <= SIDE_OF_SOLID; side++) {
        DetailLevel level = {0};
        if (paint_shows_surface(plan, side) && !get_faces(&raster, side, &level, error))
            return false;
        for (uint32_t n = 0; n < level.face_count; n++) {
            const uint32_t *corners = level.faces[n].corner;
            fill(&raster, corner_of(&raster, side, corners[0]),
                 corner_of(&raster, side, corners[1]), corner_of(&raster, side, corners[2]));
        }
    }
    /* A ray that leaves the brain more often than it enters has come in through the plane. */
    for (size_t n = 0; n < count && cut_kind(&plan->cut) == CUT_BY_PLANE; n++)
        if (raster.windings[n] > 0) raster.pixels[n] = gray_of(cap_shade);
    canvas_image(canvas, ui->stage, raster.pixels, width, height);
    return true;
}

static bool has_shape(const Ui *ui) {
    return plan_shows_cortex(&ui->scene->plan) && !ui_shows_page(ui);
}

bool preview_draw(Ui *ui, Screen *screen, Error *error) {
    SCRATCH(scratch);
    Canvas canvas = {.arena = &scratch};
    screen_begin(screen, ui->width, ui->height, ui->scene->plan.medium.paper, true);
    return (!has_shape(ui) || draw_cortex(ui, &canvas, error)) &&
           painter_draw(ui->graphics->painter, &canvas, ui->pixels_per_point,
                        (Tile){0, 0, ui->width, ui->height}, error);
}

void preview_mark(const Ui *ui, bool is_halted, Canvas *canvas) {
    Card card = card_make(canvas->arena, ui);
    card_add(&card, THEME_WARNING, TEXT_SIZE_LARGE, "Not yet complete");
    card_add(&card, THEME_TEXT, TEXT_SIZE,
             has_shape(ui) ? "This is only the brain's shape. No map is drawn yet."
                           : "Nothing is drawn yet.");
    if (is_halted) card_add(&card, THEME_ACCENT, TEXT_SIZE, "Stopped. Click to go on.");
    card_draw(&card, ui, canvas, 0.5f);
}
