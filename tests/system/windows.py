"""A real window under Xvfb, driven by xdotool."""
import os
import signal
import struct
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy

from programs import BUILD, environment


@contextmanager
def own_display(width, height):
    """The name of a display that nothing else uses."""
    reading, writing = os.pipe()
    server = subprocess.Popen(["Xvfb", "-displayfd", str(writing), "-screen", "0", f"{width}x{height}x24",
                               "-nolisten", "tcp", "-noreset"],
                              pass_fds=[writing], stderr=subprocess.DEVNULL)
    os.close(writing)
    try:
        with os.fdopen(reading) as number:
            yield ":" + number.readline().strip()
    finally:
        server.terminate()
        server.wait()


def matches(screenshot, expected):
    height, width, _ = expected.shape
    return (abs(screenshot[:height, :width] - expected[..., :3]).max(axis=2) > 2).mean() < 0.0005


def eventually(find, what, pause=0.2):
    deadline = time.monotonic() + 120
    while not (found := find()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(pause)
    return found


class Window:
    def __init__(self, display, process):
        self.env, self.process = environment(DISPLAY=display), process
        self.id = eventually(self.find, "the window", pause=0.02)[0]
        self.xdotool("windowfocus", "--sync", self.id)

    def find(self):
        assert self.process.poll() is None
        return self.xdotool("search", "--onlyvisible", "--name", " - Sulcus", check=False).split()

    def xdotool(self, *words, check=True):
        return subprocess.run(["xdotool", *map(str, words)], env=self.env, check=check,
                              capture_output=True, text=True, timeout=60).stdout

    def move(self, x, y):
        self.xdotool("mousemove", "--window", self.id, round(x), round(y))

    def screenshot(self):
        """[row, column, RGB], from X's own dump format."""
        dump = subprocess.run(["xwd", "-silent", "-id", self.id], env=self.env, check=True,
                              capture_output=True).stdout
        header = struct.unpack(">25I", dump[:100])
        width, height, row_size = header[4], header[5], header[12]
        rows = numpy.frombuffer(dump[-height * row_size:], numpy.uint8).reshape(height, -1)
        return rows[:, :width * header[11] // 8].reshape(height, width, -1)[..., 2::-1].astype(int)

    def shows(self, expected):
        return matches(self.screenshot(), expected)

    def step_until(self, is_wanted, what):
        """Lets the viewer run for two ticks at a time, so that no state passes unseen on a busy machine.
        Returns the screenshot that was wanted, and leaves the viewer paused until `resume`."""
        def step():
            before, deadline = self.ticks(), time.monotonic() + 0.2
            self.resume()
            while self.ticks() < before + 2 and time.monotonic() < deadline:
                time.sleep(0.005)
            self.process.send_signal(signal.SIGSTOP)
            shot = self.screenshot()
            return [shot] if is_wanted(shot) else None

        return eventually(step, what, pause=0)[0]

    def resume(self):
        self.process.send_signal(signal.SIGCONT)

    def ticks(self):
        """The processor time that it has used, in hundredths of a second."""
        return sum(map(int, Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]))

    def wakeups(self):
        """How often any of its threads has run."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/status")
        return sum(int(line.split()[1]) for task in tasks
                   for line in task.read_text().splitlines() if "ctxt_switches" in line)

    def sleeps(self):
        before = self.wakeups()
        time.sleep(1.5)
        return self.wakeups() == before


@contextmanager
def opened(display, bundle, *words, folder=None, program=BUILD / "view", **variables):
    process = subprocess.Popen([program, bundle, *words], cwd=folder,
                               env=environment(DISPLAY=display, **variables))
    try:
        yield Window(display, process)
    finally:
        process.kill()
        process.wait()
