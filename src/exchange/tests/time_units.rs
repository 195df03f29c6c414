//! Times that are not in seconds.

use super::*;

/// Three poses under `header`, `step` apart from `start` on.
fn read_times(format: Format, header: &str, start: i64, step: i64) -> Imported {
    let (folder, times) = (Folder::new(), [start, start + step, start + 2 * step]);
    let rows = if format == Format::Kitti {
        folder.write("times.txt", times.map(|time| format!("{time}\n")).concat());
        "1 0 0 0 0 1 0 0 0 0 1 3\n".repeat(3)
    } else {
        times.map(|time| format!("{time},1,2,3,0,0,0,1\n")).concat()
    };
    let options = ImportOptions { format: Some(format), ..ImportOptions::default() };
    import(&folder.write("a.txt", format!("{header}\n{rows}")), &options).unwrap()
}

#[track_caller]
fn assert_lasts(imported: &Imported, secs: f64, note: Option<&str>) {
    let (format, duration) = (imported.format, imported.document.duration());
    assert!((duration - secs).abs() < 1e-6, "{format:?}: {duration}");
    match note {
        Some(note) => assert_noted(imported, note),
        None => assert!(imported.notes.iter().all(|note| !note.text.contains("the times")), "{:?}", imported.notes),
    }
}

#[test]
fn times_since_1970_show_their_unit_by_their_size() {
    for (unit, in_a_millisecond) in [("milliseconds", 1), ("microseconds", 1000), ("nanoseconds", 1_000_000)] {
        for format in [Format::Csv, Format::Tum, Format::Osg, Format::Kitti, Format::Euroc] {
            let header = if format == Format::Csv { "timestamp,x,y,z,qx,qy,qz,qw" } else { "" };
            let imported = read_times(format, header, 1_700_000_000_000 * in_a_millisecond, 33 * in_a_millisecond);
            let is_usual = format == Format::Euroc && unit == "nanoseconds";
            assert_lasts(&imported, 0.066, (!is_usual).then_some(&*format!("taken as {unit} since 1970")));
        }
    }
    assert_lasts(&read_times(Format::Tum, "", 1_700_000_000, 2), 4.0, None);
}

#[test]
fn a_unit_in_the_header_overrules_the_size() {
    for format in [Format::Csv, Format::Tum, Format::Euroc] {
        let read = |time: &str, start, step| read_times(format, &format!("{time},x,y,z,qx,qy,qz,qw"), start, step);
        assert_lasts(&read("time_ms", 0, 33), 0.066, None);
        assert_lasts(&read("time_us", 1_700_000_000_000, 33_000), 0.066, None);
        assert_lasts(&read("time_s", 1_700_000_000_000, 33), 66.0, Some("suggests milliseconds"));
    }
}

#[test]
fn a_clock_that_counts_from_start_up_is_no_date() {
    assert_lasts(&read_times(Format::Euroc, "", 1_700_000_000_000, 5_000_000), 0.01, None);
    assert_lasts(&read_times(Format::Tum, "", 50_000_000_000_000, 33), 66.0, Some("no date in any usual unit"));
}
