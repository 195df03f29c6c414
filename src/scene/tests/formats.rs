//! OBJ, PLY, STL and LAS.

use glam::{DVec3, Vec2, Vec4};

use super::samples::{self, MTL, OBJ, STL, SURVEY};
use super::{assert_near, assert_refused, load, load_files, triangles};
use crate::progress::Progress;
use crate::scene::{Alpha, Fault, Scene, Topology, Wrap};
use crate::up_axis::UpAxis;

pub fn ascii_ply(header: &str, body: &str) -> String {
    format!(
        "ply\nformat ascii 1.0\n{}\nend_header\n{body}\n",
        header.replace("XYZ", "property float x\nproperty float y\nproperty float z")
    )
}

#[test]
fn map_coordinates_keep_their_millimetres_in_every_format() {
    let lines = |word: &str| SURVEY[..3].iter().map(|[x, y, z]| format!("{word} {x} {y} {z}\n")).collect::<String>();
    for (name, bytes) in [
        ("a.ply", samples::ply("ascii")),
        ("a.ply", samples::ply("binary_little_endian")),
        ("a.PLY", samples::ply("binary_big_endian")),
        ("a.las", samples::las(2, false, 0)),
        ("a.laz", samples::las(3, true, 0)),
        ("a.laz", samples::las(7, true, 0)),
        ("a.obj", (lines("v") + "f 1 2 3").into_bytes()),
        ("a.stl", format!("solid\nfacet\n{}endfacet\nendsolid", lines("vertex")).into_bytes()),
    ] {
        let scene = load(name, bytes);
        assert_near(scene.bounds.min, SURVEY[0], 1e-6);
        assert_near(scene.bounds.max, SURVEY[2], 1e-6);
        assert_eq!(scene.up, UpAxis::Z, "{name}");
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let ply = String::from_utf8(samples::ply("ascii")).unwrap();
    let gltf = String::from_utf8(samples::Gltf::triangle().text()).unwrap();
    for (name, text) in [("a.obj", OBJ), ("a.stl", STL), ("a.ply", &ply), ("a.gltf", &gltf)] {
        let marked = format!("\u{feff}{text}");
        for variant in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \n\n ").replace(' ', "\t ").into_bytes(),
            text.trim_end().into(),
        ] {
            assert_eq!(triangles(&load(name, variant)), triangles(&load(name, text)), "{name}");
        }
    }
}

#[test]
fn an_obj_finds_its_material_and_texture() {
    let png = samples::png([9, 8, 7, 255]);
    let scene =
        load_files(&[("a.obj", OBJ.as_bytes()), ("A.MTL", MTL.as_bytes()), ("textures/old bricks.png", &png)]).unwrap();
    assert_eq!(scene.warnings, [""; 0]);
    let [lines, quad] = &scene.meshes[..] else { panic!("{} meshes", scene.meshes.len()) };
    assert_eq!((lines.topology, lines.indices.len(), quad.triangles().len()), (Topology::Lines, 4, 2));
    assert_eq!(scene.materials[lines.material].base_colour, Vec4::new(0.5, 0.5, 0.5, 0.25));
    let material = &scene.materials[quad.material];
    let texture = material.base_colour_texture.unwrap();
    assert_eq!((material.alpha, texture.sampler.wrap), (Alpha::Blend, [Wrap::Clamp; 2]));
    assert_eq!(scene.images[texture.image][(0, 0)].0, [9, 8, 7, 255]);
    assert_eq!(texture.transform.transform_point2(quad.uvs[2]), Vec2::new(2.0, -1.0));
}

#[test]
fn what_an_obj_lacks_is_a_warning() {
    for (library, warning) in
        [(None, "library a.mtl"), (Some("newmtl other"), "brick is not defined"), (Some(MTL), "Old Bricks.png")]
    {
        let files = [
            ("a.obj", OBJ.as_bytes()),
            (if library.is_some() { "a.mtl" } else { "b" }, library.unwrap_or("").as_bytes()),
        ];
        let scene = load_files(&files).unwrap();
        assert!(matches!(&scene.warnings[..], [only] if only.contains(warning)), "{:?}", scene.warnings);
        assert_eq!(scene.triangle_count(), 2);
    }
}

