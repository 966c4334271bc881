//! The files that a document names. Each is kept as it was read, so a checkpoint needs no other.

use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Result;
use crate::document::{mentions_path, text};

/// The limit on the size of a scene, a species or a rule, in megabytes.
pub(crate) const FILE_LIMIT_MB: u64 = 4;

/// A file that a document names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Link {
    /// The path from the first document, which means the same on any machine.
    key: PathBuf,
    pub path: PathBuf,
}

impl Link {
    /// A link to the first document. The default link stands for the command line.
    pub fn root(path: impl Into<PathBuf>) -> Self {
        Self { key: PathBuf::new(), path: path.into() }
    }

    /// The file that this document means by `name`, with either kind of slash.
    pub fn beside(&self, name: &str) -> Self {
        let name = name.replace('\\', "/");
        let join = |file: &Path| file.parent().unwrap_or(Path::new("")).join(&name);
        Self { key: join(&self.key), path: join(&self.path) }
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Attachments {
    kept: BTreeMap<String, Content>,
    /// The paths of the files that came from the disk.
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The same paths, each by the key that its content is kept under.
    #[serde(skip)]
    pub origins: BTreeMap<String, PathBuf>,
    /// What has been made of the files, by each one's key and a variant.
    #[serde(skip)]
    decoded: BTreeMap<(PathBuf, String), Decoded>,
}

impl Attachments {
    pub fn bytes(&mut self, link: &Link, limit_mb: u64) -> Result<Arc<[u8]>> {
        let key = link.key.to_string_lossy().replace('\\', "/");
        if !self.kept.contains_key(&key) {
            self.paths.push(link.path.clone());
            self.origins.insert(key.clone(), link.path.clone());
        }
        self.fetched(&key, || text::read_bytes(&link.path, limit_mb))
    }

    /// What is kept under `key`.
    pub fn get(&self, key: &str) -> Option<&[u8]> {
        self.kept.get(key).map(|Content(bytes)| &**bytes)
    }

    /// What is kept under `key`, or else what `fetch` gives.
    pub fn fetched(
        &mut self,
        key: &str,
        fetch: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Arc<[u8]>> {
        if let Some(Content(bytes)) = self.kept.get(key) {
            return Ok(bytes.clone());
        }
        let bytes: Arc<[u8]> = fetch()?.into();
        self.kept.insert(key.into(), Content(bytes.clone()));
        Ok(bytes)
    }

    /// What `decode` makes of a file. It runs once for each file and `variant`, although a scene is
    /// read again for each keyframe and each edit.
    pub fn decoded<T: Any + Send + Sync + RefUnwindSafe>(
        &mut self,
        link: &Link,
        variant: &str,
        decode: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (link.key.clone(), variant.to_owned());
        if let Some(Ok(earlier)) =
            self.decoded.get(&key).map(|earlier| earlier.0.clone().downcast())
        {
            return Ok(earlier);
        }
        let value = Arc::new(decode(self)?);
        self.decoded.insert(key, Decoded(value.clone()));
        Ok(value)
    }

    pub fn text(&mut self, link: &Link) -> Result<String> {
        text::decode_file(&link.path, self.bytes(link, FILE_LIMIT_MB)?.to_vec())
    }

    /// These files without any that one of `overrides` names, so that it is read again.
    pub fn except(&self, overrides: &[String]) -> Self {
        let mut rest = self.clone();
        rest.kept.retain(|key, _| !overrides.iter().any(|set| mentions_path(set, key)));
        if rest.kept.len() < self.kept.len() {
            rest.decoded.clear();
        }
        rest
    }
}

/// Only [`Attachments::decoded`] makes one, and it asks for these two traits, which `dyn Any` hides.
#[derive(Clone, Debug)]
struct Decoded(Arc<dyn Any + Send + Sync>);

impl UnwindSafe for Decoded {}
impl RefUnwindSafe for Decoded {}

/// A file's bytes, which are stored as Base64.
#[derive(Clone)]
struct Content(Arc<[u8]>);

impl std::fmt::Debug for Content {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} bytes", self.0.len())
    }
}

impl Serialize for Content {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Content {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?);
        bytes.map(|bytes| Self(bytes.into())).map_err(serde::de::Error::custom)
    }
}
