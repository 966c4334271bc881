//! Takes a screenshot as a job, since its renderer must be compiled and its file encoded.

use crate::output::OffscreenRenderer;
use crate::window::job::Job;
use crate::{Camera, Error, Picture, Result, Simulation, dataviz};

/// Starts to draw the fish as they are now. The job returns the bytes of a PNG file.
pub(super) fn start(simulation: &Simulation, camera: Camera, size: [u32; 2]) -> Job<Vec<u8>> {
    let draw = drawing(simulation, camera, size);
    Job::start(simulation.gpu(), async move || {
        let mut png = Vec::new();
        draw().await?.encode(&mut png).map_err(|error| Error::input("the screenshot", error))?;
        Ok(png)
    })
}

/// Requests the fish, and returns a function that draws a copy of them. The simulation is then free
/// to go on.
fn drawing(
    simulation: &Simulation,
    camera: Camera,
    size: [u32; 2],
) -> impl AsyncFnOnce() -> Result<Picture> + use<> {
    let (gpu, scene) = (simulation.gpu().clone(), simulation.scene().clone());
    let (snapshot, feed) = (simulation.request_snapshot(), simulation.feed_status());
    async move || {
        let mut copy = Simulation::build(&gpu, &scene, Some(&snapshot.await?)).await?;
        dataviz::set_stale(&mut copy, feed.and_then(|feed| feed.stale));
        OffscreenRenderer::new(&copy, size)?.take_async(&copy, &camera).await
    }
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
        let job = Job::start(&gpu, drawing(&simulation, camera, size));
        simulation.advance(10).unwrap();
        assert!(job.wait().unwrap() == wanted);
        assert!(Picture::take(&simulation, &camera, size).unwrap() != wanted);
    }
}
