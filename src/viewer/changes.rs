//! The changes that the user has asked for and that are not running yet.
//!
//! Each change applies to the outcome of the one before, so none is lost while a build is under way.
//! All those that are waiting are built together. If that fails they are built one by one, and only
//! the change at fault is dropped.

use crate::scene::Quality;
use crate::{Error, Result, Scene, scene_file};

/// What a simulation and its renderer are built from.
#[derive(Clone)]
pub(super) struct Setup {
    /// The scene with the user's changes, as it would be saved.
    pub scene: Scene,
    /// The scene as it was opened, without the user's changes.
    pub original: Scene,
    /// Whether pictures have fewer pixels and effects than the scene asks for.
    pub is_low_quality: bool,
}

#[derive(Clone)]
pub(super) enum Change {
    Open(Box<Scene>),
    Restart,
    /// A slider's `KEY=VALUE`, which may need no rebuild.
    Tune(String),
    SetKey(String),
    /// The file of this name has been dropped on the window, and this `KEY=VALUE` puts it to use.
    Drop {
        file: String,
        assignment: String,
    },
    Revert,
    SetLowQuality(bool),
    /// The file of this name has been saved, which is the scene's own or one that it names.
    ReloadScene(String),
    /// The shader of this name has been saved.
    ReloadShader(String),
}

impl Setup {
    /// Returns the scene with the render quality that the window uses.
    pub fn drawn_scene(&self) -> Scene {
        let mut drawn = self.scene.clone();
        if self.is_low_quality {
            drawn.presentation.drawing.quality = Quality::LOW;
        }
        drawn
    }

    fn after(&self, change: &Change) -> Result<Self> {
        let mut next = self.clone();
        match change {
            Change::Open(scene) => (next.scene, next.original) = (*scene.clone(), *scene.clone()),
            Change::Restart | Change::ReloadShader(_) => {}
            Change::Tune(assignment)
            | Change::SetKey(assignment)
            | Change::Drop { assignment, .. } => {
                next.scene = scene_file::edited(&self.scene, assignment)?;
            }
            Change::Revert => next.scene = self.original.clone(),
            Change::SetLowQuality(is_low_quality) => next.is_low_quality = *is_low_quality,
            Change::ReloadScene(_) => {
                next.scene = scene_file::reloaded(&self.scene)?;
                next.original =
                    scene_file::reloaded(&self.original).unwrap_or_else(|_| next.scene.clone());
            }
        }
        Ok(next)
    }
}

/// The changes at the head of the queue, which one build carries out.
pub(super) struct Batch {
    pub setup: Setup,
    pub keeps_fish: bool,
    /// Whether only sliders have moved.
    pub is_tuning: bool,
}

#[derive(Default)]
pub(super) struct ChangeQueue {
    /// Each change with the setup that it leads to, oldest first.
    entries: Vec<(Change, Setup)>,
    /// How many of them the present batch holds.
    batched: usize,
    /// How many of them belonged to a batch that failed, and so must be built singly.
    suspects: usize,
}

impl ChangeQueue {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Returns the setup that will run once every change has been built.
    pub fn wanted<'a>(&'a self, running: &'a Setup) -> &'a Setup {
        self.entries.last().map_or(running, |(_, setup)| setup)
    }

    pub fn has_open(&self) -> bool {
        self.entries.iter().any(|(change, _)| matches!(change, Change::Open(_)))
    }

    /// Returns whether the fish that are swimming are about to be replaced.
    pub fn restarts(&self, running: &Setup) -> bool {
        restarts(&self.entries, running)
    }

    /// Adds a change, unless the scene that it leads to is not valid.
    pub fn push(&mut self, change: Change, running: &Setup) -> Result<()> {
        let setup = self.wanted(running).after(&change)?;
        // A drag sends a value in every frame, and only the last is worth building.
        let key = |assignment: &'_ str| assignment.rsplit_once('=').map(|(key, _)| key.to_owned());
        if let Some((Change::Tune(earlier), _)) = self.entries.last()
            && self.entries.len() > self.batched.max(self.suspects)
            && matches!(&change, Change::Tune(later) if key(later) == key(earlier))
        {
            self.entries.pop();
        }
        self.entries.push((change, setup));
        Ok(())
    }

    /// Starts a batch, in place of any present one, or returns `None` if nothing is waiting.
    pub fn next_batch(&mut self, running: &Setup) -> Option<Batch> {
        self.batched = if self.suspects > 0 { 1 } else { self.entries.len() };
        let entries = self.entries.get(..self.batched)?;
        Some(Batch {
            setup: entries.last()?.1.clone(),
            keeps_fish: !restarts(entries, running),
            is_tuning: entries.iter().all(|(change, _)| matches!(change, Change::Tune(_))),
        })
    }

