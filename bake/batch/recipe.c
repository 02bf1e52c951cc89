/* A record notices a change in a file that was read. The recipe notices a file that would be read
 * now and was not then, so it looks for files wherever a bake does. */
#include "bake/batch/recipe.h"

#include <inttypes.h>
#include <xxhash.h>

#include "bake/sources/analysis.h"
#include "bake/sources/atlas.h"
#include "bake/sources/labels.h"
#include "bake/sources/series_files.h"
#include "bake/sources/sides.h"
#include "bake/sources/subject_files.h"
#include "common/file.h"
#include "common/version.h"
#include "formats/bids.h"
#include "formats/points/point_file.h"

static void append_file(TextBuilder *recipe, const char *role, const char *path) {
    if (path) text_append(recipe, "%s %s\n", role, path_resolved(recipe->arena, path));
}

static void append_image(TextBuilder *recipe, const char *path) {
    if (!path) return;
    SCRATCH(scratch);
    append_file(recipe, "image", path);
    append_file(recipe, "matrix", image_find_beside(&scratch, path, ".mat"));
    TextList sidecars = bids_sidecars(&scratch, path);
    for (size_t i = 0; i < sidecars.count; i++)
        text_append(recipe, "sidecar %" PRIx64 "\n", log_checksum(sidecars.items[i]));
}

/* A folder of tracts may hold unzipped TRX folders, and those a folder of groups. A .gfeat is as
 * deep. */
static void append_folder(TextBuilder *recipe, const char *folder, int depth) {
    SCRATCH(scratch);
    TextList names;
    if (depth == 0 || !folder_list(&scratch, folder, &names, &(Error){0})) return;
    for (size_t i = 0; i < names.count; i++) {
        const char *path = path_join(&scratch, folder, names.items[i]);
        append_file(recipe, names.items[i], path);
        append_folder(recipe, path, depth - 1);
    }
}

static void append_input(TextBuilder *recipe, const Input *input) {
    SCRATCH(scratch);
    TextList images = {0};
    Error ignored; /* the bake tells of it */
    switch (input->kind) {
    case INPUT_SPM: analysis_list_maps(&scratch, input->path, &images, &ignored); break;
    case INPUT_SERIES: series_files_list(&scratch, input->path, &images, &ignored); break;
    case INPUT_FEAT:
    case INPUT_TRACTS: append_folder(recipe, input->path, 3); break;
    case INPUT_POINTS:
        append_file(recipe, "system", point_file_sidecar(&scratch, input->path));
        break;
    default: list_push(&scratch, &images, input->path);
    }
    for (size_t i = 0; i < images.count; i++) append_image(recipe, images.items[i]);
    if (images.count && (input->kind == INPUT_SPM || input->kind == INPUT_MAP))
        append_file(recipe, "model", analysis_find_model(&scratch, images.items[0]));
    append_image(recipe, input->options.reference);
    text_append(recipe, "%s\n", input->options.title ? input->options.title : "");

    if (input->options.column) text_append(recipe, "column %s\n", input->options.column);
    if (input->kind == INPUT_MAP || input->kind == INPUT_SERIES)
        append_file(recipe, "other side", side_of_file(&scratch, input->path).partner);

    if (input->kind != INPUT_ATLAS) return;
    TextList lists = atlas_find_name_lists(&scratch, input->path);
    for (size_t i = 0; !input->options.names && i < lists.count; i++)
        append_file(recipe, "names", lists.items[i]);
    append_file(recipe, "colors", atlas_find_palette(&scratch, input->path));
}

static void append_subject(TextBuilder *recipe, const Request *request) {
    SCRATCH(scratch);
    SubjectFiles files;
    if ((request->subject && path_is_file(request->subject)) ||
        !subject_files_find(&scratch, request, log_create_silent(&scratch), &files, &(Error){0}))
        return;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        append_file(recipe, "pial", files.hemisphere[side].pial);
        append_file(recipe, "white", files.hemisphere[side].white);
        append_file(recipe, "inflated", files.hemisphere[side].inflated);
        append_file(recipe, "flat", files.hemisphere[side].flat);
        append_file(recipe, "annot", files.hemisphere[side].annot);
    }
    append_image(recipe, files.anatomy);
    append_image(recipe, files.segmentation);
    append_file(recipe, "mask", files.brain_mask);
    append_file(recipe, "geometry", files.conformed);
    append_file(recipe, "talairach", files.talairach);
    append_file(recipe, "to MNI", files.to_mni);
    append_file(recipe, "to T1", files.from_folder);
}

uint64_t recipe_checksum(const Job *job) {
    SCRATCH(scratch);
    Request request = job->request;
    TextBuilder recipe = {.arena = &scratch};
    text_append(&recipe, "%s %d\n", SULCUS_VERSION, BUNDLE_FORMAT_VERSION);

    TextList parameters = request_parameters(&scratch, &request);
    for (size_t i = 0; i < parameters.count; i++) text_append(&recipe, "%s\n", parameters.items[i]);
    PathPlaces paths = job_paths(&scratch, &request);
    for (size_t i = 0; i < paths.count; i++)
        append_file(&recipe, paths.items[i].flag, *paths.items[i].place);

    append_subject(&recipe, &request);
    append_file(&recipe, "color table", labels_find_freesurfer_table(&scratch));
    for (size_t i = 0; i < request.inputs.count; i++)
        append_input(&recipe, &request.inputs.items[i]);
    return XXH3_64bits(recipe.text, recipe.length);
}
