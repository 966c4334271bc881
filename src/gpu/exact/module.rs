//! Rewrites a module. Functions are copied as they are reached, so that each comes after those that
//! it calls, as naga requires, and the rest of the library is left out.

use std::collections::HashMap;

use naga::valid::ModuleInfo;
use naga::{
    Binding, Block, BuiltIn, Expression, Function, FunctionArgument, FunctionResult, Handle,
    Module, PredeclaredType, Scalar, Span, Statement, Type, TypeInner, VectorSize,
};

use super::PREFIX;
use super::body::copy_function;
use super::builder::Builder;
use super::output::{Author, Output};
use super::primitive;
use super::refusal::{Refusable, Refusal};

/// Returns `source` with every float operation replaced. It must include the library.
pub(in crate::gpu) fn rewrite(
    source: &Module,
    info: &ModuleInfo,
    author_at: &dyn Fn(Span) -> Author,
) -> Refusable<Module> {
    let mut output = source.clone();
    output.functions.clear();
    // The results of `frexp` and `modf` become ordinary structs, which a shader can construct.
    let is_atomic = |ty: &_| matches!(ty, PredeclaredType::AtomicCompareExchangeWeakResult(_));
    output.special_types.predeclared_types.retain(|ty, _| is_atomic(ty));
    let functions = source.functions.iter();
    let library = functions
        .filter_map(|(handle, function)| {
            Some((function.name.as_ref()?.strip_prefix(PREFIX)?, handle))
        })
        .collect();
    let (copies, vector_forms) = Default::default();
    let mut rewriter = Rewriter { source, info, author_at, library, output, copies, vector_forms };
    for (index, entry) in source.entry_points.iter().enumerate() {
        let its_info = info.get_entry_point(index);
        let mut function =
            copy_function(source, &mut rewriter, &entry.function, its_info, Author::Engine)?;
        rewriter.set_zero(&mut function);
        rewriter.output.entry_points[index].function = function;
    }
    Ok(rewriter.output)
}

struct Rewriter<'a> {
    source: &'a Module,
    info: &'a ModuleInfo,
    author_at: &'a dyn Fn(Span) -> Author,
    /// The library's functions in `source`, by their names without the prefix.
    library: HashMap<&'a str, Handle<Function>>,
    output: Module,
    /// The copy in `output` of each function of `source` that has been reached.
    copies: HashMap<Handle<Function>, Handle<Function>>,
    vector_forms: HashMap<(Handle<Function>, VectorSize), Handle<Function>>,
}

impl Output for Rewriter<'_> {
    fn module(&mut self) -> &mut Module {
        &mut self.output
    }

    fn function(&mut self, original: Handle<Function>) -> Refusable<Handle<Function>> {
        if let Some(&copy) = self.copies.get(&original) {
            return Ok(copy);
        }
        let (source, info) = (self.source, self.info);
        let span = source.functions.get_span(original);
        let function = match (self.author_at)(span) {
            Author::Primitives => {
                let Function { name, arguments, result, .. } = source.functions[original].clone();
                Function { name, arguments, result, ..primitive::inlined(source, original, None)? }
            }
            author => {
                copy_function(source, self, &source.functions[original], &info[original], author)?
            }
        };
        let copy = self.output.functions.append(function, span);
        self.copies.insert(original, copy);
        Ok(copy)
    }

    fn library_function(
        &mut self,
        name: &str,
        size: Option<VectorSize>,
    ) -> Refusable<Option<Handle<Function>>> {
        let sized = size.and_then(|size| self.library.get(&*format!("vec{}_{name}", size as u8)));
        let Some(&original) = sized.or(self.library.get(name)) else { return Ok(None) };
        let first = self.source.functions[original].arguments.first();
        let is_scalar = |ty| matches!(self.source.types[ty].inner, TypeInner::Scalar(_));
        match size.filter(|_| first.is_some_and(|argument| is_scalar(argument.ty))) {
            Some(size) => self.vector_form(original, name, size).map(Some),
            None => self.function(original).map(Some),
        }
    }
}

