//! Records the `focus` pass, which moves the eye with the fish that the camera follows. Its shader
//! is `wgsl/render/focus.wgsl`.

use super::camera::View;
use super::centroid;
use crate::Result;
use crate::gpu::{Bindings, Buffer, Kernel, Recorder, Uniform};
use crate::pass::Pass;
use crate::scene::Model;

const SHADER: &str = "render/focus.wgsl";

#[derive(Debug)]
pub(super) struct FocusPass {
    focus: Buffer<[f32; 4]>,
    /// The kernels in the order that they run, each with its workgroup counts.
    kernels: Vec<(Kernel, [u32; 3])>,
}

impl FocusPass {
    pub fn new(bindings: &mut Bindings, model: &Model, tiles: u32) -> Result<Self> {
        let focus = bindings.storage("focus", 2);
        let mut kernels = centroid::kernels(bindings, SHADER, model, tiles)?;
        let [place_eye] = bindings.kernels(SHADER, ["place_eye"])?;
        kernels.push((place_eye, [1; 3]));
        Ok(Self { focus, kernels })
    }

    pub fn record(&self, recorder: &mut Recorder, view: &Uniform<View>) {
        recorder.compute(Pass::Focus.label(), |pass| {
            for (kernel, groups) in &self.kernels {
                kernel.dispatch(pass, *groups);
            }
        });
        // The eye is the first field of `View`, so this overwrites only that.
        let eye_bytes = size_of::<[f32; 3]>() as u64;
        recorder.transfer("after focus", |encoder| {
            encoder.copy_buffer_to_buffer(self.focus.raw(), 0, view.raw(), 0, eye_bytes);
        });
    }
}
