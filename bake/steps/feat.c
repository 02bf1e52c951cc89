/* A FEAT analysis: each contrast becomes a map, which FEAT's own registration places. */
#include "bake/sources/feat_folder.h"
#include "bake/steps/steps.h"
#include "formats/bundle/maps.h"
#include "formats/bundle/subject.h"
#include "formats/image/image.h"

/* Two people's T1s do not come near this where they happen to overlap, and a scan shifted by a few
 * millimetres falls below it. */
static const double SAME_SCAN_CORRELATION = 0.6;

/* Of FEAT's T1 with the bundle's anatomy, within that. NaN if the bundle has none. */
static bool correlate(Bundle *bundle, const char *highres, double *correlation, Error *error) {
    enum { STRIDE = 7 };
    SCRATCH(scratch);
    ByteVolume anatomy;
    Image image;
    *correlation = NAN;
    if (!subject_get_anatomy(bundle, &anatomy, error)) return false;
    if (!anatomy.values) return true;
    if (!image_read(&scratch, highres, &image, error)) return false;
    Affine voxel_from_own = affine_multiply(affine_inverse(image.volume.grid.world_from_voxel),
                                            anatomy.grid.world_from_voxel);
    double n = 0, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
    for (size_t v = 0; v < grid_count(&anatomy.grid); v += STRIDE) {
        double own = anatomy.values[v];
        if (own == 0) continue;
        double other = volume_sample(&image.volume,
                                     affine_point(&voxel_from_own, grid_voxel(&anatomy.grid, v)));
        n++, a += own, b += other, aa += own * own, bb += other * other, ab += own * other;
    }
    double spread = (n * aa - a * a) * (n * bb - b * b);
    *correlation = spread > 0 ? (n * ab - a * b) / sqrt(spread) : 0;
    return true;
}

static bool goes_by_t1(Bake *bake, const FeatFolder *feat, Space asked, bool *is_by_t1,
                       Error *error) {
    double correlation;
    *is_by_t1 = feat->func_to_highres && (asked == SPACE_SUBJECT || !feat->func_to_standard);
    if (!feat->func_to_highres || asked != SPACE_AUTO ||
        bundle_has(bake->bundle, "/space/template"))
        return true;
    if (!correlate(bake->bundle, feat->highres, &correlation, error)) return false;
    bool is_other = correlation < SAME_SCAN_CORRELATION;
    *is_by_t1 |= !is_other || !bundle_has(bake->bundle, "/space/mni_from_world");
    if (is_other)
        log_warning(bake->log, "FEAT's T1 does not lie on this subject's anatomy (r = %.2f), so %s",
                    correlation,
                    *is_by_t1 ? "its maps may be misplaced; give --register"
                              : "its maps were placed through standard space; --space subject "
                                "after --feat insists on the T1");
    return true;
}

static bool choose_route(Bake *bake, const FeatFolder *feat, InputOptions *options, Error *error) {
    bool is_by_t1;
    if (options->registration || (options->space == SPACE_SUBJECT && !feat->func_to_highres))
        return true;
    if (!goes_by_t1(bake, feat, options->space, &is_by_t1, error)) return false;
    options->registration = is_by_t1 ? feat->func_to_highres : feat->func_to_standard;
    if (!options->registration) return true;
    options->reference = NULL;
    options->is_registered_to_mni = !is_by_t1;
    log_assumed(bake->log, "FEAT's maps were placed by its registration to %s",
                is_by_t1 ? "the T1" : "standard space");
    if (!is_by_t1 && feat->design.has_warp)
        log_warning(bake->log, "FEAT's warp to standard space is not read, so its affine was used "
                               "alone; places may be some millimetres off");
    if (!is_by_t1 && *feat->design.standard && !text_starts_with(feat->design.standard, "MNI152"))
        log_warning(
            bake->log,
            "FEAT's standard image is not called MNI152, but was taken to be in that space");
    return true;
}

/* With a rule of the user's own, FEAT's thresholded map gives way to the whole one. */
static Input map_of(Arena *arena, const FeatContrast *contrast, InputOptions options) {
    bool has_own_rule = options.threshold.kind != THRESHOLD_DEFAULT || options.extent.value > 0 ||
                        options.signs == SIGNS_ASKED_NEGATIVE || options.signs == SIGNS_ASKED_BOTH;
    bool is_whole = contrast->whole && (has_own_rule || !contrast->thresholded);
    options.title = options.title ? text_format(arena, "%s: %s", options.title, contrast->title)
                                  : contrast->title;
    options.kind = MAP_Z;
    options.degrees[0] = options.degrees[1] = 0;
    options.frame = NULL;
    if (!is_whole && !has_own_rule) {
        options.feat = &contrast->result;
        options.signs = SIGNS_ASKED_POSITIVE;
    }
    return (Input){INPUT_MAP, is_whole ? contrast->whole : contrast->thresholded, options};
}

bool step_feat(Bake *bake, const Input *input, Error *error) {
    FeatFolder feat;
    InputOptions options = input->options;
    if (!feat_folder_read(bake->arena, input->path, &feat, error) ||
        !choose_route(bake, &feat, &options, error))
        return false;
    for (size_t i = 0; i < feat.contrasts.count; i++) {
        Input map = map_of(bake->arena, &feat.contrasts.items[i], options);
        if (!step_maps(bake, &map, error)) return false;
    }
    return true;
}
