//! Captures: their formats, their solid, and their ground.

use glam::{DQuat, Mat3, Quat, Vec3, dvec3};
use serde_json::json;

use super::captures::{self, Sog, jumble, turned, yard};
use super::*;
use crate::scene::Viewpoint;
use crate::scene::splats::{Dilation, LANES, Splat, Splats};
use crate::staging::{Crop, Staging};
use crate::up_axis::UpAxis;

fn splats_of(scene: &Scene) -> &Splats {
    scene.meshes.iter().find_map(|mesh| mesh.splats.as_deref()).unwrap()
}

/// Every splat is there, to within what a byte holds.
#[track_caller]
fn assert_holds(scene: &Scene, expected: &[Splat], terms: usize, name: &str) {
    assert_eq!((scene.splat_count(), scene.drawn_point_count()), (expected.len() as u64, 0), "{name}");
    let level = &splats_of(scene).pieces[0].levels[0];
    assert_eq!(level.terms, terms, "{name}");
    for splat in expected {
        let vector = |rows: &[[f32; LANES]], at: usize| Vec3::from([0, 1, 2].map(|row| rows[row][at % LANES]));
        let is_there = |&at: &usize| vector(&level.blocks[at / LANES].centre, at).distance(splat.centre) < 0.004;
        let at = (0..expected.len()).find(is_there).unwrap_or_else(|| panic!("{name} lacks {splat:?}"));
        let (block, lane) = (&level.blocks[at / LANES], at % LANES);
        let [xx, yx, yy, zx, zy, zz] = block.shape.map(|row| row[lane]);
        let [found, wanted] = [
            Mat3::from_cols_array(&[xx, yx, zx, 0.0, yy, zy, 0.0, 0.0, zz]),
            Mat3::from_quat(splat.rotation) * Mat3::from_diagonal(splat.scales),
        ];
        // The first SPZ loses a rotation's w where that is small.
        let tolerance =
            if matches!(name, "1.spz" | "2.spz") { 0.25 } else { 0.08 } * splat.scales.max_element().powi(2);
        assert!((found * found.transpose()).abs_diff_eq(wanted * wanted.transpose(), tolerance), "{name}: {splat:?}");
        assert!(
            vector(&block.colour, at).abs_diff_eq(splat.colour, 0.005)
                && (block.opacity[lane] - splat.opacity).abs() < 0.006,
            "{name}"
        );
        for index in 0..terms {
            let steps =
                [0, 1, 2].map(|channel| f32::from(level.harmonics[(at / LANES * terms + index) * 3 + channel][lane]));
            assert!(
                (Vec3::from(steps) * block.gain[lane]).abs_diff_eq(captures::term(splat, index), 0.02),
                "{name}: term {index}"
            );
        }
    }
}

#[test]
fn every_format_gives_the_same_splats() {
    let splats = jumble(300);
    for (name, bytes, terms, up) in [
        ("3.ply", captures::ply(&splats, 15, ""), 15, UpAxis::NegY),
        ("1.ply", captures::ply(&splats, 3, "Vertical Axis: z"), 3, UpAxis::Z),
        ("packed.ply", captures::compressed_ply(&splats, 8), 8, UpAxis::NegY),
        ("bare.ply", captures::compressed_ply(&splats, 0), 0, UpAxis::NegY),
        ("a.splat", captures::dot_splat(&splats), 0, UpAxis::NegY),
        ("1.spz", captures::spz(&splats, 1, 1), 3, UpAxis::Y),
        ("2.spz", captures::spz(&splats, 2, 2), 8, UpAxis::Y),
        ("3.spz", captures::spz(&splats, 3, 3), 15, UpAxis::Y),
        ("4.spz", captures::spz(&splats, 4, 3), 15, UpAxis::Y),
        ("bare.spz", captures::spz(&splats, 4, 0), 0, UpAxis::Y),
        ("1.sog", Sog::new(&splats, 1).zipped(), 8, UpAxis::NegY),
        ("2.sog", Sog::new(&splats, 2).zipped(), 8, UpAxis::NegY),
        ("3.sog", Sog::new(&splats, 3).zipped(), 8, UpAxis::NegY),
        ("a.glb", captures::gltf(&splats).binary(), 3, UpAxis::Y),
    ] {
        let scene = load(name, bytes);
        assert_holds(&scene, &splats, terms, name);
        assert_eq!((scene.up, &scene.warnings[..]), (up, &[][..]), "{name}");
    }
    let loose = Sog::new(&splats, 2).with_files(write_files);
    let meta = loose.path().join("meta.json");
    assert_holds(&Scene::load(&meta, &Progress::default()).unwrap(), &splats, 8, "loose");
    assert_eq!(Scene::files(&meta).len(), 8);
    for (name, bytes) in [("4.ply", captures::ply(&splats, 24, "")), ("4.spz", captures::spz(&splats, 4, 4))] {
        let scene = load(name, bytes);
        assert_holds(&scene, &splats, 15, name);
        assert_warned(&scene, "above degree 3");
    }
}