impl Rewriter<'_> {
    /// Returns a function that applies `scalar`, a function of the source, to each component.
    fn vector_form(
        &mut self,
        scalar: Handle<Function>,
        name: &str,
        size: VectorSize,
    ) -> Refusable<Handle<Function>> {
        if let Some(&form) = self.vector_forms.get(&(scalar, size)) {
            return Ok(form);
        }
        let (source, span) = (self.source, self.source.functions.get_span(scalar));
        let Function { mut arguments, result, .. } = source.functions[scalar].clone();
        let mut widen = |ty: Option<Handle<Type>>| {
            let scalar = ty.and_then(|ty| source.types[ty].inner.scalar());
            let scalar = scalar.ok_or_else(|| Refusal::missing(span, name))?;
            Ok(self.insert_type(TypeInner::Vector { size, scalar }))
        };
        for argument in &mut arguments {
            argument.ty = widen(Some(argument.ty))?;
        }
        let ty = widen(result.map(|result| result.ty))?;
        let body = match (self.author_at)(span) {
            Author::Primitives => primitive::inlined(source, scalar, Some(size))?,
            _ => for_each_component(self.function(scalar)?, arguments.len(), size, ty),
        };
        let name = Some(format!("{PREFIX}vec{}_{name}", size as u8));
        let result = Some(FunctionResult { ty, binding: None });
        let form = self.output.functions.append(Function { name, arguments, result, ..body }, span);
        self.vector_forms.insert((scalar, size), form);
        Ok(form)
    }

    /// Starts an entry point with `exact_zero = workgroup_id.z`. A compiler cannot know that it is
    /// zero, and unlike a uniform it takes no binding and no load.
    fn set_zero(&mut self, entry: &mut Function) {
        let binding = Some(Binding::BuiltIn(BuiltIn::WorkGroupId));
        let declared = entry.arguments.iter().position(|argument| argument.binding == binding);
        let index = declared.unwrap_or_else(|| {
            let ty = self.insert_type(Scalar::U32.to_inner_vector(VectorSize::Tri));
            let name = Some("workgroup_id".into());
            entry.arguments.push(FunctionArgument { name, ty, binding });
            entry.arguments.len() - 1
        });
        let name = Some(format!("{PREFIX}zero"));
        let Some(zero) = self.output.global_variables.fetch_if(|global| global.name == name) else {
            // Only a replaced library lacks it, and then nothing reads it.
            return;
        };
        let expressions = entry.expressions.take();
        let mut builder = Builder { expressions, block: Block::new(), span: Span::UNDEFINED };
        let workgroup = builder.emit(Expression::FunctionArgument(index as u32));
        let value = builder.component(workgroup, 2);
        let pointer = builder.emit(Expression::GlobalVariable(zero));
        builder.push(Statement::Store { pointer, value });
        builder.block.append(&mut entry.body);
        (entry.expressions, entry.body) = (builder.expressions, builder.block);
    }
}

/// Returns a body that calls `scalar` on each component of its arguments, and makes a `ty` of the
/// results.
fn for_each_component(
    scalar: Handle<Function>,
    arguments: usize,
    size: VectorSize,
    ty: Handle<Type>,
) -> Function {
    let mut builder = Builder::default();
    let vectors =
        (0..arguments as u32).map(|index| builder.emit(Expression::FunctionArgument(index)));
    let vectors = Vec::from_iter(vectors);
    let components = Vec::from_iter((0..size as u32).map(|index| {
        let scalars = vectors.iter().map(|&base| builder.component(base, index)).collect();
        builder.call(scalar, scalars)
    }));
    let value = Some(builder.emit(Expression::Compose { ty, components }));
    builder.push(Statement::Return { value });
    Function { expressions: builder.expressions, body: builder.block, ..Function::default() }
}
