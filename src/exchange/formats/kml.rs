//! KML: tours, tracks and lines come in, and a tour for Google Earth goes out.

use std::io::{self, Write};
use std::path::Path;

use glam::{DQuat, DVec2, DVec3, EulerRot};
use roxmltree::Node;

use crate::columns::parse_timestamp;
use crate::exchange::bake::{Baked, Frame};
use crate::exchange::conventions::{focal_of_fov, fov_of_focal};
use crate::exchange::cuts::{CUT_PAIR_SECS, LONGEST_BAKED_STEP_SECS, median_step};
use crate::exchange::globe::{self, Fix, Height};
use crate::exchange::markup::{self, Lines, finite};
use crate::exchange::report::{Fault, fail, quote};
use crate::exchange::track::{Place, Track};
use crate::exchange::{ImportOptions, disk};
use crate::path::{Document, limits};
use crate::xml::Element;
use crate::{archive, files};

/// Of a KML file, or of the first one in a KMZ.
pub fn text_of(path: &Path) -> Result<String, Fault> {
    if files::ending(path) != "kmz" {
        return disk::read_text(path);
    }
    let bytes =
        files::read_limited(path, limits::MAX_FILE_BYTES).map_err(|error| Fault::new(files::describe(&error)))?;
    let is_kml = |name: &str| name.to_lowercase().ends_with(".kml");
    match archive::unpack(io::Cursor::new(&bytes), bytes.len() as u64, is_kml).map_err(Fault::new)?.first() {
        Some((_, text)) => files::decode_text(text).map_err(Fault::new),
        None => fail!("the archive holds no .kml file"),
    }
}

/// Takes the first kind that the file has: a tour, tracks, lines, or single points. Each of several becomes a shot.
pub fn read(text: &str, options: &ImportOptions) -> Result<Track, Fault> {
    let document = markup::parse(text, "kml")?;
    let lines = Lines::new(&document);
    let all = |name: &'static str| document.descendants().filter(move |node| node.tag_name().name() == name);
    type Reader = fn(Node, &Lines) -> Result<Vec<Fix>, Fault>;
    let readers: [(_, Reader); 4] = [("Playlist", tour), ("Track", track), ("LineString", line), ("Point", line)];
    for (name, read) in readers {
        let mut fixes: Vec<Fix> = Vec::new();
        for node in all(name) {
            let mut run = read(node, &lines)?;
            if let (Some(last), Some(first)) = (fixes.last(), run.first_mut()) {
                first.starts_shot = name != "Point";
                let delay = last.time.zip(first.time).map_or(0.0, |(end, start)| end - start);
                run.iter_mut().for_each(|fix| fix.time = fix.time.map(|time| time + delay));
            }
            fixes.append(&mut run);
        }
        if !fixes.is_empty() {
            let step = median_step(fixes.iter().filter_map(|fix| fix.time));
            let is_keys =
                name != "Track" && step.is_none_or(|step| step > LONGEST_BAKED_STEP_SECS) && fixes.len() < 100;
            return Ok(Track { is_keys, ..globe::track(&fixes, options)? });
        }
    }
    fail!("it has no tour, track, line or point")
}

fn height(holder: Node, metres: Option<f64>) -> Height {
    match (holder.child_text("altitudeMode"), metres) {
        (Some("absolute"), Some(metres)) => Height::Absolute(metres),
        (Some("relativeToGround" | "relativeToSeaFloor"), Some(metres)) => Height::OverGround(metres),
        _ => Height::OnGround,
    }
}

fn point<'a>(holder: Node, place: Place, words: impl Iterator<Item = &'a str>) -> Result<Fix, Fault> {
    let numbers: Result<Vec<f64>, _> = words.map(|word| finite(word, "a coordinate")).collect();
    match numbers.map_err(|fault| place.blame(fault))?[..] {
        [longitude, latitude, ref rest @ ..] if rest.len() < 2 => {
            Ok(Fix::new(place, DVec2::new(longitude, latitude), height(holder, rest.first().copied())))
        }
        _ => Err(place.blame(Fault::new("a point is a longitude, a latitude and perhaps a height"))),
    }
}

fn line(node: Node, lines: &Lines) -> Result<Vec<Fix>, Fault> {
    let text = node.child_text("coordinates").unwrap_or_default().replace(", ", ",");
    text.split_whitespace().map(|tuple| point(node, lines.place(node), tuple.split(','))).collect()
}

