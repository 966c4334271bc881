//! Puts naga's errors in WGSL's terms.
//!
//! The parser's messages are already fit to read, but need their notes. The validator works on the
//! IR, so its messages hold handles and Rust's debug text. The mistakes that people make are worded
//! here, and any other message is stripped of those.

use std::collections::BTreeSet;
use std::error::Error as _;

use naga::back::binary_operation_str;
use naga::common::wgsl::{TryToWgsl, TypeContext};
use naga::front::wgsl::ParseError;
use naga::proc::{ResolveContext, TypeResolution};
use naga::valid::{
    CallError, ComposeError, EntryPointError, ExpressionError, FunctionError, GlobalVariableError,
    LocalVariableError, ValidationError,
};
use naga::{Expression, Function, Handle, Module, Type, TypeInner, UnaryOperator};

/// Returns the parser's message, with what its labels and notes add to it.
pub(super) fn parse_message(error: &ParseError) -> String {
    let message = error.message();
    if message.starts_with("Invalid access") || message.starts_with("Invalid sub-access") {
        return "a value is indexed that is not an array, a vector or a matrix".into();
    }
    let mut sentence = without_debug_text(message);
    // A call to a built-in function has a label with the argument's type, and a note for each
    // overload. Other labels point at a span, and mean nothing without it.
    let mut labels = error.labels().map(|(_, label)| label);
    if let Some((_, given)) = labels.find_map(|label| label.split_once(" has type ")) {
        sentence += &format!(", which is `{}`", without_debug_text(given.trim_matches('`')));
    }
    let allowed = error.notes().filter_map(|note| note.strip_prefix("allowed type: "));
    let is_available =
        |ty: &&str| ["f16", "16>", "64", "Abstract"].iter().all(|it| !ty.contains(it));
    let allowed = BTreeSet::from_iter(allowed.filter(is_available));
    if !allowed.is_empty() {
        sentence += &format!(". Make it `{}`", Vec::from_iter(allowed).join("` or `"));
    } else if message.starts_with("automatic conversions") {
        sentence += ". Convert the value, as in `u32(x)` or `vec3f(x)`";
    } else if message == "invalid left-hand side of assignment" {
        sentence += ". Only a `var` can be assigned to, so copy the value into one";
    }
    sentence
}

/// Returns the validator's message. `source` is the text that `module` was parsed from.
pub(super) fn validation_message(error: &ValidationError, module: &Module, source: &str) -> String {
    let in_function = |function, error| Scope::new(module, function, source).statement(error);
    let worded = match error {
        ValidationError::Function { handle, source, .. } => {
            in_function(&module.functions[*handle], source)
        }
        ValidationError::EntryPoint { name, source: EntryPointError::Function(error), .. } => {
            let entry = module.entry_points.iter().find(|entry| entry.name == *name);
            entry.and_then(|entry| in_function(&entry.function, error))
        }
        ValidationError::EntryPoint {
            source: EntryPointError::ForbiddenStageOperations, ..
        } => Some(
            "this uses `discard`, a derivative or a barrier, which its stage does not allow".into(),
        ),
        ValidationError::GlobalVariable { name, source, .. } => match source {
            GlobalVariableError::MissingTypeFlags { .. } => {
                Some(format!("the type of `{name}` is not allowed in its address space"))
            }
            GlobalVariableError::InvalidType(_) | GlobalVariableError::InvalidBinding => {
                Some(format!("`{name}` has nowhere to be stored. Declare it as `var<private>`"))
            }
            _ => None,
        },
        _ => None,
    };
    worded.unwrap_or_else(|| {
        let innermost = std::iter::successors(error.source(), |&cause| cause.source()).last();
        without_debug_text(&innermost.map_or(error.to_string(), ToString::to_string))
    })
}

