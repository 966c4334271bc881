//! Writes a rewritten module as WGSL that a person can read in a debugger.
//!
//! naga gives each load and each call a line of its own, as `let _e12 = …;`. Here one that had a
//! name in the source gets it back, and one that is used once moves into the line that uses it.

use std::collections::HashMap;

use naga::back::wgsl::{WriterFlags, write_string};
use naga::valid::ModuleInfo;
use naga::{Expression, Function, Module, TypeInner};

use super::PREFIX;
use crate::gpu::user_shader::{UserShader, tokens};

/// An expression of more characters than this keeps its own line.
const MAX_INLINE_LENGTH: usize = 72;

pub(in crate::gpu) fn write(module: &Module, info: &ModuleInfo) -> Result<String, String> {
    let text =
        write_string(module, info, WriterFlags::empty()).map_err(|error| error.to_string())?;
    let entry_points = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
    // naga writes the declarations first, and then the functions in this order.
    let mut parts = text.split("\nfn ");
    let mut output = with_layouts(module, info, parts.next().unwrap_or_default());
    for (part, function) in parts.zip(functions) {
        output += "\nfn ";
        output += &tidy(module, function, part);
    }
    Ok(output)
}

/// naga drops `@align` and `@size` from a struct's members, which would move them in a buffer. This
/// gives a size to each member that is followed by padding. A struct that cannot be in a buffer gets
/// none: naga takes a `bool` for one byte, and a browser refuses a size of under four.
fn with_layouts(module: &Module, info: &ModuleInfo, declarations: &str) -> String {
    let predeclared = &module.special_types.predeclared_types;
    let written = module.types.iter().filter(|(ty, _)| !predeclared.values().any(|own| own == ty));
    let mut sizes = written.flat_map(|(handle, ty)| match &ty.inner {
        TypeInner::Struct { members, span } => {
            let is_shared = info[handle].contains(naga::valid::TypeFlags::HOST_SHAREABLE);
            let ends = members.iter().skip(1).map(|member| member.offset).chain([*span]);
            Vec::from_iter(members.iter().zip(ends).map(|(member, end)| {
                let own = module.types[member.ty].inner.size(module.to_ctx());
                Some(end - member.offset).filter(|&size| is_shared && size != own)
            }))
        }
        _ => Vec::new(),
    });
    // A member is the only kind of declaration that is indented.
    let lines = declarations.split('\n').map(|line| match line.strip_prefix("    ") {
        Some(member) if let Some(size) = sizes.next().flatten() => {
            format!("    @size({size}) {member}")
        }
        _ => line.into(),
    });
    Vec::from_iter(lines).join("\n")
}

/// A `let` that has not been written yet, because a later line may take in its value.
struct Pending<'a> {
    indent: &'a str,
    name: &'a str,
    value: String,
}

fn tidy(module: &Module, function: &Function, text: &str) -> String {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    tokens(text).into_iter().for_each(|(word, _)| *uses.entry(word).or_default() += 1);
    let names = source_names(function, &uses);
    let (mut lines, mut pending) = (Vec::new(), Vec::<Pending>::new());
    for line in text.split('\n') {
        let mut substitute = |code: &str| {
            substituted(code, |word| {
                let found = pending.iter().position(|temporary| temporary.name == word);
                found.map(|index| pending.remove(index).value).or_else(|| names.get(word).cloned())
            })
        };
        let declared = declaration(line).filter(|&(_, name, _)| is_pure(module, function, name));
        if let Some((indent, name, value)) = declared {
            let value = substitute(value);
            if uses[name] == 2 && !names.contains_key(name) && value.len() <= MAX_INLINE_LENGTH {
                pending.push(Pending { indent, name, value });
            } else {
                let name = names.get(name).map_or(name, String::as_str);
                lines.push(format!("{indent}let {name} = {value};"));
            }
            continue;
        }
        // Any other line may write memory or leave the block, so nothing is moved past it.
        let line = substitute(line);
        let unused = pending.drain(..);
        lines.extend(
            unused.map(|Pending { indent, name, value }| format!("{indent}let {name} = {value};")),
        );
        lines.push(line);
    }
    lines.join("\n")
}

/// Maps naga's name for each call's result to the name that it had in the source, made unique.
fn source_names(function: &Function, taken: &HashMap<&str, usize>) -> HashMap<String, String> {
    let mut names: HashMap<String, String> = HashMap::new();
    for (&value, name) in &function.named_expressions {
        if let Expression::CallResult(_) = function.expressions[value] {
            let is_taken =
                taken.contains_key(name.as_str()) || names.values().any(|other| other == name);
            let suffix = if is_taken { format!("_e{}", value.index()) } else { String::new() };
            names.insert(format!("_e{}", value.index()), format!("{name}{suffix}"));
        }
    }
    names
}

/// Splits `    let name = value;` into its indent, name and value.
fn declaration(line: &str) -> Option<(&str, &str, &str)> {
    let code = line.trim_start();
    let (name, value) = code.strip_prefix("let ")?.strip_suffix(';')?.split_once(" = ")?;
    Some((&line[..line.len() - code.len()], name, value))
}

/// Whether `name` is naga's name for a load, or for a call into the library. Neither writes memory.
fn is_pure(module: &Module, function: &Function, name: &str) -> bool {
    let index = name.strip_prefix("_e").and_then(|digits| digits.parse().ok());
    match index.and_then(|index| function.expressions.iter().nth(index)) {
        Some((_, Expression::Load { .. })) => true,
        Some((_, &Expression::CallResult(callee))) => module.functions[callee]
            .name
            .as_ref()
            .is_some_and(|name| name.starts_with(PREFIX) && !UserShader::declared(name)),
        _ => false,
    }
}

/// Returns `code` with each word that `replacement` knows replaced.
fn substituted(code: &str, mut replacement: impl FnMut(&str) -> Option<String>) -> String {
    let (mut output, mut copied) = (String::new(), 0);
    for (word, offset) in tokens(code) {
        if let Some(new) = replacement(word) {
            output.extend([&code[copied..offset], &new]);
            copied = offset + word.len();
        }
    }
    output + &code[copied..]
}
