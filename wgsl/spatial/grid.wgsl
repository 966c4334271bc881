// Sorts the fish by cell with a counting sort. The stages are count, scan (`common/scan.wgsl`),
// scatter, split and place. `gather.wgsl` then moves the rest of each fish.
//
// An atomic counter gives each fish a ticket, its index within its cell, in no fixed order. Each
// fish then ranks itself by id among the fish in its cell.
//
// A crowded cell is put in Morton order instead, so that `crowd.wgsl` can find the nearest fish in
// it. Ranking is quadratic, so this is a sample sort: about √n of the cell's n fish are splitters,
// each of which starts a bucket, and a fish ranks itself only within its bucket. Atomics decide who
// the splitters are, but in both cases the final order depends on ids and positions alone.

// @include spatial/cells.wgsl

// `cell_counts` and `cell_starts` are one buffer, before and after its scan.
var<storage, read_write> cell_counts: array<atomic<u32>>;
var<storage, read> cell_starts: array<u32>;
// The indirect dispatch of `split`, which stays zero unless a cell is crowded.
var<storage, read_write> crowd_groups: array<atomic<u32>, 3>;
// By unsorted slot. `Link.next` is the fish's ticket until `split` links it into its bucket's list.
var<storage, read_write> links: array<Link>;
// Each cell's span holds the ids of its fish or, if it is crowded, its buckets. `bucket_words` is
// the same buffer.
var<storage, read_write> scattered: array<u32>;
var<storage, read_write> bucket_words: array<atomic<u32>>;
// For each sorted slot, the slot that its fish comes from.
var<storage, read_write> sources: array<u32>;

struct Link {
    next: u32,
    // This is written only in a crowded cell.
    morton_code: u32,
}

// A cell with more fish than this is crowded.
const CROWDED_ABOVE = 32u;

// A bucket is four words: its splitter's Morton code and id, its number of fish, and the unsorted
// slot at the head of its list.
const BUCKET_CODE = 0u;
const BUCKET_ID = 1u;
const BUCKET_COUNT = 2u;
const BUCKET_HEAD = 3u;
const BUCKET_WORDS = 4u;

// The sorted slots from `first` up to but not including `end`.
struct Span {
    first: u32,
    end: u32,
}

// Returns the table entry of an unsorted fish, and sets `grid` to its layer. Each kernel computes
// the entry again, which costs less than storing and loading it.
fn table_entry(position: Position, motion: Motion) -> u32 {
    grid = layers[layer_of(motion)];
    return grid.first_key + key_of(cell_of(position.centre));
}

fn cell_span(position: Position, motion: Motion) -> Span {
    let entry = table_entry(position, motion);
    return Span(cell_starts[entry], cell_starts[entry + 1u]);
}

fn is_crowded(cell: Span) -> bool {
    return cell.end - cell.first > CROWDED_ABOVE;
}

// Returns the base 2 logarithm of a crowded cell's fish per bucket, which is near the square root
// of its fish. It is at least 3, so the buckets fit in the cell's span.
fn bucket_shift(cell: Span) -> u32 {
    return (firstLeadingBit(cell.end - cell.first) + 1u) / 2u;
}

// Returns the words of `scattered` that a crowded cell's buckets fill.
fn buckets_of(cell: Span) -> Span {
    return Span(cell.first, cell.first + BUCKET_WORDS * ((cell.end - cell.first) >> bucket_shift(cell)));
}

