//! Walks the IR of what wgpu receives for an exact scene, and finds no operation left to the adapter.

use naga::{
    AddressSpace, BinaryOperator as Operator, Block, Expression, Function, Handle, MathFunction,
    Module, ScalarKind, Statement, TypeInner, valid::FunctionInfo,
};

use super::{LOADED, Loaded, exact_shaders, gpu};
use crate::{Overrides, Scene, Simulation};

type Value = Handle<Expression>;

struct Walk<'a> {
    module: &'a Module,
    function: &'a Function,
    info: &'a FunctionInfo,
    statements: Vec<&'a Statement>,
}

/// Returns the statements of a block and of the blocks within it.
fn flatten(block: &Block) -> Vec<&Statement> {
    let flattened = block.iter().flat_map(|statement| match statement {
        Statement::Block(block) => flatten(block),
        Statement::If { accept, reject, .. } => [flatten(accept), flatten(reject)].concat(),
        Statement::Loop { body, continuing, .. } => [flatten(body), flatten(continuing)].concat(),
        Statement::Switch { cases, .. } => {
            cases.iter().flat_map(|case| flatten(&case.body)).collect()
        }
        _ => vec![statement],
    });
    flattened.collect()
}

impl Walk<'_> {
    fn name(&self) -> &str {
        self.function.name.as_deref().unwrap().trim_end_matches('_')
    }

    fn ty(&self, value: Value) -> &TypeInner {
        self.info[value].ty.inner_with(&self.module.types)
    }

    fn is_float(&self, value: Value) -> bool {
        self.ty(value).scalar_kind() == Some(ScalarKind::Float)
    }

    /// Whether `value` has `exact_zero` combined into its bits.
    fn is_opaque(&self, value: Value) -> bool {
        match self.function.expressions[value] {
            Expression::GlobalVariable(global) => {
                self.module.global_variables[global].name.as_deref() == Some("exact_zero")
            }
            Expression::Load { pointer: inner } | Expression::Splat { value: inner, .. } => {
                self.is_opaque(inner)
            }
            Expression::Binary {
                op: Operator::InclusiveOr | Operator::ExclusiveOr, right, ..
            } => self.is_opaque(right),
            _ => false,
        }
    }

    fn is_pinned(&self, value: Value) -> bool {
        match self.function.expressions[value] {
            Expression::As { expr, convert: None, .. } => self.is_opaque(expr),
            Expression::Splat { value, .. } => self.is_pinned(value),
            _ => false,
        }
    }

    /// Whether only integer arithmetic reads `value`, in a function that corrects estimates.
    fn is_estimate_of(&self, operation: &str, value: Value) -> bool {
        let is_cast = |(_, user): (Value, &Expression)| matches!(*user, Expression::As { expr, convert: None, .. } if expr == value);
        self.name().starts_with("exact_")
            && self.name().ends_with(operation)
            && self.info[value].ref_count == 1
            && self.function.expressions.iter().any(is_cast)
    }

    fn is_exact(&self, value: Value) -> bool {
        let in_library = self.name().starts_with("exact_");
        match self.function.expressions[value] {
            Expression::Binary { op, left, right } if self.is_float(left) => match op {
                Operator::Divide => self.is_estimate_of("_div", value),
                Operator::Modulo => false,
                // The square root's correction adds a constant.
                _ => self.is_pinned(left) && (self.is_pinned(right) || self.is_estimate_of("_sqrt", value)),
            },
            Expression::Math { fun, arg, arg1, .. } if self.is_float(value) || self.is_float(arg) => match fun {
                MathFunction::Transpose => true,
                MathFunction::Sqrt => self.is_estimate_of("_sqrt", value),
                MathFunction::Min | MathFunction::Max | MathFunction::Floor | MathFunction::Ceil | MathFunction::Round | MathFunction::Trunc => {
                    self.is_pinned(arg) && arg1.is_none_or(|other| self.is_pinned(other))
                }
                _ => false,
            },
            Expression::As { expr, kind, convert } if self.is_float(expr) && kind != ScalarKind::Float => {
                in_library && (convert.is_none() || self.is_pinned(expr))
            }
            Expression::As { expr, kind: ScalarKind::Float, convert: Some(_) } => match self.ty(expr).scalar_kind() {
                Some(ScalarKind::Sint) => in_library,
                kind => kind != Some(ScalarKind::Uint),
            },
            Expression::Unary { expr, .. } => !self.is_float(expr),
            Expression::Derivative { .. } | Expression::ImageSample { .. } => false,
            Expression::SubgroupOperationResult { .. } if self.is_float(value) => {
                self.statements.iter().any(|statement| matches!(statement, Statement::SubgroupGather { result, .. } if *result == value))
            }
            _ => true,
        }
    }

    /// Whether every float in `value` comes straight from `exact_stored`.
    fn is_canonical(&self, value: Value) -> bool {
        match (&self.function.expressions[value], self.ty(value)) {
            (Expression::Compose { components, .. }, _) => {
                components.iter().all(|&part| self.is_canonical(part))
            }
            (_, TypeInner::Struct { .. } | TypeInner::Array { .. }) => false,
            (&Expression::CallResult(callee), _) if self.is_float(value) => {
                self.module.functions[callee].name.as_deref().unwrap().ends_with("_stored")
            }
            _ => !self.is_float(value),
        }
    }

    fn faults(&self) -> Vec<String> {
        let expressions =
            self.function.expressions.iter().filter(|&(value, _)| !self.is_exact(value));
        let stores = self.statements.iter().filter(|statement| match ***statement {
            Statement::Store { pointer, value } => {
                matches!(self.ty(pointer).pointer_space(), Some(AddressSpace::Storage { .. }))
                    && !self.is_canonical(value)
            }
            Statement::ImageStore { value, .. } => self.is_float(value),
            _ => false,
        });
        let expressions =
            expressions.map(|(_, expression)| format!("{}: {expression:?}", self.name()));
        expressions.chain(stores.map(|store| format!("{}: {store:?}", self.name()))).collect()
    }
}

fn faults(Loaded { module, info, .. }: &Loaded) -> Vec<String> {
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate();
    let entries = entries.map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    let walks = functions.chain(entries).map(|(function, info)| Walk {
        module,
        function,
        info,
        statements: flatten(&function.body),
    });
    walks.flat_map(|walk| walk.faults()).collect()
}

#[test]
fn nothing_in_an_exact_shader_is_unpinned() {
    for shader in exact_shaders() {
        assert_eq!(faults(shader), [""; 0], "{:?}", shader.files);
    }
    // The same walk finds hundreds of operations in the plain shaders.
    LOADED.take();
    let overrides = Overrides { fish: Some(10), ..Overrides::default() };
    Simulation::new(&gpu(), &Scene::load("bench", &overrides).unwrap()).unwrap();
    assert!(LOADED.take().iter().flat_map(faults).count() > 200);
}
