//! Checks on every shader as the built-in scenes compose it: struct layouts and other back ends.

mod buffers_page;
mod orbit_geometry;
mod pinned;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::OnceLock;

use naga::back::{hlsl, msl, spv};
use naga::valid::ModuleInfo;
use naga::{Module, TypeInner};

use crate::gpu::{Layout, Recorder};
use crate::output::OffscreenRenderer;
use crate::{Camera, Gpu, GpuOptions, Overrides, Reads, Scene, Search, Simulation};

/// The last fields of `Species`, and their generated structs.
const TABLES: [(&str, &str); 5] = [
    ("swimming", "Swimming"),
    ("fields", "FieldWeights"),
    ("predict", "PredictParams"),
    ("startle", "StartleParams"),
    ("attack", "AttackParams"),
];

struct Loaded {
    files: Vec<String>,
    module: Module,
    info: ModuleInfo,
}

thread_local!(static LOADED: RefCell<Vec<Loaded>> = const { RefCell::new(Vec::new()) });

pub(crate) fn note_loaded(files: &[String], shader: &crate::gpu::Shader) {
    LOADED.with_borrow_mut(|all| {
        all.push(Loaded {
            files: files.into(),
            module: shader.ir.clone(),
            info: shader.info.clone(),
        })
    });
}

/// The device that the unit tests share.
pub(crate) fn gpu() -> Gpu {
    static GPU: OnceLock<Gpu> = OnceLock::new();
    GPU.get_or_init(|| Gpu::new(&GpuOptions::default()).unwrap()).clone()
}

/// Whether a scene differs only in its numbers from another that is not a preset.
fn is_preset(name: &str) -> bool {
    let is_of_rule = ["heyer-", "couzin-", "perception-"].iter().any(|rule| name.starts_with(rule));
    is_of_rule && !["heyer-all", "couzin-torus"].contains(&name)
}

/// Records a frame, which loads its shaders. It is not submitted, because a software driver would then
/// spend seconds on machine code that these tests do not look at.
fn load_drawing(simulation: &Simulation, scene: &Scene) {
    let mut encoder = simulation.gpu().encoder("frame");
    let recorder = &mut Recorder::new(simulation.gpu(), &mut encoder, None);
    let mut offscreen = OffscreenRenderer::new(simulation, [4, 4]).unwrap();
    offscreen.record(recorder, simulation, &Camera::new(scene)).unwrap();
}

