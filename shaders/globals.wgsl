// Shared by every shader. "Eye space" has the camera at its origin and +Y up, whatever the scene's up axis, so that
// f32 is enough at any map coordinate. `Globals` in src/render/view/globals.rs mirrors this struct.
struct Globals {
    clip_from_eye: mat4x4f,
    // The ray through the point (x, y) of clip space is forward + x * right + y * up.
    right: vec3f,
    near: f32,
    up: vec3f,
    focal_pixels: f32,
    forward: vec3f,
    exposure: f32,
    size: vec2f,
    // Differs for each of the subframes that are averaged into one picture, from 0 to 1.
    noise_shift: f32,
    mip_bias: f32,

    to_sun: vec3f,
    haze_start: f32,
    sun_colour: vec3f,
    haze_density: f32,
    horizon_colour: vec3f,
    scene_size: f32,
    light_from_above: vec3f,
    sun_gain: f32,
    light_from_below: vec3f,
    cut_height: f32,

    sun_from_eye: mat3x3f,
    // For each shadow cascade, from coarse to fine: its coordinates are sun space * scale.xyz + offset.xyz. scale.w is
    // the width of a texel, and offset.w the distance from the camera up to which the map is used.
    cascade_scale: array<vec4f, 3>,
    cascade_offset: array<vec4f, 3>,

    ssao_reach: f32,
    // The look's own haze, for each unit of distance.
    mist: f32,
    bloom: f32,

    // The rest is for physical light. `fill` is even light, which is added after the camera's `gain`.
    fill: f32,
    // w is a further factor for the sky.
    gain: vec4f,
    // w is 1 where the light is evened out.
    usual_light: vec4f,
    // On a surface that nothing shades: (normal, 1) times this.
    open_light: mat3x4f,
    grid_from_eye: mat3x4f,
    // In cells.
    grid_size: vec3f,
    atlas_unit: f32,
    knows_sun: f32,
    // The radius that this subframe's part of the lens blurs by, for each unit of depth from that of the focus.
    blur_pixels: f32,
    focus_depth: f32,
}

@group(0) @binding(0) var<uniform> globals: Globals;

// One triangle that covers the picture, on the far plane.
fn fullscreen_triangle(vertex: u32) -> vec4f {
    return vec4f(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

fn ray_through(clip: vec2f) -> vec3f {
    return globals.forward + clip.x * globals.right + clip.y * globals.up;
}

fn linear_from_srgb(colour: vec3f) -> vec3f {
    return select(pow((colour + 0.055) / 1.055, vec3f(2.4)), colour / 12.92, colour <= vec3f(0.04045));
}

fn srgb_from_linear(colour: vec3f) -> vec3f {
    return select(1.055 * pow(colour, vec3f(1.0 / 2.4)) - 0.055, colour * 12.92, colour <= vec3f(0.0031308));
}

fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

