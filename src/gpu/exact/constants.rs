//! Evaluates calls such as `cos(0.5)` before naga does.
//!
//! naga folds a built-in whose arguments are constant while it parses, with the system's maths
//! library, and systems round differently. So each such call is replaced in the text by the value
//! that the `libm` crate gives, which is the same everywhere.

use std::collections::HashSet;

use naga::{Expression, Function, Handle, Literal, Module, Span};

use super::refusal::{Refusable, Refusal};
use crate::gpu::user_shader::{Token, tokens};

/// Each of these calls costs a parse of the whole shader.
const MAX_CONSTANT_CALLS: usize = 256;

type Evaluate = fn(f64, f64) -> f64;

fn portable_function(name: &str) -> Option<Evaluate> {
    Some(match name {
        "sin" => |x, _| libm::sin(x),
        "cos" => |x, _| libm::cos(x),
        "tan" => |x, _| libm::tan(x),
        "asin" => |x, _| libm::asin(x),
        "acos" => |x, _| libm::acos(x),
        "atan" => |x, _| libm::atan(x),
        "atan2" => libm::atan2,
        "sinh" => |x, _| libm::sinh(x),
        "cosh" => |x, _| libm::cosh(x),
        "tanh" => |x, _| libm::tanh(x),
        "asinh" => |x, _| libm::asinh(x),
        "acosh" => |x, _| libm::acosh(x),
        "atanh" => |x, _| libm::atanh(x),
        "exp" => |x, _| libm::exp(x),
        "exp2" => |x, _| libm::exp2(x),
        "log" => |x, _| libm::log(x),
        "log2" => |x, _| libm::log2(x),
        "pow" => libm::pow,
        _ => return None,
    })
}

/// Returns `text` with each `override` made a `const`, if it has any. Nothing can set one, and naga
/// would fold the calls that depend on it later, when it builds the pipeline.
pub(in crate::gpu) fn without_overrides(text: &str) -> Option<String> {
    let found = Vec::from_iter(tokens(text).into_iter().filter(|&(word, _)| word == "override"));
    let mut result = (!found.is_empty()).then(|| text.to_string())?;
    for (word, offset) in found.into_iter().rev() {
        result.replace_range(offset..offset + word.len(), "const");
    }
    Some(result)
}

/// Returns `text` with the calls that naga folded replaced by their values, if there are any.
/// `module` is what `text` parses to. Every line keeps its number.
pub(in crate::gpu) fn with_portable_constants(
    text: &str,
    module: &Module,
) -> Refusable<Option<String>> {
    let entry_points = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
    let arenas = functions.map(|function| &function.expressions);
    let at_run_time: HashSet<usize> = arenas
        .flat_map(|arena| {
            arena.iter().map(|(handle, expression)| (expression, arena.get_span(handle)))
        })
        .filter(|(expression, _)| matches!(expression, Expression::Math { .. }))
        .filter_map(|(_, span)| Some(span.to_range()?.start))
        .collect();
    let all = tokens(text);
    let folded = Vec::from_iter(all.windows(2).filter_map(|pair| {
        let [(name, offset), ("(", _)] = *pair else { return None };
        portable_function(name)
            .filter(|_| !at_run_time.contains(&offset))
            .map(|function| (offset, function))
    }));
    if let Some(&(offset, _)) = folded.get(MAX_CONSTANT_CALLS) {
        let reason = "the shader has over 256 calls of such functions with constant arguments";
        return Err(Refusal::because(Span::from(offset..text.len()), reason));
    }

    // An inner call starts later than an outer one, so it is replaced first.
    let mut result = None;
    for &(offset, function) in folded.iter().rev() {
        result = with_value_of_call(result.as_deref().unwrap_or(text), offset, function).or(result);
    }
    Ok(result)
}

