// The depths of each pixel's farthest and nearest sample.

#ifdef MSAA
@group(1) @binding(0) var depth: texture_multisampled_2d<f32>;
const SAMPLES = 4;
#else
@group(1) @binding(0) var depth: texture_2d<f32>;
const SAMPLES = 1;
#endif

@fragment
fn fragment(in: Varyings) -> @location(0) vec2f {
    var range = vec2f(1.0, 0.0);
    for (var index = 0; index < SAMPLES; index++) {
        let found = textureLoad(depth, vec2i(in.position.xy), index).r;
        range = vec2f(min(range.x, found), max(range.y, found));
    }
    return range;
}
