#include "view/scene/ruler.h"

#include "view/scene/volumes/areas.h"
#include "view/scene/volumes/volumes.h"

bool ruler_ends(const Scene *scene, Picker *picker, Segment *ends, Error *error) {
    const Settings *settings = &scene->settings;
    ends->from = ends->to = VEC3_NONE;
    if (settings->ruler == RULER_OFF || !scene_has_true_shape(scene)) return true;
    if (settings->ruler == RULER_POINTS) {
        *ends = (Segment){settings->ruler_from, settings->point};
        return true;
    }
    Area area;
    if (!areas_selected(scene, &area, error)) return false;
    if (!area.row && !volumes_strongest_peak(scene, &area.peak)) return true;
    ends->from = area.peak;
    Pick end = {true, settings->point};
    if (settings->ruler == RULER_DEPTH) end.point = areas_hull_point(scene, area.peak);
    if (settings->ruler == RULER_CORTEX && !pick_nearest(picker, area.peak, &end, error))
        return false;
    if (end.is_found) ends->to = end.point;
    return true;
}
