// From linear light to the sRGB picture.

@group(1) @binding(0) var colour: texture_2d<f32>;
@group(1) @binding(1) var shares: texture_2d<f32>;

// Leaves dark and middle tones as they are, so that materials keep their colours, and eases highlights into white. It
// has the form of Khronos's PBR Neutral, without that curve's offset for highlights, and starts to compress earlier.
fn tonemap(light: vec3f) -> vec3f {
    const KNEE = 0.6;
    let peak = max(max(light.r, light.g), max(light.b, 1e-6));
    let excess = max(peak - KNEE, 0.0);
    let eased = min(peak, KNEE) + excess * (1.0 - KNEE) / (excess + 1.0 - KNEE);
    let lost = peak - eased;
    return mix(light * (eased / peak), vec3f(eased), lost / (lost + 5.0));
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let pixel = vec2i(in.position.xy);
    let linear = textureLoad(colour, pixel, 0).rgb;
    let as_it_is = saturate(textureLoad(shares, pixel, 0).g / max(luminance(linear), 1e-6));
    return vec4f(srgb_from_linear(mix(tonemap(linear), saturate(linear), as_it_is)), 1.0);
}
