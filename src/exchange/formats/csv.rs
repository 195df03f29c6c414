//! CSV with named columns, in any order. It is written as `flypath sample` prints it.

use std::io::{self, Write};

use glam::{DQuat, DVec3};

use crate::columns::parse_timestamp;
use crate::exchange::bake::{Baked, Frame, write_row};
use crate::exchange::conventions::unit_quaternion;
use crate::exchange::globe::{self, Fix, Height};
use crate::exchange::report::{Fault, Note, fail, quote, some_of};
use crate::exchange::table::{Row, Table, UNITS};
use crate::exchange::track::{Clock, Further, Sample, Track};
use crate::exchange::{ImportOptions, time_unit};
use crate::path::{CHANNELS, Document, FOV, Look};
use crate::scene::Unit;

/// Each column's usual name, then others that it goes by, without case, spaces, punctuation or unit.
const NAMES: &[&[&str]] = &[
    &["time", "t", "timestamp", "seconds", "secs", "sec", "datetime"],
    &["frame", "framenumber"],
    &["shot"],
    &["x", "tx", "px", "posx", "positionx", "locationx", "prsrx"],
    &["y", "ty", "py", "posy", "positiony", "locationy", "prsry"],
    &["z", "tz", "pz", "posz", "positionz", "locationz", "prsrz"],
    &["qx", "quatx", "quaternionx", "orientationx", "qrsx"],
    &["qy", "quaty", "quaterniony", "orientationy", "qrsy"],
    &["qz", "quatz", "quaternionz", "orientationz", "qrsz"],
    &["qw", "quatw", "quaternionw", "orientationw", "qrsw"],
    &["yaw"],
    &["pitch"],
    &["roll"],
    &["fov", "vfov", "yfov", "fovy", "fieldofview"],
    &["target_x", "targetx", "lookatx", "aimx"],
    &["target_y", "targety", "lookaty", "aimy"],
    &["target_z", "targetz", "lookatz", "aimz"],
    &["shift"],
    &["latitude", "lat", "gpslatitude"],
    &["longitude", "lon", "lng", "long", "gpslongitude"],
    &["altitude", "alt", "elevation", "ele", "gpsaltitude"],
    &["height", "heightaboveground", "agl"],
    &["heading", "course", "bearing", "azimuth"],
];

#[derive(Clone, Copy)]
struct Column {
    name: &'static str,
    index: usize,
    /// The unit in the heading, if it has one, and its factor.
    unit: Option<(&'static str, f64)>,
}

impl Column {
    fn of_heading(index: usize, heading: &str) -> Option<Self> {
        let words: Vec<&str> = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let unit = UNITS.iter().find(|(unit, _)| words.len() > 1 && words.last() == Some(unit));
        let bare = words[..words.len() - usize::from(unit.is_some())].concat();
        let channel = || CHANNELS.iter().map(|channel| channel.field).find(|field| field.replace('_', "") == bare);
        let name = NAMES.iter().find(|names| names.contains(&bare.as_str())).map(|names| names[0]).or_else(channel)?;
        Some(Self { name, index, unit: unit.copied() })
    }

    /// In its unit, if that is one of length.
    fn metres(self) -> Option<f64> {
        let (own, _) = self.unit?;
        Unit::COMMON.into_iter().find(|(_, name, symbol)| [*name, *symbol].contains(&own)).map(|(metres, ..)| metres)
    }

    fn read(self, row: &Row) -> Result<f64, Fault> {
        Ok(row.number(self.index)? * self.unit.map_or(1.0, |(_, factor)| factor))
    }
}

struct Columns(Vec<Column>);

impl Columns {
    fn new(headings: &[String]) -> Self {
        Self(headings.iter().enumerate().filter_map(|(index, heading)| Column::of_heading(index, heading)).collect())
    }

    fn get(&self, name: &str) -> Option<Column> {
        self.0.iter().copied().find(|column| column.name == name)
    }

