//! Pictures of fish, drawn here, become species. The exported mesh is measured against the drawing.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use image::{Rgba, RgbaImage};
use serde_json::Value;

use crate::support::{Dice, Folder};

pub const SIZE: [u32; 2] = [400, 300];
pub const WHITE: Rgba<u8> = Rgba([255; 4]);
const CLEAR: Rgba<u8> = Rgba([0; 4]);

/// Nose at the origin, body along +x to 1, y up.
pub struct Drawing {
    name: &'static str,
    /// The greatest distance of back and belly from the axis, and that of the tail's stalk.
    heights: [f32; 3],
    fins: &'static [&'static [[f32; 2]]],
}

#[rustfmt::skip]
pub const DRAWINGS: [Drawing; 5] = [
    Drawing { name: "perch", heights: [0.2, 0.17, 0.045], fins: &[
        &[[0.97, 0.04], [1.27, 0.2], [1.15, 0.0], [1.27, -0.2], [0.97, -0.04]],
        &[[0.3, 0.1], [0.38, 0.34], [0.55, 0.27], [0.74, 0.22], [0.72, 0.05]],
        &[[0.64, -0.05], [0.76, -0.24], [0.82, -0.03]],
        &[[0.3, -0.1], [0.43, -0.29], [0.41, -0.1]],
    ] },
    Drawing { name: "shark", heights: [0.11, 0.09, 0.025], fins: &[
        &[[0.96, 0.02], [1.3, 0.26], [1.1, 0.0], [1.14, -0.14], [0.96, -0.02]],
        &[[0.36, 0.05], [0.54, 0.27], [0.53, 0.05]],
        &[[0.22, -0.04], [0.42, -0.24], [0.36, -0.04]],
    ] },
    Drawing { name: "batfish", heights: [0.38, 0.38, 0.06], fins: &[
        &[[0.97, 0.05], [1.22, 0.19], [1.25, 0.0], [1.22, -0.19], [0.97, -0.05]],
        &[[0.38, 0.3], [0.8, 0.75], [0.82, 0.1]],
        &[[0.45, -0.3], [0.83, -0.7], [0.82, -0.1]],
    ] },
    Drawing { name: "goldfish", heights: [0.27, 0.31, 0.07], fins: &[
        &[[0.96, 0.06], [1.3, 0.36], [1.6, 0.38], [1.38, 0.02], [1.55, -0.4], [1.25, -0.33], [0.96, -0.06]],
        &[[0.35, 0.2], [0.55, 0.48], [0.75, 0.1]],
    ] },
    Drawing { name: "pike", heights: [0.075, 0.075, 0.03], fins: &[
        &[[0.97, 0.025], [1.16, 0.1], [1.11, 0.0], [1.16, -0.1], [0.97, -0.025]],
        &[[0.72, 0.02], [0.8, 0.13], [0.87, 0.02]],
        &[[0.74, -0.02], [0.82, -0.12], [0.87, -0.02]],
    ] },
];

fn is_inside(corners: &[Vec2], point: Vec2) -> bool {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let crosses = |(a, b): &(&Vec2, &Vec2)| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    sides.filter(crosses).count() % 2 == 1
}

impl Drawing {
    /// Green on the head, red on the back, blue on the belly and yellow on the fins.
    fn colour(&self, at: Vec2) -> Option<[u8; 3]> {
        let [back, belly, stalk] = self.heights;
        let bulge = (PI * at.x.powf(0.8)).sin().max(0.0).powf(0.9);
        let reach = |height: f32| bulge * (height - stalk * 0.4) + stalk * at.x;
        if (0.0..1.0).contains(&at.x) && (-reach(belly)..reach(back)).contains(&at.y) {
            return Some(match at {
                _ if at.distance(Vec2::new(0.11, 0.2 * back)) < 0.018 => [10; 3],
                _ if at.x < 0.2 => [40, 210, 60],
                _ if at.y > 0.0 => [220, 50, 40],
                _ => [40, 70, 220],
            });
        }
        let in_fin = |fin: &&[[f32; 2]]| is_inside(bytemuck::cast_slice(fin), at);
        self.fins.iter().any(in_fin).then_some([230, 180, 30])
    }

    fn length(&self) -> f32 {
        self.fins[0].iter().map(|corner| corner[0]).fold(0.0, f32::max)
    }

    /// `facing` is 1 for left and -1 for right. Edges are smoothed.
    pub fn picture(&self, degrees: f32, facing: f32, background: Rgba<u8>) -> RgbaImage {
        let tall = self.fins.concat().iter().map(|corner| corner[1].abs()).fold(0.0, f32::max);
        let scale = (300.0 / self.length()).min(115.0 / tall);
        RgbaImage::from_fn(SIZE[0], SIZE[1], |x, y| {
            let seen =
                [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]].map(|[right, down]| {
                    let offset =
                        Vec2::new(facing * (x as f32 + right - 200.0), 150.0 - y as f32 - down);
                    let level = Vec2::from_angle(degrees.to_radians()).rotate(offset) / scale;
                    let colour = self.colour(level + Vec2::X * self.length() / 2.0);
                    colour.map_or(background.0, |[red, green, blue]| [red, green, blue, 255])
                });
            let sum = |level: &dyn Fn(&[u8; 4]) -> u32| seen.iter().map(level).sum::<u32>();
            let alpha = sum(&|it| it[3].into());
            let [red, green, blue] =
                [0, 1, 2].map(|at| sum(&|it| u32::from(it[at]) * u32::from(it[3])) / alpha.max(1));
            Rgba([red, green, blue, alpha / 4].map(|level| level as u8))
        })
    }
}

