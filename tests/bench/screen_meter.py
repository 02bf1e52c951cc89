"""Sees from outside when a display changes, through X's DAMAGE, and works its pointer and keys."""
import ctypes
import select
import time
from ctypes import c_char_p, c_int, c_long, c_ulong, c_void_p

import numpy

X11, DAMAGE, XTEST = (ctypes.CDLL(f"lib{name}") for name in ("X11.so.6", "Xdamage.so.1", "Xtst.so.6"))
X11.XOpenDisplay.restype = X11.XGetImage.restype = c_void_p
X11.XDefaultRootWindow.restype = X11.XStringToKeysym.restype = c_ulong
X11.XKeysymToKeycode.restype = ctypes.c_ubyte
RAW_RECTANGLES, Z_PIXMAP, IMAGE_DATA_OFFSET = 0, 2, 16


class ScreenMeter:
    def __init__(self, display):
        self.link = c_void_p(X11.XOpenDisplay(display.encode()))
        self.root = c_ulong(X11.XDefaultRootWindow(self.link))
        DAMAGE.XDamageQueryExtension(self.link, ctypes.byref(c_int()), ctypes.byref(c_int()))
        DAMAGE.XDamageCreate(self.link, self.root, RAW_RECTANGLES)
        self.forget()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        X11.XCloseDisplay(self.link)

    def forget(self):
        X11.XSync(self.link, True)

    def changes_within(self, seconds):
        """Waits for the next change."""
        deadline, event = time.perf_counter() + seconds, (c_long * 24)()
        while (left := deadline - time.perf_counter()) > 0:
            if X11.XPending(self.link):
                X11.XNextEvent(self.link, event)
                return True
            select.select([X11.XConnectionNumber(self.link)], [], [], left)
        return False

    def row(self, y, width):
        """[column, BGR]"""
        image = c_void_p(X11.XGetImage(self.link, self.root, 0, y, width, 1, c_ulong(-1), Z_PIXMAP))
        data = ctypes.string_at(c_void_p.from_address(image.value + IMAGE_DATA_OFFSET), 4 * width)
        X11.XDestroyImage(image)
        return numpy.frombuffer(data, numpy.uint8).reshape(width, 4)[:, :3]

    def move(self, x, y):
        XTEST.XTestFakeMotionEvent(self.link, -1, x, y, c_ulong(0))
        X11.XFlush(self.link)

    def hold_button(self, is_held):
        XTEST.XTestFakeButtonEvent(self.link, 1, is_held, c_ulong(0))
        X11.XFlush(self.link)

    def key(self, name):
        code = X11.XKeysymToKeycode(self.link, c_ulong(X11.XStringToKeysym(c_char_p(name.encode()))))
        for is_down in (True, False):
            XTEST.XTestFakeKeyEvent(self.link, code, is_down, c_ulong(0))
        X11.XFlush(self.link)
