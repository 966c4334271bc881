//! The sites or users that have fish, each under the index that selects its data on the GPU.
//!
//! Checkpoints store a table as it is, so a change here is a change of that format.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::activity::{Activity, MAX_REGIONS};
use super::capacity::Capacity;
use super::feed::{FeedRecord, MAX_ENTITIES, SiteSample, SkippedEvents, Visit};
use super::view::{DataView, ViewKind};

/// The low bits of a fish's id, which hold its entity's index and its rank among that entity's
/// fish. The high bits hold the generation.
pub(super) const INDEX_BITS: u32 = 20;
/// The generations that an index cycles through. It keeps ids within a signed 32-bit integer.
const GENERATIONS: u32 = 1 << (31 - INDEX_BITS);
/// Seconds in which the fish of a site that has gone shrinks away.
pub(super) const LEAVING_TIME: f64 = 1.0;
const NO_PAGE: &str = "(no page)";
const OTHER_PAGES: &str = "(other pages)";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Entity {
    pub name: String,
    /// How many entities had this index before.
    generation: u32,
    pub is_present: bool,
    /// The last step that its fish take.
    pub last_step: u32,
    /// These three are a site's latest figures.
    pub response_ms: Option<f64>,
    pub traffic: Option<f64>,
    pub is_down: bool,
    /// Whether no record has yet said that the site is up or down.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_unknown: bool,
    /// These three are a user's page, and their activity as it was at step `since`.
    pub region: u32,
    pub activity: f64,
    pub since: u32,
}

/// A page, with the events and the assets that it has had so far.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Region {
    pub name: String,
    pub events: u64,
    pub assets: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct EntityTable {
    /// Every entity that has had an index, by that index.
    #[serde(rename = "members")]
    pub entities: Vec<Entity>,
    pub regions: Vec<Region>,
    #[serde(rename = "room")]
    pub capacity: Capacity,
    /// The number of fish that are alive.
    pub fish: u32,
    pub unusable: SkippedEvents,
    /// The index of each name that a record can update. A site that is leaving is not among them.
    #[serde(rename = "berths")]
    indices: BTreeMap<String, u32>,
    /// The indices that are free for reuse.
    vacant: BTreeSet<u32>,
    /// The last step and the index of each entity that is due to leave.
    leaving: BTreeSet<(u32, u32)>,
    /// The indices whose changes have not been uploaded yet.
    #[serde(skip)]
    pub changed: BTreeSet<u32>,
    /// The indices whose fish have not been made yet.
    #[serde(skip)]
    pub arrived: Vec<u32>,
}

impl EntityTable {
    /// The table as a scene starts, when every entity has just arrived.
    pub fn at_start(view: &DataView, dt: f64) -> Self {
        let mut table = Self {
            capacity: view.capacity,
            unusable: view.feed.unusable.clone(),
            ..Self::default()
        };
        for (time, record) in view.feed.timeline.between(f64::NEG_INFINITY, 0.0) {
            table.apply(view, dt, record, 0, -time);
        }
        table
    }

    /// Applies a record that is `age` seconds old at `step`.
    pub fn apply(&mut self, view: &DataView, dt: f64, record: &FeedRecord, step: u32, age: f64) {
        match record {
            FeedRecord::Site(site) => self.apply_site(view, site),
            FeedRecord::Visit(visit) => self.apply_visit(view, dt, visit, step, age),
        }
    }

    /// Applies a whole table of sites. Those that it lacks begin to leave.
    pub fn replace_sites(&mut self, view: &DataView, dt: f64, sites: &[SiteSample], step: u32) {
        let named = BTreeSet::from_iter(sites.iter().map(|site| &site.name));
        let gone = Vec::from_iter(self.indices.extract_if(.., |name, _| !named.contains(name)));
        for (_, index) in gone {
            self.set_last_step(index, step.saturating_add((LEAVING_TIME / dt) as u32));
        }
        for site in sites {
            self.apply_site(view, site);
        }
    }

