"""The page, in Chromium on SwiftShader. `scripts/test --web` builds it and runs these."""

import gzip
import io
import json
import os
import re
import subprocess
import tomllib
import unittest
from urllib.parse import parse_qs, quote, urlsplit

from browser import PAGE, ROOT, SIZE, PageTest, changed
from PIL import Image

# Places in the panels, at the tests' size.
SCENE_PAGE, TUNE_PAGE, PLOTS, LINK, TIME = (42, 447), (97, 447), (202, 447), (36, 472), (86, 472)
FIRST_SLIDER_START, SCENE_LIST, FIFTH_SCENE, SET_FIELD = (45, 143), (150, 61), (60, 184), (120, 215)
# The part of the picture that no panel or message covers.
WATER = (slice(150, 420), slice(340, None))

# Each fish turns on the spot. It declares none of the weights that a built-in scene sets.
RULE = """// @weight turn = 1.0
struct Sums { count: f32 }
fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {}
fn steer(sums: Sums, fish: Fish) -> vec3f {
    return fish.speed * unit(fish.heading + fish.weights.turn * cross(UP, fish.heading));
}
"""


def native(*arguments):
    program = os.environ.get("BAITBALL_RELEASE", ROOT / "target/release/baitball")
    return subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout


def red_pixels(picture):
    """Counts the pixels at the top that have the colour of an error's text."""
    return (abs(picture[:120] - [255, 140, 125]).max(axis=2) < 12).sum()


