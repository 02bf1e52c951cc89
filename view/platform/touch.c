#include "view/platform/touch.h"

#ifdef HAVE_XINPUT2

#include <dlfcn.h>
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <X11/extensions/XInput2.h>

/* Once it runs, only the thread uses the connection. */
typedef struct {
    AppWindow *window;
    Display *display;
    int extension; /* XInput's opcode */
    int stop;      /* becomes readable to end the thread */
    pthread_t thread;
} TouchReader;

static void post(const TouchReader *reader, const XIDeviceEvent *touch) {
    EventKind kind = touch->evtype == XI_TouchBegin ? EVENT_TOUCH_DOWN
                     : touch->evtype == XI_TouchEnd ? EVENT_TOUCH_UP
                                                    : EVENT_TOUCH_MOVE;
    Point position = {(float)touch->event_x, (float)touch->event_y};
    window_post(reader->window, (Event){kind, .position = position, .touch = touch->detail});
}

static void read_pending(const TouchReader *reader) {
    while (XPending(reader->display)) {
        XEvent event;
        XNextEvent(reader->display, &event);
        XGenericEventCookie *cookie = &event.xcookie;
        if (!XGetEventData(reader->display, cookie)) continue;
        if (cookie->extension == reader->extension && cookie->evtype >= XI_TouchBegin &&
            cookie->evtype <= XI_TouchEnd)
            post(reader, cookie->data);
        XFreeEventData(reader->display, cookie);
    }
}

static void *read_until_stopped(void *argument) {
    const TouchReader *reader = argument;
    struct pollfd sources[] = {{ConnectionNumber(reader->display), POLLIN}, {reader->stop, POLLIN}};
    while (!sources[1].revents) {
        read_pending(reader);
        if (poll(sources, COUNT_OF(sources), -1) < 0 && errno != EINTR) break;
    }
    return NULL;
}

/* The server then stops making pointer events of the touches on this window. */
static bool ask_for_touches(TouchReader *reader, Window x_window) {
    int first_event, first_error, major = 2, minor = 2;
    if (!XQueryExtension(reader->display, "XInputExtension", &reader->extension, &first_event,
                         &first_error) ||
        XIQueryVersion(reader->display, &major, &minor) != Success || (major == 2 && minor < 2))
        return false;
    unsigned char bits[XIMaskLen(XI_LASTEVENT)] = {0};
    for (int type = XI_TouchBegin; type <= XI_TouchEnd; type++) XISetMask(bits, type);
    XIEventMask mask = {XIAllMasterDevices, sizeof bits, bits};
    XISelectEvents(reader->display, x_window, &mask, 1);
    XSync(reader->display, False);
    return true;
}

static void stop_reading(void *resource) {
    TouchReader *reader = resource;
    eventfd_write(reader->stop, 1);
    pthread_join(reader->thread, NULL);
    close(reader->stop);
    XCloseDisplay(reader->display);
}

/* A GLFW that was built for Wayland alone has no such function, so it is looked for. */
static Window x_window_of(struct GLFWwindow *handle) {
    Window (*get)(struct GLFWwindow *) = dlsym(RTLD_DEFAULT, "glfwGetX11Window");
    return get ? get(handle) : None;
}

void touch_start(Arena *arena, AppWindow *window, struct GLFWwindow *handle) {
    Window x_window = x_window_of(handle);
    Display *display = x_window == None ? NULL : XOpenDisplay(NULL);
    if (!display) return;
    TouchReader *reader = arena_new(arena, TouchReader);
    *reader = (TouchReader){window, display, .stop = eventfd(0, EFD_CLOEXEC)};
    if (reader->stop >= 0 && ask_for_touches(reader, x_window) &&
        pthread_create(&reader->thread, NULL, read_until_stopped, reader) == 0) {
        arena_defer(arena, stop_reading, reader);
        return;
    }
    if (reader->stop >= 0) close(reader->stop);
    XCloseDisplay(display);
}

#else

void touch_start(Arena *arena, AppWindow *window, struct GLFWwindow *handle) {
    (void)arena, (void)window, (void)handle;
}

#endif
