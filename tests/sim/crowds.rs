//! More fish than the neighbour budget, or than one row of workgroups, can hold.

use glam::DVec3;

use crate::reference::Boundary::{Open, Reflect, Wrap};
use crate::reference::{Fish, Model};
use crate::support::neighbours::{Given, id_sum, neighbours_given};
use crate::support::{Rng, all_finite, bench, gpu, is_long_form, read_fish, start, start_with};

#[test]
fn a_whole_school_in_one_range_or_at_one_point() {
    let count: u32 = if is_long_form() { 100_000 } else { 20_000 };
    for diameter in [0.9, 0.0] {
        let mut simulation = start(
            "bench",
            &[&format!("fish={count}"), &format!("species.fish.start.size={diameter}")],
        );
        simulation.advance(2).unwrap();
        let fish = read_fish(&simulation);
        assert!(all_finite(&fish) && fish.iter().map(|fish| fish.id).eq(0..count));
        assert_eq!(simulation.over_budget().unwrap(), count);
    }
}

#[test]
fn the_budget_is_exact_to_the_fish() {
    let size = DVec3::splat(0.5);
    for (count, over) in [(200, 0), (201, 201)] {
        let mut simulation =
            start_with(bench(), &["flock.budget=200", "world.size=9"], &Rng(1).school(count, size));
        simulation.advance(1).unwrap();
        assert_eq!(simulation.over_budget().unwrap(), over);
    }
}

#[test]
fn samples_average_to_the_exact_sum() {
    // The two clumps are far apart for their size, so each fish's sum over the other one is smooth.
    let mut fish = Rng(2).school(3000, DVec3::splat(0.2));
    for fish in &mut fish {
        fish.species = usize::from(fish.id % 3 == 0);
        fish.position += DVec3::splat(0.3) * fish.species as f64;
    }
    let mut model = Model::bench(Open, DVec3::splat(4.0));
    model.species[0].own = [0.0; 3];
    model.species[0].other = [1.0, 1.0, 0.002];
    model.species[0].speeds = [0.0, 100.0];
    model.species.push(model.species[0].clone());
    let mut simulation = start_with(&model.toml(), &["flock.budget=512"], &fish);
    let before = read_fish(&simulation);
    simulation.advance(1).unwrap();
    assert_eq!(simulation.over_budget().unwrap(), 3000);

    let (sampled, exact) = (read_fish(&simulation), model.step(&before));
    for species in 0..2 {
        let change = |after: &[Fish]| -> DVec3 {
            let pairs = after.iter().zip(&before).filter(|(fish, _)| fish.species == species);
            pairs.map(|(after, before)| after.velocity - before.velocity).sum()
        };
        let (sampled, exact) = (change(&sampled), change(&exact));
        assert!(sampled.distance(exact) < 0.02 * exact.length(), "{sampled} against {exact}");
    }
}

/// A thin school round a dense clump, with a few fish far from both and a few at one point.
fn clump_and_strays(count: u32, size: DVec3) -> Vec<Fish> {
    let mut fish = Rng(3).school(count, size);
    for index in 0..fish.len() {
        fish[index].position = match index % 100 {
            0 => fish[index].position,
            1..=20 => 0.3 * fish[index].position,
            21..=23 => fish[index - 1].position,
            _ => 0.02 * fish[index].position + 0.1 * size,
        };
    }
    fish
}

/// Every stray, and a few of the others, since the model takes all pairs.
fn spot_checks(count: u32) -> impl Iterator<Item = usize> {
    (0..count as usize).filter(|index| index % 100 == 0 || index % 97 == 0)
}

#[test]
fn the_nearest_are_the_true_nearest_at_any_range() {
    let (cube, square) = (DVec3::splat(10.0), DVec3::new(10.0, 0.0, 10.0));
    let count = if is_long_form() { 9000 } else { 4500 };
    for (boundary, size, range, nearest) in
        [(Reflect, cube, 30.0, 7), (Open, cube, 9000.0, 32), (Wrap, square, 4.0, 1)]
    {
        let fish = clump_and_strays(count, size);
        let dimensions = if size.y > 0.0 { 3 } else { 2 };
        let toml = format!(
            "flock = {{ range = {range}, nearest = {nearest} }}
            world = {{ boundary = '{boundary:?}', size = {size}, dimensions = {dimensions} }}"
        );
        let (given, over_budget) = neighbours_given(gpu(), &toml, &fish);
        assert_eq!(over_budget, 0, "nothing was approximated");
        let model = Model { range, ..Model::bench(boundary, size) };
        for index in spot_checks(count) {
            let mut expected = model.neighbours(&fish[index], &fish);
            expected.truncate(nearest);
            let farthest = expected.last().map_or(0.0, |(offset, _)| offset.length());
            assert_eq!(given[index].count, expected.len(), "{boundary:?}, fish {index}");
            assert!((given[index].farthest - farthest).abs() < 2e-6, "{boundary:?}, fish {index}");
        }
    }
}

/// Fish that come in order of falling distance each displace one of the nearest, which is the most
/// work that keeping them can take. With 3,073 fish, the last block of the tree holds just one.
#[test]
fn the_nearest_along_a_line_are_right_within_the_budget_and_past_it() {
    let within = if is_long_form() { (9000, 16_384) } else { (4500, 8192) };
    for (count, budget) in [within, (3073, 2048)] {
        let place = |id: u32| DVec3::new(0.01 + 0.1 * f64::from(id) / f64::from(count), 0.5, 0.5);
        let fish = Vec::from_iter((0..count).map(|id| Fish::new(id, place(id), DVec3::X)));
        let toml = format!("world.size = 8\nflock = {{ nearest = 32, budget = {budget} }}");
        let (given, over_budget) = neighbours_given(gpu(), &toml, &fish);
        assert_eq!(over_budget, 0);
        for (id, given) in (0..count).zip(given) {
            let first = id.saturating_sub(16).min(count - 33);
            let expected = id_sum((first..first + 33).filter(|&other| other != id));
            assert_eq!(given.id_sum, expected, "fish {id} of {count}");
        }
    }
}

