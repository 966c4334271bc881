//! A copy of a [`State`] in staging buffers, and the plain data that it decodes to.
//!
//! The GPU keeps the fish in the grid's order. Decoding puts them in id order, which is the slow
//! part, so a run leaves it to the thread that writes its files.

use bytemuck::Pod;

use super::record::{Body, Memory, Motion, Position, Record};
use super::snapshot::{Counts, Snapshot};
use super::state::{Census, Counters, State};
use crate::gpu::{Gpu, MappedCopy, Recorder};
use crate::{Result, platform};

/// How much of the state a copy holds. Each has all that the one before it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Contents {
    /// Each fish's id and position.
    Positions,
    /// Each fish's [`Record`], and its rule's state.
    Fish,
    /// All that a [`Snapshot`] needs.
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Array {
    Census,
    Positions,
    Motions,
    Bodies,
    Memories,
    Counters,
    RuleStates,
    Extension,
}

#[derive(Debug)]
pub(super) struct Layout {
    /// The arrays that a copy has, in the order of its parts.
    arrays: Vec<Array>,
    state_width: usize,
}

impl State {
    /// Returns the buffers to copy, each with the bytes that `max_alive` fish fill.
    pub(super) fn sources(
        &self,
        contents: Contents,
        max_alive: u32,
    ) -> (Layout, Vec<(&wgpu::Buffer, u64)>) {
        // An empty range cannot be mapped.
        let (slots, capacity) = (max_alive.clamp(1, self.capacity()), self.capacity());
        let (has_fish, has_all) = (contents >= Contents::Fish, contents == Contents::All);
        let per_fish = [
            (Array::Positions, Some(self.positions.raw())),
            (Array::Motions, has_fish.then(|| self.motions.raw())),
            (Array::Bodies, has_fish.then(|| self.bodies.raw())),
            (Array::Memories, (has_fish && self.remembers).then(|| self.memories.raw())),
            (
                Array::RuleStates,
                (has_fish && self.has_rule_state()).then(|| self.rule_states.raw()),
            ),
        ];
        let whole = [
            (Array::Census, Some(self.census.raw())),
            (Array::Counters, has_all.then(|| self.counters.raw())),
            (
                Array::Extension,
                self.extension_buffer.as_ref().filter(|_| has_all).map(|it| it.raw()),
            ),
        ];
        let filled = |buffer: &wgpu::Buffer| buffer.size() / u64::from(capacity) * u64::from(slots);
        let (arrays, sources) = (per_fish.into_iter())
            .filter_map(|(array, buffer)| Some((array, (buffer?, filled(buffer?)))))
            .chain(
                whole
                    .into_iter()
                    .filter_map(|(array, buffer)| Some((array, (buffer?, buffer?.size())))),
            )
            .unzip();
        (Layout { arrays, state_width: self.state_width }, sources)
    }

    /// Requests the state as it is at this point of `encoder`.
    pub(super) fn request(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        contents: Contents,
    ) -> impl Future<Output = Result<StateCopy>> + use<> {
        let (layout, sources) = self.sources(contents, self.capacity());
        let copy = gpu.read_back(encoder, "fish", &sources);
        async move { Ok(StateCopy { layout, copy: copy.await? }) }
    }

    /// Reads the state back, in one submission. Blocks.
    pub(super) fn read(&self, gpu: &Gpu, contents: Contents) -> Result<StateCopy> {
        let request = |recorder: &mut Recorder| self.request(gpu, recorder.encoder, contents);
        platform::block_on(gpu.record("read back", request))
    }
}

#[derive(Debug)]
pub(super) struct StateCopy {
    pub layout: Layout,
    pub copy: MappedCopy,
}

impl StateCopy {
    /// Returns an array, which is empty if the copy does not have it.
    fn array<T: Pod>(&self, wanted: Array) -> Result<Vec<T>> {
        let part = self.layout.arrays.iter().position(|&array| array == wanted);
        part.map_or(Ok(Vec::new()), |part| self.copy.read(part))
    }

    fn census(&self) -> Result<Census> {
        Ok(self.array(Array::Census)?[0])
    }

    /// This needs [`Contents::All`].
    pub fn counters(&self) -> Result<Counters> {
        Ok(self.array(Array::Counters)?[0])
    }

    pub fn extension_buffer(&self) -> Result<Vec<u8>> {
        self.array(Array::Extension)
    }

    /// The positions of the living fish, by slot.
    fn positions_by_slot(&self) -> Result<Vec<Position>> {
        let mut positions = self.array(Array::Positions)?;
        positions.truncate(self.census()?.fish as usize);
        Ok(positions)
    }

    /// The id and position of each fish, in id order.
    pub fn positions(&self) -> Result<Vec<Position>> {
        let mut positions = self.positions_by_slot()?;
        positions.sort_unstable_by_key(|position| position.id);
        Ok(positions)
    }

    /// Every fish, in id order. This needs [`Contents::Fish`].
    pub fn records(&self) -> Result<Vec<Record>> {
        let (motions, bodies) =
            (self.array::<Motion>(Array::Motions)?, self.array::<Body>(Array::Bodies)?);
        let memories = self.array::<Memory>(Array::Memories)?;
        let join = |(slot, position)| {
            Record::join(position, motions[slot], bodies[slot], memories.get(slot).copied())
        };
        let mut fish = Vec::from_iter(self.positions_by_slot()?.into_iter().enumerate().map(join));
        fish.sort_unstable_by_key(|fish| fish.id);
        Ok(fish)
    }

    /// The rule's padded state for each fish in turn, in id order. It is empty if the rule keeps
    /// none. This needs [`Contents::Fish`].
    pub fn rule_states(&self) -> Result<Vec<f32>> {
        let (floats, width) = (self.array::<f32>(Array::RuleStates)?, self.layout.state_width);
        if floats.is_empty() {
            return Ok(floats);
        }
        let states = floats.chunks(width).step_by(2);
        let mut pairs = Vec::from_iter(self.positions_by_slot()?.into_iter().zip(states));
        pairs.sort_unstable_by_key(|(position, _)| position.id);
        Ok(pairs.into_iter().flat_map(|(_, state)| state).copied().collect())
    }

    /// Adds the GPU's half to a snapshot of what the CPU knew when the copy was requested. This
    /// needs [`Contents::All`].
    pub fn complete(&self, HostState { snapshot, extension_bytes }: HostState) -> Result<Snapshot> {
        let Census { step, eaten, refused, most_over_budget, predicted, .. } = self.census()?;
        let tallies = self.counters()?.diagnostics;
        let is_clean = tallies.iter().all(|tally| tally.count == 0);
        let mut extension_buffer = self.extension_buffer()?;
        extension_buffer.truncate(extension_bytes);
        Ok(Snapshot {
            counts: Counts { step, eaten, refused, most_over_budget, predicted },
            diagnostics: if is_clean { Vec::new() } else { tallies.into() },
            fish: self.records()?,
            rule_states: self.rule_states()?,
            extension_buffer,
            ..snapshot
        })
    }
}

/// The half of a snapshot that the CPU knows.
#[derive(Debug)]
pub(super) struct HostState {
    /// Its counts and its arrays are empty.
    pub snapshot: Snapshot,
    /// How much of the extension's persistent buffer is in use.
    pub extension_bytes: usize,
}
