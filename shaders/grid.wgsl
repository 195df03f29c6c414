// The ground grid: a square under the camera, with lines at three spacings, each ten times the last.

// Mirrors `Uniform` in src/render/primitives/grid.rs.
struct Grid {
    offset: vec2f,
    height: f32,
    cell: f32,
    // How far the finest lines have faded, from 0 to 1.
    blend: f32,
    reach: f32,
    brightness: f32,
}

@group(1) @binding(0) var<uniform> grid: Grid;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) from_eye: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = (vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0) * grid.reach;
    return Varyings(globals.clip_from_eye * vec4f(corner.x, grid.height, corner.y, 1.0), corner);
}

// Lines a pixel wide at whole numbers, which fade before they crowd into moire.
fn lines(cells: vec2f, cells_per_pixel: vec2f) -> f32 {
    let pixels_away = abs(fract(cells + 0.5) - 0.5) / cells_per_pixel;
    let coverage = saturate(1.0 - pixels_away) * saturate(1.0 - 4.0 * cells_per_pixel);
    return max(coverage.x, coverage.y);
}

@fragment
fn fragment(in: Varyings) -> Light {
    let cells = (in.from_eye + grid.offset) / grid.cell;
    let rate = max(fwidth(cells), vec2f(1e-9));
    let fine = lines(cells, rate) * (1.0 - grid.blend) * 0.4;
    let middle = lines(cells * 0.1, rate * 0.1) * mix(1.0, 0.4, grid.blend);
    let coarse = lines(cells * 0.01, rate * 0.01);
    let fade = saturate(1.0 - length(in.from_eye) / grid.reach);
    let alpha = max(fine, max(middle, coarse)) * fade * fade * 0.3;
    return displayed(vec3f(grid.brightness), alpha);
}
