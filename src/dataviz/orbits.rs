//! Sites on orbits: their kernels, and how their fish begin. Mirrors `orbit.wgsl`,
//! `avoid_propose.wgsl` and `avoid_resolve.wgsl` in `wgsl/dataviz/`.

use std::collections::HashMap;

use bytemuck::Zeroable;
use glam::{DVec3, IVec3};
use wgpu::BufferUsages;

use super::entities::{Entity, EntityTable, LEAVING_TIME};
use super::sites::{Circle, MAX_SHELLS, Sites};
use crate::gpu::{storage_struct, uniform_struct};
use crate::pass::Pass;
use crate::random::{Random, Stream};
use crate::render::{MAX_SUBJECTS, OverlayPart};
use crate::scene::{Model, Overlay, population};
use crate::sim::{PassBuilder, Record};
use crate::{Fish, FishState, Result};

/// The buffer of every site's orbit, which checkpoints store: its name, and its bytes for each.
pub(super) const BUFFER: (&str, u32) = ("orbits", size_of::<Orbit>() as u32);

/// The most orbits that the overlay draws. Their crossings grow as the square of this.
const MAX_ORBITS: u32 = 64;
pub(super) const OVERLAY_PARTS: [OverlayPart; 2] = {
    let path = "dataviz/orbit_overlay.wgsl";
    let circles = OverlayPart::new(Overlay::Orbits, path, "draw_orbits");
    let links = OverlayPart::new(Overlay::Orbits, path, "draw_links");
    // An orbit can be in view when its fish is not.
    let circles = OverlayPart { includes_offscreen: true, ..circles };
    [circles.sized(MAX_ORBITS, 96 + 1 + MAX_ORBITS), links.sized(MAX_SUBJECTS, 16)]
};

storage_struct! {
    struct Orbit {
        x: [f32; 3],
        angle: f32,
        z: [f32; 3],
        travelled: f32,
        centre: [f32; 3],
        speed: f32,
        velocity: [f32; 3],
        length: f32,
        home: u32,
        shell: u32,
        next_shell: u32,
        must_reavoid: u32,
        wanted_speed: f32,
        wanted_length: f32,
        old_length: f32,
        clock: f32,
        pace: f32,
        rise: f32,
        rise_speed: f32,
        spin: f32,
        orientation: [f32; 4],
    }
}

storage_struct! {
    struct SiteParams {
        speed: f32,
        length: f32,
        is_down: u32,
        last_step: u32,
    }
}

storage_struct! {
    struct Manoeuvre {
        kind: u32,
        time_left: f32,
        is_granted: u32,
        is_in_the_way: u32,
    }
}

uniform_struct! {
    struct OrbitParams {
        link_length: f32,
        link_speed: f32,
        thickness: f32,
        margin: f32,
        horizon: f32,
        acceleration: f32,
    }
}

/// The number of places that a new fish tries, before it takes the clearest.
const TRIES: u32 = 40;
/// The phases that a fish may begin in.
const BRAKING: u8 = 1;
const DIVING: u8 = 3;

impl SiteParams {
    pub(super) fn new(sites: &Sites, entity: &Entity) -> Self {
        Self {
            speed: sites.speed.of(entity.response_ms) as f32,
            length: sites.length.of(entity.traffic) as f32,
            is_down: entity.is_down.into(),
            last_step: entity.last_step,
        }
    }
}

pub(super) fn declare(builder: &mut PassBuilder, sites: &Sites, count: u32) {
    let (bindings, predicts) = (&mut builder.bindings, builder.model.prediction.is_some());
    let fastest = *sites.speed.limits.end();
    let params = OrbitParams {
        link_length: sites.link_length() as f32,
        link_speed: (0.6 * fastest) as f32,
        thickness: sites.thickness as f32,
        margin: sites.margin() as f32,
        horizon: sites.horizon as f32,
        acceleration: (0.25 * fastest) as f32,
    };
    bindings.uniform("orbit_params", &params);
    let radii = Vec::from_iter(sites.radii.iter().map(|&radius| radius as f32));
    bindings
        .storage_with("shell_radii", MAX_SHELLS, BufferUsages::UNIFORM)
        .write(&bindings.gpu, &radii);
    bindings.storage::<Manoeuvre>("manoeuvres", builder.capacity);
    bindings.storage::<SiteParams>("site_params", count);
    bindings
        .prelude
        .number("MAX_SHELLS", MAX_SHELLS)
        .real("LEAVING_TIME", LEAVING_TIME)
        .switch("PREDICTS", predicts);
}

