// What the shaders of splats share.

const FAINTEST = 1.0 / 255.0;
// The key of a splat that does not show.
const CULLED = 0xffffffffu;
const BITS_PER_OCTAVE = 8388608.0;

// A splat in the picture.
struct Footprint {
    centre: vec2f,
    // With u = dot(this, offset) and v = v_per_y * offset.y, its alpha is opacity * exp(-(u² + v²) / 2).
    u_per_pixel: vec2f,
    v_per_y: f32,
    // As the depth buffer has it.
    depth: f32,
    // Colour and opacity, as half floats.
    paint: vec2u,
}

// Depths are averaged as logarithms, so that neither haze at the lens nor a gap to the sky moves the mean far. A
// float's bits are near enough to one, and turn back exactly.
fn octaves_over(depth: f32, unit: f32) -> f32 {
    return f32(bitcast<i32>(depth) - bitcast<i32>(unit)) / BITS_PER_OCTAVE;
}

fn depth_from_octaves(octaves: f32, unit: f32) -> f32 {
    return bitcast<f32>(bitcast<i32>(unit) + i32(octaves * BITS_PER_OCTAVE));
}

