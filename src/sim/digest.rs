//! Hashes of what the CPU gave a step and of what each pass made of it, for `baitball verify`.
//!
//! A hash covers only what must be the same on every adapter, with any search and reads. That
//! leaves out the order of the state arrays, which atomics decide. Each part is copied where it is
//! recorded, and hashed when the copy arrives.

use std::pin::Pin;

use bytemuck::{Pod, cast_slice};
use wgpu::BufferUsages;
use xxhash_rust::xxh3::Xxh3;

use super::measurements::COUNTS;
use super::record::{Motion, Position};
use super::resources::Resources;
use super::simulation::Simulation;
use super::state::Census;
use super::state_copy::Contents;
use super::step;
use crate::Result;
use crate::gpu::{Gpu, MappedCopy, Recorder};
use crate::pass::Pass;

/// The part of a step that a hash comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// What the CPU computed and uploaded.
    Inputs,
    Pass(Pass),
}

/// The hashes of a simulation that has just started. The census comes first, because it says how
/// many fish there are to read.
pub(crate) async fn start(Simulation { engine, .. }: &Simulation) -> Result<Vec<(Stage, u64)>> {
    let buffers = engine.extension.as_ref().map_or(&[][..], |own| own.input_buffers());
    let [census, inputs] = engine.gpu.record("digest", |recorder| {
        let mut reader = Reader::new(&engine.gpu, &engine.resources, recorder);
        [reader.census().finish(), reader.inputs(buffers).state().finish()]
    });
    Ok(vec![(Stage::Pass(Pass::Census), hash(census).await?), (Stage::Inputs, hash(inputs).await?)])
}

/// Takes the next step, and returns the hash of each of its stages, in order.
pub(crate) async fn step(simulation: &mut Simulation) -> Result<Vec<(Stage, u64)>> {
    let engine = &mut simulation.engine;
    let (gpu, spawns) = (engine.gpu.clone(), !engine.births_due().is_empty());
    let has_eating = engine.scene.model.has_eating();
    let extension = engine.extension.as_ref().map(|own| (own.input_buffers(), own.pass_buffers()));
    let (input_buffers, pass_buffers) = extension.unwrap_or_default();
    // The metrics overwrite the grid's `sources`, so their sort will not do.
    engine.resources.fish.invalidate_sort();
    let mut stages = Vec::new();
    gpu.record("digest", |recorder| {
        step::record(engine, recorder, |pass, resources, recorder: &mut Recorder| {
            gpu.submit(std::mem::replace(recorder.encoder, gpu.encoder("digest")));
            let mut reader = Reader::new(&gpu, resources, recorder);
            if pass == Pass::Grid {
                reader.inputs(input_buffers);
                // An extension makes its new fish on the CPU, and an event makes them on the GPU.
                if extension.is_some() {
                    reader.state();
                }
                stages.push((Stage::Inputs, reader.finish()));
                if spawns {
                    stages.push((Stage::Pass(Pass::Spawn), reader.state().finish()));
                }
                stages.push((Stage::Pass(pass), reader.order().finish()));
            } else if resources.kernels.has(pass) {
                let own = pass_buffers.iter().filter(|(writer, _)| *writer == pass);
                reader.steering(has_eating && pass == Pass::Fields);
                stages.push((Stage::Pass(pass), reader.buffers(own.map(|own| own.1)).finish()));
            }
            gpu.submit(std::mem::replace(recorder.encoder, gpu.encoder("digest")));
            Ok(())
        })
    })?;
    let mut hashes = Vec::new();
    for (stage, parts) in stages {
        hashes.push((stage, hash(parts).await?));
    }
    hashes.push((Stage::Pass(Pass::Integrate), state(simulation).await?));
    Ok(hashes)
}

/// The hash of all that one step leaves for the next.
pub(crate) async fn state(Simulation { engine, .. }: &Simulation) -> Result<u64> {
    let parts = engine.gpu.record("digest", |recorder| {
        Reader::new(&engine.gpu, &engine.resources, recorder).census().state().finish()
    });
    hash(parts).await
}

/// Measures the fish, and returns the hash of every metric.
pub(crate) async fn metrics(simulation: &mut Simulation) -> Result<u64> {
    let (metrics, mut hasher) = (simulation.measure().await?, Xxh3::new());
    for (_, read) in COUNTS {
        hasher.update(&read(&metrics).to_le_bytes());
    }
    for school in metrics.species.iter().flatten().chain([&metrics.school()]) {
        for value in school.centroid.into_iter().chain(school.values().into_iter().flatten()) {
            hasher.update(&value.to_le_bytes());
        }
    }
    let groups = metrics.groups.iter().flat_map(|own| [own.count as f32, own.largest_share]);
    let means = metrics.species_rule_state_means.iter().chain([&metrics.rule_state_means]);
    for value in means.flatten().copied().chain(groups) {
        hasher.update(&value.to_le_bytes());
    }
    Ok(hasher.digest())
}

/// Bytes that are on their way from the GPU.
type Part = Pin<Box<dyn Future<Output = Result<Vec<u8>>>>>;

async fn hash(parts: Vec<Part>) -> Result<u64> {
    let mut hasher = Xxh3::new();
    for part in parts {
        hasher.update(&part.await?);
    }
    Ok(hasher.digest())
}

