//! What the viewer does to fish that are swimming: changing their scene, and scaring them.

use super::engine::Engine;
use super::passes::scare::{ScareCone, ScarePass};
use super::passes::world;
use super::simulation::Simulation;
use super::snapshot::Snapshot;
use super::spatial::radii::SearchRadii;
use crate::gpu::Recorder;
use crate::scene::{Model, Quality};
use crate::{Result, Scene};

/// Takes on a scene that differs only in its tunables, by writing uniforms. Returns false, with
/// nothing changed, when the new values need other kernels or another grid.
pub(crate) fn retune(Simulation { engine, .. }: &mut Simulation, scene: &Scene) -> bool {
    let (mut before, mut after) = (engine.scene.model.at_peak(), scene.model.at_peak());
    let radii = SearchRadii::new(&after, &engine.radii.surveys);
    // A term whose weight is zero for all has no kernel.
    let in_use = |peak: &mut Model| Vec::from_iter(peak.tunables().map(|value| *value != 0.0));
    let suits = after.extension.is_none()
        && (before.exact, before.group_distance) == (after.exact, after.group_distance)
        && world::prelude(&before) == world::prelude(&after)
        && in_use(&mut before) == in_use(&mut after)
        && (&radii.layers, &radii.cell_heights)
            == (&engine.radii.layers, &engine.radii.cell_heights);
    if suits {
        (engine.scene, engine.present, engine.radii) = (scene.clone(), scene.model.clone(), radii);
        let Engine { gpu, resources, radii, present, step, .. } = engine;
        present.follow_paths(*step);
        gpu.record("retune", |recorder| resources.uniforms.record(recorder, present, radii));
    }
    suits
}

/// Sets the quality of the renderers that are made from now on.
pub(crate) fn set_quality(simulation: &mut Simulation, quality: Quality) {
    simulation.engine.scene.presentation.drawing.quality = quality;
}

/// Requests a snapshot from which to build a simulation of `scene` that is to [`take_over`] from this
/// one. It has no fish, unless an extension's layout depends on them.
pub(crate) fn outline(
    simulation: &Simulation,
    scene: &Scene,
) -> impl Future<Output = Result<Snapshot>> + use<> {
    let engine = &simulation.engine;
    let whole = engine.extension.is_some().then(|| hand_over(simulation, scene));
    let empty = engine.host_state().snapshot;
    async move { if let Some(whole) = whole { whole.await } else { Ok(empty) } }
}

/// Requests the fish as they are now, for a simulation of `scene` to [`take_over`]. Its model must
/// [start like](Model::starts_like) theirs.
pub(crate) fn hand_over(
    simulation: &Simulation,
    scene: &Scene,
) -> impl Future<Output = Result<Snapshot>> + use<> {
    let snapshot = simulation.request_snapshot();
    let new_rule = has_new_state(simulation, scene).then(|| scene.model.flock.rule.clone());
    async move {
        let mut snapshot = snapshot.await?;
        if let Some(rule) = new_rule {
            snapshot.rule_states = rule.first_states(snapshot.fish.len());
        }
        // What went wrong under the old scene is no fault of the new one.
        snapshot.diagnostics.clear();
        Ok(snapshot)
    }
}

/// Gives `next` the fish that `simulation` has [handed over](hand_over). It compiles nothing unless
/// they have outgrown their [`outline`].
pub(crate) fn take_over(
    next: &mut Simulation,
    simulation: &Simulation,
    fish: &Snapshot,
) -> Result<()> {
    next.restore(fish)?;
    if has_new_state(simulation, next.scene()) {
        next.engine.start_rule_states(fish.fish.len(), &[])?;
    }
    Ok(())
}

/// Whether the rule of `scene` declares its state differently, so that the fish start it again.
fn has_new_state(simulation: &Simulation, scene: &Scene) -> bool {
    let [old, new] = [simulation.scene(), scene].map(|scene| &scene.model.flock.rule);
    (&old.state, &old.birth) != (&new.state, &new.birth)
}

/// Builds the pass that scares fish, unless it is built already or they do not steer.
pub(crate) fn prepare_scare(Simulation { engine, .. }: &mut Simulation) -> Result<()> {
    let resources = &mut engine.resources;
    if engine.scene.model.steers() && resources.scare.is_none() {
        resources.scare = Some(ScarePass::new(resources.bindings.clone())?);
    }
    Ok(())
}

