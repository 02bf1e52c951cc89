/* Time series. The frames are read twice, one at a time: here for their range, and again while
 * the bundle is saved. */
#include <string.h>

#include "bake/sources/placement.h"
#include "bake/sources/series_files.h"
#include "bake/sources/threshold.h"
#include "bake/steps/sites.h"
#include "formats/surface/vertex_data.h"

/* The frames of several files in a row, with one file open at a time. */
typedef struct {
    TextList paths;
    Grid grid; /* the first file's, in its own space */
    Arena file_arena;
    Image image;
    ImageFrames *frames; /* NULL before the first file */
    size_t file, first_frame;
    const SiteData *on_sites; /* which has all the frames; NULL for volumes */
} FrameReader;

static bool open_file(FrameReader *reader, size_t file, size_t first_frame, Error *error) {
    if (reader->on_sites) return true;
    const char *path = reader->paths.items[file];
    arena_free(&reader->file_arena);
    reader->file = file;
    reader->first_frame = first_frame;
    if (!image_open_frames(&reader->file_arena, path, &reader->image, &reader->frames, error))
        return false;
    if (reader->grid.size[0] == 0) reader->grid = reader->image.volume.grid;
    return grid_is_same(&reader->grid, &reader->image.volume.grid) ||
           fail(error, "%s: is not on the grid of the series' first frame; reslice the frames",
                path);
}

static bool read_frame(void *context, size_t frame, void *values, Error *error) {
    FrameReader *reader = context;
    if (reader->on_sites) {
        reader->on_sites->read_frame(reader->on_sites, frame, values);
        return true;
    }
    if (frame < reader->first_frame && !open_file(reader, 0, 0, error)) return false;
    while (frame >= reader->first_frame + reader->image.frame_count) {
        if (reader->file + 1 == reader->paths.count)
            return fail(error, "%s: has changed during the bake; bake again",
                        reader->paths.items[0]);
        size_t next_frame = reader->first_frame + reader->image.frame_count;
        if (!open_file(reader, reader->file + 1, next_frame, error)) return false;
    }
    return image_read_frame(reader->frames, frame - reader->first_frame, values, error);
}

static void close_reader(void *reader) {
    arena_free(&((FrameReader *)reader)->file_arena);
}

static bool is_single_frame(const Input *input) {
    SCRATCH(scratch);
    Image image;
    ImageFrames *frames;
    Error ignored; /* reported when it is read */
    return input->kind == INPUT_SERIES && image_has_extension(input->path) &&
           image_open_frames(&scratch, input->path, &image, &frames, &ignored) &&
           image.frame_count == 1;
}

/* Single images in a row on the command line are one series, which the first of them gathers.
 * For the others, `paths` stays empty. Options may follow any one of them: `leader` is that one. */
static bool gather_files(Bake *bake, const Input *input, TextList *paths, const Input **leader,
                         Error *error) {
    *leader = input;
    if (!is_single_frame(input)) return series_files_list(bake->arena, input->path, paths, error);
    const Request *request = bake->request;
    const Input *first = request->inputs.items, *end = first + request->inputs.count;
    if (input > first && is_single_frame(input - 1)) return true;

    const InputOptions *shared = &request->shared;
    for (; input < end && is_single_frame(input); input++) {
        list_push(bake->arena, paths, input->path);
        if (request_same_options(&input->options, shared)) continue;
        if (request_same_options(&(*leader)->options, shared)) *leader = input;
        if (!request_same_options(&input->options, &(*leader)->options))
            return fail_usage(error,
                              "%s: has other options than an earlier frame of its series; "
                              "give them once, after the last frame",
                              input->path);
    }
    return true;
}

/* Of the levels of all frames. */
typedef struct {
    size_t frame_count, strongest_frame;
    MapInfo range; /* its kind says what a level is */
    float weakest; /* the least size; 0 if there is none */
} Survey;

