// The glow round what is brighter than white: that excess at a small size, blurred one way and then the other.

@group(1) @binding(0) var source: texture_2d<f32>;
@group(1) @binding(1) var bilinear: sampler;

// The most that one pixel gives, so that a glint does not flash.
const MOST = 12.0;

fn excess(place: vec2f, texel: vec2f) -> vec3f {
    var sum = vec3f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let offset = (vec2f(f32(tap & 3), f32(tap >> 2u)) - 1.5) / 4.0;
        let found = textureSampleLevel(source, bilinear, place + offset * texel, 0.0).rgb;
        let level = max(luminance(found), 1.0);
        // The test also fails for what is not a number, which would blacken all that the blur reaches.
        sum += select(vec3f(0.0), found * (min(level - 1.0, MOST) / level), luminance(found) > 1.0);
    }
    return sum / 16.0;
}

// A sharp core with a wide skirt, as a lens has.
fn blurred(place: vec2f, step: vec2f) -> vec3f {
    var sum = vec4f(0.0);
    for (var tap = -10; tap <= 10; tap++) {
        let squared = f32(tap * tap);
        let weight = exp(-squared / 3.0) + 0.35 * exp(-squared / 36.0);
        sum += weight * vec4f(textureSampleLevel(source, bilinear, place + f32(tap) * step, 0.0).rgb, 1.0);
    }
    return sum.rgb / sum.a;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let texel = vec2f(abs(dpdx(in.place.x)), abs(dpdy(in.place.y)));
#ifdef BLUR_ACROSS
    return vec4f(blurred(in.place, vec2f(texel.x, 0.0)), 1.0);
#else
#ifdef BLUR_DOWN
    return vec4f(blurred(in.place, vec2f(0.0, texel.y)), 1.0);
#else
    return vec4f(excess(in.place, texel), 1.0);
#endif
#endif
}
