// Keeps the census on the GPU, so that births, deaths and any number of steps need no readback.

// @include sim/nursery.wgsl
// @include sim/tally.wgsl

// The census, where it can be written.
@group(0) @binding(8) var<storage, read_write> ledger: Census;

// Works out what follows from the numbers of fish.
fn recount() {
    ledger.fish = ledger.born - ledger.eaten;
    // A dispatch too wide for one dimension is folded into rows.
    let groups = (ledger.fish + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    let rows = groups / MOST_GROUPS_ACROSS + 1u;
    ledger.groups = vec3u((groups + rows - 1u) / rows, rows, 1u);

    var bottom_level = 0u;
    for (var species = 0u; species < SPECIES_COUNT; species++) {
        if atomicLoad(&tally.populations[species]) > 0u {
            bottom_level = max(bottom_level, all_species[species].level);
        }
    }
    ledger.bottom_level = bottom_level;
}

@compute @workgroup_size(1)
fn open_census() {
    recount();
}

@compute @workgroup_size(1)
fn close_spawn() {
    if has_room(ledger.fish) {
        ledger.born += litter.count;
        atomicAdd(&tally.populations[litter.species], litter.count);
    } else {
        ledger.refused += min(litter.count, ~ledger.refused);
    }
    recount();
}

@compute @workgroup_size(1)
fn close_step() {
    ledger.step += 1u;
    for (var search = SEARCH_FLOCK; search <= SEARCH_PREDICT; search++) {
        let over_budget = atomicExchange(&tally.over_budget[search], 0u);
        ledger.most_over_budget = max(ledger.most_over_budget, over_budget);
    }
    ledger.predicted = atomicExchange(&tally.predicted, 0u);
    ledger.candidates = atomicExchange(&tally.candidates, 0u);
    ledger.neighbours = atomicExchange(&tally.neighbours, 0u);

    let eaten = atomicExchange(&tally.eaten, 0u);
    ledger.eaten += eaten;
    ledger.born += eaten - atomicExchange(&tally.deaths, 0u);
    atomicStore(&tally.graves_dug, 0u);
    atomicStore(&tally.graves_filled, 0u);
    recount();
}
