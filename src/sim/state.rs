//! The fish as the GPU stores them, mirroring `wgsl/common/layout.wgsl`.

use bytemuck::Zeroable;
use wgpu::BufferUsages;

use super::diagnostics::Tallies;
use super::record::{Body, Memory, Motion, Position, Record};
use super::snapshot::{Counts, Snapshot};
use crate::Result;
use crate::gpu::{Bindings, Buffer, Gpu, Prelude, Recorder, storage_struct};
use crate::scene::{MAX_SPECIES, Model, Rule, STATE_VECTOR};

storage_struct! {
    struct Census {
        groups: [u32; 3],
        fish: u32,
        step: u32,
        bottom_level: u32,
        born: u32,
        eaten: u32,
        refused: u32,
        most_over_budget: u32,
        predicted: u32,
        candidates: u32,
        neighbours: u32,
        chosen_groups_x: u32,
        chosen_groups_y: u32,
        chosen_groups_z: u32,
    }
}

/// The entries in the record of recent catches; see `wgsl/common/catches.wgsl`.
pub(crate) const RECENT_CATCHES: u32 = 32;

storage_struct! {
    struct RecentCatch {
        point: [f32; 3],
        step: u32,
        velocity: [f32; 3],
        length: f32,
    }
}

storage_struct! {
    struct Counters {
        catches: [RecentCatch; RECENT_CATCHES as usize],
        last_prey: u32,
        over_budget: [u32; 4],
        candidates: u32,
        neighbours: u32,
        predicted: u32,
        eaten: u32,
        deaths: u32,
        slots_freed: u32,
        slots_refilled: u32,
        populations: [u32; MAX_SPECIES as usize],
        diagnostics: Tallies,
        padding: [u32; 3],
    }
}

/// Everything that carries over from one step to the next.
#[derive(Debug)]
pub(crate) struct State {
    pub census: Buffer<Census>,
    pub counters: Buffer<Counters>,
    pub positions: Buffer<Position>,
    pub motions: Buffer<Motion>,
    pub bodies: Buffer<Body>,
    /// Whether fish have memories. If not, those buffers hold one unused element.
    pub remembers: bool,
    pub(super) memories: Buffer<Memory>,
    sorted_memories: Buffer<Memory>,
    /// The floats that the rule keeps for each fish, with padding. If there are none, their buffer
    /// holds one unused element.
    pub state_width: usize,
    /// Each fish has its floats in the state's order, followed by those in the grid's.
    pub(super) rule_states: Buffer<f32>,
    /// The words of the extension's persistent buffer, in a scene that has one.
    pub(super) extension_buffer: Option<Buffer<u32>>,
}

impl State {
    /// The most fish whose arrays this adapter can bind.
    pub fn max_fish(gpu: &Gpu, model: &Model) -> u32 {
        let rule_state = 2 * model.flock.rule.state_width() * size_of::<f32>();
        let widest = size_of::<Position>().max(rule_state);
        // Shaders measure a buffer in 32-bit bytes.
        (gpu.largest_binding().min(1 << 31) / widest as u64) as u32
    }

    pub fn new(bindings: &mut Bindings, model: &Model, capacity: u32) -> Self {
        let remembers =
            model.has_eating() || model.species.iter().any(|own| own.fields.course != 0.0);
        let rule = &model.flock.rule;
        let state_width = rule.state_width();
        bindings.prelude.switch("REMEMBERS", remembers);
        declare_rule_state(&mut bindings.prelude, rule);
        let rule_floats = 2 * (state_width as u32 * capacity.max(1)).max(STATE_VECTOR as u32);
        let memories = if remembers { capacity } else { 0 };
        let census =
            bindings.storage_with("census", 1, BufferUsages::UNIFORM | BufferUsages::INDIRECT);
        bindings.alias("census_out", "census");
        Self {
            census,
            counters: bindings.storage("counters", 1),
            positions: bindings.storage("positions", capacity),
            motions: bindings.storage("motions", capacity),
            bodies: bindings.storage("bodies", capacity),
            remembers,
            memories: bindings.storage("memories", memories),
            sorted_memories: bindings.storage("sorted_memories", memories),
            state_width,
            extension_buffer: (model.extension.as_ref().and_then(|extension| extension.buffer))
                .map(|(name, bytes)| bindings.storage(name, bytes / 4 * capacity)),
            rule_states: bindings.storage("rule_states", rule_floats),
        }
    }

    pub fn capacity(&self) -> u32 {
        self.positions.len()
    }

    pub fn has_rule_state(&self) -> bool {
        self.state_width > 0
    }

