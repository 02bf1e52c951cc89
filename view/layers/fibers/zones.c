#include "view/layers/fibers/zones.h"

static const float FIRST_SIZE_MM = 16;
static const float NEAR_FIBER_MM = 2.5f;
static const float FARTHEST_RADII = 1.5f; /* from the scene's centre, so that none gets lost */
enum { SAMPLED_FIBERS = 200, MOST_SEARCHED_POINTS = 200000 };

int zone_under(const Ui *ui, Point point) {
    if (!fibers_asked(ui)->fiber_zone_outlines || !fibers_of(ui)->has_zones_in_view) return -1;
    Ray ray = ui_ray(ui, point);
    float length_mm = 2 * (ui->camera.far - ui->camera.near), nearest_along = INFINITY;
    int nearest = -1;
    for (int z = 0; z < fibers_of(ui)->zone_count; z++) {
        const Zone *zone = &fibers_of(ui)->zones[z];
        Stretch inside;
        if (zone->kind == ZONE_MASK ||
            !zone_clip_segment(zone, (Segment){ray.origin, ray_at(ray, length_mm)}, &inside) ||
            inside.enter >= nearest_along)
            continue;
        nearest = z;
        nearest_along = inside.enter;
    }
    return nearest;
}

int zone_add(Ui *ui, FiberZone zone) {
    FiberZones *zones = &fibers_asked(ui)->fiber_zone;
    if (zones->count == FIBER_MOST_ZONES) {
        ui_say(ui, "There can be %d zones at most", FIBER_MOST_ZONES);
        return -1;
    }
    fibers_asked(ui)->fiber_selection = true;
    zones->items[zones->count] = zone;
    return zones->count++;
}

static Polyline long_shown_fiber(const Fibers *fibers) {
    Polyline longest = {0};
    for (size_t i = 0; i < fibers->shown.count; i += fibers->shown.count / SAMPLED_FIBERS + 1) {
        Polyline line = fibers_points_of(fibers, fibers->shown.items[i]);
        if (line.count > longest.count) longest = line;
    }
    return longest;
}

static float distance_to_shapes(const FiberZones *zones, Vec3 point) {
    float least = INFINITY;
    for (int z = 0; z < zones->count; z++)
        if (fiber_zone_is_shape(&zones->items[z]))
            least = min_float(least, vec3_distance(zones->items[z].center, point));
    return least;
}

int zone_add_shape(Ui *ui, FiberZoneKind kind) {
    FiberZone zone = {kind, .center = ui->scene->plan.bounds.center,
                      .size = vec3_of(FIRST_SIZE_MM, FIRST_SIZE_MM, FIRST_SIZE_MM)};
    Polyline line = long_shown_fiber(fibers_of(ui));
    float most_room_mm = -1;
    for (size_t quarter = 1; quarter <= 3 && line.count > 0; quarter++) {
        Vec3 point = line.points[quarter * line.count / 4];
        float room_mm = distance_to_shapes(&fibers_asked(ui)->fiber_zone, point);
        if (room_mm <= most_room_mm) continue;
        most_room_mm = room_mm;
        zone.center = vec3_of(roundf(point.x), roundf(point.y), roundf(point.z));
    }
    return zone_add(ui, zone);
}

static void move_to(Ui *ui, int zone, Vec3 center) {
    Sphere bounds = ui->scene->plan.bounds;
    Vec3 *own = &fibers_asked(ui)->fiber_zone.items[zone].center;
    float allowed_mm =
        max_float(FARTHEST_RADII * bounds.radius, vec3_distance(*own, bounds.center));
    if (vec3_distance(center, bounds.center) <= allowed_mm) *own = center;
}

void zone_drag(Ui *ui, int zone, Point shift, int axis) {
    Vec3 center = fibers_asked(ui)->fiber_zone.items[zone].center;
    shift =
        point_scale(shift, camera_spread(&ui->camera, camera_project(&ui->camera, center).depth));
    if (axis >= 0)
        center.raw[axis] += ui_axis_mm(ui, axis, shift);
    else
        center = ui_shifted(ui, center, shift);
    move_to(ui, zone, center);
}

/* Among all fibres of the named tracts, for the zones hide most of them. INFINITY for none. */
static float distance_to_fibers(const Fibers *fibers, Ray ray) {
    float nearest_mm = INFINITY;
    size_t searched = SIZE_MAX;
    for (size_t row = 0; row < fibers->names.count; row++) {
        const FiberName *name = &fibers->names.items[row];
        if (!name->is_shown || name->tract == searched) continue;
        searched = name->tract;
        const Streamlines *lines = &fibers->tracts[searched].tract.streamlines;
        size_t count = streamlines_point_count(lines);
        for (size_t p = 0; p < count; p += count / MOST_SEARCHED_POINTS + 1) {
            float along_mm = vec3_dot(vec3_sub(lines->positions[p], ray.origin), ray.direction);
            if (vec3_distance(ray_at(ray, along_mm), lines->positions[p]) < NEAR_FIBER_MM)
                nearest_mm = min_float(nearest_mm, along_mm);
        }
    }
    return nearest_mm;
}

static bool pick_cut(Ui *ui, Point point, Vec3 *found) {
    const float on_cut_mm = 0.05f;
    if (!cut_is_on(&ui->scene->plan.cut)) return false;
    Pick pick = ui_pick(ui, point, 0);
    *found = pick.point;
    return pick.is_found && fabsf(cut_depth(&ui->scene->plan.cut, pick.point)) < on_cut_mm;
}

void zone_drop(Ui *ui, int zone, Point point) {
    Vec3 center;
    if (!pick_cut(ui, point, &center)) {
        Ray ray = ui_ray(ui, point);
        float along_mm = distance_to_fibers(fibers_of(ui), ray);
        Vec3 before = fibers_asked(ui)->fiber_zone.items[zone].center;
        if (isinf(along_mm)) along_mm = vec3_dot(vec3_sub(before, ray.origin), ray.direction);
        center = ray_at(ray, along_mm);
    }
    move_to(ui, zone, center);
}

void zone_drop_pair(Ui *ui, Point first, Point second) {
    const FiberZones *zones = &fibers_asked(ui)->fiber_zone;
    for (int placed = 0, z = 0; placed < 2; z++) {
        if (z == zones->count && zone_add_shape(ui, FIBER_BOX) < 0) return;
        if (fiber_zone_is_shape(&zones->items[z])) zone_drop(ui, z, placed++ ? second : first);
    }
}

void zone_toggle_selection(Ui *ui) {
    FiberSettings *settings = fibers_asked(ui);
    if (fibers_of(ui)->tract_count == 0) return;
    if (!fibers_of(ui)->has_zones_in_view) {
        ui_say(ui, "No fibres are in sight to select from.");
        return;
    }
    if (settings->fiber_zone.count > 0) {
        settings->fiber_selection = !settings->fiber_selection;
        return;
    }
    zone_add_shape(ui, FIBER_BOX);
    zone_add_shape(ui, FIBER_BOX);
}
