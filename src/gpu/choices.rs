//! The choices whose best value depends on the adapter, and their defaults.

use serde::{Deserialize, Serialize};

use super::{Gpu, WORKGROUP_SIZE};
use crate::{Error, Result};

/// The workgroup sizes that can be chosen. Each is a whole number of tiles, and WebGPU's default
/// limits allow them all.
pub(crate) const WORKGROUP_SIZES: [u32; 4] = [32, 64, 128, 256];

/// The kind of resource from which the neighbour search reads. The results are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Reads {
    /// Storage buffers: the default on a GPU.
    Buffers,
    /// Textures: the default on a software adapter, where they are faster. OpenGL uses buffers.
    Textures,
}

/// How fish find their neighbours. Both ways visit the same neighbours in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Search {
    /// Each fish reads its own candidates: the default on a GPU, and without subgroups.
    Walk,
    /// A subgroup of fish reads each candidate once, and shares it: the default on a software
    /// adapter.
    Tiles,
}

impl Search {
    /// The search of a file that names none.
    pub(crate) fn original() -> Self {
        Self::Walk
    }
}

/// Refuses a workgroup size that is not one of [`WORKGROUP_SIZES`], or is past `limits`.
pub(super) fn check_workgroup_size(size: u32, limits: &wgpu::Limits) -> Result<()> {
    let limit =
        limits.max_compute_workgroup_size_x.min(limits.max_compute_invocations_per_workgroup);
    let cause = match WORKGROUP_SIZES.contains(&size) {
        true if size <= limit => return Ok(()),
        true => format!("this adapter's limit is {limit}"),
        false => "the kernels cannot have that size".into(),
    };
    let usable = WORKGROUP_SIZES.iter().filter(|&&size| size <= limit).map(u32::to_string);
    let problem = format!("{cause}. Use one of {}", Vec::from_iter(usable).join(", "));
    Err(Error::input(format!("workgroup size {size}"), problem))
}

impl Gpu {
    /// Returns the same device, with `reads` for the neighbour search where the API allows it.
    pub(crate) fn with_reads(&self, reads: Reads) -> Self {
        let mut gpu = self.clone();
        gpu.reads = Some(reads);
        gpu
    }

    /// Returns the same device, with `search` if it has what that needs.
    pub(crate) fn with_search(&self, search: Search) -> Self {
        let mut gpu = self.clone();
        gpu.search = Some(search);
        gpu
    }

    /// Returns the same device, with `size` invocations in each workgroup of the kernels that steer
    /// and move fish. It must be one of [`WORKGROUP_SIZES`].
    pub(crate) fn with_workgroup_size(&self, size: u32) -> Self {
        let mut gpu = self.clone();
        gpu.workgroup_size = Some(size);
        gpu
    }

    /// Those of [`WORKGROUP_SIZES`] that the device allows.
    pub(crate) fn workgroup_sizes(&self) -> Vec<u32> {
        let limits = self.device().limits();
        WORKGROUP_SIZES
            .into_iter()
            .filter(|&size| check_workgroup_size(size, &limits).is_ok())
            .collect()
    }

    /// The invocations in each workgroup of the kernels that steer and move fish.
    pub(crate) fn workgroup_size(&self) -> u32 {
        self.workgroup_size.unwrap_or(WORKGROUP_SIZE)
    }

    /// Returns the same device, with the settings that suit its kind of adapter.
    pub(crate) fn with_default_choices(&self) -> Self {
        let mut gpu = self.clone();
        (gpu.reads, gpu.search, gpu.workgroup_size) = (None, None, None);
        gpu
    }

    /// Returns the same device, with the search that a file recorded unless one was asked for.
    pub(crate) fn or_search(&self, recorded: Search) -> Self {
        self.with_search(self.search.unwrap_or(recorded))
    }

    pub(crate) fn reads(&self) -> Reads {
        // OpenGL cannot write the textures' formats.
        if self.is_opengl() {
            return Reads::Buffers;
        }
        self.reads.unwrap_or(if self.is_software() { Reads::Textures } else { Reads::Buffers })
    }

    /// The search that runs. `docs/performance.md` gives the reasons for the defaults.
    pub(crate) fn search(&self) -> Search {
        if !self.device().features().contains(wgpu::Features::SUBGROUP) {
            return Search::Walk;
        }
        self.search.unwrap_or(if self.is_software() { Search::Tiles } else { Search::Walk })
    }

    /// What to tell a user if the search that was asked for, or recorded, cannot run here.
    pub(crate) fn search_fallback(&self) -> Option<String> {
        let wanted = self.search.filter(|&wanted| wanted != self.search())?;
        Some(format!(
            "the search `{wanted}` needs subgroups, which {} lacks, so `{}` runs instead. It finds \
             the same neighbours",
            self.description(),
            self.search()
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_workgroup_size_must_be_listed_and_within_the_limits() {
        let usual = wgpu::Limits::default();
        assert!(WORKGROUP_SIZES.iter().all(|&size| check_workgroup_size(size, &usual).is_ok()));
        let small = wgpu::Limits { max_compute_invocations_per_workgroup: 128, ..usual };
        let refusal = |size| check_workgroup_size(size, &small).unwrap_err().to_string();
        let expected = "workgroup size 256: this adapter's limit is 128. Use one of 32, 64, 128";
        assert_eq!(refusal(256), expected);
        assert!(refusal(48).contains("cannot have that size"));
    }
}
