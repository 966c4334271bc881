//! What a fish is doing, as the `state` column tells it.

/// What a fish is doing. Only those that stand for sites or users do anything but swim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FishState {
    /// On its orbit, or with its school.
    #[default]
    Swimming,
    /// Off its home shell. Phases 1 and 2 dive, 3 is level, and 4 and 5 climb.
    Avoiding,
    /// Its site is down. Phase 1 brakes, 2 rolls over and 3 rises.
    Dying,
    /// At the surface.
    Dead,
    /// Its site is back. Phase 1 rolls upright, 2 tips, 3 dives, 4 turns and 5 waits for a gap.
    Reviving,
    /// Its site's traffic has changed.
    Resizing,
    /// Its user has been idle for long.
    Fading,
}

impl FishState {
    /// In the order of their numbers on the GPU.
    pub(crate) const ALL: [Self; 7] = [
        Self::Swimming,
        Self::Avoiding,
        Self::Dying,
        Self::Dead,
        Self::Reviving,
        Self::Resizing,
        Self::Fading,
    ];

    /// The word for it in a state CSV.
    pub fn name(self) -> &'static str {
        ["swimming", "avoiding", "dying", "dead", "reviving", "resizing", "fading"][self as usize]
    }
}
