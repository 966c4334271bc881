//! Compute kernels. Each is a shader's entry point with its resources bound by name.

use std::sync::{Arc, PoisonError};

use super::bind_group::bind_by_name;
use super::prelude::{MAX_GROUPS_PER_DIMENSION, WORKGROUP_SIZE};
use super::{Binding, ComputePass, Gpu, Shader};
use crate::Result;

/// Returns the workgroup counts that give one invocation for each of `items`. They are folded into
/// rows when one dimension would exceed the limit.
pub(crate) fn groups_for(items: u32) -> [u32; 3] {
    let groups = items.div_ceil(WORKGROUP_SIZE);
    let rows = groups.div_ceil(MAX_GROUPS_PER_DIMENSION).max(1);
    [groups.div_ceil(rows), rows, 1]
}

/// A pipeline with its buffers bound.
#[derive(Debug)]
pub(crate) struct Kernel {
    shader: Arc<Shader>,
    entry: &'static str,
    pipeline: wgpu::ComputePipeline,
    bind_group: wgpu::BindGroup,
}

impl Kernel {
    /// Builds the kernel for `entry`. Each variable that it uses is bound to the resource of the
    /// same name, and other resources are ignored.
    pub fn new(
        gpu: &Gpu,
        shader: &Arc<Shader>,
        entry: &'static str,
        resources: &[Binding],
    ) -> Result<Self> {
        let (layout, bind_group) = bind_by_name(gpu, shader, &[entry], resources)?;
        let descriptor = wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout: Some(&layout),
            module: &shader.module,
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                // Every kernel writes its workgroup memory before reading it.
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: gpu.pipeline_cache(),
        };
        let mut pipelines = shader.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        let pipeline = match pipelines.get(entry) {
            Some(pipeline) => pipeline.clone(),
            None => {
                gpu.validated(&shader.path, || gpu.device().create_compute_pipeline(&descriptor))?
            }
        };
        pipelines.insert(entry, pipeline.clone());
        Ok(Self { shader: shader.clone(), entry, pipeline, bind_group })
    }

    /// Returns the same pipeline, bound to other resources.
    pub fn rebound(&self, gpu: &Gpu, resources: &[Binding]) -> Result<Self> {
        Self::new(gpu, &self.shader, self.entry, resources)
    }

    /// Returns the names of the bound variables that the kernel may write.
    pub fn written(&self) -> impl Iterator<Item = &str> {
        let Shader { ir, info, .. } = &*self.shader;
        let index = ir.entry_points.iter().position(|entry| entry.name == self.entry);
        let changes = naga::valid::GlobalUse::WRITE | naga::valid::GlobalUse::ATOMIC;
        ir.global_variables.iter().filter_map(move |(handle, variable)| {
            let is_changed = info.get_entry_point(index?)[handle].intersects(changes);
            variable.name.as_deref().filter(|_| is_changed && variable.binding.is_some())
        })
    }

    pub fn dispatch(&self, pass: &mut ComputePass, [x, y, z]: [u32; 3]) {
        pass.0(self.entry, &|pass| self.record(pass, |pass| pass.dispatch_workgroups(x, y, z)));
    }

    /// Dispatches as many workgroups as the first three words of `arguments` say.
    pub fn dispatch_indirect(&self, pass: &mut ComputePass, arguments: &wgpu::Buffer) {
        self.dispatch_indirect_at(pass, arguments, 0);
    }

    /// Dispatches as many workgroups as the three words from byte `offset` of `arguments` say.
    pub fn dispatch_indirect_at(
        &self,
        pass: &mut ComputePass,
        arguments: &wgpu::Buffer,
        offset: u64,
    ) {
        pass.0(self.entry, &|pass| {
            self.record(pass, |pass| pass.dispatch_workgroups_indirect(arguments, offset));
        });
    }

    pub(super) fn record(
        &self,
        pass: &mut wgpu::ComputePass,
        dispatch: impl FnOnce(&mut wgpu::ComputePass),
    ) {
        pass.push_debug_group(self.entry);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        dispatch(pass);
        pass.pop_debug_group();
    }
}
