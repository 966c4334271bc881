//! Draws the legend, the names and each page's lights over the fish. Mirrors `labels.wgsl` and
//! `orbiters.wgsl` in `wgsl/dataviz/`.

use glam::{Vec2, Vec3};

use super::activity::MAX_REGIONS;
use super::atlas::Atlas;
use super::captions::{self, Anchor, Caption};
use super::entities::Region;
use super::orbits::Orbit;
use super::player::{FeedPlayer, FeedStatus};
use super::view::{DataView, ViewKind};
use crate::Result;
use crate::gpu::{Bindings, Gpu, Uniform, uniform_struct};
use crate::render::{Annotations, Blend, DrawPipeline, RenderTargets};
use crate::scene::{MAX_LABELS, Model};
use crate::sim::{FishView, padded};

/// The labels, and one more for the legend.
const MAX_CAPTIONS: usize = MAX_LABELS as usize + 1;
/// The `entity` of a label that stands in the picture's corner.
const IN_CORNER: u32 = u32::MAX - 1;
/// The lines of text that would fill a picture's height.
const LINES: f32 = 48.0;
/// The limits on the height of a line, in pixels.
const TEXT_HEIGHTS: [f32; 2] = [10.0, 64.0];
/// A picture of fewer rows has no room for text.
const MIN_ROWS: u32 = 160;
/// The most small lights and large lights round one page.
const MAX_SMALL: u32 = 64;
const MAX_LARGE: u32 = 16;

uniform_struct! {
    struct Label {
        anchor: Vec3,
        entity: u32,
        corner: Vec2,
        size: Vec2,
    }
}

uniform_struct! {
    struct Orbiters {
        #[shader(align(16))]
        small: u32,
        large: u32,
    }
}

impl Orbiters {
    /// A page has a small light for each of its first dozen events and ever fewer after those, and
    /// a large light for each asset.
    fn of(page: &Region) -> Self {
        let small = (page.events as f64).min(3.3 * libm::log2(1.0 + page.events as f64));
        Self {
            small: (small as u32).min(MAX_SMALL),
            large: page.assets.min(MAX_LARGE.into()) as u32,
        }
    }
}

#[derive(Debug)]
pub(super) struct Labels {
    labels: (Uniform<[Label; MAX_CAPTIONS]>, DrawPipeline),
    orbiters: Option<(Uniform<[Orbiters; MAX_REGIONS as usize]>, DrawPipeline)>,
    atlas: Atlas,
    label_count: u32,
    region_count: u32,
    /// The table's revision, the picture's rows and the feed's status, as they were last drawn.
    drawn: Option<(u64, u32, FeedStatus)>,
}

impl Labels {
    pub fn boxed(
        bindings: &mut Bindings,
        targets: &RenderTargets,
        model: &Model,
    ) -> Result<Box<dyn Annotations>> {
        let pipeline = |bindings: &Bindings, path, entries| {
            let shader = bindings.shader(path)?;
            DrawPipeline::new(bindings, targets, &shader, entries, Blend::Translucent, &[])
        };
        let mut orbiters = None;
        if let Some(DataView { kind: ViewKind::Activity(activity), .. }) = DataView::of(model) {
            // The labels' shader binds the orbits, which only a scene of sites has.
            bindings.storage::<Orbit>("orbits", 0);
            let prelude = &mut bindings.prelude;
            prelude.number("MAX_REGIONS", MAX_REGIONS).number("MAX_SMALL", MAX_SMALL);
            prelude
                .real("REGION_SPACING", activity.spacing)
                .real("REGION_RADIUS", activity.radius());
            let counts = bindings.uniform("all_orbiters", &[Orbiters::default(); _]);
            let entries = ["vs_orbiter", "fs_orbiter"];
            orbiters = Some((counts, pipeline(bindings, "dataviz/orbiters.wgsl", entries)?));
        }
        let atlas = Atlas::new(bindings);
        bindings.prelude.number("MAX_LABELS", MAX_CAPTIONS as u32).number("IN_CORNER", IN_CORNER);
        let labels = bindings.uniform("labels", &[Label::default(); _]);
        let entries = ["vs_label", "fs_label"];
        let labels = (labels, pipeline(bindings, "dataviz/labels.wgsl", entries)?);
        Ok(Box::new(Self { labels, orbiters, atlas, label_count: 0, region_count: 0, drawn: None }))
    }

    /// The labels of as many of `captions` as fit in the atlas.
    fn place(&mut self, gpu: &Gpu, captions: &[Caption], height: f32) -> Vec<Label> {
        let label = |caption: &Caption| {
            let [corner, size] = self.atlas.place(gpu, caption, height)?;
            let (anchor, entity) = match caption.anchor {
                Anchor::Corner => (Vec3::ZERO, IN_CORNER),
                Anchor::Site(index) => (Vec3::ZERO, index),
                Anchor::Point(point) => (point, u32::MAX),
            };
            Some(Label { anchor, entity, corner, size })
        };
        captions.iter().map_while(label).collect()
    }
}

impl Annotations for Labels {
    fn update(&mut self, fish: FishView, rows: u32) {
        let Some(player) = FeedPlayer::of(fish) else { return };
        let now = Some((player.revision, rows, player.status()));
        if self.drawn == now {
            return;
        }
        self.drawn = now;
        let (gpu, regions) = (fish.gpu(), &player.table.regions);
        if let Some((counts, _)) = &self.orbiters {
            counts.write(gpu, &padded(regions.iter().map(Orbiters::of)));
        }
        let captions =
            if rows < MIN_ROWS { Vec::new() } else { captions::of(fish.scene(), player) };
        let height = (rows as f32 / LINES).clamp(TEXT_HEIGHTS[0], TEXT_HEIGHTS[1]).round();
        let mut labels = self.place(gpu, &captions, height);
        if labels.len() < captions.len() {
            self.atlas.clear();
            labels = self.place(gpu, &captions, height);
        }
        (self.label_count, self.region_count) = (labels.len() as u32, regions.len() as u32);
        self.labels.0.write(gpu, &padded(labels.into_iter()));
    }

    fn draw(&self, pass: &mut wgpu::RenderPass) {
        if let Some((_, pipeline)) = &self.orbiters {
            let vertices = 0..3 * (MAX_SMALL + MAX_LARGE);
            pipeline.draw(pass, "orbiters", |pass| pass.draw(vertices, 0..self.region_count));
        }
        self.labels.1.draw(pass, "labels", |pass| pass.draw(0..6, 0..self.label_count));
    }
}
