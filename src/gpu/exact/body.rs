//! Copies a function's statements and expressions, and lets `replace.rs` put others in their place.
//!
//! The matches here list what an exact shader may contain. Anything else is refused, so a feature
//! that naga gains later cannot pass unnoticed.

use std::collections::HashMap;

use naga::valid::FunctionInfo;
use naga::{
    AtomicFunction, Block, Expression, Function, GatherMode, Handle, ImageQuery, Module,
    ScalarKind, Span, Statement, SwitchCase, TypeInner,
};

use super::builder::{Builder, Value, is_result};
use super::output::{Author, Output};
use super::refusal::{Refusable, Refusal, refuse_shared_statement, refuse_shared_variable};

/// The state of copying one function.
pub(super) struct Body<'a, 'b> {
    pub module: &'a Module,
    pub output: &'b mut dyn Output,
    pub source: &'a Function,
    info: &'a FunctionInfo,
    pub author: Author,
    /// Whether the expressions that are being copied are constants, which naga evaluates.
    is_constant: bool,
    pub builder: Builder,
    /// The value in the copy of each expression of the source that has been copied.
    values: HashMap<Value, Value>,
}

pub(super) fn copy_function<'a>(
    module: &'a Module,
    output: &mut dyn Output,
    source: &'a Function,
    info: &'a FunctionInfo,
    author: Author,
) -> Refusable<Function> {
    let (builder, values) = Default::default();
    let mut body =
        Body { module, output, source, info, author, is_constant: true, builder, values };
    // A variable's initial value is a constant, so it can hold no call.
    let mut local_variables = source.local_variables.clone();
    for (_, variable) in local_variables.iter_mut() {
        variable.init = variable.init.map(|init| body.value(init)).transpose()?;
    }
    body.values.clear();
    body.is_constant = false;

    let block = body.block(&source.body)?;
    let named = source.named_expressions.iter();
    let named_expressions =
        named.filter_map(|(old, name)| Some((*body.values.get(old)?, name.clone()))).collect();
    Ok(Function {
        name: source.name.clone(),
        arguments: source.arguments.clone(),
        result: source.result.clone(),
        local_variables,
        expressions: body.builder.expressions,
        named_expressions,
        body: block,
        diagnostic_filter_leaf: source.diagnostic_filter_leaf,
    })
}

