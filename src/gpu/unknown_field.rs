//! Lists the choices for a field that does not exist.
//!
//! naga says only that the field is invalid, and not what it is a field of. So the text is parsed
//! again with each struct's fields in its place, to find the struct whose fields all fit.

use std::ops::Range;

use super::user_shader::tokens;
use crate::document::text;

/// The start of the parser's message for an unknown field.
pub(super) const PARSER_MESSAGE: &str = "invalid field accessor";

/// Describes the unknown field that lies at `span` in `source`.
pub(super) fn message(source: &str, span: Range<usize>) -> String {
    let typed = &source[span.clone()];
    let fits = |field: &&str| {
        let trial = [&source[..span.start], field, &source[span.end..]].concat();
        naga::front::wgsl::parse_str(&trial).err().is_none_or(|error| {
            let at = error.labels().next().and_then(|(at, _)| at.to_range());
            !(error.message().starts_with(PARSER_MESSAGE)
                && at.is_some_and(|at| at.start == span.start))
        })
    };
    // Only a vector has swizzles.
    if fits(&"xx") {
        let components = Vec::from_iter(["x", "y", "z", "w"].into_iter().take_while(fits));
        return format!(
            "this vector has no `{typed}`. Its components are {}",
            components.join(", ")
        );
    }
    let matching = structs(source).into_iter().filter(|(_, fields)| fields.iter().all(fits));
    let Some((name, fields)) = matching.max_by_key(|(_, fields)| fields.len()) else {
        return format!("this value has no field `{typed}`");
    };
    // Padding is named with a leading underscore.
    let choices = Vec::from_iter(fields.into_iter().filter(|field| !field.starts_with('_')));
    let advice = match name {
        "Weights" => format!(". To add it, write `// @weight {typed} = DEFAULT`"),
        "State" => format!(". To add it, write `// @state {typed} = AT_BIRTH`"),
        _ => String::new(),
    };
    format!("`{name}` has no field `{typed}`. {}{advice}", text::suggest(typed, &choices))
}

/// Returns the name and the fields of each struct that has any.
fn structs(source: &str) -> Vec<(&str, Vec<&str>)> {
    let words = Vec::from_iter(tokens(source).into_iter().map(|(word, _)| word));
    let declarations = words.split(|&word| word == "struct").skip(1).filter_map(|rest| {
        let body = rest.split(|&word| word == "}").next()?;
        let fields = Vec::from_iter(body.windows(2).filter(|two| two[1] == ":").map(|two| two[0]));
        (!fields.is_empty()).then(|| (body[0], fields))
    });
    declarations.collect()
}
