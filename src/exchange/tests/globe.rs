//! Tracks in longitude and latitude.

use glam::DVec3;

use super::{Folder, assert_near, assert_noted, assert_refused, flight, pose_at, try_read};
use crate::exchange::{ExportOptions, Format, ImportOptions, Imported, Site, export, import};
use crate::path::{Document, Sampler, UpAxis};
use crate::progress::Progress;
use crate::scene::tests::samples::Grid;
use crate::scene::{Scene, Spatial};

/// 47.1 north and 8.2 east, in UTM zone 32 by PROJ 9.
const PLACE: [f64; 2] = [439_293.252_3, 5_216_587.316_0];
/// How far the grid's north is from the true one there, in degrees.
const CONVERGENCE: f64 = 0.58605;

/// Level ground at 400 m, for a kilometre round that place.
fn on_terrain() -> ImportOptions {
    let (folder, grid) =
        (Folder::new(), Grid { epsg: 32632, corner: [PLACE[0] - 1500.0, PLACE[1] + 1500.0], cell: 1000.0 });
    let scene = Scene::load(&folder.write("a.tif", grid.heights(&[400.0; 9])), &Progress::default()).unwrap();
    ImportOptions {
        site: Some(Site(Spatial::new(scene.into(), &Progress::default()).unwrap().into())),
        ..ImportOptions::default()
    }
}

fn read(name: &str, text: &str) -> Imported {
    try_read(name, text, &on_terrain()).unwrap()
}

fn gpx(points: &str) -> String {
    format!("<gpx xmlns='http://www.topografix.com/GPX/1/1'><trk>\n<trkseg>{points}</trkseg></trk></gpx>")
}

fn kml(content: &str) -> String {
    format!("<kml xmlns:gx='http://www.google.com/kml/ext/2.2'><Document>{content}</Document></kml>")
}

#[test]
fn each_format_puts_a_northward_track_on_the_same_spot() {
    let (start, end) = ("2024-05-01T10:00:00Z", "2024-05-01T12:00:04+02:00");
    let point = |lat, time| format!("<trkpt lat='{lat}' lon='8.2'><ele>450</ele><time>{time}</time></trkpt>");
    let track = format!(
        "<gx:Track><altitudeMode>relativeToGround</altitudeMode><when>{start}</when><when>{end}</when>\
         <gx:coord>8.2 47.1 50</gx:coord><gx:coord>8.2 47.101 50</gx:coord></gx:Track>"
    );
    for (name, text) in [
        ("a.gpx", gpx(&(point(47.1, start) + &point(47.101, end)))),
        ("a.kml", kml(&track)),
        ("a.csv", "time,latitude,longitude,altitude\n0,47.1,8.2,450\n4,47.101,8.2,450\n".into()),
        ("a.csv", "Lon;Lat;Height;Time\n8,2;47,1;50;2024-05-01 10:00:00\n8,2;47,101;50;2024-05-01 10:00:04\n".into()),
        (
            "a.csv",
            "time (ms),lat,lng,altitude(feet),heading\n0,47.1,8.2,1476.378,0\n4000,47.101,8.2,1476.378,0\n".into(),
        ),
    ] {
        let imported = read(name, &text);
        let pose = pose_at(&imported, 0.0);
        assert_eq!((imported.document.duration(), imported.document.up), (4.0, UpAxis::Z), "{text}");
        assert!(pose.position.abs_diff_eq(DVec3::new(PLACE[0], PLACE[1], 450.0), 1e-3), "{text}: {pose:?}");
        assert!((pose.forward().x.asin().to_degrees() - CONVERGENCE).abs() < 1e-3, "{text}: {pose:?}");
    }
}

#[test]
fn angles_are_a_compass_and_an_aircrafts() {
    let view = "<longitude>8.2</longitude><latitude>47.1</latitude><altitude>450</altitude><altitudeMode>absolute</altitudeMode>\
                <heading>90</heading><tilt>60</tilt>";
    let tour = |view: &str| kml(&format!("<gx:Tour><gx:Playlist><gx:FlyTo>{view}</gx:FlyTo></gx:Playlist></gx:Tour>"));
    let from_table = pose_at(&read("a.csv", "lat,lon,alt,heading,pitch,roll\n47.1,8.2,450,90,-30,10\n"), 0.0);
    assert!(
        from_table.forward().abs_diff_eq(DVec3::new(0.866, 0.0, -0.5), 0.01)
            && (from_table.rotation * DVec3::X).z < -0.1
    );
    // KML rolls to the left.
    assert_near(
        pose_at(&read("a.kml", &tour(&format!("<Camera>{view}<roll>-10</roll></Camera>"))), 0.0),
        from_table,
        1e-6,
        "",
    );
    let looking = pose_at(&read("a.kml", &tour(&format!("<LookAt>{view}<range>100</range></LookAt>"))), 0.0);
    assert!((looking.position + 100.0 * looking.forward()).abs_diff_eq(from_table.position, 1e-6));
}

#[test]
fn what_a_track_lacks_is_made_up_and_said() {
    let line = read("a.kml", &kml("<LineString><coordinates>8.2,47.1 8.2,47.101 9,47</coordinates></LineString>"));
    assert!((400.0..410.0).contains(&pose_at(&line, 0.0).position.z));
    ["an even speed", "where it is going", "outside the scene at 1 point"]
        .iter()
        .for_each(|note| assert_noted(&line, note));
    assert_noted(
        &read("a.gpx", &gpx("<trkpt lat='47.1' lon='8.2'><ele>390</ele></trkpt>")),
        "under the scene's surface",
    );
    assert_refused("a.gpx", gpx("<trkpt lat='47.1' lon='8.2'/>"), "need a scene that states its projection");
    for (points, cause) in [
        ("<trkpt lat='147' lon='8'/>", "line 2: 147, 8 is no latitude"),
        ("<trkpt lat='x' lon='8'/>", "`lat` is \"x\""),
    ] {
        let message = try_read("a.gpx", gpx(points), &on_terrain()).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_tour_and_a_track_come_back_as_they_went() {
    let (mut original, options, folder) = (flight(UpAxis::Z), on_terrain(), Folder::new());
    original
        .shots
        .iter_mut()
        .flat_map(|shot| &mut shot.keys)
        .for_each(|key| key.position += DVec3::new(PLACE[0], PLACE[1], 450.0));
    let (expected, site) = (Sampler::new(&original), options.site.clone().unwrap());
    for (format, name) in [(Format::Kml, "a.kml"), (Format::Gpx, "a.gpx")] {
        let plain = ExportOptions::new(format, &Document::default());
        assert!(
            export(&original, &folder.path(name), &plain).unwrap_err().to_string().contains("states its projection")
        );
        export(&original, &folder.path(name), &plain.in_scene(site.0.scene())).unwrap();
        let back = import(&folder.path(name), &options).unwrap();
        assert_eq!(back.document.shots.len(), 3);
        // GPX's segments are put end to end, so only the first keeps its times.
        for time in expected.frame_times(30.0).take(if format == Format::Kml { usize::MAX } else { 75 }) {
            let (found, pose) = (pose_at(&back, time), expected.pose(time).unwrap());
            assert!(found.position.abs_diff_eq(pose.position, 1e-3), "{name} at {time}");
            if format == Format::Kml {
                assert_near(found, pose, 1e-3, time);
            }
        }
    }
}
