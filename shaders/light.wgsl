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

#ifdef PHYSICAL
// Khronos PBR Neutral, from its specification.
fn tone_curve(light: vec3f) -> vec3f {
    const SHEEN = 0.04;
    const KNEE = 0.8 - SHEEN;
    const DESATURATION = 0.15;
    let least = min(min(light.r, light.g), min(light.b, 2.0 * SHEEN));
    let colour = light - (least - least * least / (4.0 * SHEEN));
    let peak = max(max(colour.r, colour.g), max(colour.b, 1e-6));
    let eased = min(peak, 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (max(peak, KNEE) + 1.0 - 2.0 * KNEE));
    return mix(vec3f(eased), colour * (eased / peak), 1.0 / (DESATURATION * (peak - eased) + 1.0));
}
#else
// Leaves dark and middle tones as they are, so that materials keep their colours, and eases highlights into white. It
// has the form of PBR Neutral, without that curve's offset for highlights, and starts to compress earlier.
fn tone_curve(colour: vec3f) -> vec3f {
    const KNEE = 0.6;
    let peak = max(max(colour.r, colour.g), max(colour.b, 1e-6));
    let excess = max(peak - KNEE, 0.0);
    let eased = min(peak, KNEE) + excess * (1.0 - KNEE) / (excess + 1.0 - KNEE);
    let lost = peak - eased;
    return mix(colour * (eased / peak), vec3f(eased), lost / (lost + 5.0));
}
#endif

fn tonemap(colour: vec3f, display_referred: f32) -> vec3f {
    return mix(tone_curve(colour), saturate(colour), saturate(display_referred / max(luminance(colour), 1e-6)));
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
