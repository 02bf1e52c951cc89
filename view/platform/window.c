#include "view/platform/window.h"

#include <ctype.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <glad/gl.h>

#include <GLFW/glfw3.h>

#include "common/clock.h"
#include "common/text.h"
#include "view/platform/egl.h"
#include "view/platform/presenter.h"
#include "view/platform/touch.h"

enum { USUAL_WIDTH = 1340, USUAL_HEIGHT = 860 };

/* While the app is busy: how often the window looks whether to say so, and then says it anew. */
static const double look_seconds = 0.01, notice_seconds = 0.05;

typedef enum { WINDOW_STARTING, WINDOW_OPENING, WINDOW_OPEN, WINDOW_ENDING } WindowState;

/* What the two threads share, under the lock. */
typedef struct {
    WindowState state;
    WindowSize size;
    Backlog backlog;
    Task task;
    bool has_new_frame;
    char new_title[512];
} Shared;

struct AppWindow {
    /* These are set by the time that it is open. */
    pthread_t thread;
    GLFWwindow *handle;
    Arena context_arena;
    SoftwareContext *software; /* the app's context is this, or else the hidden window's */
    GLFWwindow *hidden;
    Presenter *presenter;
    Error error;

    /* The window's thread's own. */
    Point pointer;
    int modifiers;
    bool is_exposed, shows_notice;
    double shown_seconds;

    pthread_mutex_t lock;
    pthread_cond_t change;
    Shared shared;
    Arena queue_arena;
    EventList queue;
};

typedef AppWindow *Locked;

static Locked lock(AppWindow *window) {
    pthread_mutex_lock(&window->lock);
    return window;
}

static void unlock(const Locked *window) {
    pthread_mutex_unlock(&(*window)->lock);
}

/* Holds the lock to the end of the block. */
#define LOCK(window) __attribute__((cleanup(unlock), unused)) Locked locked = lock(window)

static void set_state(AppWindow *window, WindowState state) {
    LOCK(window);
    window->shared.state = state;
    pthread_cond_broadcast(&window->change);
}

static void set_size(AppWindow *window, WindowSize size) {
    LOCK(window);
    window->shared.size = size;
}

/* ---- Events ---- */

static bool replaces(const Event *event, const Event *earlier) {
    bool is_repeatable = event->kind == EVENT_MOVE || event->kind == EVENT_EXPOSE;
    return is_repeatable && event->kind == earlier->kind && event->modifiers == earlier->modifiers;
}

/* With the lock held. */
static void enqueue(AppWindow *window, Event event) {
    event.seconds = clock_seconds();
    if (event.path) event.path = text_format(&window->queue_arena, "%s", event.path);
    EventList *queue = &window->queue;
    Backlog *backlog = &window->shared.backlog;
    if (!queue->count) backlog->first_event = event.seconds;
    if (event_is_key(&event, KEY_ESCAPE)) backlog->last_escape = event.seconds;
    if (queue->count && replaces(&event, &queue->items[queue->count - 1])) queue->count--;
    list_push(&window->queue_arena, queue, event);
    pthread_cond_broadcast(&window->change);
}

void window_post(AppWindow *window, Event event) {
    LOCK(window);
    enqueue(window, event);
}

static void report(GLFWwindow *handle, Event event) {
    AppWindow *window = glfwGetWindowUserPointer(handle);
    if (event.kind == EVENT_MOVE) window->pointer = event.position;
    event.position = window->pointer;
    event.modifiers = window->modifiers;
    window_post(window, event);
}

static void note_modifiers(GLFWwindow *handle, int mods) {
    AppWindow *window = glfwGetWindowUserPointer(handle);
    window->modifiers = (mods & GLFW_MOD_SHIFT ? MODIFIER_SHIFT : 0) |
                        (mods & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER) ? MODIFIER_CONTROL : 0) |
                        (mods & GLFW_MOD_ALT ? MODIFIER_ALT : 0);
}

static void on_move(GLFWwindow *handle, double x, double y) {
    report(handle, (Event){EVENT_MOVE, .position = {x, y}});
}

