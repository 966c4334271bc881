//! Evaluates calls such as `cos(0.5)` before naga does.
//!
//! naga folds a built-in whose arguments are constant while it parses, with the system's maths
//! library, and systems round differently. So each such call is replaced in the text by the value
//! that the `libm` crate gives, which is the same everywhere.

use std::collections::HashSet;

use naga::common::wgsl::TryToWgsl;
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

/// Returns `text` with each `override` made a `const` of the same type, if it has any. Nothing can
/// set one, and naga would fold the calls that depend on it later, when it builds the pipeline.
/// `module` is what `text` parses to.
pub(in crate::gpu) fn without_overrides(text: &str, module: &Module) -> Option<String> {
    let (all, mut result) = (tokens(text), None);
    for start in (0..all.len()).rev().filter(|&index| all[index].0 == "override") {
        let declaration = all[start..].split_inclusive(|token| token.0 == ";").next()?;
        let (name, end) = (declaration.get(1)?.0, declaration.last()?.1);
        let found = module.overrides.fetch_if(|found| found.name.as_deref() == Some(name))?;
        let ty = module.types[module.overrides[found].ty].inner.scalar()?.try_to_wgsl()?;
        let equals = declaration.iter().find(|token| token.0 == "=");
        let value = equals.map_or(format!("{ty}()"), |token| text[token.1 + 1..end].into());
        // The only attribute that it can have is `@id`.
        let earlier = all[..start].iter().rev().take_while(|token| ![";", "}"].contains(&token.0));
        let first = earlier.last().unwrap_or(&all[start]).1;
        let line_ends = line_ends(&text[first..equals.map_or(end, |token| token.1)]);
        let constant = format!("{line_ends}const {name}: {ty} = {value}");
        result.get_or_insert_with(|| text.to_string()).replace_range(first..end, &constant);
    }
    result
}

/// The line breaks of `code`, which its replacement keeps so that every line keeps its number.
fn line_ends(code: &str) -> String {
    code.matches('\n').collect()
}

/// Returns `text` with the calls that naga folded replaced by their values, if there are any.
/// `module` is what `text` parses to.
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
    let mut result: Option<String> = None;
    for &(offset, function) in folded.iter().rev() {
        let replaced = with_value_of_call(result.as_deref().unwrap_or(text), offset, function)?;
        result = replaced.or(result);
    }
    Ok(result)
}

/// Replaces the call that starts at `offset`. Returns `None` if its arguments are not constant after
/// all, which is the case for a call that naga dropped as unused.
fn with_value_of_call(text: &str, offset: usize, function: Evaluate) -> Refusable<Option<String>> {
    let all = tokens(text);
    let (before, call) = all.split_at(all.partition_point(|token| token.1 < offset));
    let mut depth = 0;
    let closing = call[1..].iter().find(|&&(word, _)| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        depth == 0
    });
    let end = closing.expect("the text has been parsed").1 + 1;
    let arguments = format!("const exact_arguments = array{};", &text[call[1].1..end]);
    let constants = [local_constants(text, before), vec![&arguments]].concat();
    let last = usize::from(["atan2", "pow"].contains(&call[0].0));

    let parts = probe(text, &constants, &[parts_of(0), parts_of(last)].concat());
    match parts.and_then(|parts| literal(&parts, function)) {
        Some(value) => {
            let line_ends = line_ends(&text[offset..end]);
            Ok(Some(format!("{} {value}{line_ends}{}", &text[..offset], &text[end..])))
        }
        None if probe(text, &constants, "").is_none() => Ok(None),
        None => Err(Refusal::because(
            Span::from(offset..end),
            "its constant argument is too large or too small",
        )),
    }
}

/// Returns WGSL that splits an argument into three floats, by Dekker's method, since a `let` holds
/// only single precision. A fourth is 0 unless the argument is abstract, and so has more. The
/// products keep a `let` from naming a constant itself, which would stop naga folding it.
fn parts_of(argument: usize) -> String {
    format!(
        "{{ const x = 1.0 * exact_arguments[{argument}]; const split = 536870913.0;
            const high = x * split - (x * split - x); const rest = x - high;
            const middle = rest * split - (rest * split - rest);
            let first = 1.0 * high; let second = 1.0 * middle; let third = rest - middle;
            let fourth = x * 0.0 + 1.0 + 1e-10 - 1.0; }}"
    )
}

/// Applies `function` to the two arguments whose `parts` are given, and writes the result as a
/// literal of their type. Returns `None` if it is not finite.
fn literal(parts: &[Vec<f64>], function: Evaluate) -> Option<String> {
    let [a, b] = [parts.get(..4)?, parts.get(4..8)?];
    let whole =
        |parts: &[Vec<f64>], index: usize| parts[2][index] + parts[1][index] + parts[0][index];
    let numbers = (0..a[0].len()).map(|index| match function(whole(a, index), whole(b, index)) {
        value if !value.is_finite() => None,
        value if a[3][index] == 0.0 => Some(format!("{:?}f", value as f32)),
        value => Some(format!("{value:?}")),
    });
    Some(match &numbers.collect::<Option<Vec<_>>>()?[..] {
        [number] => number.clone(),
        numbers => format!("vec{}({})", numbers.len(), numbers.join(", ")),
    })
}

/// Returns the `const` statements of the enclosing function that are in scope after `before`.
fn local_constants<'a>(text: &'a str, before: &[Token]) -> Vec<&'a str> {
    // Each scope has the word that opened it. That of a `for` ends with the loop's body.
    let (mut scopes, mut start) = (Vec::<(&str, Vec<&str>)>::new(), None);
    for &(word, offset) in before {
        match (word, scopes.last_mut()) {
            ("{" | "for", _) => scopes.push((word, Vec::new())),
            ("}", _) => {
                scopes.pop();
                scopes.pop_if(|scope| scope.0 == "for");
            }
            ("const", Some(_)) => start = Some(offset),
            (";", Some((_, own))) => own.extend(start.take().map(|start| &text[start..=offset])),
            _ => {}
        }
    }
    scopes.into_iter().flat_map(|(_, own)| own).collect()
}

/// Has naga evaluate each `let` of `body`, in a function that first declares `constants`.
fn probe(text: &str, constants: &[&str], body: &str) -> Option<Vec<Vec<f64>>> {
    // A name needs a scope of its own only if it hides an earlier one, and scopes are limited.
    let (mut declarations, mut names, mut depth) = (String::new(), HashSet::new(), 0);
    for constant in constants {
        let hides = !names.insert(tokens(constant).get(1)?.0);
        depth += usize::from(hides);
        declarations.extend([if hides { "{" } else { "" }, constant]);
    }
    let probe =
        format!("{text}\nfn exact_probe() {{ {declarations} {body} {} }}", "}".repeat(depth));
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