pub(super) fn add_kernels(pass: Pass, builder: &mut PassBuilder) -> Result<()> {
    match pass {
        Pass::Predict if builder.model.prediction.is_some() => {
            builder.kernel(pass, "dataviz/avoid_propose.wgsl", "avoid_propose")?;
            builder.kernel(pass, "dataviz/avoid_resolve.wgsl", "avoid_resolve")
        }
        Pass::Integrate => builder.kernel(pass, "dataviz/orbit.wgsl", "orbit"),
        _ => Ok(()),
    }
}

/// The fish of the sites that have just arrived. At the start they are on their orbits, clear of
/// each other. Later ones dive in from the surface, and wait for a gap.
pub(super) fn spawn(
    model: &Model,
    sites: &Sites,
    table: &EntityTable,
    is_start: bool,
) -> Vec<(Record, Orbit)> {
    let mut placement = Placement { side: model.flock.range, cells: HashMap::new() };
    let one = |&index: &u32| {
        let (entity, id) = (&table.entities[index as usize], table.first_id(index, 1));
        let (circle, params) = (sites.circle(model.seed, index), SiteParams::new(sites, entity));
        let angle = placement.find_gap(
            sites,
            &circle,
            &params,
            Random::new(model.seed, Stream::Position, id),
        );
        let (centre, heading) = circle.at(angle);
        let rise = if is_start { 0.0 } else { 0.5 * model.world.size.y - centre.y };
        let (state, phase) = match (is_start, entity.is_down) {
            (true, false) => (FishState::Swimming, 0),
            (_, true) => (FishState::Dying, BRAKING),
            (false, false) => (FishState::Reviving, DIVING),
        };
        let pace = f32::from(is_start);
        let newborn = population::newborn_at(
            model,
            id,
            index % model.species.len() as u32,
            centre + rise * DVec3::Y,
        );
        let fish = Fish {
            velocity: (heading.as_vec3() * params.speed * pace).into(),
            length: params.length,
            radius: 0.5 * sites.thickness as f32 * params.length,
            state,
            phase,
            ..newborn.swimming(heading.as_vec3(), model.exact)
        };
        let orbit = Orbit {
            x: circle.x.as_vec3().into(),
            z: circle.z.as_vec3().into(),
            angle: angle as f32,
            centre: fish.position,
            velocity: fish.velocity,
            home: circle.shell,
            shell: circle.shell,
            next_shell: circle.shell,
            speed: params.speed,
            wanted_speed: params.speed,
            length: params.length,
            wanted_length: params.length,
            old_length: params.length,
            pace,
            orientation: fish.orientation,
            rise: rise as f32,
            ..Orbit::zeroed()
        };
        (Record::newborn(model, &fish), orbit)
    };
    table.arrived.iter().map(one).collect()
}

/// The fish placed so far, by shell and cell: each one's centre and half length.
struct Placement {
    side: f64,
    cells: HashMap<(u32, IVec3), Vec<(DVec3, f64)>>,
}

impl Placement {
    /// Chooses an angle on `circle` at which a fish has room to give way, and puts the fish there.
    fn find_gap(
        &mut self,
        sites: &Sites,
        circle: &Circle,
        params: &SiteParams,
        draw: Random,
    ) -> f64 {
        const MAX_IN_A_CELL: usize = 64;
        let half_length = 0.5 * f64::from(params.length);
        let cell_of = |point: DVec3| (circle.shell, (point / self.side).floor().as_ivec3());
        let room_at = |centre: DVec3| {
            let corner = |index: i32| IVec3::new(index, index >> 1, index >> 2) & 1;
            let near =
                (0..8).map(|index| cell_of(centre + self.side * (corner(index).as_dvec3() - 0.5)));
            let others = near
                .filter_map(|cell| self.cells.get(&cell))
                .flat_map(|cell| cell.iter().take(MAX_IN_A_CELL));
            others
                .map(|(other, half)| centre.distance(*other) - half - half_length)
                .fold(f64::MAX, f64::min)
        };
        let mut best = (f64::MIN, 0.0);
        for angle in (0..TRIES).map(|attempt| draw.and(attempt).fractions().x - 0.5) {
            let room = room_at(circle.at(angle).0);
            best = if room > best.0 { (room, angle) } else { best };
            if room > sites.link_length() {
                break;
            }
        }
        let centre = circle.at(best.1).0;
        self.cells.entry(cell_of(centre)).or_default().push((centre, half_length));
        best.1
    }
}
