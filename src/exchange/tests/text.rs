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
