//! Recognises a format from a file's name and content, and only where there is no doubt.

use std::path::Path;

use serde_json::Value;

use super::conventions::{pose_of_rows, unit_quaternion};
use super::disk::read_text;
use super::formats::csv;
use super::report::{ExchangeError, Fault};
use super::table::{Separator, Table};
use super::{Format, json};
use crate::files::ending as extension;
use crate::foreign::{Foreign, Holds};
use crate::scene::Scene;

/// Seconds since 1970 are larger than this, and seconds since the start of a recording are smaller.
const EPOCH_SECS: f64 = 1e8;
/// 1973, counted in nanoseconds. No other unit reaches it.
const EPOCH_NANOSECONDS: f64 = 1e17;

/// The endings that camera files have, in lower case.
pub const EXTENSIONS: &[&str] = &[
    "glb", "gltf", "fbx", "usd", "usda", "usdc", "usdz", "json", "txt", "bin", "csv", "tsv", "tum", "kitti", "path",
    "chan", "gpx", "kml", "kmz", "xml",
];

/// Whether a file is one for the importer, and not a path file or a scene that can hold no camera.
pub fn is_camera_file(path: &Path) -> bool {
    match by_name(path) {
        Some(format) => format != Format::Flypath,
        None if Scene::is_scene_file(path) => false,
        None if Foreign::of(path).is_some_and(|format| format.holds == Holds::Camera) => true,
        None if matches!(extension(path).as_str(), "txt" | "csv" | "tsv") => true,
        None => read_text(path).is_ok_and(|text| {
            !matches!(by_content(path, &text), Ok(Format::Flypath) | Err(ExchangeError::Invalid { .. }))
        }),
    }
}

