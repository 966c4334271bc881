//! Checks baked fields against formulas in double precision. Errors are in cells.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, UVec3, dvec2, dvec3};

use super::{BAND, bake};
use crate::gpu::{Exact, Underflow};
use crate::maths::unit_circle;
use crate::mesh::{Lattice, TriangleMesh};
use crate::random::{Random, Stream};
use crate::shader_tests::gpu;

const IS_FULL: bool = cfg!(feature = "full-tests");
const RESOLUTION: u32 = if IS_FULL { 48 } else { 20 };
/// The error that the quantised keys and single precision allow in the narrow band.
const BAND_ERROR: f64 = 1e-3;
/// The most by which a distance beyond the band may be too large.
const FAR_ERROR: f64 = 0.25;

type Triangle = [DVec3; 3];

fn mesh_of(triangles: &[Triangle]) -> TriangleMesh {
    TriangleMesh {
        positions: triangles.as_flattened().iter().map(|corner| corner.as_vec3()).collect(),
        triangles: (0..triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect(),
    }
}

struct Field {
    lattice: Lattice,
    distances: Vec<f32>,
}

impl Field {
    fn new(triangles: &[Triangle], resolution: u32, is_solid: bool) -> Self {
        Self::with(None, triangles, resolution, is_solid)
    }

    fn with(exact: Option<Exact>, triangles: &[Triangle], resolution: u32, is_solid: bool) -> Self {
        let mesh = mesh_of(triangles);
        let lattice = Lattice::around(mesh.bounds(), resolution);
        let buffer = pollster::block_on(bake(&gpu(), exact, &mesh, &lattice, is_solid)).unwrap();
        Self { lattice, distances: buffer.read(&gpu(), lattice.len()).unwrap() }
    }

    /// Returns each node's position, with its distance.
    fn nodes(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let Lattice { origin, cell, nodes } = self.lattice;
        self.distances.iter().zip(0..).map(move |(&distance, i)| {
            let node = UVec3::new(i % nodes.x, i / nodes.x % nodes.y, i / nodes.x / nodes.y);
            (origin.as_dvec3() + f64::from(cell) * node.as_dvec3(), f64::from(distance))
        })
    }

    /// Checks each node's baked and expected distances, both in cells.
    #[track_caller]
    fn assert_all(&self, expected: impl Fn(DVec3) -> f64, agree: impl Fn(f64, f64) -> bool) {
        let cell = f64::from(self.lattice.cell);
        for (point, baked) in self.nodes() {
            let (baked, expected) = (baked / cell, expected(point) / cell);
            assert!(agree(baked, expected), "{baked} cells and not {expected}, at {point}");
        }
    }

    /// Checks that the field is the unsigned distance to the nearest of `triangles`.
    #[track_caller]
    fn assert_matches_brute_force(&self, triangles: &[Triangle]) {
        let rounded = |triangle: &Triangle| triangle.map(|corner| corner.as_vec3().as_dvec3());
        let triangles = Vec::from_iter(triangles.iter().map(rounded));
        self.assert_all(
            |point| brute_force(&triangles, point),
            |baked, expected| {
                let allowed = if expected < BAND - BAND_ERROR { BAND_ERROR } else { FAR_ERROR };
                baked >= 0.0 && (-BAND_ERROR..allowed).contains(&(baked - expected))
            },
        );
    }

    fn bits(&self) -> Vec<u32> {
        self.distances.iter().map(|distance| distance.to_bits()).collect()
    }
}

fn brute_force(triangles: &[Triangle], point: DVec3) -> f64 {
    let to_triangle = |&[a, b, c]: &Triangle| {
        let (edges, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(c - a));
        let is_within =
            |&(from, to): &(DVec3, DVec3)| (to - from).cross(point - from).dot(normal) > 0.0;
        if normal.length() > 1e-9 * a.distance_squared(b) && edges.iter().all(is_within) {
            return (point - a).dot(normal.normalize()).abs();
        }
        let to_edge = |(from, to): (DVec3, DVec3)| {
            let along = (point - from).dot(to - from) / from.distance_squared(to).max(1e-300);
            point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
        };
        edges.map(to_edge).into_iter().fold(f64::INFINITY, f64::min)
    };
    triangles.iter().map(to_triangle).fold(f64::INFINITY, f64::min)
}

/// Turns a profile of radii and heights about the Y axis.
fn lathe(profile: &[DVec2], sectors: u32) -> Vec<Triangle> {
    let at = |point: DVec2, sector: u32| {
        let round = point.x * unit_circle(TAU * f64::from(sector % sectors) / f64::from(sectors));
        dvec3(round.x, point.y, round.y)
    };
    let ring = |ends: &[DVec2]| {
        let (from, to) = (ends[0], ends[1]);
        (0..sectors)
            .flat_map(move |i| quad([at(from, i), at(to, i), at(to, i + 1), at(from, i + 1)]))
    };
    profile.windows(2).flat_map(ring).collect()
}

fn quad([a, b, c, d]: [DVec3; 4]) -> [Triangle; 2] {
    [[a, b, c], [a, c, d]]
}

/// A sphere of radius 1, with 4 × `rings`² triangles. Those at the poles are degenerate.
fn sphere(rings: u32) -> Vec<Triangle> {
    let meridian =
        (0..=rings).map(|i| unit_circle(TAU * (f64::from(i) / f64::from(2 * rings) - 0.25)));
    lathe(&Vec::from_iter(meridian), 2 * rings)
}

fn cube(centre: DVec3) -> Vec<Triangle> {
    let face = |[x, y, z]: [DVec3; 3]| {
        quad([z - x - y, z + x - y, z + x + y, z - x + y].map(|at| centre + at))
    };
    let [x, y, z] = DVec3::AXES;
    [[x, y, z], [x, y, -z], [y, z, x], [y, z, -x], [z, x, y], [z, x, -y]]
        .into_iter()
        .flat_map(face)
        .collect()
}

/// Reflects a point in a plane that lines up with no axis. Doing so twice restores it.
fn slanted(point: DVec3) -> DVec3 {
    point.reflect(dvec3(0.9, 0.35, 0.25).normalize())
}

fn moved(triangles: &[Triangle], to: impl Fn(DVec3) -> DVec3) -> Vec<Triangle> {
    triangles.iter().map(|triangle| triangle.map(&to)).collect()
}

/// Triangles of every kind in the unit cube: large, small, slivers, segments and points.
fn soup(count: u32) -> Vec<Triangle> {
    let triangle = |index| {
        let [a, b, c] =
            [0, 1, 2].map(|i| Random::new(1, Stream::Position, index).and(i).fractions());
        match index % 6 {
            0 => [a, b, c],
            1 => [a, a.lerp(b, 0.03), a.lerp(c, 0.03)],
            2 => [a, b, b.lerp(c, 1e-5)],
            3 => [a, a.lerp(b, 0.3).lerp(c, 1e-6), b],
            4 => [a, b, b],
            _ => [a, a, a],
        }
    };
    (0..count).map(triangle).collect()
}

fn refusal(triangles: &[Triangle], resolution: u32) -> String {
    let mesh = mesh_of(triangles);
    let lattice = Lattice::around(mesh.bounds(), resolution);
    pollster::block_on(bake(&gpu(), None, &mesh, &lattice, true)).unwrap_err().to_string()
}

#[test]
fn a_sphere_has_its_signed_distance() {
    // Its bricks fill more than one submission.
    Field::new(&sphere(96), RESOLUTION, true).assert_all(
        |point| point.length() - 1.0,
        |baked, expected| (baked - expected).abs() < FAR_ERROR,
    );
}

#[test]
fn a_torus_has_its_signed_distance() {
    let tube = (0..=48).map(|i| DVec2::X + 0.4 * unit_circle(TAU * f64::from(i) / 48.0));
    let torus = moved(&lathe(&Vec::from_iter(tube), 96), slanted);
    let expected = |point| {
        let DVec3 { x, y, z } = slanted(point);
        dvec2(dvec2(x, z).length() - 1.0, y).length() - 0.4
    };
    Field::new(&torus, RESOLUTION, true)
        .assert_all(expected, |baked, expected| (baked - expected).abs() < FAR_ERROR);
}

#[test]
fn a_mesh_that_is_not_solid_is_positive_inside() {
    let cube = cube(DVec3::ZERO);
    Field::new(&cube, RESOLUTION, false).assert_matches_brute_force(&cube);
}

#[test]
fn flipped_faces_change_nothing() {
    let mut triangles = moved(&cube(DVec3::ZERO), slanted);
    let before = Field::new(&triangles, RESOLUTION, true);
    for (triangle, index) in triangles.iter_mut().zip(0..) {
        if Random::new(2, Stream::Heading, index).fractions().x < 0.5 {
            triangle.reverse();
        }
    }
    let after = Field::new(&triangles, RESOLUTION, true);
    assert!(before.distances.iter().any(|&distance| distance < -0.5));
    assert!(before.bits() == after.bits());
}

#[test]
fn an_open_sheet_is_positive_on_both_sides() {
    let level = quad([DVec3::X, DVec3::Z, -DVec3::X, -DVec3::Z]).to_vec();
    for sheet in [moved(&level, slanted), level] {
        Field::new(&sheet, RESOLUTION, true).assert_matches_brute_force(&sheet);
    }
}

#[test]
fn overlapping_boxes_are_negative_in_either() {
    let centres = [DVec3::ZERO, dvec3(0.9, 0.7, 0.5)];
    let boxes = moved(&centres.map(cube).concat(), slanted);
    let expected = |point| {
        let is_inside =
            centres.iter().any(|&centre| (slanted(point) - centre).abs().max_element() < 1.0);
        brute_force(&boxes, point) * if is_inside { -1.0 } else { 1.0 }
    };
    // The crease where the boxes meet is narrower than a cell at its foot, and so is filled in.
    Field::new(&boxes, RESOLUTION, true).assert_all(expected, |baked, expected| {
        let is_sign_right = baked * expected > 0.0 || expected.abs() < 0.5;
        is_sign_right && (baked.abs() - expected.abs()).abs() < FAR_ERROR
    });
}

#[test]
fn a_vessel_is_positive_inside_until_its_neck_is_closed() {
    let outer = [(0.0, -1.0), (1.0, -1.0), (1.0, 0.5), (0.5, 0.5), (0.5, 1.0)];
    let inner = [(0.2, 1.0), (0.2, 0.2), (0.7, 0.2), (0.7, -0.7), (0.0, -0.7)];
    let open = lathe(&Vec::from_iter(outer.into_iter().chain(inner).map(DVec2::from)), 24);
    let closed = [open.clone(), lathe(&[dvec2(0.0, 1.0), dvec2(0.2, 1.0)], 24)].concat();
    for (vessel, sign_within) in [(open, 1.0), (closed, -1.0)] {
        let field = Field::new(&vessel, RESOLUTION, true);
        for (point, baked) in field.nodes() {
            let radius = dvec2(point.x, point.z).length();
            if (-0.65..0.15).contains(&point.y) {
                assert!(radius > 0.65 || baked * sign_within > 0.0, "{baked} within, at {point}");
                assert!(!(0.75..0.95).contains(&radius) || baked < 0.0, "{baked} in the wall");
            }
        }
    }
}

#[test]
fn a_flattened_mesh_has_the_distance_to_its_outline() {
    let flatten = |point: DVec3| point.with_y(0.0);
    // The sides of an upright tube become segments.
    let tube = lathe(&[dvec2(1.0, -1.0), dvec2(1.0, 1.0)], 12);
    for triangles in [moved(&tube, flatten), moved(&soup(12), flatten)] {
        Field::new(&triangles, RESOLUTION, true).assert_matches_brute_force(&triangles);
    }
}

#[test]
fn random_triangles_match_brute_force_at_any_size_and_place() {
    for (count, size, shift) in [(30, 1.0, 0.0), (6, 1e-15, 0.0), (6, 1e15, 0.0), (6, 1.0, 1e4)] {
        let triangles = moved(&soup(count), |corner| corner * size + shift);
        Field::new(&triangles, RESOLUTION, false).assert_matches_brute_force(&triangles);
    }
}

#[test]
fn a_bake_gives_the_same_bits_twice() {
    let triangles = [sphere(8), soup(60)].concat();
    let [first, second] = [(); 2].map(|()| Field::new(&triangles, RESOLUTION, true).bits());
    assert!(first == second);
}

/// A change to this hash changes every exact scene that has a mesh.
#[test]
fn an_exact_bake_gives_the_same_bits_on_every_adapter() {
    let exact = Exact { keeps_bits: false, underflow: Underflow::Emulated };
    let triangles = moved(&[cube(DVec3::splat(-0.5)), soup(60)].concat(), slanted);
    let field = Field::with(Some(exact), &triangles, 16, true);
    let hash = xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&field.distances));
    assert_eq!(hash, 0x89b4_fcc9_c7f0_9d74, "{hash:#x}");
}

#[test]
fn a_mesh_that_cannot_be_baked_is_refused() {
    let spanning = vec![DVec3::AXES; 5000];
    assert!(refusal(&spanning, 256).contains("too many large triangles"));
    assert!(refusal(&spanning[..1], 512).contains("too large to bake"));
    let minute = moved(&spanning[..1], |corner| corner * 1e-37);
    assert!(refusal(&minute, 128).contains("single precision"));
}
