//! Reading text as people save it, and suggesting what they meant.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::backslashes::{BACKSLASH_ADVICE, with_escapes};
use crate::{Error, Result, platform};

/// Reads a whole text file of at most `limit_mb` mebibytes, with `\n` line endings.
pub(crate) fn read(path: &Path, limit_mb: u64) -> Result<String> {
    decode_file(path, read_bytes(path, limit_mb)?)
}

/// The text in the bytes of the file at `path`.
pub(crate) fn decode_file(path: &Path, bytes: Vec<u8>) -> Result<String> {
    let problem = if bytes.starts_with(b"PK\x03\x04") {
        "this is not a text file, but a zip archive or a workbook. Unpack it, or save it as text"
    } else {
        "this is not a text file. Save it as UTF-8 text"
    };
    decode(bytes).ok_or_else(|| Error::input(path.display(), problem))
}

pub(crate) fn read_bytes(path: &Path, limit_mb: u64) -> Result<Vec<u8>> {
    // An address may have been given in place of a path.
    let refuse =
        |problem: String| Error::input(super::secrets::hide(&path.to_string_lossy()), problem);
    let unreadable = |error| unreadable(path, error);
    let too_large = || refuse(format!("over the limit of {limit_mb} MB for such a file"));

    let limit = limit_mb << 20;
    let file = platform::open(path).map_err(unreadable)?;
    if platform::stamp(path).is_some_and(|stamp| stamp.bytes > limit) {
        return Err(too_large());
    }
    // A pipe or a device reports no length, so the read is bounded too.
    let mut bytes = Vec::new();
    let length = file.take(limit + 1).read_to_end(&mut bytes);
    if length.map_err(unreadable)? as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The error for a file that cannot be opened or read.
pub(crate) fn unreadable(path: &Path, error: std::io::Error) -> Error {
    let place = super::secrets::hide(&path.to_string_lossy());
    if let Some(typed) = with_escapes(&place) {
        return Error::input(typed, format!("cannot read: {error}. {BACKSLASH_ADVICE}"));
    }
    // A page has no paths, and its errors have their own advice.
    let advice = if platform::IS_BROWSER { "" } else { ". Check the path" };
    Error::input(place, format!("cannot read: {error}{advice}"))
}

/// The encoding of text that starts with `bytes`, if it has a byte order mark or is UTF-16.
pub(super) fn unicode_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let unmarked_utf16 = match bytes[..] {
        [1..=255, 0, _, _, ..] => Some(UTF_16LE),
        [0, 1..=255, _, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    marked.or(unmarked_utf16)
}

/// UTF-8 or UTF-16, marked or not; anything else is taken as a legacy code page.
fn decode(bytes: Vec<u8>) -> Option<String> {
    let mut text = match unicode_encoding(&bytes) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| decode_legacy(error.as_bytes())),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    (!text.contains('\0')).then_some(text)
}

/// Guesses the code page. A few accents are too little to go on, and are most often Western.
fn decode_legacy(bytes: &[u8]) -> String {
    let has_foreign_word = bytes.windows(3).any(|three| three.iter().all(|byte| !byte.is_ascii()));
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, chardetng::Utf8Detection::Deny);
    if has_foreign_word { guess } else { WINDOWS_1252 }.decode(bytes).0.into_owned()
}

/// The 1-based line that holds byte `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset.min(text.len())];
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

/// The option that takes the fewest edits to reach from `typed`.
pub(crate) fn nearest<'a>(typed: &str, options: &[&'a str]) -> Option<&'a str> {
    let typed = excerpt(typed).to_lowercase();
    let likeness = |option: &str| {
        let option = option.to_lowercase();
        strsim::normalized_damerau_levenshtein(&typed, &option)
            + strsim::jaro_winkler(&typed, &option)
    };
    let best = options.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    best.copied()
}

/// "Did you mean …?", followed by every option.
pub(crate) fn suggest(typed: &str, options: &[&str]) -> String {
    match nearest(typed, options) {
        Some(best) => format!("Did you mean `{best}`? The choices are {}", options.join(", ")),
        None => "There are none to choose from".into(),
    }
}

/// Users' text, cut to a length that a message can quote, and free of terminal controls and of the
/// secrets in any address.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let text = super::secrets::hide(text);
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let mut short: String = text.chars().take(LONGEST).map(printable).collect();
    if text.chars().nth(LONGEST).is_some() {
        short.push('…');
    }
    short
}
