//! Names the files that the window writes, and saves clips and the edited scene.

use std::path::{Path, PathBuf};

use super::controls::Controls;
use super::live_scene::LiveScene;
use crate::gpu::Recorder;
use crate::output::{Film, FilmWriter, OffscreenRenderer};
use crate::render::Purpose;
use crate::{Camera, Follow, Gpu, Result, Scene, scene_file};

/// A clip's frames per second.
pub(super) const CLIP_RATE: f64 = 30.0;
/// The widest GIF, in pixels. One of the whole window would take megabytes a second.
const MAX_GIF_WIDTH: u32 = 640;

/// Returns the first of `STEM-1.EXTENSION`, `STEM-2.EXTENSION` and so on that does not exist in the
/// working folder.
pub(super) fn unused_path(stem: &str, extension: &str) -> PathBuf {
    let names = (1_u32..).map(|number| PathBuf::from(format!("{stem}-{number}.{extension}")));
    names.into_iter().find(|name| !name.exists()).unwrap_or_default()
}

/// Returns the scene's own file, or an unused name for a scene that has none.
pub(super) fn default_scene_path(scene: &Scene) -> PathBuf {
    let stem = scene.source.name.strip_suffix(".toml").unwrap_or(&scene.source.name);
    scene.source.path.clone().unwrap_or_else(|| unused_path(stem, "toml"))
}

/// Returns the overrides that give the scene the current camera, if the user has changed that.
pub(super) fn view_overrides(scene: &Scene, controls: &Controls) -> Vec<String> {
    let (camera, viewpoint) = (&controls.camera, &scene.presentation.viewpoint);
    let mut overrides = Vec::new();
    if controls.is_cutting() != viewpoint.cuts.is_some() {
        overrides.push(format!("camera.cuts={}", controls.is_cutting()));
    }
    if *camera != controls.initial_camera && !controls.is_cutting() {
        let followed = match camera.follow {
            None | Some(Follow::Shots) => "nothing".into(),
            Some(Follow::School) => "school".into(),
            Some(Follow::Fish(id)) => toml_edit::Value::from(i64::from(id)),
            Some(Follow::Species(index)) => {
                scene.model.species[index as usize].name.as_str().into()
            }
        };
        overrides.push(camera.as_override());
        if camera.follow != viewpoint.follow {
            overrides.push(format!("camera.follow={followed}"));
        }
    }
    overrides
}

/// Returns the text to save at `path`: the scene, with its [`view_overrides`]. It refuses to
/// overwrite edits to the file that have not been reloaded.
pub(super) fn scene_text(scene: &Scene, controls: &Controls, path: &Path) -> Result<String> {
    let view = view_overrides(scene, controls);
    let scene = if view.is_empty() {
        scene.clone()
    } else {
        scene_file::from_source(&scene.source, &view)?
    };
    let toml = scene_file::to_toml(&scene, path)?;
    if scene_file::unread_edits(&scene.source, path).is_some_and(|edited| edited != toml) {
        let problem = "it has edits that the window has not taken in, which saving would lose. \
                       Mend the file, or save under another name";
        return Err(crate::Error::input(path.display(), problem));
    }
    Ok(toml)
}

/// A video being recorded. Its frames are evenly spaced in simulated time, however slowly they are
/// drawn.
pub(super) struct Clip {
    path: PathBuf,
    film: FilmWriter,
    warning: Option<String>,
    size: [u32; 2],
    /// The renderer, with the [`LiveScene::generation`] of the simulation that it was made for.
    offscreen: Option<(u32, OffscreenRenderer)>,
    pub frames: u32,
}

impl Clip {
    /// Starts an MP4, or a GIF where there is no ffmpeg.
    pub fn start(gpu: &Gpu, window: [u32; 2]) -> Result<Self> {
        let open = |extension, size| {
            let path = unused_path("baitball", extension);
            let film = Film::create(&path, size, CLIP_RATE)?;
            let warning = film.warning().map(String::from);
            Ok(Self {
                path,
                film: FilmWriter::start(gpu, film, 1)?,
                warning,
                size,
                offscreen: None,
                frames: 0,
            })
        };
        let narrow =
            window.map(|side| (side * MAX_GIF_WIDTH / window[0].max(MAX_GIF_WIDTH)).max(1));
        open("mp4", window).or_else(|_: crate::Error| open("gif", narrow))
    }

    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Passes on the frames that have arrived, and adds the drawing of another to `encoder`.
    pub fn add_frame(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        live: &LiveScene,
        camera: &Camera,
        lag: f64,
    ) -> Result<()> {
        self.film.collect(false)?;
        let cached = self.offscreen.take().filter(|(generation, _)| *generation == live.generation);
        let mut offscreen = match cached {
            Some((_, offscreen)) => offscreen,
            None => OffscreenRenderer::for_purpose(&live.simulation, self.size, Purpose::Film)?,
        };
        // It is not timed, or the plots would mix its passes with the window's.
        let recorder = &mut Recorder::new(live.simulation.gpu(), encoder, None);
        offscreen.request(recorder, &live.simulation, camera, lag, &mut self.film.pictures)?;
        self.offscreen = Some((live.generation, offscreen));
        self.frames += 1;
        Ok(())
    }

    pub fn finish(self) -> Result<PathBuf> {
        self.film.finish().map(|()| self.path)
    }
}
