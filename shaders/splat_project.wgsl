// Projects and culls one piece of a capture. src/render/primitives/splats/footprints.rs does the same on the processor.

// Mirrors `Projector` in src/render/primitives/splats/projector.rs. Matrices are given as rows.
struct Projector {
    // To x right, y down and z ahead.
    view_from_mesh: mat3x4f,
    // What is kept lies between -1 and 1.
    crop_from_mesh: mat3x4f,
    above_cut: vec4f,
    // Each gives the key that splats are sorted by.
    orders: array<vec4f, 2>,
    // In the mesh, where the harmonics are evaluated.
    eye: vec3f,
    near: f32,
    // A splat's pixel is middle + focal * slope.
    focal: vec2f,
    middle: vec2f,
    // The Jacobian is taken within these.
    least_slope: vec2f,
    most_slope: vec2f,
    size: vec2f,
    // Zero in perspective.
    flat_at: f32,
    fade_distance: f32,
    dilation: f32,
    is_compensated: u32,
}

struct Job {
    to: Projector,
    // Where the piece's splats go among all, and how many there are.
    first: u32,
    count: u32,
    terms: u32,
    order: u32,
}

// `Block` in src/scene/splats/levels.rs.
const LANES = 16u;
const CENTRE = 0u;
const SHAPE = 3u;
const COLOUR = 9u;
const OPACITY = 12u;
const GAIN = 13u;
const ROWS = 14u;

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage> blocks: array<f32>;
// Four signed bytes in each.
@group(0) @binding(2) var<storage> harmonics: array<i32>;
@group(0) @binding(3) var<storage, read_write> footprints: array<Footprint>;
@group(0) @binding(4) var<storage, read_write> entries: array<vec2u>;

fn value(splat: u32, row: u32) -> f32 {
    return blocks[(splat / LANES * ROWS + row) * LANES + splat % LANES];
}

fn vector(splat: u32, row: u32) -> vec3f {
    return vec3f(value(splat, row), value(splat, row + 1u), value(splat, row + 2u));
}

fn colour_along(splat: u32, way: vec3f) -> vec3f {
    let x = way.x;
    let y = way.y;
    let z = way.z;
    let square = way * way;
    var basis = array(
        -0.4886025 * y,
        0.4886025 * z,
        -0.4886025 * x,
        1.0925484 * x * y,
        -1.0925484 * y * z,
        0.31539157 * (3.0 * square.z - 1.0),
        -1.0925484 * x * z,
        0.5462742 * (square.x - square.y),
        -0.5900436 * y * (3.0 * square.x - square.y),
        2.8906114 * x * y * z,
        -0.4570458 * y * (5.0 * square.z - 1.0),
        0.37317633 * z * (5.0 * square.z - 3.0),
        -0.4570458 * x * (5.0 * square.z - 1.0),
        1.4453057 * z * (square.x - square.y),
        -0.5900436 * x * (square.x - 3.0 * square.y),
    );
    var sum = vec3f(0.0);
    for (var term = 0u; term < job.terms; term++) {
        let word = ((splat / LANES * job.terms + term) * 3u * LANES + splat % LANES) / 4u;
        let words = vec3i(harmonics[word], harmonics[word + LANES / 4u], harmonics[word + LANES / 2u]);
        sum += basis[term] * vec3f(extractBits(words, 8u * (splat % 4u), 8u));
    }
    return clamp(vector(splat, COLOUR) + value(splat, GAIN) * sum, vec3f(0.0), vec3f(60000.0));
}

// Bits that sort as the numbers do.
fn sortable(number: f32) -> u32 {
    let bits = bitcast<i32>(number);
    return bitcast<u32>(bits ^ (bits >> 31u)) ^ select(0x80000000u, 0u, bits < 0);
}

@compute @workgroup_size(64)
fn project(@builtin(global_invocation_id) id: vec3u) {
    let splat = id.x;
    if splat >= job.count {
        return;
    }
    let slot = job.first + splat;
    entries[slot] = vec2u(CULLED, slot);
    let to = job.to;
    let centre = vec4f(vector(splat, CENTRE), 1.0);
    let seen = centre * to.view_from_mesh;
    let is_flat = to.flat_at > 0.0;
    let is_kept = all(abs(centre * to.crop_from_mesh) <= vec3f(1.0)) && dot(centre, to.above_cut) <= 0.0;
    if !is_kept || !is_flat && seen.z < to.near {
        return;
    }
    let nearness = 1.0 / select(seen.z, to.flat_at, is_flat);
    let depth = to.near * nearness * select(1.0, 2.0 - seen.z * nearness, is_flat);
    let slope = seen.xy * nearness;

    let upper = vector(splat, SHAPE);
    let shape = mat3x3f(vec3f(upper.x, 0.0, 0.0), vec3f(upper.yz, 0.0), vector(splat, SHAPE + 3u));
    let sideways = shape * to.view_from_mesh[0].xyz;
    let downward = shape * to.view_from_mesh[1].xyz;
    let deep = shape * to.view_from_mesh[2].xyz;
    let held = clamp(slope, to.least_slope, to.most_slope);
    let p = (sideways - held.x * deep) * (nearness * to.focal.x);
    let q = (downward - held.y * deep) * (nearness * to.focal.y);
    let sharp_determinant = dot(cross(p, q), cross(p, q));
    let variance = vec2f(dot(p, p), dot(q, q)) + to.dilation;
    let determinant = sharp_determinant + to.dilation * (variance.x + variance.y - to.dilation);

    var opacity = value(splat, OPACITY) * select(1.0, sqrt(sharp_determinant / determinant), to.is_compensated != 0u);
    let radius = sqrt(0.5 * (dot(sideways, sideways) + dot(downward, downward) + dot(deep, deep)));
    opacity *= select(smoothstep(1.0 / 3.0, 1.0, seen.z / max(radius, to.fade_distance)), 1.0, is_flat);
    let pixel = to.middle + to.focal * slope;
    let reach = sqrt(2.0 * log(max(opacity / FAINTEST, 1.0)) * variance);
    let is_in_picture = all(abs(pixel - 0.5 * to.size) < 0.5 * to.size + reach);
    if !(is_in_picture && opacity >= FAINTEST && depth > 0.0 && depth <= 1.0 && determinant < 1e30) {
        return;
    }

    let offset = centre.xyz - to.eye;
    let colour = colour_along(splat, offset * inverseSqrt(max(dot(offset, offset), 1e-30)));
    let u_per_pixel = sqrt(variance.y / determinant) * vec2f(1.0, -dot(p, q) / variance.y);
    let paint = vec2u(pack2x16float(colour.rg), pack2x16float(vec2f(colour.b, opacity)));
    footprints[slot] = Footprint(pixel, u_per_pixel, inverseSqrt(variance.y), depth, paint);
    entries[slot].x = sortable(dot(centre, job.to.orders[job.order]));
}
