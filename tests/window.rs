//! The real window, under Xvfb and driven by xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support::{Folder, Outcome, eventually};

/// A process that ends with the test, however the test ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Desktop {
    viewer: Running,
    _server: Running,
    display: String,
    folder: Folder,
}

impl Desktop {
    fn open(arguments: &str) -> Self {
        Self::open_with(|folder| folder.command(arguments))
    }

    fn open_with(viewer: impl Fn(&Folder) -> Command) -> Self {
        let folder = Folder::new();
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -nolisten tcp -noreset -screen 0 1280x720x24 -fbdir".split(' '))
            .arg(folder.path(""));
        let mut server = Running(xvfb.stdout(Stdio::piped()).spawn().unwrap());
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");
        let mut command = viewer(&folder);
        let viewer = Running(
            command.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").spawn().unwrap(),
        );
        Self { viewer, _server: server, display, folder }
    }

    fn xdotool(&self, arguments: &str) -> String {
        Outcome::of(
            Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display),
        )
        .out
    }

    fn on_window(&self, action: &str) -> String {
        self.xdotool(&format!("search --name baitball {action}"))
    }

    fn await_title(&self, is_wanted: impl Fn(&str) -> bool) {
        eventually("the title", || is_wanted(&self.on_window("getwindowname")).then_some(()));
    }

    /// The screen, as four bytes a pixel with blue first.
    fn screen(&self) -> Vec<u8> {
        let dump = std::fs::read(self.folder.path("Xvfb_screen0")).unwrap();
        dump[dump.len() - 1280 * 720 * 4..].into()
    }

    fn await_change(&self, from: &[u8]) {
        eventually("the picture to change", || (self.screen() != from).then_some(()));
    }

    fn await_stillness(&self) -> Vec<u8> {
        eventually("the picture to rest", || {
            let before = self.screen();
            std::thread::sleep(std::time::Duration::from_secs(3));
            (self.screen() == before).then_some(before)
        })
    }

    fn exit_code(&mut self) -> Option<i32> {
        eventually("the viewer to end", || self.viewer.0.try_wait().unwrap()).code()
    }
}

#[test]
fn the_default_window_shows_ocean_and_obeys() {
    let mut desktop = Desktop::open("");
    desktop.await_title(|title| title.contains("50000 fish"));
    // Fish make sharp edges, where water alone is smooth.
    let edges =
        |screen: &[u8]| screen.chunks(8).filter(|pair| pair[1].abs_diff(pair[5]) > 12).count();
    eventually("fish on the screen", || (edges(&desktop.screen()) > 20_000).then_some(()));
    desktop.await_change(&desktop.screen());

    desktop.on_window("windowfocus");
    desktop.xdotool("mousemove 600 300 key space");
    desktop.await_title(|title| title.contains("paused"));
    for gesture in ["mousedown 1 mousemove 700 330 mouseup 1", "click 4"] {
        let still = desktop.await_stillness();
        desktop.xdotool(gesture);
        desktop.await_change(&still);
    }
    let still = desktop.await_stillness();
    desktop.on_window("windowsize 500 400");
    desktop.await_change(&still);
    desktop.xdotool("key space");
    desktop.await_title(|title| title.contains("fish") && !title.contains("paused"));
    desktop.xdotool("key Escape");
    assert_eq!(desktop.exit_code(), Some(0));
}

#[test]
fn a_adds_a_cod_and_a_salmon_and_f_drops_food() {
    // With no shark nothing is eaten, and the timed events are put off.
    let desktop = Desktop::open(
        "vivarium --set species.shark.count=0 --set event.0.at=1e6 --set event.1.at=1e6 --set event.2.at=1e6",
    );
    desktop.await_title(|title| title.contains(" 4 fish"));
    desktop.on_window("windowfocus");
    for (keys, shown) in
        [("space", "paused"), ("a", " 6 fish"), ("f", " 11 fish"), ("z", "no [[event]] on key Z")]
    {
        desktop.xdotool(&format!("key {keys}"));
        desktop.await_title(|title| title.contains(shown));
    }
}

#[test]
fn f12_captures_with_or_without_renderdoc_loaded() {
    let arguments = "ocean --fish 500";
    let under_renderdoc = |folder: &Folder| {
        let mut launcher = Command::new("renderdoccmd");
        launcher
            .args(["capture", "-w", "-c"])
            .arg(folder.path("live"))
            .arg(env!("CARGO_BIN_EXE_baitball"));
        launcher.args(arguments.split(' '));
        launcher
    };
    for is_loaded in [false, true] {
        let mut desktop =
            if is_loaded { Desktop::open_with(under_renderdoc) } else { Desktop::open(arguments) };
        desktop.await_title(|title| title.contains("500 fish"));
        desktop.on_window("windowfocus");
        desktop.xdotool("key Left key F12");
        let captures = || {
            Vec::from_iter(desktop.folder.names().into_iter().filter(|name| name.ends_with(".rdc")))
        };
        let name = eventually("a capture", || captures().pop());
        desktop.xdotool("key Escape");
        assert_eq!(desktop.exit_code(), Some(0));
        let replay = crate::capture::replay(&desktop.folder.path(&name));
        assert!(replay["markers"].as_array().unwrap().contains(&"cull".into()), "{replay}");
    }
}

#[test]
fn steps_closes_the_window() {
    assert_eq!(Desktop::open("view bench --fish 100 --steps 5").exit_code(), Some(0));
}
