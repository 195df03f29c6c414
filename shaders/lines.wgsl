// Lines and dots over the finished picture. Each is a capsule in pixels; a dot is one with no length.

@group(1) @binding(0) var scene_depth: texture_2d<f32>;

const HIDDEN_OPACITY = 0.28;

struct Vertex {
    // Pixels from the top left, then the reversed depth.
    @location(0) position: vec3f,
    // Pixels along and across the capsule's axis, then the phase of the dashes.
    @location(1) local: vec3f,
    // Where the axis starts and ends, the radius, and the width of the dark rim.
    @location(2) shape: vec4f,
    @location(3) colour: vec4f,
}

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) local: vec4f,
    @location(1) @interpolate(flat, either) shape: vec4f,
    @location(2) colour: vec4f,
    @location(3) place: vec2f,
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    let place = in.position.xy / globals.size;
    let clip = vec4f(place.x * 2.0 - 1.0, 1.0 - place.y * 2.0, 0.5, 1.0);
    return Varyings(clip, vec4f(in.local, in.position.z), in.shape, in.colour, place);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let radius = in.shape.z;
    let rim = in.shape.w;
    let away = length(vec2f(in.local.x - clamp(in.local.x, in.shape.x, in.shape.y), in.local.y));
    let dash = saturate((0.3 - abs(fract(in.local.z + 0.5) - 0.5)) * 12.0 + 0.5);
    let coverage = saturate(radius + rim + 0.5 - away) * dash;
    let on_rim = saturate(away + 0.5 - radius) * min(rim, 1.0);

    let depth_size = vec2f(textureDimensions(scene_depth));
    let depth = textureLoad(scene_depth, vec2i(min(in.place * depth_size, depth_size - 1.0)), 0).r;
    // What lies on a surface is not hidden by it, although the surface slopes across the capsule's width.
    let tolerance = 1.002 + 3.0 * (radius + 1.5) / globals.focal_pixels;
    let opacity = select(1.0, HIDDEN_OPACITY, depth > in.local.w * tolerance);
    return vec4f(mix(in.colour.rgb, vec3f(0.06), on_rim), in.colour.a * coverage * opacity);
}
