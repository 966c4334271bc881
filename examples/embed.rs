//! A program with its own wgpu device and encoder steps a school, draws it, and reads the fish in
//! its own shader.
//!
//! `cargo run --release --example embed` writes `embed.png`.

use std::error::Error;

use baitball::{Camera, FishBuffers, Gpu, Overrides, Renderer, Scene, Simulation, wgpu};
use wgpu::{BufferUsages, TextureUsages};

/// A row is then a whole number of the 256 bytes that a copy needs.
const SIZE: [u32; 2] = [640, 360];
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
const STEPS: u32 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let (simulation, high_fish, picture) = frame()?;
    picture.save("embed.png")?;
    println!(
        "At step {}, {high_fish} fish are in the upper half. See embed.png",
        simulation.step()
    );
    Ok(())
}

fn frame() -> Result<(Simulation, u32, image::RgbaImage), Box<dyn Error>> {
    let adapter =
        pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("the host's picture"),
        size: wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        view_formats: &[],
    });

    let mut overrides = Overrides::default();
    overrides.fish = Some(3000);
    let scene = Scene::load("ocean", &overrides)?;
    let mut simulation = Simulation::new(&Gpu::from_device(device.clone(), queue.clone()), &scene)?;
    let mut renderer = Renderer::new(&simulation, FORMAT, SIZE)?;

    let mut encoder = device.create_command_encoder(&Default::default());
    for _ in 0..STEPS {
        simulation.encode_step(&mut encoder)?;
    }
    let view = target.create_view(&Default::default());
    renderer.encode(&mut encoder, &simulation, &Camera::new(&scene), 0.0, &view)?;
    let count = count_high_fish(&device, &mut encoder, simulation.buffers());

    // The rest only fetches the results.
    let fetched = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
    let (counted, pixels) =
        (buffer(&device, 4, fetched), buffer(&device, 4 * SIZE[0] * SIZE[1], fetched));
    encoder.copy_buffer_to_buffer(&count, 0, &counted, 0, None);
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE[0]), ..Default::default() };
    let destination = wgpu::TexelCopyBufferInfo { buffer: &pixels, layout };
    encoder.copy_texture_to_buffer(target.as_image_copy(), destination, target.size());
    for result in [&counted, &pixels] {
        encoder.map_buffer_on_submit(result, wgpu::MapMode::Read, .., drop);
    }
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let high_fish = bytemuck::pod_read_unaligned(&counted.get_mapped_range(..)?);
    let picture =
        image::RgbaImage::from_raw(SIZE[0], SIZE[1], pixels.get_mapped_range(..)?.to_vec());
    Ok((simulation, high_fish, picture.ok_or("the picture is cut short")?))
}

/// Runs `embed.wgsl` over as many fish as the GPU has, and returns the buffer of its count.
fn count_high_fish(
    device: &wgpu::Device,
    encoder: &mut wgpu::CommandEncoder,
    fish: FishBuffers,
) -> wgpu::Buffer {
    let (structs, size) = (FishBuffers::WGSL, FishBuffers::WORKGROUP_SIZE);
    let source =
        format!("const WORKGROUP_SIZE = {size}u;\n{structs}\n{}", include_str!("embed.wgsl"));
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some("count"),
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("embed.wgsl"),
            source: wgpu::ShaderSource::Wgsl(source.into()),
        }),
        entry_point: Some("count"),
        compilation_options: Default::default(),
        cache: None,
    });
    let count = buffer(device, 4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let entries = [(0, fish.census), (1, fish.positions), (2, &count)].map(|(binding, buffer)| {
        wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() }
    });
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some("count"),
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups_indirect(fish.census, 0);
    count
}

fn buffer(device: &wgpu::Device, bytes: u32, usage: BufferUsages) -> wgpu::Buffer {
    let size = bytes.into();
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

#[test]
fn the_host_counts_and_sees_what_the_library_does() {
    let (simulation, high_fish, picture) = frame().unwrap();
    let fish = simulation.fish().unwrap();
    assert_eq!(high_fish as usize, fish.iter().filter(|fish| fish.position[1] > 0.0).count());
    let own = baitball::Picture::take(&simulation, &Camera::new(simulation.scene()), SIZE).unwrap();
    assert!(picture.pixels().map(|pixel| [pixel[0], pixel[1], pixel[2]]).eq(own.pixels));
}