class Viewer(PageTest):
    def query(self):
        return parse_qs(urlsplit(self.address()).query)

    def pause(self):
        self.page.keyboard.press("Space")
        self.title_has("paused")

    def water_at_step_2(self):
        """Starts the paused fish again, and returns their picture two steps on."""
        self.page.keyboard.press(".")
        self.until(lambda: "paused at step 0" not in self.page.title(), "no step")
        for key, step in [("r", 0), (".", 1), (".", 2)]:
            self.page.keyboard.press(key)
            self.title_has(f"paused at step {step}")
        return self.settled()[WATER]

    def test_fish_move_and_another_scene_can_be_chosen(self):
        self.open("?scene=ocean&fish=300", "baitball - ocean - 300 fish")
        self.assert_fish_move()
        self.pause()
        ocean = self.settled()[WATER]
        self.click(SCENE_PAGE, SCENE_LIST, FIFTH_SCENE)
        self.title_has("baitball - crossing - ")
        self.until(lambda: self.query() == {"scene": ["crossing"]}, "the address is the old one")
        self.assertGreater(changed(ocean, self.settled()[WATER]), 0.2)
        with self.page.expect_event("load"):
            self.page.evaluate("setTimeout(() => history.back(), 100)")
        self.title_has("baitball - ocean - 300 fish")

    def test_a_slider_changes_the_school_and_its_link_restores_that(self):
        self.open("?scene=vicsek")
        self.pause()
        untuned = self.water_at_step_2()
        self.assertEqual(changed(untuned, self.water_at_step_2()), 0)
        self.click(TUNE_PAGE, FIRST_SLIDER_START)
        [setting] = self.until(lambda: self.query().get("set"), "the address has no setting")
        self.assertRegex(setting, r"^flock\.noise=0\.\d+$")
        self.assertGreater(changed(untuned, self.water_at_step_2()), 0.01)

        self.page.mouse.move(600, 300)
        self.page.mouse.wheel(0, -200)
        self.until(lambda: len(self.query()["set"]) == 2, "the address has no view")
        tuned = self.water_at_step_2()
        self.click(LINK)
        self.says("Copied a link")
        link = self.page.evaluate("navigator.clipboard.readText()")
        self.page.goto("about:blank")
        self.page.goto(link)
        self.title_has("vicsek")
        self.pause()
        self.assertLess(changed(tuned, self.water_at_step_2()), 0.001)

    def test_a_broken_rule_shows_its_error_while_the_old_one_runs_on(self):
        self.open("?scene=vicsek")
        self.drop({"spin.wgsl": RULE})
        self.says("Using spin.wgsl")
        self.says("weights that this rule lacks are ignored: `noise`")
        self.until(lambda: "#file=spin.wgsl:" in self.address(), "the address lacks the rule")
        link, calm = self.address(), self.screenshot()

        self.drop({"spin.wgsl": RULE.replace("fish.speed", "fish.sped")})
        self.assertIn("spin.wgsl:5", self.says("sped"))
        self.title_has("a file has an error")
        self.until(lambda: red_pixels(self.screenshot()) > red_pixels(calm) + 100, "no red text")
        self.assert_fish_move(WATER)

        # naga accepts this one, and only the browser's compiler refuses it.
        for _ in range(2):
            self.paste(RULE.replace("count: f32", "@size(1) flag: bool"))
            self.says(".wgsl: the adapter refuses this shader")
            self.assert_fish_move(WATER)
            self.page.keyboard.press("Escape")
            self.until(lambda: "error" not in self.page.title(), "the error stays")
        self.assertEqual(self.address(), link)

        self.page.reload()
        self.title_has("vicsek")
        self.assert_fish_move(WATER)
        self.assertEqual(self.address(), link)

    def test_a_scene_and_a_species_can_be_dropped_or_pasted_and_saved(self):
        self.open("?scene=vicsek")
        self.pause()
        scene = (ROOT / "assets/scenes/vicsek.toml").read_text().replace("400", "30")
        scene = scene.replace('"vicsek"', '"rules/spin.wgsl"').replace("noise = 2", "turn = 2")
        self.drop({"spin.wgsl": RULE, "<b>mine.toml": scene.replace("\n", "\r\n")})
        self.title_has("baitball - <b>mine.toml - 30 fish")
        plain = self.water_at_step_2()
        self.paste((ROOT / "assets/species/shark.toml").read_text())
        name = self.says("Using pasted-species-").removeprefix("Using ")
        dressed = self.water_at_step_2()
        self.assertGreater(changed(plain, dressed), 0.002)

        with self.page.expect_download() as download:
            self.page.keyboard.press("Control+s")
        saved = tomllib.loads(download.value.path().read_text())
        self.assertEqual(saved["species"]["fish"]["look"], name)
        with self.page.expect_download() as download:
            self.page.keyboard.press("i")
        picture = Image.open(io.BytesIO(download.value.path().read_bytes()))
        self.assertEqual(picture.size, tuple(SIZE.values()))
        self.assertGreater(len(set(picture.tobytes())), 100)

        self.assertEqual(self.address().count("file="), 3)
        self.page.reload()
        self.title_has("baitball - <b>mine.toml - 30 fish")
        self.pause()
        self.assertEqual(changed(dressed, self.water_at_step_2()), 0)
        self.assertEqual(self.page.locator("b").count(), 0)

    def test_text_is_pasted_into_a_field_and_the_plots_fill(self):
        self.open("?scene=ocean&fish=100")
        self.click(PLOTS, SCENE_PAGE, SET_FIELD)
        self.paste("render.colour_by=speed")
        self.settle_input()
        self.page.keyboard.press("Enter")
        wanted = ["render.colour_by=speed"]
        self.until(lambda: self.query().get("set") == wanted, "the key was not set")
        self.assert_fish_move((slice(75, 165), slice(500, 780)))

    def test_a_tap_chooses_one_finger_orbits_and_two_zoom(self):
        scene = "fish = 1\n[species.fish]\nlength = 4\nstart = { centre = [0, 0, 0], size = 0 }"
        self.open("?scene=vicsek")
        self.pause()
        self.paste(scene + "\n[camera]\ntarget = [0, 0, 0]\ndistance = 8\nyaw = 0")
        self.title_has(".toml - 1 fish")
        self.page.touchscreen.tap(400, 250)
        self.title_has("chosen 0")

        def view_after(*moves):
            before, session = self.query(), self.context.new_cdp_session(self.page)
            for kind, xs in [
                ("touchStart", moves[0]),
                *(("touchMove", m) for m in moves[1:]),
                ("touchEnd", []),
            ]:
                points = [{"x": x, "y": 160, "id": finger} for finger, x in enumerate(xs)]
                session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
                self.settle_input()
            self.until(lambda: self.query() != before, "the view is the same")
            return tomllib.loads(self.query()["set"][0])["camera"]

        orbited = view_after([200], [250], [300])
        self.assertAlmostEqual(orbited["yaw"], -28.6, delta=0.5)
        self.assertEqual(orbited["distance"], 8)
        zoomed = view_after([250, 350], [225, 375], [200, 400])
        self.assertAlmostEqual(zoomed["distance"], 4, delta=0.05)
        self.assertEqual(zoomed["yaw"], orbited["yaw"])

    def test_sites_follows_a_summary_on_its_own_site(self):
        summary = json.loads((ROOT / "tests/cases/feeds/sites-upptime-slow-today.json").read_text())
        path = self.site / "some/summary.json"
        path.write_text(json.dumps(summary))
        self.open("?scene=sites&feed=../summary.json", "baitball - sites - 2 fish")
        self.assertNotIn("demo", self.page.title())
        path.write_text(json.dumps([*summary, {**summary[0], "name": "<i>new</i>"}]))
        os.utime(path, (0, path.stat().st_mtime + 2))
        self.title_has("sites - 3 fish")
        path.write_text("[{")
        os.utime(path, (0, path.stat().st_mtime + 4))
        self.title_has("stale")
        self.assertEqual(self.query()["feed"], ["/some/summary.json"])

        self.drop({"table.csv": "name;status\na;up\nb;up\nc;down\nd;up\n"})
        self.title_has("sites - 4 fish")
        self.until(lambda: "#file=table.csv:" in self.address(), "the address lacks the table")
        self.page.reload()
        self.title_has("sites - 4 fish")

    def test_the_time_button_times_the_scene_as_it_is_tuned(self):
        self.open("?scene=vicsek&fish=50&steps=5")
        with self.page.expect_event("load"):
            self.page.mouse.click(*TIME)
        self.title_has("Timed")
        self.assertIn("vicsek, with 50 fish", self.text())
        self.assertGreater(
            float(re.search(r"step +([\d.]+) ms, the mean of all 5\n", self.text())[1]), 0
        )
        with self.page.expect_event("load"):
            self.page.click("text=Back to the fish")
        self.title_has("vicsek - 50 fish")