    /// Adds those of `sites` that have never had an index. Once an index has been reused, that can
    /// no longer be told, and none is added.
    pub fn add_unseen_sites(&mut self, view: &DataView, sites: &[SiteSample]) {
        if sites.is_empty() || self.entities.iter().any(|entity| entity.generation > 0) {
            return;
        }
        let seen = BTreeSet::from_iter(self.entities.iter().map(|entity| &entity.name));
        for site in Vec::from_iter(sites.iter().filter(|site| !seen.contains(&site.name))) {
            self.apply_site(view, site);
        }
    }

    pub fn mark_all_changed(&mut self) {
        self.changed.extend(0..self.entities.len() as u32);
    }

    fn apply_site(&mut self, view: &DataView, site: &SiteSample) {
        let is_new = !self.indices.contains_key(&site.name);
        let Some(index) = self.find_or_add(view, &site.name) else { return };
        let entity = &mut self.entities[index as usize];
        let before = (entity.response_ms, entity.traffic, entity.is_down, entity.is_unknown);
        entity.response_ms = site.response_ms.or(entity.response_ms);
        entity.traffic = site.traffic.or(entity.traffic);
        entity.is_down = site.is_up.map_or(entity.is_down, |is_up| !is_up);
        entity.is_unknown = site.is_up.is_none() && (is_new || entity.is_unknown);
        if before != (entity.response_ms, entity.traffic, entity.is_down, entity.is_unknown) {
            self.changed.insert(index);
        }
    }

    fn apply_visit(&mut self, view: &DataView, dt: f64, visit: &Visit, step: u32, age: f64) {
        let ViewKind::Activity(rules) = &view.kind else { return };
        let known =
            self.indices.get(&visit.user).map(|&index| self.entities[index as usize].region);
        let region = match (&visit.page, known) {
            (None, Some(region)) => region,
            (page, _) => self.region_named(page.as_deref().unwrap_or(NO_PAGE)),
        };
        let Region { events, assets, .. } = &mut self.regions[region as usize];
        (*events, *assets) =
            (events.saturating_add(1), assets.saturating_add(visit.creates.into()));
        if age >= rules.lifetime(1.0) {
            return;
        }
        let Some(index) = self.find_or_add(view, &visit.user) else { return };
        let entity = &mut self.entities[index as usize];
        let left = |seconds: f64| libm::exp(-seconds / rules.decay_time());
        let earlier = entity.activity * left(f64::from(step.saturating_sub(entity.since)) * dt);
        let activity = (earlier + left(age)).min(Activity::MAX);
        (entity.region, entity.activity, entity.since) = (region, activity, step);
        self.set_last_step(index, step.saturating_add((rules.lifetime(activity) / dt) as u32));
    }

    fn region_named(&mut self, page: &str) -> u32 {
        let known = self.regions.iter().position(|region| region.name == page);
        let index = known.unwrap_or(self.regions.len().min(MAX_REGIONS as usize - 1));
        if index == self.regions.len() {
            let name = if index + 1 == MAX_REGIONS as usize { OTHER_PAGES } else { page };
            self.regions.push(Region { name: name.into(), events: 0, assets: 0 });
        }
        index as u32
    }

    /// The index of an entity, which is added if it is new and there is room.
    fn find_or_add(&mut self, view: &DataView, name: &str) -> Option<u32> {
        if let Some(&index) = self.indices.get(name) {
            return Some(index);
        }
        let each = view.fish_per_entity();
        let index = self.vacant.first().copied().unwrap_or(self.entities.len() as u32);
        if self.indices.len() >= MAX_ENTITIES as usize || (index + 1) * each > 1 << INDEX_BITS {
            let first = format!("more than the limit of {MAX_ENTITIES} are active at once");
            self.unusable.add(SkippedEvents { count: 1, first: Some(first) });
            return None;
        }
        let entity = Entity {
            name: name.into(),
            is_present: true,
            last_step: u32::MAX,
            ..Entity::default()
        };
        if self.vacant.remove(&index) {
            let generation = (self.entities[index as usize].generation + 1) % GENERATIONS;
            self.entities[index as usize] = Entity { generation, ..entity };
        } else {
            self.entities.push(entity);
        }
        self.indices.insert(name.into(), index);
        self.fish += each;
        self.arrived.push(index);
        self.changed.insert(index);
        Some(index)
    }

