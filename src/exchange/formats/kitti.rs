//! KITTI odometry: the top three rows of each camera-to-world matrix, sometimes after a frame number.

use std::path::Path;

use crate::exchange::conventions::pose_of_rows;
use crate::exchange::disk::read_text;
use crate::exchange::report::{Fault, Note};
use crate::exchange::table::{Row, Table, commented_rows, content, left_out_note, parse_number};
use crate::exchange::time_unit;
use crate::exchange::track::{Clock, Sample, Track};

const TIMES: &str = "times.txt";

pub fn read(table: &Table, path: &Path) -> Result<Track, Fault> {
    let mut frame = -1.0;
    let samples = table.samples(
        |width| width == 12 || width == 13,
        "a pose is the 12 of a 3x4 matrix, or 13 with a frame number first",
        |row| {
            let first = row.fields.len() - 12;
            frame = if first == 1 { row.number(0)? } else { frame + 1.0 };
            let (position, rotation) = pose_of_rows(&row.numbers::<12>(std::array::from_fn(|index| first + index))?)?;
            Ok(Sample::new(row.place(), frame, position, rotation))
        },
    )?;
    let mut track = Track::new(samples, Clock::Frames { usual_rate: 10.0 });
    let times_path = path.with_file_name(TIMES);
    if times_path.is_file() {
        let (times, left_out) = read_times(&times_path).map_err(|fault| fault.in_companion(TIMES))?;
        track.notes.extend(left_out.map(|note| Note::loss(format!("{TIMES}: {}", note.text))));
        track.companions.push(times_path);
        let is_whole = table.width == 13 || times.len() == track.samples.len();
        let time_of = |sample: &Sample| times.get(sample.time as usize).filter(|_| is_whole && sample.time >= 0.0);
        if let Some(found) = track.samples.iter().map(time_of).collect::<Option<Vec<_>>>() {
            let first = *found[0];
            track.samples.iter_mut().zip(found).for_each(|(sample, &time)| sample.time = time - first);
            time_unit::to_seconds(&mut track, first, None, 1.0);
            track.clock = Clock::Seconds;
        } else {
            track
                .notes
                .push(Note::new(format!("{TIMES} is not used: its {} times do not match the poses", times.len())));
        }
    }
    Ok(track)
}

fn read_times(path: &Path) -> Result<(Vec<f64>, Option<Note>), Fault> {
    let text = read_text(path)?;
    let rows = (1..).zip(text.lines()).filter_map(|(line, text)| Some(Row::of_words(line, content(text)?)));
    let times = rows.map(|row| row.number(0).map_err(|fault| fault.on_line(row.line))).collect::<Result<_, _>>()?;
    Ok((times, left_out_note(&commented_rows(&text, |text| parse_number(text.trim()).is_some()))))
}