/// What `species export` wrote.
struct Model {
    /// From the side: x from 0 at the nose to 1 at the tip of the tail, and y up.
    triangles: Vec<[Vec2; 3]>,
    body_skin: RgbaImage,
    fin_skin: RgbaImage,
}

impl Model {
    fn of(folder: &Folder, species: &str) -> Self {
        folder.json(&format!("species export {species} -o model.glb"));
        let bytes = std::fs::read(folder.path("model.glb")).unwrap();
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        let document: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let view = |user: &Value| {
            let view = &document["bufferViews"][number(&user["bufferView"])];
            &bytes[28 + length + number(&view["byteOffset"])..][..number(&view["byteLength"])]
        };
        let data = |accessor: &Value| view(&document["accessors"][number(accessor)]);
        let triangles =
            document["meshes"][0]["primitives"].as_array().unwrap().iter().flat_map(|part| {
                let points: Vec<Vec3> =
                    bytemuck::pod_collect_to_vec(data(&part["attributes"]["POSITION"]));
                let corners: Vec<[u32; 3]> = bytemuck::pod_collect_to_vec(data(&part["indices"]));
                let side = move |corner: u32| {
                    Vec2::new(0.5 - points[corner as usize].z, points[corner as usize].y)
                };
                corners.into_iter().map(move |corners| corners.map(&side))
            });
        let [body_skin, fin_skin] = [0, 1]
            .map(|at| image::load_from_memory(view(&document["images"][at])).unwrap().into_rgba8());
        Self { triangles: triangles.collect(), body_skin, fin_skin }
    }

    fn silhouette(&self) -> Silhouette {
        Silhouette::from_iter(self.triangles.iter().flat_map(|it| {
            let bounds = cells(it[0].min(it[1]).min(it[2]), it[0].max(it[1]).max(it[2]));
            bounds.filter(move |cell| is_inside(it, centre(cell)))
        }))
    }
}

/// The cells that a fish of unit length covers.
type Silhouette = std::collections::BTreeSet<[i32; 2]>;
const CELLS: f32 = 400.0;

fn cell_at(point: Vec2) -> [i32; 2] {
    (point * CELLS).floor().as_ivec2().into()
}

fn cells(low: Vec2, high: Vec2) -> impl Iterator<Item = [i32; 2]> {
    let [low, high] = [low, high].map(cell_at);
    (low[0]..=high[0]).flat_map(move |x| (low[1]..=high[1]).map(move |y| [x, y]))
}

fn centre(cell: &[i32; 2]) -> Vec2 {
    (Vec2::new(cell[0] as f32, cell[1] as f32) + 0.5) / CELLS
}

/// Intersection over union, with their centroids level.
fn overlap(a: &Silhouette, b: &Silhouette) -> f32 {
    let level =
        |it: &Silhouette| it.iter().map(|cell| cell[1]).sum::<i32>() as f32 / it.len() as f32;
    let lift = (level(b) - level(a)).round() as i32;
    let both = a.iter().filter(|[x, y]| b.contains(&[*x, y + lift])).count();
    both as f32 / (a.len() + b.len() - both) as f32
}

#[track_caller]
fn assert_traced(drawing: &Drawing, file: &str, degrees: f32, facing: f32, background: Rgba<u8>) {
    let folder = Folder::new();
    let picture = image::DynamicImage::from(drawing.picture(degrees, facing, background));
    picture.save(folder.path(file)).unwrap();
    let report = folder.json(&format!("species import {file} -o fish.toml"));
    let model = Model::of(&folder, "fish.toml");
    let is_drawn = |cell: &[i32; 2]| drawing.colour(centre(cell) * drawing.length()).is_some();
    let overlap =
        overlap(&model.silhouette(), &cells(Vec2::NEG_Y, Vec2::ONE).filter(is_drawn).collect());
    let case =
        format!("{} at {degrees}°, facing {facing}, {file} on {:?}", drawing.name, background.0);
    println!("{case}: {:.1}%", 100.0 * overlap);
    assert!(overlap >= 0.85, "{case}: {overlap}\n{}", folder.read("fish.toml"));
    assert!(
        report["caudal_points"].is_u64() && report["dorsal_points"].is_u64(),
        "{case}: {report}"
    );

    let strongest = [(0.06, 0.6), (0.5, 0.25), (0.5, 0.75)].map(|(along, down): (f32, f32)| {
        let (width, height) = model.body_skin.dimensions();
        let texel =
            model.body_skin.get_pixel((along * width as f32) as u32, (down * height as f32) as u32);
        texel.0.iter().position(|&level| level > 180)
    });
    assert_eq!(strongest, [Some(1), Some(0), Some(2)], "{case}");
    let solid = Vec::from_iter(model.fin_skin.pixels().filter(|texel| texel[3] > 240));
    let is_background = |texel: &Rgba<u8>| (0..3).all(|at| texel[at].abs_diff(background[at]) < 30);
    let leaked = solid.iter().filter(|texel| is_background(texel)).count();
    assert!(
        solid.len() > 100_000 && leaked * 1000 < solid.len(),
        "{case}: {leaked} of {}",
        solid.len()
    );
}

