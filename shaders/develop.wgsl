// Darkens one pass's picture by occlusion or eye-dome shading. Blending averages the results.

// Of the four nearest values, those on this pixel's surface count most.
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
    let step = i32(globals.eye_dome_pixels);
    let around = vec4f(
        depth_at(pixel + vec2i(step, 0)),
        depth_at(pixel - vec2i(step, 0)),
        depth_at(pixel + vec2i(0, step)),
        depth_at(pixel - vec2i(0, step)),
    );
    let slopes = (around / max(centre, 1e-12) - 1.0) * (globals.focal_pixels / globals.eye_dome_pixels);
    let behind = dot(clamp(slopes, vec4f(0.0), vec4f(40.0)), vec4f(0.25));
    return select(1.0, 1.0 / (1.0 + 0.14 * behind), centre > 0.0);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let pixel = vec2i(in.position.xy);
    // Alpha holds the share of the colour that is sky light.
    let lit = textureLoad(colour, pixel, 0);
    var shade = 1.0;
#if OCCLUSION
    shade *= mix(1.0, openness(pixel), lit.a);
#endif
#if EYE_DOME
    shade *= eye_dome(pixel);
#endif
    return vec4f(lit.rgb * shade, 1.0);
}
