//! The tile search of one subgroup, lane by lane, for subgroup sizes that no test adapter has.
//!
//! It follows `wgsl/spatial/tiles.wgsl`. Lanes run in lockstep under a mask, as on a GPU, and a
//! shuffle from a lane that the mask has switched off is a failure.

use std::ops::Range;

/// A lane's runs in the order that it takes them, and a test for the slots in its sphere.
pub struct Lane<'a> {
    pub runs: Vec<Range<u32>>,
    pub is_near: &'a dyn Fn(u32) -> bool,
}

const NO_FISH: u32 = u32::MAX;

/// The lanes that are executing. Each method is one instruction of the whole subgroup.
#[derive(Clone)]
struct Mask(Vec<bool>);

impl Mask {
    fn map<T: Default>(&self, mut each: impl FnMut(usize) -> T) -> Vec<T> {
        let lanes = self.0.iter().enumerate();
        lanes.map(|(lane, &is_on)| if is_on { each(lane) } else { T::default() }).collect()
    }

    fn narrowed(&self, stays_on: impl FnMut(usize) -> bool) -> Self {
        Self(self.map(stays_on))
    }

    fn any(&self) -> bool {
        self.0.contains(&true)
    }

    fn shuffle(&self, values: &[u32], source: impl Fn(usize) -> usize) -> Vec<u32> {
        self.map(|lane| {
            assert!(self.0[source(lane)], "lane {lane} reads the inactive lane {}", source(lane));
            values[source(lane)]
        })
    }

    fn cluster_max(&self, mut values: Vec<u32>, tile_slots: usize) -> Vec<u32> {
        for distance in [1, 2, 4].into_iter().filter(|&distance| distance < tile_slots) {
            let others = self.shuffle(&values, |lane| lane ^ distance);
            values = self.map(|lane| values[lane].max(others[lane]));
        }
        values
    }
}

/// Returns the slots that each lane visits, in order. `fish` is the number of sorted fish.
pub fn visits_by_tiles(lanes: &[Lane], tile_slots: usize, fish: u32) -> Vec<Vec<u32>> {
    let mut visits = vec![Vec::new(); lanes.len()];
    let first_lane = |lane: usize| lane - lane % tile_slots;
    let (mut in_rows, mut row) = (Mask(vec![true; lanes.len()]), 0);
    while in_rows.any() {
        let run = |lane: usize| lanes[lane].runs.get(row).cloned().unwrap_or_default();
        let next_tile = |mask: &Mask, from: &[u32]| {
            let needed = |lane: usize| run(lane).start.max(from[lane]);
            let inverted =
                mask.map(|lane| if needed(lane) < run(lane).end { !needed(lane) } else { 0 });
            let most = mask.cluster_max(inverted, tile_slots);
            mask.map(|lane| !most[lane])
        };
        let mut tile = next_tile(&in_rows, &vec![0; lanes.len()]);
        let mut in_run = in_rows.narrowed(|lane| tile[lane] != NO_FISH);
        while in_run.any() {
            let loaded = in_run.map(|lane| (tile[lane] + (lane % tile_slots) as u32).min(fish - 1));
            let mut hits = vec![0_u32; lanes.len()];
            for index in 0..tile_slots {
                let slot = in_run.shuffle(&loaded, |lane| first_lane(lane) + index);
                let is_in_run = |lane: usize| run(lane).contains(&(tile[lane] + index as u32));
                let is_hit = |lane: usize| (lanes[lane].is_near)(slot[lane]) && is_in_run(lane);
                hits = in_run.map(|lane| hits[lane] | u32::from(is_hit(lane)) << index);
            }

            let most = in_run.cluster_max(in_run.map(|lane| hits[lane].count_ones()), tile_slots);
            let (mut in_tile, mut done) = (in_run.clone(), 0);
            while in_tile.any() {
                let holder = |lane: usize| {
                    first_lane(lane) + hits[lane].trailing_zeros() as usize % tile_slots
                };
                let slot = in_tile.shuffle(&loaded, holder);
                in_tile.narrowed(|lane| hits[lane] != 0).map(|lane| visits[lane].push(slot[lane]));
                hits = in_tile.map(|lane| hits[lane] & hits[lane].wrapping_sub(1));
                done += 1;
                in_tile = in_tile.narrowed(|lane| done < most[lane]);
            }
            tile = next_tile(&in_run, &in_run.map(|lane| tile[lane] + tile_slots as u32));
            in_run = in_run.narrowed(|lane| tile[lane] != NO_FISH);
        }
        row += 1;
        let has_more = in_rows.map(|lane| u32::from(row < lanes[lane].runs.len()));
        let has_more = in_rows.cluster_max(has_more, tile_slots);
        in_rows = in_rows.narrowed(|lane| has_more[lane] != 0);
    }
    visits
}
