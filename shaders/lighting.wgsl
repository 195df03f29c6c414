// Sun, shadows and sky light. A light of strength 1 shows a matt surface that faces it in its own colour.

struct Surface {
    position: vec3f,
    // With MSAA, a pixel's centre may lie off its triangle, and in the wall beside it. This never does.
    inside: vec3f,
    // Of the triangle itself, towards the camera.
    face_normal: vec3f,
    normal: vec3f,
    albedo: vec3f,
    metallic: f32,
    roughness: f32,
#ifdef MOVER
    light: mat3x4f,
#endif
}

struct Reflected {
    direct: vec3f,
    ambient: vec3f,
}

#ifdef SHADOWS
@group(0) @binding(1) var shadow_maps: texture_depth_2d_array;
@group(0) @binding(2) var shadow_sampler: sampler_comparison;

// Percentage-closer filtering of one cascade. The normal offset of 2.5 texels is the filter's radius.
fn pcf(map: i32, surface: Surface) -> f32 {
    let scale = globals.cascade_scale[map];
    let lifted = surface.position + surface.face_normal * (2.5 * scale.w);
    let at = globals.sun_from_eye * lifted * scale.xyz + globals.cascade_offset[map].xyz;
    let depth = max(at.z, 0.0);
#ifdef FINE
    // A tent five texels wide from nine bilinear taps: each tap covers two texels, placed by their weights.
    let size = vec2f(textureDimensions(shadow_maps));
    let nearest = floor(at.xy * size + 0.5);
    let part = at.xy * size + 0.5 - nearest;
    var across = vec3f(4.0 - 3.0 * part.x, 7.0, 1.0 + 3.0 * part.x);
    let down = vec3f(4.0 - 3.0 * part.y, 7.0, 1.0 + 3.0 * part.y);
    var u = (nearest.x + vec3f(-2.5, -0.5, 1.5) + vec3f(3.0 - 2.0 * part.x, 3.0 + part.x, part.x) / across) / size.x;
    let v = (nearest.y + vec3f(-2.5, -0.5, 1.5) + vec3f(3.0 - 2.0 * part.y, 3.0 + part.y, part.y) / down) / size.y;
    // Three taps at a time, one from each row and column; six that agree settle it. These loops test at their end,
    // because a software adapter runs the whole of a round that it leaves at the start.
    var sum = vec2f(0.0);
    let faces_away = dot(surface.normal, globals.to_sun) <= 0.0;
    var rounds = 0;
    loop {
        let taps = vec3f(
            textureSampleCompareLevel(shadow_maps, shadow_sampler, vec2f(u.x, v.x), map, depth),
            textureSampleCompareLevel(shadow_maps, shadow_sampler, vec2f(u.y, v.y), map, depth),
            textureSampleCompareLevel(shadow_maps, shadow_sampler, vec2f(u.z, v.z), map, depth),
        );
        sum += vec2f(dot(taps, across * down), dot(across, down));
        u = u.yzx;
        across = across.yzx;
        rounds++;
        if rounds == 3 || faces_away || (rounds == 2 && (sum.x == 0.0 || sum.x > 0.9999 * sum.y)) {
            break;
        }
    }
    let lit = sum.x / sum.y;
#else
    let lit = textureSampleCompareLevel(shadow_maps, shadow_sampler, at.xy, map, depth);
#endif
    let from_centre = abs(at.xy - 0.5);
    return mix(lit, 1.0, saturate((max(from_centre.x, from_centre.y) - 0.49) * 100.0));
}

fn sunlit(surface: Surface) -> f32 {
#ifdef FINE
    // The finest cascade that reaches this far gives way to the next over the last fifth of its reach.
    let away = length(surface.position);
    var map = i32(away < globals.cascade_offset[1].w) + i32(away < globals.cascade_offset[2].w);
    var remaining = 1.0;
    var lit = 0.0;
    loop {
        let reach = globals.cascade_offset[map].w;
        let share = select(remaining * saturate(5.0 - 5.0 * away / reach), remaining, map == 0);
        lit += share * pcf(map, surface);
        remaining -= share;
        map = max(map - 1, 0);
        if remaining <= 0.0 {
            break;
        }
    }
    return lit;
#else
    return pcf(0, surface);
#endif
}
#else
fn sunlit(surface: Surface) -> f32 {
    return 1.0;
}
#endif

// No roof blocks this light, so interiors need no lamps. It varies with bearing so that walls differ from each other.
fn sky_light(direction: vec3f) -> vec3f {
    let side = 1.0 + dot(direction.xz, globals.to_sun.xz * 0.26 + globals.to_sun.zx * vec2f(0.16, -0.16));
    return mix(globals.light_from_below, globals.light_from_above, direction.y * 0.5 + 0.5) * (side + 0.12 * max(direction.y, 0.0));
}

// What the scene's own units of light are multiplied by, before the look's exposure.
fn gain() -> vec3f {
#ifdef PHYSICAL
    return globals.gain.rgb;
#else
    return vec3f(1.0);
#endif
}

// A factor that lifts dark corners and holds back what is far brighter than the rest. It goes by the light and not by
// the picture, so it leaves no halos, and materials keep their contrast.
fn evening_out(light: vec3f) -> f32 {
    let ratio = max(luminance(light), 0.0) / luminance(globals.usual_light.rgb) + 1e-3;
    let held = inverseSqrt(1.0 + 0.25 * ratio);
    return mix(1.0, sqrt((1.0 + 0.4 / ratio) * held) * held, globals.usual_light.w);
}

