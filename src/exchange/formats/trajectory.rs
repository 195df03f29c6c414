//! TUM trajectories and OpenSceneGraph paths. Both are rows of `t x y z qx qy qz qw`; their cameras' axes differ.

use std::io::{self, Write};

use super::csv;
use crate::exchange::CameraAxes;
use crate::exchange::bake::{Baked, write_row};
use crate::exchange::conventions::unit_quaternion;
use crate::exchange::report::Fault;
use crate::exchange::table::Table;
use crate::exchange::track::{Clock, Sample, Track};

pub fn read(table: &Table) -> Result<Track, Fault> {
    let first = table.first_row();
    let [time, x, y, z, quaternion @ ..] = csv::pose_columns(table).unwrap_or([0, 1, 2, 3, 4, 5, 6, 7]);
    let samples = table.samples(
        |width| width == 8,
        "a pose is 8: time, x, y, z, qx, qy, qz, qw",
        |row| {
            let (time, position) = (row.time_since(&first, time)?, row.numbers([x, y, z])?.into());
            Ok(Sample::new(row.place(), time, position, unit_quaternion(row.numbers(quaternion)?)?))
        },
    )?;
    let mut track = Track::new(samples, Clock::Seconds);
    csv::times_to_seconds(&mut track, table, time, 1.0)?;
    Ok(track)
}

pub fn write_tum(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    writeln!(out, "# timestamp tx ty tz qx qy qz qw")?;
    baked.frames.iter().try_for_each(|frame| {
        let rotation = frame.pose.rotation * CameraAxes::OpenCv.to_ours().conjugate();
        write_row(out, " ", &[&[frame.time], &frame.pose.position.to_array(), &rotation.to_array()])
    })
}

/// Without a header, on which OpenSceneGraph's reader would hang.
pub fn write_osg(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    baked.with_sharp_cuts().iter().try_for_each(|frame| {
        write_row(out, " ", &[&[frame.time], &frame.pose.position.to_array(), &frame.pose.rotation.to_array()])
    })
}