impl<'a> Body<'a, '_> {
    /// The type of an expression of the source.
    pub fn type_of(&self, old: Value) -> &'a TypeInner {
        self.info[old].ty.inner_with(&self.module.types)
    }

    /// The handle of that type, which a struct or an array always has.
    pub fn type_handle_of(&mut self, old: Value) -> Handle<naga::Type> {
        let inner = self.type_of(old);
        self.info[old].ty.handle().unwrap_or_else(|| self.output.insert_type(inner.clone()))
    }

    pub fn is_float(&self, old: Value) -> bool {
        self.type_of(old).scalar_kind() == Some(ScalarKind::Float)
    }

    /// Returns what stands for an expression of the source, which is copied if it is new.
    pub fn value(&mut self, old: Value) -> Refusable<Value> {
        if let Some(&value) = self.values.get(&old) {
            return Ok(value);
        }
        let (expression, span) =
            (&self.source.expressions[old], self.source.expressions.get_span(old));
        if self.author == Author::User {
            refuse_shared_variable(self.module, expression, span)?;
        }
        let outer = std::mem::replace(&mut self.builder.span, span);
        let replacement = if self.is_constant { None } else { self.replace(old)? };
        let value = match replacement {
            Some(value) => value,
            None => {
                let copy = self.copy_expression(expression.clone())?;
                self.builder.emit(copy)
            }
        };
        self.builder.span = outer;
        self.values.insert(old, value);
        Ok(value)
    }

    /// Points each of `operands` at its copy.
    fn update<'v>(&mut self, operands: impl IntoIterator<Item = &'v mut Value>) -> Refusable<()> {
        operands.into_iter().try_for_each(|operand| self.value(*operand).map(|new| *operand = new))
    }

    fn copy_expression(&mut self, mut expression: Expression) -> Refusable<Expression> {
        match &mut expression {
            Expression::CallResult(function) => *function = self.output.function(*function)?,
            leaf if leaf.needs_pre_emit() || is_result(leaf) => {}
            Expression::AccessIndex { base: only, .. }
            | Expression::Splat { value: only, .. }
            | Expression::Swizzle { vector: only, .. }
            | Expression::Load { pointer: only }
            | Expression::Unary { expr: only, .. }
            | Expression::Relational { argument: only, .. }
            | Expression::As { expr: only, .. }
            | Expression::ArrayLength(only) => self.update([only])?,
            Expression::Access { base: left, index: right }
            | Expression::Binary { left, right, .. } => self.update([left, right])?,
            Expression::Compose { components, .. } => self.update(components)?,
            Expression::Select { condition, accept, reject } => {
                self.update([condition, accept, reject])?;
            }
            Expression::Math { arg, arg1, arg2, arg3, .. } => {
                self.update([arg].into_iter().chain(arg1).chain(arg2).chain(arg3))?;
            }
            Expression::ImageLoad { image, coordinate, array_index, sample, level } => {
                let optional = [array_index, sample, level].into_iter().flatten();
                self.update([image, coordinate].into_iter().chain(optional))?;
            }
            Expression::ImageQuery { image, query: ImageQuery::Size { level } } => {
                self.update([image].into_iter().chain(level))?;
            }
            _ => return Err(Refusal::approximate(self.builder.span)),
        }
        Ok(expression)
    }

    fn block(&mut self, source: &Block) -> Refusable<Block> {
        let outer = std::mem::take(&mut self.builder.block);
        for (statement, &span) in source.span_iter() {
            self.builder.span = span;
            if self.author == Author::User {
                refuse_shared_statement(statement, span)?;
            }
            self.statement(statement, span)?;
        }
        Ok(std::mem::replace(&mut self.builder.block, outer))
    }

    fn statement(&mut self, source: &Statement, span: Span) -> Refusable<()> {
        let copy = match *source {
            Statement::Emit(ref range) => {
                return range.clone().try_for_each(|old| self.value(old).map(drop));
            }
            Statement::Block(ref block) => Statement::Block(self.block(block)?),
            Statement::If { condition, ref accept, ref reject } => Statement::If {
                condition: self.value(condition)?,
                accept: self.block(accept)?,
                reject: self.block(reject)?,
            },
            Statement::Switch { selector, ref cases } => {
                let selector = self.value(selector)?;
                let copy = |&SwitchCase { value, ref body, fall_through }| {
                    Ok(SwitchCase { value, body: self.block(body)?, fall_through })
                };
                Statement::Switch {
                    selector,
                    cases: cases.iter().map(copy).collect::<Result<_, _>>()?,
                }
            }
            Statement::Loop { ref body, ref continuing, break_if } => Statement::Loop {
                body: self.block(body)?,
                continuing: self.block(continuing)?,
                break_if: break_if.map(|condition| self.value(condition)).transpose()?,
            },
            Statement::Store { pointer, value } => Statement::Store {
                pointer: self.value(pointer)?,
                value: self.stored(pointer, value)?,
            },
            _ => self.copy_simple_statement(source.clone(), span)?,
        };
        self.builder.block.push(copy, span);
        Ok(())
    }

    /// Copies a statement that holds no block. Floats may be moved by one, but not combined.
    fn copy_simple_statement(
        &mut self,
        mut statement: Statement,
        span: Span,
    ) -> Refusable<Statement> {
        match &mut statement {
            Statement::Break
            | Statement::Continue
            | Statement::ControlBarrier(_)
            | Statement::MemoryBarrier(_) => {}
            Statement::Return { value } => self.update(value)?,
            Statement::Call { function, arguments, result } => {
                *function = self.output.function(*function)?;
                self.update(arguments.iter_mut().chain(result))?;
            }
            Statement::WorkGroupUniformLoad { pointer, result } => {
                self.update([pointer, result])?
            }
            Statement::Atomic { pointer, fun, value, result } if !self.is_float(*value) => {
                if let AtomicFunction::Exchange { compare } = fun {
                    self.update(compare)?;
                }
                self.update([pointer, value].into_iter().chain(result))?;
            }
            Statement::ImageStore { image, coordinate, array_index, value }
                if !self.is_float(*value) =>
            {
                self.update([image, coordinate, value].into_iter().chain(array_index))?;
            }
            Statement::SubgroupBallot { result, predicate } => {
                self.update([result].into_iter().chain(predicate))?;
            }
            Statement::SubgroupGather {
                mode:
                    GatherMode::Broadcast(lane)
                    | GatherMode::Shuffle(lane)
                    | GatherMode::ShuffleXor(lane),
                argument,
                result,
            } => self.update([lane, argument, result])?,
            Statement::SubgroupCollectiveOperation { argument, result, .. }
                if !self.is_float(*argument) =>
            {
                self.update([argument, result])?;
            }
            _ => return Err(Refusal::approximate(span)),
        }
        Ok(statement)
    }
}
