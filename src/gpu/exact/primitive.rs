//! Writes a primitive of the library as one expression, for scalars or for vectors.
//!
//! A primitive is built from several smaller ones, and a shader uses primitives thousands of times.
//! SwiftShader and OpenGL take minutes to inline that many calls, so it is done here, once.

use std::collections::HashMap;

use naga::{Expression, Function, Handle, Literal, Module, Statement, VectorSize};

use super::builder::{Builder, Operand, Value};
use super::refusal::{Refusable, Refusal};

/// Returns the body of `primitive` with its calls inlined, for arguments of `size` components. The
/// caller gives it a name and a signature.
pub(super) fn inlined(
    source: &Module,
    primitive: Handle<Function>,
    size: Option<VectorSize>,
) -> Refusable<Function> {
    let (builder, names, calls) = Default::default();
    let mut inliner = Inliner { source, builder, names, calls };
    let arguments = (0..source.functions[primitive].arguments.len() as u32)
        .map(|index| Operand {
            value: inliner.builder.emit(Expression::FunctionArgument(index)),
            size,
        })
        .collect();
    let result = inliner.call(primitive, arguments)?;
    let Inliner { mut builder, names, .. } = inliner;
    let mut function = Function::default();
    function.named_expressions.extend(names);
    builder.push(Statement::Return { value: Some(result.value) });
    Ok(Function { expressions: builder.expressions, body: builder.block, ..function })
}

struct Inliner<'a> {
    source: &'a Module,
    builder: Builder,
    /// The names that `let` gave to values.
    names: Vec<(Value, String)>,
    /// The result of each call so far, since a primitive depends only on its arguments.
    calls: HashMap<(Handle<Function>, Vec<Operand>), Operand>,
}

/// One call that is being inlined.
struct Frame<'a> {
    function: &'a Function,
    arguments: Vec<Operand>,
    values: HashMap<Value, Operand>,
}

const NOT_AN_EXPRESSION: &str = "a primitive may hold only `let`s of scalars and a `return`";

impl<'a> Inliner<'a> {
    fn call(&mut self, callee: Handle<Function>, arguments: Vec<Operand>) -> Refusable<Operand> {
        let key = (callee, arguments.clone());
        if let Some(&result) = self.calls.get(&key) {
            return Ok(result);
        }
        let function = &self.source.functions[callee];
        let is_let = |statement: &&Statement| {
            matches!(statement, Statement::Emit(_) | Statement::Call { .. })
        };
        let Some(&Statement::Return { value: Some(value) }) =
            function.body.iter().find(|statement| !is_let(statement))
        else {
            return Err(Refusal::because(
                self.source.functions.get_span(callee),
                NOT_AN_EXPRESSION,
            ));
        };
        let result =
            self.value(&mut Frame { function, arguments, values: HashMap::new() }, value)?;
        self.calls.insert(key, result);
        Ok(result)
    }

    fn value(&mut self, frame: &mut Frame<'a>, old: Value) -> Refusable<Operand> {
        if let Some(&operand) = frame.values.get(&old) {
            return Ok(operand);
        }
        let function = frame.function;
        let operand = match function.expressions[old] {
            Expression::FunctionArgument(index) => return Ok(frame.arguments[index as usize]),
            Expression::CallResult(callee) => {
                let arguments = function.body.iter().flat_map(|statement| match statement {
                    Statement::Call { arguments, result, .. } if *result == Some(old) => {
                        &arguments[..]
                    }
                    _ => &[],
                });
                let arguments: Refusable<_> =
                    arguments.map(|&argument| self.value(frame, argument)).collect();
                self.call(callee, arguments?)?
            }
            Expression::Select { condition, accept, reject }
                if let Some(is_set) = self.constant_flag(&function.expressions[condition]) =>
            {
                self.value(frame, if is_set { accept } else { reject })?
            }
            _ => self.copy(frame, old)?,
        };
        self.names
            .extend(function.named_expressions.get(&old).map(|name| (operand.value, name.clone())));
        frame.values.insert(old, operand);
        Ok(operand)
    }

    fn constant_flag(&self, expression: &Expression) -> Option<bool> {
        match *expression {
            Expression::Literal(Literal::Bool(is_set)) => Some(is_set),
            Expression::Constant(constant) => self.constant_flag(
                &self.source.global_expressions[self.source.constants[constant].init],
            ),
            _ => None,
        }
    }

    /// Copies an operation. If any of its operands is a vector, the others are made vectors too.
    fn copy(&mut self, frame: &mut Frame<'a>, old: Value) -> Refusable<Operand> {
        let mut expression = frame.function.expressions[old].clone();
        let slots = match &mut expression {
            Expression::Literal(_) | Expression::Constant(_) | Expression::GlobalVariable(_) => {
                Vec::new()
            }
            Expression::Load { pointer: only }
            | Expression::Unary { expr: only, .. }
            | Expression::As { expr: only, .. } => vec![only],
            Expression::Binary { left, right, .. } => vec![left, right],
            Expression::Select { condition, accept, reject } => vec![condition, accept, reject],
            Expression::Math { arg, arg1, arg2, .. } => {
                [arg].into_iter().chain(arg1).chain(arg2).collect()
            }
            _ => {
                return Err(Refusal::because(
                    frame.function.expressions.get_span(old),
                    NOT_AN_EXPRESSION,
                ));
            }
        };
        let operands: Vec<Operand> =
            slots.iter().map(|slot| self.value(frame, **slot)).collect::<Result<_, _>>()?;
        let size = operands.iter().find_map(|operand| operand.size);
        for (slot, operand) in slots.into_iter().zip(operands) {
            *slot = self.builder.widened(operand, size);
        }
        Ok(Operand { value: self.builder.emit(expression), size })
    }
}