/// Removes handles, as in `[12]` and `Some([12])`, and the fields of Rust's debug text.
fn without_debug_text(message: &str) -> String {
    let is_handle = |word: &str| {
        let number = word.trim_start_matches("Some(").strip_prefix('[');
        let number = number.and_then(|rest| rest.trim_end_matches([')', ',']).strip_suffix(']'));
        number.is_some_and(|number| number.parse::<u32>().is_ok())
    };
    let (mut kept, mut depth) = (Vec::new(), 0_usize);
    for word in message.split(' ') {
        depth += usize::from(word == "{");
        if depth == 0 && !is_handle(word) {
            kept.push(word);
        }
        depth = depth.saturating_sub(usize::from(word.starts_with('}')));
    }
    let plain = kept.join(" ").replace("{AbstractFloat}", "f32").replace("{AbstractInt}", "i32");
    plain.replace("naga::valid::Capabilities::", "")
}

/// A function, with the types of as many of its expressions as can be worked out.
struct Scope<'a> {
    module: &'a Module,
    function: &'a Function,
    source: &'a str,
    types: Vec<TypeResolution>,
}

impl<'a> Scope<'a> {
    fn new(module: &'a Module, function: &'a Function, source: &'a str) -> Self {
        let context =
            ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
        let mut types: Vec<TypeResolution> = Vec::new();
        for (_, expression) in function.expressions.iter() {
            match context.resolve(expression, |earlier| Ok(&types[earlier.index()])) {
                Ok(resolved) => types.push(resolved),
                Err(_) => break,
            }
        }
        Self { module, function, source, types }
    }

    fn name(&self, ty: Handle<Type>) -> String {
        format!("`{}`", self.module.types.type_to_string(ty))
    }

    /// The type of an expression, or of what it points to.
    fn type_of(&self, expression: Handle<Expression>) -> Option<String> {
        let resolution = self.types.get(expression.index())?;
        let pointee = resolution.inner_with(&self.module.types).pointer_base_type();
        let name =
            self.module.types.type_resolution_to_string(pointee.as_ref().unwrap_or(resolution));
        Some(without_debug_text(&format!("`{name}`")))
    }

    /// An expression as it was written, with its type.
    fn quote(&self, expression: Handle<Expression>) -> Option<String> {
        let span = self.function.expressions.get_span(expression).to_range();
        let written = span.and_then(|span| self.source.get(span)).unwrap_or_default();
        let ty = self.type_of(expression)?;
        // naga's spans leave out a leading bracket, and that of an argument is its declaration.
        let is_whole = written.matches('(').count() == written.matches(')').count();
        let is_quotable = (1..=40).contains(&written.len()) && is_whole && !written.contains('\n');
        Some(if is_quotable {
            format!("`{written}`, of type {ty}")
        } else {
            format!("a value of type {ty}")
        })
    }

    fn statement(&self, error: &FunctionError) -> Option<String> {
        let name = self.function.name.as_deref().unwrap_or_default();
        Some(match error {
            FunctionError::Expression { handle, source } => self.expression(*handle, source)?,
            FunctionError::InvalidReturnType { expression, expected_ty } => {
                let expected = expected_ty.map_or("nothing".into(), |ty| self.name(ty));
                match expression {
                    Some(value) => {
                        format!("`{name}` must return {expected}, not {}", self.quote(*value)?)
                    }
                    None => format!("`{name}` must return {expected} on every path"),
                }
            }
            FunctionError::InvalidIfType(condition) => format!(
                "a condition must be one `bool`, not {}. Compare it, or use `any` or `all`",
                self.quote(*condition)?
            ),
            FunctionError::InvalidStoreTypes { pointer, value } => {
                format!(
                    "this needs a value of type {}, not {}",
                    self.type_of(*pointer)?,
                    self.quote(*value)?
                )
            }
            FunctionError::InvalidStorePointer(_) => "this assigns to a read-only value".into(),
            FunctionError::InvalidCall { function, error } => self.call(*function, error)?,
            FunctionError::LocalVariable {
                name,
                source: LocalVariableError::InvalidType(ty),
                ..
            } => format!("the variable `{name}` cannot have the type {}", self.name(*ty)),
            _ => return None,
        })
    }