fn bytes_of<T: Pod>(items: impl IntoIterator<Item = T>) -> Vec<u8> {
    cast_slice(&Vec::from_iter(items)).into()
}

/// Requests the parts of a simulation that go into a hash, as they are at one point of an encoder.
struct Reader<'a> {
    gpu: &'a Gpu,
    resources: &'a Resources,
    encoder: &'a mut wgpu::CommandEncoder,
    parts: Vec<Part>,
}

impl<'a> Reader<'a> {
    fn new(gpu: &'a Gpu, resources: &'a Resources, recorder: &'a mut Recorder) -> Self {
        Self { gpu, resources, encoder: recorder.encoder, parts: Vec::new() }
    }

    /// Returns the parts that have been requested since the last call.
    fn finish(&mut self) -> Vec<Part> {
        std::mem::take(&mut self.parts)
    }

    /// Adds what `decode` makes of a copy of `buffers`. It is also given the number of living fish.
    fn with(
        &mut self,
        buffers: &[&wgpu::Buffer],
        decode: impl FnOnce(&MappedCopy, usize) -> Result<Vec<u8>> + 'static,
    ) -> &mut Self {
        let state = self.resources.fish.state();
        let all = buffers.iter().copied().chain([state.census.raw()]);
        let sources = Vec::from_iter(all.map(|buffer| (buffer, buffer.size())));
        let copy = self.gpu.read_back(self.encoder, "digest", &sources);
        let (census, capacity) = (buffers.len(), state.capacity());
        self.parts.push(Box::pin(async move {
            let copy = copy.await?;
            // Only a broken shader can count more than there is room for.
            decode(&copy, copy.read::<Census>(census)?[0].fish.min(capacity) as usize)
        }));
        self
    }

    fn whole(&mut self, buffer: &wgpu::Buffer) -> &mut Self {
        self.with(&[buffer], |copy, _| copy.read(0))
    }

    fn buffer(&self, name: &str) -> &'a wgpu::Buffer {
        self.resources.bindings.buffer(name).expect("the scene's passes declared it")
    }

    fn buffers(&mut self, names: impl Iterator<Item = &'static str>) -> &mut Self {
        for name in names {
            self.whole(self.buffer(name));
        }
        self
    }

    /// Every uniform that the CPU writes, and then the `others`.
    fn inputs(&mut self, others: &[&'static str]) -> &mut Self {
        let bindings = &self.resources.bindings;
        let is_uniform = |buffer: &wgpu::Buffer| buffer.usage().contains(BufferUsages::UNIFORM);
        let names = bindings.sizes().into_iter().map(|(name, _)| name);
        let uniforms =
            names.filter(|&name| name != "census" && bindings.buffer(name).is_some_and(is_uniform));
        self.buffers(uniforms.chain(others.iter().copied()))
    }

    fn census(&mut self) -> &mut Self {
        self.with(&[], |copy, _| {
            // These depend on the workgroup size, which changes no result.
            let (chosen_groups_x, chosen_groups_y, chosen_groups_z) = (0, 0, 0);
            let census: Census = copy.read(0)?[0];
            Ok(bytes_of([Census { chosen_groups_x, chosen_groups_y, chosen_groups_z, ..census }]))
        })
    }

    /// Every fish with its rule's state, in id order, and the extension's persistent buffer.
    fn state(&mut self) -> &mut Self {
        let state = self.resources.fish.state().request(self.gpu, self.encoder, Contents::All);
        self.parts.push(Box::pin(async move {
            let state = state.await?;
            let counters = state.counters()?;
            let parts = [
                bytes_of(state.records()?),
                bytes_of(state.rule_states()?),
                state.extension_buffer()?,
                bytes_of(counters.populations),
                bytes_of(counters.diagnostics),
            ];
            Ok(parts.concat())
        }));
        self
    }

    /// The ids in the order that the grid has just put them.
    fn order(&mut self) -> &mut Self {
        let fish = &self.resources.fish;
        self.with(&[fish.state().positions.raw(), fish.grid().sources.raw()], |copy, count| {
            let (unsorted, sources) = (copy.read::<Position>(0)?, copy.read::<u32>(1)?);
            let id_at = |&source: &u32| Some(unsorted[..count].get(source as usize)?.id);
            Ok(bytes_of(sources[..count].iter().filter_map(id_at)))
        })
    }

    /// What a steering pass has written for each sorted slot, and what it has counted.
    fn steering(&mut self, with_eaters: bool) -> &mut Self {
        let state = self.resources.fish.state();
        self.with(&[state.motions.raw()], |copy, count| {
            Ok(bytes_of(copy.read::<Motion>(0)?[..count].iter().map(|motion| motion.velocity)))
        });
        if let width @ 1.. = state.state_width {
            // Each slot has two states, and the pass writes the first.
            self.with(&[state.rule_states.raw()], move |copy, count| {
                let floats = copy.read::<f32>(0)?;
                Ok(bytes_of(floats.chunks(width).step_by(2).take(count).flatten().copied()))
            });
        }
        if with_eaters {
            self.with(&[self.buffer("eaters")], |copy, count| {
                Ok(bytes_of(copy.read::<u32>(0)?.into_iter().take(count)))
            });
        }
        self.whole(state.counters.raw())
    }
}
