//! Damaged files load or are refused, and never panic. `FLYPATH_MUTATIONS` sets the number of tries for each file.

use std::panic::catch_unwind;

use glam::DVec3;
use serde_json::{Value, json};

use super::captures::{self, Sog};
use super::index;
use super::samples::{self, Gltf};
use crate::corpus;
use crate::progress::Progress;
use crate::scene::random::Random;
use crate::scene::{ClipTime, Scene, load};

const ODD_WORDS: [&str; 10] = ["0", "-1", "7", "4294967295", "99999999999999999999", "1e38", "1e308", "nan", "", "\n"];

fn damage_bytes(mut bytes: Vec<u8>, random: &mut Random) -> Vec<u8> {
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        match random.below(10) {
            0 => bytes.truncate(at + 1),
            1 | 2 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xff),
            3 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0),
            4 | 5 => drop(bytes.splice(at..at, ODD_WORDS[random.below(ODD_WORDS.len())].bytes())),
            _ => bytes[at] ^= 1 << random.below(8),
        }
    }
    bytes
}

/// Changes one number, so that the damage gets past the JSON parser.
fn damage_json(value: &mut Value, random: &mut Random) {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let index = random.below(items.len());
            damage_json(&mut items[index], random);
        }
        Value::Object(members) if !members.is_empty() => {
            let index = random.below(members.len());
            damage_json(members.values_mut().nth(index).unwrap(), random);
        }
        _ => {
            let odd =
                json!([0, 1, 2, 3, 4, 64, 5121, 5125, 4_294_967_295_u32, u64::MAX, 1e300, -1, "SCALAR", "MAT4", null]);
            *value = odd[random.below(15)].clone();
        }
    }
}

/// Loads `damaged(random)` many times as `name`, beside sound copies of the files that it may refer to.
fn survives(name: &str, opened: &str, damaged: impl Fn(&mut Random) -> Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("a.obj", samples::OBJ.as_bytes());
    write("a.mtl", samples::MTL.as_bytes());
    write("Old Bricks.png", &samples::png([1; 4]));
    let tries = std::env::var("FLYPATH_MUTATIONS").map_or(300, |tries| tries.parse().unwrap());
    let (path, progress) = (folder.path().join(opened), Progress::default());
    for seed in 0..tries {
        write(name, &damaged(&mut Random(seed)));
        // Without the safety net of `Scene::load`, which would hide a panic.
        let outcome = catch_unwind(|| load::read(&path, &progress).map(exercise));
        assert!(outcome.is_ok(), "{name}, seed {seed}");
    }
}

fn exercise(scene: Scene) {
    assert!(scene.bounds.diagonal().is_finite() && scene.focus.diagonal() > 0.0);
    for mesh in &scene.meshes {
        mesh.check().unwrap();
        assert!(mesh.material < scene.materials.len() && mesh.normals.iter().all(|normal| normal.is_normalized()));
    }
    let origin = scene.bounds.centre() + DVec3::Z;
    index(scene).pick(origin, DVec3::NEG_Z, 0.01, Some(ClipTime { clip: 0, time: 1.0 }));
}

#[test]
fn damaged_bytes_never_panic() {
    for (name, bytes) in [
        ("a.obj", samples::OBJ.into()),
        ("vault.obj", super::free_forms::VAULT.into()),
        ("a.stl", samples::STL.into()),
        ("a.stl", samples::binary_stl()),
        ("a.ply", samples::ply("ascii")),
        ("a.ply", samples::ply("binary_little_endian")),
        ("a.las", samples::las(2, false, 9)),
        ("a.laz", samples::las(3, true, 9)),
        ("b.laz", samples::las(7, true, 9)),
        ("a.glb", Gltf::meshopt().binary()),
        ("b.glb", Gltf::skinned().binary()),
    ] {
        survives(name, name, |random| damage_bytes(bytes.clone(), random));
    }
    survives("a.mtl", "a.obj", |random| damage_bytes(samples::MTL.into(), random));
    survives("Old Bricks.png", "a.obj", |random| damage_bytes(samples::png([1; 4]), random));
}

#[test]
fn damaged_captures_never_panic() {
    let splats = captures::jumble(6);
    for (name, bytes) in [
        ("a.ply", captures::ply(&splats, 3, "")),
        ("b.ply", captures::compressed_ply(&splats, 3)),
        ("a.splat", captures::dot_splat(&splats)),
        ("a.spz", captures::spz(&splats, 4, 1)),
        ("a.sog", Sog::new(&splats, 2).zipped()),
    ] {
        survives(name, name, |random| damage_bytes(bytes.clone(), random));
    }
    // Inside the checksums.
    let mut plain = Vec::new();
    std::io::copy(&mut flate2::read::GzDecoder::new(&captures::spz(&splats, 1, 1)[..]), &mut plain).unwrap();
    survives("a.spz", "a.spz", |random| captures::gzip(&damage_bytes(plain.clone(), random)));
    survives("a.sog", "a.sog", |random| {
        let (mut sog, picture) = (Sog::new(&splats, 1 + random.below(3) as u32), random.below(14));
        match sog.pictures.get_mut(picture) {
            Some((_, bytes)) => *bytes = damage_bytes(bytes.clone(), random),
            None => damage_json(&mut sog.meta, random),
        }
        sog.zipped()
    });
}

