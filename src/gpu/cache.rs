//! Caches compiled shaders by a hash of their text, so that the runs of a sweep share them and
//! their pipelines.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use crate::Result;

/// The cache's capacity, which is enough for a few scenes.
const MAX_SHADERS: usize = 96;

/// A validated shader module, with naga's view of it for binding by name.
#[derive(Debug)]
pub(crate) struct Shader {
    pub path: String,
    pub module: wgpu::ShaderModule,
    pub ir: naga::Module,
    pub info: naga::valid::ModuleInfo,
    /// The compute pipelines made from it so far, by entry point.
    pub(super) pipelines: Mutex<HashMap<&'static str, wgpu::ComputePipeline>>,
}

/// A least-recently-used cache. The most recently used entry is last.
#[derive(Debug, Default)]
pub(super) struct ShaderCache(Mutex<VecDeque<(u128, Arc<Shader>)>>);

impl ShaderCache {
    /// Returns the shader with this key. The lock is not held while compiling, so threads can
    /// compile at the same time.
    pub fn get_or_compile(
        &self,
        key: u128,
        compile: impl FnOnce() -> Result<Shader>,
    ) -> Result<Arc<Shader>> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cached = lock().iter().find(|entry| entry.0 == key).map(|entry| entry.1.clone());
        let shader = cached.map_or_else(|| compile().map(Arc::new), Ok)?;
        let mut entries = lock();
        entries.retain(|entry| entry.0 != key);
        entries.push_back((key, shader.clone()));
        if entries.len() > MAX_SHADERS {
            entries.pop_front();
        }
        Ok(shader)
    }

    pub fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }
}