fn track(node: Node, lines: &Lines) -> Result<Vec<Fix>, Fault> {
    let holder = if node.child("altitudeMode").is_some() { node } else { node.parent().unwrap_or(node) };
    let (mut times, mut angles) = (node.all("when"), node.all("angles"));
    let fix = |coordinates: Node| {
        let place = lines.place(coordinates);
        let time = times.next().and_then(|when| when.text()).map(|text| {
            parse_timestamp(text.trim())
                .ok_or_else(|| place.blame(Fault::new(format_args!("{} is not a date and time", quote(text)))))
        });
        // They turn a model, whose tilt and roll are seldom set, so only the heading is the camera's.
        let heading = angles.next().and_then(|it| it.text()?.split_whitespace().next()?.parse().ok());
        let fix = point(holder, place, coordinates.text().unwrap_or_default().split_whitespace())?;
        Ok(Fix { time: time.transpose()?, rotation: heading.map(|heading| globe::attitude(heading, 0.0, 0.0)), ..fix })
    };
    node.all("coord").filter(|it| it.text().is_some_and(|text| !text.trim().is_empty())).map(fix).collect()
}

fn tour(playlist: Node, lines: &Lines) -> Result<Vec<Fix>, Fault> {
    let (mut fixes, mut time) = (Vec::<Fix>::new(), 0.0);
    for step in playlist.children().filter(|step| matches!(step.tag_name().name(), "FlyTo" | "Wait")) {
        let place = lines.place(step);
        let secs = markup::number(step, "duration").map_err(|fault| place.blame(fault))?.unwrap_or(0.0).max(0.0);
        let seen = step
            .child("Camera")
            .or(step.child("LookAt"))
            .map(|node| view(node, place).map_err(|fault| place.blame(fault)));
        let Some(fix) = seen.transpose()?.or(fixes.last().copied().filter(|_| secs > CUT_PAIR_SECS)) else { continue };
        // The way to the first view starts wherever the viewer happens to be.
        time += if fixes.is_empty() { 0.0 } else { secs };
        fixes.push(Fix { time: Some(time), starts_shot: !fixes.is_empty() && secs <= CUT_PAIR_SECS, place, ..fix });
    }
    Ok(fixes)
}

fn view(node: Node, place: Place) -> Result<Fix, Fault> {
    let number = |name| markup::number(node, name).map(Option::unwrap_or_default);
    // From looking straight down with north at the top.
    let rotation = DQuat::from_euler(
        EulerRot::ZXZ,
        -number("heading")?.to_radians(),
        number("tilt")?.to_radians(),
        number("roll")?.to_radians(),
    );
    let [width, height_in_pixels] = Document::default().size.map(f64::from);
    let fov_degrees =
        markup::number(node, "horizFov")?.map(|across| fov_of_focal(focal_of_fov(across, width), height_in_pixels));
    let (degrees, range) = (DVec2::new(number("longitude")?, number("latitude")?), number("range")?);
    let height = match height(node, Some(number("altitude")?)) {
        Height::OnGround if range > 0.0 => Height::OverGround(0.0),
        height => height,
    };
    Ok(Fix { rotation: Some(rotation), range, fov_degrees, ..Fix::new(place, degrees, height) })
}

/// Each frame with its place on the globe, and its rotation among east, north and up there.
pub fn write(out: &mut dyn Write, baked: &Baked, views: &[(Frame, DVec3, DQuat)]) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">"#)?;
    writeln!(out, "<gx:Tour><name>flypath</name><gx:Playlist>")?;
    for (index, &(frame, DVec3 { x, y, z }, rotation)) in views.iter().enumerate() {
        let before = views[index.saturating_sub(1)].0;
        // A smooth flight would swing out to take a cut in its stride.
        let mode = if index == 0 || before.shot != frame.shot { "bounce" } else { "smooth" };
        let (turn, tilt, roll) = rotation.to_euler(EulerRot::ZXZ);
        // Both triples are one rotation, and KML's tilt is never negative.
        let flip = if tilt < 0.0 { 180.0 } else { 0.0 };
        let (heading, roll) = (
            (flip - turn.to_degrees()).rem_euclid(360.0),
            (roll.to_degrees() + flip + 180.0).rem_euclid(360.0) - 180.0,
        );
        let across = fov_of_focal(focal_of_fov(frame.pose.fov_degrees, 1.0), baked.aspect());
        writeln!(
            out,
            "  <gx:FlyTo><gx:duration>{:.9}</gx:duration><gx:flyToMode>{mode}</gx:flyToMode><Camera>\
             <gx:horizFov>{across:.6}</gx:horizFov><longitude>{x:.10}</longitude><latitude>{y:.10}</latitude>\
             <altitude>{z:.4}</altitude><heading>{heading:.6}</heading><tilt>{:.6}</tilt><roll>{roll:.6}</roll>\
             <altitudeMode>absolute</altitudeMode></Camera></gx:FlyTo>",
            frame.time - before.time,
            tilt.abs().to_degrees(),
        )?;
    }
    writeln!(out, "</gx:Playlist></gx:Tour>\n</kml>")
}
