// Triangles and lines, lit or as depth alone.

@group(0) @binding(3) var joint_matrices: texture_2d<f32>;
@group(1) @binding(1) var base_texture: texture_2d<f32>;
@group(1) @binding(2) var base_sampler: sampler;
@group(1) @binding(3) var metal_texture: texture_2d<f32>;
@group(1) @binding(4) var metal_sampler: sampler;
@group(1) @binding(5) var normal_texture: texture_2d<f32>;
@group(1) @binding(6) var normal_sampler: sampler;
@group(1) @binding(7) var emissive_texture: texture_2d<f32>;
@group(1) @binding(8) var emissive_sampler: sampler;
@group(1) @binding(9) var occlusion_texture: texture_2d<f32>;
@group(1) @binding(10) var occlusion_sampler: sampler;
@group(1) @binding(11) var opacity_texture: texture_2d<f32>;
@group(1) @binding(12) var opacity_sampler: sampler;

struct Vertex {
    @location(4) position: vec3f,
#ifdef NORMALS
    @location(5) normal: vec3f,
#endif
#ifdef UVS
    @location(6) uv: vec2f,
#endif
#ifdef COLOURS
    @location(7) colour: vec4f,
#endif
#ifdef SKIN
    @location(8) joints: vec4u,
    @location(9) weights: vec4f,
#endif
#ifdef SECOND_UVS
    @location(10) second_uv: vec2f,
#endif
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
#ifdef NORMALS
    @location(1) normal: vec3f,
#endif
#ifdef UVS
    @location(2) uv: vec2f,
#endif
#ifdef COLOURS
    @location(3) colour: vec4f,
#endif
#ifdef SECOND_UVS
    @location(4) second_uv: vec2f,
#endif
#ifdef BAKED
    @location(8) @interpolate(perspective, centroid) inside: vec3f,
#endif
#ifdef MOVER
    @location(5) @interpolate(flat, either) red: vec4f,
    @location(6) @interpolate(flat, either) green: vec4f,
    @location(7) @interpolate(flat, either) blue: vec4f,
#endif
}

// Each row of the texture holds 256 matrices.
fn joint_matrix(index: u32) -> mat4x4f {
    let at = vec2u((index & 255u) * 4u, index >> 8u);
    return mat4x4f(
        textureLoad(joint_matrices, at, 0),
        textureLoad(joint_matrices, at + vec2u(1u, 0u), 0),
        textureLoad(joint_matrices, at + vec2u(2u, 0u), 0),
        textureLoad(joint_matrices, at + vec2u(3u, 0u), 0),
    );
}

@vertex
fn vertex(instance: Instance, in: Vertex) -> Varyings {
    var out: Varyings;
#ifdef SKIN
    let joints = in.joints + u32(instance.extra.x);
    let bend = joint_matrix(joints.x) * in.weights.x + joint_matrix(joints.y) * in.weights.y
        + joint_matrix(joints.z) * in.weights.z + joint_matrix(joints.w) * in.weights.w;
    out.position = to_eye_space(instance, (bend * vec4f(in.position, 1.0)).xyz);
#else
    out.position = to_eye_space(instance, in.position);
#endif
    out.clip = globals.clip_from_eye * vec4f(out.position, 1.0);
#ifdef BAKED
    out.inside = out.position;
#endif
#ifdef LINES
    // An edge stays in front of the faces that it lies on.
    out.clip.z *= 1.002;
#endif
#ifdef NORMALS
    var normal = in.normal;
#ifdef SKIN
    normal = normalize((bend * vec4f(normal, 0.0)).xyz);
#endif
    // The cofactor matrix keeps normals square to the surface under uneven scale.
    let rows = mat3x3f(instance.x.xyz, instance.y.xyz, instance.z.xyz) * instance.extra.y;
    out.normal = normal * mat3x3f(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])) * sign(instance.extra.y);
#endif
#ifdef UVS
    out.uv = in.uv;
#endif
#ifdef SECOND_UVS
    out.second_uv = in.second_uv;
#endif
#ifdef COLOURS
    out.colour = vec4f(linear_from_srgb(in.colour.rgb), in.colour.a);
#endif
#ifdef MOVER
    out.red = instance.red;
    out.green = instance.green;
    out.blue = instance.blue;
#endif
    return out;
}

fn uv_of(texture: i32, in: Varyings) -> vec2f {
    var uv = vec2f(0.0);
#ifdef UVS
    uv = in.uv;
#endif
#ifdef SECOND_UVS
    uv = select(uv, in.second_uv, material.uv_rows[2 * texture].w > 0.0);
#endif
    return vec3f(uv, 1.0) * mat2x3f(material.uv_rows[2 * texture].xyz, material.uv_rows[2 * texture + 1].xyz);
}