#[test]
fn a_tilted_fish_on_white_becomes_a_species() {
    assert_traced(&DRAWINGS[0], "fish.png", 20.0, 1.0, WHITE);
}

#[test]
fn so_does_a_jpeg_of_one_that_faces_right() {
    assert_traced(&DRAWINGS[1], "fish.jpg", -25.0, -1.0, Rgba([20, 60, 90, 255]));
}

#[test]
fn so_does_one_that_is_taller_than_it_is_long_on_a_clear_background() {
    assert_traced(&DRAWINGS[2], "fish.png", 12.0, -1.0, CLEAR);
}

#[test]
#[cfg(feature = "full-tests")]
fn every_drawing_is_traced_at_every_tilt() {
    for drawing in &DRAWINGS {
        assert_traced(drawing, "fish.png", 0.0, 1.0, CLEAR);
        assert_traced(drawing, "fish.jpg", 33.0, -1.0, WHITE);
        assert_traced(drawing, "fish.png", -40.0, 1.0, Rgba([0, 0, 0, 255]));
        assert_traced(drawing, "fish.png", -8.0, -1.0, CLEAR);
    }
}

#[test]
#[cfg(feature = "full-tests")]
fn the_shadow_of_every_built_in_species_is_traced() {
    let folder = Folder::new();
    let list = folder.json("species list");
    for (name, facing) in list.as_object().unwrap().keys().zip([1.0, -1.0].into_iter().cycle()) {
        let shadow = Model::of(&folder, name).silhouette();
        let picture = RgbaImage::from_fn(600, 600, |x, y| {
            let offset = Vec2::new(facing * (x as f32 - 300.0), 300.0 - y as f32) / 360.0;
            let level = Vec2::from_angle(0.3).rotate(offset) + Vec2::X / 2.0;
            if shadow.contains(&cell_at(level)) { Rgba([70, 90, 110, 255]) } else { WHITE }
        });
        picture.save(folder.path("shadow.png")).unwrap();
        folder.json("species import shadow.png -o shadow.toml");
        let overlap = overlap(&Model::of(&folder, "shadow.toml").silhouette(), &shadow);
        println!("{name}: {:.1}%", 100.0 * overlap);
        assert!(overlap >= 0.85, "{name}: {overlap}");
    }
}

#[test]
fn a_traced_species_swims_from_another_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("reef")).unwrap();
    DRAWINGS[0].picture(0.0, 1.0, WHITE).save(folder.path("perch.png")).unwrap();
    folder.json("species import perch.png -o reef/perch.toml");
    let report =
        folder.json("run bench --fish 10 --steps 2 --set species.fish.look=reef/perch.toml");
    assert_eq!(report["fish"], 10);
}

#[test]
fn a_picture_with_no_clear_fish_says_why() {
    let (folder, mut dice) = (Folder::new(), Dice(1));
    let shapes = |is_dark: &dyn Fn(Vec2) -> bool| {
        let shade = |x, y| {
            if is_dark(Vec2::new(x as f32, y as f32)) { Rgba([0, 0, 0, 255]) } else { WHITE }
        };
        RgbaImage::from_fn(200, 120, shade)
    };
    let noise =
        RgbaImage::from_fn(99, 99, |_, _| Rgba([(dice.fraction() * 255.0) as u8, 0, 0, 255]));
    for (picture, words) in [
        (shapes(&|_| false), ["stands out", "larger fish"]),
        (RgbaImage::new(1, 1), ["stands out", "larger fish"]),
        (noise, ["not plain", "one colour"]),
        (shapes(&|at| at.distance(Vec2::splat(60.0)) < 40.0), ["tail", "side view"]),
        (
            shapes(&|at| (at - Vec2::new(100.0, 60.0)).abs().cmplt(Vec2::new(80.0, 20.0)).all()),
            ["tail", "side view"],
        ),
        (shapes(&|at| (at % 100.0).distance(Vec2::splat(50.0)) < 30.0), ["several", "Crop"]),
    ] {
        picture.save(folder.path("a.png")).unwrap();
        let outcome = folder.run("species import a.png -o a.toml");
        outcome.assert_refused(2, &["a.png", "cannot find a fish", words[0], words[1]]);
        assert_eq!(folder.names(), ["a.png"]);
    }
    folder.write("a.png", "no picture");
    folder.run("species import a.png -o a.toml").assert_refused(2, &["a.png", "PNG, JPEG or GIF"]);
}
