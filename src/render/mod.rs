//! Drawing: one file a pass, mirroring `wgsl/render/`. It only reads the fish.

mod camera;
mod cull;
mod fish;
mod mesh;
mod painter;

pub use camera::Camera;
use camera::View;
use cull::CullPass;
use fish::FishPainter;
pub(crate) use fish::linear;
use mesh::{DETAIL_LEVELS, Mesh};
use painter::{Canvas, Painter};

use crate::gpu::{Bindings, Gpu, Recorder, Uniform};
use crate::{Error, Result, Simulation};

/// Draws one simulation into textures of one format.
#[derive(Debug)]
pub struct Renderer {
    gpu: Gpu,
    canvas: Canvas,
    passes: Passes,
}

/// Everything that is bound to a simulation's buffers.
#[derive(Debug)]
struct Passes {
    /// Tells whether the simulation still has those buffers.
    census: wgpu::Buffer,
    view: Uniform<View>,
    cull: CullPass,
    fish: FishPainter,
    /// Only in a scene with obstacles.
    scenery: Option<Painter>,
    water: Painter,
    /// Of the buffers that drawing adds.
    sizes: Vec<(&'static str, u64)>,
}

impl Passes {
    fn new(simulation: &Simulation, canvas: &Canvas) -> Result<Self> {
        let mut bindings = simulation.bindings().clone();

        let (scene, mesh) = (simulation.scene(), Mesh::new());
        bindings
            .prelude
            .number("DETAIL_LEVELS", DETAIL_LEVELS)
            .real("GRAIN", scene.world.size.length() / 60.0);
        let backdrop = |bindings: &Bindings, path, shade| {
            Painter::new(bindings, canvas, path, ["place_backdrop", shade], &[])
        };
        Ok(Self {
            census: simulation.each_fish().clone(),
            view: bindings.uniform("view", &View::default()),
            cull: CullPass::new(&mut bindings, &mesh, simulation.capacity())?,
            fish: FishPainter::new(&mut bindings, canvas, scene, &mesh)?,
            scenery: (!scene.obstacles.is_empty())
                .then(|| backdrop(&bindings, "render/scenery.wgsl", "shade_scenery"))
                .transpose()?,
            water: backdrop(&bindings, "render/water.wgsl", "shade_water")?,
            sizes: bindings.sizes().split_off(simulation.bindings().sizes().len()),
        })
    }
}

impl Renderer {
    /// Prepares to draw pictures of `size` pixels. Colours come out linear, so `format` should be
    /// an sRGB or a floating-point one.
    pub fn new(
        simulation: &Simulation,
        format: wgpu::TextureFormat,
        size: [u32; 2],
    ) -> Result<Self> {
        let gpu = simulation.gpu().clone();
        check_size(&gpu, size)?;
        let canvas = Canvas::new(&gpu, format, size);
        Ok(Self { passes: Passes::new(simulation, &canvas)?, canvas, gpu })
    }

    /// The buffers and attachments that drawing adds, with their sizes in bytes.
    pub(crate) fn sizes(&self) -> Vec<(&'static str, u64)> {
        self.passes.sizes.iter().copied().chain(self.canvas.sizes()).collect()
    }

    /// Changes the size of the pictures.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        check_size(&self.gpu, size)?;
        self.canvas = self.canvas.resized(&self.gpu, size);
        Ok(())
    }

    /// Adds a picture of `simulation` to `encoder`, one to a submission. It shows the fish `lag`
    /// seconds before the last step, which smooths motion when frames fall between steps.
    pub fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        simulation: &Simulation,
        camera: &Camera,
        lag: f64,
        target: &wgpu::TextureView,
    ) -> Result<()> {
        self.record(&mut Recorder::new(encoder, None), simulation, camera, lag, target)
    }

    pub(crate) fn record(
        &mut self,
        recorder: &mut Recorder,
        simulation: &Simulation,
        camera: &Camera,
        lag: f64,
        target: &wgpu::TextureView,
    ) -> Result<()> {
        if self.passes.census != *simulation.each_fish() {
            self.passes = Passes::new(simulation, &self.canvas)?;
        }
        let Passes { census, view, cull, fish, scenery, water, .. } = &self.passes;
        let time = f64::from(simulation.step()) * simulation.scene().dt();
        view.write(&self.gpu, &camera.view(self.canvas.size, time, lag));
        cull.record(recorder, census);
        recorder.render("draw", self.canvas.colour(target), Some(self.canvas.depth()), |pass| {
            if let Some(scenery) = scenery {
                scenery.paint(pass, "scenery", |pass| pass.draw(0..3, 0..1));
            }
            fish.draw(pass, cull);
            // Last, so that it is shaded only where nothing else is.
            water.paint(pass, "water", |pass| pass.draw(0..3, 0..1));
        });
        self.gpu.check()
    }
}

fn check_size(gpu: &Gpu, [width, height]: [u32; 2]) -> Result<()> {
    let most = gpu.device().limits().max_texture_dimension_2d;
    if width.min(height) == 0 || width.max(height) > most {
        let problem =
            format!("each side of a picture must be from 1 to the limit of {most} pixels");
        return Err(Error::input(format!("size {width}x{height}"), problem));
    }
    Ok(())
}

/// The layouts of the structs that drawing shares with WGSL.
#[cfg(test)]
pub(crate) fn shared_layouts() -> Vec<crate::gpu::Layout> {
    use crate::gpu::Shared;
    vec![View::layout(), cull::Draw::layout(), fish::Look::layout()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shader_tests::gpu;
    use crate::{Overrides, Scene};

    #[test]
    fn cull_counts_match_a_double_precision_model() {
        let overrides = Overrides { fish: Some(3000), ..Overrides::default() };
        let scene = Scene::load("bench", &overrides).unwrap();
        let (gpu, size, format) = (gpu(), [800, 400], wgpu::TextureFormat::Rgba8UnormSrgb);
        let simulation = Simulation::new(&gpu, &scene).unwrap();
        let mut renderer = Renderer::new(&simulation, format, size).unwrap();
        let camera =
            Camera { yaw: 0.0, pitch: 0.0, distance: 3.5, field_of_view: 0.8, target: [0.0; 3] };
        let target = gpu.texture("target", size, format, 1, wgpu::TextureUsages::RENDER_ATTACHMENT);
        for _ in 0..2 {
            let mut encoder = gpu.encoder("frame");
            renderer
                .encode(
                    &mut encoder,
                    &simulation,
                    &camera,
                    0.0,
                    &target.create_view(&Default::default()),
                )
                .unwrap();
            gpu.submit(encoder);
        }

        let mut expected = [0; 3];
        for fish in simulation.fish().unwrap() {
            let [x, y, z] = fish.position.map(f64::from);
            let (depth, slope) = (3.5 - z, 0.4_f64.tan());
            let beyond =
                |aside: f64, angle: f64| aside.abs() * angle.cos() - depth * angle.sin() > 0.25;
            if !beyond(x, (2.0 * slope).atan()) && !beyond(y, 0.4) {
                let pixels = 0.25 * 200.0 / slope / depth.max(1e-9);
                expected[usize::from(pixels < 70.0) + usize::from(pixels < 18.0)] += 1;
            }
        }
        let draws = renderer.passes.cull.draws.read(&gpu, DETAIL_LEVELS).unwrap();
        assert_eq!(draws.iter().map(|draw| draw.instance_count).collect::<Vec<_>>(), expected);
        assert!(expected.iter().all(|&count| count > 10) && expected.iter().sum::<u32>() < 2500);
    }
}