#[test]
fn a_capture_says_whether_it_is_antialiased() {
    let splats = jumble(3);
    let dilation = |name: &str, bytes: Vec<u8>| splats_of(&load(name, bytes)).dilation;
    let of_ply = |comment: &str| dilation("a.ply", captures::ply(&splats, 0, comment));
    assert_eq!(
        ["", "SplatRenderMode: mip", "antialiased 1", "antialiased 0"].map(of_ply),
        [false, true, true, false].map(Dilation::usual)
    );
    assert_eq!(of_ply("Exported from Brush\ncomment SplatRenderMode: mip").variance, 0.1);
    assert_eq!(
        load("a.ply", captures::ply(&splats, 0, "Exported from Brush\ncomment Vertical axis: y")).up,
        UpAxis::NegY
    );
    let mut sog = Sog::new(&splats, 2);
    sog.meta["model"] = "antialiased".into();
    let mut spz = captures::spz(&splats, 4, 0);
    spz[14] = 1;
    assert_eq!([dilation("a.sog", sog.zipped()), dilation("a.spz", spz)], [Dilation::usual(true); 2]);
}

#[test]
fn linear_colours_in_gltf_become_srgb() {
    let mut file = captures::gltf(&[captures::ball(Vec3::ZERO, 1.0, Vec3::splat(0.214), 0.5)]);
    file.primitive()["extensions"]["KHR_gaussian_splatting"]["colorSpace"] = "lin_rec709_display".into();
    assert!((splats_of(&load("a.glb", file.binary())).pieces[0].levels[0].blocks[0].colour[0][0] - 0.5).abs() < 1e-3);
}

