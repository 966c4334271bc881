//! The comparisons of a simulation's pictures with a baseline's, and the pictures that a failure
//! shows.

use std::path::Path;

use super::checker::Checker;
use super::close_ups::{self, CloseUp, CloseUpRenderer};
use super::image_diff::{ImageDiff, ImageTolerance};
use super::manifest::StepFile;
use super::verdict::Failure;
use crate::profile::ProgressFn;
use crate::{Camera, Error, Picture, Result};

impl Checker<'_> {
    /// Compares the close-ups of the water and of each species. Species are matched by index, as
    /// the fish's are.
    pub fn check_close_ups(&mut self, progress: ProgressFn) -> Result<()> {
        let Some(recorded) = &self.baseline.manifest.close_ups else { return Ok(()) };
        let scene = self.simulation.scene();
        let names = Vec::from_iter(scene.species_names().map(String::from));
        let mut renderer = CloseUpRenderer::new(self.simulation.gpu(), scene)?;
        // Another number of species fails the steps from each checkpoint.
        for close_up in CloseUp::all(recorded.len().min(names.len())) {
            let path = self.baseline.folder.join(close_up.file_name(recorded));
            let (expected, actual) = (load(&path, close_ups::SIZE)?, renderer.take(close_up)?);
            let (species, shown) = match close_up {
                CloseUp::Water => (None, "the water".into()),
                CloseUp::Species(index) => {
                    (Some(names[index].clone()), format!("`{}`", names[index]))
                }
            };
            let failure = self.compare_pictures(0, expected, actual, ImageTolerance::CLOSE_UP);
            let failure = failure.map(|failure| {
                let message = format!("in the close-up of {shown}, {}", failure.message);
                Failure { species, message, ..failure }
            });
            self.verdict.add(format!("close-up of {}", shown.trim_matches('`')), failure);
            progress(0, self.plan.steps.into())?;
        }
        Ok(())
    }

    /// Compares the picture of a checkpoint that has just been restored.
    pub fn check_picture(&mut self, step: u32) -> Result<()> {
        let [expected, actual] = self.pictures_at(step)?;
        let failure = self.compare_pictures(step, expected, actual, self.plan.picture_tolerance);
        self.verdict.add(format!("picture at step {step}"), failure);
        Ok(())
    }

    /// Gives a failed verdict pictures to show, if no picture has failed. They show the run at the
    /// first checkpoint at or after the failure.
    pub fn attach_pictures(&mut self, progress: ProgressFn) -> Result<()> {
        if let (Some(failure), None) = (self.verdict.first_failure(), &self.verdict.pictures) {
            let all = self.checkpoints();
            let after = all.iter().find(|&&step| step >= failure.step.unwrap_or(0)).or(all.last());
            let step = after.copied().unwrap_or(0);
            self.simulation.restore(&self.start)?;
            self.run_to(step, progress)?;
            let [expected, actual] = self.pictures_at(step)?;
            self.verdict.pictures =
                Some(ImageDiff::new(expected, actual, self.plan.picture_tolerance));
        }
        Ok(())
    }

    /// Returns the recorded picture of `step`, and one of the simulation as it is.
    fn pictures_at(&mut self, step: u32) -> Result<[Picture; 2]> {
        let path = StepFile::Picture.path(&self.baseline.folder, step);
        let expected = load(&path, self.baseline.manifest.size)?;
        let camera = Camera::new(self.simulation.scene());
        Ok([expected, self.offscreen.take(&self.simulation, &camera)?])
    }

    /// Returns a failure if two pictures differ. The first such pair is the verdict's evidence.
    fn compare_pictures(
        &mut self,
        step: u32,
        expected: Picture,
        actual: Picture,
        tolerance: ImageTolerance,
    ) -> Option<Failure> {
        let pictures = (expected != actual).then(|| ImageDiff::new(expected, actual, tolerance));
        let pictures = pictures.filter(|pictures| pictures.differing > tolerance.allowed)?;
        let message = format!(
            "{:.2}% of the pixels look different, where {}% may",
            100.0 * pictures.differing,
            (100.0 * tolerance.allowed) as f32
        );
        self.verdict.pictures.get_or_insert(pictures);
        Some(Failure::new(Some(step), Some("cull or draw"), message))
    }
}

fn load(path: &Path, size: [u32; 2]) -> Result<Picture> {
    let picture = Picture::load(path)?;
    if picture.size != size {
        let problem = "this is not the size that was recorded. Record the baseline again";
        return Err(Error::input(path.display(), problem));
    }
    Ok(picture)
}