static void on_enter(GLFWwindow *handle, int has_entered) {
    if (!has_entered) report(handle, (Event){EVENT_LEAVE});
}

_Static_assert(BUTTON_LEFT == GLFW_MOUSE_BUTTON_LEFT && BUTTON_RIGHT == GLFW_MOUSE_BUTTON_RIGHT &&
                   BUTTON_MIDDLE == GLFW_MOUSE_BUTTON_MIDDLE,
               "buttons are passed on by their numbers");

static void on_button(GLFWwindow *handle, int button, int action, int mods) {
    note_modifiers(handle, mods);
    if (button < BUTTON_COUNT)
        report(handle,
               (Event){action == GLFW_PRESS ? EVENT_PRESS : EVENT_RELEASE, .button = button});
}

static void on_scroll(GLFWwindow *handle, double sideways, double notches) {
    /* Some desktops turn the wheel sideways while Shift is held. */
    AppWindow *window = glfwGetWindowUserPointer(handle);
    if (notches == 0 && (window->modifiers & MODIFIER_SHIFT)) notches = sideways;
    report(handle, (Event){EVENT_WHEEL, .wheel = notches});
}

static void on_character(GLFWwindow *handle, unsigned character) {
    report(handle, (Event){EVENT_KEY, .key = (int)character});
}

/* 0 for a key that arrives as a character, or that has no use. */
static int key_of(int key, int scancode, int mods) {
    switch (key) {
    case GLFW_KEY_ESCAPE: return KEY_ESCAPE;
    case GLFW_KEY_ENTER:
    case GLFW_KEY_KP_ENTER: return KEY_ENTER;
    case GLFW_KEY_TAB: return KEY_TAB;
    case GLFW_KEY_BACKSPACE: return KEY_BACKSPACE;
    case GLFW_KEY_DELETE: return KEY_DELETE;
    case GLFW_KEY_LEFT: return KEY_LEFT;
    case GLFW_KEY_RIGHT: return KEY_RIGHT;
    case GLFW_KEY_UP: return KEY_UP;
    case GLFW_KEY_DOWN: return KEY_DOWN;
    case GLFW_KEY_PAGE_UP: return KEY_PAGE_UP;
    case GLFW_KEY_PAGE_DOWN: return KEY_PAGE_DOWN;
    case GLFW_KEY_HOME: return KEY_HOME;
    case GLFW_KEY_END: return KEY_END;
    default: break;
    }
    if (!(mods & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER))) return 0;
    const char *name = glfwGetKeyName(key, scancode);
    if (name && name[0] && !name[1]) return tolower((unsigned char)name[0]);
    return key >= GLFW_KEY_A && key <= GLFW_KEY_Z ? tolower(key) : 0; /* a layout without Latin */
}

/* The right Alt key is left out: on many layouts it types characters. */
static int modifier_of(int key) {
    if (key == GLFW_KEY_LEFT_SHIFT || key == GLFW_KEY_RIGHT_SHIFT) return GLFW_MOD_SHIFT;
    if (key == GLFW_KEY_LEFT_CONTROL || key == GLFW_KEY_RIGHT_CONTROL) return GLFW_MOD_CONTROL;
    if (key == GLFW_KEY_LEFT_SUPER || key == GLFW_KEY_RIGHT_SUPER) return GLFW_MOD_SUPER;
    return key == GLFW_KEY_LEFT_ALT ? GLFW_MOD_ALT : 0;
}

static void on_key(GLFWwindow *handle, int key, int scancode, int action, int mods) {
    /* X11 gives the modifiers as they were before the key. */
    mods = action == GLFW_RELEASE ? mods & ~modifier_of(key) : mods | modifier_of(key);
    note_modifiers(handle, mods);
    int known = action == GLFW_RELEASE ? 0 : key_of(key, scancode, mods);
    if (known) report(handle, (Event){EVENT_KEY, .key = known});
}

