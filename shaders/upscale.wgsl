// Writes the picture as sRGB values at the viewport's size.

@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var bilinear: sampler;

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let found = textureSampleLevel(picture, bilinear, in.place, 0.0).rgb;
#ifdef DIRECT
    return vec4f(srgb_from_linear(found), 1.0);
#else
    return vec4f(found, 1.0);
#endif
}
