//! What a check ran: its scene, its rule, and everything that overrode them.

use serde::Serialize;

use super::options::CheckOptions;
use crate::gpu::shader_folder;
use crate::scene::Code;
use crate::{Gpu, Simulation, scene_file};

/// `baseline check --json` prints the fields under their own names.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Inputs {
    /// The scene's path, or the name of a built-in scene or of the recorded copy.
    scene: String,
    /// Whether the scene is the baseline's copy.
    scene_is_recorded: bool,
    /// A built-in rule's name, a file, or `none`.
    rule: String,
    /// Whether the rule is the baseline's copy of a file.
    rule_is_recorded: bool,
    /// Every override as `KEY=VALUE`, with the recorded ones first.
    overrides: Vec<String>,
    /// The state file that the fish started from.
    init: Option<String>,
    /// Whether that file is the baseline's copy.
    #[serde(skip)]
    init_is_recorded: bool,
    /// The files that replace embedded shaders.
    shaders: Vec<String>,
}

impl Inputs {
    pub(super) fn new(simulation: &Simulation, options: &CheckOptions) -> Self {
        let scene = simulation.scene();
        let mut source = scene_file::without_secrets(scene);
        // A state file sets the number of fish again each time that it is read.
        source.set.dedup();
        let (rule, rule_is_recorded) = match &scene.model.flock.rule.code {
            Code::None => ("none".into(), false),
            Code::BuiltIn(name) => ((*name).into(), false),
            Code::Users { file, .. } => {
                (file.clone(), source.files.paths.iter().all(|read| read.as_os_str() != &**file))
            }
        };
        let folder = simulation.gpu().shader_folder();
        let in_folder = |path: String| Some(folder?.join(path).display().to_string());
        Self {
            scene: options.scene.as_ref().map_or(source.name, |path| path.display().to_string()),
            scene_is_recorded: options.scene.is_none(),
            rule,
            rule_is_recorded,
            overrides: source.set,
            init: scene.model.given.as_ref().map(|given| given.file.clone()),
            init_is_recorded: options.overrides.init.is_none(),
            shaders: replaced_shaders(simulation.gpu()).into_iter().flat_map(in_folder).collect(),
        }
    }

    /// Returns a name and a value for each line of a report. There is a line for each override and
    /// for each shader.
    pub(super) fn lines(&self) -> Vec<(&'static str, String)> {
        let marked = |name: &String, is_recorded| match is_recorded {
            true => format!("{name} (the recorded copy)"),
            false => name.clone(),
        };
        let mut lines = vec![
            ("scene", marked(&self.scene, self.scene_is_recorded)),
            ("rule", marked(&self.rule, self.rule_is_recorded)),
        ];
        lines.extend(self.overrides.iter().map(|set| ("set", set.clone())));
        lines.extend(self.init.iter().map(|file| ("init", marked(file, self.init_is_recorded))));
        lines.extend(self.shaders.iter().map(|file| ("shader", file.clone())));
        lines
    }
}

/// Returns the paths, within the shader folder, of the files that replace embedded shaders.
pub(super) fn replaced_shaders(gpu: &Gpu) -> Vec<String> {
    gpu.shader_folder().map(shader_folder::replacements).unwrap_or_default()
}