/* The app gets them all at once, and so bakes them together. */
static void on_drop(GLFWwindow *handle, int count, const char **paths) {
    LOCK(glfwGetWindowUserPointer(handle));
    for (int i = 0; i < count; i++) enqueue(locked, (Event){EVENT_DROP, .path = paths[i]});
}

static void note_size(AppWindow *window) {
    WindowSize size;
    glfwGetWindowSize(window->handle, &size.width, &size.height);
    glfwGetFramebufferSize(window->handle, &size.pixels_x, &size.pixels_y);
    glfwGetWindowContentScale(window->handle, &size.pixels_per_point, NULL);
    size.pixels_per_point = clamp_float(size.pixels_per_point, 1, 4);
    window->is_exposed = true;
    set_size(window, size);
}

static void on_refresh(GLFWwindow *handle) {
    note_size(glfwGetWindowUserPointer(handle));
    report(handle, (Event){EVENT_EXPOSE});
}

static void on_resize(GLFWwindow *handle, int width __attribute__((unused)),
                      int height __attribute__((unused))) {
    on_refresh(handle);
}

/* It goes at once, although the app may have something to finish. */
static void on_close(GLFWwindow *handle) {
    AppWindow *window = glfwGetWindowUserPointer(handle);
    glfwHideWindow(handle);
    LOCK(window);
    window->shared.backlog.is_closed = true;
}

/* ---- Opening ---- */

#define WITHOUT_WINDOW "draw without a window with --png FILE"

static const char *last_cause(void) {
    const char *description = NULL;
    glfwGetError(&description);
    return description ? description : "no cause given";
}

/* In points: GLFW gives the work area in pixels, and multiplies the size by the desktop's scale. */
static WindowSize suit_to_screen(void) {
    int room_x = 0, room_y = 0;
    float scale = 1;
    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    if (monitor) {
        glfwGetMonitorWorkarea(monitor, NULL, NULL, &room_x, &room_y);
        glfwGetMonitorContentScale(monitor, &scale, NULL);
    }
    float share = 0.9f / max_float(scale, 1);
    int width = room_x ? clamp_int((int)lroundf(room_x * share), 320, USUAL_WIDTH) : USUAL_WIDTH;
    int height = room_y ? clamp_int((int)lroundf(room_y * share), 240, USUAL_HEIGHT) : USUAL_HEIGHT;
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    return (WindowSize){width, height, (int)(width * scale), (int)(height * scale),
                        clamp_float(scale, 1, 4)};
}

static GLFWwindow *create_handle(int width, int height) {
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "Sulcus");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "sulcus-view");
#ifdef GLFW_WAYLAND_APP_ID /* from GLFW 3.4; it leads the desktop to the entry and its icon */
    glfwWindowHintString(GLFW_WAYLAND_APP_ID, "sulcus-view");
#endif
    return glfwCreateWindow(width, height, "Sulcus", NULL, NULL);
}

static bool use_context(GLFWwindow *handle, Error *error) {
    if (!handle)
        return fail(error,
                    "this display has no OpenGL 3.3 (%s); update its driver, or " WITHOUT_WINDOW,
                    last_cause());
    glfwMakeContextCurrent(handle);
    if (!gladLoadGL(glfwGetProcAddress) || !GLAD_GL_VERSION_3_3)
        return fail(error, "this display has no OpenGL 3.3; update its driver, or " WITHOUT_WINDOW);
    return true;
}

bool window_try_unseen(Error *error) {
    return use_context(create_handle(1, 1), error);
}

static void set_callbacks(AppWindow *window) {
    GLFWwindow *handle = window->handle;
    glfwSetWindowUserPointer(handle, window);
    glfwSetCursorPosCallback(handle, on_move);
    glfwSetCursorEnterCallback(handle, on_enter);
    glfwSetMouseButtonCallback(handle, on_button);
    glfwSetScrollCallback(handle, on_scroll);
    glfwSetCharCallback(handle, on_character);
    glfwSetKeyCallback(handle, on_key);
    glfwSetDropCallback(handle, on_drop);
    glfwSetWindowRefreshCallback(handle, on_refresh);
    glfwSetFramebufferSizeCallback(handle, on_resize);
    glfwSetWindowCloseCallback(handle, on_close);
    double x, y;
    glfwGetCursorPos(handle, &x, &y);
    window->pointer = (Point){x, y};
}