static void survey_frame(Survey *survey, const float *values, size_t count) {
    MapInfo *range = &survey->range;
    float peak_before = map_info_peak(range);
    for (size_t index = 0; index < count; index++) {
        float level = map_info_level(range, values[index]);
        if (!value_is_data(level)) continue;
        range->lowest = min_float(range->lowest, level);
        range->highest = max_float(range->highest, level);
        if (survey->weakest == 0 || fabsf(level) < survey->weakest) survey->weakest = fabsf(level);
    }
    if (map_info_peak(range) > peak_before) survey->strongest_frame = survey->frame_count;
    survey->frame_count++;
}

/* Leaves the strongest frame in `values`, and the first file open. */
static bool survey_frames(Log *log, FrameReader *reader, const char *role, float *values,
                          Survey *survey, Error *error) {
    for (size_t file = 0; file < reader->paths.count; file++) {
        if (!open_file(reader, file, survey->frame_count, error)) return false;
        for (size_t n = 0; file > 0 && n < reader->image.files.count; n++)
            log_input(log, role, reader->image.files.items[n]);
        for (size_t n = 0; n < reader->image.frame_count; n++) {
            if (!read_frame(reader, reader->first_frame + n, values, error)) return false;
            survey_frame(survey, values, grid_count(&reader->grid));
        }
    }
    return read_frame(reader, survey->strongest_frame, values, error) &&
           open_file(reader, 0, 0, error);
}

/* Which frame is the strongest depends on whether they hold p values. */
static bool survey_series(Bake *bake, const ThresholdTask *task, FrameReader *reader, float *values,
                          Survey *survey, Error *error) {
    SCRATCH(scratch);
    if (!survey_frames(bake->log, reader, task->role, values, survey, error)) return false;
    MapValues strongest = map_values_survey(&scratch, &(Volume){reader->grid, values});
    MeaningClues clues = task->clues;
    clues.image = &reader->image;
    clues.values = &strongest;
    strongest.sites = clues.sites;
    Meaning meaning;
    if (!meaning_find(&scratch, &clues, &meaning, error))
        return fail_within(error, "%s", clues.path);
    if (meaning.kind != MAP_P) return true;
    *survey = (Survey){.range.kind = MAP_P};
    return survey_frames(log_create_silent(&scratch), reader, task->role, values, survey, error);
}

/* What the strongest frame gave, widened to all. A top that left out an outlier stays. */
static MapInfo info_of_all_frames(const Thresholded *strongest, const Survey *survey) {
    MapInfo info = strongest->info;
    if (info.top >= info.highest) info.top = max_float(info.top, survey->range.highest);
    if (info.negative_top >= -info.lowest)
        info.negative_top = max_float(info.negative_top, -survey->range.lowest);
    info.lowest = survey->range.lowest;
    info.highest = survey->range.highest;
    if (strongest->keeps_all &&
        survey->weakest < max_float(info.threshold, info.negative_threshold)) {
        info.threshold = info.negative_threshold = survey->weakest;
        if (info.basis == BASIS_EARLIER_CUT) info.threshold_rule = "every voxel";
        info.basis = BASIS_OTHER;
    }
    return info;
}

static void put_peak(Bake *bake, const Volume *frame, const Sites *sites, const Warp *warp,
                     const char *group) {
    size_t strongest = 0;
    float most = 0;
    for (size_t index = 0, count = grid_count(&frame->grid); index < count; index++) {
        if (!(isfinite(frame->values[index]) && fabsf(frame->values[index]) > most)) continue;
        most = fabsf(frame->values[index]);
        strongest = index;
    }
    Vec3 *peak = arena_new(bake->arena, Vec3);
    *peak =
        warp_voxel_place(warp, &frame->grid, sites_voxel(sites, &frame->grid, (uint32_t)strongest));
    bundle_put(bake->bundle, peak, SHAPE(3), "%s/peak", group);
}

