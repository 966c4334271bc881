//! Recognises JSON, and finds a value in it by its dotted path.

use serde_json::Value;

/// Returns whether text starts as JSON does. A title above a table may start with a bracket too, so
/// what follows the bracket counts.
pub(super) fn is_json(text: &str) -> bool {
    let after = text.trim_start().strip_prefix(['[', '{']).map(str::trim_start);
    after.is_some_and(|after| after.is_empty() || after.starts_with(['{', '"', ']', '}']))
}

/// Returns whether a value is a list with an object in it.
pub(super) fn is_table(value: &Value) -> bool {
    value.as_array().is_some_and(|list| list.iter().any(Value::is_object))
}

/// Returns a number, which may be written as text.
pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

/// Returns the value at a dotted path, whose keys may be in any letter case and may hold dots. A
/// list takes an index, as in `results.0` or `results[-1]`, where -1 is the last.
pub(super) fn field<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    child(value, path).or_else(|| {
        path.match_indices(['.', '[']).find_map(|(at, _)| {
            let rest = &path[at..];
            field(child(value, &path[..at])?, rest.strip_prefix('.').unwrap_or(rest))
        })
    })
}

fn child<'a>(value: &'a Value, key: &str) -> Option<&'a Value> {
    let Value::Array(list) = value else {
        let keys = value.as_object()?;
        let ignoring_case = || keys.iter().find(|(own, _)| own.eq_ignore_ascii_case(key));
        return keys.get(key).or_else(|| Some(ignoring_case()?.1));
    };
    let bare = key.strip_prefix('[').and_then(|key| key.strip_suffix(']')).unwrap_or(key);
    match bare.parse::<isize>() {
        Ok(index @ 0..) => list.get(index.unsigned_abs()),
        Ok(from_end) => list.get(list.len().checked_add_signed(from_end)?),
        Err(_) => Some(list.iter().filter_map(parameter).find(|(own, _)| *own == key)?.1),
    }
}

/// Reads an item of a list of parameters, which GA4 writes as
/// `{"key": NAME, "value": {"string_value": VALUE, "int_value": null}}`.
pub(super) fn parameter(item: &Value) -> Option<(&str, &Value)> {
    let value = match item.get("value")? {
        Value::Object(typed) => typed.values().find(|value| !value.is_null())?,
        plain => plain,
    };
    Some((item.get("key")?.as_str()?, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_indexes_lists_and_names_parameters() {
        let value = serde_json::json!({
            "Runs": [{ "ms": 1 }, { "ms": 2, "grid": [[3, 4]] }],
            "a.b": { "[c] d": 5 },
            "params": [{ "key": "n", "value": { "string_value": null, "int_value": 6 } }],
        });
        let found = ["runs.0.ms", "runs[-1].ms", "runs.-1.grid[0][0]", "runs[1].grid.0.1"];
        for (path, expected) in found.into_iter().chain(["a.b.[c] d", "params.n"]).zip(1..) {
            assert_eq!(field(&value, path), Some(&expected.into()), "{path}");
        }
        for path in ["runs.2.ms", "runs[-3]", "runs.ms", "params.m", "", ".", "["] {
            assert_eq!(field(&value, path), None, "{path}");
        }
    }
}