#[test]
fn an_obj_may_mix_forms_of_face_or_have_none() {
    let vertices = "v 0 0 0 1 0 0\nv 1 0 0 # plain\nv 0 \\\n1 0\nvt 0.5\n";
    let scene = load("a.obj", format!("{vertices}f 1 2/1 3\nf -3/1 -2/1 -1/1\nf 1//7 2//7 3//7"));
    assert_eq!(triangles(&scene), [[DVec3::ZERO, DVec3::X, DVec3::Y]; 3]);
    assert_eq!(scene.meshes[0].colours[..2], [[255, 0, 0, 255], [255; 4]]);
    assert_eq!(load("a.obj", vertices).point_count(), 3);
}

#[test]
fn a_concave_face_covers_only_its_own_area() {
    let scene = load("a.obj", "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6");
    let areas: Vec<f64> = triangles(&scene).iter().map(|&[a, b, c]| (b - a).cross(c - a).z / 2.0).collect();
    assert!(areas.iter().all(|&area| area >= 0.0) && areas.iter().sum::<f64>() == 3.0, "{areas:?}");
}

#[test]
fn colours_are_read_at_every_depth() {
    for (kind, prefix, values) in [
        ("uchar", "diffuse_", "255 128 0"),
        ("float", "", "1 0.5 0"),
        ("float", "", "255 128 0"),
        ("ushort", "", "65535 32896 0"),
    ] {
        let channels = ["red", "green", "blue"].map(|name| format!("property {kind} {prefix}{name}")).join("\n");
        let scene = load("a.ply", ascii_ply(&format!("element vertex 1\nXYZ\n{channels}"), &format!("1 2 3 {values}")));
        assert_eq!(scene.meshes[0].colours, [[255, 128, 0, 255]], "{kind}");
    }
    for red in [200, 200 << 8] {
        assert_eq!(load("a.las", samples::las(2, false, red)).meshes[0].colours[0], [200, 0, 0, 255]);
    }
}

#[test]
fn splats_without_sizes_are_points_and_say_so() {
    let header = "element vertex 1\nXYZ\nproperty float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2";
    let scene = load("a.ply", ascii_ply(header, "1 2 3 1.7725 0 -9"));
    assert_eq!((scene.meshes[0].colours[0], scene.up), ([255, 128, 0, 255], UpAxis::NegY));
    assert!(scene.warnings[0].contains("coloured points"));
}

#[test]
fn a_scan_takes_its_texture_from_its_faces() {
    let header = "comment TextureFile scan 1.png\nelement vertex 3\nXYZ\nelement face 1\n\
                  property list uint8 int32 vertex_index\nproperty list uchar float texcoord";
    let ply = ascii_ply(header, "0 0 0\n1 0 0\n0 1 0\n3 2 0 1 6 0 0 0.5 0.25 1 1");
    let scene = load_files(&[("a.ply", ply.as_bytes()), ("scan 1.png", &samples::png([1; 4]))]).unwrap();
    assert_eq!((scene.meshes[0].positions[1].x, scene.meshes[0].uvs[1]), (0.0, Vec2::new(0.5, 0.75)));
    assert!(scene.materials[0].base_colour_texture.is_some());
}

#[test]
fn missed_returns_are_left_out() {
    let scene = load("a.ply", ascii_ply("element vertex 3\nXYZ", "1 2 3\nnan nan nan\n4 5 6"));
    assert_eq!((scene.point_count(), scene.bounds.size()), (2, DVec3::splat(3.0)));
    assert!(scene.warnings[0].ends_with("are left out: 1"));
}

#[test]
fn a_ply_whose_header_and_body_disagree_is_not_misread() {
    let faces = "element vertex 1\nXYZ\nelement face 1\nproperty list uchar int vertex_indices";
    assert_refused("a.ply", ascii_ply(faces, "7 0 0 0\n3 0 0 0"), "line 10: this vertex has more values");
    assert_refused("a.ply", ascii_ply(faces, "0 0 0\n2.5 0 0"), "line 11: 2.5 is not the length of a list");
    assert_refused("a.ply", ascii_ply(faces, "0 0 0\n2 0.5 0"), "line 11: 0.5 is not a vertex index");
    let scene = load("a.ply", ascii_ply("element vertex 1\nXYZ", "1 2 3\n4 5 6"));
    assert!(scene.warnings[0].contains("more than its header lists"));
}