/* The strongest frame stands for the series in choosing its space and its threshold. */
static bool put_series(Bake *bake, const Input *input, FrameReader *reader, Error *error) {
    SCRATCH(scratch);
    size_t number = series_count(bake->bundle);
    const char *group = text_format(&scratch, "/series/%zu", number);
    PlacementTask task = step_placing(bake, input, text_format(bake->arena, "series %zu", number));
    float *values = arena_array(&scratch, float, grid_count(&reader->grid));
    Image image;
    const SiteData *on_sites = reader->on_sites;
    const Sites *sites = on_sites ? &on_sites->sites : NULL;
    ThresholdTask choosing = {
        &bake->extent,
        bake->log,
        task.role,
        {reader->paths.items[0], &image, .options = &input->options, .sites = sites},
        .given_sites = sites ? on_sites->given_count : 0};
    Survey survey = {0};
    if (!survey_series(bake, &choosing, reader, values, &survey, error)) return false;

    image = reader->image;
    image.volume.values = values;
    Placement placement = {.grid = reader->grid};
    Thresholded strongest;
    if ((!sites && !placement_of_image(&task, &image, &placement, error)) ||
        !threshold_choose(&scratch, &choosing, &strongest, error))
        return false;
    MapInfo info = info_of_all_frames(&strongest, &survey);
    info.warp = placement.warp;
    info.title =
        input->options.title ? input->options.title : text_format(&scratch, "Series %zu", number);
    log_found(bake->log, "%s: %zu frames, shown from %s", task.role, survey.frame_count,
              threshold_describe(&scratch, &info));

    const int *size = reader->grid.size;
    if (sites) map_sites_put(bake->bundle, group, sites, on_sites->cells);
    maps_put_info(bake->bundle, bake->arena, &info, group);
    put_peak(bake, &(Volume){placement.grid, strongest.levels}, sites, &info.warp, group);
    bundle_put_affine(bake->bundle, placement.grid.world_from_voxel, "%s/world_from_voxel", group);
    /* The time step in a single image's header is mostly a default. */
    bundle_put_number(bake->bundle, image.frame_count > 1 ? image.frame_seconds : 0,
                      "%s/frame_seconds", group);
    bundle_put_frames(bake->bundle, (FrameSource){read_frame, reader},
                      SHAPE(survey.frame_count, size[2], size[1], size[0]), "%s/values", group);
    return true;
}

/* Each frame has a statistic of its own, and the series has the one that they share. */
static Image header_of_series(const SiteData *data) {
    Image header = data->header;
    const AfniVolume *frames = data->frames;
    if (!frames || !frames->intent) return header;
    for (size_t n = 1; n < header.frame_count; n++)
        if (frames[n].intent != frames->intent ||
            frames[n].parameters[0] != frames->parameters[0] ||
            frames[n].parameters[1] != frames->parameters[1])
            return header;
    header.intent = frames->intent;
    memcpy(header.intent_parameters, frames->parameters, sizeof frames->parameters);
    return header;
}

static bool put_series_on_vertices(Bake *bake, const Input *input, FrameReader *reader,
                                   Error *error) {
    SiteData *data = arena_new(bake->arena, SiteData);
    PlacementTask task = step_placing(
        bake, input, text_format(bake->arena, "series %zu", series_count(bake->bundle)));
    log_stage(bake->log, "Time series");
    if (!sites_read(bake, &task, data, error)) return false;
    *reader = (FrameReader){
        .grid = data->header.volume.grid, .image = header_of_series(data), .on_sites = data};
    list_push(bake->arena, &reader->paths, input->path);
    return put_series(bake, input, reader, error);
}

bool step_series(Bake *bake, const Input *input, Error *error) {
    FrameReader *reader = arena_new(bake->arena, FrameReader);
    if (vertex_data_recognize(input->path))
        return put_series_on_vertices(bake, input, reader, error);
    arena_defer(bake->arena, close_reader, reader);
    const Input *leader;
    if (!gather_files(bake, input, &reader->paths, &leader, error)) return false;
    if (reader->paths.count == 0) return true;
    log_stage(bake->log, "Time series");
    return open_file(reader, 0, 0, error) && put_series(bake, leader, reader, error);
}
