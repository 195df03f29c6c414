// The sky, drawn last, where nothing else was; or with GROUND, a level plane that fades into it.

// Mirrors `Uniform` in src/render/primitives/sky.rs.
struct Backdrop {
    zenith_colour: vec3f,
    environment_unit: f32,
    sun_colour: vec3f,
    // In whole turns.
    environment_turn: f32,
    ground_albedo: vec3f,
    // 1 where there is no ground.
    emptiness: f32,
    ground_centre: vec3f,
    // The distance in which it fades by a factor of e.
    ground_reach: f32,
    // With an alpha of 1, this stands in for the sky.
    plain_colour: vec4f,
}

@group(1) @binding(0) var<uniform> backdrop: Backdrop;
// The environment, or the noise of the clouds.
@group(1) @binding(1) var picture: texture_2d<f32>;
@group(1) @binding(2) var picture_sampler: sampler;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) ray: vec3f,
}

#ifdef ENVIRONMENT
fn sky(ray: vec3f) -> vec3f {
    let half_texel = 0.5 / f32(textureDimensions(picture).y);
    let across = 0.5 + atan2(ray.x, -ray.z) / 6.2831853 + backdrop.environment_turn;
    let down = clamp(acos(clamp(ray.y, -1.0, 1.0)) / 3.1415927, half_texel, 1.0 - half_texel);
    return textureSampleLevel(picture, picture_sampler, vec2f(across, down), 0.0).rgb * backdrop.environment_unit;
}
#else
fn sky(ray: vec3f) -> vec3f {
    let height = max(ray.y, 0.0);
    var colour = mix(globals.horizon_colour, backdrop.zenith_colour, 1.25 * height / (height + 0.25));

    let from_sun = max(1.0 - dot(ray, globals.to_sun), 0.0);
    let glow = 0.05 / (1.0 + 6.0 * from_sun) + 0.2 / (1.0 + 300.0 * from_sun);
    let disc = 1.0 - smoothstep(0.8e-4, 1.6e-4, from_sun);
    colour += backdrop.sun_colour * (glow + 2.0 * disc) * smoothstep(0.0, 0.03, height);

    let on_layer = ray.xz / (height + 0.16);
    let noise = textureSampleLevel(picture, picture_sampler, on_layer * vec2f(0.13, 0.19), 0.0).r;
    let coverage = smoothstep(0.52, 0.85, noise) * smoothstep(0.01, 0.2, height);
    colour = mix(colour, globals.horizon_colour * 0.85 + backdrop.sun_colour * (0.26 + glow), coverage * 0.85);

    let depth = max(-ray.y, 0.0);
    let beneath = vec3f(0.115, 0.125, 0.14) * luminance(globals.horizon_colour);
    return mix(colour, beneath, min(1.04 * depth / (depth + 0.04), 1.0) * backdrop.emptiness);
}
#endif

fn sky_as_light(ray: vec3f) -> Light {
    let colour = sky(normalize(ray)) * gain() * globals.exposure;
#ifdef PHYSICAL
    return light(colour * globals.gain.w, 0.0, 0.0, 0.0);
#else
    return displayed(colour, 0.0);
#endif
}

#ifdef GROUND
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = vec3f(f32(index & 1u), 0.5, f32(index == 2u || index >= 4u)) * 2.0 - 1.0;
    let position = backdrop.ground_centre + corner * (8.0 * backdrop.ground_reach);
    return Varyings(globals.clip_from_eye * vec4f(position, 1.0), position);
}

@fragment
fn fragment(in: Varyings) -> Light {
    let up = vec3f(0.0, 1.0, 0.0);
    var surface: Surface;
    surface.position = in.ray;
    surface.inside = in.ray;
    surface.face_normal = up;
    surface.normal = up;
    surface.albedo = backdrop.ground_albedo;
    surface.roughness = 1.0;
    let near = through_air(illuminate(surface, 1.0), vec3f(0.0), length(in.ray), 1.0);
    var far = sky_as_light(in.ray);
    if backdrop.plain_colour.a > 0.0 {
        far = displayed(backdrop.plain_colour.rgb, 0.0);
    }
    let kept = exp(-max(distance(in.ray, backdrop.ground_centre) - 0.7 * globals.scene_size, 0.0) / backdrop.ground_reach);
#ifdef DIRECT
    return Light(mix(far.colour, near.colour, kept));
#else
    return Light(mix(far.colour, near.colour, kept), mix(far.shares, near.shares, kept));
#endif
}
#else
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let position = fullscreen_triangle(index);
    return Varyings(position, ray_through(position.xy));
}

@fragment
fn fragment(in: Varyings) -> Light {
    return sky_as_light(in.ray);
}
#endif
