//! The preview, in which the species swims on the spot. It runs a real one-fish simulation, so the
//! fish looks exactly as it will in a scene.

use std::sync::Arc;
use std::time::Instant;

use egui::{Sense, Ui};
use glam::Vec3;

use crate::gpu::Recorder;
use crate::species::SpeciesModel;
use crate::window::clock::Clock;
use crate::window::job::Job;
use crate::window::shell::Shell;
use crate::window::viewport::Viewport;
use crate::{Camera, Gpu, Overrides, Renderer, Result, Scene, Simulation};

/// A scene with one fish of unit length, which faces −X and holds its place against a current.
const SCENE: &str = "
fish = 1
world = { boundary = 'open', size = 8, current = [1, 0, 0] }
flock.rule = 'none'
species.fish = { length = 1, speed = 1, start = { size = 0, heading = [-1, 0, 0] } }
";
/// The camera's vertical field of view, in radians.
const FIELD_OF_VIEW: f32 = 0.35;
/// Where a rebuild holds up the window, as on OpenGL, the preview waits this many times as long
/// before the next one of a drag. That keeps the sliders responsive.
const REBUILD_BACKOFF: u32 = 3;

pub(super) struct Preview {
    viewport: Viewport,
    simulation: Simulation,
    /// The model that is shown, or that `job` is building.
    requested: Arc<SpeciesModel>,
    job: Option<Job<Built>>,
    /// The half extents of the fish's bounding box.
    half_extents: Vec3,
    next_rebuild: Instant,
    last_frame: Instant,
    clock: Clock,
    /// The camera's yaw and pitch, in radians.
    angles: [f32; 2],
    /// The camera's distance, relative to the distance at which the fish fits the view.
    distance: f32,
    /// The size of the view, in pixels.
    size: [u32; 2],
}

/// The simulation of one fish, with its renderer and its half extents.
type Built = (Simulation, Renderer, Vec3);

/// `size` is that of the view, in pixels.
fn build(gpu: &Gpu, model: &Arc<SpeciesModel>, size: [u32; 2]) -> Result<Built> {
    let mut scene = Scene::parse("the preview", SCENE, &Overrides::default())?;
    (scene.model.species[0].look, scene.presentation.drawing.detail) = (model.clone(), Some(0));
    let points = model.mesh(0).vertices.into_iter().map(|vertex| vertex.point().abs());
    let simulation = Simulation::new(gpu, &scene)?;
    let renderer = Viewport::renderer_for(&simulation, size)?;
    Ok((simulation, renderer, points.fold(Vec3::ZERO, Vec3::max)))
}

impl Preview {
    pub fn new(shell: &mut Shell, model: &Arc<SpeciesModel>) -> Result<Self> {
        let (simulation, renderer, half_extents) = build(&shell.gpu, model, [1, 1])?;
        Ok(Self {
            viewport: Viewport::new(shell, renderer)?,
            clock: Clock::new(simulation.scene().dt()),
            simulation,
            requested: model.clone(),
            job: None,
            half_extents,
            next_rebuild: Instant::now(),
            last_frame: Instant::now(),
            angles: [-0.2, 0.1],
            distance: 1.0,
            size: [1, 1],
        })
    }

    /// Fills `ui`. Dragging turns the camera, and the wheel moves it in and out.
    pub fn show(&mut self, ui: &mut Ui) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::drag());
        self.size = <[f32; 2]>::from(rect.size() * ui.pixels_per_point()).map(|side| side as u32);
        self.viewport.show(ui, rect);
        let turn = 0.008 * response.drag_delta();
        self.angles = [self.angles[0] - turn.x, (self.angles[1] + turn.y).clamp(-1.5, 1.5)];
        if response.hovered() {
            let scroll = ui.input(|input| input.smooth_scroll_delta.y);
            self.distance = (self.distance * (-0.003 * scroll).exp()).clamp(0.3, 4.0);
        }
    }

    /// Draws the next frame. The last fish swims on until that of a new `model` is ready.
    pub fn draw(
        &mut self,
        shell: &mut Shell,
        model: &Arc<SpeciesModel>,
        is_dragging: bool,
    ) -> Result<()> {
        let start = Instant::now();
        self.viewport.resize(shell, self.size)?;
        let may_build = self.job.is_none() && (!is_dragging || start >= self.next_rebuild);
        if may_build && !Arc::ptr_eq(model, &self.requested) {
            self.requested = model.clone();
            let (gpu, model, size) = (shell.gpu.clone(), model.clone(), self.viewport.size());
            self.job = Some(Job::start(&shell.gpu, async move || build(&gpu, &model, size)));
            self.next_rebuild = Instant::now() + REBUILD_BACKOFF * start.elapsed();
        }
        if let Some(job) = self.job.take_if(|job| job.is_finished()) {
            let renderer;
            (self.simulation, renderer, self.half_extents) = job.wait()?;
            self.viewport.set_renderer(renderer)?;
        }
        let elapsed = start - self.last_frame;
        self.last_frame = start;
        self.simulation.advance(self.clock.tick(elapsed.as_secs_f64(), 1.0))?;

        let mut encoder = shell.gpu.encoder("preview");
        let (recorder, camera) =
            (&mut Recorder::new(&shell.gpu, &mut encoder, None), self.camera());
        self.viewport.record(recorder, &self.simulation, &camera, self.clock.lag())?;
        shell.gpu.submit(encoder);
        shell.request_frame();
        Ok(())
    }

    fn camera(&self) -> Camera {
        let [width, height] = self.viewport.size().map(|side| side as f32);
        let fitting = (self.half_extents.z * height / width).max(self.half_extents.y)
            / (0.5 * FIELD_OF_VIEW).tan();
        Camera {
            target: [0.0; 3],
            yaw: self.angles[0],
            pitch: self.angles[1],
            distance: (1.25 * fitting * self.distance).max(0.7),
            field_of_view: FIELD_OF_VIEW,
            ..Camera::new(self.simulation.scene())
        }
    }
}
