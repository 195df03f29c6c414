//! USD as text: one camera, with time samples on every frame.

use std::io::{self, Write};

use crate::exchange::bake::{Baked, Frame, write_numbers};
use crate::exchange::conventions::focal_of_fov;
use crate::path::{CHANNELS, Pose, UpAxis};

/// A 36 mm film back in tenths of a metre. USD measures a lens in tenths of a scene unit.
const APERTURE_WIDTH: f64 = 0.36;

/// `metres` is the length of the scene's unit.
pub fn write(out: &mut dyn Write, baked: &Baked, metres: f64) -> io::Result<()> {
    let aperture_width = APERTURE_WIDTH / metres;
    let (fps, last_frame) = (baked.fps, baked.frames.len() - 1);
    let up = if baked.up == UpAxis::Z { "Z" } else { "Y" };
    let (aperture_height, [near, far]) = (aperture_width / baked.aspect(), baked.depth_range);
    write!(
        out,
        r#"#usda 1.0
(
    defaultPrim = "Camera"
    upAxis = "{up}"
    metersPerUnit = {metres}
    startTimeCode = 0
    endTimeCode = {last_frame}
    timeCodesPerSecond = {fps}
    framesPerSecond = {fps}
)

def Camera "Camera"
{{
    token projection = "perspective"
    float horizontalAperture = {aperture_width}
    float verticalAperture = {aperture_height}
    float2 clippingRange = ({near}, {far})
    uniform token[] xformOpOrder = ["xformOp:translate", "xformOp:orient"]
"#
    )?;
    let frames = baked.with_sharp_cuts();
    let focal = |pose: Pose| focal_of_fov(pose.fov_degrees, aperture_height);
    writeln!(out, "    float focalLength = {}", focal(frames[0].pose))?;
    if baked.zooms() {
        write_samples(out, "float focalLength", &frames, fps, |pose| [focal(pose)])?;
    }
    if baked.shifts() {
        write_samples(out, "float verticalApertureOffset", &frames, fps, |pose| [pose.shift * aperture_height])?;
    }
    for (field, attribute) in
        [("focus", "float focusDistance"), ("f_stop", "float fStop"), ("exposure", "float exposure")]
    {
        if let Some(index) =
            CHANNELS.iter().position(|channel| channel.field == field).filter(|&index| baked.has(index))
        {
            // USD takes a focus or an f-stop of zero for none.
            let unset =
                Some(CHANNELS[index].otherwise(&baked.document.look)).filter(|value| value.is_finite()).unwrap_or(0.0);
            write_samples(out, attribute, &frames, fps, |pose| [pose.channels()[index].unwrap_or(unset)])?;
        }
    }
    write_samples(out, "double3 xformOp:translate", &frames, fps, |pose| pose.position.to_array())?;
    // USD takes the angle from the arc cosine of w, which for a `quatf` is off by up to 0.04 degrees.
    write_samples(out, "quatd xformOp:orient", &frames, fps, |Pose { rotation: q, .. }| [q.w, q.x, q.y, q.z])?;
    writeln!(out, "}}")
}

fn write_samples<const N: usize>(
    out: &mut dyn Write,
    attribute: &str,
    frames: &[Frame],
    fps: f64,
    value: impl Fn(Pose) -> [f64; N],
) -> io::Result<()> {
    let (open, close) = if N == 1 { ("", "") } else { ("(", ")") };
    writeln!(out, "    {attribute}.timeSamples = {{")?;
    for frame in frames {
        // Rounding makes the code of a frame a whole number again.
        write!(out, "        {}: {open}", (frame.time * fps * 1e6).round() / 1e6)?;
        write_numbers(out, ", ", &[&value(frame.pose)])?;
        writeln!(out, "{close},")?;
    }
    writeln!(out, "    }}")
}
