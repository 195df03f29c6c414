// Sorted splats, from near to far, each blended under those before it.

struct Picture {
    size: vec2f,
    depth_unit: f32,
}

@group(0) @binding(0) var<uniform> picture: Picture;
@group(0) @binding(1) var<storage> footprints: array<Footprint>;
@group(0) @binding(2) var<storage> entries: array<vec2u>;
// Of each pixel's farthest and nearest sample. With no solids, it has one texel.
@group(0) @binding(3) var solid_depths: texture_2d<f32>;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) centre_and_u: vec4f,
    // v for each pixel down, the depth, and that in octaves.
    @location(1) @interpolate(flat, either) v_and_depth: vec3f,
    @location(2) @interpolate(flat, either) paint: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Varyings {
    let splat = footprints[entries[instance].y];
    let paint = vec4f(unpack2x16float(splat.paint.x), unpack2x16float(splat.paint.y));
    let corner = (vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0) * sqrt(2.0 * log(max(paint.a / FAINTEST, 1.0)));
    let down = corner.y / splat.v_per_y;
    let place = (splat.centre + vec2f((corner.x - splat.u_per_pixel.y * down) / splat.u_per_pixel.x, down)) / picture.size;
    return Varyings(
        vec4f(2.0 * place.x - 1.0, 1.0 - 2.0 * place.y, 0.5, 1.0),
        vec4f(splat.centre, splat.u_per_pixel),
        vec3f(splat.v_per_y, splat.depth, octaves_over(splat.depth, picture.depth_unit)),
        paint,
    );
}

struct Blended {
    @location(0) colour: vec4f,
    // The weighted sum of depths, and the sum of the weights. Haze weighs next to nothing.
    @location(1) depth: vec4f,
}

@fragment
fn fragment(in: Varyings) -> Blended {
    let offset = in.position.xy - in.centre_and_u.xy;
    let away = vec2f(dot(in.centre_and_u.zw, offset), in.v_and_depth.x * offset.y);
    let alpha = min(in.paint.a * exp(-0.5 * dot(away, away)), 0.99);
    let solid = textureLoad(solid_depths, min(vec2u(in.position.xy), textureDimensions(solid_depths) - 1u), 0).r;
    if alpha < FAINTEST || in.v_and_depth.y < solid {
        discard;
    }
    let firmness = alpha * alpha * alpha;
    return Blended(vec4f(in.paint.rgb * alpha, alpha), vec4f(firmness * in.v_and_depth.z, firmness, 0.0, alpha));
}
