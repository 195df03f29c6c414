//! EuRoC ground truth: `nanoseconds, x, y, z, qw, qx, qy, qz`, then velocity and biases. The poses are an IMU's.

use super::csv;
use crate::exchange::conventions::unit_quaternion;
use crate::exchange::report::Fault;
use crate::exchange::table::Table;
use crate::exchange::track::{Clock, Sample, Track};

pub fn read(table: &Table) -> Result<Track, Fault> {
    let first = table.first_row();
    let [time, x, y, z, quaternion @ ..] = csv::pose_columns(table).unwrap_or([0, 1, 2, 3, 5, 6, 7, 4]);
    let samples = table.samples(
        |width| width >= 8,
        "a pose is at least 8: nanoseconds, x, y, z, qw, qx, qy, qz",
        |row| {
            let (time, position) = (row.time_since(&first, time)?, row.numbers([x, y, z])?.into());
            Ok(Sample::new(row.place(), time, position, unit_quaternion(row.numbers(quaternion)?)?))
        },
    )?;
    let mut track = Track::new(samples, Clock::Seconds);
    csv::times_to_seconds(&mut track, table, time, 1e9)?;
    Ok(track)
}
