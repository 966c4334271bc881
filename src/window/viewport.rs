//! The fish, drawn into a texture that egui shows. A frame in which only the panels change does not
//! draw the fish again.

use wgpu::{FilterMode, TextureFormat, TextureUsages};

use super::shell::Shell;
use crate::gpu::Recorder;
use crate::{Camera, Gpu, Renderer, Result, Simulation};

const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// How egui samples the picture when it stretches it.
const FILTER: FilterMode = FilterMode::Linear;

pub(crate) struct Viewport {
    pub renderer: Renderer,
    textures: Textures,
    id: egui::TextureId,
}

struct Textures {
    target: wgpu::TextureView,
    /// A copy of `target` in a format that is not sRGB, since egui samples in gamma space. It is a
    /// copy because OpenGL cannot view one texture in both formats.
    sampled: wgpu::TextureView,
}

impl Textures {
    fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let view = |label, format, usage| {
            gpu.texture(label, size, format, 1, usage).create_view(&Default::default())
        };
        let target_usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let sampled_usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        Self {
            target: view("fish", FORMAT, target_usage),
            sampled: view("fish, for the panels", FORMAT.remove_srgb_suffix(), sampled_usage),
        }
    }
}

impl Viewport {
    /// Makes a renderer that a viewport can take. It compiles shaders, and may run on any thread.
    pub fn renderer_for(simulation: &Simulation, size: [u32; 2]) -> Result<Renderer> {
        Renderer::new(simulation, FORMAT, size.map(|side| side.max(1)))
    }

    pub fn new(shell: &mut Shell, mut renderer: Renderer) -> Result<Self> {
        renderer.resize([1, 1])?;
        let (device, textures) = (shell.gpu.device(), Textures::new(&shell.gpu, [1, 1]));
        let id = shell.painter.register_native_texture(device, &textures.sampled, FILTER);
        Ok(Self { renderer, textures, id })
    }

    /// Takes the renderer of another simulation. After a failure it still draws the last one.
    pub fn set_renderer(&mut self, mut renderer: Renderer) -> Result<()> {
        renderer.resize(self.size())?;
        self.renderer = renderer;
        Ok(())
    }

    /// Returns the size of the texture, in pixels.
    pub fn size(&self) -> [u32; 2] {
        let texture = self.textures.target.texture();
        [texture.width(), texture.height()]
    }

    /// Resizes the texture, and returns whether its size changed. If so, it is blank until it is
    /// drawn again.
    pub fn resize(&mut self, shell: &mut Shell, size: [u32; 2]) -> Result<bool> {
        let size = size.map(|side| side.max(1));
        if size == self.size() {
            return Ok(false);
        }
        self.renderer.resize(size)?;
        self.textures = Textures::new(&shell.gpu, size);
        let (device, view) = (shell.gpu.device(), &self.textures.sampled);
        shell.painter.update_egui_texture_from_wgpu_texture(device, view, FILTER, self.id);
        Ok(true)
    }

    /// Draws the fish `lag` seconds before their last step.
    pub fn record(
        &mut self,
        recorder: &mut Recorder,
        simulation: &Simulation,
        camera: &Camera,
        lag: f64,
    ) -> Result<()> {
        self.renderer.record(recorder, simulation, camera, lag, &self.textures.target)?;
        let (from, to) = (self.textures.target.texture(), self.textures.sampled.texture());
        let size = to.size();
        recorder.encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), size);
        Ok(())
    }

    /// Stretches the picture over `rect`, as it will be once this frame's work is done.
    pub fn show(&self, ui: &egui::Ui, rect: egui::Rect) {
        let whole = egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0));
        ui.painter().image(self.id, rect, whole, egui::Color32::WHITE);
    }
}
