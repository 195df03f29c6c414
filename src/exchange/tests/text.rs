//! Text as people save it.

use super::*;

const HEADER: &str = "time,x,y,z,qx,qy,qz,qw";
const ROWS: &str = "0.5,1.25,-2.5,3,0,0.6,0,0.8\n1.5,2.125,-2.5,3,0,0.8,0,0.6\n2.75,4,-1.5,3,0,0.96,0,0.28\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

/// `clean` has commas between its fields.
fn spellings(clean: &str) -> Vec<Vec<u8>> {
    let quoted: String = clean.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect();
    let texts = [
        format!("\u{FEFF}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\n\n"),
        clean.replace('\n', ",\n,,,\n"),
        clean.replace(',', ", "),
        clean.replace(',', " "),
        clean.replace(',', "   ").replace('\n', " \n  "),
        clean.replace(',', "\t"),
        clean.replace(',', "\t\t"),
        clean.replace(',', ";"),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t").replace('.', ","),
        clean.replace(',', " ").replace('.', ","),
        clean.replace('-', "\u{2212}"),
        clean.to_uppercase(),
        clean.trim_end().to_owned(),
        format!("Flight 3, 18 May 2024\n\n{clean}# the end\n"),
        format!("sep=;\n{}", clean.replace(',', ";")),
        quoted,
    ];
    let mut files: Vec<_> = texts.into_iter().map(String::into_bytes).collect();
    files.extend([utf16(clean, u16::to_le_bytes), utf16(clean, u16::to_be_bytes)]);
    files.push([b"# Caf\xE9\n", clean.as_bytes()].concat());
    files
}

#[test]
fn every_spelling_of_a_table_gives_the_same_path() {
    let kitti = "1,0,0,0.5,0,1,0,-2,0,0,1,3\n1,0,0,1.5,0,1,0,-2,0,0,1,4.25\n";
    let named = format!("{HEADER}\n{ROWS}");
    for (name, clean) in [("a.csv", &*named), ("a.tum", ROWS), ("a.path", ROWS), ("a.chan", ROWS), ("a.txt", kitti)] {
        let expected = read(name, clean).document;
        assert_eq!(expected.key_count(), clean.lines().filter(|line| *line != HEADER).count());
        for file in spellings(clean) {
            let found = try_read(name, &file, &ImportOptions::default()).map(|imported| imported.document);
            assert_eq!(found.as_ref(), Ok(&expected), "{name}: {}", String::from_utf8_lossy(&file));
        }
    }
}

#[test]
fn what_is_passed_over_is_reported() {
    let imported = read("a.csv", "Take 2\ntime,x,y,z,remark\n0,1,2,3,\n1,2,2,3,\"slow, then fast\"\n");
    assert_eq!(imported.document.key_count(), 2);
    assert_noted(&imported, "line 1 taken for a title");
    assert_noted(&imported, "columns not used: \"remark\"");
}

#[test]
fn a_row_of_units_belongs_to_the_header() {
    let document = read("a.csv", "time;x;y;z;fov;take\n[ms];cm;cm;cm;rad;-\n0;1;2;3;1;a\n250;2;2;3;1;a\n").document;
    let last = &document.shots[0].keys[1];
    assert_eq!((last.time, last.position.x, last.fov_degrees), (0.25, 2.0, 1f64.to_degrees()));
}

#[test]
fn a_header_overrules_a_formats_order_of_columns() {
    let (usual, other) = ("0 1 2 3 0 0.6 0 0.8", "# t qw qx qy qz x y z\n0 0.8 0 0.6 0 1 2 3");
    assert_eq!(read("a.tum", other).document, read("a.tum", usual).document);
    let usual = "1403715273262142976,1,2,3,0.8,0,0.6,0,9";
    let other = "bwx,qz,qy,qx,qw,pz,py,px,#time(ns)\n9,0,0.6,0,0.8,3,2,1,1403715273262142976";
    assert_eq!(read("a.csv", other).document, read("a.csv", usual).document);
}

