//! Takes a screenshot as a job, since its renderer must be compiled and its file encoded.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::export;
use crate::window::job::Job;
use crate::{Camera, Picture, Result, Simulation, dataviz};

/// This is held from the choice of a name until its file exists, so that no two jobs share one.
static NAMING: Mutex<()> = Mutex::new(());

/// Starts to save a picture of the fish as they are now. The job returns the file's path.
pub(super) fn start(
    simulation: &Simulation,
    camera: Camera,
    size: [u32; 2],
) -> Result<Job<PathBuf>> {
    let draw = drawing(simulation, camera, size)?;
    Ok(Job::start(simulation.gpu(), move || {
        let picture = draw()?;
        let _naming = NAMING.lock().unwrap_or_else(PoisonError::into_inner);
        let path = export::unused_path("baitball", "png");
        picture.save(&path).map(|()| path)
    }))
}

/// Reads the fish back, and returns a function that draws a copy of them. The simulation is then
/// free to go on.
fn drawing(
    simulation: &Simulation,
    camera: Camera,
    size: [u32; 2],
) -> Result<impl FnOnce() -> Result<Picture> + use<>> {
    let (gpu, scene) = (simulation.gpu().clone(), simulation.scene().clone());
    let (snapshot, feed) = (simulation.snapshot()?, simulation.feed_status());
    Ok(move || {
        let mut copy = Simulation::resume(&gpu, &scene, &snapshot)?;
        dataviz::set_stale(&mut copy, feed.and_then(|feed| feed.stale));
        Picture::take(&copy, &camera, size)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Overrides, Scene};

    #[test]
    fn the_copy_is_drawn_as_the_fish_were_when_the_key_was_pressed() {
        let (gpu, size) = (crate::shader_tests::gpu(), [160, 90]);
        let set = vec!["render.quality=low".into()];
        let overrides = Overrides { fish: Some(30), set, ..Overrides::default() };
        let scene = Scene::load("sites", &overrides).unwrap();
        let (mut simulation, camera) =
            (Simulation::new(&gpu, &scene).unwrap(), Camera::new(&scene));
        simulation.advance(10).unwrap();
        let wanted = Picture::take(&simulation, &camera, size).unwrap();
        let job = Job::start(&gpu, drawing(&simulation, camera, size).unwrap());
        simulation.advance(10).unwrap();
        assert!(job.wait().unwrap() == wanted);
        assert!(Picture::take(&simulation, &camera, size).unwrap() != wanted);
    }
}
