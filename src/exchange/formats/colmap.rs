//! COLMAP's model: a folder with `images.txt` (world to camera), `cameras.txt` and `points3D.txt`, or their binary twins.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use glam::DVec3;

use super::colmap_binary;
use crate::exchange::CameraAxes;
use crate::exchange::bake::{Baked, write_numbers, write_row};
use crate::exchange::conventions::{focal_of_fov, fov_of_focal, unit_quaternion};
use crate::exchange::detect::has_name;
use crate::exchange::disk::{read_text, write_file};
use crate::exchange::lens::LeftOut;
use crate::exchange::report::{Fault, Note, count, fail, quote};
use crate::exchange::table::{Row, commented_rows, content, left_out_note, parse_number};
use crate::exchange::track::{Sample, Track};
use crate::files;

const IMAGES: &str = "images.txt";
const CAMERAS: &str = "cameras.txt";
const BINARY: [&str; 2] = ["images.bin", "cameras.bin"];
const POINTS: &str = "points3D.txt";
/// COLMAP prefers a binary model, and from version 3.12 on takes the poses from its frames and rigs.
const OVERRULING: [&str; 5] = ["images.bin", "frames.txt", "frames.bin", "rigs.txt", "rigs.bin"];
/// The format has no clock, so the rate goes into a comment.
const RATE_COMMENT: &str = "# Frames a second:";

const ONE_FOCAL_LENGTH: &[&str] = &["RADIAL", "RADIAL_FISHEYE"];
const TWO_FOCAL_LENGTHS: &[&str] = &[
    "PINHOLE",
    "OPENCV",
    "FULL_OPENCV",
    "OPENCV_FISHEYE",
    "FOV",
    "THIN_PRISM_FISHEYE",
    "RAD_TAN_THIN_PRISM_FISHEYE",
    "DIVISION",
    "FISHEYE",
    "EUCM",
];

struct Lens {
    size: [f64; 2],
    fov_degrees: Option<f64>,
}

/// `path` is the list of images, its folder, or a project that has the model in `sparse`.
pub fn read(path: &Path) -> Result<Track, Fault> {
    let images = find_images(path)?;
    let is_binary = files::ending(&images) == "bin";
    let ([images_name, cameras_name], [text_of_images, text_of_cameras]): (_, [fn(&Path) -> _; 2]) = match is_binary {
        true => (BINARY, [colmap_binary::images, colmap_binary::cameras]),
        false => ([IMAGES, CAMERAS], [read_text, read_text]),
    };
    let in_records = |fault: Fault| if is_binary { fault.counting("record") } else { fault };
    let cameras = images.with_file_name(cameras_name);
    let mut left_out = LeftOut::default();
    let lenses = cameras.is_file().then(|| read_lenses(&text_of_cameras(&cameras)?, &mut left_out)).transpose();
    let lenses = lenses.map_err(|fault| in_records(fault).in_companion(cameras_name))?;
    let track = text_of_images(&images).and_then(|text| read_images(&text, lenses.as_ref())).map_err(in_records);
    let mut track = track.map_err(|fault| if images == path { fault } else { fault.in_companion(images_name) })?;
    if lenses.is_none() {
        track.notes.push(Note::new(format!("there is no {cameras_name} beside it, so the field of view is unknown")));
    }
    track.notes.extend(left_out.note());
    track.companions = model_files(files::folder_of(&images)).into_iter().chain([images, cameras]).collect();
    Ok(track)
}

pub fn model_files(folder: &Path) -> [PathBuf; 3] {
    [IMAGES, CAMERAS, POINTS].map(|name| folder.join(name))
}

fn find_images(path: &Path) -> Result<PathBuf, Fault> {
    let folders = if path.is_dir() {
        vec![path.to_owned(), path.join("sparse"), path.join("sparse/0")]
    } else if has_name(path, BINARY[1]) {
        return Ok(path.with_file_name(BINARY[0]));
    } else if has_name(path, CAMERAS) {
        vec![files::folder_of(path).to_owned()]
    } else {
        return Ok(path.to_owned());
    };
    let find = |name: &str| folders.iter().map(|folder| folder.join(name)).find(|file| file.is_file());
    let missing = || Fault::new(format_args!("the folder has no {IMAGES} or {}, so it is no COLMAP model", BINARY[0]));
    find(IMAGES).or_else(|| find(BINARY[0])).ok_or_else(missing)
}

fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    (1..).zip(text.lines()).filter_map(|(line, text)| Some(Row::of_words(line, content(text)?)))
}

fn read_lenses(text: &str, left_out: &mut LeftOut) -> Result<HashMap<u64, Lens>, Fault> {
    let mut read = |row: &Row| {
        let [id, width, height] = row.numbers([0, 2, 3])?;
        // The parameters are one or two focal lengths, the principal point, and then the distortion.
        let last_focal = match row.fields[1].to_uppercase().as_str() {
            "EQUIRECTANGULAR" => None,
            model if model.starts_with("SIMPLE_") || ONE_FOCAL_LENGTH.contains(&model) => Some(4),
            model if TWO_FOCAL_LENGTHS.contains(&model) => Some(5),
            model => fail!("{} is not a camera model", quote(model)),
        };
        left_out.model(&row.fields[1]);
        if let Some(last) = last_focal {
            let parameter = |column| row.number(column).ok();
            left_out.pinhole([width, height], [4, last].map(parameter), [last + 1, last + 2].map(parameter));
            left_out.distortion((last + 3..row.fields.len()).filter_map(parameter));
        }
        let focal = last_focal.map(|column| row.number(column)).transpose()?;
        Ok((id as u64, Lens { size: [width, height], fov_degrees: focal.map(|focal| fov_of_focal(focal, height)) }))
    };
    rows(text).map(|row| read(&row).map_err(|fault| fault.on_line(row.line))).collect()
}

