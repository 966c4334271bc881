//! A page's address, which holds a scene and its settings as the command line does.
//!
//! The query has the scene's name and its overrides. Any files that the scene needs are in the
//! fragment, which a browser does not send to the server. Each is `file=NAME:DATA`, where the data is
//! raw DEFLATE in URL-safe Base64. People keep links, so this form must not change.

use std::io::Read;
use std::path::Path;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};

use crate::dataviz::feed::FEED_KEY;
use crate::document::{FILE_LIMIT_MB, same_key, text};
use crate::{Error, Overrides, Result, Scene, dataviz};

const PLACE: &str = "the page's address";
const KEYS: [&str; 9] = ["scene", "fish", "steps", "seed", "set", "feed", "run", "only", "file"];
const DEFAULT_SCENE: &str = "ocean";
/// The most bytes of an address. Longer ones do not survive mail and chat programs.
const MAX_BYTES: usize = 64 << 10;
/// The most bytes that the files of an address may inflate to, together.
const MAX_FILE_BYTES: usize = (FILE_LIMIT_MB << 20) as usize;

/// What the page is to do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Run {
    #[default]
    View,
    Verify,
    Time,
}

#[derive(Debug, Default)]
pub(super) struct Address {
    pub run: Run,
    pub scene: String,
    /// Its feed is an address on the page's own site, as it was typed.
    pub overrides: Overrides,
    /// The one check for `verify` to run.
    pub only: Option<String>,
    /// Each file's name and contents.
    pub files: Vec<(String, Vec<u8>)>,
    pub warnings: Vec<String>,
}

impl Address {
    /// Reads the query and the fragment, each with or without its leading mark.
    pub fn parse(query: &str, fragment: &str) -> Result<Self> {
        if query.len() + fragment.len() > MAX_BYTES {
            let problem = format!(
                "it is over the limit of {} KB. Drop its files here instead",
                MAX_BYTES >> 10
            );
            return Err(Error::input(PLACE, problem));
        }
        let mut address = Self { scene: DEFAULT_SCENE.into(), ..Self::default() };
        for part in [query, fragment] {
            for (key, value) in
                form_urlencoded::parse(part.trim_start_matches(['?', '#']).as_bytes())
            {
                address.set(&key, value.into())?;
            }
        }
        Ok(address)
    }

    fn set(&mut self, key: &str, value: String) -> Result<()> {
        let refuse = |wanted: &str| {
            let problem = format!("`{key}` cannot be `{}`. Give {wanted}", text::excerpt(&value));
            Error::input(PLACE, problem)
        };
        let number = || value.trim().parse().map(Some).map_err(|_| refuse("a whole number"));
        match KEYS.into_iter().find(|known| same_key(known, key)) {
            Some("scene") => self.scene = value,
            Some("fish") => self.overrides.fish = number()?,
            Some("steps") => self.overrides.steps = number()?,
            Some("seed") => self.overrides.seed = number()?,
            Some("set") => self.overrides.set.push(value),
            Some("feed") => self.overrides.feed = Some(value),
            Some("only") => self.only = Some(value),
            Some("file") => self.add_file(&value)?,
            Some(_) => {
                let runs = [("view", Run::View), ("verify", Run::Verify), ("time", Run::Time)];
                let named = runs.into_iter().find(|(name, _)| same_key(name, &value));
                self.run = named.ok_or_else(|| refuse("view, verify or time"))?.1;
            }
            None => self.warnings.push(format!(
                "{PLACE}: `{}` is ignored. {}, or `set=KEY=VALUE` for a scene key",
                text::excerpt(key),
                text::suggest(key, &KEYS)
            )),
        }
        Ok(())
    }

