//! The named buffers and constants that a family of kernels shares.

use bytemuck::Pod;
use encase::ShaderType;
use encase::internal::WriteInto;
use wgpu::{BufferUsages, TextureUsages};

use super::{Buffer, Gpu, Kernel, Prelude, Shader, Uniform};
use crate::Result;

/// A buffer or a texture under the name that shaders know it by.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: &'static str,
    resource: Resource,
}

#[derive(Clone, Debug, PartialEq)]
enum Resource {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
}

impl Binding {
    pub fn resource(&self) -> wgpu::BindingResource<'_> {
        match &self.resource {
            Resource::Buffer(buffer) => buffer.as_entire_binding(),
            Resource::Texture(view) => wgpu::BindingResource::TextureView(view),
        }
    }

    fn bytes(&self) -> u64 {
        match &self.resource {
            Resource::Buffer(buffer) => buffer.size(),
            Resource::Texture(view) => {
                view.texture().format().theoretical_memory_footprint(view.texture().size())
            }
        }
    }
}

/// Buffers made here are bound by name to every kernel that is declared after them.
#[derive(Clone, Debug)]
pub(crate) struct Bindings {
    pub gpu: Gpu,
    pub prelude: Prelude,
    pub all: Vec<Binding>,
}

impl Bindings {
    pub fn new(gpu: &Gpu, prelude: Prelude) -> Self {
        Self { gpu: gpu.clone(), prelude, all: Vec::new() }
    }

    pub fn storage<T: Pod>(&mut self, name: &'static str, len: u32) -> Buffer<T> {
        self.storage_with(name, len, BufferUsages::empty())
    }

    /// A storage array that also serves as something else, such as indirect arguments.
    pub fn storage_with<T: Pod>(
        &mut self,
        name: &'static str,
        len: u32,
        also: BufferUsages,
    ) -> Buffer<T> {
        let buffer = Buffer::new(&self.gpu, name, len, also);
        self.bind(name, buffer.raw());
        buffer
    }

    pub fn uniform<T: ShaderType + WriteInto>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Uniform<T> {
        let uniform = Uniform::new(&self.gpu, name, value);
        self.bind(name, uniform.raw());
        uniform
    }

    /// A texture that one kernel writes and others read.
    pub fn texture(&mut self, name: &'static str, size: [u32; 2], format: wgpu::TextureFormat) {
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING;
        let view = self.gpu.texture(name, size, format, 1, usage).create_view(&Default::default());
        self.all.push(Binding { name, resource: Resource::Texture(view) });
    }

    /// Adds a buffer that was made elsewhere.
    pub fn bind(&mut self, name: &'static str, buffer: &wgpu::Buffer) {
        self.all.push(Binding { name, resource: Resource::Buffer(buffer.clone()) });
    }

    /// Gives what is bound as `original` a second name.
    pub fn alias(&mut self, name: &'static str, original: &str) {
        let found = self.all.iter().find(|binding| binding.name == original).cloned();
        self.all.extend(found.map(|binding| Binding { name, ..binding }));
    }

    /// One kernel for each entry point of the shader at `path`.
    pub fn kernels<const N: usize>(
        &self,
        path: &str,
        entries: [&'static str; N],
    ) -> Result<[Kernel; N]> {
        let shader = Shader::load(&self.gpu, path, &self.prelude)?;
        let kernels = entries.map(|entry| Kernel::new(&self.gpu, &shader, entry, &self.all));
        let kernels: Vec<Kernel> = kernels.into_iter().collect::<Result<_>>()?;
        Ok(kernels.try_into().expect("there is one for each entry"))
    }

    /// Each buffer and texture once, under its first name, with its size in bytes.
    pub fn sizes(&self) -> Vec<(&'static str, u64)> {
        let is_first = |&(index, binding): &(usize, &Binding)| {
            self.all[..index].iter().all(|earlier| earlier.resource != binding.resource)
        };
        self.all
            .iter()
            .enumerate()
            .filter(is_first)
            .map(|(_, binding)| (binding.name, binding.bytes()))
            .collect()
    }
}
