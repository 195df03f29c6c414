// The vertices of a pass over the whole picture.

struct Varyings {
    @builtin(position) position: vec4f,
    // From (0, 0) at the top left to (1, 1).
    @location(0) place: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let position = fullscreen_triangle(index);
    return Varyings(position, position.xy * vec2f(0.5, -0.5) + 0.5);
}
