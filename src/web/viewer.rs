//! Runs the viewer in the page's canvas, and passes it what is dropped and pasted there.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::Arc;

use super::{address, bridge, feed};
use crate::viewer::{FileKind, Host, Page, Session};
use crate::window::canvas;
use crate::window::shell::Shell;
use crate::{Result, Scene, Simulation, dataviz, platform};

const BUTTONS: [(&str, &str); 4] = [
    ("Files", "Open a scene, a rule, a species or a table. You can also drop or paste one"),
    ("Link", "Copy a link to this school, with your settings and this view"),
    ("Time", "Time this scene on your adapter"),
    ("Verify", "Check that your adapter gives the bits that exact scenes promise"),
];

#[derive(Default)]
struct PageState {
    /// The path of the table that is fetched from the site.
    fetched: Option<PathBuf>,
    /// The file that the running scene's data comes from.
    feed: RefCell<Option<PathBuf>>,
    /// The files that the address was last said to leave out.
    left_out: RefCell<Vec<String>>,
    warnings: RefCell<Vec<String>>,
    note: RefCell<Option<String>>,
}

/// Runs until the viewer fails. `feed` is the path of a table to keep fetching.
pub(super) async fn run(scene: Scene, feed: Option<String>, warnings: Vec<String>) -> Result<()> {
    // The viewer lasts as long as the page, and so does what it borrows.
    let page: &PageState = Box::leak(Box::new(PageState {
        fetched: feed.clone().map(Into::into),
        warnings: warnings.into(),
        ..Default::default()
    }));
    if let Some(path) = feed {
        let is_wanted = |path: &Path| page.feed.borrow().as_deref() == Some(path);
        wasm_bindgen_futures::spawn_local(feed::follow(path, is_wanted));
    }
    let start = async move |shell: &mut Shell| {
        shell.egui.set_os(egui::os::OperatingSystem::from_user_agent(&bridge::user_agent()));
        let simulation = Simulation::build(&shell.gpu, &scene, None).await?;
        platform::yield_now().await;
        let host = Box::leak(Box::new(Host {
            last_step: None,
            is_full_screen: false,
            capture: &|_, _, _| Ok(()),
            log: &bridge::log,
            check_interrupt: &|| Ok(()),
            page: Some(page),
        }));
        Session::open(shell, host, simulation).inspect(|_| bridge::show_canvas())
    };
    let mut copied = None;
    canvas::run(bridge::canvas(), start, move |shell| {
        bridge::set_title(&shell.title);
        exchange_clipboard(shell, &mut copied);
        bridge::take_arrivals().iter().for_each(|arrival| page.receive(shell, arrival));
    })
    .await
}

/// egui-winit has only a clipboard of its own here. What it copies is passed to the system's, and
/// what it pastes is dropped, because the page's own event follows.
fn exchange_clipboard(shell: &mut Shell, copied: &mut Option<String>) {
    shell.input.egui_input_mut().events.retain(|event| !matches!(event, egui::Event::Paste(_)));
    let text = shell.input.clipboard_text();
    if *copied != text {
        text.iter().for_each(|text| bridge::copy_text(text));
        *copied = text;
    }
}

impl PageState {
    fn receive(&self, shell: &mut Shell, arrival: &bridge::Arrival) {
        let (input, text) = (shell.input.egui_input_mut(), arrival.text());
        let (path, bytes): (PathBuf, _) = match arrival.kind().as_str() {
            "file" => (text.into(), arrival.bytes()),
            "paste" if shell.egui.text_edit_focused() => {
                return input.events.push(egui::Event::Paste(text));
            }
            "paste" => {
                let (kind, extension) = match FileKind::of_text(&text) {
                    FileKind::Rule => ("rule", "wgsl"),
                    FileKind::Species => ("species", "toml"),
                    _ => ("scene", "toml"),
                };
                // The name follows from the text, so that it replaces no other file of the scene.
                let hash = xxhash_rust::xxh3::xxh3_64(text.as_bytes()) >> 40;
                (format!("pasted-{kind}-{hash:06x}.{extension}").into(), text.into())
            }
            "note" => return drop(self.note.replace(Some(text))),
            _ => return self.warnings.borrow_mut().push(text),
        };
        platform::store(&path, Ok(bytes.into()));
        input.dropped_files.push(Arc::new(StoredFile(path)));
    }
}

impl Page for PageState {
    fn download(&self, name: &Path, bytes: &[u8]) {
        bridge::download(&name.to_string_lossy(), bytes);
    }

    fn set_address(&self, scene: &Scene, view: &[String], is_new_scene: bool) {
        let (address, left_out) = address::of(scene, view, self.fetched.as_deref());
        bridge::set_address(&address, is_new_scene);
        self.feed.replace(dataviz::feed_of(scene).and_then(|feed| feed.file()).map(Into::into));
        if self.left_out.replace(left_out.clone()) != left_out && !left_out.is_empty() {
            let names = left_out.join(", ");
            let warning =
                format!("The link has no room for {names}, so it will not open this scene");
            self.warnings.borrow_mut().push(warning);
        }
    }

    fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    fn take_note(&self) -> Option<String> {
        self.note.take()
    }

    fn buttons(&self) -> &'static [(&'static str, &'static str)] {
        &BUTTONS
    }

    fn press(&self, label: &str) {
        match label {
            "Files" => bridge::choose_files(),
            "Link" => bridge::copy_link(),
            run => bridge::go_to(&run.to_lowercase()),
        }
    }
}

/// A dropped file that is already among the page's files, where the viewer reads it.
#[derive(Debug)]
struct StoredFile(PathBuf);

impl egui::DroppedFile for StoredFile {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes_async(&self) -> Pin<Box<dyn Future<Output = Result<Vec<u8>, String>> + '_>> {
        let bytes = crate::document::text::read_bytes(&self.0, u32::MAX.into());
        Box::pin(std::future::ready(bytes.map_err(|error| error.to_string())))
    }
}
