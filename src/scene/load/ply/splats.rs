//! Gaussian splats in a PLY file: as INRIA's trainer writes them, or compressed as SuperSplat does.

use glam::{DVec3, Vec3};
use ply_rs_bw::ply::{ElementDef, Header};

use super::records::{Comments, Element};
use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::Input;
use crate::scene::load::splats::{TRAINED_UP, base_colour, from_wxyz, sigmoid, smallest_three};
use crate::scene::load::vertices::origin_amid;
use crate::scene::splats::{Capture, Dilation, Splat};
use crate::scene::{Fault, Scene, limits};

const PLAIN: &str = "x y z f_dc_0 f_dc_1 f_dc_2 opacity rot_0 rot_1 rot_2 rot_3 scale_0 scale_1";
const PACKED: &str = "packed_position packed_rotation packed_scale packed_color";
const CHUNK: &str = "min_x min_y min_z max_x max_y max_z \
                     min_scale_x min_scale_y min_scale_z max_scale_x max_scale_y max_scale_z";
const CHUNK_COLOURS: &str = "min_r min_g min_b max_r max_g max_b";
/// The splats whose bounds one row of `chunk` gives.
const CHUNK_SIZE: usize = 256;

pub fn is_capture(header: &Header) -> bool {
    let has_faces = header.elements.get("face").is_some_and(|faces| faces.count > 0);
    !has_faces
        && header.elements.get("vertex").is_some_and(|it| has(it, "packed_position") || has(it, "f_dc_0 scale_0"))
}

pub fn read(mut input: Input, header: &Header, comments: &Comments, progress: &Progress) -> Result<Scene, Fault> {
    let vertices = &header.elements["vertex"];
    limits::check(vertices.count as u64, limits::MAX_SPLATS, "splats")?;
    let is_packed = has(vertices, "packed_position");
    let terms = header.elements.get(if is_packed { "sh" } else { "vertex" }).map_or(0, |element| {
        element.properties.keys().filter(|name| name.starts_with("f_rest_")).count().min(3 * 24) / 3
    });
    // The file has every term's red, then every green, then every blue.
    let harmonics = String::from_iter((0..3 * terms).map(|at| format!(" f_rest_{}", at % 3 * terms + at / 3)));
    let dilation = match comments.is_antialiased {
        true if comments.is_from_brush => Dilation { variance: 0.1, is_compensated: true },
        is_antialiased => Dilation::usual(is_antialiased),
    };
    Element::new(vertices, header.encoding, input.length())?;
    let (mut capture, mut origin) = (Capture::new(vertices.count as u64, terms, dilation)?, None);
    let (mut chunks, mut packed) = (Vec::new(), Vec::new());
    for (name, element) in &header.elements {
        let mut rows = |names: &str, take: &mut dyn FnMut(&[f64])| {
            let missing = names.split_whitespace().find(|name| !has(element, name));
            missing.map_or(Ok(()), |missing| Err(invalid!("the splats' \"{name}\" has no property \"{missing}\"")))?;
            Element::new(element, header.encoding, input.length())?.for_each_row(element, names, &mut input, take)
        };
        match name.as_str() {
            "vertex" if !is_packed => {
                // 2DGS has flat discs.
                let is_flat = !has(element, "scale_2");
                let names = format!("{PLAIN}{}{harmonics}", if is_flat { "" } else { " scale_2" });
                rows(&names, &mut |row| {
                    let centre = DVec3::from_slice(row);
                    let splat = Splat {
                        centre: (centre - *origin.get_or_insert_with(|| origin_amid(&[centre]))).as_vec3(),
                        colour: base_colour(vector(&row[3..])),
                        opacity: sigmoid(row[6] as f32),
                        rotation: from_wxyz([7, 8, 9, 10].map(|at| row[at] as f32)),
                        scales: vector(&[row[11], row[12], if is_flat { f64::NEG_INFINITY } else { row[13] }]).exp(),
                    };
                    capture.push(splat, |term| vector(&row[row.len() - 3 * (terms - term)..]));
                })?;
            }
            "chunk" if is_packed => {
                let names = format!("{CHUNK} {}", if has(element, CHUNK_COLOURS) { CHUNK_COLOURS } else { "" });
                rows(&names, &mut |row| chunks.push(Chunk::new(row)))?;
            }
            "vertex" => {
                let needed = element.count.div_ceil(CHUNK_SIZE);
                require!(
                    chunks.len() >= needed,
                    "{} splats need {needed} chunks before them, and have {}",
                    element.count,
                    chunks.len()
                );
                rows(PACKED, &mut |row| packed.push([0, 1, 2, 3].map(|at| row[at] as u32)))?;
            }
            "sh" if is_packed && terms > 0 => {
                require!(element.count == packed.len(), "{} harmonics follow {} splats", element.count, packed.len());
                let mut splats = unpack(&chunks, &packed);
                rows(&harmonics, &mut |row| {
                    let term = |term: usize| (vector(&row[3 * term..]) + 0.5) / 32.0 - 4.0;
                    splats.next().into_iter().for_each(|splat| capture.push(splat, term));
                })?;
            }
            _ => rows("", &mut |_| {})?,
        }
    }
    if terms == 0 {
        unpack(&chunks, &packed).for_each(|splat| capture.push(splat, |_| Vec3::ZERO));
    }
    // Brush says "y" of every file, and means the axis and not its sign.
    let up = comments.up.filter(|&up| !(comments.is_from_brush && up == crate::up_axis::UpAxis::Y));
    let mut scene = Scene::of_capture(capture, origin.unwrap_or_default(), up.unwrap_or(TRAINED_UP), progress)?;
    if input.has_more()? {
        scene.warn(super::HOLDS_MORE);
    }
    Ok(scene)
}

fn has(element: &ElementDef, names: &str) -> bool {
    names.split_whitespace().all(|name| element.properties.contains_key(name))
}

fn vector(values: &[f64]) -> Vec3 {
    DVec3::from_slice(values).as_vec3()
}

/// The lower and upper bounds of positions, of the logarithms of scales, and of colours.
struct Chunk([[Vec3; 2]; 3]);

impl Chunk {
    fn new(row: &[f64]) -> Self {
        let bounds = |values: &[f64]| [vector(values), vector(&values[3..])];
        Self([0, 6, 12].map(|first| row.get(first..first + 6).map_or([Vec3::ZERO, Vec3::ONE], bounds)))
    }
}

fn unpack<'a>(chunks: &'a [Chunk], packed: &'a [[u32; 4]]) -> impl Iterator<Item = Splat> + 'a {
    packed.iter().enumerate().map(|(index, &[position, rotation, scale, colour])| {
        let part =
            |word: u32, shift: u32, bits: u32| (word >> shift & ((1 << bits) - 1)) as f32 / ((1 << bits) - 1) as f32;
        let triple = |word: u32| Vec3::new(part(word, 21, 11), part(word, 11, 10), part(word, 0, 11));
        let within = |kind: usize, parts: Vec3| {
            let [low, high] = chunks[index / CHUNK_SIZE].0[kind];
            low + (high - low) * parts
        };
        let others = Vec3::from([20, 10, 0].map(|shift| 2.0 * part(rotation, shift, 10) - 1.0));
        Splat {
            centre: within(0, triple(position)),
            rotation: from_wxyz(smallest_three((rotation >> 30) as usize, others)),
            scales: within(1, triple(scale)).exp(),
            colour: within(2, [24, 16, 8].map(|shift| part(colour, shift, 8)).into()),
            opacity: part(colour, 0, 8),
        }
    })
}