#[test]
fn a_bad_capture_is_refused_with_its_cause() {
    let splats = jumble(40);
    let short = |bytes: Vec<u8>| bytes[..bytes.len() - 21].to_vec();
    let changed = |change: &dyn Fn(&mut Sog)| {
        let mut sog = Sog::new(&splats, 2);
        change(&mut sog);
        sog.zipped()
    };
    let renamed = |bytes: Vec<u8>, from: &str, to: &str| {
        let at = bytes.windows(from.len()).position(|it| it == from.as_bytes()).unwrap();
        [&bytes[..at], to.as_bytes(), &bytes[at + from.len()..]].concat()
    };
    let mut bare = captures::gltf(&splats);
    bare.primitive()["attributes"].as_object_mut().unwrap().remove("KHR_gaussian_splatting:SCALE");
    for (name, bytes, cause) in [
        ("a.splat", short(captures::dot_splat(&splats)), "multiple of 32"),
        ("a.splat", vec![b'a'; 640], "no .splat"),
        ("a.ply", short(captures::ply(&splats, 3, "")), "cut short"),
        ("a.ply", renamed(captures::ply(&splats, 0, ""), "rot_3", "other"), "no property \"rot_3\""),
        ("a.ply", renamed(captures::compressed_ply(&splats, 0), "chunk 1", "chunk 0"), "need 1 chunks"),
        ("a.spz", short(captures::spz(&splats, 2, 1)), "cut short"),
        ("a.spz", short(captures::spz(&splats, 4, 1)), "cut short"),
        ("a.spz", captures::gzip(&captures::spz_header(5, 1, 0, 0)), "version 5"),
        ("a.spz", captures::gzip(&[0; 99]), "not an SPZ"),
        ("a.spz", captures::gzip(&captures::spz_header(2, 4_000_000_000, 0, 0)), "more than the limit"),
        ("a.spz", captures::gzip(&captures::spz_header(2, 0, 0, 0)), "nothing to draw"),
        ("a.sog", changed(&|sog| sog.meta["version"] = 4.into()), "version 4"),
        ("a.sog", changed(&|sog| sog.meta["count"] = 4000.into()), "l.webp has 48 pixels for 4000"),
        ("a.sog", changed(&|sog| sog.meta["sh0"]["codebook"] = json!([1, 2])), "\"sh0\" has no \"codebook\""),
        ("a.sog", changed(&|sog| drop(sog.pictures.remove(2))), "q.webp: the archive does not hold it"),
        (
            "a.sog",
            changed(&|sog| sog.pictures[6].1 = captures::webp(40, [[255; 4]; 40].into_iter())),
            "beyond the palette",
        ),
        ("meta.json", b"{\"name\": 1}".to_vec(), "does not describe a SOG"),
        ("a.glb", bare.binary(), "no KHR_gaussian_splatting:SCALE"),
        ("a.ksplat", vec![1; 64], "KSPLAT format is not supported"),
    ] {
        assert_refused(name, bytes, cause);
    }
    let lost = Splat { scales: Vec3::NAN, ..splats[0] };
    assert_refused("a.ply", captures::ply(&[lost], 0, ""), "none of the 1 splats");
    assert_warned(&load("a.ply", captures::ply(&[lost, splats[1]], 0, "")), "left out: 1");
}

/// Each only claims its size, so a reader that tried to unpack it would name another cause.
#[test]
fn a_small_file_that_would_unpack_to_gigabytes_is_refused_unread() {
    let mut sog = Sog::new(&jumble(4), 2);
    // A lossless WebP's width and height, each less one, are 14 bits after its signature.
    sog.pictures
        .iter_mut()
        .for_each(|(_, bytes)| bytes[21..25].copy_from_slice(&(16_000_u32 << 14 | 16_000 | 1 << 28).to_le_bytes()));
    assert_refused("a.sog", sog.zipped(), "would unpack to more than");
    assert!(sog.with_files(load_files).unwrap_err().to_string().contains("would unpack to more than"));
    assert_refused("a.spz", captures::gzip(&captures::spz_header(3, 40_000_000, 3, 0)), "would unpack to more than");
    assert_refused("a.spz", captures::spz_header(4, 40_000_000, 3, 0), "would unpack to more than");
}

#[test]
fn a_ray_meets_surfaces_and_passes_through_haze_and_floaters() {
    let spatial = index(captures::scene(&yard()));
    let mut random = crate::scene::random::Random(1);
    for x in [3.0, -3.0, 0.0] {
        for aside in (0..40).map(|ray| if ray == 0 { 0.0 } else { f64::from(random.between(-0.5, 0.5)) }) {
            let hit = spatial.pick(dvec3(x + aside, 5.0, aside * 0.7), DVec3::NEG_Y, 0.0, None).unwrap();
            assert!((hit.point.y - if x == 0.0 { 2.0 } else { 0.0 }).abs() < 0.02, "{hit:?}");
        }
    }
}

