//! What takes the place of each operation whose result WGSL leaves to the adapter.

use naga::common::wgsl::TryToWgsl;
use naga::{
    AddressSpace, ArraySize, BinaryOperator, Expression, Handle, Literal, MathFunction, Scalar,
    ScalarKind, Type, TypeInner, UnaryOperator,
};

use super::body::Body;
use super::builder::{Operand, Value};
use super::output::Author;
use super::refusal::{Refusable, Refusal};

impl Body<'_, '_> {
    /// Returns the replacement of an expression of the source, or `None` if a copy is exact.
    pub(super) fn replace(&mut self, old: Value) -> Refusable<Option<Value>> {
        match self.source.expressions[old] {
            Expression::Unary { op: UnaryOperator::Negate, expr } if self.is_float(expr) => {
                self.call_on("negate", &[expr]).map(Some)
            }
            Expression::Binary { op, left, right } if self.is_float(left) => {
                self.float_operator(old, op, [left, right]).map(Some)
            }
            Expression::Binary { op, left, right } => self.integer_operator(op, left, right),
            // OpenGL would take the number as signed.
            Expression::Math { fun: MathFunction::Abs, arg, .. }
                if self.type_of(arg).scalar() == Some(Scalar::U32) =>
            {
                self.value(arg).map(Some)
            }
            // Metal leaves the result undefined if the limits are the wrong way round.
            Expression::Math {
                fun: MathFunction::Clamp,
                arg,
                arg1: Some(low),
                arg2: Some(high),
                ..
            } if !self.is_float(arg) => {
                let [value, low, high] = [self.value(arg)?, self.value(low)?, self.value(high)?];
                let raised = self.builder.math(MathFunction::Max, value, low);
                Ok(Some(self.builder.math(MathFunction::Min, raised, high)))
            }
            Expression::Math { fun, arg, arg1, arg2, arg3 } => {
                let arguments = Vec::from_iter([Some(arg), arg1, arg2, arg3].into_iter().flatten());
                let has_floats = self.is_float(old) || self.is_float(arg);
                let only_moves = fun == MathFunction::Transpose;
                (has_floats && !only_moves).then(|| self.built_in(old, fun, &arguments)).transpose()
            }
            Expression::As { expr, kind, convert } => {
                self.conversion(expr, kind, convert.is_some())
            }
            Expression::Access { base, index } => self.access_within_bounds(base, index),
            _ => Ok(None),
        }
    }

    fn float_operator(
        &mut self,
        old: Value,
        op: BinaryOperator,
        operands: [Value; 2],
    ) -> Refusable<Value> {
        let name = match op {
            BinaryOperator::Add => "add",
            BinaryOperator::Subtract => "sub",
            BinaryOperator::Multiply => "mul",
            BinaryOperator::Divide => "div",
            BinaryOperator::Modulo => "rem",
            BinaryOperator::Equal => "equal",
            BinaryOperator::NotEqual => "not_equal",
            BinaryOperator::Less => "less",
            BinaryOperator::LessEqual => "less_equal",
            BinaryOperator::Greater => "greater",
            BinaryOperator::GreaterEqual => "greater_equal",
            _ => return Err(Refusal::approximate(self.builder.span)),
        };
        match operands
            .iter()
            .any(|&operand| matches!(self.type_of(operand), TypeInner::Matrix { .. }))
        {
            true => self.matrix_operator(old, name, operands),
            false => self.call_on(name, &operands),
        }
    }

    /// Some back ends pass a shift of 32 or more, or a division by zero, on to the driver.
    fn integer_operator(
        &mut self,
        op: BinaryOperator,
        left: Value,
        right: Value,
    ) -> Refusable<Option<Value>> {
        let is_signed = self.type_of(left).scalar_kind() == Some(ScalarKind::Sint);
        let name = match op {
            BinaryOperator::Divide if is_signed => "int_div",
            BinaryOperator::Modulo if is_signed => "int_rem",
            // naga has already refused a constant that is out of range.
            _ if self.is_constant(right) => return Ok(None),
            BinaryOperator::Divide => "uint_div",
            BinaryOperator::Modulo => "uint_rem",
            BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight => {
                let (left, count) = (self.value(left)?, self.operand(right)?);
                let value = self.builder.emit(Expression::Literal(Literal::U32(31)));
                let right = self.builder.widened(Operand { value, size: None }, count.size);
                let op_and = BinaryOperator::And;
                let right =
                    self.builder.emit(Expression::Binary { op: op_and, left: count.value, right });
                return Ok(Some(self.builder.emit(Expression::Binary { op, left, right })));
            }
            _ => return Ok(None),
        };
        self.call_on(name, &[left, right]).map(Some)
    }

    fn is_constant(&self, old: Value) -> bool {
        match &self.source.expressions[old] {
            Expression::Literal(_) | Expression::Constant(_) => true,
            Expression::Splat { value, .. } => self.is_constant(*value),
            Expression::Compose { components, .. } => {
                components.iter().all(|&part| self.is_constant(part))
            }
            _ => false,
        }
    }

