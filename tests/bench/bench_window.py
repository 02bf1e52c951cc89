"""The real window at 1024x1024, with default settings and no shader cache, as it is seen from outside."""
import subprocess
import time
from contextlib import contextmanager

from harness import BUILD, faster, interleave, run, under
from programs import environment
from screen_meter import ScreenMeter
from windows import own_display
from workbench_scene import scene_command

SIDE = 1024
ROW = 640  # crosses the brain, below the preview's words
PANEL_BUTTONS = [(SIDE + 110, 62), (SIDE + 180, 62)]  # each lights up under the pointer
LIMIT_MS = 100


@contextmanager
def started(display, bench):
    process = subprocess.Popen([BUILD / "view", bench.ecog, "--size", f"{SIDE}x{SIDE}"], cwd=bench.folder,
                               env=environment(DISPLAY=display, MESA_SHADER_CACHE_DISABLE="true"),
                               stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.kill()
        process.wait()


def await_change(meter):
    if not meter.changes_within(60):
        raise RuntimeError("the window did not answer within a minute")


def await_rest(meter):
    while meter.changes_within(1.5):
        pass


def shows_brain(meter):
    return (meter.row(ROW, SIDE).min(axis=1) > 60).mean() > 0.3


def shows_colors(meter):
    row = meter.row(ROW, SIDE)
    return (row.max(axis=1) - row.min(axis=1) > 30).any()


def first_picture_seconds(display, meter, bench):
    while shows_brain(meter):  # the last trial's
        time.sleep(0.01)
    start = time.perf_counter()
    with started(display, bench):
        while not shows_brain(meter):
            await_change(meter)
        return time.perf_counter() - start


def longest_gap_ms(meter, is_over):
    """Between changes of the window, from now on."""
    meter.forget()
    times = [time.perf_counter()]
    while not is_over():
        await_change(meter)
        times.append(time.perf_counter())
    return 1000 * max(later - earlier for earlier, later in zip(times, times[1:]))


def answer_ms(meter, x, y):
    meter.forget()
    start = time.perf_counter()
    meter.move(x, y)
    await_change(meter)
    return 1000 * (time.perf_counter() - start)


def drag_ms(meter):
    """The median frame of a steady drag, and the longest wait of a drag that has paused, so that the
    full frame is under way."""
    meter.move(300, 300)
    meter.hold_button(True)
    answer_ms(meter, 310, 300)
    await_rest(meter)  # its shaders are compiled by then
    steady = sorted(answer_ms(meter, 315 + 5 * step, 300) for step in range(15))
    resumed = []
    for step in range(8):
        time.sleep(0.62 + 0.025 * step)
        resumed.append(answer_ms(meter, 400 + 5 * step, 300))
    meter.hold_button(False)
    return steady[len(steady) // 2], max(resumed)


def hover_ms(meter):
    """The longest wait on the panel, while the full frame of another view is under way."""
    waits = []
    for step in range(8):
        meter.forget()
        meter.key("Left")
        await_change(meter)
        time.sleep(0.17 + 0.015 * step)
        waits.append(answer_ms(meter, *PANEL_BUTTONS[step % 2]))
    return max(waits)


def stalls(display, meter, bench):
    while shows_brain(meter):
        time.sleep(0.01)
    meter.move(5, 5)
    meter.forget()
    with started(display, bench):
        await_change(meter)
        yield "opening and compiling", longest_gap_ms(meter, lambda: shows_colors(meter)), LIMIT_MS
        await_rest(meter)
        frame, resumed = drag_ms(meter)
        yield f"a drag that drops the full frame (a drag frame takes {frame:.0f} ms)", resumed, max(LIMIT_MS, frame)
        yield "the panel, during a full frame", hover_ms(meter), LIMIT_MS
        await_rest(meter)
        meter.key("p")
        yield "saving a figure", longest_gap_ms(meter, (bench.folder / "ecog.png").exists), LIMIT_MS


def rows(bench):
    workbench = scene_command(bench.ecog, bench.folder)
    with own_display(SIDE + 400, SIDE + 100) as display, ScreenMeter(display) as meter:
        ours, peer = interleave(lambda: first_picture_seconds(display, meter, bench),
                                lambda: run(*workbench).seconds, repeats=5)
        yield faster("start to a first picture in the window, no shader cache", ours, peer, "s", "Workbench", 6)
        for what, milliseconds, limit in stalls(display, meter, bench):
            yield under(f"the longest stall: {what}", milliseconds, "ms", limit)