    fn add_file(&mut self, value: &str) -> Result<()> {
        let (name, data) = value.rsplit_once(':').unwrap_or((value, ""));
        let refuse =
            |problem: &str| Error::input(PLACE, format!("{} {problem}", text::excerpt(name)));
        let damaged = || refuse("is damaged or cut short. Copy the whole link again");
        let deflated = BASE64_URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())?;
        let room = MAX_FILE_BYTES - self.files.iter().map(|file| file.1.len()).sum::<usize>();
        let (mut decoder, mut bytes) =
            (DeflateDecoder::new(&deflated[..]).take(room as u64 + 1), Vec::new());
        match decoder.read_to_end(&mut bytes) {
            Ok(len) if len > room => Err(refuse(&format!(
                "takes its files over {FILE_LIMIT_MB} MB. Drop it here instead"
            ))),
            Ok(1..) => {
                self.files.push((name.into(), bytes));
                Ok(())
            }
            Ok(0) | Err(_) => Err(damaged()),
        }
    }
}

/// Returns the query and the fragment that lead to `scene` with the overrides of `view` on top, and
/// the names of any files that there is no room for. `fetched` is the feed that the site serves, if any.
pub(super) fn of(scene: &Scene, view: &[String], fetched: Option<&Path>) -> (String, Vec<String>) {
    let mut address = format!("?scene={}", escape(&scene.source.name));
    let feed = dataviz::feed_of(scene).and_then(|feed| feed.file());
    let (fetched, dropped) = if feed == fetched { (feed, None) } else { (None, feed) };
    let all = Vec::from_iter(scene.source.set.iter().chain(view));
    for (index, set) in all.iter().enumerate() {
        // A link's own view would otherwise stay behind the new one, each time that it is shared.
        if all[index + 1..].iter().any(|later| replaces(later, set)) {
            continue;
        }
        address += &match (set.split_once('='), fetched) {
            (Some((key @ ("fish" | "steps" | "seed"), value)), _)
                if value.parse::<u64>().is_ok() =>
            {
                format!("&{key}={value}")
            }
            (Some((FEED_KEY, _)), Some(feed)) => {
                format!("&feed={}", escape(&feed.to_string_lossy()))
            }
            _ => format!("&set={}", escape(set)),
        };
    }
    let (mut left_out, mut mark, mut room) = (Vec::new(), '#', MAX_FILE_BYTES);
    for (name, bytes) in files_of(scene, dropped) {
        let part =
            (bytes.len() <= room).then(|| format!("{mark}file={}:{}", escape(&name), pack(bytes)));
        match part.filter(|part| address.len() + part.len() <= MAX_BYTES) {
            Some(part) => (address, mark, room) = (address + &part, '&', room - bytes.len()),
            None => left_out.push(name),
        }
    }
    (address, left_out)
}

/// Returns whether one override leaves nothing of an earlier one. Tables merge, so of those it knows
/// only the viewer's own.
fn replaces(later: &str, earlier: &str) -> bool {
    let is_view = |set: &str| set.starts_with("camera={ target = ");
    match (later.split_once('='), earlier.split_once('=')) {
        _ if is_view(later) && is_view(earlier) => true,
        (Some((key, value)), Some((other, _))) => key == other && !value.contains('{'),
        _ => false,
    }
}

/// Returns the scene's own file if it has one, the files that it names, and any dropped `feed`.
fn files_of<'a>(scene: &'a Scene, feed: Option<&Path>) -> Vec<(String, &'a [u8])> {
    let source = &scene.source;
    let name_of = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let own = source.path.as_ref().map(|_| (source.name.clone(), source.toml.as_bytes()));
    let named = source
        .files
        .origins
        .iter()
        .filter_map(|(key, path)| Some((name_of(path), source.files.get(key)?)));
    // A scene keeps the rules and the species that later overrides have replaced.
    let is_replaced = |name: &str| {
        (name.ends_with(".wgsl") || name.ends_with(".toml"))
            && !source.set.iter().chain([&source.toml]).any(|text| text.contains(name))
    };
    let feed = feed.map(name_of).zip(source.files.get(FEED_KEY));
    own.into_iter().chain(named.filter(|(name, _)| !is_replaced(name))).chain(feed).collect()
}

fn pack(bytes: &[u8]) -> String {
    let mut deflated = Vec::new();
    let mut encoder = DeflateEncoder::new(bytes, Compression::default());
    encoder.read_to_end(&mut deflated).expect("a Vec grows to fit");
    BASE64_URL_SAFE_NO_PAD.encode(deflated)
}

