//! Reads a camera file into a document.

use std::path::Path;

use super::assemble::assemble;
use super::disk::read_text;
use super::formats::{
    chan, colmap, csv, euroc, gltf, gpx, hlae, instant_ngp, kitti, kml, nerfstudio, splat, supersplat, trajectory,
    transforms,
};
use super::report::{ExchangeError, Fault, Note, fail};
use super::table::Table;
use super::track::Track;
use super::{Follow, Format, ImportOptions, Imported, cameras, detect, json};
use crate::foreign::Foreign;
use crate::path::Document;
use crate::scene::Scene;

pub fn import(path: &Path, options: &ImportOptions) -> Result<Imported, ExchangeError> {
    import_known(path, options).map_err(|error| match Foreign::of(path) {
        Some(format) => Fault::new(format.refusal()).in_file(path),
        None => error,
    })
}

fn import_known(path: &Path, options: &ImportOptions) -> Result<Imported, ExchangeError> {
    let in_file = |fault: Fault| fault.in_file(path);
    let (format, text) = match options.format.or_else(|| detect::by_name(path)) {
        Some(format) => (format, None),
        None if Scene::is_scene_file(path) => {
            return Err(in_file(Fault::new("this is a scene, of a format that holds no camera")));
        }
        None => {
            let text = read_text(path).map_err(in_file)?;
            (detect::by_content(path, &text)?, Some(text))
        }
    };
    if format == Format::Flypath {
        let loaded = Document::load(path)?;
        let notes = loaded.warnings.into_iter().map(Note::new).collect();
        let (mut document, follow) = (loaded.document, Follow::Curve);
        document.fps = options.fps.unwrap_or(document.fps);
        return Ok(Imported {
            document,
            format,
            notes,
            follow,
            rate: None,
            is_placed: false,
            cameras: Vec::new(),
            companions: Vec::new(),
        });
    }
    read(path, text, format, options).map_err(in_file)
}

fn read(path: &Path, text: Option<String>, format: Format, options: &ImportOptions) -> Result<Imported, Fault> {
    let text = || text.map_or_else(|| read_text(path), Ok);
    let track = match format {
        Format::Flypath => fail!("a path file is opened, and not imported"),
        Format::Fbx | Format::Usd => return cameras::import(path, format, options),
        Format::Gpx => gpx::read(&text()?, options)?,
        Format::Kml => kml::read(&kml::text_of(path)?, options)?,
        Format::Hlae => hlae::read(&text()?)?,
        Format::InstantNgp => instant_ngp::read(&json::parse(&text()?)?, options)?,
        Format::SuperSplat => return supersplat::import(&json::parse(&text()?)?, options),
        Format::Gltf => return gltf::import(path, options),
        Format::Nerfstudio => return nerfstudio::import(&json::parse(&text()?)?, options),
        Format::Transforms => transforms::read(&json::parse(&text()?)?)?,
        Format::Splat => splat::read(&json::parse(&text()?)?)?,
        Format::Colmap => colmap::read(path)?,
        Format::Tum | Format::Osg => read_table(&text()?, trajectory::read)?,
        Format::Kitti => read_table(&text()?, |table| kitti::read(table, path))?,
        Format::Euroc => read_table(&text()?, euroc::read)?,
        Format::Chan => read_table(&text()?, |table| chan::read(table, options.euler_order))?,
        Format::Csv => read_table(&text()?, |table| csv::read(table, options))?,
    };
    assemble(track, format, options)
}

fn read_table(text: &str, read: impl FnOnce(&Table) -> Result<Track, Fault>) -> Result<Track, Fault> {
    let table = Table::parse(text)?;
    let mut track = read(&table)?;
    track.notes.extend(table.notes());
    Ok(track)
}
