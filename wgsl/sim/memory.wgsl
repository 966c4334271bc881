// What a fish remembers. Only a scene with a food chain or a course to keep has these arrays.

struct Memory {
    // The velocity that it was born with.
    course: vec3f,
    meals: atomic<u32>,
}

@group(0) @binding(30) var<storage, read_write> memories: array<Memory>;
@group(0) @binding(31) var<storage, read_write> sorted_memories: array<Memory>;