    /// Each buffer with its bytes for these fish. The rule's states are not among them.
    fn parts_of(&self, fish: &[Record]) -> Vec<(&wgpu::Buffer, Vec<u8>)> {
        fn part<'a, T: bytemuck::Pod>(
            buffer: &'a Buffer<T>,
            fish: &[Record],
            part: fn(&Record) -> T,
        ) -> (&'a wgpu::Buffer, Vec<u8>) {
            (buffer.raw(), bytemuck::cast_slice(&Vec::from_iter(fish.iter().map(part))).into())
        }
        let mut parts = vec![
            part(&self.positions, fish, Record::position),
            part(&self.motions, fish, Record::motion),
            part(&self.bodies, fish, Record::body),
        ];
        parts.extend(self.remembers.then(|| part(&self.memories, fish, Record::memory)));
        parts
    }

    /// Writes newborn fish from slot `first` on, at this point of the recording. They are not yet
    /// counted.
    pub fn record_fish(&self, recorder: &mut Recorder, first: u32, fish: &[Record], model: &Model) {
        let mut parts = self.parts_of(fish);
        if self.has_rule_state() {
            let states = model.flock.rule.first_states(2 * fish.len());
            parts.push((self.rule_states.raw(), bytemuck::cast_slice(&states).into()));
        }
        for (buffer, bytes) in parts {
            recorder.upload(buffer, u64::from(first) * (bytes.len() / fish.len()) as u64, &bytes);
        }
    }

    /// Replaces the state. The GPU works out the rest of the census from it.
    pub fn upload(&self, gpu: &Gpu, snapshot: &Snapshot) {
        let Snapshot { fish, rule_states, counts, extension_buffer, .. } = snapshot;
        for (buffer, bytes) in self.parts_of(fish) {
            gpu.queue().write_buffer(buffer, 0, &bytes);
        }
        if let Some(buffer) = &self.extension_buffer {
            buffer.write(gpu, &bytemuck::pod_collect_to_vec(extension_buffer));
        }
        self.upload_rule_states(gpu, rule_states, rule_states);
        let mut counters = Counters::zeroed();
        for fish in fish {
            counters.populations[usize::from(fish.species)] += 1;
        }
        for (tally, stored) in counters.diagnostics.iter_mut().zip(&snapshot.diagnostics) {
            *tally = *stored;
        }
        self.counters.write(gpu, &[counters]);
        let Counts { step, eaten, refused, most_over_budget, predicted } = *counts;
        let born = eaten.wrapping_add(fish.len() as u32);
        let totals = Census { step, born, eaten, refused, ..Census::zeroed() };
        self.census.write(gpu, &[Census { most_over_budget, predicted, ..totals }]);
    }

    /// Writes both halves of each fish's `RuleState`.
    pub fn upload_rule_states(&self, gpu: &Gpu, now: &[f32], sorted: &[f32]) {
        let [now, sorted] = [now, sorted].map(|half| half.chunks(self.state_width.max(1)));
        let floats = now.zip(sorted).flat_map(|(now, sorted)| now.iter().chain(sorted));
        self.rule_states.write(gpu, &Vec::from_iter(floats.copied()));
    }

    /// Puts the memories in the sorted order, which `integrate` leaves the other arrays in.
    pub fn adopt_sorted_memories(&self, recorder: &mut Recorder) {
        if self.remembers {
            recorder.copy(self.sorted_memories.raw(), self.memories.raw());
        }
    }

    /// Copies everything into a state with at least as much room.
    pub fn copy_to(&self, other: &Self, recorder: &mut Recorder) {
        for (from, to) in self.buffers().zip(other.buffers()) {
            recorder.copy(from, to);
        }
    }

    fn buffers(&self) -> impl Iterator<Item = &wgpu::Buffer> {
        let counts = [self.census.raw(), self.counters.raw()];
        let fish = [self.positions.raw(), self.motions.raw(), self.bodies.raw()];
        let optional = [self.memories.raw(), self.rule_states.raw()];
        let extension = self.extension_buffer.as_ref().map(Buffer::raw);
        counts.into_iter().chain(fish).chain(optional).chain(extension)
    }

    pub fn read_census(&self, gpu: &Gpu) -> Result<Census> {
        Ok(self.census.read(gpu, 1)?[0])
    }
}

/// Declares `PackedState` for `wgsl/sim/memory.wgsl`, and its declared values. Always construct it by
/// that name: naga gives a plain `array(…)` another SPIR-V type, and the module is then invalid.
fn declare_rule_state(prelude: &mut Prelude, rule: &Rule) {
    let mut first = rule.first_states(1);
    first.resize(first.len().max(STATE_VECTOR), 0.0);
    let vector = |v: &[f32]| format!("vec4f({:?}, {:?}, {:?}, {:?})", v[0], v[1], v[2], v[3]);
    let vectors = Vec::from_iter(first.chunks(STATE_VECTOR).map(vector));
    (prelude.switch("RULE_HAS_STATE", !rule.state.is_empty()))
        .number("STATE_VECTORS", vectors.len() as u32)
        .line("alias PackedState = array<vec4f, STATE_VECTORS>;")
        .line(&format!("const FIRST_RULE_STATE = PackedState({});", vectors.join(", ")));
}
