#include "view/ui/benchmark.h"

#include <stdlib.h>

#include "common/clock.h"
#include "view/ui/picture.h"
#include "view/ui/tool.h"

static bool time_frame(Ui *ui, Screen *screen, double *milliseconds, Error *error) {
    SCRATCH(scratch);

    Tile whole = {0, 0, ui->width, ui->height};
    double start = clock_seconds();
    if (!scene_update(ui->scene, error)) return false;
    ui_arrange(ui, whole.width, whole.height);
    if (!picture_draw(ui, screen, whole, picture_quality(ui), error)) return false;
    Canvas canvas = {.arena = &scratch};
    tools_draw(ui, &canvas);

    if (!painter_draw(ui->graphics->painter, &canvas, ui->pixels_per_point, whole, error))
        return false;
    screen_wait();
    *milliseconds = 1000 * (clock_seconds() - start);
    return ui_check(ui, error);
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

bool benchmark_run(Ui *ui, int frame_count, Error *error) {
    if (!graphics_start(ui->graphics, error)) return false;
    SCRATCH(scratch);
    Screen *screen = screen_create(&scratch);
    double first, *times = arena_array(&scratch, double, frame_count);
    if (!time_frame(ui, screen, &first, error)) return false;
    for (int frame = 0; frame < frame_count; frame++) {
        ui->scene->settings.camera.yaw += 360.0f / frame_count;
        if (!time_frame(ui, screen, &times[frame], error)) return false;
    }
    qsort(times, frame_count, sizeof *times, compare_doubles);
    printf("%d frames of %dx%d, in ms: first %.2f, fastest %.2f, slowest %.2f, median\n%.2f\n",
           frame_count, ui->width, ui->height, first, times[0], times[frame_count - 1],
           (times[(frame_count - 1) / 2] + times[frame_count / 2]) / 2);
    return true;
}
