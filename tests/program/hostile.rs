//! Small files that ask for endless memory or work. Each must be refused, by name, within the limits below.
#![cfg(target_os = "linux")]

use std::io::Cursor;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Run, Sandbox, program};

/// 2 GB of address space, and 5 s of processor time, which a busy machine does not use up as it would the clock's.
const WITHIN_LIMITS: &str = "ulimit -v 2000000 && ulimit -t 5 && exec \"$0\" \"$@\"";

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, cause: &str) {
    let sandbox = Sandbox::new();
    let file = sandbox.write(name, content);
    let output = Command::new("sh").args(["-c", WITHIN_LIMITS]).arg(program()).arg("info").arg(file).output();
    let message = Run::from(output.unwrap()).refusal();
    assert!(message.contains(name) && message.contains(cause) && message.lines().count() == 1, "{message}");
}

fn binary_ply(vertices: u64, body: &[u32]) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\n\
         property float x\nproperty float y\nproperty float z\n\
         element face 1\nproperty list uint uint vertex_indices\nend_header\n"
    );
    header.bytes().chain(body.iter().flat_map(|word| word.to_le_bytes())).collect()
}

/// One point, under a header that claims `count`.
fn survey(is_compressed: bool, count: u32) -> Vec<u8> {
    const COUNT_AT: usize = 107;
    let mut builder = las::Builder::from((1, 2));
    builder.point_format.is_compressed = is_compressed;
    let mut writer = las::Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    writer.write_point(las::Point::default()).unwrap();
    let mut bytes = writer.into_inner().unwrap().into_inner();
    bytes[COUNT_AT..][..4].copy_from_slice(&count.to_le_bytes());
    bytes
}

/// One triangle, after `change`.
fn gltf(change: impl FnOnce(&mut Value)) -> String {
    let mut file = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"byteLength": 36, "uri": format!("data:,{}", "A".repeat(36))}],
    });
    change(&mut file);
    file.to_string()
}

#[test]
fn headers_that_claim_too_much() {
    assert_refused("a.ply", binary_ply(4_000_000_000, &[]), "4000000000 vertices are more than the limit");
    assert_refused("a.ply", binary_ply(190_000_000, &[]), "claims 190000000");
    assert_refused("a.ply", binary_ply(1, &[0, 0, 0, 4_000_000_000]), "cut short");
    assert_refused("a.stl", [&[0; 80][..], &[255; 4]].concat(), "claims 4294967295 triangles");
    assert_refused("a.las", survey(false, 4_000_000_000), "4000000000 points are more than the limit");
    assert_refused("a.las", survey(false, 190_000_000), "has room for 1");
    assert_refused("a.laz", survey(true, 190_000_000), "cut short");
    assert_refused("a.glb", b"glTF\x02\0\0\0\xff\xff\xff\xff", "cut short");
    assert_refused("a.glb", b"glTF\x02\0\0\0\x18\0\0\0\xf0\xff\xff\xffJSON{}  ", "not valid GLB");
    assert_refused("a.gltf", gltf(|file| file["accessors"][0]["count"] = json!(4_000_000_000_u64)), "the limit");
    assert_refused("a.gltf", gltf(|file| file["accessors"][0]["count"] = json!(190_000_000)), "do not fit");
    assert_refused("a.gltf", gltf(|file| file["bufferViews"][0]["byteLength"] = json!(u64::MAX)), "has 36 bytes");
    let meshopt =
        json!({"buffer": 0, "byteLength": 36, "byteStride": 12, "count": 4_000_000_000_u64, "mode": "ATTRIBUTES"});
    let compressed = gltf(|file| file["bufferViews"][0]["extensions"] = json!({"EXT_meshopt_compression": meshopt}));
    assert_refused("a.gltf", compressed, "cannot come from 36 bytes");
}

#[test]
fn indices_out_of_range() {
    assert_refused("a.ply", binary_ply(1, &[0, 0, 0, 3, 0, 0, 4_000_000_000]), "index 4000000000 is out of range");
    assert_refused("a.obj", "v 0 0 0\nf 1 1 4000000000", "line 2: index 4000000000 is out of range");
    let indexed = gltf(|file| {
        let indices = json!({"bufferView": 0, "componentType": 5125, "type": "SCALAR", "count": 3});
        file["accessors"].as_array_mut().unwrap().push(indices);
        file["meshes"][0]["primitives"][0]["indices"] = json!(1);
    });
    assert_refused("a.obj", "v 0 0 0\nv 1 0 0\nv 0 2e12 0\nf 1 2 3", "beyond 1e12");
    assert_refused("a.gltf", indexed, "index 1094795585 is out of range");
}

#[test]
fn compressed_points_that_would_throw_their_decoder() {
    const RECORD_BYTES: usize = 20;
    let mut bytes = survey(true, 2);
    let start = u32::from_le_bytes(bytes[96..100].try_into().unwrap()) as usize;
    bytes[start + 8 + RECORD_BYTES..][..4].fill(0xff);
    assert_refused("a.laz", bytes, &format!("the data at byte {} is damaged", start + 8 + RECORD_BYTES));
}

#[test]
fn node_trees_without_end() {
    assert_refused("a.gltf", gltf(|file| file["nodes"][0]["children"] = json!([0])), "cycle");
    // Each node holds the next one twice, which would make 2^60 triangles.
    let doubling = (1..=60).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]);
    assert_refused("a.gltf", gltf(|file| file["nodes"] = doubling.collect()), "two parents");
}

#[test]
fn meshes_conjured_from_no_data() {
    let conjured = gltf(|file| {
        file["accessors"][0] = json!({"componentType": 5126, "type": "VEC3", "count": 9_000_000});
        file["meshes"][0]["primitives"] = vec![json!({"attributes": {"POSITION": 0}}); 100].into();
    });
    assert_refused("a.gltf", conjured, "has no data");
}

#[test]
fn text_nested_without_end() {
    let deep = "[".repeat(1_000_000);
    assert_refused("a.flypath", format!("{{\"shots\": [], \"mine\": {deep}"), "64");
    assert_refused("a.gltf", format!("{{\"extras\": {deep}"), "deeper than 127 levels");
}

#[test]
fn a_full_quota_is_reported_and_leaves_the_old_file_and_no_draft() {
    let sandbox = Sandbox::new();
    sandbox.write("a.flypath", include_str!("../../assets/demo.flypath"));
    let old = sandbox.write("a.csv", "old");
    let message = sandbox.run_limited("-f 1", "convert a.flypath a.csv").refusal();
    assert!(message.contains("a.csv") && message.contains("File too large"), "{message}");
    assert_eq!(std::fs::read_to_string(old).unwrap(), "old");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn a_picture_too_large_for_the_memory_is_refused() {
    let message = Sandbox::new().run_limited("-v 2000000", "render -o big --size 16384x16384 --frames ..1").refusal();
    assert!(message.contains("smaller size"), "{message}");
}
