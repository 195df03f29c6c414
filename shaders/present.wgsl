// Writes the picture as sRGB values at the view's size.

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let found = textureSampleLevel(colour, bilinear, in.place, 0.0).rgb;
#if ENCODED
    return vec4f(found, 1.0);
#else
    return vec4f(srgb_from_linear(found), 1.0);
#endif
}
