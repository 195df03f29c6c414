//! One camera, written out by hand in each format: at (1, 2, 3), level in a Z-up world, looking along +X.

use super::*;

fn known(fov: f64) -> Pose {
    Pose::new(DVec3::new(1.0, 2.0, 3.0), UpAxis::Z.look_along(DVec3::X), fov)
}

const GL_ROWS: &str = "[0,0,-1,1, -1,0,0,2, 0,1,0,3, 0,0,0,1]";

#[test]
fn each_format_puts_the_camera_where_its_conventions_say() {
    let transforms = r#"{"fl_y": 50, "w": 200, "h": 100, "frames": [{"transform_matrix": [[0,0,-1,1],[-1,0,0,2],[0,1,0,3],[0,0,0,1]]}]}"#;
    let splat =
        r#"[{"position": [1,2,3], "rotation": [[0,0,1],[-1,0,0],[0,-1,0]], "fy": 50, "width": 9, "height": 100}]"#;
    let frames = format!(r#"{{"seconds": 1, "camera_path": [{{"camera_to_world": {GL_ROWS}, "fov": 90}}]}}"#);
    let old_key = r#"{"seconds": 1, "keyframes": [{"matrix": "[0,-1,0,0, 0,0,1,0, -1,0,0,0, 1,2,3,1]", "fov": 90}]}"#;
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let euroc = format!("1403715273262142976,1,2,3,0,{half},0,{half},0,0,0");
    for (name, text, format, fov) in [
        ("a.txt", "1305031110.5 1 2 3 -0.5 0.5 -0.5 0.5", Format::Tum, 50.0),
        ("a.path", "0 1 2 3 0.5 -0.5 -0.5 0.5", Format::Osg, 50.0),
        ("a.txt", "0 0 1 1 -1 0 0 2 0 -1 0 3", Format::Kitti, 50.0),
        ("a.csv", &euroc, Format::Euroc, 50.0),
        ("a.chan", "1 1 2 3 0 -90 -90 90", Format::Chan, 90.0),
        ("a.csv", "qw,qx,qy,qz,FOV (rad),Pos X,Pos Y,Pos Z\n0.5,0.5,-0.5,-0.5,1.5707963268,1,2,3", Format::Csv, 90.0),
        ("a.json", transforms, Format::Transforms, 90.0),
        ("a.json", splat, Format::Splat, 90.0),
        ("a.json", &frames, Format::Nerfstudio, 90.0),
        ("a.json", old_key, Format::Nerfstudio, 90.0),
    ] {
        let imported = read(name, text);
        assert_eq!(imported.format, format);
        assert_near(pose_at(&imported, 0.0), known(fov), 1e-6, format);
        if format.fixed_up().is_none() {
            assert_eq!(imported.document.up, UpAxis::Z, "{format:?}");
        }
    }
}

#[test]
fn colmap_images_are_inverted_sorted_by_name_and_given_their_lens() {
    let folder = Folder::new();
    folder.write("cameras.txt", "7 SIMPLE_RADIAL 200 100 50 100 50 0.1\n2 OPENCV 200 100 9 100 100 50 0 0 0 0\n");
    let (known_image, other) = ("9 0.5 0.5 -0.5 0.5 2 3 -1 7 r_2.png", "1 1 0 0 0 0 0 -4 2 r_10 copy.png");
    for points in ["\n", "", "10.5 20.5 -1 3 4 77\n", "\n\n"] {
        folder.write("images.txt", format!("# Images\n{other}\n{points}{known_image}\n{points}"));
        let imported = import(folder.0.path(), &ImportOptions::default()).unwrap();
        assert_near(pose_at(&imported, 0.0), known(90.0), 1e-9, points);
        assert_eq!(pose_at(&imported, 1.0).position, DVec3::Z * 4.0);
        assert!((pose_at(&imported, 1.0).fov_degrees - 53.1301).abs() < 1e-4);
        assert_eq!(imported.document.size, [200, 100]);
    }
}

#[test]
fn a_nerfstudio_key_has_the_time_taken_to_reach_it() {
    let key = |more: &str| format!(r#"{{"matrix": {GL_ROWS}, "fov": 60{more}}}"#);
    let own =
        |is_on, secs| key(&format!(r#", "override_transition_enabled": {is_on}, "override_transition_sec": {secs}"#));
    let keys = [own(true, "7"), key(""), own(true, "0.5"), own(false, "9"), own(true, "null")].join(",");
    let imported =
        read("a.json", format!(r#"{{"is_cycle": true, "default_transition_sec": 2, "keyframes": [{keys}]}}"#));
    let shot = &imported.document.shots[0];
    assert_eq!(shot.keys.iter().map(|key| key.time).collect::<Vec<_>>(), [0.0, 2.0, 2.5, 4.5, 6.5]);
    assert_eq!(shot.loop_secs, Some(7.0));
}

#[test]
fn kitti_takes_its_times_from_the_file_beside_it() {
    let folder = Folder::new();
    let poses = folder.write("00.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 1\n");
    let duration = || import(&poses, &ImportOptions::default()).unwrap().document.duration();
    assert_eq!(duration(), 0.1);
    folder.write("times.txt", "0.000000e+00\n1.037359e-01\n");
    assert_eq!(duration(), 0.1037359);
}

#[test]
fn nanoseconds_keep_every_digit() {
    let text = "1403715273262142976,0,0,0,1,0,0,0,0\n1403715274262142977,1,0,0,1,0,0,0,0";
    assert_eq!(read("a.csv", text).document.duration(), 1.000000001);
}

#[test]
fn a_csv_file_may_have_angles_or_no_rotation_at_all() {
    let options = ImportOptions { up: Some(UpAxis::Z), scale: 0.5, ..ImportOptions::default() };
    for text in ["Time (ms),X,Y,Z,Yaw\n0,2,4,6,-90\n500,4,4,6,-90", "t,x,y,z\n0,2,4,6\n0.5,4,4,6"] {
        let imported = try_read("a.csv", text, &options).unwrap();
        assert_near(pose_at(&imported, 0.0), known(50.0), 1e-9, text);
        assert_eq!(imported.document.duration(), 0.5);
    }
}
