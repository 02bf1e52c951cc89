/* The solids that are drawn with the cortex: the core between the hemispheres, and that in one
 * piece with the cerebellum and the brain stem. */
#include "bake/steps/steps.h"

#include "bake/stages/labels/parcels.h"
#include "bake/stages/mesh/face_clusters.h"
#include "bake/stages/solids/hindbrain.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/solids.h"
#include "formats/bundle/subject.h"

/* These surfaces are smooth and open, and need fewer rays than the cortex's sulci. */
enum { MOST_RAYS = 128 };

static LabelledBrain labelled_brain(Arena *arena, LabelVolume labels, const Regions *regions,
                                    ByteVolume anatomy) {
    static const uint8_t tissues[REGION_KIND_COUNT] = {[REGION_CORTEX] = TISSUE_CORTEX,
                                                       [REGION_WHITE_MATTER] = TISSUE_INNER,
                                                       [REGION_FLUID] = TISSUE_INNER,
                                                       [REGION_DEEP] = TISSUE_DEEP,
                                                       [REGION_HINDBRAIN] = TISSUE_HINDBRAIN};
    uint8_t *tissue = arena_array(arena, uint8_t, regions->count);
    for (size_t row = 0; row < regions->count; row++) tissue[row] = tissues[regions->kind[row]];
    return (LabelledBrain){labels, tissue, regions->side, anatomy};
}

/* A vertex has the subject's region of grey matter that it lies on, if any. */
static uint16_t *regions_of(Arena *arena, const LabelledBrain *subject, size_t region_count,
                            const Mesh *mesh) {
    SCRATCH(scratch);
    const float reach_mm = 2;
    bool *is_wanted = arena_array(&scratch, bool, region_count);
    for (size_t row = 0; row < region_count; row++)
        is_wanted[row] = subject->tissue[row] >= TISSUE_DEEP;
    uint16_t *region = arena_array(arena, uint16_t, mesh->vertex_count);
#pragma omp parallel for schedule(dynamic, 1024)
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        uint16_t label = label_within(&subject->labels, is_wanted, mesh->positions[v], reach_mm);
        region[v] = is_wanted[label] ? label : 0;
    }
    parcels_clean(mesh, region);
    return region;
}

typedef struct {
    Bake *bake;
    LabelledBrain subject;
    size_t region_count;
    Plane midline;
} Solids;

/* Tells whether the labels hold it. */
static bool add_solid(const Solids *solids, const LabelledBrain *brain, SolidKind kind) {
    Bake *bake = solids->bake;
    BrainSolid solid = hindbrain_solid(bake->arena, brain, solids->midline, kind == SOLID_HINDBRAIN,
                                       clamp_int(bake->request->ao_samples, 1, MOST_RAYS));
    const Mesh *mesh = &solid.mesh;
    if (mesh->face_count == 0) return false;
    const uint16_t *region = regions_of(bake->arena, &solids->subject, solids->region_count, mesh);
    DetailLevel detail = face_clusters_build(bake->arena, mesh);
#define PUT(name, values, count)                                                                   \
    bundle_put(bake->bundle, values, SHAPE(count), "/solids/%s/" name, solid_name(kind))
    PUT("positions", mesh->positions, mesh->vertex_count);
    PUT("normals", solid.normals, mesh->vertex_count);
    PUT("ambient_visibility", solid.ambient_visibility, mesh->vertex_count);
    PUT("region", region, mesh->vertex_count);
    PUT("border_mm", parcels_border_mm(bake->arena, mesh, region), mesh->vertex_count);
    PUT("faces", detail.faces, detail.face_count);
    PUT("clusters", detail.clusters, detail.cluster_count);
    PUT("cluster_offsets", detail.cluster_offsets, detail.cluster_count + 1);
#undef PUT
    return true;
}

/* The first atlas that has one stands in for a segmentation that has none. */
static bool add_hindbrain(const Solids *solids, Error *error) {
    Bundle *bundle = solids->bake->bundle;
    bool is_added = add_solid(solids, &solids->subject, SOLID_HINDBRAIN);
    for (size_t n = 0; !is_added && n < bundle_count(bundle, "/atlases"); n++) {
        SCRATCH(scratch);
        Atlas atlas;
        if (!atlas_get(bundle, n, &atlas, error)) return false;
        LabelledBrain brain =
            labelled_brain(&scratch, atlas.labels, &atlas.regions, solids->subject.anatomy);
        is_added = add_solid(solids, &brain, SOLID_HINDBRAIN);
    }
    return true;
}

bool step_hindbrain(Bake *bake, Error *error) {
    SCRATCH(scratch);
    LabelVolume labels;
    ByteVolume anatomy;
    Regions regions;
    if (!subject_has_surfaces(&bake->subject)) return true;
    if (!subject_get_labels(bake->bundle, &labels, error) ||
        !subject_get_anatomy(bake->bundle, &anatomy, error) ||
        !regions_get(bake->bundle, &regions, error))
        return false;
    Solids solids = {bake, labelled_brain(&scratch, labels, &regions, anatomy), regions.count};
    if (!labels.values) return true;
    log_stage(bake->log, "Cerebellum and brain stem");
    if (hindbrain_midline(&solids.subject, &solids.midline)) {
        bundle_put(bake->bundle, arena_copy(bake->arena, &solids.midline, 1, sizeof(Plane)),
                   SHAPE(4), "/space/midline");
        add_solid(&solids, &solids.subject, SOLID_CORE);
    } else {
        solids.midline = (Plane){.offset = INFINITY}; /* so that nothing belongs to a core */
    }
    return add_hindbrain(&solids, error);
}