#[test]
fn a_banner_may_stand_before_a_plys_elements_but_not_among_them() {
    assert_eq!(load("a.ply", ascii_ply("Made by me\nelement vertex 1\nXYZ", "1 2 3")).point_count(), 1);
    assert_refused("a.ply", ascii_ply("element vertex 1\nproprety float w\nXYZ", "0 1 2 3"), "line 4");
}

#[test]
fn stl_is_told_apart_by_its_length_and_may_hold_several_solids() {
    assert_eq!(triangles(&load("a.stl", samples::binary_stl())), triangles(&load("a.stl", STL)));
    assert_eq!(load("a.stl", STL.repeat(2).to_uppercase()).triangle_count(), 2);
}

#[test]
fn broken_files_are_refused_with_their_cause() {
    let faces = "element vertex 1\nXYZ\nelement face 1\nproperty list uchar int vertex_indices";
    assert_refused(
        "a.ply",
        ascii_ply("element vertex 4000000000\nXYZ", ""),
        "4000000000 vertices are more than the limit",
    );
    assert_refused("a.ply", ascii_ply("element vertex 100000000\nXYZ", ""), "claims 100000000");
    assert_refused("a.ply", ascii_ply(faces, "0 0 0\n3 0 0 7"), "line 11: vertex index 7 is out of range");
    assert_refused("a.ply", ascii_ply(faces, "0 0,5 0"), "line 10: \"0,5\" is not a number");
    assert_refused("a.ply", samples::ply("binary_big_endian").split_last().unwrap().1, "cut short");
    assert_refused("a.obj", "v 0 0 0\n\nf 1 1 2\nv 1 1 1", "line 3: index 2 is out of range");
    assert_refused("a.obj", "v 0 0 0\nv 0 x 0\nv 1 1 1", "line 2: a vertex");
    assert_refused("a.obj", "hello", "nothing to draw");
    assert_refused("a.stl", [&[0; 80][..], &[255; 4]].concat(), "claims 4294967295 triangles");
    assert_refused("a.stl", &STL[..STL.len() - 9], "cut short");
    assert_refused("a.las", samples::las(2, false, 0).split_last().unwrap().1, "claims 4 points");
    assert_refused("a.glb", "version https://git-lfs.github.com/spec/v1", "git lfs pull");
    assert_refused("a.laz", "", "empty");
    assert_refused("a.doc", "x", ".glb");
}

#[test]
fn a_laz_whose_chunks_are_not_listed_is_refused() {
    let mut bytes = samples::las(7, true, 0);
    let word = |bytes: &[u8], at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().unwrap()) as usize;
    let chunk_size = (0..bytes.len()).find(|&at| word(&bytes, at) == 50_000).unwrap();
    let table = word(&bytes, word(&bytes, 96));
    // Chunks of varying size, and a table of none.
    bytes[chunk_size..][..4].fill(0xff);
    bytes[table + 4..][..4].fill(0);
    assert_refused("a.laz", bytes, "the compressed chunks hold 0");
}

#[test]
fn a_load_reports_progress_and_can_be_cancelled() {
    let file = tempfile::Builder::new().suffix(".obj").tempfile().unwrap();
    std::fs::write(&file, OBJ).unwrap();
    let progress = Progress::default();
    Scene::load(file.path(), &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert!(matches!(Scene::load(file.path(), &progress).unwrap_err().fault, Fault::Cancelled(_)));
    assert_eq!(progress.fraction(), 0.0);
}

#[test]
fn a_known_format_is_refused_by_its_name_whatever_its_ending() {
    assert_refused("a.SKP", "x", "the SketchUp format is not supported");
    assert_refused("a.pcd", "x", "the PCD format");
    assert_refused("a.obj", "3D Geometry File Format       70", "the Rhino format");
    assert_refused("a.glb", "BLENDER-v304", "the Blender format");
    assert_refused("a.ply", b"PK\x03\x04", "unpack it");
}

#[test]
fn microsofts_spellings_of_nan_read_as_nan() {
    for nan in ["-nan(ind)", "nan(snan)", "1.#QNAN0", "-1.#IND00", "1.#INF"] {
        let scene =
            load("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nvn {nan} {nan} {nan}\nf 1//1 2//2 3//1"));
        assert_eq!((&scene.meshes[0].normals[..], scene.warnings.len()), (&[glam::Vec3::Z; 3][..], 0), "{nan}");
        assert_eq!(load("a.obj", format!("v 0 0 0\nv 1 {nan} 0 # lost\nv 0 1 0")).point_count(), 2);
        let ply = ascii_ply("element vertex 2\nXYZ\nproperty float roughness", &format!("1 2 3 {nan}\n4 5 6 0"));
        assert_eq!(load("a.ply", ply).point_count(), 2);
    }
}