/// Every built-in scene, and between them both settings of every switch.
fn every_shader() -> &'static [Loaded] {
    static ALL: OnceLock<Vec<Loaded>> = OnceLock::new();
    ALL.get_or_init(|| {
        let variants = [
            "world.boundary=open",
            "predict={ enabled = true, kind = 'fixed_view' }",
            "metrics.groups=true",
        ];
        let names = Scene::built_in_names().filter(|name| !is_preset(name));
        let built_in = names.map(|name| (name, None));
        for (name, set) in built_in.chain(variants.map(|set| ("bench", Some(set.into())))) {
            let overrides = Overrides {
                fish: Some(10),
                set: set.into_iter().collect(),
                ..Overrides::default()
            };
            let scene = Scene::load(name, &overrides).unwrap();
            let simulation = Simulation::new(&gpu(), &scene).unwrap();
            if overrides.set.is_empty() {
                load_drawing(&simulation, &scene);
                crate::sim::inspect::candidates_per_neighbour(&simulation).unwrap();
            }
        }
        for (reads, search) in [(Reads::Buffers, Search::Walk), (Reads::Textures, Search::Tiles)] {
            let gpu = gpu().with_reads(reads).with_search(search);
            let overrides = Overrides { fish: Some(10), ..Overrides::default() };
            let scene = Scene::load("ocean", &overrides).unwrap();
            let mut simulation = Simulation::new(&gpu, &scene).unwrap();
            let cone = crate::sim::ScareCone { axis: glam::Vec3::X, ..Default::default() };
            gpu.record("scare", |recorder| {
                crate::sim::live::record_scare(&mut simulation, recorder, &cone)
            })
            .unwrap();
        }
        let startled = "fish = 10\nflock.rule = 'none'\nstartle.speed = 3";
        Simulation::new(
            &gpu(),
            &Scene::parse("startled", startled, &Overrides::default()).unwrap(),
        )
        .unwrap();
        let voronoi = ["fish=10", "flock.nearest=voronoi", "flock.budget=8"].map(String::from);
        let overrides = Overrides { set: voronoi.into(), ..Overrides::default() };
        Simulation::new(&gpu(), &Scene::load("vicsek", &overrides).unwrap()).unwrap();
        let mirror = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/rules/mirror.wgsl");
        let toml = format!("fish = 10\nflock.rule = '{mirror}'");
        Simulation::new(&gpu(), &Scene::parse("v1", &toml, &Overrides::default()).unwrap())
            .unwrap();
        let with_state = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/checkpoint-v4");
        crate::Checkpoint::load(with_state).unwrap().resume(&gpu()).unwrap();
        let played = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/tracks/wide.csv");
        let played = Overrides { play: Some(played.into()), ..Overrides::default() };
        Simulation::new(&gpu(), &Scene::load("recording", &played).unwrap()).unwrap();
        let reef = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/verify/reef.toml");
        let plain = Overrides { set: vec!["exact=false".into()], ..Overrides::default() };
        let mut scene = Scene::load(reef, &plain).unwrap();
        scene.set_goals(vec![crate::scene::Goal { id: 0, point: [0.0; 3] }]);
        load_drawing(&Simulation::new(&gpu(), &scene).unwrap(), &scene);
        let every_overlay = crate::scene::Overlay::ALL.map(|(word, _)| word).join(",");
        for name in ["ocean", "perception", "sites"] {
            let set = vec![format!("render.overlays={every_overlay}"), "render.chosen=0".into()];
            let overrides = Overrides { fish: Some(10), set, ..Overrides::default() };
            let scene = Scene::load(name, &overrides).unwrap();
            let simulation = Simulation::new(&gpu(), &scene).unwrap();
            load_drawing(&simulation, &scene);
        }
        for set in ["render.quality=high", "render.colour_by=density"] {
            let overrides =
                Overrides { fish: Some(10), set: vec![set.into()], ..Overrides::default() };
            let scene = Scene::load("bench", &overrides).unwrap();
            load_drawing(&Simulation::new(&gpu(), &scene).unwrap(), &scene);
        }
        let own_rule = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/rules/circles.wgsl");
        for rule in ["couzin", "calovi", "vicsek", "vivarium", "vrfish", own_rule] {
            let toml = format!("fish = 10\nflock.rule = '{rule}'\nrender.overlays = 'flockmates'");
            let scene = Scene::parse("pulls", &toml, &Overrides::default()).unwrap();
            load_drawing(&Simulation::new(&gpu(), &scene).unwrap(), &scene);
        }
        crate::gpu::Timer::new(&gpu()).unwrap();
        LOADED.take()
    })
}

/// The shaders of exact scenes, and of every exact operation. The short form of the tests takes one
/// scene.
fn exact_shaders() -> &'static [Loaded] {
    static ALL: OnceLock<Vec<Loaded>> = OnceLock::new();
    ALL.get_or_init(|| {
        LOADED.take();
        let is_wanted =
            |&name: &&str| cfg!(feature = "full-tests") && !is_preset(name) || name == "bench";
        let scenes = Scene::built_in_names().filter(is_wanted).map(|name| (name, gpu()));
        let other_paths = gpu().with_reads(Reads::Buffers).with_search(Search::Walk);
        for (name, gpu) in scenes.chain(is_wanted(&"ocean").then_some(("ocean", other_paths))) {
            let overrides = Overrides {
                fish: Some(10),
                set: vec!["exact=true".into()],
                ..Overrides::default()
            };
            Simulation::new(&gpu, &Scene::load(name, &overrides).unwrap()).unwrap();
        }
        crate::platform::block_on(crate::gpu::exact::operations::digests(&gpu())).unwrap();
        LOADED.take()
    })
}

/// The structs that a type is made of.
fn collect_layouts(module: &Module, handle: naga::Handle<naga::Type>, found: &mut Vec<Layout>) {
    match &module.types[handle].inner {
        TypeInner::Array { base, .. } => collect_layouts(module, *base, found),
        TypeInner::Struct { members, span } => {
            for member in members {
                collect_layouts(module, member.ty, found);
            }
            let offsets =
                members.iter().map(|m| (m.name.clone().unwrap(), m.offset.into())).collect();
            found.push(Layout {
                name: module.types[handle].name.clone().unwrap(),
                size: (*span).into(),
                offsets,
            });
        }
        _ => {}
    }
}

