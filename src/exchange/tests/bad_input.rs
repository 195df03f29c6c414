use super::*;
use crate::path::limits::MAX_KEYS;

#[test]
fn a_file_that_is_no_camera_is_refused_with_its_cause() {
    let mirrored = "-1 0 0 0 0 1 0 0 0 0 1 0";
    let transposed = r#"{"frames": [{"transform_matrix": [[1,0,0,0],[0,1,0,0],[0,0,1,0],[4,5,6,1]]}]}"#;
    for (name, text, cause) in [
        ("a.tum", " \n", "it is empty"),
        ("a.tum", "\0\0\0\0\0", "not a text file"),
        ("a.tum", "# only a comment", "no rows of numbers"),
        (
            "a.tum",
            "1305031110 0 0 0 0 0 0 1\n130503111 0 0 0 0 0 0 1",
            "line 1: its time is 1.175e9 s after that of line 2",
        ),
        ("a.tum", &"1.3E+09 0 0 0 0 0 0 1\n".repeat(9), "rounded by a spreadsheet"),
        ("a.chan", "0 1.2\n1 1.1", "line 1: the row has 2 values, but a camera's .chan has 7 or 8"),
        ("a.chan", "0 0 0 0 0 0 0 180", "line 1: the field of view is 180.000 degrees"),
        ("a.kitti", mirrored, "line 1: the matrix mirrors"),
        ("a.csv", "t,x,y,z,qx,qy,qz\n0,0,0,0,0,0,0", "lacks `qw`"),
        ("a.csv", "t,x,y,z,px\n0,0,0,0,0", "two columns for `x`"),
        ("a.csv", "t,lat,lon,alt\n0,0,0,0", "need a scene that states its projection"),
        ("a.csv", "t,east,north,up\n0,0,0,0", "no columns x, y and z"),
        ("a.csv", "t,x,y,z\n0,0,0,0\n1,,0,0", "line 3: column 2 is empty"),
        ("a.json", "{\n\"frames\": [,]}", "line 2: the JSON is broken"),
        ("a.json", "{\"name\": 1}", "no camera file"),
        ("a.json", "{\"frames\": []}", "no camera poses"),
        ("a.json", transposed, "frames[0]: the matrix's last row"),
        ("a.json", "[{\"position\": [1, 2]}]", "cameras[0]: `position` has 2 numbers, not 3"),
        ("a.usda", "#usda 1.0", "no camera"),
        ("images.txt", "1 1 0 0 0 0 0 0 1 a.png\n\n2 1 0 0 0 0 0 0 1\n", "line 3: the row has 9 values"),
    ] {
        assert_refused(name, text, cause);
    }
}

#[test]
fn limits_are_errors() {
    assert_refused("a.csv", format!("x,y,z\n{}", "0,0,0\n".repeat(MAX_KEYS + 1)), "the limit is 1000000");
    let folder = Folder::new();
    let mut long = flight(UpAxis::Y);
    long.shots[0].keys[2].time = 900_000.0;
    for (document, fps, cause) in
        [(&long, 30.0, "the limit is 1000000"), (&Document::default(), 30.0, "the path has no keys")]
    {
        let options = ExportOptions { fps, ..ExportOptions::new(Format::Gltf, document) };
        let message = export(document, &folder.path("a.glb"), &options).unwrap_err().to_string();
        assert!(message.contains(cause) && !folder.path("a.glb").exists(), "{message}");
    }
}

/// Whatever is imported is a valid document that plays; anything else is an error, never a panic.
#[test]
fn seeded_mutations_never_panic() {
    const WORDS: [&str; 12] = ["0", "-1", "1e308", "1e-320", "nan", "null", "[]", "\"\"", ",", "\n", "é", "4294967296"];
    let (folder, mut state) = (Folder::new(), 0x9E37_79B9_7F4A_7C15_u64);
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % below
    };
    let document = Document { fps: 6.0, ..flight(UpAxis::Y) };
    let mut files: Vec<_> = TWO_WAY.iter().map(|&(format, name)| folder.export(&document, format, name)).collect();
    files.retain(|file| file.is_file());
    files.extend([
        folder.path("model/images.txt"),
        folder.write("a.kitti", "4 1 0 0 0 0 1 0 0 0 0 1 0\n5 1 0 0 0 0 1 0 0 0 0 1 2\n"),
        folder.write("b.csv", "#time(ns),px,py,pz,qw,qx,qy,qz\n1403715273262142976,0,0,0,1,0,0,0\n"),
        folder.write("b.json", r#"[{"position":[1,2,3],"rotation":[[1,0,0],[0,1,0],[0,0,1]],"fy":5,"width":9,"height":9}]"#),
        folder.write("c.json", r#"{"camera_angle_x":1,"w":4,"h":3,"frames":[{"transform_matrix":[1,0,0,0,0,1,0,0,0,0,1,0]}]}"#),
        folder.write("d.json", r#"{"seconds":4,"is_cycle":true,"keyframes":[{"matrix":"[1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1]","properties":"[[\"TIME\",0.5]]"}]}"#),
    ]);
    let (mut accepted, mut refused) = (0, 0);
    for file in files {
        let clean = fs::read(&file).unwrap();
        for _ in 0..150 {
            let (mut bytes, at) = (clean.clone(), random(clean.len()));
            let number = bytes[at..].iter().take_while(|byte| b"0123456789.-".contains(byte)).count();
            match random(5) {
                0 => bytes.truncate(at),
                1 => bytes[at] = random(256) as u8,
                2 => drop(bytes.drain(at..(at + random(40)).min(clean.len()))),
                _ => drop(bytes.splice(at..at + number, WORDS[random(WORDS.len())].bytes())),
            }
            fs::write(&file, bytes).unwrap();
            let Ok(imported) = import(&file, &ImportOptions::default()) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            let pose = pose_at(&imported, imported.document.duration() * 0.37);
            assert!(pose.position.is_finite() && pose.rotation.is_normalized(), "{file:?}");
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}