    /// The first unit that a position's column states, and what takes x, y and z to it.
    fn length_unit(&self) -> (Option<&'static str>, DVec3) {
        let stated = |name| self.get(name).and_then(|column| Some((column.unit?.0, column.metres()?)));
        let units = ["x", "y", "z"].map(stated);
        let first = units.into_iter().flatten().next();
        let factors = units.map(|unit| unit.zip(first).map_or(1.0, |(own, first)| own.1 / first.1));
        (first.map(|(unit, _)| unit), factors.into())
    }

    /// Columns that come all together or not at all.
    fn group<const N: usize>(&self, names: [&str; N]) -> Result<Option<[usize; N]>, Fault> {
        let found: Vec<usize> = names.iter().filter_map(|name| Some(self.get(name)?.index)).collect();
        match names.iter().find(|name| self.get(name).is_none()) {
            Some(missing) if !found.is_empty() => fail!("the header lacks `{missing}`, of {}", names.join(", ")),
            _ => Ok(found.try_into().ok()),
        }
    }
}

pub fn names_a_position(headings: &[String]) -> bool {
    let columns = Columns::new(headings);
    matches!(columns.group(["x", "y", "z"]), Ok(Some(_)))
        || matches!(columns.group(["longitude", "latitude"]), Ok(Some(_)))
}

/// Where a header puts time, x, y, z, qx, qy, qz and qw, if it names them all. It overrules a format's usual order.
pub fn pose_columns(table: &Table) -> Option<[usize; 8]> {
    Columns::new(table.header.as_ref()?).group(["time", "x", "y", "z", "qx", "qy", "qz", "qw"]).ok()?
}

/// Turns times that count from the first row's `column` into seconds. The format has `usual` units to the second.
pub fn times_to_seconds(track: &mut Track, table: &Table, column: usize, usual: f64) -> Result<(), Fault> {
    let heading = table.header.as_ref().and_then(|headings| headings.get(column));
    let unit = heading.and_then(|heading| Column::of_heading(column, heading)?.unit);
    let stated = unit.map(|(_, factor)| factor.recip().round().max(1.0));
    time_unit::to_seconds(track, table.first_row().number(column)?, stated, usual);
    Ok(())
}

pub fn read(table: &Table, options: &ImportOptions) -> Result<Track, Fault> {
    const EXAMPLE: &str = "time,x,y,z,qx,qy,qz,qw,fov";
    let first = table.first_row();
    let Some(headings) = &table.header else {
        let cause = format!("no header above names the row's {} columns, as in {EXAMPLE}", table.width);
        return Err(Fault::new(cause).on_line(first.line));
    };
    let columns = Columns::new(headings);
    if let Some(twin) = columns.0.iter().find(|own| columns.get(own.name).is_some_and(|c| c.index != own.index)) {
        fail!("the header has two columns for `{}`", twin.name);
    }
    if let (None, Some(degrees)) = (columns.get("x"), columns.group(["longitude", "latitude"]).ok().flatten()) {
        let mut track = read_on_globe(table, &columns, degrees, options)?;
        track.notes.extend(unused_note(headings, &columns, &[]));
        return Ok(track);
    }
    let Some(position) = columns.group(["x", "y", "z"])? else {
        fail!("the header names no columns x, y and z, as in {EXAMPLE}")
    };
    let (length_unit, to_one_unit) = columns.length_unit();
    let quaternion = columns.group(["qx", "qy", "qz", "qw"])?;
    let target = columns.group(["target_x", "target_y", "target_z"])?;
    let (shift, channels) = (columns.get("shift"), CHANNELS.map(|channel| columns.get(channel.field)));
    let angles = ["yaw", "pitch", "roll"].map(|name| columns.get(name));
    let [time, frame, shot, fov] = ["time", "frame", "shot", "fov"].map(|name| columns.get(name));
    let (up, axes) = (options.up.unwrap_or_default(), options.axes.map_or(DQuat::IDENTITY, |axes| axes.to_ours()));

    let (mut samples, mut previous_shot) = (Vec::new(), None);
    let mut read_row = |row: &Row, index: usize| {
        if row.fields.len() > headings.len() {
            fail!("the row has {} values, but the header has {} names", row.fields.len(), headings.len());
        }
        let time = match time.or(frame) {
            Some(column) => row.time_since(&first, column.index)?,
            None => index as f64,
        };
        let rotation = match quaternion {
            Some(indices) => unit_quaternion(row.numbers(indices)?)?,
            None => {
                let [yaw, pitch, roll] = angles.map(|column| column.map_or(Ok(0.0), |column| column.read(row)));
                up.rotation(yaw?.to_radians(), pitch?.to_radians(), roll?.to_radians()) * axes.conjugate()
            }
        };
        let shot = shot.and_then(|column| row.fields.get(column.index)).filter(|name| !name.is_empty());
        let starts_shot = shot.is_some_and(|name| previous_shot.replace(name.to_string()).is_some_and(|p| p != *name));
        let fov_degrees = fov.map(|column| column.read(row)).transpose()?;
        let target = target.map(|indices| row.numbers(indices).map(|at| DVec3::from(at) * to_one_unit)).transpose()?;
        let mut further =
            Further { target, shift: shift.map_or(Ok(0.0), |column| column.read(row))?, ..Further::default() };
        for (value, column) in further.channels.iter_mut().zip(channels).skip(FOV + 1) {
            let is_given = |column: &Column| {
                row.fields.get(column.index).is_some_and(|field| !field.is_empty() && **field != *"inf")
            };
            *value = column.filter(is_given).map(|column| column.read(row)).transpose()?;
        }
        Ok(Sample {
            fov_degrees,
            further,
            starts_shot,
            ..Sample::new(row.place(), time, DVec3::from(row.numbers(position)?) * to_one_unit, rotation)
        })
    };
    for (index, row) in table.rows().enumerate() {
        samples.push(read_row(&row, index).map_err(|fault| fault.on_line(row.line))?);
    }

    let usual_rate = if frame.is_some() { Document::default().fps } else { 1.0 };
    let mut track = Track::new(samples, if time.is_some() { Clock::Seconds } else { Clock::Frames { usual_rate } });
    run_times_on(&mut track);
    if let Some(unit) = length_unit.filter(|unit| *unit != "m" && options.scale == 1.0 || to_one_unit != DVec3::ONE) {
        track
            .notes
            .push(Note::new(format!("positions are taken in {unit}, whatever the scene's unit is")).see("--scale"));
    }
    if let Some(time) = time {
        times_to_seconds(&mut track, table, time.index, 1.0)?;
    }
    if quaternion.is_none() {
        track.up = Some(up);
    }
    let has_no_rotation = quaternion.is_none() && angles.iter().all(Option::is_none);
    track.aims_at_targets = has_no_rotation && target.is_some();
    if track.aims_at_targets {
        for sample in &mut track.samples {
            sample.rotation =
                up.look_along(sample.further.target.unwrap_or_default() - sample.position) * axes.conjugate();
        }
    }
    track.lacks_rotations = has_no_rotation && !track.aims_at_targets;
    track.notes.extend(unused_note(headings, &columns, &["latitude", "longitude", "altitude", "height", "heading"]));
    Ok(track)
}

/// The columns that are not known, or are `idle` in this kind of table.
fn unused_note(headings: &[String], columns: &Columns, idle: &[&str]) -> Option<Note> {
    let is_used = |index: usize| columns.0.iter().any(|column| column.index == index && !idle.contains(&column.name));
    let unused = headings.iter().enumerate().filter(|(index, name)| !name.is_empty() && !is_used(*index));
    let unused = Vec::from_iter(unused.map(|(_, name)| quote(name)));
    (!unused.is_empty()).then(|| Note::new(format!("columns not used: {}", some_of(&unused))))
}

/// A log of a drone or a receiver, whose angles are an aircraft's.
fn read_on_globe(
    table: &Table,
    columns: &Columns,
    degrees: [usize; 2],
    options: &ImportOptions,
) -> Result<Track, Fault> {
    let [time, altitude, height, pitch, roll, fov] =
        ["time", "altitude", "height", "pitch", "roll", "fov"].map(|name| columns.get(name));
    let (first, heading) = (table.first_row(), columns.get("heading").or(columns.get("yaw")));
    let date = |row: &Row| parse_timestamp(row.fields.get(time?.index)?);
    let fix = |row: &Row| {
        let read = |column: Option<Column>| column.map(|column| column.read(row)).transpose();
        let metres = |column: Column| Ok::<_, Fault>(column.read(row)? * column.metres().unwrap_or(1.0));
        let height = match (altitude, height) {
            (Some(column), _) => Height::Absolute(metres(column)?),
            (None, Some(column)) => Height::OverGround(metres(column)?),
            (None, None) => Height::OnGround,
        };
        let secs = date(row).map(Ok).or_else(|| time.map(|column| row.time_since(&first, column.index))).transpose()?;
        let [pitch, roll] = [read(pitch)?, read(roll)?].map(Option::unwrap_or_default);
        let rotation = read(heading)?.map(|heading| globe::attitude(heading, pitch, roll));
        Ok(Fix {
            time: secs,
            rotation,
            fov_degrees: read(fov)?,
            ..Fix::new(row.place(), row.numbers(degrees)?.into(), height)
        })
    };
    let fixes: Vec<Fix> =
        table.rows().map(|row| fix(&row).map_err(|fault: Fault| fault.on_line(row.line))).collect::<Result<_, _>>()?;
    let mut track = globe::track(&fixes, options)?;
    if let Some(time) = time.filter(|_| date(&first).is_none()) {
        times_to_seconds(&mut track, table, time.index, 1.0)?;
    }
    Ok(track)
}

/// Shots that each count time from their own start, as in a path file, are put one after another.
fn run_times_on(track: &mut Track) {
    let (mut delay, mut end, mut has_restarted) = (0.0, f64::NEG_INFINITY, false);
    for shot in track.samples.chunk_by_mut(|_, next| !next.starts_shot) {
        // Once the clock has gone back, every shot is taken to have its own.
        has_restarted |= shot[0].time < end;
        if has_restarted {
            delay = end - shot[0].time;
        }
        shot.iter_mut().for_each(|sample| sample.time += delay);
        end = shot.iter().map(|sample| sample.time).fold(end, f64::max);
    }
    let note = Note::new("time starts again in each shot, so the shots are put one after another");
    track.notes.extend(has_restarted.then_some(note));
}

pub fn write(out: &mut dyn Write, baked: &Baked) -> io::Result<()> {
    let channels: Vec<usize> = (0..CHANNELS.len()).filter(|&channel| baked.has(channel)).collect();
    let (shifts, look) = (baked.shifts(), &baked.document.look);
    write_header(out, &channels, shifts)?;
    baked.frames.iter().try_for_each(|frame| write_frame(out, frame, look, &channels, shifts))
}

/// With a column for each of these `channels`, and for the lens shift if it `shifts`.
pub fn write_header(out: &mut dyn Write, channels: &[usize], shifts: bool) -> io::Result<()> {
    let names = channels.iter().map(|&channel| CHANNELS[channel].field).chain(shifts.then_some("shift"));
    writeln!(out, "time,shot,x,y,z,qx,qy,qz,qw,{}", Vec::from_iter(names).join(","))
}

pub fn write_frame(
    out: &mut dyn Write,
    frame: &Frame,
    look: &Look,
    channels: &[usize],
    shifts: bool,
) -> io::Result<()> {
    let (when, pose) = ([frame.time, frame.shot as f64], frame.pose);
    let values = channels.iter().map(|&it| pose.channels()[it].unwrap_or_else(|| CHANNELS[it].otherwise(look)));
    let values = Vec::from_iter(values.chain(shifts.then_some(pose.shift)));
    write_row(out, ",", &[&when, &pose.position.to_array(), &pose.rotation.to_array(), &values])
}
