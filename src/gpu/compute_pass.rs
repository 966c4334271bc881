//! What a kernel is dispatched into.

/// A compute pass, as the code that fills it sees it. It is one of wgpu's passes, unless each
/// dispatch is being timed.
pub(crate) struct ComputePass<'a>(pub(super) &'a mut AddDispatch<'a>);

/// Takes a dispatch's name, and a function that records the dispatch into one of wgpu's passes.
pub(super) type AddDispatch<'a> = dyn FnMut(&'static str, &dyn Fn(&mut wgpu::ComputePass)) + 'a;
