//! HLAE's campath, which flies the camera in Source games.

use std::io::{self, Write};

use glam::DVec3;
use roxmltree::Node;

use crate::exchange::bake::Baked;
use crate::exchange::conventions::{focal_of_fov, fov_of_focal, unit_quaternion};
use crate::exchange::cuts::{LONGEST_BAKED_STEP_SECS, median_step};
use crate::exchange::markup::{self, Lines};
use crate::exchange::report::{Fault, Note, count};
use crate::exchange::track::{Clock, Place, Sample, Track};
use crate::exchange::{EulerOrder, Format};
use crate::path::Number;
use crate::xml::Element;

/// The game's angle is the horizontal one of a picture of this shape.
const GAME_PICTURE: [f64; 2] = [4.0, 3.0];

pub fn read(text: &str) -> Result<Track, Fault> {
    let document = markup::parse(text, "campath")?;
    let (root, lines) = (document.root_element(), Lines::new(&document));
    let (timed, untimed): (Vec<_>, Vec<_>) =
        root.all("points").flat_map(|it| it.all("p")).partition(|key| key.has_attribute("t"));
    let samples =
        timed.into_iter().map(|node| key(node, lines.place(node)).map_err(|fault| lines.place(node).blame(fault)));
    let mut track = Track::new(samples.collect::<Result<_, _>>()?, Clock::Seconds);
    track.is_keys =
        median_step(track.samples.iter().map(|key| key.time)).is_none_or(|step| step > LONGEST_BAKED_STEP_SECS);
    let is_linear = root.attribute("positionInterp").is_some_and(|mode| mode.eq_ignore_ascii_case("linear"));
    // The game's cubic starts and ends at rest.
    track.eases = track.is_keys && !is_linear;
    if track.is_keys && is_linear {
        track.notes.push(Note::new("the game flies straight from key to key, and flypath on a curve"));
    }
    if !untimed.is_empty() {
        track
            .notes
            .push(Note::loss(format!("left out {} without a time, as the game does", count(untimed.len(), "key"))));
    }
    Ok(track)
}

fn key(node: Node, place: Place) -> Result<Sample, Fault> {
    let number = |name| markup::attribute(node, name);
    let vector = |[x, y, z]: [_; 3]| {
        Ok::<_, Fault>(DVec3::from([number(x)?, number(y)?, number(z)?].map(Option::unwrap_or_default)))
    };
    let rotation = match [number("qx")?, number("qy")?, number("qz")?, number("qw")?] {
        [Some(x), Some(y), Some(z), Some(w)] => unit_quaternion([x, y, z, w])?,
        _ => EulerOrder::Xyz.rotation(vector(["rx", "ry", "rz"])?),
    };
    let fov_degrees =
        Some(fov_of_focal(focal_of_fov(number("fov")?.unwrap_or(90.0), GAME_PICTURE[0]), GAME_PICTURE[1]));
    Ok(Sample {
        fov_degrees,
        ..Sample::new(place, number("t")?.unwrap_or_default(), vector(["x", "y", "z"])?, rotation)
    })
}

pub fn write(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="utf-8"?>"#)?;
    writeln!(out, "<campath positionInterp=\"linear\" rotationInterp=\"sLinear\" fovInterp=\"linear\">\n<points>")?;
    let mut angles = DVec3::ZERO;
    for frame in baked.with_sharp_cuts() {
        let (position, rotation) =
            (frame.pose.position, frame.pose.rotation * Format::Hlae.camera_axes().to_ours().conjugate());
        angles = EulerOrder::Xyz.degrees_near(rotation, angles);
        let fov = fov_of_focal(focal_of_fov(frame.pose.fov_degrees, GAME_PICTURE[1]), GAME_PICTURE[0]);
        let values = [
            frame.time, position.x, position.y, position.z, fov, angles.x, angles.y, angles.z, rotation.w, rotation.x,
            rotation.y, rotation.z,
        ];
        write!(out, "  <p")?;
        for (name, value) in
            ["t", "x", "y", "z", "fov", "rx", "ry", "rz", "qw", "qx", "qy", "qz"].into_iter().zip(values)
        {
            write!(out, " {name}=\"{}\"", Number(value + 0.0))?;
        }
        writeln!(out, "/>")?;
    }
    writeln!(out, "</points>\n</campath>")
}
