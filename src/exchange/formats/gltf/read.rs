//! Finds a file's cameras and the animations that move them. Meshes are never decoded.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use super::channel::{Channel, Moment, Target, item};
use super::rig::{Link, Rig};
use crate::exchange::assemble::assemble;
use crate::exchange::cameras::{Gathered, distinct_names};
use crate::exchange::report::{Fault, fail, quote};
use crate::exchange::track::Place;
use crate::exchange::{Format, ImportOptions, Imported, json};
use crate::files;
use crate::progress::Progress;
use crate::scene::gltf::GltfFile;

/// The most that a GLB's header can state.
const MAX_FILE_BYTES: u64 = 4 << 30;
/// Far deeper than any real rig. Every link is evaluated on every frame.
const MAX_DEPTH: usize = 256;

struct Camera<'a> {
    name: &'a str,
    index: usize,
    lens: &'a Value,
    links: Vec<Link>,
}

/// One channel: its animation's index, and its sampler's.
type Driver<'a> = (usize, &'a Value);

/// Each animated camera becomes a shot. With none, the still cameras become the keys of one.
pub fn import(path: &Path, options: &ImportOptions) -> Result<Imported, Fault> {
    let bytes = files::read_limited(path, MAX_FILE_BYTES).map_err(|error| Fault::new(files::describe(&error)))?;
    let file = GltfFile::from_bytes(bytes, files::folder_of(path), &Progress::default()).map_err(Fault::new)?;
    let root = &file.json;
    let cameras = find_cameras(&file)?;
    let names = distinct_names(cameras.iter().map(|camera| camera.name), options)?;
    let (drivers, mut gathered) = (find_drivers(root)?, Gathered::default());
    for (camera, name) in
        cameras.iter().zip(&names).filter(|(_, name)| options.camera.as_ref().is_none_or(|it| it == *name))
    {
        let in_camera = |fault: Fault| fault.within(format_args!("camera {}", quote(name)));
        let (takes, aspect) = (takes(camera, &drivers), camera.lens["aspectRatio"].as_f64());
        if takes.is_empty() {
            gathered.add_still(
                rig(&file, camera, &[]).and_then(|rig| rig.sample(Moment::At(0.0))).map_err(in_camera)?,
                aspect,
            );
        }
        for take in takes {
            gathered.add_take(
                rig(&file, camera, &take).and_then(|rig| rig.bake(options.fps)).map_err(in_camera)?,
                aspect,
            )?;
        }
        gathered.has_orthographic |= camera.lens.is_null();
    }
    let mut imported = Imported {
        cameras: names,
        companions: file.companions(),
        ..assemble(gathered.into_track(), Format::Gltf, options)?
    };
    if root["meshes"].get(0).is_some() && options.scale == 1.0 {
        (imported.document.scene, imported.document.clip) = (Some(path.to_owned()), file.usual_clip());
    }
    Ok(imported)
}

fn find_cameras(file: &GltfFile) -> Result<Vec<Camera<'_>>, Fault> {
    let (root, tree) = (&file.json, file.node_tree().map_err(Fault::new)?);
    let nodes = json::list(&root["nodes"], "nodes")?;
    let mut in_file = vec![0; tree.nodes.len()];
    tree.from_file.iter().enumerate().for_each(|(index, &node)| in_file[node] = index);
    let mut cameras = Vec::new();
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| !node["camera"].is_null()) {
        let camera =
            item(root, "cameras", &node["camera"]).map_err(|fault| Place::Item("nodes", index).blame(fault))?;
        let chain = std::iter::successors(Some(tree.from_file[index]), |&node| tree.nodes[node].parent);
        let links: Vec<_> = chain.take(MAX_DEPTH).map(|node| Link(in_file[node], tree.nodes[node].clone())).collect();
        if links.len() == MAX_DEPTH {
            fail!("the camera of nodes[{index}] is {MAX_DEPTH} or more nodes deep");
        }
        cameras.push(Camera {
            name: node["name"].as_str().or(camera["name"].as_str()).unwrap_or("Camera"),
            index: node["camera"].as_u64().unwrap_or_default() as usize,
            lens: &camera["perspective"],
            links,
        });
    }
    Ok(cameras)
}

fn find_drivers(root: &Value) -> Result<HashMap<Target, Vec<Driver<'_>>>, Fault> {
    let mut drivers: HashMap<_, Vec<_>> = HashMap::new();
    for (index, animation) in json::list(&root["animations"], "animations")?.iter().enumerate() {
        for channel in json::list(&animation["channels"], "channels")? {
            if let Some(target) = Target::of(&channel["target"]) {
                drivers.entry(target).or_default().push((index, &channel["sampler"]));
            }
        }
    }
    Ok(drivers)
}

/// Groups a camera's channels into what plays at once. Blender writes an animation for each object, so animations
/// play together until one drives a property that is already taken.
fn takes<'a>(camera: &Camera, drivers: &HashMap<Target, Vec<Driver<'a>>>) -> Vec<Vec<(Target, Driver<'a>)>> {
    let targets = camera.links.iter().flat_map(Link::targets).chain([Target::Fov(camera.index)]);
    let of_target = |target| drivers.get(&target).into_iter().flatten().map(move |&driver| (target, driver));
    let mut channels: Vec<_> = targets.flat_map(of_target).collect();
    channels.sort_by_key(|(_, (animation, _))| *animation);
    let mut takes: Vec<Vec<(Target, Driver)>> = Vec::new();
    for animation in channels.chunk_by(|a, b| a.1.0 == b.1.0) {
        match takes.last_mut() {
            Some(take) if animation.iter().all(|new| take.iter().all(|old| old.0 != new.0)) => take.extend(animation),
            _ => takes.push(animation.to_vec()),
        }
    }
    takes
}

fn rig<'a>(file: &GltfFile, camera: &'a Camera, take: &[(Target, Driver)]) -> Result<Rig<'a>, Fault> {
    let read = |&(target, (animation, sampler)): &(Target, Driver)| {
        let channel = Channel::read(file, &file.json["animations"][animation], sampler, target);
        Ok((target, channel.map_err(|fault| Place::Item("animations", animation).blame(fault))?))
    };
    Ok(Rig {
        links: &camera.links,
        camera: camera.index,
        fov_radians: json::optional_number(camera.lens, "yfov")?,
        channels: take.iter().map(read).collect::<Result<_, Fault>>()?,
    })
}