#[test]
fn an_obj_is_smooth_within_a_smoothing_group() {
    let ridge = "v 0 1 0\nv 0 1 1\nv 1 0 0\nv -1 0 0\n";
    let normal_at_top = |faces: &str| {
        let mesh = &load("a.obj", format!("{ridge}{faces}")).meshes[0];
        mesh.normals.first().map(|normal| (normal.x * 100.0).round())
    };
    assert_eq!(normal_at_top("s 1\nf 1 2 3\nf 2 1 4"), Some(0.0));
    assert_eq!(normal_at_top("s 1\nf 1 2 3\ns 2\nf 2 1 4"), Some(71.0));
    assert_eq!(normal_at_top("s off\nf 1 2 3\nf 2 1 4"), None);
}

#[test]
fn an_obj_may_colour_only_its_later_objects() {
    let obj = "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nv 0 0 1 1 0 0\nv 1 0 1 1 0 0\nv 0 1 1 1 0 0\nf 4 5 6";
    let scene = load_files(&[("a.obj", obj.as_bytes()), ("a.mtl", b"newmtl a\nKd 0 0 1")]).unwrap();
    let looks =
        scene.meshes.iter().map(|mesh| (mesh.colours.first().copied(), scene.materials[mesh.material].base_colour));
    assert_eq!(Vec::from_iter(looks), [(None, Vec4::new(0.0, 0.0, 1.0, 1.0)), (Some([255, 0, 0, 255]), Vec4::ONE)]);
}

#[test]
fn a_ply_may_name_its_vertical_axis() {
    let splat = "element vertex 1\nXYZ\nproperty float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2";
    let ply = ascii_ply(&format!("comment Vertical Axis: z\n{splat}"), "1 2 3 0 0 0");
    assert_eq!(load("a.ply", ply).up, UpAxis::Z);
}

#[test]
fn withheld_points_are_skipped() {
    for (format, is_compressed) in [(1, false), (3, true), (6, false), (7, true)] {
        let scene =
            load("a.las", samples::las_with(format, is_compressed, |point| point.is_withheld = point.x > 515_370.0));
        assert_eq!((scene.point_count(), scene.bounds.size().x), (2, 0.0), "format {format}");
    }
}

#[test]
fn a_laz_without_chunks_may_give_them_any_size() {
    for size in [0, 1, u32::MAX] {
        let mut bytes = samples::las(0, true, 0);
        let word = |bytes: &[u8], at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().unwrap()) as usize;
        let (chunk_size, points) = ((0..bytes.len()).find(|&at| word(&bytes, at) == 50_000).unwrap(), word(&bytes, 96));
        // One chunk is an unchunked stream, once the offset of its table is gone.
        bytes[chunk_size - 12] = 1;
        bytes[chunk_size..][..4].copy_from_slice(&size.to_le_bytes());
        bytes.drain(points..points + 8);
        assert_near(load("a.laz", bytes).bounds.max, SURVEY[2], 1e-6);
    }
}

#[test]
fn a_survey_in_degrees_is_warned_of_and_a_mast_is_not() {
    let cloud = |body| load("a.ply", ascii_ply("element vertex 2\nXYZ", body));
    super::assert_warned(&cloud("-123.07 44.05 120\n-123.06 44.06 160"), "degrees of longitude and latitude");
    for sound in ["-0.05 -0.05 0\n0.05 0.05 12", "20 30 0\n20.5 30.5 40", "20 30 0\n20.1 30.1 0.2"] {
        assert_eq!(cloud(sound).warnings, [""; 0], "{sound}");
    }
}