#[test]
fn the_sky_of_a_capture_is_no_part_of_its_focus() {
    let sky = jumble(300).into_iter().map(|it| Splat {
        centre: it.centre.normalize() * 200.0,
        scales: it.scales * 50.0,
        ..it
    });
    let scene = captures::scene(&[yard(), sky.collect()].concat());
    assert!(scene.bounds.diagonal() > 500.0);
    assert_near(scene.focus.size(), [8.0, 2.0, 8.0], 0.1);
}

#[test]
fn a_crop_and_a_level_apply_to_what_is_hit_and_leave_the_meshes_alone() {
    let tilt = Quat::from_rotation_z(0.4);
    let whole = captures::scene(&turned(yard(), tilt));
    let crop =
        Crop { position: dvec3(0.0, 0.5, 0.0), rotation: DQuat::from_rotation_y(0.785), size: dvec3(5.0, 2.0, 5.0) };
    let staged =
        whole.staged(&Staging { level: Some(tilt.as_dquat().conjugate()), crop: Some(crop), ..Staging::default() });
    assert!(staged.meshes.is_same(&whole.meshes));
    assert_near(staged.focus.size(), [7.0, 1.5, 7.0], 0.4);
    let spatial = index(staged);
    let height = |x: f64, z: f64| {
        spatial.pick(dvec3(x, 9.0, z), DVec3::NEG_Y, 0.0, None).map(|hit| (hit.point.y * 10.0).round())
    };
    // The block has lost its top, and the ground its corners.
    assert_eq!([height(0.0, 0.0), height(3.0, 0.0), height(2.4, 2.4)], [Some(0.0), Some(0.0), None]);
}

#[test]
fn the_ground_is_found_under_any_tilt_and_never_overhead() {
    for tilt in [Vec3::X * 0.1, Vec3::new(0.4, 1.0, -0.5), Vec3::Z * -0.75].map(Quat::from_scaled_axis) {
        let found = captures::scene(&turned(yard(), tilt)).usual_normal().unwrap();
        assert!(found.angle_between((tilt * Vec3::Y).as_dvec3()).to_degrees() < 0.3, "{tilt}: {found}");
    }
    assert_eq!(captures::scene(&yard()).usual_normal(), None);
    let shelter = turned(yard(), Quat::from_rotation_x(std::f32::consts::PI));
    assert!(captures::scene(&shelter).ground_normal(DVec3::Y).is_none_or(|normal| normal.y > 0.0));
}

#[test]
fn with_no_ground_the_cameras_tell_the_way_up() {
    let (mut scene, tilt) = (captures::scene(&jumble(300)), DQuat::from_rotation_x(2.0));
    assert_eq!(scene.ground_normal(DVec3::Y), None);
    // They all look down, and go only half way round.
    let rotations = (0..12).map(|step| tilt * UpAxis::Y.rotation(0.25 * f64::from(step), -0.6, 0.0));
    scene.viewpoints =
        Vec::from_iter(rotations.map(|rotation| Viewpoint { position: DVec3::ZERO, rotation, range: 1.0 })).into();
    assert!(scene.ground_normal(DVec3::Y).unwrap().angle_between(tilt * DVec3::Y) < 0.005);
}

#[test]
#[ignore = "needs the corpus"]
fn real_captures_open_with_their_listed_counts() {
    let folder = crate::corpus::file("splats");
    let list = std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap();
    assert!(list.lines().count() > 1);
    for row in list.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let scene = Scene::load(&folder.join(row[0]), &Progress::default()).unwrap();
        let degree: usize = row[5].parse().unwrap();
        let found =
            (scene.splat_count().to_string(), splats_of(&scene).pieces[0].levels[0].terms, scene.warnings.len());
        assert_eq!(found, (row[4].to_owned(), degree * (degree + 2), 0), "{}", row[0]);
        assert!(
            row[6].to_lowercase().trim_start_matches('+').starts_with(scene.up.name()) && scene.point_count() > 100,
            "{}",
            row[0]
        );
    }
}
