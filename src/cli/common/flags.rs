//! The flags that every command that simulates takes.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::console;
use crate::gpu::WORKGROUP_SIZES;
use crate::{Gpu, GpuOptions, Overrides, Reads, Result, Scene, Search, TrackOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct SimFlags {
    /// The number of fish. If the scene sets a density, the world is resized to keep it
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub fish: Option<u64>,
    /// The number of steps
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub steps: Option<u64>,
    /// The seed for all random numbers
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Change a scene key, as in flock.cohesion=0.5. May be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Start from a state CSV, or from a frame of tracks in .npy or CSV. It sets the number of fish
    #[arg(long, value_name = "FILE")]
    pub init: Option<PathBuf>,
    /// Data for `sites` or `activity`: a file, - for standard input, or the address of a table or of Prometheus
    #[arg(long, value_name = "SOURCE")]
    pub feed: Option<String>,
    /// Use the adapter whose description contains this text. '#2' takes the second of identical cards
    #[arg(long, value_name = "TEXT")]
    adapter: Option<String>,
    /// The kind of GPU memory that neighbour searches read from. The default suits the adapter
    #[arg(long, value_name = "FROM", ignore_case = true)]
    reads: Option<Reads>,
    /// How fish find their neighbours. The default is a checkpoint's or a baseline's own, or else
    /// suits the adapter
    #[arg(long, value_name = "HOW", ignore_case = true)]
    search: Option<Search>,
    /// The invocations in a workgroup of the kernels that steer and move fish. It changes only
    /// their speed [default: 64]
    #[arg(long, value_name = "N", value_parser = workgroup_sizes(), allow_negative_numbers = true)]
    workgroup_size: Option<u32>,
    /// Print the results as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    tracks: TrackFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Recorded tracks")]
struct TrackFlags {
    /// The frame to start at, as the file numbers it [default: its first]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    init_frame: Option<u64>,
    /// The frames in a second, for a file with no times [default: one for each of the scene's steps]
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    frame_rate: Option<f64>,
    /// Recentre the tracks, and scale them to fill the world
    #[arg(long, conflicts_with = "scale")]
    fit: bool,
    /// Recentre the tracks, and multiply them by this many world units a pixel
    #[arg(long, value_name = "UNITS", allow_negative_numbers = true)]
    scale: Option<f64>,
    /// The point of the file that goes to the world's centre [default: the middle of the tracks]
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true)]
    origin: Vec<f64>,
    /// The body part that stands for a fish [default: a centroid, or else the mean of all]
    #[arg(long, value_name = "NAME")]
    body_part: Option<String>,
}

impl SimFlags {
    pub fn overrides(&self) -> Overrides {
        let Self { fish, steps, seed, ref set, ref init, ref feed, .. } = *self;
        let TrackFlags { init_frame, frame_rate, fit, scale, ref origin, ref body_part } =
            self.tracks;
        let (origin, body_part) = (origin.clone(), body_part.clone());
        let tracks = TrackOptions { init_frame, frame_rate, fit, scale, origin, body_part };
        let (set, init, feed) = (set.clone(), init.clone(), feed.clone());
        Overrides { fish, steps, seed, set, init, play: None, tracks, feed }
    }

    pub fn scene(&self, source: &Path) -> Result<Scene> {
        let scene = Scene::load(source, &self.overrides())?;
        console::warn_all(scene.warnings());
        Ok(scene)
    }

    pub fn gpu_options(&self) -> GpuOptions {
        let Self { ref adapter, reads, search, workgroup_size, .. } = *self;
        GpuOptions {
            adapter: adapter.clone(),
            reads,
            search,
            workgroup_size,
            ..GpuOptions::default()
        }
    }

    pub fn gpu(&self) -> Result<Gpu> {
        Gpu::new(&self.gpu_options()).inspect(note_fallbacks)
    }
}

/// Says so if this adapter compiles shaders with FXC, or cannot run the search that was asked for.
pub(crate) fn note_fallbacks(gpu: &Gpu) {
    let device = gpu.device();
    if let Some(note) = compiler_note(device.adapter_info().backend, device.features()) {
        console::log(format!("note: {note}"));
    }
    note_search_fallback(gpu);
}

/// wgpu falls back from DXC to FXC without a word, and does not say which it has. But only DXC has
/// subgroups, as do nearly all cards that run Direct3D 12.
fn compiler_note(backend: wgpu::Backend, features: wgpu::Features) -> Option<&'static str> {
    (backend == wgpu::Backend::Dx12 && !features.contains(wgpu::Features::SUBGROUP)).then_some(
        "Direct3D 12 seems to be compiling shaders with FXC, which is slow and has no subgroups. \
         Put dxcompiler.dll, from DXC 1.8.2502 or later, beside baitball.exe",
    )
}

/// Says so if the search that was asked for, or recorded, cannot run on this adapter.
pub(crate) fn note_search_fallback(gpu: &Gpu) {
    if let Some(note) = gpu.search_fallback() {
        console::log(format!("note: {note}"));
    }
}

/// Returns the parser of `--workgroup-size`, which also lists the sizes for help and completion.
pub(crate) fn workgroup_sizes() -> impl TypedValueParser<Value = u32> {
    static NAMES: LazyLock<[String; 4]> =
        LazyLock::new(|| WORKGROUP_SIZES.map(|size| size.to_string()));
    PossibleValuesParser::new(NAMES.iter().map(String::as_str)).try_map(|size| size.parse::<u32>())
}

/// Parses a `--size` of the form `WxH`, in pixels.
pub(crate) fn picture_size(typed: &str) -> Result<[u32; 2], String> {
    const MAX_SIDE: u32 = 8192;
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    (typed.split_once(['x', 'X', '×']))
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or(format!("write WxH, as in 1280x720, each from 1 to the limit of {MAX_SIDE}"))
}

#[cfg(test)]
mod tests {
    use wgpu::{Backend, Features};

    #[test]
    fn only_direct3d_without_subgroups_is_told_of_dxc() {
        let note = super::compiler_note;
        assert!(note(Backend::Dx12, Features::TIMESTAMP_QUERY).unwrap().contains("dxcompiler.dll"));
        assert_eq!(note(Backend::Dx12, Features::SUBGROUP), None);
        assert_eq!(note(Backend::Gl, Features::empty()), None);
    }
}