// Compares two sort keys, each a Morton code and an id.
fn precedes(a: vec2u, b: vec2u) -> bool {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_cells(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let ticket = atomicAdd(&cell_counts[table_entry(unsorted_position(slot), unsorted_motion(slot))], 1u);
    links[slot].next = ticket;
    if ticket == CROWDED_ABOVE {
        atomicStore(&crowd_groups[0], census.groups.x);
        atomicStore(&crowd_groups[1], census.groups.y);
        atomicStore(&crowd_groups[2], 1u);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn scatter(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let position = unsorted_position(slot);
    let cell = cell_span(position, unsorted_motion(slot));
    let ticket = links[slot].next;
    if !is_crowded(cell) {
        scattered[cell.first + ticket] = position.id;
        return;
    }

    let code = morton_code(position.centre);
    links[slot].morton_code = code;
    // Each stretch of tickets gives one splitter. It is at a hashed place in the stretch, so that
    // no regular start state can make the buckets uneven.
    let shift = bucket_shift(cell);
    let index = ticket >> shift;
    let bucket = cell.first + BUCKET_WORDS * index;
    if ticket - (index << shift) == mix_bits(index) >> (32u - shift) && bucket < buckets_of(cell).end {
        // The first bucket starts at the lowest key, so that every fish has one.
        scattered[bucket + BUCKET_CODE] = select(code, 0u, index == 0u);
        scattered[bucket + BUCKET_ID] = select(position.id, 0u, index == 0u);
        scattered[bucket + BUCKET_COUNT] = 0u;
        scattered[bucket + BUCKET_HEAD] = NO_FISH;
    }
}

// Links each fish of a crowded cell into the bucket of the last splitter that it does not precede.
@compute @workgroup_size(WORKGROUP_SIZE)
fn split(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let position = unsorted_position(slot);
    let cell = cell_span(position, unsorted_motion(slot));
    if !is_crowded(cell) {
        return;
    }
    let key = vec2u(links[slot].morton_code, position.id);
    let buckets = buckets_of(cell);
    var own_bucket = buckets.first;
    var own_splitter = vec2u();
    for (var bucket = buckets.first; bucket < buckets.end; bucket += BUCKET_WORDS) {
        let splitter = vec2u(atomicLoad(&bucket_words[bucket + BUCKET_CODE]), atomicLoad(&bucket_words[bucket + BUCKET_ID]));
        if precedes(own_splitter, splitter) && !precedes(key, splitter) {
            own_bucket = bucket;
            own_splitter = splitter;
        }
    }
    atomicAdd(&bucket_words[own_bucket + BUCKET_COUNT], 1u);
    links[slot].next = atomicExchange(&bucket_words[own_bucket + BUCKET_HEAD], slot);
}

// Returns the number of fish in a crowded cell whose keys precede `key`.
fn rank_in_crowd(cell: Span, key: vec2u) -> u32 {
    let buckets = buckets_of(cell);
    var own_bucket = buckets.first;
    var own_splitter = vec2u();
    var rank = 0u;
    for (var bucket = buckets.first; bucket < buckets.end; bucket += BUCKET_WORDS) {
        let splitter = vec2u(scattered[bucket + BUCKET_CODE], scattered[bucket + BUCKET_ID]);
        if !precedes(key, splitter) {
            rank += scattered[bucket + BUCKET_COUNT];
            if precedes(own_splitter, splitter) {
                own_bucket = bucket;
                own_splitter = splitter;
            }
        }
    }
    // That counted the whole of the fish's own bucket, so those that do not precede it come off.
    var other = scattered[own_bucket + BUCKET_HEAD];
    for (var left = scattered[own_bucket + BUCKET_COUNT]; left > 0u; left--) {
        let link = links[other];
        rank -= u32(!precedes(vec2u(link.morton_code, unsorted_position(other).id), key));
        other = link.next;
    }
    return rank;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn place(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let position = unsorted_position(slot);
    let motion = unsorted_motion(slot);
    let cell = cell_span(position, motion);
    var sorted_slot = cell.first;
    if is_crowded(cell) {
        sorted_slot += rank_in_crowd(cell, vec2u(links[slot].morton_code, position.id));
    } else {
        for (var other = cell.first; other < cell.end; other++) {
            sorted_slot += u32(scattered[other] < position.id);
        }
    }
    sources[sorted_slot] = slot;
    store_position(sorted_slot, position);
    store_motion(sorted_slot, motion);
}
