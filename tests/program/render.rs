//! `flypath render`

use std::fs;
use std::path::Path;

use flypath::glam::{DQuat, DVec2, DVec3, EulerRot};
use image::RgbImage;
use serde_json::{Value, json};

use crate::support::Sandbox;

/// Unlit white octahedra of radius `radius`, on which only the geometry decides the pixels.
fn write_markers(sandbox: &Sandbox, centres: &[DVec3], radius: f32) {
    let mut corners: Vec<u8> = Vec::new();
    for face in 0..8 {
        for axis in 0..3 {
            let mut corner = [0.0_f32; 3];
            corner[axis] = if face >> axis & 1 == 0 { radius } else { -radius };
            corners.extend(corner.iter().flat_map(|number| number.to_le_bytes()));
        }
    }
    let scene = json!({
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_materials_unlit"],
        "scenes": [{"nodes": Vec::from_iter(0..centres.len())}],
        "nodes": Vec::from_iter(centres.iter().map(|centre| json!({"mesh": 0, "translation": centre.to_array()}))),
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"doubleSided": true, "extensions": {"KHR_materials_unlit": {}}}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 24, "type": "VEC3", "min": ([-radius; 3]), "max": ([radius; 3])}],
        "bufferViews": [{"buffer": 0, "byteLength": corners.len()}],
        "buffers": [{"uri": "markers.bin", "byteLength": corners.len()}],
    });
    sandbox.write("markers.bin", corners);
    sandbox.write("markers.gltf", scene.to_string());
}

fn write_path(sandbox: &Sandbox, shots: Value) {
    let path = json!({"version": 1, "scene": "markers.gltf", "fps": 4, "size": [64, 48], "look": {"background": "#000000"}, "shots": shots});
    sandbox.write("a.flypath", path.to_string());
}

/// Five frames in which one marker crosses the picture.
pub fn short_film() -> Sandbox {
    let sandbox = Sandbox::new();
    write_markers(&sandbox, &[DVec3::ZERO], 1.0);
    write_path(&sandbox, json!([{"keys": [{"time": 0, "position": [-2, 0, 8]}, {"time": 1, "position": [2, 0, 8]}]}]));
    sandbox
}

fn frame(sandbox: &Sandbox, folder: &str, number: u32) -> RgbImage {
    image::open(sandbox.path(folder).join(format!("frame_{number:06}.png"))).unwrap().into_rgb8()
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    // The driver keeps its shaders under the home folder.
    names.retain(|name| name != ".cache");
    names.sort();
    names
}

fn centre_of_light(picture: &RgbImage) -> DVec2 {
    let weighted = |(x, y, pixel): (u32, u32, &image::Rgb<u8>)| {
        DVec3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0) * (f64::from(pixel[1]) / 255.0).powf(2.2)
    };
    let sum: DVec3 = picture.enumerate_pixels().map(weighted).sum();
    sum.truncate() / sum.z
}

#[test]
fn a_marker_lands_where_the_cameras_numbers_put_it() {
    let rotation = DQuat::from_euler(EulerRot::YXZ, 2.1, -0.4, 0.6);
    let in_camera = DVec3::new(0.61, -0.93, -4.0);
    for marker in [DVec3::new(1.0, 2.0, 3.0), DVec3::new(515_369.0, 2323.0, -4_918_340.0)] {
        let sandbox = Sandbox::new();
        write_markers(&sandbox, &[marker], 0.05);
        let key = json!({"time": 0, "position": (marker - rotation * in_camera).to_array(), "rotation": rotation.to_array(), "fov": 40});
        write_path(&sandbox, json!([{"keys": [key]}]));
        for (width, height, flag) in
            [(480, 200, "--supersample=1"), (201, 399, "--supersample=2"), (320, 320, "--plain")]
        {
            sandbox.run(&["render", "a.flypath", "-o", "out", "--size", &format!("{width}x{height}"), flag]).success();
            let picture = frame(&sandbox, "out", 0);
            assert_eq!(picture.dimensions(), (width, height));
            let size = DVec2::new(width.into(), height.into());
            let focal = size.y / 2.0 / 20_f64.to_radians().tan();
            let expected = size / 2.0 + DVec2::new(in_camera.x, -in_camera.y) * focal / -in_camera.z;
            let found = centre_of_light(&picture);
            assert!(found.distance(expected) < 0.3, "{found} is not {expected} at {width}x{height}, near {marker}");
        }
    }
}

#[test]
fn a_split_job_gives_the_same_files_as_the_whole() {
    let sandbox = Sandbox::new();
    let render = |folder, range| {
        let settings = ["render", "--size", "96x54", "--fps", "0.25", "--motion-blur", "--blur-samples", "2"];
        sandbox.run(&[&settings[..], &["-o", folder, "--frames", range]].concat()).success();
    };
    render("whole", "0..");
    render("parts", "3..1000");
    assert_eq!(names_in(&sandbox.path("parts"))[0], "frame_000003.png");
    render("parts", "0..3");
    let names = names_in(&sandbox.path("whole"));
    assert_eq!(names, names_in(&sandbox.path("parts")));
    for name in names {
        let [whole, part] = ["whole", "parts"].map(|folder| fs::read(sandbox.path(folder).join(&name)).unwrap());
        assert!(whole == part, "{name} differs");
    }
    assert!(frame(&sandbox, "whole", 2) != frame(&sandbox, "whole", 3));
}

