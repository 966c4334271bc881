//! Fish that are coloured by a quantity, held against the legend in the same picture.

use baitball::{Camera, Picture, Simulation};
use glam::DVec3;

use crate::reference::Fish;
use crate::support::{Rng, alarm_example, start_with};

const SIZE: [u32; 2] = [400, 400];
/// The pixels in a world unit.
const SCALE: f64 = 40.0;

/// Starts fish in a row along X, two units apart and centred on the origin, with these velocities.
fn row_of(velocities: &[DVec3], set: &[&str]) -> Simulation {
    let toml = "world = { dimensions = 2, size = 40 }\nwater.setting = 'plain'\n\
                render.quality = 'low'\nspecies.sardine = { length = 1.5, max_speed = 9 }";
    let any = Rng(1).mixed_school(1, DVec3::ONE, 1, [1.0, 1.0])[0];
    let fish = velocities.iter().zip(0..).map(|(&velocity, id)| {
        let position = DVec3::X * (2.0 * f64::from(id) + 1.0 - velocities.len() as f64);
        Fish { id, position, velocity, ..any }
    });
    start_with(toml, set, &Vec::from_iter(fish))
}

struct FromAbove(Picture);

impl FromAbove {
    fn of(simulation: &Simulation) -> Self {
        let mut camera = Camera::new(simulation.scene());
        (camera.yaw, camera.pitch, camera.distance) = (0.0, 90_f32.to_radians(), 100.0);
        camera.field_of_view = 2.0 * (0.5 * f64::from(SIZE[1]) / SCALE / 100.0).atan() as f32;
        Self(Picture::take(simulation, &camera, SIZE).unwrap())
    }

    fn at(&self, x: u32, y: u32) -> [u8; 3] {
        self.0.pixels[(y * SIZE[0] + x) as usize]
    }

    fn fish_at(&self, x: f64) -> [u8; 3] {
        self.at((200.0 + SCALE * x) as u32, 200)
    }

    /// The colours of the legend's bar, which is the longest row of bright pixels above the fish.
    fn bar(&self) -> Vec<[u8; 3]> {
        let bright = |y| (0..SIZE[0]).map(move |x| self.at(x, y)).filter(is_bright).collect();
        (0..100).map(bright).max_by_key(Vec::len).unwrap()
    }
}

fn is_bright(colour: &[u8; 3]) -> bool {
    colour.iter().any(|&channel| channel > 150)
}

