"""Drives a page from file:// as a person would, in Chromium or in Firefox."""
import base64
import contextlib
import io
import json
import os
import shutil
import socket
import subprocess
import time

import numpy
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

PANEL_WIDTH = 300

# On Mesa's software renderer, which the native pictures are drawn with, and without a network.
CHROMIUM_FLAGS = ["--headless=new", "--use-angle=gl", "--ignore-gpu-blocklist", "--enable-gpu",
                  "--no-first-run", "--no-proxy-server", "--disable-quic", "--disable-sync",
                  "--disable-background-networking", "--disable-component-update",
                  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

FIREFOX_SETTINGS = {
    "marionette.port": 0, "webgl.force-enabled": True, "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False, "network.connectivity-service.enabled": False,
    "network.trr.mode": 5, "network.proxy.type": 0, "dom.push.connection.enabled": False,
    "services.settings.server": "data:,", "browser.region.network.url": "", "browser.startup.page": 0,
    "browser.safebrowsing.update.enabled": False, "datareporting.policy.dataSubmissionEnabled": False,
    "extensions.update.enabled": False, "media.gmp-manager.updateEnabled": False,
    "app.normandy.enabled": False, "browser.newtabpage.enabled": False,
}


def wait_for(condition, seconds=45):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return value


def pixels(png):
    return numpy.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


@contextlib.contextmanager
def running(words, **options):
    process = subprocess.Popen(words, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def screen():
    """The environment of a display of its own."""
    with running(["Xvfb", "-displayfd", "1", "-screen", "0", "1400x1400x24", "-nolisten", "tcp"],
                 stdout=subprocess.PIPE) as server:
        yield {**os.environ, "DISPLAY": f":{int(server.stdout.readline())}", "LIBGL_ALWAYS_SOFTWARE": "1"}


class Page:
    """What both browsers can do, given `run` for a script, `go` for an address, and `screenshot`."""

    def open(self, path, scene=""):
        self.go("about:blank")
        self.go(path.as_uri() + scene)
        return self.settle()

    @property
    def state(self):
        return self.run("return document.body.dataset.state")

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0]).textContent", selector)

    def wait_until(self, expression, *arguments):
        wait_for(lambda: self.run(f"return {expression}", *arguments))

    def settle(self):
        """Waits until the picture is at rest, or until it is clear that there will be none."""
        wait_for(lambda: self.run("""
            const state = document.body.dataset.state;
            return state === "live" ? document.querySelector("canvas").getAttribute("aria-busy") === "false"
                                    : state !== "loading" """))
        return self

    def picture(self):
        """What the screen shows of the canvas, without the button that lies over it."""
        width, height = self.settle().run("""document.getElementById("hide").hidden = true;
            const {width, height} = document.querySelector("canvas");
            return [width, height]""")
        return pixels(self.screenshot())[:height, :width]

    def script(self, *lines):
        """What the viewer prints for these lines of a script."""
        return self.run("return sulcus.script(arguments[0])", "\n".join(lines))


class Chromium(Page):
    def __init__(self, driver):
        self.driver, self.run, self.go = driver, driver.execute_script, driver.get

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    @contextlib.contextmanager
    def running_first(self, source):
        """Each page that is opened meanwhile runs this script before its own."""
        added = self.devtools("Page.addScriptToEvaluateOnNewDocument", source=source)
        try:
            yield
        finally:
            self.devtools("Page.removeScriptToEvaluateOnNewDocument", **added)

    def resize(self, width, height, ratio=1, is_phone=False):
        """Of the picture, with the panel beside it; on a phone, of the whole screen."""
        self.devtools("Emulation.setDeviceMetricsOverride", width=width + PANEL_WIDTH * (not is_phone),
                      height=height, deviceScaleFactor=ratio, mobile=is_phone)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=is_phone)

    def screenshot(self):
        return base64.b64decode(self.devtools("Page.captureScreenshot")["data"])

    def mouse(self, kind, x, y, **parameters):
        self.devtools("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **parameters)

    def drag(self, start, end, button="left"):
        self.mouse("Moved", *start)
        self.mouse("Pressed", *start, button=button, clickCount=1)
        self.mouse("Moved", *end, button=button)
        self.settle()  # a drag that has stopped does not glide on
        self.mouse("Released", *end, button=button, clickCount=1)

    def touch(self, kind, *points):
        self.devtools("Input.dispatchTouchEvent", type=f"touch{kind}",
                      touchPoints=[{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(points)])

    def keys(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def control(self, label):
        """The panel's control that a screen reader would call by this name."""
        return self.settle().driver.find_element(
            "xpath", f'//aside//*[@aria-label="{label}"][self::input or self::button] | '
                     f'//aside//button[.="{label}" or span="{label}"] | //aside//label[.="{label}"]/input')

    def use(self, *labels):
        for label in labels:
            control = self.control(label)
            self.run("arguments[0].scrollIntoView({block: 'center'})", control)
            control.click()

    def drop(self, path):
        for kind in ("dragEnter", "dragOver", "drop"):
            self.devtools("Input.dispatchDragEvent", type=kind, x=100, y=100,
                          data={"items": [], "files": [str(path)], "dragOperationsMask": 1})

    def downloaded(self, folder, pattern):
        return wait_for(lambda: [path for path in folder.glob(pattern) if path.stat().st_size])[0]

    def complaints(self):
        """What the console has got since the last call, such as errors of scripts or of WebGL."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if "GPU stall due to ReadPixels" not in entry["message"]]


@contextlib.contextmanager
def chromium(environment, *flags):
    options = webdriver.ChromeOptions()
    for flag in [*CHROMIUM_FLAGS, *flags, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    service = Service(shutil.which("chromedriver"), env=environment)
    with webdriver.Chrome(service=service, options=options) as driver:
        driver.set_script_timeout(550)
        yield Chromium(driver)


class Firefox(Page):
    """Debian has no driver for it, so this speaks its own protocol, Marionette."""

    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self.receive()
        self.ask("WebDriver:NewSession")

    def receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(length)))

    def ask(self, command, **parameters):
        message = json.dumps([0, 1, command, parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        assert not error, error
        return result.get("value")

    def go(self, address):
        self.ask("WebDriver:Navigate", url=address)

    def run(self, script, *arguments):
        return self.ask("WebDriver:ExecuteScript", script=script, args=arguments, sandbox=None)

    def act(self, kind, *actions):
        self.ask("WebDriver:PerformActions", actions=[{"type": kind, "id": kind, "actions": actions}])

    def screenshot(self):
        return base64.b64decode(self.ask("WebDriver:TakeScreenshot", full=False))


@contextlib.contextmanager
def firefox(environment, profile):
    (profile / "user.js").write_text("".join(
        f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in FIREFOX_SETTINGS.items()))
    words = ["firefox-esr", "--marionette", "--no-remote", "--profile", profile, "--width=800", "--height=500"]
    with running(words, env={**environment, "HOME": str(profile)}, stdout=subprocess.DEVNULL):
        noted = profile / "MarionetteActivePort"
        port = int(wait_for(lambda: noted.exists() and noted.read_text()))
        with socket.create_connection(("127.0.0.1", port), timeout=300) as connection:
            yield Firefox(connection)
