use glam::{DQuat, DVec3};

use super::{Boundary, Fish, Model};

impl Model {
    /// Limits the turn and the speed, moves, and meets the walls.
    pub fn integrate(&self, fish: &Fish, wanted: DVec3) -> Fish {
        let species = &self.species[fish.species];
        let mut heading = wanted.normalize_or_zero();
        let most = species.turn_degrees_a_second.to_radians() * self.dt;
        if let Some(axis) = fish.velocity.cross(wanted).try_normalize()
            && fish.velocity.angle_between(wanted) > most
        {
            heading = DQuat::from_axis_angle(axis, most) * fish.velocity.normalize();
        }
        let mut velocity = heading * wanted.length().clamp(species.speeds[0], species.speeds[1]);
        let mut position = fish.position + self.dt * velocity;
        for axis in (0..3).filter(|_| self.boundary == Boundary::Reflect) {
            let wall = self.size[axis] / 2.0;
            if position[axis].abs() > wall {
                position[axis] = position[axis].clamp(-wall, wall);
                velocity[axis] = -velocity[axis];
            }
        }
        Fish { position: self.offset(DVec3::ZERO, position), velocity, ..*fish }
    }
}