fn difference(a: [u8; 3], b: [u8; 3]) -> u8 {
    (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

#[test]
fn a_fish_has_the_colour_of_its_speed_on_the_bar_as_a_mesh_and_as_an_impostor() {
    let speeds = [1.0, 2.0, 4.0, 8.0];
    for detail in ["render.detail=0", "render.detail=5"] {
        let set = ["render.colour_by=Speed", "render.colour_range=[1, 5]", detail];
        let picture = FromAbove::of(&row_of(&speeds.map(|speed| speed * DVec3::X), &set));
        let bar = picture.bar();
        assert_eq!(bar.len(), 160);
        for (x, share) in [(-3.0, 0.0), (-1.0, 0.25), (1.0, 0.75), (3.0, 1.0)] {
            let (drawn, expected) = (picture.fish_at(x), bar[(share * 159.0) as usize]);
            // An impostor's colour is the mean over a fish, which includes the dark rim.
            let tolerance = if detail.ends_with('0') { 4 } else { 20 };
            assert!(difference(drawn, expected) <= tolerance, "{detail}: {drawn:?} {expected:?}");
        }
        // The scale gets steadily lighter, so it also reads in grey.
        let luma = |[r, g, b]: [u8; 3]| 2 * u32::from(r) + 7 * u32::from(g) + u32::from(b);
        assert!(bar.iter().step_by(16).map(|&colour| luma(colour)).is_sorted());
    }
}

#[test]
fn a_fish_has_the_colour_of_the_arrow_that_points_its_way() {
    let headings = [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z];
    let picture = FromAbove::of(&row_of(&headings, &["render.colour_by=heading"]));
    for (heading, x) in headings.into_iter().zip([-3.0, -1.0, 1.0, 3.0]) {
        // The ring is centred 54 pixels below the top of the picture.
        let point = DVec3::new(200.0, 0.0, 54.0) + 17.0 * heading;
        let (drawn, arrow) = (picture.fish_at(x), picture.at(point.x as u32, point.z as u32));
        assert!(is_bright(&drawn) && difference(drawn, arrow) <= 4, "{drawn:?} {arrow:?}");
    }
    let set = ["render.colour_by=heading", "render.legend=false"];
    assert!(FromAbove::of(&row_of(&headings, &set)).bar().is_empty());
}

#[test]
fn an_unknown_quantity_or_a_falling_range_is_refused() {
    let folder = alarm_example();
    for (set, words) in [
        ("render.colour_by=faer", "Did you mean `fear`?"),
        ("render.colour_range=[1,0]", "two rising numbers"),
        ("render.colour_range=[1]", "two rising numbers"),
    ] {
        folder.run(&format!("run alarm.toml --set {set}")).assert_refused(2, &[words]);
    }
    let tinted = "run alarm.toml --steps 0 --set render={colour_by='speed',overlays='detail'}";
    assert!(folder.run(tinted).err.contains("no effect while the overlay `detail`"));
    let ranged = "run alarm.toml --steps 0 --set render.colour_range=[0,1]";
    assert!(folder.run(ranged).err.contains("`render.colour_range` has no effect"));
    assert_eq!(folder.run(&format!("{ranged} --set render.colour_by=state_fear")).err, "");
}

/// Runs the shell commands of `docs/rules.md` as they stand.
#[cfg(unix)]
fn run_the_manuals_commands(folder: &crate::support::Folder) {
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_baitball"));
    let inherited = std::env::var_os("PATH").unwrap();
    let path =
        [binary.parent().unwrap().into()].into_iter().chain(std::env::split_paths(&inherited));
    let mut shell = std::process::Command::new("sh");
    shell.args(["-ec", &crate::support::manual_blocks("sh").concat()]).current_dir(folder.path(""));
    let output = shell.env("PATH", std::env::join_paths(path).unwrap()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[cfg(unix)]
#[test]
fn the_manuals_fear_is_seeded_from_a_file_plotted_and_drawn_in_colour() {
    let folder = alarm_example();
    run_the_manuals_commands(&folder);
    let seeded = folder.rows("afraid.csv").iter().filter(|row| row.number("fear") == 1.0).count();
    let means = Vec::from_iter(folder.rows("fear.csv").iter().map(|row| row.number("mean_fear")));
    assert!(seeded > 100 && (means[0] - seeded as f64 / 4000.0).abs() < 1e-6, "{seeded}");
    // The fear spreads, and then fades.
    assert!(means[5] > 2.0 * means[0] && means[100] < 0.1 * means[5], "{means:?}");
    assert!(folder.read("fear.svg").contains("mean fear"));

    // Only the seeded fish are yellow. They are on the left, but for those that have crossed the seam.
    let picture = image::open(folder.path("fear.png")).unwrap().into_rgb8();
    let (width, height) = picture.dimensions();
    let is_yellow = |[red, green, blue]: [u8; 3]| red > 220 && green > 190 && blue < 130;
    let pixels = picture.enumerate_pixels().filter(|&(_, y, _)| y > height / 8);
    let columns = Vec::from_iter(pixels.filter(|pixel| is_yellow(pixel.2.0)).map(|(x, ..)| x));
    let on_the_left = columns.iter().filter(|&&x| x < width / 2).count();
    assert!(
        on_the_left > 300 && on_the_left > columns.len() * 3 / 4,
        "{on_the_left} of {}",
        columns.len()
    );
}
