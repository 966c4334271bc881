//! Inflates gzip, with a limit on the inflated size.

use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::{Error, Result};

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

/// Inflates the bytes of the file at `path` if they are gzip, and otherwise returns them unchanged.
pub(crate) fn inflate(path: &Path, bytes: Vec<u8>, limit_mb: u64) -> Result<Vec<u8>> {
    if !is_gzip(&bytes) {
        return Ok(bytes);
    }
    let refuse = |problem: String| Error::input(path.display(), problem);
    let damaged =
        |error| refuse(format!("this gzip data is damaged or cut short: {error}. Fetch it again"));
    // The size in gzip's trailer cannot be trusted, so a first pass measures it and keeps nothing.
    let limit = limit_mb << 20;
    let mut bounded = MultiGzDecoder::new(&bytes[..]).take(limit + 1);
    let length = io::copy(&mut bounded, &mut io::sink()).map_err(damaged)?;
    if length > limit {
        return Err(refuse(format!("this inflates past the limit of {limit_mb} MB. Split it")));
    }
    let mut inflated = vec![0; length as usize];
    MultiGzDecoder::new(&bytes[..]).read_exact(&mut inflated).map_err(damaged)?;
    Ok(inflated)
}

/// Compresses `bytes` as one gzip member.
#[cfg(test)]
pub(crate) fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut compressed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(bytes, flate2::Compression::fast());
    encoder.read_to_end(&mut compressed).unwrap();
    compressed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_joined_up_to_the_limit_and_damage_is_refused() {
        let inflate = |bytes: &[u8]| inflate(Path::new("f.gz"), bytes.into(), 1);
        assert_eq!(inflate(&[compress(b"ab"), compress(b"c")].concat()).unwrap(), b"abc");
        let full = compress(&vec![b'a'; 1 << 20]);
        assert_eq!(inflate(&full).unwrap().len(), 1 << 20);

        let error = |bytes: &[u8]| inflate(bytes).unwrap_err().to_string();
        assert!(error(&[&full[..], &compress(b"a")].concat()).contains("limit of 1 MB"));
        assert!(error(&full[..full.len() - 1]).starts_with("f.gz: this gzip data is damaged"));
    }
}
