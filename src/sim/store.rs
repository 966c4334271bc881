//! The fish and their sorted copy. This is the one owner of whether that copy is up to date.

use super::spatial::grid::GridPass;
use super::state::State;
use crate::gpu::{ComputePass, Recorder};
use crate::pass::Pass;

#[derive(Debug)]
pub(crate) struct FishStore {
    state: State,
    grid: GridPass,
    /// Whether the grid and the sorted arrays hold the present state. It lets the metrics and the
    /// next step share one sort.
    is_sorted: bool,
}

impl FishStore {
    pub fn new(state: State, grid: GridPass) -> Self {
        Self { state, grid, is_sorted: false }
    }

    /// The state, for reading.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The state, for uploading or copying into. GPU buffers are written through shared references,
    /// so only this borrow tells the store that the fish have changed.
    pub fn state_for_writing(&mut self) -> &State {
        self.invalidate_sort();
        &self.state
    }

    /// Makes the next sort run, whether or not the fish have changed.
    pub fn invalidate_sort(&mut self) {
        self.is_sorted = false;
    }

    pub fn grid(&self) -> &GridPass {
        &self.grid
    }

    /// The census, which starts with the arguments of a dispatch over the living fish.
    pub fn census(&self) -> &wgpu::Buffer {
        self.state.census.raw()
    }

    /// Records a pass that changes the fish. `dispatch` is also given the census.
    pub fn modify(
        &mut self,
        recorder: &mut Recorder,
        pass: Pass,
        dispatch: impl FnOnce(&mut ComputePass, &wgpu::Buffer),
    ) {
        self.invalidate_sort();
        recorder.compute(pass.label(), |compute| dispatch(compute, self.census()));
    }

    /// Records the `grid` pass, unless the fish are sorted already.
    pub fn sort(&mut self, recorder: &mut Recorder) {
        self.sort_for_reader(recorder);
        self.is_sorted = true;
    }

    /// Sorts the fish without remembering it, because a reader's encoder may never be submitted.
    pub fn sort_for_reader(&self, recorder: &mut Recorder) {
        if !self.is_sorted {
            self.grid.record(recorder, self.census());
        }
    }
}