#[test]
fn a_bad_row_is_named_by_its_line_wherever_it_is() {
    for (bad, cause) in [
        ("9 1 2 x3 0 0 0 1", "\"x3\" in column 4 is not a number"),
        ("nine 1 2 3 0 0 0 1", "\"nine\" in column 1 is not a number"),
        ("#REF! 1 2 3 0 0 0 1", "\"#REF!\" in column 1 is not a number"),
        ("9 1 2 3 0 0 0 #N/A", "\"#N/A\" in column 8 is not a number"),
        ("9 1 2 3 0 0 1", "the row has 7 values"),
        ("9 1 2 3 0 0 0 1 5", "the row has 9 values"),
        ("9 1 NaN 3 0 0 0 1", "\"NaN\" in column 3 is not a finite number"),
        ("9 1 2 3 0 0 0 0", "the quaternion's length is 0.0000"),
        ("9 1e13 2 3 0 0 0 1", "the position is beyond the limit"),
        ("9 1,234 2 3 0 0 0 1", "the comma in \"1,234\" (column 2) could be"),
    ] {
        for line in 0..=3 {
            let mut lines: Vec<String> = ROWS.lines().map(|row| row.replace(',', " ")).collect();
            lines.insert(line, bad.to_owned());
            assert_refused("a.tum", format!("# poses\n\n{}", lines.join("\n")), &format!("line {}: {cause}", line + 3));
        }
    }
}

#[test]
fn eight_columns_are_never_guessed() {
    assert_refused("a.txt", ROWS.replace(',', " "), "it could be tum, osg or chan");
    assert_refused("a.csv", format!("timestamp,tx,ty,tz,qx,qy,qz,qw\n{ROWS}"), "it could be tum or csv");
    assert_refused("a.csv", "1403715273262142976,0,0,0,1,0,0,0", "it could be euroc or tum");
    assert_eq!(
        read("a.txt", format!("# timestamp tx ty tz qx qy qz qw\n{}", ROWS.replace(',', " "))).format,
        Format::Tum
    );
}

#[test]
fn a_name_may_start_with_a_comments_mark() {
    let table = |names: [&str; 3]| {
        let rows: Vec<_> = names.iter().zip(ROWS.lines()).map(|(name, row)| format!("{name},{row}")).collect();
        format!("name,{HEADER}\n{}\n# the end, at last\n", rows.join("\n"))
    };
    let expected = read("a.csv", table(["a", "b", "c"])).document;
    for (names, lines) in [
        (["a", "#5", "c"], "line 3"),
        (["#1", "b", "c"], "line 2"),
        (["a", "b", "\"#5\""], "line 4"),
        (["a", "%b", "//c"], "lines 3, 4"),
        (["#1", "#2", "#3"], "lines 2, 3, 4"),
    ] {
        for separator in [",", ";", "\t", " "] {
            let imported = read("a.csv", table(names).replace(',', separator));
            assert_eq!(imported.document, expected, "{names:?} {separator:?}");
            assert_noted(&imported, &format!("{lines} taken for a named row"));
        }
    }
    let imported = read("a.csv", table(["a", "# b", "c"]));
    assert_eq!(imported.document.key_count(), 2);
    assert_noted(&imported, "left out 1 row marked as a comment: line 3");
}

