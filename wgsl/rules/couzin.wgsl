// The zonal model of Couzin, Krause, James, Ruxton and Franks (2002). A fish avoids neighbours in
// the zone of repulsion. If there are none, it aligns with those in the zone of orientation and
// approaches those beyond. `repulsion` and `orientation` are the outer radii of the first two
// zones, and the last ends at the range. The species gives the view angle and the turn rate.
//
// @weight repulsion = 1.0
// @weight orientation = 2.0
// @weight noise = 0.05
// @distance repulsion orientation

struct Sums {
    away: vec3f,
    is_crowded: bool,
    headings: vec3f,
    towards: vec3f,
}

fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    let gap = sqrt(other.distance_squared);
    if gap < fish.weights.repulsion {
        (*sums).away -= other.weight * other.offset / gap;
        (*sums).is_crowded = true;
    } else if other.visible && gap < fish.weights.orientation {
        (*sums).headings += other.weight * unit(other.velocity);
    } else if other.visible {
        (*sums).towards += other.weight * other.offset / gap;
    }
}

fn steer(sums: Sums, fish: Fish) -> vec3f {
    let social = unit(fish.heading + sums.headings) + unit(sums.towards);
    let wanted = unit_or(select(social, sums.away, sums.is_crowded), fish.heading);
    let error = fish.weights.noise * random_normal(fish, 0u);
    return fish.speed * unit(wanted + error - dot(error, wanted) * wanted);
}
