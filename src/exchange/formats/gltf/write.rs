//! One camera with a linear key on every frame. Blender drops the tangents of cubic keys, so none are written.

use base64::Engine;
use serde_json::{Value, json};

use crate::exchange::bake::{Baked, Frame};
use crate::exchange::report::{Fault, fail};
use crate::scene::gltf::POINTER;

const FLOAT: u32 = 5126;

/// The whole file: a GLB, or JSON with its buffer inside.
pub fn encode(baked: &Baked, is_binary: bool) -> Result<Vec<u8>, Fault> {
    let (times, frames) = single_precision_times(baked)?;
    let first = frames[0].pose;
    let translations: Vec<_> = frames.iter().map(|frame| frame.pose.position.as_vec3().to_array()).collect();
    let rotations: Vec<_> = frames.iter().map(|frame| frame.pose.rotation.as_quat().to_array()).collect();
    let yfovs: Vec<_> = frames.iter().map(|frame| frame.pose.fov_degrees.to_radians() as f32).collect();

    let mut arrays =
        vec![("SCALAR", &times[..]), ("VEC3", translations.as_flattened()), ("VEC4", rotations.as_flattened())];
    let mut targets = vec![json!({"node": 0, "path": "translation"}), json!({"node": 0, "path": "rotation"})];
    if baked.zooms() {
        arrays.push(("SCALAR", &yfovs));
        targets.push(json!({"path": "pointer", "extensions": {POINTER: {"pointer": "/cameras/0/perspective/yfov"}}}));
    }
    let (mut buffer, mut views, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    for (view, (kind, values)) in arrays.into_iter().enumerate() {
        views.push(json!({"buffer": 0, "byteOffset": buffer.len(), "byteLength": 4 * values.len()}));
        accessors.push(json!({"bufferView": view, "componentType": FLOAT, "count": times.len(), "type": kind}));
        buffer.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }
    accessors[0]["min"] = json!([times[0]]);
    accessors[0]["max"] = json!([times[times.len() - 1]]);
    let sampler = |index: usize| json!({"input": 0, "output": index + 1, "interpolation": "LINEAR"});
    let samplers: Vec<Value> = (0..targets.len()).map(sampler).collect();
    let channels: Vec<Value> =
        targets.iter().zip(0..).map(|(to, index)| json!({"sampler": index, "target": to})).collect();

    let [near, far] = baked.depth_range;
    let lens =
        json!({"yfov": first.fov_degrees.to_radians(), "aspectRatio": baked.aspect(), "znear": near, "zfar": far});
    let mut root = json!({
        "asset": {"version": "2.0", "generator": concat!("flypath ", env!("CARGO_PKG_VERSION"))},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "Camera", "camera": 0, "translation": translations[0], "rotation": rotations[0]}],
        "cameras": [{"name": "Camera", "type": "perspective", "perspective": lens}],
        "animations": [{"name": "Flight", "samplers": samplers, "channels": channels}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": buffer.len()}],
    });
    if baked.zooms() {
        root["extensionsUsed"] = json!([POINTER]);
    }
    if is_binary {
        let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
        let glb = gltf::Glb { header, json: root.to_string().into_bytes().into(), bin: Some(buffer.into()) };
        return glb.to_vec().map_err(Fault::new);
    }
    let data = base64::engine::general_purpose::STANDARD.encode(buffer);
    root["buffers"][0]["uri"] = format!("data:application/octet-stream;base64,{data}").into();
    Ok(format!("{root:#}\n").into_bytes())
}

/// Strictly increasing 32-bit times, with the frames that they belong to.
fn single_precision_times(baked: &Baked) -> Result<(Vec<f32>, Vec<Frame>), Fault> {
    let frames = baked.with_sharp_cuts();
    let mut times: Vec<f32> = frames.iter().map(|frame| frame.time as f32).collect();
    // Rounding goes away from a cut's two frames, or a reader would show one of them part of the way through the jump.
    for cut in (1..frames.len()).rev().filter(|&index| frames[index].shot != frames[index - 1].shot) {
        if f64::from(times[cut]) > frames[cut].time {
            times[cut] = times[cut].next_down();
        }
        if cut > 1 && f64::from(times[cut - 1]) < frames[cut - 1].time {
            times[cut - 1] = times[cut - 1].next_up();
        }
        times[cut - 1] = times[cut - 1].min(times[cut].next_down());
    }
    if let Some(pair) = times.windows(2).find(|pair| pair[0] >= pair[1]) {
        fail!("glTF's 32-bit times cannot tell the frames apart after {:.0} s; lower the rate", pair[0]);
    }
    Ok((times, frames))
}
