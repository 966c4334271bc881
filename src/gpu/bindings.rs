//! The named buffers and constants that a family of kernels shares.

use bytemuck::Pod;
use encase::ShaderType;
use encase::internal::WriteInto;
use wgpu::BufferUsages;

use super::{Buffer, Gpu, Kernel, Prelude, Shader, Uniform};
use crate::Result;

/// A buffer under the name that shaders know it by.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: &'static str,
    pub buffer: wgpu::Buffer,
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

    /// Adds a buffer that was made elsewhere, or gives one a second name.
    pub fn bind(&mut self, name: &'static str, buffer: &wgpu::Buffer) {
        self.all.push(Binding { name, buffer: buffer.clone() });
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

    /// The memory that the buffers take, counting each once.
    pub fn bytes(&self) -> u64 {
        let is_first = |&(index, binding): &(usize, &Binding)| {
            self.all[..index].iter().all(|earlier| earlier.buffer != binding.buffer)
        };
        self.all.iter().enumerate().filter(is_first).map(|(_, binding)| binding.buffer.size()).sum()
    }
}
