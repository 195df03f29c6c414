// Screen-space ambient occlusion, at half the picture's width and height. Each pixel of a 4 x 4 tile looks in other
// directions, and the blur averages exactly one tile, so no noise is left.

// 160 directions in each tile.
const TAPS = 10;
const GOLDEN_ANGLE = 2.399963;

// In camera space, in units of the near plane's distance.
fn position_at(pixel: vec2i, depth: f32) -> vec3f {
    // A lens shift moves the view axis off the picture's centre.
    let lift = dot(globals.forward, globals.up) * inverseSqrt(dot(globals.up, globals.up));
    return vec3f((vec2f(pixel) + 0.5 - 0.5 * globals.size) / globals.focal_pixels - vec2f(0.0, lift), 1.0) / max(depth, 1e-12);
}

// The surface's slope along `step`, from the side that does not cross an edge.
fn tangent(pixel: vec2i, centre: f32, step: vec2i) -> vec3f {
    let ahead = depth_at(pixel + step) - centre;
    let behind = centre - depth_at(pixel - step);
    let at_border = any(pixel + step >= vec2i(globals.size));
    let use_ahead = any(pixel < step) || (abs(ahead) < abs(behind) && !at_border);
    return position_at(pixel + step, centre + select(behind, ahead, use_ahead)) - position_at(pixel, centre);
}

fn measure(in: Varyings) -> vec4f {
    let cell = vec2i(in.position.xy);
    let pixel = cell * 2;
    let centre_depth = depth_at(pixel);
    let centre = position_at(pixel, centre_depth);
    let across = tangent(pixel, centre_depth, vec2i(1, 0)) / centre.z;
    let down = tangent(pixel, centre_depth, vec2i(0, 1)) / centre.z;
    let normal = normalize(cross(down, across));

    let reach_pixels = min(globals.ssao_reach / globals.near / centre.z, 0.16) * globals.focal_pixels;
    let reach = reach_pixels / globals.focal_pixels * centre.z;
    let slot = f32((cell.x & 3) * 4 + (cell.y & 3));
    let turn = (slot + globals.noise_shift) * (6.283185 / 16.0);
    let stagger = fract(slot * 0.618034 + globals.noise_shift);
    var direction = vec2f(cos(turn), sin(turn));
    var blocked = 0.0;
    for (var tap = 0; tap < TAPS; tap++) {
        let out = (f32(tap) + stagger) / f32(TAPS);
        let other = pixel + vec2i(round(direction * (2.0 + out * (0.3 + 0.7 * out) * reach_pixels)));
        let inside = clamp(other, vec2i(0), vec2i(globals.size) - 1);
        let offset = (position_at(inside, depth_at(inside)) - centre) / reach;
        let squared = dot(offset, offset) + 1e-8;
        let rise = dot(offset, normal) * inverseSqrt(squared);
        blocked += saturate(rise - 0.12) * saturate(1.0 - 0.3 * squared);
        direction = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE)) * direction;
    }
    let open = 1.0 / (1.0 + 6.5 * blocked / f32(TAPS));
    return vec4f(select(1.0, open, centre_depth > 0.0));
}

fn blur(in: Varyings) -> vec4f {
    let cell = vec2i(in.position.xy);
    let last = vec2i(textureDimensions(occlusion)) - 1;
    let centre = max(depth_at(cell * 2), 1e-12);
    var sum = vec2f(0.0);
    for (var row = -2; row < 2; row++) {
        for (var column = -2; column < 2; column++) {
            let other = clamp(cell + vec2i(column, row), vec2i(0), last);
            let weight = saturate(2.0 - 30.0 * abs(depth_at(other * 2) / centre - 1.0)) + 1e-4;
            sum += weight * vec2f(textureLoad(occlusion, other, 0).r, 1.0);
        }
    }
    return vec4f(sum.x / sum.y);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
#ifdef SSAO_BLUR
    return blur(in);
#else
    return measure(in);
#endif
}
