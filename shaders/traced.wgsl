// Looks up the light that src/light has worked out.

#ifdef BAKED
// Mirrors `Nodes` in src/light/nodes.rs.
@group(0) @binding(4) var pages: texture_3d<u32>;
@group(0) @binding(5) var walls: texture_3d<f32>;
@group(0) @binding(6) var atlas: texture_3d<f32>;
@group(0) @binding(7) var atlas_sampler: sampler;

struct Found {
    // Alpha is how far the nodes are trusted.
    light: vec4f,
    // 1 where no sun comes near.
    shade: f32,
}

// From the nodes round a place, for surfaces that face one way.
fn between_nodes(place: vec3f, nearer: vec3f, facing: i32) -> Found {
    let cell = vec3i(place);
    let page = textureLoad(pages, (cell >> vec3u(2u)) + vec3i(0, facing * (i32(globals.grid_size.y) >> 2u), 0), 0).r;
    let brick = max(page, 1u) - 1u;
    let texel = vec3i(vec3u(brick & 31u, (brick >> 5u) & 31u, brick >> 10u)) * 5 + (cell & vec3i(3));
    // Where a wall crosses the cell, only the nodes on this side of it count.
    let wall = textureLoad(walls, texel, 0);
    let part = select(fract(place), step(wall.xyz, fract(place) + nearer), wall.xyz > vec3f(0.0));
    let found = textureSampleLevel(atlas, atlas_sampler, (vec3f(texel) + part + 0.5) / vec3f(textureDimensions(atlas)), 0.0);
    return Found(found * f32(page > 0u), wall.a);
}
#endif

fn linear_light(light: mat3x4f, normal: vec3f) -> vec3f {
    return max(vec4f(normal, 1.0) * light, vec3f(0.0));
}

// All but the sun's own rays; and in alpha, 0 where those cannot reach.
fn traced_light(position: vec3f, normal: vec3f) -> vec4f {
    let open = linear_light(globals.open_light, normal);
#ifdef BAKED
    let from_eye = globals.grid_from_eye;
    let place = vec4f(position, 1.0) * from_eye;
    let turned = normalize(vec4f(normal, 0.0) * from_eye);
    let margins = min(place, globals.grid_size - place);
    let inside = saturate(min(margins.x, min(margins.y, margins.z)) / 6.0);
    // A pixel's centre may lie on floor that runs on under a wall. The side that shows is a pixel nearer to the eye.
    let to_eye = vec4f(-position, 0.0) * from_eye;
    let height = dot(to_eye, turned);
    let pixel = 1.5 * dot(to_eye, to_eye) / (globals.focal_pixels * max(abs(height), 1e-3));
    let nearer = sign(to_eye - turned * height) * min(pixel, 0.5);
    // A surface that follows the grid takes one round, and a curved one up to three. A draft takes only the first.
    var shares = max(turned * turned - 0.1, vec3f(0.0));
    var sum = vec4f(0.0);
    var shade = 0.0;
    loop {
        let share = max(shares.x, max(shares.y, shares.z));
        let axis = select(select(2, 1, shares.y == share), 0, shares.x == share);
        let is_axis = vec3i(0, 1, 2) == vec3i(axis);
        let facing = 2 * axis + i32(any(is_axis & (turned < vec3f(0.0))));
        let found = between_nodes(clamp(place, vec3f(0.0), globals.grid_size - 0.01), nearer, facing);
        sum += share * found.light;
        shade += share * found.light.a * found.shade;
#ifdef FINE
        shares = select(shares, vec3f(0.0), is_axis);
        if !any(shares > vec3f(0.0)) {
            break;
        }
#else
        break;
#endif
    }
    // What has no node to trust lies in some crack, or is too small to have been found. A black speck would draw the eye.
    let guessed = max(0.06 - sum.a, 0.0) * globals.usual_light.w;
    let found = (sum.rgb * globals.atlas_unit + 0.35 * guessed * globals.usual_light.rgb) / (sum.a + guessed + 1e-9);
    return mix(vec4f(open, 1.0), vec4f(found, 1.0 - globals.knows_sun * f32(shade > 0.5 * sum.a)), inside);
#else
    return vec4f(open, 1.0);
#endif
}

#ifdef GLOSSY
// Mirrors src/render/world/surroundings.rs.
@group(0) @binding(8) var surroundings: texture_cube<f32>;
@group(0) @binding(9) var surroundings_sampler: sampler;

// What a ray from a surface meets, after the camera's gain. The map is taken at the eye, so its distances are used to
// find where that is.
fn mirrored_light(position: vec3f, way: vec3f, roughness: f32) -> vec3f {
    let start = position / globals.scene_size;
    let along = dot(start, way);
    let miss_squared = dot(start, start) - along * along;
    var toward = way;
    var gone = 0.0;
    for (var round = 0; round < 3; round++) {
        let distance = 1.0 / textureSampleLevel(surroundings, surroundings_sampler, toward, f32(4 - round)).a;
        gone = max(sqrt(max(distance * distance - miss_squared, 0.0)) - along, 0.25 * length(start));
        toward = start + way * gone;
    }
    // The lobe is about twice the squared roughness wide, and a texel of the finest level 1/64.
    let level = log2(1.0 + 128.0 * roughness * roughness * gone / length(toward));
    return textureSampleLevel(surroundings, surroundings_sampler, toward, level).rgb;
}
#endif
