// What meshes and clouds share: where an instance stands, and its material.

// Mirrors `Instance` in src/render/primitives/instances.rs.
struct Instance {
    // The rows of eye_from_mesh.
    @location(0) x: vec4f,
    @location(1) y: vec4f,
    @location(2) z: vec4f,
    // The first joint's index, a factor that brings normals to about unit length, and a point's radius.
    @location(3) extra: vec3f,
#ifdef MOVER
    // The light round it, as `Globals` has the open sky's.
    @location(11) red: vec4f,
    @location(12) green: vec4f,
    @location(13) blue: vec4f,
#endif
}

fn to_eye_space(instance: Instance, position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * mat3x4f(instance.x, instance.y, instance.z);
}

// Mirrors `Uniform` in src/render/world/materials.rs.
struct Material {
    base_colour: vec4f,
    emissive: vec3f,
    cutoff: f32,
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    occlusion_strength: f32,
    // For each texture, the two rows of its transform, and in w whether it takes the second texture coordinates.
    uv_rows: array<vec4f, 12>,
}

@group(1) @binding(0) var<uniform> material: Material;
