"""Serves the built page under a path of its own, and drives it in Chromium."""

import faulthandler
import functools
import http.server
import io
import os
import shutil
import tempfile
import threading
import time
import unittest
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PAGE = Path(os.environ.get("BAITBALL_PAGE", ROOT / "target/web"))
SIZE = {"width": 800, "height": 500}
# SwiftShader can take a minute to compile a scene on a busy machine.
PATIENCE = int(os.environ.get("BAITBALL_PATIENCE", "300"))
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
WEBGPU = [
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--enable-unsafe-swiftshader",
    # A canvas reaches a screenshot only with these three.
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-angle=swiftshader",
]
COUNT_FRAMES = """
    window.framesDrawn = 0;
    const own = window.GPUCanvasContext?.prototype, { getCurrentTexture } = own ?? {};
    if (own) own.getCurrentTexture = function () { window.framesDrawn++; return getCurrentTexture.call(this); };
"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format, *args):
        pass


def changed(before, after):
    """Returns the fraction of the pixels that clearly differ."""
    return np.mean(np.abs(before - after).max(axis=2) > 24)


class PageTest(unittest.TestCase):
    """Each test has a new tab, and fails if its console shows an error."""

    flags = WEBGPU

    @classmethod
    def setUpClass(cls):
        cls.site = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        shutil.copytree(PAGE, cls.site / "some/where")
        handler = functools.partial(QuietHandler, directory=cls.site)
        server = cls.enterClassContext(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.shutdown)
        cls.origin = f"http://127.0.0.1:{server.server_port}"

        program = os.environ.get("BAITBALL_CHROMIUM") or shutil.which("chromium")
        assert program, "install Chromium, or name it in BAITBALL_CHROMIUM"
        chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = chromium.launch(executable_path=program, args=[*OFFLINE, *cls.flags])
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        # Some of Playwright's calls have no time limit of their own.
        faulthandler.dump_traceback_later(2 * PATIENCE, exit=True)
        self.addCleanup(faulthandler.cancel_dump_traceback_later)
        permissions = ["clipboard-read", "clipboard-write"]
        self.context = self.browser.new_context(
            viewport=SIZE, has_touch=True, permissions=permissions
        )
        self.addCleanup(self.context.close)
        self.context.set_default_timeout(PATIENCE * 1000)
        self.context.add_init_script(COUNT_FRAMES)
        self.page = self.context.new_page()
        self.console = []
        self.page.on("console", lambda message: self.console.append((message.type, message.text)))
        self.page.on("pageerror", lambda error: self.console.append(("error", str(error))))

    def tearDown(self):
        self.assertEqual([text for kind, text in self.console if kind == "error"], [])

    def until(self, condition, what, may_fail=False):
        """Returns the first true value of `condition`. It gives up early if the page has failed.

        The page must have loaded, because a question that crosses a navigation may get no answer.
        """
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            if result := condition():
                return result
            if not may_fail and self.page.title().endswith(("- Error", "failed")):
                break
            self.page.wait_for_timeout(100)
        self.page.screenshot(path=PAGE.parent / f"failed-{self._testMethodName}.png")
        self.fail(f"{what}: {self.page.title()}\n{self.text()}\n{self.console}")

    def title_has(self, text):
        """Waits until the title has `text`, and no build is under way."""

        def is_ready():
            title = self.page.title()
            return text in title and "building" not in title

        self.until(is_ready, f"no `{text}`", may_fail=text == "Error")

    def says(self, text):
        """Waits for a new message that has `text`, and returns it."""

        def take():
            found = next((one for one in self.console if one[0] == "info" and text in one[1]), None)
            return found and (self.console.remove(found) or found[1])

        return self.until(take, f"it never said `{text}`")

    def open(self, address, title=" fish"):
        self.page.goto(f"{self.origin}/some/where/{address}")
        self.title_has(title)

    def address(self):
        return self.page.evaluate("location.href")

    def text(self):
        return self.page.locator("pre").text_content()

    def screenshot(self):
        return np.asarray(Image.open(io.BytesIO(self.page.screenshot())).convert("RGB"), dtype=int)

    def settle_input(self, count=2):
        """Waits until a frame has taken the input so far. Each one asks the canvas for a texture."""
        frames = self.page.evaluate("window.framesDrawn")
        self.until(lambda: self.page.evaluate("window.framesDrawn") >= frames + count, "no frame")

    def settled(self):
        """Returns a screenshot of paused fish, once the frames in flight have been shown."""
        self.settle_input(4)
        return self.screenshot()

    def click(self, *places):
        for place in places:
            self.page.mouse.click(*place)
            # A click takes two frames, and a panel that it opens is laid out in two more.
            self.settle_input(4)

    def assert_fish_move(self, part=slice(None)):
        self.settle_input()
        before = self.screenshot()[part]
        self.until(lambda: changed(before, self.screenshot()[part]) > 0.002, "nothing moves")

    def drop(self, files):
        """Drops files, given as a name for each text."""
        script = """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
            document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(script, files)

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")
