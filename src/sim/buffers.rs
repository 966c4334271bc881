//! The fish's buffers, for a host program's own shaders.

use super::state::State;

/// Where the fish live. Slots `0..census.fish` hold them, in an order that changes every step.
///
/// Only read them. A spawn may replace them all with larger ones, so ask again each frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FishBuffers<'a> {
    /// One `Census`, as storage or a uniform. It starts with the arguments of an indirect dispatch
    /// that has a workgroup for every [`WORKGROUP_SIZE`](Self::WORKGROUP_SIZE) fish, row by row.
    pub census: &'a wgpu::Buffer,
    /// `array<Position>`, as storage.
    pub positions: &'a wgpu::Buffer,
    /// `array<Motion>`, as storage.
    pub motions: &'a wgpu::Buffer,
    /// `array<Body>`, as storage.
    pub bodies: &'a wgpu::Buffer,
}

impl FishBuffers<'_> {
    /// The WGSL of those four structs, to put ahead of a shader.
    pub const WGSL: &'static str = include_str!("buffers.wgsl");
    /// The size of a workgroup of the dispatch in [`census`](Self::census).
    pub const WORKGROUP_SIZE: u32 = crate::gpu::WORKGROUP_SIZE;

    pub(super) fn of(state: &State) -> FishBuffers<'_> {
        FishBuffers {
            census: state.census.raw(),
            positions: state.positions.raw(),
            motions: state.motions.raw(),
            bodies: state.bodies.raw(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text for hosts may gain no name, so it leaves out the fields in the census's padding.
    #[test]
    fn hosts_get_the_shaders_own_structs_without_the_internal_fields() {
        let code = |wgsl: &'static str| {
            Vec::from_iter(wgsl.lines().map(str::trim).filter(|line| !line.starts_with("//")))
        };
        let mut internal = code(include_str!("../../wgsl/common/layout.wgsl"));
        internal.retain(|line| !line.starts_with("chosen_groups_"));
        assert_eq!(code(FishBuffers::WGSL), internal);
    }
}
