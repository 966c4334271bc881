// Steps through the blocks of `bounds.wgsl` that a sphere's runs overlap. It needs no stack: blocks
// are aligned, so the slot at which one ends tells how large the next can be.

// @include spatial/bounds.wgsl
// @include spatial/rows.wgsl

struct Descent {
    rows: Rows,
    run: Run,
    // The current block is the one of 2^`shift` slots around `slot`. Only its part from `slot` to
    // the end of the run counts.
    slot: u32,
    shift: u32,
}

// The distances from a point between which all the fish of a block lie.
struct Distances {
    near: f32,
    far: f32,
}

fn start_descent(query: Query) -> Descent {
    return Descent(start_rows(query, 0u), Run(), 0u, ROOT_SHIFT);
}

// Moves to the next run if this one is done, and returns false after the last.
fn has_block(query: Query, descent: ptr<function, Descent>) -> bool {
    var rows = (*descent).rows;
    while (*descent).slot >= (*descent).run.end && !rows.is_finished {
        let run = next_run(query, &rows);
        let is_short = run.end - run.first <= 4u << LEAF_SHIFT;
        *descent = Descent(rows, run, run.first, select(ROOT_SHIFT, LEAF_SHIFT, is_short));
    }
    return (*descent).slot < (*descent).run.end;
}

fn block_end(descent: Descent) -> u32 {
    return min(((descent.slot >> descent.shift) + 1u) << descent.shift, descent.run.end);
}

// Moves to the block's first child.
fn open_block(descent: ptr<function, Descent>) {
    (*descent).shift -= CHILD_SHIFT;
}

// Moves to the largest block that starts at `end`.
fn skip_to(descent: ptr<function, Descent>, end: u32) {
    let is_aligned = vec2u(end) % (vec2u(1u) << vec2u(ROOT_SHIFT, ROOT_SHIFT - CHILD_SHIFT)) == vec2u();
    (*descent).slot = end;
    (*descent).shift = LEAF_SHIFT + CHILD_SHIFT * (u32(is_aligned.x) + u32(is_aligned.y));
}

// Both distances err on the safe side of rounding.
fn distances_to(bounds: Bounds, point: vec3f) -> Distances {
    let apart = abs(shortest(bounds.centre - point));
    return Distances(0.99999 * length(max(apart - bounds.half_size, vec3f())), 1.00001 * length(apart + bounds.half_size));
}
