//! The order of a fin's texture points, and which of them belong to each ray.

use glam::Vec2;

use super::fin::{Kind, Ray};
use super::fxl::points_of;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layout {
    /// As VRFish stores them. Only a tail has `lower` segments, below its notch.
    Fixel { kind: Kind, segments: usize, lower: usize },
    /// The base and then the tip of each of this many rays.
    EachRay(usize),
}

impl Layout {
    /// Fixel's layout with this many segments in all.
    pub fn fixel(kind: Kind, all: usize) -> Self {
        let lower = if kind == Kind::Caudal { all / 2 } else { 0 };
        Self::Fixel { kind, segments: all - lower, lower }
    }

    pub fn points(self) -> usize {
        match self {
            Self::Fixel { kind, segments, lower } => {
                points_of(kind, (segments + lower) as u32) as usize
            }
            Self::EachRay(rays) => 2 * rays,
        }
    }

    /// From the front or the top: how far each rib is across the fin, and the points at its base
    /// and its tip. A tail's notch has two ribs.
    pub fn ribs(self) -> Vec<(f32, [usize; 2])> {
        let (kind, last, lower) = match self {
            Self::Fixel { kind, segments, lower } => (kind, segments, lower),
            Self::EachRay(rays) => {
                let rib = |ray| (ray as f32 / (rays - 1) as f32, [2 * ray, 2 * ray + 1]);
                return (0..rays).map(rib).collect();
            }
        };
        let corners = if kind == Kind::Pectoral { 3 } else { 4 };
        let points = |rib: usize| match kind {
            Kind::Caudal => [0, 1 + rib],
            Kind::Pelvic if rib == 0 => [0, 2],
            Kind::Pelvic => [rib + usize::from(rib > 1), last + 1 + rib],
            _ if rib == 0 => [1, 0],
            _ if rib == last => [2, corners - 1],
            _ => [corners + rib - 1, corners + last + rib - 2],
        };
        let across = |rib: usize| rib as f32 / (last + lower) as f32;
        let below = (0..=lower).rev().filter(|_| kind == Kind::Caudal);
        let below = below.map(|step| (across(last + lower - step), [0, last + 2 + step]));
        (0..=last).map(|rib| (across(rib), points(rib))).chain(below).collect()
    }

    /// The base and the tip of one of `rays` among `points`.
    pub fn ends(self, points: &[Vec2], ray: usize, rays: &[Ray]) -> [Vec2; 2] {
        let ribs = self.ribs();
        let ribs = Vec::from_iter(ribs.iter().map(|&(at, ends)| (at, ends.map(|end| points[end]))));
        if self.has_a_rib_for_each(rays) { ribs[ray].1 } else { between(&ribs, rays[ray].across) }
    }

    /// The inverse of [`ends`](Self::ends): the points, from the base and tip of each ray.
    pub fn points_from(self, rays: &[Ray], ends: impl Fn(usize) -> [Vec2; 2]) -> Vec<Vec2> {
        let known = Vec::from_iter(rays.iter().enumerate().map(|(at, ray)| (ray.across, ends(at))));
        let is_exact = self.has_a_rib_for_each(rays);
        // In double precision, the mean of equal points is exactly that point.
        let mut sums = vec![glam::DVec3::ZERO; self.points()];
        for (rib, (across, points)) in self.ribs().into_iter().enumerate() {
            let ends = if is_exact { known[rib].1 } else { between(&known, across) };
            (0..2).for_each(|end| sums[points[end]] += ends[end].as_dvec2().extend(1.0));
        }
        sums.into_iter().map(|sum| (sum.truncate() / sum.z).as_vec2()).collect()
    }

    fn has_a_rib_for_each(self, rays: &[Ray]) -> bool {
        let places = self.ribs().into_iter().map(|(across, _)| across);
        matches!(self, Self::EachRay(_)) || places.eq(rays.iter().map(|ray| ray.across))
    }
}

fn between(known: &[(f32, [Vec2; 2])], across: f32) -> [Vec2; 2] {
    let next = known.partition_point(|(at, _)| *at < across).clamp(1, known.len() - 1);
    let ((from, before), (to, after)) = (known[next - 1], known[next]);
    let share = (across - from) / (to - from).max(1e-9);
    [0, 1].map(|end| before[end].lerp(after[end], share))
}
