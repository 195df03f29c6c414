// What the scene is drawn as: linear light, after exposure. Every part of it adds, so it can be blended, resolved and
// averaged, and is tone-mapped once at the end.

#ifdef DIRECT
struct Light {
    @location(0) colour: vec4f,
}
#else
struct Light {
    // Alpha is coverage.
    @location(0) colour: vec4f,
    // The luminance that SSAO may darken, and the luminance that is display-referred: a colour such as an unlit
    // material's or the sky's, which is meant to show as it is. Alpha is there for blending, and is not stored.
    @location(1) shares: vec4f,
}
#endif

// Leaves room under the largest 16-bit float for the sum of MSAA's samples.
const BRIGHTEST = 16000.0;

// Leaves dark and middle tones as they are, so that materials keep their colours, and eases highlights into white. It
// has the form of Khronos's PBR Neutral, without that curve's offset for highlights, and starts to compress earlier.
fn tonemap(colour: vec3f, display_referred: f32) -> vec3f {
    const KNEE = 0.6;
    let peak = max(max(colour.r, colour.g), max(colour.b, 1e-6));
    let excess = max(peak - KNEE, 0.0);
    let eased = min(peak, KNEE) + excess * (1.0 - KNEE) / (excess + 1.0 - KNEE);
    let lost = peak - eased;
    let mapped = mix(colour * (eased / peak), vec3f(eased), lost / (lost + 5.0));
    return mix(mapped, saturate(colour), saturate(display_referred / max(luminance(colour), 1e-6)));
}

fn light(colour: vec3f, alpha: f32, occludable: f32, display_referred: f32) -> Light {
#ifdef DIRECT
    return Light(vec4f(tonemap(colour, display_referred), alpha));
#else
    let scale = BRIGHTEST / max(max(colour.r, colour.g), max(colour.b, BRIGHTEST));
    return Light(vec4f(colour * scale, alpha), vec4f(occludable * scale, display_referred * scale, 0.0, alpha));
#endif
}

// No display shows more than white, so no more is blended either.
fn displayed(colour: vec3f, alpha: f32) -> Light {
    let shown = min(colour, vec3f(1.0));
    #ifdef DIRECT
    return Light(vec4f(shown, alpha));
#else
    return Light(vec4f(shown, alpha), vec4f(0.0, luminance(shown), 0.0, alpha));
#endif
}