pub fn has_name(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

/// The format that a name alone settles.
pub fn by_name(path: &Path) -> Option<Format> {
    let is_model = ["images.txt", "cameras.txt", "images.bin", "cameras.bin"].iter().any(|name| has_name(path, name));
    if is_model || path.is_dir() {
        return Some(Format::Colmap);
    }
    Some(match extension(path).as_str() {
        "flypath" => Format::Flypath,
        "gltf" | "glb" => Format::Gltf,
        "usda" | "usd" | "usdc" | "usdz" => Format::Usd,
        "fbx" => Format::Fbx,
        "gpx" => Format::Gpx,
        "kml" | "kmz" => Format::Kml,
        "tum" => Format::Tum,
        "kitti" => Format::Kitti,
        "path" => Format::Osg,
        "chan" => Format::Chan,
        _ => return None,
    })
}

/// The format to write to a file of this name.
pub fn output_format(path: &Path) -> Result<Format, ExchangeError> {
    let candidates = match (by_name(path), extension(path).as_str()) {
        (Some(format), _) => return Ok(format),
        (_, "csv") => return Ok(Format::Csv),
        (_, "json") if has_name(path, "transforms.json") => return Ok(Format::Transforms),
        (_, "json") if has_name(path, "cameras.json") => return Ok(Format::Splat),
        (_, "json") if has_name(path, "base_cam.json") => return Ok(Format::InstantNgp),
        (_, "json") if has_name(path, "settings.json") => return Ok(Format::SuperSplat),
        (_, "xml") => return Ok(Format::Hlae),
        (_, "json") => return Ok(Format::Nerfstudio),
        _ if path.to_string_lossy().ends_with(std::path::is_separator) => return Ok(Format::Colmap),
        (_, "txt") => vec![Format::Tum, Format::Osg, Format::Chan, Format::Csv],
        _ if Scene::is_scene_file(path) && Foreign::by_ending(path).is_none() => {
            return Err(Fault::new(
                "this format holds no camera that flypath writes; most tools read one from .glb or .fbx",
            )
            .in_file(path));
        }
        _ if let Some(foreign) = Foreign::by_ending(path) => {
            let cause = format!("the {} format cannot be written; most tools read a camera from .glb", foreign.name);
            return Err(Fault::new(cause).in_file(path));
        }
        _ => Format::ALL.into_iter().filter(|format| format.can_export()).collect(),
    };
    Err(ExchangeError::Ambiguous { file: path.to_owned(), candidates })
}

pub fn by_content(path: &Path, text: &str) -> Result<Format, ExchangeError> {
    let start = text.trim_start();
    let found = if start.starts_with(['{', '[']) || extension(path) == "json" {
        match json::parse(text) {
            // The path file's own reader can name the shot and the key.
            Err(_) if text.contains("\"shots\"") => Ok(vec![Format::Flypath]),
            parsed => parsed.and_then(|value| of_json(&value)).map(|format| vec![format]),
        }
    } else if start.starts_with('<') {
        let roots = [("<campath", Format::Hlae), ("<gpx", Format::Gpx), ("<kml", Format::Kml)];
        let found = roots.into_iter().find(|(root, _)| text.contains(root));
        found
            .map(|(_, format)| vec![format])
            .ok_or_else(|| Fault::new("this XML is no camera file: it is not GPX, KML or an HLAE campath"))
    } else if start.starts_with("#usda") {
        Ok(vec![Format::Usd])
    } else if start.starts_with("# Image list with two lines") {
        Ok(vec![Format::Colmap])
    } else {
        // Naming the format would not mend a faulty row, so that is the cause to give.
        Table::parse(text).and_then(|table| match of_table(path, &table)? {
            several if several.len() > 1 && table.width != 10 => table.check_numbers().map(|()| several),
            found => Ok(found),
        })
    };
    match found.map_err(|fault| fault.in_file(path))?[..] {
        [format] => Ok(format),
        ref several => Err(ExchangeError::Ambiguous { file: path.to_owned(), candidates: several.to_vec() }),
    }
}

fn of_json(value: &Value) -> Result<Format, Fault> {
    let marks = [
        ("shots", Format::Flypath),
        ("camera_path", Format::Nerfstudio),
        ("keyframes", Format::Nerfstudio),
        ("frames", Format::Transforms),
        ("asset", Format::Gltf),
        ("path", Format::InstantNgp),
        ("animTracks", Format::SuperSplat),
    ];
    let marked = marks.into_iter().find(|(field, _)| value.get(field).is_some()).map(|(_, format)| format);
    let is_still_viewer = value.get("background").is_some() && value.pointer("/camera/position").is_some();
    let unmarked = value.is_array().then_some(Format::Splat).or(is_still_viewer.then_some(Format::SuperSplat));
    marked.or(unmarked).ok_or_else(|| match value.get("cameraFrames") {
        Some(_) => Fault::new("the Google Earth Studio format is not supported"),
        None => Fault::new(
            "this JSON is no camera file: it has none of `shots`, `camera_path`, `keyframes`, `frames`, `path` and `animTracks`",
        ),
    })
}

fn of_table(path: &Path, table: &Table) -> Result<Vec<Format>, Fault> {
    let row = table.first_row();
    let time = row.number(0).unwrap_or(0.0);
    let is_csv = table.separator == Separator::Comma || extension(path) == "csv";
    if let Some(names) = &table.header {
        let starts = |column: usize, start: &str| names.get(column).is_some_and(|name| name.starts_with(start));
        let is_w_first = starts(4, "qw") || starts(4, "q_rs_w");
        let has_euroc_name = names.iter().any(|name| name.starts_with("p_rs_r_x") || name == "bwx");
        if has_euroc_name || (is_w_first && starts(1, "px") && time > EPOCH_NANOSECONDS) {
            return Ok(vec![Format::Euroc]);
        }
        if names.len() == 8 && starts(0, "time") && names[1..] == ["tx", "ty", "tz", "qx", "qy", "qz", "qw"] {
            // These are also good names for a CSV file, whose camera looks the other way.
            return Ok(if is_csv { vec![Format::Tum, Format::Csv] } else { vec![Format::Tum] });
        }
        if csv::names_a_position(names) || is_csv && table.width < 12 {
            return Ok(vec![Format::Csv]);
        }
    }
    let values: Vec<f64> = (0..table.width.min(17))
        .map(|column| row.number(column))
        .collect::<Result<_, _>>()
        .map_err(|fault| fault.on_line(row.line))?;
    let has_quaternion = values.len() >= 8 && unit_quaternion([4, 5, 6, 7].map(|column| values[column])).is_ok();
    Ok(match table.width {
        12 | 13 if pose_of_rows(&values[table.width - 12..]).is_ok() => vec![Format::Kitti],
        8 if has_quaternion && time > EPOCH_NANOSECONDS => vec![Format::Euroc, Format::Tum],
        9.. if has_quaternion && time > EPOCH_NANOSECONDS => vec![Format::Euroc],
        8 if has_quaternion && time > EPOCH_SECS => vec![Format::Tum],
        7 | 8 => vec![Format::Tum, Format::Osg, Format::Chan],
        10 => vec![Format::Colmap, Format::Euroc],
        width => {
            let cause =
                format!("no camera format has rows like this, of {width} numbers; name the columns in a header");
            return Err(Fault::new(cause).on_line(row.line));
        }
    })
}