    /// Returns whether another scene has been asked for since the batch began, so that its outcome
    /// is of no interest.
    pub fn is_superseded(&self) -> bool {
        let mut later = self.entries.iter().skip(self.batched);
        self.suspects == 0 && later.any(|(change, _)| matches!(change, Change::Open(_)))
    }

    /// Removes the batch's changes, which are now running, and returns them.
    pub fn succeed(&mut self) -> Vec<Change> {
        self.suspects = self.suspects.saturating_sub(1);
        self.entries.drain(..std::mem::take(&mut self.batched)).map(|(change, _)| change).collect()
    }

    /// Ends a batch that could not be built. Returns each change that is dropped, with its error.
    pub fn fail(&mut self, error: Error, running: &Setup) -> Vec<(Change, Error)> {
        let batched = std::mem::take(&mut self.batched);
        if batched > 1 {
            self.suspects = batched;
            return Vec::new();
        }
        let suspects = std::mem::take(&mut self.suspects).saturating_sub(1);
        let mut changes = std::mem::take(&mut self.entries).into_iter().map(|(change, _)| change);
        let mut dropped = Vec::from_iter(changes.next().map(|change| (change, error)));
        for change in changes {
            match self.wanted(running).after(&change) {
                Ok(setup) => self.entries.push((change, setup)),
                Err(error) => dropped.push((change, error)),
            }
        }
        self.suspects = suspects.min(self.entries.len());
        dropped
    }
}

fn restarts(entries: &[(Change, Setup)], running: &Setup) -> bool {
    entries.iter().any(|(change, Setup { scene, .. })| match change {
        Change::Open(_) | Change::Restart => true,
        // A data view always restarts, since its entities' places in the layout may have changed.
        Change::ReloadScene(_) | Change::Drop { .. } if scene.model.extension.is_some() => true,
        _ => !scene.model.starts_like(&running.scene.model),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn setup() -> Setup {
        let scene = Scene::parse("test", "fish = 10", &Default::default()).unwrap();
        Setup { original: scene.clone(), scene, is_low_quality: false }
    }

    fn tune(assignment: &str) -> Change {
        Change::Tune(assignment.into())
    }

    #[test]
    fn edits_during_a_build_are_kept_and_built_together() {
        let (mut queue, running) = (ChangeQueue::default(), setup());
        queue.push(Change::Restart, &running).unwrap();
        let first = queue.next_batch(&running).unwrap();
        for edit in ["flock.cohesion=2", "fields.wall=1", "fields.wall=3"] {
            queue.push(tune(edit), &running).unwrap();
        }
        assert!(queue.push(tune("fields.wal=3"), &running).is_err());
        assert!(!first.keeps_fish && !queue.is_superseded());
        assert_eq!(queue.succeed().len(), 1);

        let second = queue.next_batch(&first.setup).unwrap();
        assert_eq!(second.setup.scene.source.set, ["flock.cohesion=2", "fields.wall=3"]);
        assert!(second.keeps_fish && second.is_tuning);
        assert_eq!(queue.succeed().len(), 2);
        assert!(queue.next_batch(&second.setup).is_none());
    }

    #[test]
    fn only_the_change_that_cannot_be_built_is_dropped() {
        let (mut queue, mut running, mut dropped) = (ChangeQueue::default(), setup(), 0);
        for edit in ["flock.cohesion=2", "fish=999", "fields.wall=3"] {
            queue.push(tune(edit), &running).unwrap();
        }
        while let Some(batch) = queue.next_batch(&running) {
            if batch.setup.scene.model.fish == 999 {
                dropped += queue.fail(Error::input("fish", "too many"), &running).len();
            } else {
                assert!(batch.keeps_fish);
                queue.succeed();
                running = batch.setup;
            }
        }
        assert_eq!(running.scene.source.set, ["flock.cohesion=2", "fields.wall=3"]);
        assert_eq!(dropped, 1);
    }

    #[test]
    fn opening_a_scene_supersedes_the_build_that_is_under_way() {
        let (mut queue, running) = (ChangeQueue::default(), setup());
        queue.push(tune("fields.wall=3"), &running).unwrap();
        queue.next_batch(&running).unwrap();
        let other = Scene::parse("other", "fish = 10", &Default::default()).unwrap();
        queue.push(Change::Open(other.into()), &running).unwrap();
        assert!(queue.is_superseded());
        let batch = queue.next_batch(&running).unwrap();
        assert!(!queue.is_superseded() && !batch.keeps_fish);
        assert!(batch.setup.scene.source.set.is_empty());
    }
}
