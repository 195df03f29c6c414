// The sky, drawn last, where nothing else was.

@group(1) @binding(0) var<uniform> zenith_colour: vec4f;
@group(1) @binding(1) var cloud_noise: texture_2d<f32>;
@group(1) @binding(2) var cloud_sampler: sampler;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let position = fullscreen_triangle(index);
    return Varyings(position, ray_through(position.xy));
}

@fragment
fn fragment(in: Varyings) -> Light {
    let ray = normalize(in.ray);
    let height = max(ray.y, 0.0);
    var colour = mix(globals.horizon_colour, zenith_colour.rgb, 1.25 * height / (height + 0.25));

    let from_sun = max(1.0 - dot(ray, globals.to_sun), 0.0);
    let glow = 0.05 / (1.0 + 6.0 * from_sun) + 0.2 / (1.0 + 300.0 * from_sun);
    let disc = 1.0 - smoothstep(0.8e-4, 1.6e-4, from_sun);
    colour += globals.sun_colour * (glow + 2.0 * disc) * smoothstep(0.0, 0.03, height);

    let on_layer = ray.xz / (height + 0.16);
    let noise = textureSampleLevel(cloud_noise, cloud_sampler, on_layer * vec2f(0.13, 0.19), 0.0).r;
    let coverage = smoothstep(0.52, 0.85, noise) * smoothstep(0.01, 0.2, height);
    colour = mix(colour, globals.horizon_colour * 0.85 + globals.sun_colour * (0.26 + glow), coverage * 0.85);

    let depth = max(-ray.y, 0.0);
    let ground = vec3f(0.115, 0.125, 0.14) * luminance(globals.horizon_colour);
    colour = mix(colour, ground, min(1.04 * depth / (depth + 0.04), 1.0));
    return displayed(colour * globals.exposure, 0.0);
}