// The light on a surface: from all round, from the way that it mirrors, and from the sun.
fn incoming(surface: Surface, sun: vec3f, to_eye: vec3f, facing_eye: f32, roughness: f32) -> mat3x3f {
    let mirrored = reflect(-to_eye, surface.normal);
#ifdef PHYSICAL
#ifdef MOVER
    let found = vec4f(linear_light(surface.light, surface.normal), 1.0);
#else
    // A normal that is bent far from its face would ask for nodes that the face has not.
    let is_near = dot(surface.normal, surface.face_normal) > 0.75;
    let found = traced_light(surface.inside, select(surface.face_normal, surface.normal, is_near));
#endif
    #ifdef SHADOWS
    let beam = sun * found.a;
#else
    let beam = sun;
#endif
    let evened = gain() * evening_out(found.rgb + beam);
    // Fill light falls off from the camera, which gives depth to a place that has no other.
    let nearness = 0.4 + 0.9 * globals.scene_size / (globals.scene_size + 12.0 * length(surface.position));
    let fill = globals.fill * nearness * (0.36 + 0.18 * surface.normal.y + 0.12 * surface.normal.x + 0.55 * facing_eye);
    let ambient = found.rgb * evened + fill;
#ifdef GLOSSY
    let sharp = mirrored_light(surface.position, mirrored, roughness);
    return mat3x3f(ambient, mix(sharp, ambient, smoothstep(0.4, 0.65, roughness)), beam * evened);
#else
    return mat3x3f(ambient, ambient, beam * evened);
#endif
#else
    // Smooth surfaces mirror a horizon; rough ones blur it into the sky light.
    let alpha = roughness * roughness;
    let horizon = smoothstep(-0.05 - alpha, 0.05 + alpha, mirrored.y);
    let surroundings = sky_light(mirrored) * mix(mix(0.5, 1.5 - 0.5 * mirrored.y, horizon), 1.0, roughness);
    return mat3x3f(sky_light(surface.normal) * (0.74 + 0.38 * facing_eye), surroundings, sun);
#endif
}

// For a pane, `cover` is its alpha: it mirrors as much as if it were solid.
fn illuminate(surface: Surface, cover: f32) -> Reflected {
    let normal = surface.normal;
    let to_eye = normalize(-surface.position);
    let facing_eye = clamp(dot(normal, to_eye), 1e-3, 1.0);
    let facing_sun = saturate(dot(normal, globals.to_sun));
    let sun = globals.sun_colour * (globals.sun_gain * facing_sun * sunlit(surface));
    let diffuse = surface.albedo * (1.0 - surface.metallic);
    let f0 = mix(vec3f(0.04), surface.albedo, surface.metallic);
    let roughness = clamp(surface.roughness, 0.08, 1.0);

    // The GGX distribution, with the linear approximation of Smith's visibility and Schlick's Fresnel term.
    let halfway = normalize(to_eye + globals.to_sun);
    let alpha = roughness * roughness;
    let facing_halfway = saturate(dot(normal, halfway));
    let spread = alpha / (facing_halfway * facing_halfway * (alpha * alpha - 1.0) + 1.0);
    let visibility = 0.5 / mix(2.0 * facing_sun * facing_eye + 1e-4, facing_sun + facing_eye, alpha);
    let fresnel = mix(f0, vec3f(1.0), fifth_power(1.0 - saturate(dot(halfway, to_eye))));
    let highlight = fresnel * min(spread * spread * visibility, 100.0);

    let around = incoming(surface, sun, to_eye, facing_eye, roughness);
    let grazing = max(vec3f((1.0 - roughness) * (1.0 - roughness)), f0);
    let reflectance = mix(f0 * (1.0 - 0.5 * alpha * (1.0 - surface.metallic)), grazing, fifth_power(1.0 - facing_eye));
    return Reflected((diffuse + highlight) * around[2], diffuse * around[0] * (1.0 - reflectance) + reflectance * around[1] / cover);
}

// The light of a surface as it reaches the camera.
fn through_air(reflected: Reflected, emitted: vec3f, away: f32, alpha: f32) -> Light {
    let clear = exp(-away * globals.mist) / (1.0 + max(away - globals.haze_start, 0.0) * globals.haze_density);
    let seen = clear * globals.exposure;
    let colour = (reflected.direct + reflected.ambient + emitted * gain()) * seen;
#ifdef PHYSICAL
    let air = globals.horizon_colour * gain() * globals.gain.w;
    // Traced light has its own shade, which SSAO only sharpens. Fill light has none, and takes some away.
    let occludable = seen * luminance(reflected.ambient) * saturate(0.45 + 2.0 * globals.fill);
    return light(colour + air * (globals.exposure * (1.0 - clear)), alpha, occludable, 0.0);
#else
    let haze = min(globals.horizon_colour * globals.exposure, vec3f(1.0)) * (1.0 - clear);
    // Sunlight that has bounced is part of the direct term, so SSAO takes a share of that too.
    return light(colour + haze, alpha, seen * luminance(reflected.ambient + 0.3 * reflected.direct), luminance(haze));
#endif
}

// White light on a matt surface. It reads few uniforms, each of which a software adapter checks anew for every pixel.
fn plain_light(surface: Surface) -> f32 {
    let facing_eye = saturate(dot(surface.normal, -surface.position) * inverseSqrt(dot(surface.position, surface.position)));
    return 0.4 + 0.12 * surface.normal.y + 0.24 * facing_eye + 0.36 * saturate(dot(surface.normal, globals.to_sun));
}

fn fifth_power(x: f32) -> f32 {
    return x * x * x * x * x;
}
