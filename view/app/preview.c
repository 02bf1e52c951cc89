/* A software renderer takes seconds to compile the scene's shaders, and a tenth of one for even the
 * least. So the processor fills a coarse level of the cortex itself, with a depth buffer. */
#include "view/app/preview.h"

#include "view/app/card.h"
#include "view/app/theme.h"
#include "view/layers/cortex/paint.h"

enum { LONGEST_SIDE = 1400 };     /* in samples; in a larger window, each fills several pixels */
static const float tolerance = 3; /* how many samples the outline may be off */
static const float cap_shade = 0.7f;

/* Of one ray. It has met nothing while `nearness` is 0. */
typedef struct {
    uint16_t nearness;
    uint8_t gray;
    int8_t winding; /* how many more faces it leaves by than it enters by */
} Sample;

typedef struct {
    const Plan *plan;
    const Subject *subject;
    Camera camera;
    Sample *samples;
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

/* Twice the area of the triangle that a point makes with an edge, as a dot product with (x, y, 1).
 * It is positive if they run anticlockwise as they are seen. */
static Vec3 edge_from(ScreenPoint a, ScreenPoint b, ScreenPoint origin) {
    a.x -= origin.x, a.y -= origin.y, b.x -= origin.x, b.y -= origin.y;
    return vec3_of(b.y - a.y, a.x - b.x, a.y * b.x - a.x * b.y);
}

/* The first and the last sample whose middle lies within three places along an axis. */
static void span_of(Vec3 places, int size, int *first, int *last) {
    *first = (int)ceilf(clamp_float(glms_vec3_min(places) - 0.5f, 0, size));
    *last = (int)floorf(clamp_float(glms_vec3_max(places) - 0.5f, -1, size - 1));
}

static void meet(Sample *sample, float nearness, float shade, bool is_entering) {
    sample->winding += is_entering ? -1 : 1;
    if (nearness <= sample->nearness) return;
    sample->nearness = (uint16_t)min_float(nearness, UINT16_MAX);
    sample->gray = (uint8_t)(255 * (is_entering ? clamp_float(shade, 0, 1) : cap_shade));
}

/* The inside of the surface, which shows through a cut, has the cap's colour. */
static void fill(const Raster *raster, Corner a, Corner b, Corner c) {
    const Camera *camera = &raster->camera;
    Vec3 depths = vec3_of(a.at.depth, b.at.depth, c.at.depth),
         cuts = vec3_of(a.cut_mm, b.cut_mm, c.cut_mm), shades = vec3_of(a.shade, b.shade, c.shade);
    if (glms_vec3_min(cuts) > 0 || !(camera_spread(camera, glms_vec3_min(depths)) > 0)) return;
    int left, right, top, bottom;
    span_of(vec3_of(a.at.x, b.at.x, c.at.x), camera->width, &left, &right);
    span_of(vec3_of(a.at.y, b.at.y, c.at.y), camera->height, &top, &bottom);
    ScreenPoint origin = {left + 0.5f, top + 0.5f};
    Vec3 bc = edge_from(b.at, c.at, origin), ca = edge_from(c.at, a.at, origin),
         ab = edge_from(a.at, b.at, origin);
    float area = bc.z + ca.z + ab.z, steps_per_mm = UINT16_MAX / (camera->far - camera->near);
    if (!isnormal(area)) return;
    Vec3 across = vec3_scale(vec3_of(bc.x, ca.x, ab.x), 1 / area),
         down = vec3_scale(vec3_of(bc.y, ca.y, ab.y), 1 / area),
         first = vec3_scale(vec3_of(bc.z, ca.z, ab.z), 1 / area);
    for (int y = top; y <= bottom; y++) {
        Vec3 weights = vec3_step(first, down, y - top);
        for (int x = left; x <= right; x++, weights = vec3_add(weights, across))
            if (glms_vec3_min(weights) >= 0 && vec3_dot(weights, cuts) <= 0)
                meet(&raster->samples[y * camera->width + x],
                     (camera->far - vec3_dot(weights, depths)) * steps_per_mm,
                     vec3_dot(weights, shades), area > 0);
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

static bool fill_surface(const Raster *raster, Side side, Error *error) {
    DetailLevel level;
    if (!get_faces(raster, side, &level, error)) return false;
    for (const Face *face = level.faces; face < level.faces + level.face_count; face++)
        fill(raster, corner_of(raster, side, face->corner[0]),
             corner_of(raster, side, face->corner[1]), corner_of(raster, side, face->corner[2]));
    return true;
}

/* A ray that leaves the brain more often than it enters has come in through the plane. */
static Rgba color_of(Sample sample, bool has_plane, Rgba paper) {
    uint8_t gray = has_plane && sample.winding > 0 ? (uint8_t)(255 * cap_shade) : sample.gray;
    return sample.nearness ? (Rgba){gray, gray, gray, 255} : paper;
}

static bool has_shape(const Ui *ui) {
    return plan_shows_cortex(&ui->scene->plan) && !ui_shows_page(ui);
}

bool preview_make(Arena *arena, const Ui *ui, Bitmap *preview, Error *error) {
    SCRATCH(scratch);
    *preview = (Bitmap){0};
    if (!has_shape(ui)) return true;
    const Plan *plan = &ui->scene->plan;
    int width = ui->camera.width, height = ui->camera.height;
    int step = 1 + (int)max_float(width, height) / LONGEST_SIDE;
    Camera camera = plan_camera(plan, (width + step - 1) / step, (height + step - 1) / step);
    Raster raster = {plan, ui->scene->subject, camera,
                     arena_array(&scratch, Sample, (size_t)camera.width * (size_t)camera.height)};
    for (Side side = 0; side <= SIDE_OF_SOLID; side++)
        if (paint_shows_surface(plan, side) && !fill_surface(&raster, side, error)) return false;

    Rgba *pixels = arena_array(arena, Rgba, (size_t)width * (size_t)height), *pixel = pixels;
    Rgba paper = ui_paper(ui);
    bool has_plane = cut_kind(&plan->cut) == CUT_BY_PLANE;
    for (int y = height - 1; y >= 0; y--)
        for (int x = 0; x < width; x++)
            *pixel++ =
                color_of(raster.samples[y / step * camera.width + x / step], has_plane, paper);
    *preview = (Bitmap){pixels, width, height, true};
    return true;
}

void preview_draw(const Ui *ui, Bitmap preview, Screen *screen) {
    screen_begin(screen, ui->width, ui->height, ui->scene->plan.medium.paper, true);
    Rect stage = rect_rounded(rect_scaled(ui->stage, ui->pixels_per_point));
    SampleRect part = {(int)stage.x, ui->height - (int)stage.y - preview.height, preview.width,
                       preview.height};
    if (preview.pixels) screen_write(screen, part, preview.pixels);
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