/// Sends the fish within a cone darting out of it. Fish that do not steer take no notice.
pub(crate) fn record_scare(
    simulation: &mut Simulation,
    recorder: &mut Recorder,
    cone: &ScareCone,
) -> Result<()> {
    prepare_scare(simulation)?;
    let resources = &mut simulation.engine.resources;
    if let Some(pass) = &resources.scare {
        pass.record(recorder, &mut resources.fish, cone);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::platform::block_on;
    use crate::shader_tests::gpu;
    use crate::sim::Bookmark;
    use crate::{FishState, Overrides, Spawn};

    fn ocean() -> (Scene, Simulation) {
        let scene =
            Scene::load("ocean", &Overrides { fish: Some(400), ..Default::default() }).unwrap();
        let mut simulation = Simulation::new(&gpu(), &scene).unwrap();
        simulation.advance(5).unwrap();
        (scene, simulation)
    }

    fn hash_after(simulation: &mut Simulation, steps: u32) -> u64 {
        simulation.advance(steps).unwrap();
        simulation.state_hash().unwrap()
    }

    fn outlined(simulation: &Simulation, scene: &Scene) -> Simulation {
        Simulation::resume(&gpu(), scene, &block_on(outline(simulation, scene)).unwrap()).unwrap()
    }

    fn take_over(next: &mut Simulation, simulation: &Simulation) -> Result<()> {
        let fish = block_on(hand_over(simulation, next.scene()))?;
        super::take_over(next, simulation, &fish)
    }

    #[test]
    fn fish_that_swim_on_or_multiply_during_a_build_are_taken_over_as_they_are() {
        for born in [0, 5000] {
            let (scene, mut simulation) = ocean();
            let mut next = outlined(&simulation, &scene);
            let census = next.view().census().clone();
            if born > 0 {
                simulation.spawn(&Spawn::new("sardine", born)).unwrap();
            }
            simulation.advance(3).unwrap();
            take_over(&mut next, &simulation).unwrap();
            assert_eq!((next.step(), *next.view().census() == census), (8, born == 0));
            assert_eq!(hash_after(&mut next, 2), hash_after(&mut simulation, 2));
        }
    }

    #[test]
    fn retuning_gives_the_bits_of_a_rebuild_or_declines() {
        for (change, is_quick) in [
            ("flock.cohesion=4", true),
            ("fields.wall=9", true),
            ("predict.strength=0.5", true),
            ("species.sardine.max_speed=2", true),
            ("fields.course=1", false),
            ("flock.range=1.5", false),
        ] {
            let (scene, mut simulation) = ocean();
            let edited = crate::scene_file::edited(&scene, change).unwrap();
            let mut rebuilt = outlined(&simulation, &edited);
            take_over(&mut rebuilt, &simulation).unwrap();
            let rebuilt = hash_after(&mut rebuilt, 5);
            assert_eq!(retune(&mut simulation, &edited), is_quick, "{change}");
            assert_eq!(hash_after(&mut simulation, 5) == rebuilt, is_quick, "{change}");
        }
    }

    #[test]
    fn startled_fish_calm_down_when_an_edit_takes_the_startle_away() {
        let text = "fish = 50\nstartle.speed = 3\nscare = { at = 0, radius = 9 }";
        let scene = Scene::parse("test", text, &Overrides::default()).unwrap();
        let mut simulation = Simulation::new(&gpu(), &scene).unwrap();
        simulation.advance(1).unwrap();
        let mut next =
            outlined(&simulation, &crate::scene_file::edited(&scene, "startle.speed=0").unwrap());
        take_over(&mut next, &simulation).unwrap();
        for (own, state) in [(simulation, FishState::Startled), (next, FishState::Swimming)] {
            assert!(own.fish().unwrap().iter().all(|fish| fish.state == state));
        }
    }

    #[test]
    fn fish_are_born_again_into_a_rule_only_if_it_declares_another_state() {
        let folder = tempfile::tempdir().unwrap();
        let with_rule = |declarations: &str| {
            let (path, vicsek) =
                (folder.path().join("r.wgsl"), include_str!("../../wgsl/rules/vicsek.wgsl"));
            std::fs::write(&path, format!("{declarations}\n{vicsek}")).unwrap();
            let toml = format!("fish = 3\nflock.rule = '{}'", path.display());
            Scene::parse("test", &toml, &Overrides::default()).unwrap()
        };
        let born =
            "// @state a\n// @birth born\nfn born(fish: Fish) { next_state.a = f32(fish.id); }";
        let mut simulation = Simulation::new(&gpu(), &with_rule("// @state a")).unwrap();
        for declarations in [born, &born.replace("f32(fish.id)", "9.0")] {
            let mut next = outlined(&simulation, &with_rule(declarations));
            take_over(&mut next, &simulation).unwrap();
            assert_eq!(next.rule_state("a").unwrap(), [0.0, 1.0, 2.0]);
            simulation = next;
        }
    }

    #[test]
    fn a_bookmark_replays_bit_for_bit_whatever_came_between() {
        let (_, mut simulation) = ocean();
        let bookmark = Bookmark::take(&simulation);
        let first = hash_after(&mut simulation, 10);
        simulation.spawn(&Spawn::new("cod", 7)).unwrap();
        simulation.advance(3).unwrap();
        assert!(bookmark.restore(&mut simulation));
        assert_eq!(simulation.step(), 5);
        assert_eq!(hash_after(&mut simulation, 10), first);
    }

    #[test]
    fn a_scare_turns_and_startles_the_fish_in_its_cone_and_no_others() {
        let (scene, mut simulation) = ocean();
        let (apex, axis, slope) = (Vec3::new(0.0, 0.0, 20.0), Vec3::NEG_Z, 0.1);
        let before = simulation.fish().unwrap();
        let cone = ScareCone { apex, slope, axis, ..ScareCone::default() };
        gpu().record("scare", |recorder| record_scare(&mut simulation, recorder, &cone)).unwrap();
        let mut darted = 0;
        for (old, new) in before.iter().zip(simulation.fish().unwrap()) {
            let offset = (Vec3::from(old.position) - apex).as_dvec3();
            let (outward, velocity) = (offset.with_z(0.0), Vec3::from(old.velocity).as_dvec3());
            let alarm = (2.0 - 2.0 * outward.length() / (-0.1 * offset.z)).clamp(0.0, 1.0);
            let species = &scene.model.species[old.species as usize];
            let top = species.swimming.max_speed;
            let heading = velocity.normalize().lerp(outward.normalize(), alarm).normalize();
            let start = if alarm > 0.0 { species.startle.speed } else { 0.0 };
            let wanted = heading * start.max(velocity.length() + alarm * (top - velocity.length()));
            assert_eq!(new.state, if start > 0.0 { FishState::Startled } else { old.state });
            assert!(Vec3::from(new.velocity).as_dvec3().distance(wanted) < 1e-3, "{old:?}");
            darted += u32::from(alarm > 0.0);
        }
        assert!((50..350).contains(&darted), "{darted}");
    }
}