/// Escapes a value, but leaves two marks that are safe there and common, so that it can be read.
fn escape(value: &str) -> String {
    let escaped = String::from_iter(form_urlencoded::byte_serialize(value.as_bytes()));
    escaped.replace("%3D", "=").replace("%2F", "/")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(address: &str) -> Result<Address> {
        let (query, fragment) = address.split_once('#').unwrap_or((address, ""));
        Address::parse(query, fragment)
    }

    #[test]
    fn a_scene_with_its_files_and_any_text_comes_back_from_its_address() {
        let folder = tempfile::tempdir().unwrap();
        let (path, rule) = (folder.path().join("a b&c#.toml"), crate::scene::BUILT_IN_RULES[0].1);
        std::fs::write(&path, "flock.rule = 'mine.wgsl' # é").unwrap();
        std::fs::write(folder.path().join("mine.wgsl"), rule).unwrap();
        let set = vec!["description=<b>1+1 & 100% #ü</b>".to_owned(), "flock.cohesion=2".into()];
        let overrides = Overrides { fish: Some(9), set: set.clone(), ..Overrides::default() };
        let (link, left_out) = of(&Scene::load(&path, &overrides).unwrap(), &[], None);
        assert!(
            link.contains("&set=flock.cohesion=2&fish=9#file=") && left_out.is_empty(),
            "{link}"
        );

        let address = read(&link).unwrap();
        assert_eq!((&*address.scene, address.overrides.fish), ("a b&c#.toml", Some(9)));
        assert_eq!(address.overrides.set, set);
        let scene_file = (address.scene, std::fs::read(&path).unwrap());
        assert_eq!(address.files, [scene_file, ("mine.wgsl".into(), rule.into())]);
        for cut in 1..40 {
            let error = read(&link[..link.len() - cut]).unwrap_err().to_string();
            assert!(error.contains("mine.wgsl is damaged or cut short"), "{error}");
        }
    }

    #[test]
    fn a_link_of_the_first_form_still_opens() {
        let address =
            read("?Scene=s.toml&SEED=2&run=Time&set=a.b=c+d#file=s.toml:S8sszlCwVTAGAA").unwrap();
        assert_eq!((address.run, address.overrides.seed), (Run::Time, Some(2)));
        assert_eq!(address.overrides.set, ["a.b=c d"]);
        assert_eq!(address.files, [("s.toml".into(), b"fish = 3".into())]);
        assert!(address.warnings.is_empty());
    }

    #[test]
    fn a_new_view_replaces_the_one_that_the_link_had() {
        let view = |yaw| {
            [format!("camera={{ target = [0, 0, 0], yaw = {yaw} }}"), "camera.cuts=false".into()]
        };
        let overrides = Overrides { set: view(1).into(), ..Overrides::default() };
        let (link, _) = of(&Scene::load("bench", &overrides).unwrap(), &view(2), None);
        assert_eq!(read(&link).unwrap().overrides.set, view(2));
    }

    #[test]
    fn what_is_wrong_or_too_large_is_named() {
        let error = |address: &str| read(address).unwrap_err().to_string();
        assert!(error("?fish=many").contains("`fish` cannot be `many`. Give a whole number"));
        assert!(error("?run=fast").contains("view, verify or time"));
        assert!(error(&format!("?set={}", "x".repeat(MAX_BYTES))).contains("limit of 64 KB"));
        let half = pack(&vec![0; MAX_FILE_BYTES / 2 + 1]);
        assert!(
            error(&format!("#file=a:{half}&file=b:{half}")).contains("b takes its files over 4 MB")
        );
        assert!(read("?fihs=3").unwrap().warnings[0].contains("`fihs` is ignored"));

        let folder = tempfile::tempdir().unwrap();
        let noise = String::from_iter(
            (0..20_000_u64).map(|n| format!("{:x}", xxhash_rust::xxh3::xxh3_64(&n.to_le_bytes()))),
        );
        std::fs::write(folder.path().join("long.toml"), format!("fish = 3 # {noise}")).unwrap();
        let scene = Scene::load(folder.path().join("long.toml"), &Overrides::default()).unwrap();
        assert_eq!(of(&scene, &[], None), ("?scene=long.toml".into(), vec!["long.toml".into()]));
    }
}