fn base_colour(in: Varyings) -> vec4f {
    var colour = material.base_colour;
#ifdef COLOURS
    colour *= in.colour;
#endif
#ifdef BASE_MAP
    colour *= textureSampleBias(base_texture, base_sampler, uv_of(0, in), globals.mip_bias);
#endif
#ifdef OPACITY_MAP
    colour.a *= textureSampleBias(opacity_texture, opacity_sampler, uv_of(5, in), globals.mip_bias).a;
#endif
    return colour;
}

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    let squared = dot(vector, vector);
    return select(fallback, vector * inverseSqrt(squared), squared > 1e-30);
}

#ifdef NORMAL_MAP
// Finds the directions of u and v on the surface from their rates of change across the picture.
fn bumped(in: Varyings, normal: vec3f, side: f32) -> vec3f {
    let uv = uv_of(2, in);
    let texel = textureSampleBias(normal_texture, normal_sampler, uv, globals.mip_bias).xyz * 2.0 - 1.0;
    let handedness = sign(dpdx(uv).x * dpdy(uv).y - dpdx(uv).y * dpdy(uv).x);
    let along_u = (dpdx(in.position) * dpdy(uv).y - dpdy(in.position) * dpdx(uv).y) * handedness;
    let along_v = (dpdy(in.position) * dpdx(uv).x - dpdx(in.position) * dpdy(uv).x) * handedness;
    let tangent = unit_or(along_u - normal * dot(normal, along_u), vec3f(0.0));
    let bitangent = unit_or(normal * dot(normal, along_v) - along_v, vec3f(0.0));
    return unit_or((tangent * texel.x + bitangent * texel.y) * material.normal_scale * side + normal * texel.z, normal);
}
#endif

fn cut_holes(in: Varyings, alpha: f32) {
#ifdef MASK
    if alpha < material.cutoff {
        discard;
    }
#endif
#ifdef BLEND
    if alpha >= material.cutoff {
        discard;
    }
#endif
#ifdef CUT
    if in.position.y > globals.cut_height {
        discard;
    }
#endif
}

#ifdef DEPTH_ONLY
@fragment
fn fragment(in: Varyings) {
    cut_holes(in, base_colour(in).a);
}
#else
@fragment
fn fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> Light {
    let base = base_colour(in);
#ifdef BLEND
    let alpha = base.a;
#else
    let alpha = 1.0;
#endif
#ifdef UNLIT
#ifdef SKY_LIT
    // The edges that modellers export share their faces' material, and would glow in the shade.
    let shaded = base.rgb * globals.exposure * globals.light_from_below;
    let out = light(shaded, alpha, luminance(shaded), 0.0);
#else
    let out = displayed(base.rgb * globals.exposure, alpha);
#endif
#else
    let away = length(in.position);
    let face = unit_or(cross(dpdy(in.position) / away, dpdx(in.position) / away), vec3f(0.0, 1.0, 0.0));
    let face_normal = select(face, -face, dot(face, in.position) > 0.0);
    var surface: Surface;
    surface.position = in.position;
    surface.face_normal = face_normal;
    surface.normal = face_normal;
    surface.albedo = base.rgb;
    surface.metallic = material.metallic;
    surface.roughness = material.roughness;
#ifdef BAKED
    surface.inside = in.inside;
#endif
#ifdef MOVER
    surface.light = mat3x4f(in.red, in.green, in.blue);
#endif
    let side = select(-1.0, 1.0, is_front);
#ifdef NORMALS
    surface.normal = unit_or(in.normal * side, vec3f(0.0, 1.0, 0.0));
#endif
#ifdef NORMAL_MAP
    surface.normal = bumped(in, surface.normal, side);
#endif
#ifdef METAL_MAP
    let factors = textureSampleBias(metal_texture, metal_sampler, uv_of(1, in), globals.mip_bias);
    surface.roughness *= factors.g;
    surface.metallic *= factors.b;
#endif
    #ifdef CLAY
    // As in src/light/transport.rs.
    surface.albedo = vec3f(0.8);
    surface.metallic = 0.0;
    surface.roughness = 1.0;
#endif
    var emitted = material.emissive;
#ifdef EMISSIVE_MAP
    emitted *= textureSampleBias(emissive_texture, emissive_sampler, uv_of(3, in), globals.mip_bias).rgb;
#endif
#ifdef PLAIN
    let out = displayed((surface.albedo * plain_light(surface) + emitted) * globals.exposure, alpha);
#else
    #ifdef GLOSSY
    var reflected = illuminate(surface, max(alpha, 0.05));
#else
    var reflected = illuminate(surface, 1.0);
#endif
#ifdef OCCLUSION_MAP
    let open = textureSampleBias(occlusion_texture, occlusion_sampler, uv_of(4, in), globals.mip_bias).r;
    reflected.ambient *= mix(1.0, open, material.occlusion_strength);
#endif
    let out = through_air(reflected, emitted, away, alpha);
#endif
#endif
    cut_holes(in, base.a);
    return out;
}
#endif
