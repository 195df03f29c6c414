// The ground grid: a square under the camera, with lines at three spacings, each ten times the last.

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) from_eye: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = (vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0) * globals.grid_reach;
    return Varyings(globals.clip_from_eye * vec4f(corner.x, globals.grid_height, corner.y, 1.0), corner);
}

// Lines a pixel wide at whole numbers, which fade before they crowd into moire.
fn lines(cells: vec2f, cells_per_pixel: vec2f) -> f32 {
    let pixels_away = abs(fract(cells + 0.5) - 0.5) / cells_per_pixel;
    let cover = saturate(1.0 - pixels_away) * saturate(1.0 - 4.0 * cells_per_pixel);
    return max(cover.x, cover.y);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let cells = (in.from_eye + globals.grid_offset) / globals.grid_cell;
    let rate = max(fwidth(cells), vec2f(1e-9));
    let fine = lines(cells, rate) * (1.0 - globals.grid_blend) * 0.4;
    let middle = lines(cells * 0.1, rate * 0.1) * mix(1.0, 0.4, globals.grid_blend);
    let coarse = lines(cells * 0.01, rate * 0.01);
    let fade = saturate(1.0 - length(in.from_eye) / globals.grid_reach);
    let alpha = max(fine, max(middle, coarse)) * fade * fade * 0.3;
    return vec4f(vec3f(globals.grid_brightness), alpha);
}