    fn set_last_step(&mut self, index: u32, last_step: u32) {
        let before = std::mem::replace(&mut self.entities[index as usize].last_step, last_step);
        self.leaving.remove(&(before, index));
        self.leaving.insert((last_step, index));
        self.changed.insert(index);
    }

    /// Frees the indices of the entities whose last step was before `step`. The GPU has removed
    /// their fish.
    pub fn retire(&mut self, step: u32, fish_per_entity: u32) {
        for (_, index) in self.leaving.extract_if(..(step, 0), |_| true) {
            let entity = &mut self.entities[index as usize];
            entity.is_present = false;
            if self.indices.get(&entity.name) == Some(&index) {
                self.indices.remove(&entity.name);
            }
            self.vacant.insert(index);
            self.fish -= fish_per_entity;
        }
    }

    /// The capacity to grow to, when the present one is too small.
    pub fn wanted_capacity(&self) -> Option<Capacity> {
        let grow = |needed: usize, capacity: u32| {
            if needed as u32 > capacity {
                (needed as u32).max(capacity + capacity / 2)
            } else {
                capacity
            }
        };
        let wanted = Capacity {
            entities: grow(self.entities.len(), self.capacity.entities),
            regions: grow(self.regions.len(), self.capacity.regions),
        };
        (wanted != self.capacity).then_some(wanted)
    }

    /// The id of an entity's first fish.
    pub fn first_id(&self, index: u32, fish_per_entity: u32) -> u32 {
        (self.entities[index as usize].generation << INDEX_BITS) | (index * fish_per_entity)
    }

    /// The entity that a fish stands for.
    pub fn entity_of(&self, id: u32, fish_per_entity: u32) -> Option<&Entity> {
        let entity = self.entities.get((id % (1 << INDEX_BITS) / fish_per_entity) as usize)?;
        (entity.is_present && entity.generation == id >> INDEX_BITS).then_some(entity)
    }

    /// Lists the id of each fish, with its entity.
    pub fn fish_with_entities(&self, fish_per_entity: u32) -> impl Iterator<Item = (u32, &Entity)> {
        let present = self.entities.iter().zip(0..).filter(|(entity, _)| entity.is_present);
        present.flat_map(move |(entity, index)| {
            let first = (entity.generation << INDEX_BITS) + index * fish_per_entity;
            (first..first + fish_per_entity).map(move |id| (id, entity))
        })
    }

    /// Whether a table that was stored is consistent, and has exactly the fish with these `ids`.
    pub fn accounts_for(
        &self,
        view: &DataView,
        mut ids: impl ExactSizeIterator<Item = u32>,
    ) -> bool {
        let each = view.fish_per_entity();
        let regions = match view.kind {
            ViewKind::Sites(_) => 1,
            ViewKind::Activity(_) => self.regions.len(),
        };
        let is_valid =
            |entity: &Entity| (entity.region as usize) < regions && entity.generation < GENERATIONS;
        let get = |index: u32| self.entities.get(index as usize);
        let present = |index| get(index).filter(|entity| entity.is_present);
        let leaves =
            |&(step, index): &(u32, u32)| present(index).is_some_and(|e| e.last_step == step);
        self.capacity.entities <= 1 << INDEX_BITS
            && self.capacity.regions <= MAX_REGIONS
            && self.entities.len() <= self.capacity.entities as usize
            && self.regions.len() <= MAX_REGIONS as usize
            && self.entities.iter().all(is_valid)
            && self.indices.iter().all(|(name, &at)| present(at).is_some_and(|e| e.name == *name))
            && self.vacant.iter().all(|&index| get(index).is_some_and(|entity| !entity.is_present))
            && self.leaving.iter().all(leaves)
            && self.entities.iter().filter(|e| e.is_present).count() * each as usize == ids.len()
            && self.fish as usize == ids.len()
            && ids.all(|id| self.entity_of(id, each).is_some())
    }
}
