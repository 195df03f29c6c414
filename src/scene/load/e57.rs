//! E57 laser scans.

use std::io::{Read, Seek};

use e57::{CartesianCoordinate, E57Reader, PointCloud};
use glam::DVec3;

use super::cloud::cloud;
use super::input::Input;
use super::vertices::{Positions, plain_material};
use crate::progress::Progress;
use crate::scene::colour::byte_from_unit;
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Georeference, Mesh, Projection, Scene, Unit, limits};
use crate::up_axis::UpAxis;
use crate::xml;

const PAGE_BYTES: u64 = 1024;

pub fn read(mut input: Input, progress: &Progress) -> Result<Scene, Fault> {
    let length = input.length();
    check_header(&mut input)?;
    xml::check_depth(&E57Reader::raw_xml(&mut input.reader).map_err(fault)?).map_err(Fault::Invalid)?;
    input.reader.rewind()?;
    let mut reader = xml::with_room_to_recurse(|| E57Reader::new(input.reader)).map_err(fault)?;
    let scans = reader.pointclouds();
    let claimed = scans.iter().fold(0_u64, |sum, scan| sum.saturating_add(scan.records));
    limits::check(claimed, limits::MAX_POINTS, "points")?;
    require!(claimed <= 8 * length, "the scans claim {claimed} points, more than a file of {length} bytes holds");
    let projection = reader.coordinate_metadata().and_then(Projection::of_text);
    // The format's lengths are metres, whatever the unit of the map.
    let georeference = projection.map(|projection| Georeference {
        map_from_scene: glam::DAffine3::from_scale(DVec3::splat(projection.metres.unwrap_or(1.0).recip())),
        projection: Some(projection),
    });
    let mut scene = Scene { up: UpAxis::Z, unit: Unit::stated(1.0), georeference, ..Scene::default() };
    for (scan, number) in scans.iter().zip(1..) {
        let (origin, mesh) =
            read_scan(&mut reader, scan, progress).map_err(|it| it.within(format_args!("scan {number}")))?;
        let name = scan.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| format!("Scan {number}"));
        let (object, material) = (scene.add_object(&name, 0), plain_material(&mesh));
        scene.add_mesh(mesh, origin, material);
        scene.instances[number - 1].object = object;
    }
    Ok(scene)
}

/// The library sets memory aside by these sizes.
fn check_header(input: &mut Input) -> Result<(), Fault> {
    let mut header = [0; 48];
    input.reader.read_exact(&mut header)?;
    require!(header.starts_with(b"ASTM-E57"), "this is not an E57 file: it does not start with \"ASTM-E57\"");
    let [.., claimed, _, xml_length, page] = bytemuck::cast::<_, [[u8; 8]; 6]>(header).map(u64::from_le_bytes);
    let length = input.length();
    require!(claimed <= length, "the file is cut short: it has {length} of its {claimed} bytes");
    require!(page == PAGE_BYTES && xml_length <= length, "the header is damaged");
    Ok(input.reader.rewind()?)
}

fn read_scan(
    reader: &mut E57Reader<impl Read + Seek>,
    scan: &PointCloud,
    progress: &Progress,
) -> Result<(DVec3, Mesh), Fault> {
    let mut points = reader.pointcloud_simple(scan).map_err(fault)?;
    points.intensity_to_color(false);
    let (mut positions, mut colours, mut intensities) = (Positions::default(), Vec::new(), Vec::new());
    let (has_colour, has_intensity) = (scan.has_color(), scan.has_intensity());
    for point in points {
        progress.check()?;
        let point = point.map_err(fault)?;
        // A ray that met nothing has no position.
        let CartesianCoordinate::Valid { x, y, z } = point.cartesian else { continue };
        positions.push(DVec3::new(x, y, z));
        if has_colour {
            colours.push(
                point.color.map_or([0.5, 0.5, 0.5, 1.0], |it| [it.red, it.green, it.blue, 1.0]).map(byte_from_unit),
            );
        } else if has_intensity {
            intensities.push(point.intensity.unwrap_or_default());
        }
    }
    let (origin, positions) = positions.finish();
    Ok((origin, cloud(positions, colours, &intensities)))
}

fn fault(error: e57::Error) -> Fault {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    invalid!("this is not valid E57: {}", Vec::from_iter(causes.map(ToString::to_string)).join(": "))
}
