#include "view/gpu/watch.h"

/* Waits for the piece before the last, so that the driver is never idle. */
static void end_piece(Watch *watch) {
    const GLuint64 patience_ns = 10000000000;
    GLsync earlier = watch->fence;
    watch->fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    watch->unfenced_work = 0;
    if (!earlier) return;
    glClientWaitSync(earlier, GL_SYNC_FLUSH_COMMANDS_BIT, patience_ns);
    glDeleteSync(earlier);
}

bool watch_goes_on(Watch *watch, size_t work) {
    if (!watch) return true;
    if (watch->is_stopped) return false;
    watch->unfenced_work += work;
    if (watch->is_close && watch->unfenced_work >= WATCH_PIECE) end_piece(watch);
    watch->is_stopped = watch->wants_stop(watch);
    return !watch->is_stopped;
}

bool watch_check(Watch *watch, Error *error) {
    return watch_goes_on(watch, 0) || fail(error, "the drawing was stopped");
}

bool watch_count_read(Watch *watch, int width, int height, Error *error) {
    if (watch) watch->read_pixels += (double)width * height;
    return watch_check(watch, error);
}

static void draw_strips(Watch *watch) {
    enum { BIN_ROWS = 64 }; /* a software renderer shares out squares of this side */
    GLint box[4];
    bool is_scissored = glIsEnabled(GL_SCISSOR_TEST);
    glGetIntegerv(is_scissored ? GL_SCISSOR_BOX : GL_VIEWPORT, box);
    int width = box[2], top = box[1] + box[3];
    int rows = BIN_ROWS * (1 + WATCH_PIECE / (BIN_ROWS * (width + 1)));
    glEnable(GL_SCISSOR_TEST);
    for (int y = box[1], end; y < top; y = end) {
        end = clamp_int(y - y % BIN_ROWS + rows, y, top);
        glScissor(box[0], y, width, end - y);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        if (!watch_goes_on(watch, (size_t)width * (size_t)(end - y))) break;
    }
    glScissor(box[0], box[1], width, box[3]);
    if (!is_scissored) glDisable(GL_SCISSOR_TEST);
}

void watch_draw_screen(Watch *watch) {
    if (!watch_goes_on(watch, 0)) return;
    if (watch && watch->is_close)
        draw_strips(watch);
    else
        glDrawArrays(GL_TRIANGLES, 0, 3);
}
