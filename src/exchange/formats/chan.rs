//! Nuke and Blender channel files: `frame x y z rx ry rz [fov]`, with the angles in an order that is not stored.

use std::io::{self, Write};

use glam::DVec3;

use crate::exchange::EulerOrder;
use crate::exchange::bake::{Baked, write_row};
use crate::exchange::report::{Fault, Note};
use crate::exchange::table::Table;
use crate::exchange::track::{Clock, Sample, Track};
use crate::path::Document;

pub fn read(table: &Table, chosen_order: Option<EulerOrder>) -> Result<Track, Fault> {
    let order = chosen_order.unwrap_or_default();
    let samples = table.samples(
        |width| width == 7 || width == 8,
        "a camera's .chan has 7 or 8 columns: frame, x, y, z, three angles and the field of view",
        |row| {
            let [frame, x, y, z] = row.numbers([0, 1, 2, 3])?;
            let rotation = order.rotation(row.numbers([4, 5, 6])?.into());
            let fov_degrees = (row.fields.len() == 8).then(|| row.number(7)).transpose()?;
            Ok(Sample { fov_degrees, ..Sample::new(row.place(), frame, [x, y, z].into(), rotation) })
        },
    )?;
    let mut track = Track::new(samples, Clock::Frames { usual_rate: Document::default().fps });
    if chosen_order.is_none() {
        let text = "the file has no rotation order, so Nuke's ZXY is taken; Blender writes XYZ";
        track.notes.push(Note::new(text).see("--order"));
    }
    Ok(track)
}

pub fn write(out: &mut dyn Write, baked: &Baked, order: EulerOrder) -> io::Result<()> {
    let mut angles = DVec3::ZERO;
    baked.frames.iter().zip(1..).try_for_each(|(frame, number)| {
        let pose = frame.pose;
        angles = order.degrees_near(pose.rotation, angles);
        write_row(out, "\t", &[&[number.into()], &pose.position.to_array(), &angles.to_array(), &[pose.fov_degrees]])
    })
}