class Reports(PageTest):
    def test_verify_passes(self):
        self.open("?run=verify", "Verifie")
        self.assertGreaterEqual(len(re.findall(r"^ok ", self.text(), re.MULTILINE)), 13)
        self.assertIn("Every hash matches.", self.text())

    def test_an_exact_scene_has_the_hash_that_it_has_on_lavapipe(self):
        flags = ["--fish", "500", "--steps", "100", "--set", "exact=true"]
        report = json.loads(native("run", "ocean", *flags, "--adapter", "lavapipe", "--json"))
        self.open("?run=time&scene=ocean&fish=500&steps=100&set=exact=true", "Timed")
        self.assertIn("swiftshader", self.text())
        self.assertRegex(self.text(), rf"state_hash +{report['state_hash']}\n")

    def test_the_browser_accepts_the_shaders_that_no_other_test_reaches(self):
        lens = "render={ quality = 'high', motion_blur = 1, depth_of_field = 1 }"
        overlays = (
            "['cells', 'spheres', 'neighbours', 'forces', 'heading', 'centroid', 'views', 'field']"
        )
        for scene, *settings in [
            ("wreck", lens),
            ("vivarium", f"render.overlays={overlays}", "render.chosen=0"),
            ("calovi",),
            ("heyer-all", "flock.nearest=voronoi"),
            ("activity",),
        ]:
            sets = "".join(f"&set={quote(setting)}" for setting in settings)
            self.open(f"?run=time&scene={scene}&fish=16&steps=1{sets}", "Timed")

    def test_a_bad_address_is_explained_in_plain_text(self):
        other_site = self.origin.replace("127.0.0.1", "localhost")
        for address, wanted in [
            ("?scene=<img src=x>", "<img src=x>: there is no such scene"),
            ("?fish=lots", "`fish` cannot be `lots`"),
            ("?scene=mine.toml", "mine.toml: cannot read: the page has no such file"),
            ("?set=flock.rang=1", "Did you mean `range`?"),
            ("?fish=4000000000", "past the limit"),
            (f"?scene=sites&feed={other_site}/a.csv", "a feed must be on the page's own site"),
            (f"?scene=sites&set=feed.source={other_site}/a.csv", "a page reads only"),
            ("?scene=sites&feed=index.html", "this is a web page"),
            ("?run=verify&only=reeef", "Did you mean `reef`?"),
        ]:
            self.open(address, "Error")
            self.assertIn(wanted, self.text())
            self.assertEqual(self.page.locator("img").count(), 1)

    def test_the_download_is_at_most_5_mb_compressed(self):
        sizes = [len(gzip.compress(path.read_bytes(), 6)) for path in PAGE.iterdir()]
        self.assertLessEqual(sum(sizes), 5_000_000)


class WithoutWebGpu(PageTest):
    flags = ("--disable-gpu", "--disable-software-rasterizer")

    def test_it_says_so_and_shows_a_picture(self):
        fetched = []
        self.page.on("request", lambda request: fetched.append(request.url))
        self.open("", "No WebGPU")
        self.assertIn("This browser offers no WebGPU adapter", self.text())
        self.until(
            lambda: self.page.evaluate("document.images[0].naturalWidth") == 960, "no picture"
        )
        self.assertTrue(self.page.locator("img").is_visible())
        self.assertFalse([url for url in fetched if url.endswith(".wasm")])


if __name__ == "__main__":
    unittest.main()