fn read_images(text: &str, lenses: Option<&HashMap<u64, Lens>>) -> Result<Track, Fault> {
    let (mut photos, mut size, mut awaits_points) = (Vec::new(), None, false);
    for row in rows(text) {
        // An image's second line is told by its content, because editors drop and add the empty ones.
        if std::mem::take(&mut awaits_points) && is_points(&row) {
            continue;
        }
        let mut read = || {
            if row.fields.len() < 10 {
                let found = count(row.fields.len(), "value");
                fail!("the row has {found}, but an image is 10: id, qw, qx, qy, qz, tx, ty, tz, camera and name");
            }
            let rotation = unit_quaternion(row.numbers([2, 3, 4, 1])?)?.conjugate();
            let position = -(rotation * DVec3::from(row.numbers([5, 6, 7])?));
            let id = row.number(8)? as u64;
            let lens = match lenses.map(|lenses| lenses.get(&id)) {
                Some(None) => fail!("camera {id} is not among the model's cameras"),
                found => found.flatten(),
            };
            size = size.or(lens.map(|lens| lens.size));
            let fov_degrees = lens.and_then(|lens| lens.fov_degrees);
            Ok(Sample { fov_degrees, ..Sample::new(row.place(), 0.0, position, rotation) })
        };
        let sample = read().map_err(|fault| fault.on_line(row.line))?;
        photos.push((row.fields[9..].join(" "), sample));
        awaits_points = true;
    }
    let rate = text.lines().take(10).find_map(|line| parse_number(line.strip_prefix(RATE_COMMENT)?.trim()));
    let track = Track::of_photos(photos.iter().map(|(name, sample)| (name.as_str(), *sample)).collect());
    let is_image = |text: &str| {
        let row = Row::of_words(0, text);
        row.numbers([0, 1, 2, 3, 4, 5, 6, 7, 8]).is_ok() && !is_points(&row)
    };
    let notes = left_out_note(&commented_rows(text, is_image)).into_iter().collect();
    Ok(Track { size, notes, fps: rate.filter(|rate| crate::path::limits::FPS.contains(rate)), ..track })
}

/// Triples of two pixel coordinates and a point's number.
fn is_points(row: &Row) -> bool {
    let is_pose = row.numbers([2, 3, 4, 1]).and_then(unit_quaternion).is_ok();
    !is_pose && row.fields.chunks(3).all(|triple| triple.len() == 3 && triple[2].parse::<i64>().is_ok())
}

/// `path` is the model's folder, or the `images.txt` in it.
pub fn output_folder(path: &Path) -> &Path {
    if has_name(path, IMAGES) || has_name(path, CAMERAS) { files::folder_of(path) } else { path }
}

pub fn write(path: &Path, baked: &Baked) -> Result<(), Fault> {
    let folder = output_folder(path);
    let has_points = read_text(&folder.join(POINTS)).is_ok_and(|text| rows(&text).next().is_some());
    let is_large = fs::metadata(folder.join(POINTS)).is_ok_and(|file| file.len() > 4096);
    if is_large || has_points {
        fail!("the folder holds a reconstruction, which the path would replace; choose another folder");
    }
    if let Some(name) = OVERRULING.iter().find(|name| folder.join(name).exists()) {
        fail!(
            "the folder holds a reconstruction's {name}, which COLMAP would read in place of the path; choose another folder"
        );
    }
    fs::create_dir_all(folder)
        .map_err(|error| Fault::new(format_args!("cannot make the model's folder: {}", files::describe(&error))))?;

    let mut lenses: Vec<[f64; 2]> = Vec::new();
    let mut camera_of = |fov: f64, shift: f64| {
        if lenses.last().is_none_or(|last| (last[0] - fov).abs().max((last[1] - shift).abs()) > 1e-9) {
            lenses.push([fov, shift]);
        }
        lenses.len()
    };
    let cameras: Vec<usize> =
        baked.frames.iter().map(|frame| camera_of(frame.pose.fov_degrees, frame.pose.shift)).collect();
    write_file(&folder.join(IMAGES), |out| write_images(out, baked, &cameras))?;
    write_file(&folder.join(CAMERAS), |out| write_cameras(out, baked, &lenses))?;
    write_file(&folder.join(POINTS), |out| writeln!(out, "# A camera path has no points."))
}

fn write_images(out: &mut dyn Write, baked: &Baked, cameras: &[usize]) -> io::Result<()> {
    writeln!(out, "# IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME, then an empty line for the image's points")?;
    writeln!(out, "{RATE_COMMENT} {}", baked.fps)?;
    for (index, (frame, camera)) in baked.frames.iter().zip(cameras).enumerate() {
        let turn = (frame.pose.rotation * CameraAxes::OpenCv.to_ours().conjugate()).conjugate();
        let shift = -(turn * frame.pose.position);
        write_numbers(out, " ", &[&[index as f64 + 1.0, turn.w, turn.x, turn.y, turn.z], &shift.to_array()])?;
        writeln!(out, " {camera} {index:06}.png\n")?;
    }
    Ok(())
}

fn write_cameras(out: &mut dyn Write, baked: &Baked, lenses: &[[f64; 2]]) -> io::Result<()> {
    writeln!(out, "# CAMERA_ID MODEL WIDTH HEIGHT FX FY CX CY")?;
    let [width, height] = baked.document.size.map(f64::from);
    lenses.iter().zip(1..).try_for_each(|(&[fov, shift], id)| {
        let focal = focal_of_fov(fov, height);
        write!(out, "{id} PINHOLE ")?;
        write_row(out, " ", &[&[width, height, focal, focal, width / 2.0, height * (0.5 + shift)]])
    })
}
