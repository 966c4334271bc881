//! Keeps the driver's compiled pipelines on disk between runs, in one file for each adapter.
//!
//! The cache only saves time, so no failure here is reported. The file is replaced by renaming, and
//! any number of processes can share it without locks: the last to finish wins.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

/// The environment variable that names the cache's folder, or is `off`.
const VARIABLE: &str = "BAITBALL_CACHE";
/// The most bytes of the driver's that a file holds. Drivers never drop a pipeline, so a cache that
/// outgrows this is deleted, and the next run starts another.
const MAX_BYTES: usize = 64 << 20;
/// The start of a temporary file's name.
const TEMPORARY_PREFIX: &str = ".baitball-pipelines";
/// A temporary file of this age was left by a process that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// wgpu's pipeline cache, which any thread may use. It is saved when it is dropped.
#[derive(Debug)]
pub(super) struct PipelineCache {
    pub raw: wgpu::PipelineCache,
    file: CacheFile,
}

impl PipelineCache {
    /// Returns `None` if the device has no pipeline cache, or if the user wants none.
    pub fn open(device: &wgpu::Device) -> Option<Self> {
        if !device.features().contains(wgpu::Features::PIPELINE_CACHE) {
            return None;
        }
        let folder = match std::env::var_os(VARIABLE).filter(|value| !value.is_empty()) {
            Some(value) if value.eq_ignore_ascii_case("off") => return None,
            Some(folder) => std::path::absolute(folder).ok()?,
            None => user_cache_folder()?.join("baitball"),
        };
        let mut file = CacheFile::new(&folder, &device.adapter_info())?;
        let data = file.read();
        let descriptor = wgpu::PipelineCacheDescriptor {
            label: Some("pipeline cache"),
            data: data.as_deref(),
            fallback: true,
        };
        let filters = [
            wgpu::ErrorFilter::Validation,
            wgpu::ErrorFilter::OutOfMemory,
            wgpu::ErrorFilter::Internal,
        ];
        let [first, second, third] = filters.map(|filter| device.push_error_scope(filter));
        // SAFETY: the driver trusts these bytes, so they must have come from `get_data` on an
        // adapter with the same key. The checksum shows that they are what `CacheFile::write` was
        // given for this adapter and driver. It cannot detect a forgery, but whoever can write the
        // user's cache folder can already replace the shaders that the driver itself keeps there.
        let raw = unsafe { device.create_pipeline_cache(&descriptor) };
        let errors = [third, second, first].map(|scope| pollster::block_on(scope.pop()));
        if errors.iter().any(Option::is_some) {
            // Otherwise every later run would be refused the same data.
            fs::remove_file(&file.path).ok();
            return None;
        }
        Some(Self { raw, file })
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        if let Some(data) = self.raw.get_data() {
            self.file.write(&data).ok();
        }
    }
}

/// Where the system keeps a user's caches. Only Vulkan has a pipeline cache, so Apple's systems need
/// no case.
fn user_cache_folder() -> Option<PathBuf> {
    let variable = if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" };
    let named = std::env::var_os(variable).map(PathBuf::from);
    let usual = std::env::home_dir().map(|home| home.join(".cache"));
    named.into_iter().chain(usual).find(|folder| folder.is_absolute())
}

type Checksum = [u8; 16];

/// A checksum, followed by the driver's data.
#[derive(Debug)]
struct CacheFile {
    path: PathBuf,
    /// A hash of the adapter, its driver and this release. It seeds the checksum, so a stale file
    /// is refused as a damaged one is.
    seed: u64,
    /// The checksum of the data that was read.
    stored: Option<Checksum>,
}

impl CacheFile {
    fn new(folder: &Path, adapter: &wgpu::AdapterInfo) -> Option<Self> {
        let key = wgpu::util::pipeline_cache_key(adapter)?;
        let wgpu::AdapterInfo { name, driver, driver_info, .. } = adapter;
        let identity = [&key, name, driver, driver_info, env!("CARGO_PKG_VERSION")].join("\n");
        Some(Self { path: folder.join(key), seed: xxh3_64(identity.as_bytes()), stored: None })
    }

