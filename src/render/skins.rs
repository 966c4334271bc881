//! Paints every species' skin, and uploads them as the layers of one array texture.

use crate::gpu::{Bindings, Gpu};
use crate::species::Skin;
use crate::{Scene, platform};

/// The minimum width of a skin, in texels.
const MIN_WIDTH: u32 = 64;
/// The maximum sum of the species' skin widths, in texels, which bounds their memory to about 90
/// MB.
const MAX_TOTAL_WIDTH: u32 = 16 * 1024;

/// The array texture, in which each species has a layer for its body and then one for its fins.
#[derive(Debug)]
pub(super) struct Skins {
    view: wgpu::TextureView,
}

impl Skins {
    /// Returns the skin width, in texels, that suits pictures of this size. Painting takes time, so
    /// a small picture gets small skins.
    pub fn width_for(scene: &Scene, [width, _]: [u32; 2]) -> u32 {
        let share = MAX_TOTAL_WIDTH / (scene.model.species.len() as u32).next_power_of_two();
        width
            .next_power_of_two()
            .clamp(MIN_WIDTH, scene.presentation.drawing.quality.skin_width.min(share))
    }

    pub fn new(gpu: &Gpu, scene: &Scene, size: [u32; 2]) -> Self {
        let width = Self::width_for(scene, size);
        let layers = 2 * scene.model.species.len() as u32;
        let texture = gpu.device().create_texture(&wgpu::TextureDescriptor {
            label: Some("skins"),
            size: wgpu::Extent3d { width, height: width / 2, depth_or_array_layers: layers },
            mip_level_count: width.ilog2(),
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8UnormSrgb,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        });
        platform::for_each_parallel(scene.model.species.iter().zip(0..), |(species, index)| {
            let skin =
                if species.is_pellet { Skin::blank(width) } else { species.look.skin(width) };
            upload(gpu, &texture, 2 * index, &skin.body);
            upload(gpu, &texture, 2 * index + 1, &skin.fins);
        });
        Self { view: texture.create_view(&Default::default()) }
    }

    pub fn bind(&self, bindings: &mut Bindings) {
        bindings.bind_texture("skins", self.view.clone());
        bindings.sampler("clamp_sampler", wgpu::AddressMode::ClampToEdge);
    }

    pub fn width(&self) -> u32 {
        self.view.texture().width()
    }
}

fn upload(gpu: &Gpu, texture: &wgpu::Texture, layer: u32, mipmaps: &[image::RgbaImage]) {
    for (image, mip_level) in mipmaps.iter().zip(0..) {
        let (width, height) = image.dimensions();
        let origin = wgpu::Origin3d { x: 0, y: 0, z: layer };
        gpu.queue().write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() },
            image,
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }
}