/// Replaces the call that starts at `offset`. Returns `None` if its arguments are not constant after
/// all, which is the case for a call whose result naga dropped as unused.
fn with_value_of_call(text: &str, offset: usize, function: Evaluate) -> Option<String> {
    let all = tokens(text);
    let (before, call) = all.split_at(all.iter().position(|token| token.1 == offset)?);
    let (arguments, end) = arguments_of(text, call)?;
    let values = values_of(text, &local_constants(text, before), &arguments)?;
    let results = values.first()?.iter().zip(values.last()?).map(|(&a, &b)| function(a, b));
    let numbers = Vec::from_iter(results.map(|result| format!("{result:?}")));
    // The value is left abstract, so that it suits whatever type the call had.
    let constructor =
        if numbers.len() > 1 { format!("vec{}", numbers.len()) } else { String::new() };
    let line_ends = "\n".repeat(text[offset..end].matches('\n').count());
    let is_finite = numbers.iter().all(|number| number.parse().is_ok_and(f64::is_finite));
    is_finite.then(|| {
        format!(
            "{}{constructor}({}{line_ends}){}",
            &text[..offset],
            numbers.join(", "),
            &text[end..]
        )
    })
}

/// Returns the text of each argument of the call that `call` starts with, and the offset of its end.
fn arguments_of<'a>(text: &'a str, call: &[Token]) -> Option<(Vec<&'a str>, usize)> {
    let (mut arguments, mut start, mut depth) = (Vec::new(), call.get(1)?.1 + 1, 0);
    for pair in call.windows(2) {
        let [(previous, _), (word, offset)] = [pair[0], pair[1]];
        depth += i32::from(word == "(") - i32::from(word == ")");
        let ends_argument = (depth == 1 && word == ",") || (depth == 0 && previous != ",");
        if ends_argument {
            arguments.push(&text[std::mem::replace(&mut start, offset + 1)..offset]);
        }
        if depth == 0 {
            return Some((arguments, offset + 1));
        }
    }
    None
}

/// Returns the `const` statements of the enclosing function that are in scope after `before`.
fn local_constants<'a>(text: &'a str, before: &[Token]) -> Vec<&'a str> {
    let (mut blocks, mut start) = (Vec::<Vec<&str>>::new(), None);
    for &(word, offset) in before {
        match (word, blocks.last_mut()) {
            ("{", _) => blocks.push(Vec::new()),
            ("}", _) => drop(blocks.pop()),
            ("const", Some(_)) => start = Some(offset),
            (";", Some(block)) => block.extend(start.take().map(|start| &text[start..=offset])),
            _ => {}
        }
    }
    blocks.concat()
}

/// Has naga evaluate `expressions` as floats, in a function that first declares `constants`.
fn values_of(text: &str, constants: &[&str], expressions: &[&str]) -> Option<Vec<Vec<f64>>> {
    let scopes = String::from_iter(constants.iter().map(|constant| format!("{{ {constant}")));
    let lets =
        expressions.iter().map(|expression| format!("{{ let value = 1.0 * ({expression}); }}"));
    let closing = "}".repeat(constants.len());
    let probe =
        format!("{text}\nfn exact_probe() {{ {scopes} {} {closing} }}", String::from_iter(lets));
    let module = naga::front::wgsl::parse_str(&probe).ok()?;
    let found =
        module.functions.fetch_if(|function| function.name.as_deref() == Some("exact_probe"))?;
    let function = &module.functions[found];
    function.named_expressions.keys().map(|&value| components(function, value)).collect()
}

fn components(function: &Function, value: Handle<Expression>) -> Option<Vec<f64>> {
    match &function.expressions[value] {
        &Expression::Literal(Literal::F32(number)) => Some(vec![number.into()]),
        &Expression::Splat { size, value } => {
            Some(components(function, value)?.repeat(size as usize))
        }
        Expression::Compose { components: parts, .. } => {
            let parts: Option<Vec<_>> =
                parts.iter().map(|&part| components(function, part)).collect();
            parts.map(|parts| parts.concat())
        }
        _ => None,
    }
}