#[test]
fn only_far_fish_are_sampled() {
    let (size, range) = (DVec3::splat(10.0), 8.0);
    let fish = clump_and_strays(9000, size);
    for boundary in [Reflect, Open] {
        let toml =
            format!("flock.range = {range}\nworld = {{ boundary = '{boundary:?}', size = 10 }}");
        let (given, over_budget) = neighbours_given(gpu(), &toml, &fish);
        assert!(over_budget > 8900, "{over_budget}");
        let model = Model { range, ..Model::bench(boundary, size) };
        for index in spot_checks(9000) {
            // Everyone up to the farthest fish that had a weight of 1 must have had one.
            let (neighbours, Given { count, farthest, .. }) =
                (model.neighbours(&fish[index], &fish), given[index]);
            assert!(count >= neighbours.len().min(32), "fish {index} has {count}");
            let expected = neighbours[..count].last().map_or(0.0, |(offset, _)| offset.length());
            assert!((farthest - expected).abs() < 2e-6, "fish {index}: {farthest}, {expected}");
        }
    }
}

#[test]
fn a_pile_up_is_reported_even_when_only_the_nearest_count() {
    let mut simulation =
        start("bench", &["fish=5000", "flock.nearest=3", "species.fish.start.size=0"]);
    simulation.advance(1).unwrap();
    assert_eq!(simulation.over_budget().unwrap(), 5000);
}

#[test]
fn prey_in_any_crowd_notices_the_hunter_that_touches_it() {
    // The species are equally large, so they share a layer and the prey crowd each other's search.
    let toml = "flock = { rule = 'none', budget = 256 }
        world.size = 4
        species.hunter = { level = 1, length = 1, radius = 0.2, fields = { chase = 0, flee = 0 } }
        species.prey = { level = 2, length = 1, radius = 0.2, fields = { chase = 0, flee = 0 } }";
    for spread in [0.0, 1e-5, 0.05] {
        let mut fish = Rng(4).school(4000, DVec3::splat(spread));
        for one in &mut fish[1..] {
            (one.species, one.position) = (1, one.position + DVec3::splat(0.3));
        }
        fish[0].position = DVec3::new(0.6, 0.35, 0.35);
        let mut simulation = start_with(toml, &[], &fish);
        simulation.advance(1).unwrap();
        let left = simulation.fish().unwrap();
        assert_eq!((left.len(), left[0].meals), (1, 3999), "spread over {spread}");
        assert!(simulation.over_budget().unwrap() > 3000);
    }
}

#[test]
fn a_world_with_fewer_fish_than_the_budget_never_samples() {
    // The rows of so wide a search share most of the table's entries.
    let toml = "flock.range = 14\nworld = { boundary = 'open', size = 14 }";
    let (mut sampled, size) = (0, DVec3::splat(14.0));
    for centre in [0.0, 77.0, -300.0, 1000.0, 4321.0] {
        let mut fish = Rng(5).school(2048, size);
        fish.iter_mut().for_each(|one| one.position += centre);
        let (given, over_budget) = neighbours_given(gpu(), toml, &fish);
        let model = Model { range: 14.0, ..Model::bench(Open, size) };
        let miscount =
            |index: usize| given[index].count.abs_diff(model.neighbours(&fish[index], &fish).len());
        assert!(spot_checks(2048).all(|index| miscount(index) <= 1));
        sampled += over_budget;
    }
    assert_eq!(sampled, 0);
}

#[test]
fn shared_rows_of_a_hashed_table_do_not_count_against_the_budget() {
    // Forty clumps, each just within the budget, lie far apart. Several share entries of the table.
    let mut fish = Rng(6).school(40 * 100, DVec3::splat(0.4));
    for one in &mut fish {
        one.position += Rng((one.id / 100).into()).point(DVec3::splat(2000.0));
    }
    let toml = "flock.budget = 100\nworld.boundary = 'open'";
    let (given, over_budget) = neighbours_given(gpu(), toml, &fish);
    assert!(over_budget == 0 && given.iter().all(|given| given.count == 99), "{over_budget}");
}

#[cfg(feature = "full-tests")]
#[test]
fn four_million_two_hundred_thousand_fish_take_a_step() {
    let mut simulation = start("bench", &["fish=4200000"]);
    let before = read_fish(&simulation);
    simulation.advance(1).unwrap();
    let after = read_fish(&simulation);
    assert!(after.iter().map(|fish| fish.id).eq(0..4_200_000));
    assert!(before.iter().zip(&after).all(|(before, after)| before.position != after.position));

    // The far corner holds the last slots, which only a folded dispatch reaches.
    let side = (4_200_000.0_f64 / 8.0).cbrt();
    let within = |reach: f64| {
        before.iter().filter(move |fish| fish.position.min_element() > side / 2.0 - reach)
    };
    let (model, corner) =
        (Model::bench(Reflect, DVec3::splat(side)), Vec::from_iter(within(5.0).copied()));
    assert!(within(4.0).count() > 300);
    for fish in within(4.0) {
        let expected = model.integrate(fish, model.reynolds(fish, &corner));
        assert!(after[fish.id as usize].velocity.distance(expected.velocity) < 1e-4);
    }
}

#[test]
fn bench_takes_at_most_128_bytes_a_fish_and_ocean_256() {
    assert!(start("ocean", &[]).gpu_bytes() <= 256 * 50_000);
    assert!(start("bench", &[]).gpu_bytes() <= 128 * 65_536);
}
