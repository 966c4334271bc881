//! The device and the tools to drive it. Nothing here knows about fish.

mod adapter;
mod bindings;
mod buffer;
mod cache;
mod capture;
mod device;
mod guest;
mod kernel;
mod layout;
mod pacer;
mod readback;
mod recorder;
mod shader;
mod timer;

pub(crate) use adapter::{adapters, describe};
pub(crate) use bindings::{Binding, Bindings};
pub(crate) use buffer::{Buffer, Uniform, uniform_bytes, upload};
pub(crate) use capture::Debugger;
pub use device::{Gpu, GpuOptions, Reads};
pub(crate) use guest::Guest;
pub(crate) use kernel::{Kernel, WORKGROUP_SIZE, bind_group, groups_for};
#[cfg(test)]
pub(crate) use layout::{Layout, Shared};
pub(crate) use layout::{storage_struct, uniform_struct};
pub(crate) use pacer::Pacer;
pub(crate) use readback::Readback;
pub(crate) use recorder::Recorder;
pub(crate) use shader::{Prelude, Shader};
pub(crate) use timer::{Span, Timer};
