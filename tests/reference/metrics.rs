use glam::DVec3;

use super::Fish;

/// Polarisation and rotation.
pub fn order_parameters(school: &[Fish]) -> [f64; 2] {
    let mean = |of: &dyn Fn(&Fish) -> DVec3| {
        school.iter().map(of).sum::<DVec3>() / school.len().max(1) as f64
    };
    let heading = |fish: &Fish| fish.velocity.normalize_or_zero();
    let centroid = mean(&|fish| fish.position);
    let turning = mean(&|fish| (fish.position - centroid).normalize_or_zero().cross(heading(fish)));
    [mean(&heading).length(), turning.length()]
}
