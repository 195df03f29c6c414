// Resolves one subframe's MSAA, and darkens it by SSAO or eye-dome lighting. The result is either blended into the
// mean of the subframes, or tone-mapped to the sRGB picture.

struct Resolved {
    @location(0) colour: vec4f,
    @location(1) shares: vec4f,
}

#ifdef MSAA
@group(1) @binding(2) var colour: texture_multisampled_2d<f32>;
@group(1) @binding(3) var shares: texture_multisampled_2d<f32>;

// Samples brighter than white count less (after Karis, "High Quality Temporal Supersampling"). In a plain mean, one
// sample of a lamp would fill the pixel, and its edge would be jagged.
fn resolve(at: vec2i) -> Resolved {
    var sum = Resolved();
    var total = 0.0;
    for (var index = 0; index < 4; index++) {
        let found = textureLoad(colour, at, index);
        #ifdef RAW
        let weight = 1.0;
#else
        let weight = 1.0 / max(max(found.r, found.g), max(found.b, 1.0));
#endif
        sum = Resolved(sum.colour + weight * found, sum.shares + weight * textureLoad(shares, at, index));
        total += weight;
    }
    return Resolved(sum.colour / total, sum.shares / total);
}
#else
@group(1) @binding(2) var colour: texture_2d<f32>;
@group(1) @binding(3) var shares: texture_2d<f32>;

fn resolve(at: vec2i) -> Resolved {
    return Resolved(textureLoad(colour, at, 0), textureLoad(shares, at, 0));
}
#endif


// A bilateral upsample of SSAO: of the four nearest values, those on this pixel's surface count most.
fn openness(pixel: vec2i) -> f32 {
    let centre = max(depth_at(pixel), 1e-12);
    let last = vec2i(textureDimensions(occlusion)) - 1;
    var sum = vec2f(0.0);
    for (var corner = 0; corner < 4; corner++) {
        let cell = min((pixel + vec2i(corner & 1, corner >> 1u)) / 2, last);
        let weight = 1.0 / (0.01 + abs(depth_at(cell * 2) / centre - 1.0));
        sum += weight * vec2f(textureLoad(occlusion, cell, 0).r, 1.0);
    }
    return sum.x / sum.y;
}

// Darkens what lies behind its neighbours, which gives shape to points that have no normals.
fn eye_dome(pixel: vec2i) -> f32 {
    let centre = depth_at(pixel);
    // One pixel in a picture 600 high, so that outlines look alike at every size.
    let pixels = max(floor(globals.size.y / 600.0 + 0.5), 1.0);
    let step = i32(pixels);
    let around = vec4f(
        depth_at(pixel + vec2i(step, 0)),
        depth_at(pixel - vec2i(step, 0)),
        depth_at(pixel + vec2i(0, step)),
        depth_at(pixel - vec2i(0, step)),
    );
    let slopes = (around / max(centre, 1e-12) - 1.0) * (globals.focal_pixels / pixels);
    let behind = dot(clamp(slopes, vec4f(0.0), vec4f(40.0)), vec4f(0.25));
    return select(1.0, 1.0 / (1.0 + 0.14 * behind), centre > 0.0);
}

// With BLOOM, that is bound in the place of SSAO.
fn glow(place: vec2f) -> vec3f {
    const STRENGTH = 0.035;
    let size = vec2f(textureDimensions(occlusion));
    let at = clamp(place * size - 0.5, vec2f(0.0), size - 1.0);
    let low = vec2i(at);
    let high = vec2i(ceil(at));
    let upper = mix(textureLoad(occlusion, low, 0), textureLoad(occlusion, vec2i(high.x, low.y), 0), fract(at.x));
    let lower = mix(textureLoad(occlusion, vec2i(low.x, high.y), 0), textureLoad(occlusion, high, 0), fract(at.x));
    return mix(upper, lower, fract(at.y)).rgb * (STRENGTH * globals.bloom);
}

fn blur_radius(pixel: vec2i) -> f32 {
    return min(globals.blur_pixels * abs(depth_at(pixel) - globals.focus_depth), 0.05 * globals.size.y);
}

// Fills the gaps between the subframes' points of the lens. What is sharper than its distance from here stays out.
fn defocused(pixel: vec2i) -> Resolved {
    const TAPS = 8;
    let radius = blur_radius(pixel);
    var sum = resolve(pixel);
    var total = 1.0;
    for (var tap = 1; tap < TAPS && radius > 0.6; tap++) {
        let angle = 2.399963 * f32(tap) + 97.0 * globals.noise_shift;
        let reach = radius * sqrt((f32(tap) + 0.5) / f32(TAPS));
        let other = clamp(pixel + vec2i(round(reach * vec2f(cos(angle), sin(angle)))), vec2i(0), vec2i(globals.size) - 1);
        let weight = saturate(2.0 * blur_radius(other) / reach - 1.0);
        let found = resolve(other);
        sum = Resolved(sum.colour + weight * found.colour, sum.shares + weight * found.shares);
        total += weight;
    }
    return Resolved(sum.colour / total, sum.shares / total);
}

fn shaded(pixel: vec2i) -> Resolved {
#ifdef DEFOCUS
    let found = defocused(pixel);
#else
    let found = resolve(pixel);
#endif
    var shade = 1.0;
#ifdef SSAO
    shade *= mix(1.0, openness(pixel), saturate(found.shares.r / max(luminance(found.colour.rgb), 1e-6)));
#endif
#ifdef EYE_DOME
    shade *= eye_dome(pixel);
#endif
    return Resolved(vec4f(found.colour.rgb * shade, found.colour.a), found.shares * shade);
}

@fragment
#ifdef TONEMAP
fn fragment(in: Varyings) -> @location(0) vec4f {
    var found = shaded(vec2i(in.position.xy));
#ifdef BLOOM
    found.colour += vec4f(glow(in.place), 0.0);
#endif
    #ifdef COVERAGE
    let alpha = clamp(found.colour.a, 1e-4, 1.0);
#else
    let alpha = 1.0;
#endif
    return vec4f(srgb_from_linear(tonemap(found.colour.rgb / alpha, found.shares.g / alpha)), 1.0) * alpha;
}
#else
fn fragment(in: Varyings) -> Resolved {
    return shaded(vec2i(in.position.xy));
}
#endif
