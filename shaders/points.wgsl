// A cloud's points: single pixels, or with DISCS one triangle around each disc.

// Each texel is a position and an sRGB colour; a row holds 1024.
@group(2) @binding(0) var points: texture_2d<u32>;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) colour: vec3f,
#ifdef DISCS
    @location(1) in_disc: vec2f,
#endif
}

@vertex
fn vertex(instance: Instance, @builtin(vertex_index) vertex: u32) -> Varyings {
#ifdef DISCS
    let index = vertex / 3u;
#else
    let index = vertex;
#endif
    let point = textureLoad(points, vec2u(index & 1023u, index >> 10u), 0);
    let colour = vec3f((vec3u(point.w) >> vec3u(0u, 8u, 16u)) & vec3u(255u)) / 255.0;
    var out: Varyings;
    let position = to_eye_space(instance, bitcast<vec3f>(point.xyz));
    out.clip = globals.clip_from_eye * vec4f(position, 1.0);
    out.colour = linear_from_srgb(colour) * material.base_colour.rgb * globals.exposure;
#ifdef DISCS
    let corner = f32(vertex - index * 3u) - 1.0;
    out.in_disc = vec2f(corner * sqrt(3.0), 2.0 - 3.0 * abs(corner));
    let radius = clamp(instance.extra.z * globals.focal_pixels / out.clip.w, 0.6, 0.012 * globals.size.y + 1.0);
    out.clip += vec4f(out.in_disc * (2.0 * radius * out.clip.w) / globals.size, 0.0, 0.0);
#endif
#ifdef CUT
    out.clip = select(out.clip, vec4f(2.0, 2.0, 0.5, 1.0), position.y > globals.cut_height);
#endif
    return out;
}

@fragment
fn fragment(in: Varyings) -> Light {
#ifdef DISCS
    if dot(in.in_disc, in.in_disc) > 1.0 {
        discard;
    }
#endif
    return displayed(in.colour, 1.0);
}