/* GLFW 3.4 would try Wayland first, whose library complains aloud where there is none. */
static bool start_glfw(void) {
#ifdef GLFW_PLATFORM_X11
    if (!getenv("WAYLAND_DISPLAY") && glfwPlatformSupported(GLFW_PLATFORM_X11))
        glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
    return glfwInit();
}

#define NO_SECOND_CONTEXT                                                                          \
    "this display gives no second OpenGL context; update its driver, or " WITHOUT_WINDOW

/* The contexts that llvmpipe gives one display share a queue, in which showing a frame would wait
 * for all that the app has asked to be drawn. */
static bool create_second_context(AppWindow *window, Error *error) {
    if (text_starts_with((const char *)glGetString(GL_RENDERER), "llvmpipe"))
        window->software = egl_create_software(&window->context_arena);
    if (!window->software) window->hidden = glfwCreateWindow(1, 1, "", NULL, NULL);
    return window->software || window->hidden || fail(error, NO_SECOND_CONTEXT);
}

static bool create(AppWindow *window, WindowSize wanted, Error *error) {
    if (!start_glfw())
        return fail(error, "there is no display (%s); " WITHOUT_WINDOW, last_cause());
    if (!wanted.width) wanted = suit_to_screen();
    set_size(window, wanted);
    set_state(window, WINDOW_OPENING);
    window->handle = create_handle(wanted.width, wanted.height);
    if (!use_context(window->handle, error)) return false;
    if (!create_second_context(window, error)) return false;
    glfwSwapInterval(1);
    set_callbacks(window);
    glfwShowWindow(window->handle);
    note_size(window);
    return true;
}

/* ---- The window's thread ---- */

static Shared take_shared(AppWindow *window) {
    LOCK(window);
    Shared shared = window->shared;
    window->shared.has_new_frame = false;
    window->shared.new_title[0] = '\0';
    pthread_cond_broadcast(&window->change);
    return shared;
}

static void show_if_due(AppWindow *window, const Shared *shared) {
    SCRATCH(scratch);
    double now = clock_seconds();
    Notice notice = task_notice(&scratch, &shared->task, shared->backlog, now);
    bool is_notice_due = notice.title
                             ? !window->shows_notice || now > window->shown_seconds + notice_seconds
                             : window->shows_notice;
    if (!shared->has_new_frame && !window->is_exposed && !is_notice_due) return;
    presenter_draw(window->presenter, shared->size, notice, shared->task.picture_width);
    glfwSwapBuffers(window->handle);
    window->is_exposed = false;
    window->shows_notice = notice.title != NULL;
    window->shown_seconds = now;
}

static void serve(AppWindow *window) {
    for (Shared shared; (shared = take_shared(window)).state == WINDOW_OPEN;) {
        if (shared.new_title[0]) glfwSetWindowTitle(window->handle, shared.new_title);
        if (!shared.backlog.is_closed) show_if_due(window, &shared);
        if (isfinite(shared.backlog.busy_since))
            glfwWaitEventsTimeout(look_seconds);
        else
            glfwWaitEvents();
    }
}

/* On X11 and Wayland, the "main thread" that GLFW asks for is the one that starts it. */
static void *run_thread(void *argument) {
    AppWindow *window = argument;
    bool is_open = create(window, window_size(window), &window->error);
    set_state(window, is_open ? WINDOW_OPEN : WINDOW_ENDING);
    if (is_open) serve(window);
    glfwTerminate();
    return NULL;
}

/* ---- The app's thread ---- */

/* False if it could not be opened. */
static bool await_state(AppWindow *window, WindowState state, Error *error) {
    LOCK(window);
    while (window->shared.state < state) pthread_cond_wait(&window->change, &window->lock);
    return window->shared.state != WINDOW_ENDING || fail(error, "%s", window->error.message);
}

