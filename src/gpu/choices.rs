//! The two choices whose best value depends on the adapter, and their defaults.

use serde::{Deserialize, Serialize};

use super::Gpu;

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
