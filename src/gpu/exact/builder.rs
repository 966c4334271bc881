//! Appends expressions and statements to a function that is being written.

use naga::{
    Arena, Block, Expression, Function, Handle, MathFunction, Range, Span, Statement, VectorSize,
};

pub(super) type Value = Handle<Expression>;

/// A value, with its number of components if it is a vector.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Operand {
    pub value: Value,
    pub size: Option<VectorSize>,
}

#[derive(Default)]
pub(super) struct Builder {
    pub expressions: Arena<Expression>,
    pub block: Block,
    /// The place in the source that new code stands for.
    pub span: Span,
}

impl Builder {
    pub fn push(&mut self, statement: Statement) {
        self.block.push(statement, self.span);
    }

    /// Adds an expression, which is evaluated at this point of the block.
    pub fn emit(&mut self, expression: Expression) -> Value {
        let is_evaluated = !expression.needs_pre_emit() && !is_result(&expression);
        let value = self.expressions.append(expression, self.span);
        if is_evaluated {
            self.push(Statement::Emit(Range::new_from_bounds(value, value)));
        }
        value
    }

    pub fn component(&mut self, base: Value, index: u32) -> Value {
        self.emit(Expression::AccessIndex { base, index })
    }

    pub fn math(&mut self, fun: MathFunction, arg: Value, other: Value) -> Value {
        self.emit(Expression::Math { fun, arg, arg1: Some(other), arg2: None, arg3: None })
    }

    /// Repeats a scalar to make a vector, if `size` asks for one.
    pub fn widened(&mut self, operand: Operand, size: Option<VectorSize>) -> Value {
        match (operand.size, size) {
            (None, Some(size)) => self.emit(Expression::Splat { size, value: operand.value }),
            _ => operand.value,
        }
    }

    pub fn call(&mut self, function: Handle<Function>, arguments: Vec<Value>) -> Value {
        let result = self.emit(Expression::CallResult(function));
        self.push(Statement::Call { function, arguments, result: Some(result) });
        result
    }
}

/// Whether an expression gets its value from a statement.
pub(super) fn is_result(expression: &Expression) -> bool {
    matches!(
        expression,
        Expression::CallResult(_)
            | Expression::AtomicResult { .. }
            | Expression::WorkGroupUniformLoadResult { .. }
            | Expression::SubgroupBallotResult
            | Expression::SubgroupOperationResult { .. }
    )
}
