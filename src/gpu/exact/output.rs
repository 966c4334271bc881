//! What copying one function needs from the module that is being written.

use naga::{Function, Handle, Module, Span, Type, TypeInner, VectorSize};

use super::refusal::Refusable;

/// Where a function comes from, which decides how it is treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gpu) enum Author {
    /// The library's primitives, whose own float operations stay.
    Primitives,
    Engine,
    /// A user's shader, in which invocations may not affect each other.
    User,
}

pub(super) trait Output {
    /// The module so far. It has the source's types, constants and variables under the same handles.
    fn module(&mut self) -> &mut Module;

    /// Returns the rewritten copy of a function of the source.
    fn function(&mut self, original: Handle<Function>) -> Refusable<Handle<Function>>;

    /// Returns the library's function `name`, for a first argument of `size` components.
    fn library_function(
        &mut self,
        name: &str,
        size: Option<VectorSize>,
    ) -> Refusable<Option<Handle<Function>>>;

    /// The number of components of a parameter of a function of the output, if it is a vector.
    fn parameter_size(&mut self, function: Handle<Function>, index: usize) -> Option<VectorSize> {
        let module = self.module();
        module.types[module.functions[function].arguments[index].ty]
            .inner
            .vector_size_and_scalar()?
            .0
    }

    fn insert_type(&mut self, inner: TypeInner) -> Handle<Type> {
        self.module().types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }
}