    fn built_in(
        &mut self,
        old: Value,
        function: MathFunction,
        arguments: &[Value],
    ) -> Refusable<Value> {
        let members = match (function, self.type_of(arguments[0])) {
            (MathFunction::Frexp, _) => ["frexp_fract", "frexp_exp"],
            (MathFunction::Modf, _) => ["modf_fract", "trunc"],
            (MathFunction::Determinant, &TypeInner::Matrix { columns, .. }) => {
                return self.call_on(&format!("mat{}_determinant", columns as u8), arguments);
            }
            _ => {
                let name = function.try_to_wgsl();
                return self
                    .call_on(name.ok_or(Refusal::approximate(self.builder.span))?, arguments);
            }
        };
        let components = members.iter().map(|name| self.call_on(name, arguments));
        let components = components.collect::<Result<_, _>>()?;
        let ty = self.type_handle_of(old);
        Ok(self.builder.emit(Expression::Compose { ty, components }))
    }

    /// Replaces a conversion, or else a bit cast, of `old` to the kind `to`.
    fn conversion(
        &mut self,
        old: Value,
        to: ScalarKind,
        converts: bool,
    ) -> Refusable<Option<Value>> {
        let name = match (self.type_of(old).scalar_kind(), to, converts) {
            (Some(ScalarKind::Float), ScalarKind::Sint, true) => "to_int",
            (Some(ScalarKind::Float), ScalarKind::Uint, true) => "to_uint",
            (Some(ScalarKind::Float), ScalarKind::Bool, true) => "to_bool",
            (Some(ScalarKind::Float), ScalarKind::Sint, false) => "to_int_bits",
            (Some(ScalarKind::Float), ScalarKind::Uint, false) => "to_bits",
            (Some(ScalarKind::Sint), ScalarKind::Float, true) => "from_int",
            (Some(ScalarKind::Uint), ScalarKind::Float, true) => "from_uint",
            _ => return Ok(None),
        };
        self.call_on(name, &[old]).map(Some)
    }

    /// Clamps an index, which back ends treat differently when it is out of bounds. A shipped shader
    /// is trusted with its buffers.
    fn access_within_bounds(&mut self, base: Value, index: Value) -> Refusable<Option<Value>> {
        let ty = self.type_of(base);
        let is_own = matches!(
            ty.pointer_space(),
            None | Some(AddressSpace::Function | AddressSpace::Private)
        );
        let last = match ty.indexable_length(self.module) {
            Ok(naga::proc::IndexableLength::Known(length))
                if is_own || self.author == Author::User =>
            {
                length - 1
            }
            _ => return Ok(None),
        };
        let (base, mut arg) = (self.value(base)?, self.value(index)?);
        if self.type_of(index).scalar() != Some(Scalar::U32) {
            arg = self.builder.emit(Expression::As {
                expr: arg,
                kind: ScalarKind::Uint,
                convert: None,
            });
        }
        let last = self.builder.emit(Expression::Literal(Literal::U32(last)));
        let index = self.builder.math(MathFunction::Min, arg, last);
        Ok(Some(self.builder.emit(Expression::Access { base, index })))
    }

    /// Returns the value to store through `pointer`. Floats that go to a buffer are made canonical.
    pub(super) fn stored(&mut self, pointer: Value, old: Value) -> Refusable<Value> {
        let value = self.value(old)?;
        if !matches!(self.type_of(pointer).pointer_space(), Some(AddressSpace::Storage { .. })) {
            return Ok(value);
        }
        let ty = self.type_handle_of(old);
        self.canonical(value, ty)
    }

    fn canonical(&mut self, value: Value, ty: Handle<Type>) -> Refusable<Value> {
        let parts = match self.output.module().types[ty].inner.clone() {
            TypeInner::Scalar(Scalar::F32) => {
                return self.call("stored", &[Operand { value, size: None }]);
            }
            TypeInner::Vector { size, scalar: Scalar::F32 } => {
                return self.call("stored", &[Operand { value, size: Some(size) }]);
            }
            TypeInner::Matrix { columns, rows, scalar } => {
                vec![self.output.insert_type(scalar.to_inner_vector(rows)); columns as usize]
            }
            TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
                vec![base; length.get() as usize]
            }
            TypeInner::Struct { members, .. } => members.iter().map(|member| member.ty).collect(),
            _ => return Ok(value),
        };
        let components = parts.into_iter().zip(0..).map(|(part, index)| {
            let component = self.builder.component(value, index);
            self.canonical(component, part)
        });
        let components = components.collect::<Result<_, _>>()?;
        Ok(self.builder.emit(Expression::Compose { ty, components }))
    }

    pub(super) fn operand(&mut self, old: Value) -> Refusable<Operand> {
        let size = self.type_of(old).vector_size_and_scalar().and_then(|(size, _)| size);
        Ok(Operand { value: self.value(old)?, size })
    }

    /// Calls the library's function `name` on expressions of the source.
    fn call_on(&mut self, name: &str, arguments: &[Value]) -> Refusable<Value> {
        let operands: Refusable<Vec<_>> = arguments.iter().map(|&old| self.operand(old)).collect();
        self.call(name, &operands?)
    }

    pub(super) fn call(&mut self, name: &str, operands: &[Operand]) -> Refusable<Value> {
        let size = operands.iter().find_map(|operand| operand.size);
        let function = self.output.library_function(name, size)?;
        let function = function.ok_or_else(|| Refusal::missing(self.builder.span, name))?;
        let arguments = operands.iter().enumerate().map(|(index, &operand)| {
            let size = self.output.parameter_size(function, index);
            self.builder.widened(operand, size)
        });
        let arguments = arguments.collect();
        Ok(self.builder.call(function, arguments))
    }
}