    fn call(&self, callee: Handle<Function>, error: &CallError) -> Option<String> {
        let callee = &self.module.functions[callee];
        let name = callee.name.as_deref()?;
        let parameters = Vec::from_iter(callee.arguments.iter().map(|argument| {
            let ty = self.module.types.type_to_string(argument.ty);
            format!("{}: {ty}", argument.name.as_deref().unwrap_or("_"))
        }));
        let problem = match error {
            CallError::ArgumentCount { required, seen } => {
                format!("`{name}` takes {required} arguments, but is given {seen}")
            }
            CallError::ArgumentType { index, required, seen_expression } => format!(
                "argument {} of `{name}` must have the type {}, not {}",
                index + 1,
                self.name(*required),
                self.quote(*seen_expression)?
            ),
            _ => return None,
        };
        Some(format!("{problem}. It is declared as `{name}({})`", parameters.join(", ")))
    }

    fn expression(&self, handle: Handle<Expression>, error: &ExpressionError) -> Option<String> {
        let expression = &self.function.expressions[handle];
        Some(match (error, expression) {
            (ExpressionError::InvalidBinaryOperandTypes { op, lhs_expr, rhs_expr, .. }, _) => {
                let [left, right] = [lhs_expr, rhs_expr].map(|&operand| self.type_of(operand));
                let (left, right) = (left?, right?);
                let written =
                    format!("{left} {} {right}", binary_operation_str(*op)).replace('`', "");
                format!("WGSL has no `{written}`. Convert one side, as in `f32(n)` or `vec3f(x)`")
            }
            (ExpressionError::InvalidUnaryOperandType(op, operand), _) => {
                let symbol = match op {
                    UnaryOperator::Negate => '-',
                    UnaryOperator::LogicalNot => '!',
                    UnaryOperator::BitwiseNot => '~',
                };
                format!("`{symbol}` cannot be applied to {}", self.quote(*operand)?)
            }
            (ExpressionError::InvalidIndexType(index), _) => {
                format!("an index must be a `u32` or an `i32`, not {}", self.quote(*index)?)
            }
            (ExpressionError::IndexOutOfBounds(base, index), _) => {
                format!("index {index} is past the end of {}", self.type_of(*base)?)
            }
            (
                ExpressionError::SelectValuesTypeMismatch { .. },
                Expression::Select { accept, reject, .. },
            ) => format!(
                "`select` needs two values of one type, not {} and {}",
                self.type_of(*reject)?,
                self.type_of(*accept)?
            ),
            (
                ExpressionError::SelectConditionNotABool { .. },
                Expression::Select { condition, .. },
            ) => {
                format!("`select` needs a `bool` last, not {}", self.quote(*condition)?)
            }
            (ExpressionError::InvalidBooleanVector(operand), _) => {
                format!("`any` and `all` need a vector of `bool`, not {}", self.quote(*operand)?)
            }
            (ExpressionError::InvalidArgumentType(function, index, argument), _) => format!(
                "argument {} of `{}` cannot be {}",
                index + 1,
                function.try_to_wgsl()?,
                self.quote(*argument)?
            ),
            (ExpressionError::Compose(error), Expression::Compose { ty, components }) => {
                self.constructor(*ty, components, error)?
            }
            // A literal keeps its abstract type only if nothing here can take a number.
            (ExpressionError::Literal(naga::valid::LiteralError::Width(error)), _) => match error {
                naga::valid::WidthError::Abstract => "a number cannot be used here".into(),
                _ => format!("{} cannot be used here. Use `f32`", self.type_of(handle)?),
            },
            _ => return None,
        })
    }

    fn constructor(
        &self,
        ty: Handle<Type>,
        components: &[Handle<Expression>],
        error: &ComposeError,
    ) -> Option<String> {
        let is_struct = matches!(self.module.types[ty].inner, TypeInner::Struct { .. });
        let part = if is_struct { "field" } else { "component" };
        Some(match *error {
            ComposeError::ComponentCount { given, expected } => {
                format!("{} has {expected} {part}s, but is given {given}", self.name(ty))
            }
            ComposeError::ComponentType { index } => format!(
                "{part} {} of {} cannot be {}",
                index + 1,
                self.name(ty),
                self.quote(*components.get(index as usize)?)?
            ),
            ComposeError::Type(_) => return None,
        })
    }
}
