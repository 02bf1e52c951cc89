#include "view/platform/window.h"

#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>

#include <glad/gl.h>

#include <GLFW/glfw3.h>

#include "common/clock.h"
#include "common/text.h"
#include "view/platform/touch.h"

enum { USUAL_WIDTH = 1340, USUAL_HEIGHT = 860 };

struct AppWindow {
    GLFWwindow *handle;
    Point pointer;
    int modifiers;

    pthread_mutex_t lock; /* guards the queue */
    Arena queue_arena;
    EventList queue;
};

/* ---- Events ---- */

static bool replaces(const Event *event, const Event *earlier) {
    bool is_repeatable = event->kind == EVENT_MOVE || event->kind == EVENT_EXPOSE;
    return is_repeatable && event->kind == earlier->kind && event->modifiers == earlier->modifiers;
}

static void enqueue(AppWindow *window, Event event) {
    event.seconds = clock_seconds();
    pthread_mutex_lock(&window->lock);
    EventList *queue = &window->queue;
    if (queue->count && replaces(&event, &queue->items[queue->count - 1])) queue->count--;
    list_push(&window->queue_arena, queue, event);
    pthread_mutex_unlock(&window->lock);
}

void window_post(AppWindow *window, Event event) {
    enqueue(window, event);
    glfwPostEmptyEvent();
}

static void report(GLFWwindow *handle, Event event) {
    AppWindow *window = glfwGetWindowUserPointer(handle);
    if (event.kind == EVENT_MOVE) window->pointer = event.position;
    event.position = window->pointer;
    event.modifiers = window->modifiers;
    enqueue(window, event);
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

static void on_drop(GLFWwindow *handle, int count, const char **paths) {
    AppWindow *window = glfwGetWindowUserPointer(handle);
    for (int i = 0; i < count; i++)
        report(handle,
               (Event){EVENT_DROP, .path = text_format(&window->queue_arena, "%s", paths[i])});
}

static void on_refresh(GLFWwindow *handle) {
    report(handle, (Event){EVENT_EXPOSE});
}

static void on_resize(GLFWwindow *handle, int width __attribute__((unused)),
                      int height __attribute__((unused))) {
    on_refresh(handle);
}

EventList window_wait(AppWindow *window, Arena *arena, double seconds) {
    pthread_mutex_lock(&window->lock);
    bool has_events = window->queue.count > 0;
    pthread_mutex_unlock(&window->lock);
    if (has_events || seconds <= 0)
        glfwPollEvents();
    else if (isinf(seconds))
        glfwWaitEvents();
    else
        glfwWaitEventsTimeout(seconds);

    EventList events = {0};
    pthread_mutex_lock(&window->lock);
    for (size_t i = 0; i < window->queue.count; i++) {
        Event event = window->queue.items[i];
        if (event.path) event.path = text_format(arena, "%s", event.path);
        list_push(arena, &events, event);
    }
    window->queue = (EventList){0};
    arena_free(&window->queue_arena);
    pthread_mutex_unlock(&window->lock);
    return events;
}

/* ---- Opening ---- */

#define WITHOUT_WINDOW "draw without a window with --png FILE"

static const char *last_cause(void) {
    const char *description = NULL;
    glfwGetError(&description);
    return description ? description : "no cause given";
}

static void close_window(void *resource) {
    AppWindow *window = resource;
    glfwTerminate();
    arena_free(&window->queue_arena);
    pthread_mutex_destroy(&window->lock);
}

/* In points: GLFW gives the work area in pixels, and multiplies the size by the desktop's scale. */
static void suit_to_screen(int *width, int *height) {
    int room_x = 0, room_y = 0;
    float scale = 1;
    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    if (monitor) {
        glfwGetMonitorWorkarea(monitor, NULL, NULL, &room_x, &room_y);
        glfwGetMonitorContentScale(monitor, &scale, NULL);
    }
    float share = 0.9f / max_float(scale, 1);
    *width = room_x ? clamp_int((int)lroundf(room_x * share), 320, USUAL_WIDTH) : USUAL_WIDTH;
    *height = room_y ? clamp_int((int)lroundf(room_y * share), 240, USUAL_HEIGHT) : USUAL_HEIGHT;
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
}

static GLFWwindow *create_handle(int width, int height) {
    if (!width) suit_to_screen(&width, &height);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "Sulcus");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "sulcus-view");
#ifdef GLFW_WAYLAND_APP_ID /* from GLFW 3.4; it leads the desktop to the entry and its icon */
    glfwWindowHintString(GLFW_WAYLAND_APP_ID, "sulcus-view");
#endif
    return glfwCreateWindow(width, height, "Sulcus", NULL, NULL);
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

bool window_open(Arena *arena, int width, int height, AppWindow **opened, Error *error) {
    if (!start_glfw())
        return fail(error, "there is no display (%s); " WITHOUT_WINDOW, last_cause());
    AppWindow *window = *opened = arena_new(arena, AppWindow);
    pthread_mutex_init(&window->lock, NULL);
    arena_defer(arena, close_window, window);
    window->handle = create_handle(width, height);
    if (!window->handle)
        return fail(error,
                    "this display has no OpenGL 3.3 (%s); update its driver, or " WITHOUT_WINDOW,
                    last_cause());
    glfwMakeContextCurrent(window->handle);
    if (!gladLoadGL(glfwGetProcAddress) || !GLAD_GL_VERSION_3_3)
        return fail(error, "this display has no OpenGL 3.3; update its driver, or " WITHOUT_WINDOW);
    glfwSwapInterval(1);
    set_callbacks(window);
    touch_start(arena, window, window->handle);
    return true;
}

void window_set_title(AppWindow *window, const char *title) {
    glfwSetWindowTitle(window->handle, title);
}

WindowSize window_size(const AppWindow *window) {
    WindowSize size;
    glfwGetWindowSize(window->handle, &size.width, &size.height);
    glfwGetFramebufferSize(window->handle, &size.pixels_x, &size.pixels_y);
    glfwGetWindowContentScale(window->handle, &size.pixels_per_point, NULL);
    size.pixels_per_point = clamp_float(size.pixels_per_point, 1, 4);
    return size;
}

bool window_is_closed(const AppWindow *window) {
    return glfwWindowShouldClose(window->handle);
}

void window_present(AppWindow *window) {
    glfwSwapBuffers(window->handle);
}
