//! A thin layer over wgpu, which knows nothing about fish.
//!
//! Its main service is binding by name: a kernel's bind group is built from naga's view of the
//! variables that it uses, so Rust code never states a binding number or a layout.
//!
//! - [`adapter`] chooses an adapter, and [`device`] opens it as a [`Gpu`]. [`adapter_label`] is how
//!   a user names one. [`errors`] reports the device's failures, and [`wait`] waits for its work.
//! - [`source`] joins WGSL files and any [`user_shader`], [`shader`] compiles them, and [`cache`]
//!   keeps the modules. [`shader_error`] and [`unknown_field`] word the mistakes in them.
//!   [`shader_folder`] finds the files that replace the embedded ones.
//!   [`pipeline_cache`] keeps what the driver has compiled on disk.
//! - [`exact`] rewrites a shader so that it gives the same bits on every adapter.
//! - [`buffer`] has typed buffers, and [`layout`] declares the structs that Rust and WGSL share.
//!   [`texel_array`] keeps a long array in a texture.
//! - [`bindings`] collects each named [`resource`], and builds each [`kernel`] against them.
//! - [`recorder`] begins each labelled [`compute_pass`] and render pass, which [`timer`] can time.
//!   [`pacer`] limits the submissions in flight. [`staging`] returns results without stalling, and
//!   [`readback`] is its typed form.
//! - [`scan`] is a prefix sum, and [`capture`] drives RenderDoc.

mod adapter;
mod adapter_label;
mod bind_group;
mod bindings;
mod buffer;
mod cache;
mod capture;
mod choices;
mod compute_pass;
mod device;
mod errors;
pub(crate) mod exact;
mod kernel;
mod layout;
mod pacer;
mod pipeline_cache;
mod prelude;
mod readback;
mod recorder;
mod resource;
mod scan;
mod shader;
mod shader_error;
pub(crate) mod shader_folder;
mod source;
mod staging;
mod texel_array;
mod timer;
#[cfg(test)]
mod traffic;
mod unknown_field;
mod user_shader;
mod wait;

pub(crate) use adapter::adapters;
pub(crate) use bind_group::bind_by_name;
pub(crate) use bindings::Bindings;
pub(crate) use buffer::{Buffer, Uniform, uniform_bytes};
pub(crate) use cache::Shader;
pub(crate) use capture::Debugger;
pub(crate) use choices::WORKGROUP_SIZES;
pub use choices::{Reads, Search};
pub(crate) use compute_pass::ComputePass;
pub use device::{Gpu, GpuOptions};
pub(crate) use exact::{Exact, Underflow};
pub(crate) use kernel::{Kernel, groups_for};
#[cfg(test)]
pub(crate) use layout::{Layout, WgslStruct};
pub(crate) use layout::{storage_struct, uniform_struct};
pub(crate) use pacer::Pacer;
pub(crate) use prelude::{Prelude, WORKGROUP_SIZE};
pub(crate) use readback::Readback;
pub(crate) use recorder::Recorder;
pub(crate) use resource::Binding;
pub(crate) use scan::Scan;
pub(crate) use staging::{MappedCopy, StagingQueue};
pub(crate) use texel_array::{TEXELS_PER_ROW, TexelArray};
pub(crate) use timer::{Granularity, Resolve, Span, Timer};
#[cfg(test)]
pub(crate) use traffic::Traffic;
pub(crate) use user_shader::UserShader;
#[cfg(feature = "cli")]
pub(crate) use {
    adapter::{adapter_is_named, count_best_adapters},
    adapter_label::AdapterLabel,
};