#[test]
fn a_row_in_a_comment_is_left_out_and_reported() {
    let kitti = "1 0 0 0 0 1 0 0 0 0 1 3\n".repeat(3);
    let colmap = "1 1 0 0 0 0 0 0 1 a.png\n2 1 0 0 0 1 0 0 1 b.png\n3 1 0 0 0 2 0 0 1 c.png";
    let (header, tum) = (format!("{HEADER}\n"), ROWS.replace(',', " "));
    for (name, header, rows) in [
        ("a.csv", &*header, ROWS),
        ("a.tum", "", &*tum),
        ("a.chan", "", ROWS),
        ("a.kitti", "", &*kitti),
        ("images.txt", "", colmap),
    ] {
        let plain = read(name, format!("# Take 3 of 4, on 18 May 2024\n{header}{rows}"));
        assert!(plain.notes.iter().all(|note| !note.text.contains("comment")), "{:?}", plain.notes);
        for (index, mark) in ["#", "% ", "//"].into_iter().enumerate() {
            let mut lines: Vec<_> = rows.lines().map(str::to_owned).collect();
            lines[index].insert_str(0, mark);
            let imported = read(name, format!("{header}{}", lines.join("\n")));
            assert_eq!(imported.document.key_count(), 2, "{name} {mark}");
            assert_noted(&imported, &format!("1 row marked as a comment: line {}", header.lines().count() + index + 1));
        }
    }
    assert_refused("a.tum", "# 0 1 2 3 0 0 0 1", "no rows of numbers, except in comments");

    let folder = Folder::new();
    folder.write("times.txt", "0\n#0.1\n0.2\n0.3\n");
    let imported = import(&folder.write("a.kitti", kitti), &ImportOptions::default()).unwrap();
    assert_noted(&imported, "times.txt: left out 1 row marked as a comment: line 2");
}

#[test]
fn shots_that_count_from_their_own_start_follow_one_another() {
    let imported = read("a.csv", "time,shot,x,y,z\n0,a,0,0,0\n1,a,1,0,0\n0,b,5,0,0\n2,b,6,0,0\n");
    let keys = |shot: &Shot| shot.keys.iter().map(|key| [key.time, key.position.x]).collect::<Vec<_>>();
    let shots: Vec<_> = imported.document.shots.iter().map(keys).collect();
    assert_eq!(shots, [[[0.0, 0.0], [1.0, 1.0]], [[0.0, 5.0], [2.0, 6.0]]]);
    assert_noted(&imported, "starts again in each shot");

    let imported = read("a.csv", "time,shot,x,y,z\n0,a,0,0,0\n1,a,1,0,0\n0,b,5,0,0\n0.5,c,7,0,0\n2.5,c,8,0,0\n");
    let shots: Vec<_> = imported.document.shots.iter().map(keys).collect();
    assert_eq!(shots, [vec![[0.0, 0.0], [1.0, 1.0]], vec![[0.0, 5.0]], vec![[0.0, 7.0], [2.0, 8.0]]]);
}

#[test]
fn lengths_in_several_units_are_taken_in_the_first() {
    let imported = read("a.csv", "time,x (mm),y (mm),z (m)\n0,0,0,0\n1,1000,0,1\n");
    assert_eq!(pose_at(&imported, 1.0).position, DVec3::new(1000.0, 0.0, 1000.0));
    assert_noted(&imported, "positions are taken in mm");
}

#[test]
fn a_field_of_view_at_its_limit_survives_rounding() {
    let imported = read("a.csv", "time,x,y,z,fov\n0,0,0,0,0.0099999998\n");
    assert_eq!(pose_at(&imported, 0.0).fov_degrees, 0.01);
    assert_refused("a.csv", "time,x,y,z,fov\n0,0,0,0,0.009\n", "outside 0.01 to 179");
    assert_refused("a.json", r#"{"shots": [{"keys": [{"time": 0, "position": [NaN, 0, 0]}]}]}"#, "shot 1, key 1");
    assert_refused("a.obj", "v 0 0 0\n", "this is a scene");
}

#[test]
fn a_faulty_first_row_is_not_taken_for_a_title() {
    for time in ["", "n/a", "#N/A", "about 0"] {
        assert_refused(
            "a.csv",
            format!("time,shot,x,y,z,fov\n{time},a,0,1,2,50\n1,a,3,1,2,50\n2,a,5,1,2,50\n"),
            "line 2",
        );
    }
}