static void close_window(void *resource) {
    AppWindow *window = resource;
    bool is_open = await_state(window, WINDOW_OPEN, &(Error){0});
    arena_free(&window->context_arena);
    if (is_open) {
        glfwMakeContextCurrent(NULL);
        LOCK(window); /* or the thread might end GLFW before it is woken */
        window->shared.state = WINDOW_ENDING;
        glfwPostEmptyEvent();
    }
    pthread_join(window->thread, NULL);
    arena_free(&window->queue_arena);
}

bool window_start(Arena *arena, int width, int height, AppWindow **started, Error *error) {
    AppWindow *window = *started = arena_new(arena, AppWindow);
    *window = (AppWindow){.presenter = presenter_create(arena),
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .change = PTHREAD_COND_INITIALIZER,
                          .shared = {.size = {width, height, width, height, 1},
                                     .backlog = {clock_seconds(), INFINITY, INFINITY},
                                     .task.share = NAN}};
    int fault = pthread_create(&window->thread, NULL, run_thread, window);
    if (fault)
        return fail(error, "the window's thread cannot start (%s); " WITHOUT_WINDOW,
                    strerror(fault));
    arena_defer(arena, close_window, window);
    return await_state(window, WINDOW_OPENING, error);
}

bool window_await(Arena *arena, AppWindow *window, Error *error) {
    if (!await_state(window, WINDOW_OPEN, error)) return false;
    if (window->hidden) glfwMakeContextCurrent(window->hidden);
    if (window->software && !egl_make_current(window->software))
        return fail(error, NO_SECOND_CONTEXT);
    touch_start(arena, window, window->handle);
    return true;
}

void window_set_title(AppWindow *window, const char *title) {
    LOCK(window);
    snprintf(window->shared.new_title, sizeof window->shared.new_title, "%s", title);
}

WindowSize window_size(AppWindow *window) {
    LOCK(window);
    return window->shared.size;
}

bool window_is_closed(AppWindow *window) {
    LOCK(window);
    return window->shared.backlog.is_closed;
}

Backlog window_tell(void *window, const Task *task) {
    LOCK(window);
    locked->shared.task = *task;
    return locked->shared.backlog;
}

/* With the lock held. */
static void sleep_until(AppWindow *window, double deadline) {
    while (!window->queue.count && !window->shared.backlog.is_closed &&
           clock_seconds() < deadline) {
        window->shared.backlog.busy_since = INFINITY;
        if (isinf(deadline)) {
            pthread_cond_wait(&window->change, &window->lock);
            continue;
        }
        struct timespec until = {(time_t)deadline, (long)(1e9 * fmod(deadline, 1))};
        pthread_cond_clockwait(&window->change, &window->lock, CLOCK_MONOTONIC, &until);
    }
}

EventList window_wait(AppWindow *window, Arena *arena, double seconds) {
    LOCK(window);
    sleep_until(window, clock_seconds() + seconds);
    Backlog *backlog = &window->shared.backlog;
    *backlog = (Backlog){clock_seconds(), INFINITY, INFINITY, backlog->is_closed};
    glfwPostEmptyEvent();

    EventList events = {0};
    for (size_t i = 0; i < window->queue.count; i++) {
        Event event = window->queue.items[i];
        if (event.path) event.path = text_format(arena, "%s", event.path);
        list_push(arena, &events, event);
    }
    window->queue = (EventList){0};
    arena_free(&window->queue_arena);
    return events;
}

/* The app keeps at most one frame ahead of the screen. */
static void await_showing(AppWindow *window) {
    LOCK(window);
    while (window->shared.has_new_frame) pthread_cond_wait(&window->change, &window->lock);
}

void window_present(AppWindow *window, int width, int height) {
    await_showing(window);
    presenter_take(window->presenter, width, height);
    LOCK(window);
    window->shared.has_new_frame = true;
    window->shared.backlog.busy_since = clock_seconds();
    glfwPostEmptyEvent();
}
