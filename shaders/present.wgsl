// Writes the picture as sRGB values at the view's size.

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4f(srgb_from_linear(textureSampleLevel(colour, bilinear, in.place, 0.0).rgb), 1.0);
}
