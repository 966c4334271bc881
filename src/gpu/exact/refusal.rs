//! What cannot be made exact, and the words that say so.

use naga::{AddressSpace, Expression, Module, Span, Statement};

#[derive(Debug)]
pub(in crate::gpu) struct Refusal {
    pub span: Span,
    /// What is refused. Without a name, the word at `span` is it.
    name: Option<String>,
    reason: &'static str,
}

pub(super) type Refusable<T> = Result<T, Refusal>;

const APPROXIMATE: &str = "adapters compute it differently";
const SHARED: &str = "its result depends on which fish an adapter runs together, and in what order";

impl Refusal {
    pub(super) fn because(span: Span, reason: &'static str) -> Self {
        Self { span, name: None, reason }
    }

    pub(super) fn approximate(span: Span) -> Self {
        Self::because(span, APPROXIMATE)
    }

    /// Refuses an operation that the library has no function for.
    pub(super) fn missing(span: Span, name: &str) -> Self {
        Self { name: Some(name.into()), ..Self::approximate(span) }
    }

    /// `source` is the text that the span points into.
    pub fn message(&self, source: &str) -> String {
        let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
        let code = self.span.to_range().and_then(|range| source.get(range)).unwrap_or_default();
        let word = code.split(|character| !is_in_word(character)).find(|word| !word.is_empty());
        format!(
            "`{}` cannot be made exact, because {}. Do without it, or set `exact = false`",
            self.name.as_deref().or(word).unwrap_or("this"),
            self.reason
        )
    }
}

/// Refuses a statement through which invocations affect each other. A shipped shader uses them in
/// ways that no order can change, but nothing shows that of a user's.
pub(super) fn refuse_shared_statement(statement: &Statement, span: Span) -> Refusable<()> {
    match statement {
        Statement::Atomic { .. }
        | Statement::ControlBarrier(_)
        | Statement::MemoryBarrier(_)
        | Statement::WorkGroupUniformLoad { .. }
        | Statement::SubgroupBallot { .. }
        | Statement::SubgroupGather { .. }
        | Statement::SubgroupCollectiveOperation { .. } => Err(Refusal::because(span, SHARED)),
        _ => Ok(()),
    }
}

/// Refuses the use of a variable that other invocations may write at the same time.
pub(super) fn refuse_shared_variable(
    module: &Module,
    expression: &Expression,
    span: Span,
) -> Refusable<()> {
    let &Expression::GlobalVariable(handle) = expression else { return Ok(()) };
    let variable = &module.global_variables[handle];
    let is_shared = match variable.space {
        AddressSpace::Storage { access } => access.contains(naga::StorageAccess::STORE),
        space => space == AddressSpace::WorkGroup,
    };
    match is_shared {
        true => Err(Refusal { span, name: variable.name.clone(), reason: SHARED }),
        false => Ok(()),
    }
}