#[test]
fn blur_smears_motion_but_never_crosses_a_cut() {
    let sandbox = short_film();
    let shot = |from: f64, to: f64, z: f64| json!({"keys": [{"time": 0, "position": [from, 0, z]}, {"time": 0.5, "position": [to, 0, z]}]});
    // The marker is behind the camera of the middle shot, whose frames are 2 and 3.
    write_path(&sandbox, json!([shot(-3.0, 3.0, 8.0), shot(0.0, 1.0, -8.0), shot(0.0, 1.0, 8.0)]));
    sandbox.run(&["render", "a.flypath", "-o", "sharp"]).success();
    sandbox.run(&["render", "a.flypath", "-o", "blurred", "--motion-blur", "--shutter", "1"]).success();
    let lit = |folder, number| frame(&sandbox, folder, number).pixels().filter(|pixel| pixel[1] > 0).count();
    assert!(lit("blurred", 1) > 2 * lit("sharp", 1));
    assert_eq!([lit("blurred", 2), lit("blurred", 3)], [0, 0]);
    assert_eq!(frame(&sandbox, "blurred", 4).get_pixel(32, 24).0, [255; 3], "the shot before dims the first frame");
}

#[test]
fn unusable_requests_are_refused_and_leave_nothing() {
    let sandbox = short_film();
    sandbox.write("empty.flypath", r#"{"version": 1, "shots": []}"#);
    let before = names_in(&sandbox.path(""));
    for (args, cause) in [
        (&["a.flypath", "-o", "out", "--frames", "5..9"][..], "0..5"),
        (&["a.flypath", "-o", "out", "--size", "0x9"], "from 1 to"),
        (&["a.flypath", "-o", "out", "--scene", "nowhere.glb"], "nowhere.glb"),
        (&["a.flypath", "-o", "out.avi"], ".webm"),
        (&["a.flypath", "-o", "empty.flypath"], "not a folder"),
        (&["a.flypath", "-o", "markers.bin"], "overwrite the input"),
        (&["a.flypath", "-o", "markers.gltf"], "overwrite the input"),
        (&["a.flypath", "-o", "nowhere/out.mp4"], "nowhere"),
        (&["empty.flypath", "-o", "out"], "no keys"),
    ] {
        let message = sandbox.run(&[&["render"], args].concat()).refusal();
        assert!(message.contains(cause), "{args:?}: {message}");
    }
    let no_adapter =
        sandbox.command(&["render", "a.flypath", "-o", "out"]).env("WGPU_BACKEND", "noop").output().unwrap();
    assert!(crate::support::Run::from(no_adapter).refusal().contains("mesa-vulkan-drivers"));
    assert_eq!(names_in(&sandbox.path("")), before);
}

#[test]
fn a_picture_that_cannot_be_written_fails_the_render() {
    let sandbox = short_film();
    fs::create_dir_all(sandbox.path("out/frame_000004.png")).unwrap();
    assert!(sandbox.run(&["render", "a.flypath", "-o", "out"]).refusal().contains("frame_000004.png"));
}

#[test]
fn frames_left_from_a_longer_film_are_pointed_out() {
    let sandbox = short_film();
    let first = sandbox.run(&["render", "a.flypath", "-o", "out"]).stderr;
    assert!(!first.contains("longer") && !first.contains("error"), "{first}");
    assert!(sandbox.run(&["render", "a.flypath", "-o", "out", "--fps", "2"]).stderr.contains("frame_000003.png"));
}

#[cfg(target_os = "linux")]
#[test]
fn opengl_draws_what_vulkan_draws() {
    let sandbox = Sandbox::new();
    let [vulkan, opengl] = ["vulkan", "gl"].map(|backend| {
        let mut command = sandbox.command(&["render", "-o", backend, "--size", "240x135", "--frames", "240..241"]);
        crate::support::Run::from(command.env("WGPU_BACKEND", backend).output().unwrap()).success();
        frame(&sandbox, backend, 240)
    });
    let difference: f64 = vulkan.iter().zip(opengl.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    // The two smooth edges in different ways.
    assert!(difference / (vulkan.len() as f64) < 4.0, "{}", difference / vulkan.len() as f64);
}

#[test]
fn a_film_that_is_one_loop_does_not_end_on_its_first_frame() {
    let sandbox = short_film();
    let keys = json!([{"time": 0, "position": [-2, 0, 8]}, {"time": 0.5, "position": [2, 0, 8]}]);
    let [whole, broken] = [0.5, 0.6].map(|secs| json!({"keys": keys, "loop": secs}));
    for (folder, shots, frames, rows) in
        [("a", json!([whole]), 4, 5), ("b", json!([broken]), 5, 5), ("c", json!([whole, whole]), 9, 9)]
    {
        write_path(&sandbox, shots);
        sandbox.run(&["render", "a.flypath", "-o", folder, "--plain"]).success();
        assert_eq!(names_in(&sandbox.path(folder)).len(), frames);
        assert_eq!(sandbox.run(&["info", "a.flypath", "--json"]).json()["frames"], frames);
        assert_eq!(sandbox.run(&["sample", "a.flypath"]).success().lines().count(), 1 + rows);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn opengl_3_3_and_4_1_are_enough() {
    let sandbox = short_film();
    for version in ["3.3", "4.1"] {
        let mut command = sandbox.command(&["render", "-o", version, "--size", "64x48", "--frames", "..1"]);
        command.env("WGPU_BACKEND", "gl").env("MESA_GL_VERSION_OVERRIDE", version);
        crate::support::Run::from(command.output().unwrap()).success();
        let colours: std::collections::HashSet<_> = frame(&sandbox, version, 0).pixels().copied().collect();
        assert!(colours.len() > 500, "{version}: {} colours", colours.len());
    }
}