#[test]
fn every_struct_in_a_buffer_has_a_rust_twin_with_the_same_layout() {
    let mut in_wgsl = Vec::new();
    for Loaded { module, .. } in every_shader() {
        for (_, variable) in module.global_variables.iter().filter(|(_, v)| v.binding.is_some()) {
            collect_layouts(module, variable.ty, &mut in_wgsl);
        }
    }
    let in_rust: Vec<Layout> = [
        crate::sim::shared_layouts(),
        crate::distance_field::shared_layouts(),
        crate::render::shared_layouts(),
        crate::dataviz::shared_layouts(),
    ]
    .into_iter()
    .flatten()
    .collect();
    for layout in &in_wgsl {
        // These are generated from declared keys, and written as plain floats.
        if layout.name == "Weights" || TABLES.iter().any(|(_, table)| layout.name == *table) {
            assert!(
                layout.offsets.iter().zip(0..).all(|((_, offset), index)| *offset == 4 * index)
            );
            assert_eq!(layout.size, 4 * layout.offsets.len() as u64);
        } else if layout.name == "RuleState" {
            // Its size follows the rule, so Rust writes its two halves as plain floats.
            assert_eq!(layout.offsets, [("now".into(), 0), ("sorted".into(), layout.size / 2)]);
        } else if layout.name == "Species" {
            // Rust writes its twin, and then each table of keys with no gap before it.
            let twin = in_rust.iter().find(|twin| twin.name == layout.name).unwrap();
            let (mut offsets, mut end) = (twin.offsets.clone(), twin.size);
            for (field, table) in TABLES {
                offsets.push((field.into(), end));
                end += in_wgsl.iter().find(|layout| layout.name == table).unwrap().size;
            }
            assert_eq!((&layout.offsets, layout.size), (&offsets, end));
        } else {
            assert_eq!(in_rust.iter().find(|twin| twin.name == layout.name), Some(layout));
        }
    }
    for layout in &in_rust {
        assert!(
            in_wgsl.iter().any(|twin| twin.name == layout.name),
            "no shader uses {}",
            layout.name
        );
    }
}

#[test]
fn every_shader_translates_to_spirv_msl_and_hlsl() {
    for Loaded { files, module, info } in every_shader().iter().chain(exact_shaders()) {
        let words = spv::write_vec(module, info, &spv::Options::default(), None);
        assert_eq!(words.unwrap_or_else(|error| panic!("{files:?}: {error}"))[0], 0x0723_0203);

        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (_, metal) = msl::write_string(module, info, &options, &Default::default()).unwrap();
        assert!(metal.entry_point_names.iter().all(Result::is_ok), "{files:?}");

        let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
        let direct =
            hlsl::Writer::new(&mut text, &options, &pipeline).write(module, info, None).unwrap();
        assert!(direct.entry_point_names.iter().all(Result::is_ok), "{files:?}");
    }
}

/// The fault of lavapipe 22.3 that `gpu/bind_group.rs` describes writes past the end of the
/// driver's own pipeline object if a branch depends on a kernel's seventh uniform at a fixed
/// offset.
#[test]
fn no_kernel_branches_on_a_seventh_uniform() {
    // `draw_views` indexes its subjects by invocation, and the others never read their weights.
    let harmless = [
        ("draw_views", "subjects"),
        ("draw_neighbours", "all_weights"),
        ("draw_flockmates", "all_weights"),
    ];
    let mut crowded = BTreeSet::new();
    for Loaded { module, info, .. } in every_shader() {
        for (index, entry) in module.entry_points.iter().enumerate() {
            let uniforms = module.global_variables.iter().filter(|(handle, variable)| {
                variable.space == naga::AddressSpace::Uniform
                    && !info.get_entry_point(index)[*handle].is_empty()
            });
            for (_, variable) in uniforms.skip(6) {
                let pair = (entry.name.as_str(), variable.name.as_deref().unwrap());
                if entry.stage == naga::ShaderStage::Compute && !harmless.contains(&pair) {
                    crowded.insert(pair);
                }
            }
        }
    }
    assert!(crowded.is_empty(), "{crowded:?}");
}

#[test]
fn those_checks_reach_every_shader_file() {
    let loaded: BTreeSet<&Path> = every_shader()
        .iter()
        .chain(exact_shaders())
        .flat_map(|shader| &shader.files)
        .map(Path::new)
        .collect();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for folder in root.join("wgsl").read_dir().unwrap() {
        for file in folder.unwrap().path().read_dir().unwrap() {
            let path = file.unwrap().path();
            assert!(loaded.contains(path.strip_prefix(root).unwrap()), "{path:?} is never loaded");
        }
    }
}
