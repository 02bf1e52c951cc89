#include "formats/bundle/tracts.h"

size_t tracts_count(Bundle *bundle) {
    return bundle_count(bundle, "/tracts");
}

bool tracts_get_names(Bundle *bundle, size_t number, Tract *tract, Error *error) {
    *tract = (Tract){0};
    if (!bundle_get_text(bundle, &tract->name, error, "/tracts/%zu/name", number)) return false;
    if (!bundle_has(bundle, "/tracts/%zu/groups", number)) return true;

    Array name, offsets, members;
    if (!bundle_get(bundle, &name, error, "/tracts/%zu/groups/name", number) ||
        !bundle_get(bundle, &offsets, error, "/tracts/%zu/groups/offsets", number) ||
        !bundle_get(bundle, &members, error, "/tracts/%zu/groups/members", number))
        return false;
    tract->groups = (TractGroups){name.rows, name, offsets.data, members.data};
    return true;
}

bool tracts_get(Bundle *bundle, size_t number, Tract *tract, Error *error) {
    Array positions, offsets, rank, point_error;
    if (!tracts_get_names(bundle, number, tract, error) ||
        !bundle_get(bundle, &positions, error, "/tracts/%zu/positions", number) ||
        !bundle_get(bundle, &offsets, error, "/tracts/%zu/offsets", number) ||
        !bundle_get(bundle, &rank, error, "/tracts/%zu/rank", number) ||
        !bundle_get(bundle, &point_error, error, "/tracts/%zu/point_error", number))
        return false;
    if (positions.rows > UINT32_MAX || rank.rows > positions.rows)
        return bundle_fail(bundle, error, "/tracts/%zu has too many points or streamlines", number);

    tract->streamlines = (Streamlines){positions.data, offsets.data, (uint32_t)rank.rows};
    tract->rank = rank.data;
    tract->point_error = point_error.data;
    for (uint32_t s = 0; s < tract->streamlines.count; s++)
        if (streamlines_at(&tract->streamlines, s).count == 0)
            return bundle_fail(bundle, error, "/tracts/%zu has a streamline without points",
                               number);
    return true;
}

bool tracts_get_index(Bundle *bundle, size_t number, const Tract *tract, TractIndex *index,
                      Error *error) {
    Array runs, sketches, boxes;
    if (!bundle_get(bundle, &runs, error, "/tracts/%zu/index/runs", number) ||
        !bundle_get(bundle, &sketches, error, "/tracts/%zu/index/sketches", number) ||
        !bundle_get(bundle, &boxes, error, "/tracts/%zu/index/boxes", number))
        return false;
    *index = (TractIndex){runs.data, sketches.data, boxes.data, runs.rows, boxes.rows};
    return tract_index_is_valid(index, &tract->streamlines) ||
           bundle_fail(bundle, error, "/tracts/%zu/index does not fit its streamlines", number);
}