#[test]
fn damaged_models_and_surveys_never_panic() {
    let files = [
        ("a.dae", samples::CHAIRS_DAE.into()),
        ("a.pts", "2\n1.5 2 3 -1613 10 20 30\n4 5.25 6 201 200 190 180\n".into()),
        ("a.xyz", "x;y;z;r;g;b\n1,5;2;3;10;20;30\n4;5,25;6;200;190;180\n".into()),
        ("a.tif", samples::Grid { epsg: 4326, corner: [9.0, 47.0], cell: 0.01 }.heights(&[5.0; 9])),
        ("b.tif", samples::Grid::UTM.picture([3, 3], |_, _| [9; 3])),
        #[cfg(feature = "e57")]
        ("a.e57", samples::e57()),
        ("a.fbx", samples::RIG_FBX.into()),
        ("a.ifc", samples::HUT_IFC.into()),
        ("a.usda", samples::YARD_USDA.into()),
        ("a.usdz", samples::zip(&[("a.usda", samples::YARD_USDA.as_bytes())])),
    ];
    for (name, bytes) in files {
        survives(name, name, |random| damage_bytes(bytes.clone(), random));
    }
}

/// The library that reads it reports some damage by panicking, which `Scene::load` contains. What cannot be contained
/// is a claim that exhausts memory or the stack.
#[test]
fn a_large_number_anywhere_in_binary_usd_never_ends_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut causes) = (folder.path().join("a.usdc"), Vec::new());
    for (at, byte) in (0..samples::YARD_USDC.len()).flat_map(|at| [(at, 0x7f), (at, 0xf0)]).step_by(3) {
        let mut damaged = samples::YARD_USDC.to_vec();
        damaged[at] = byte;
        std::fs::write(&path, damaged).unwrap();
        causes.extend(Scene::load(&path, &Progress::default()).map(exercise).err().map(|error| error.to_string()));
    }
    assert!(causes.iter().any(|cause| cause.contains("more than it can hold")) || cfg!(not(feature = "usd")));
}

#[test]
#[ignore = "needs the corpus"]
fn damaged_real_files_never_panic() {
    let read = |name: &str| std::fs::read(corpus::file("formats").join(name)).unwrap();
    let (picture, level) = (read("gltf/uastc.ktx2"), read("fbx/ship-level1/level1.fbx"));
    survives("Old Bricks.png", "a.obj", |random| damage_bytes(picture.clone(), random));
    survives("a.fbx", "a.fbx", |random| damage_bytes(level.clone(), random));
}

#[test]
fn damaged_gltf_structure_never_panics() {
    for sample in
        [Gltf::skinned, Gltf::meshopt, || Gltf::textured("Old Bricks.png"), || captures::gltf(&captures::jumble(3))]
    {
        survives("a.glb", "a.glb", |random| {
            let mut file = sample();
            (0..=random.below(2)).for_each(|_| damage_json(&mut file.json, random));
            file.binary()
        });
    }
}

#[test]
#[ignore = "needs the corpus"]
fn damaged_draco_data_never_panics() {
    let folder = corpus::file("scenes/khronos/MorphPrimitivesTest");
    let mut json: Value =
        serde_json::from_slice(&std::fs::read(folder.join("MorphPrimitivesTest.gltf")).unwrap()).unwrap();
    let buffer = std::fs::read(folder.join(json["buffers"][0]["uri"].as_str().unwrap())).unwrap();
    json["buffers"][0]["uri"] = "".into();
    survives("a.gltf", "a.gltf", |random| {
        let (mut json, damaged) = (json.clone(), damage_bytes(buffer.clone(), random));
        json["buffers"][0]["uri"] =
            format!("data:,{}", percent_encoding::percent_encode(&damaged, percent_encoding::NON_ALPHANUMERIC)).into();
        json.to_string().into_bytes()
    });
}

/// Erased flash memory reads as ones, and a failed download as zeros.
#[test]
fn a_blank_stretch_anywhere_in_a_laz_file_never_panics() {
    let folder = tempfile::tempdir().unwrap();
    let (path, progress) = (folder.path().join("a.laz"), Progress::default());
    for sound in [samples::las(3, true, 9), samples::las(7, true, 9)] {
        let mut causes = Vec::new();
        for (at, blank) in (0..sound.len()).flat_map(|at| [(at, 0), (at, 0xff)]) {
            let mut damaged = sound.clone();
            damaged[at..].iter_mut().take(4).for_each(|byte| *byte = blank);
            std::fs::write(&path, damaged).unwrap();
            let outcome = catch_unwind(|| load::read(&path, &progress).map(exercise));
            causes.extend(outcome.unwrap_or_else(|_| panic!("{blank} at {at}")).err().map(|fault| fault.to_string()));
        }
        assert!(causes.iter().any(|cause| cause.starts_with("the data at byte")));
    }
}

#[test]
fn a_long_blank_stretch_in_a_laz_file_never_overflows_the_stack() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut random, mut causes) = (folder.path().join("a.laz"), Random(1), Vec::new());
    for point_format in [1, 6] {
        let mut builder = las::Builder::from((1, 4));
        builder.point_format =
            las::point::Format { is_compressed: true, ..las::point::Format::new(point_format).unwrap() };
        let mut writer = las::Writer::new(std::io::Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
        for index in 0..6000 {
            let gps_time = Some(random.below(1 << 30) as f64);
            writer.write_point(las::Point { x: f64::from(index), gps_time, ..Default::default() }).unwrap();
        }
        let sound = writer.into_inner().unwrap().into_inner();
        for at in (500..sound.len() - 8100).step_by(997) {
            let mut damaged = sound.clone();
            damaged[at..at + 8000].fill(0xff);
            std::fs::write(&path, damaged).unwrap();
            causes.extend(load::read(&path, &Progress::default()).err().map(|fault| fault.to_string()));
        }
    }
    assert!(causes.iter().any(|cause| cause == "the times of its points are damaged"), "{causes:?}");
}
