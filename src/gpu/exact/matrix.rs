//! The operators of matrices, written out column by column.

use naga::{Expression, Scalar, TypeInner};

use super::body::Body;
use super::builder::{Operand, Value};
use super::refusal::Refusable;

impl Body<'_, '_> {
    /// Replaces `old`, which is the operator `name` with a matrix on one side or both.
    pub(super) fn matrix_operator(
        &mut self,
        old: Value,
        name: &str,
        [left, right]: [Value; 2],
    ) -> Refusable<Value> {
        let components: Refusable<Vec<Value>> = match (self.columns(left)?, self.columns(right)?) {
            (Some(left), Some(right)) if name == "mul" => {
                right.into_iter().map(|column| self.transform(&left, column)).collect()
            }
            (Some(left), Some(right)) => {
                left.into_iter().zip(right).map(|(a, b)| self.call(name, &[a, b])).collect()
            }
            (Some(columns), None) => match self.operand(right)? {
                vector @ Operand { size: Some(_), .. } => return self.transform(&columns, vector),
                scale => {
                    columns.into_iter().map(|column| self.call(name, &[column, scale])).collect()
                }
            },
            (None, columns) => {
                let left = self.operand(left)?;
                let name = if left.size.is_some() { "dot" } else { name };
                columns
                    .into_iter()
                    .flatten()
                    .map(|column| self.call(name, &[left, column]))
                    .collect()
            }
        };
        let ty = self.type_handle_of(old);
        Ok(self.builder.emit(Expression::Compose { ty, components: components? }))
    }

    /// Returns the columns of an expression of the source, if it is a matrix.
    fn columns(&mut self, old: Value) -> Refusable<Option<Vec<Operand>>> {
        let &TypeInner::Matrix { columns, rows, scalar: Scalar::F32 } = self.type_of(old) else {
            return Ok(None);
        };
        let matrix = self.value(old)?;
        let column =
            |index| Operand { value: self.builder.component(matrix, index), size: Some(rows) };
        Ok(Some((0..columns as u32).map(column).collect()))
    }

    /// Multiplies a matrix by a vector, adding its scaled columns from left to right.
    fn transform(&mut self, columns: &[Operand], vector: Operand) -> Refusable<Value> {
        let mut sum = None;
        for (&column, index) in columns.iter().zip(0..) {
            let scale = Operand { value: self.builder.component(vector.value, index), size: None };
            let term = Operand { value: self.call("mul", &[column, scale])?, ..column };
            sum = Some(match sum {
                Some(value) => self.call("add", &[Operand { value, ..column }, term])?,
                None => term.value,
            });
        }
        Ok(sum.expect("a matrix has columns"))
    }
}
