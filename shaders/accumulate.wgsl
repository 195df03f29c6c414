// Resolves one subframe's MSAA, and darkens it by SSAO or eye-dome lighting. Blending averages the subframes.

#ifdef MSAA
@group(1) @binding(2) var colour: texture_multisampled_2d<f32>;
@group(1) @binding(3) var shares: texture_multisampled_2d<f32>;

// Samples brighter than white count less (after Karis, "High Quality Temporal Supersampling"). In a plain mean, one
// sample of a lamp would fill the pixel, and its edge would be jagged.
fn resolve(at: vec2i) -> Accumulated {
    var sum = Accumulated();
    var total = 0.0;
    for (var index = 0; index < 4; index++) {
        let light = textureLoad(colour, at, index);
        let weight = 1.0 / max(max(light.r, light.g), max(light.b, 1.0));
        sum = Accumulated(sum.colour + weight * light, sum.shares + weight * textureLoad(shares, at, index));
        total += weight;
    }
    return Accumulated(sum.colour / total, sum.shares / total);
}
#else
@group(1) @binding(2) var colour: texture_2d<f32>;
@group(1) @binding(3) var shares: texture_2d<f32>;

fn resolve(at: vec2i) -> Accumulated {
    return Accumulated(textureLoad(colour, at, 0), textureLoad(shares, at, 0));
}
#endif

struct Accumulated {
    @location(0) colour: vec4f,
    @location(1) shares: vec4f,
}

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

@fragment
fn fragment(in: Varyings) -> Accumulated {
    let pixel = vec2i(in.position.xy);
    let resolved = resolve(pixel);
    let light = resolved.colour;
    let kinds = resolved.shares;
    var shade = 1.0;
#ifdef SSAO
    shade *= mix(1.0, openness(pixel), saturate(kinds.r / max(luminance(light.rgb), 1e-6)));
#endif
#ifdef EYE_DOME
    shade *= eye_dome(pixel);
#endif
    return Accumulated(vec4f(light.rgb * shade, light.a), kinds * shade);
}