    fn checksum(&self, data: &[u8]) -> Checksum {
        xxh3_128_with_seed(data, self.seed).to_le_bytes()
    }

    /// Returns the driver's data, unless the file is missing, damaged or stale.
    fn read(&mut self) -> Option<Vec<u8>> {
        // Opening a pipe would block.
        let mut file = self.path.is_file().then(|| File::open(&self.path))?.ok()?;
        let (mut checksum, mut data) = (Checksum::default(), Vec::new());
        file.read_exact(&mut checksum).ok()?;
        file.take(MAX_BYTES as u64).read_to_end(&mut data).ok()?;
        self.stored = (checksum == self.checksum(&data)).then_some(checksum);
        self.stored.map(|_| data)
    }

    /// Replaces the file, unless `data` is what it held. There is no need to wait for the disk,
    /// because the checksum exposes a write that a power cut has torn.
    fn write(&self, data: &[u8]) -> io::Result<()> {
        if data.len() > MAX_BYTES {
            return fs::remove_file(&self.path);
        }
        let checksum = self.checksum(data);
        if self.stored == Some(checksum) {
            return Ok(());
        }
        let folder = self.path.parent().ok_or(io::ErrorKind::NotFound)?;
        fs::create_dir_all(folder)?;
        let mut temporary =
            tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempfile_in(folder)?;
        temporary.write_all(&checksum)?;
        temporary.write_all(data)?;
        let (_, written) = temporary.keep()?;
        crate::platform::system::rename(&written, &self.path)
            .inspect_err(|_| _ = fs::remove_file(&written))?;
        remove_abandoned_files(folder)
    }
}

fn remove_abandoned_files(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)?.flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        let is_temporary = entry.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX);
        if is_temporary && age().is_some_and(|age| age > ABANDONED_AFTER) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file_in(folder: &Path, driver_info: &str) -> CacheFile {
        let mut adapter = crate::shader_tests::gpu().device().adapter_info();
        (adapter.backend, adapter.driver_info) = (wgpu::Backend::Vulkan, driver_info.into());
        CacheFile::new(folder, &adapter).unwrap()
    }

    #[test]
    fn only_whole_data_from_the_same_driver_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = file_in(&folder.path().join("new/folder"), "1.0");
        assert_eq!(file.read(), None);
        file.write(b"pipelines").unwrap();
        assert_eq!(file.read().unwrap(), b"pipelines");
        assert_eq!(file_in(file.path.parent().unwrap(), "1.1").read(), None);

        let whole = fs::read(&file.path).unwrap();
        for index in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[index] ^= 1;
            for damaged in [&flipped, &whole[..index], &[&whole, &whole[index..]].concat()] {
                fs::write(&file.path, damaged).unwrap();
                assert_eq!(file.read(), None);
            }
        }
    }

    #[test]
    fn the_folder_stays_bounded() {
        let folder = tempfile::tempdir().unwrap();
        let file = file_in(folder.path(), "1.0");
        let long_ago = std::time::SystemTime::now() - 2 * ABANDONED_AFTER;
        let [abandoned, in_use, foreign] =
            [".baitball-pipelinesA", ".baitball-pipelinesB", "notes"]
                .map(|name| folder.path().join(name));
        File::create(&in_use).unwrap();
        for path in [&abandoned, &foreign] {
            File::create(path).unwrap().set_modified(long_ago).unwrap();
        }
        file.write(b"pipelines").unwrap();
        assert!(file.path.exists() && !abandoned.exists() && in_use.exists() && foreign.exists());
        file.write(&vec![0; MAX_BYTES + 1]).unwrap();
        assert!(!file.path.exists());
    }

    #[test]
    fn a_reader_among_writers_always_finds_one_writers_data() {
        let folder = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for writer in 1..=4 {
                let folder = folder.path();
                scope.spawn(move || {
                    for _ in 0..20 {
                        let mut file = file_in(folder, "1.0");
                        file.write(&vec![writer; 10_000 * usize::from(writer)]).unwrap();
                        let data = file.read().unwrap();
                        assert_eq!(data, vec![data[0]; 10_000 * usize::from(data[0])]);
                    }
                });
            }
        });
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
