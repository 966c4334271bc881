//! Paths of Windows in TOML, where a backslash between double quotes starts an escape.

use toml_edit::Value;

/// The fix for a path whose backslashes were read as escapes.
pub(super) const BACKSLASH_ADVICE: &str = "Between double quotes a backslash starts an escape, such \
    as \\n. Write a path with forward slashes, or in single quotes, as in 'C:\\fish\\new.toml'";

/// Returns the VALUE of `KEY=VALUE`: a TOML value, or else bare text. A path of Windows in double
/// quotes keeps its backslashes.
pub(crate) fn typed_value(typed: &str) -> Value {
    let typed = typed.trim();
    let quoted = typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let path = quoted.filter(|inner| inner.contains('\\') && !inner.contains('"'));
    match (typed.parse::<Value>(), path) {
        (Err(_), Some(path)) => path.into(),
        (Err(_), None) => typed.into(),
        (Ok(Value::String(text)), Some(path))
            if starts_as_path(path) && text.value().contains(char::is_control) =>
        {
            path.into()
        }
        (Ok(value), _) => value,
    }
}

fn starts_as_path(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':', b'\\', ..] if letter.is_ascii_alphabetic())
        || [r"\\", r".\", r"..\"].iter().any(|start| text.starts_with(start))
}

/// Returns whether a line of TOML is at fault only in its backslashes.
pub(super) fn has_bad_escape(line: &str) -> bool {
    let parses = |line: &str| line.parse::<toml_edit::DocumentMut>().is_ok();
    line.contains('\\') && !parses(line) && parses(&line.replace('\\', "/"))
}

/// Returns a path as it was typed, if some of its backslashes were read as escapes.
pub(super) fn with_escapes(path: &str) -> Option<String> {
    const ESCAPES: [(char, &str); 6] = [
        ('\n', r"\n"),
        ('\r', r"\r"),
        ('\t', r"\t"),
        ('\x08', r"\b"),
        ('\x0c', r"\f"),
        ('\x1b', r"\e"),
    ];
    let typed = ESCAPES.iter().fold(path.to_owned(), |path, (c, escape)| path.replace(*c, escape));
    (typed != path).then_some(typed)
}

/// Returns whether `KEY=VALUE` holds `path`, which has forward slashes, with either kind of slash.
pub(crate) fn mentions_path(assignment: &str, path: &str) -> bool {
    [r"\", r"\\"].iter().any(|slash| assignment.replace(slash, "/").contains(path))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Node;

    #[test]
    fn a_path_keeps_its_backslashes_however_it_is_quoted() {
        for path in [
            r"C:\new\rule.wgsl",
            r"C:\Users\me\a b.wgsl",
            r"\\nas\temp\r.wgsl",
            r"\\server\share\a.wgsl",
            r".\rule.wgsl",
            r"..\tank.toml",
            r"my\own.wgsl",
        ] {
            let escaped = path.replace('\\', r"\\");
            for typed in
                [path.into(), format!("'{path}'"), format!("\"{path}\""), format!("\"{escaped}\"")]
            {
                assert_eq!(typed_value(&typed).as_str(), Some(path), "{typed}");
                assert!(mentions_path(&format!("a={typed}"), &path.replace('\\', "/")), "{typed}");
            }
        }
        assert!(!mentions_path(r"a=my\own.wgsl", "my/other.wgsl"));
    }

    #[test]
    fn other_text_keeps_its_escapes() {
        assert_eq!(typed_value(r#""two\nlines""#).as_str(), Some("two\nlines"));
        assert_eq!(typed_value(r#" "up{job=\"a\"}" "#).as_str(), Some(r#"up{job="a"}"#));
        assert_eq!(typed_value("2").as_integer(), Some(2));
    }

    #[test]
    fn a_file_with_a_path_in_double_quotes_is_told_how_to_write_it() {
        let problem = |toml| Node::parse("a.toml", toml).unwrap_err().to_string();
        let message = problem("[flock]\nrule = \"C:\\Users\\me\\a.wgsl\" # mine\n");
        assert!(
            message.starts_with("a.toml:2") && message.ends_with(BACKSLASH_ADVICE),
            "{message}"
        );
        assert!(problem("rule = C:\\a.wgsl").contains("text in straight quotes"));
    }
}
