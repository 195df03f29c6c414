//! Made-up captures, and writers of each format from the formats' descriptions.

use std::io::Write;

use glam::{DVec3, Quat, Vec2, Vec3};
use serde_json::{Value, json};

use super::samples::{self, Gltf};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::random::Random;
use crate::scene::splats::{CONSTANT_HARMONIC, Capture, Dilation, Splat};
use crate::up_axis::UpAxis;

pub fn ball(centre: Vec3, radius: f32, colour: Vec3, opacity: f32) -> Splat {
    Splat { centre, rotation: Quat::IDENTITY, scales: Vec3::splat(radius), colour, opacity }
}

fn random_vector(random: &mut Random, low: f32, high: f32) -> Vec3 {
    Vec3::from([(); 3].map(|()| random.between(low, high)))
}

/// An opaque, mottled square whose sides are `half` from its middle.
pub fn sheet(centre: Vec3, normal: Vec3, half: f32) -> Vec<Splat> {
    const SPACING: f32 = 0.08;
    let (rotation, side, mut random) =
        (Quat::from_rotation_arc(Vec3::Z, normal), (2.0 * half / SPACING) as u32 + 1, Random(7));
    let splat = |index: u32| {
        let on_sheet = Vec2::new((index % side) as f32, (index / side) as f32) * SPACING - half;
        let centre = centre + rotation * on_sheet.extend(random.between(-0.004, 0.004));
        Splat {
            centre,
            rotation,
            scales: Vec3::new(0.07, 0.06, 0.002),
            colour: random_vector(&mut random, 0.1, 0.9),
            opacity: 0.9,
        }
    };
    (0..side * side).map(splat).collect()
}

/// With Y up: a ground of 8 by 8, a block of side 2 on its middle, a thick haze round (3, 1, 0), and a floater at (-3, 1, 0).
pub fn yard() -> Vec<Splat> {
    let mut random = Random(3);
    let sides =
        [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::Z, Vec3::NEG_Z].map(|normal| sheet(Vec3::Y + normal, normal, 1.0));
    let haze =
        (0..400).map(|_| ball(Vec3::new(3.0, 1.0, 0.0) + random_vector(&mut random, -0.6, 0.6), 0.2, Vec3::ONE, 0.03));
    let floater = ball(Vec3::new(-3.0, 1.0, 0.0), 0.015, Vec3::ONE, 1.0);
    [sheet(Vec3::ZERO, Vec3::Y, 4.0), sides.concat(), haze.collect(), vec![floater]].concat()
}

pub fn turned(splats: Vec<Splat>, turn: Quat) -> Vec<Splat> {
    splats.into_iter().map(|it| Splat { centre: turn * it.centre, rotation: turn * it.rotation, ..it }).collect()
}

/// Of every shape and way round, within 2 of the origin.
pub fn jumble(count: usize) -> Vec<Splat> {
    let mut random = Random(5);
    let splat = |_| Splat {
        centre: random_vector(&mut random, -2.0, 2.0),
        rotation: Quat::from_scaled_axis(random_vector(&mut random, -3.0, 3.0)),
        scales: random_vector(&mut random, -4.0, -1.0).exp(),
        colour: random_vector(&mut random, 0.1, 0.9),
        opacity: random.between(0.1, 0.95),
    };
    (0..count).map(splat).collect()
}

/// What every writer gives a splat as its harmonics.
pub fn term(splat: &Splat, index: usize) -> Vec3 {
    0.4 * (splat.colour * 40.0 + 3.0 * index as f32).map(f32::sin)
}

pub fn scene_with(splats: &[Splat], terms: usize, dilation: Dilation) -> Scene {
    let (mut capture, progress) = (Capture::new(splats.len() as u64, terms, dilation).unwrap(), Progress::default());
    splats.iter().for_each(|splat| capture.push(*splat, |index| term(splat, index)));
    Scene::of_capture(capture, DVec3::ZERO, UpAxis::Y, &progress).unwrap().finish(&progress).unwrap()
}

pub fn scene(splats: &[Splat]) -> Scene {
    scene_with(splats, 0, Dilation::usual(false))
}

fn constant_term(splat: &Splat) -> Vec3 {
    (splat.colour - 0.5) / CONSTANT_HARMONIC
}

fn logit(splat: &Splat) -> f32 {
    (splat.opacity / (1.0 - splat.opacity)).ln()
}

fn wxyz(splat: &Splat) -> [f32; 4] {
    let [x, y, z, w] = splat.rotation.to_array();
    [w, x, y, z]
}

fn by_channel(splat: &Splat, terms: usize) -> impl Iterator<Item = f32> {
    (0..3).flat_map(move |channel| (0..terms).map(move |index| term(splat, index)[channel]))
}

/// The place of the largest component, and the others from -1 to 1.
fn smallest_three(components: [f32; 4]) -> (usize, Vec<f32>) {
    let largest = glam::Vec4::from(components).abs().max_position();
    let others =
        (0..4).filter(|&at| at != largest).map(|at| components[at] * components[largest].signum() * 2_f32.sqrt());
    (largest, others.collect())
}

fn steps(value: f32, [low, high]: [f32; 2], most: u32) -> u32 {
    (((value - low) / (high - low)).clamp(0.0, 1.0) * most as f32).round() as u32
}

fn properties(kind: &str, names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    names.into_iter().map(|name| format!("property {kind} {name}\n")).collect()
}

fn rest_names(terms: usize) -> impl Iterator<Item = String> {
    (0..3 * terms).map(|index| format!("f_rest_{index}"))
}

pub fn ply(splats: &[Splat], terms: usize, comment: &str) -> Vec<u8> {
    let names = "opacity x y z f_dc_0 f_dc_1 f_dc_2 scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3".split(' ');
    let columns = properties("float", names) + &properties("float", rest_names(terms));
    let header = format!(
        "ply\nformat binary_little_endian 1.0\ncomment {comment}\nelement vertex {}\n{columns}end_header\n",
        splats.len()
    );
    let row = |splat: &Splat| {
        let vectors = [splat.centre, constant_term(splat), splat.scales.ln()].map(|it| it.to_array()).concat();
        // Trainers do not normalise.
        Vec::from_iter(
            [logit(splat)]
                .into_iter()
                .chain(vectors)
                .chain(wxyz(splat).map(|it| 3.0 * it))
                .chain(by_channel(splat, terms)),
        )
    };
    header.into_bytes().into_iter().chain(splats.iter().flat_map(row).flat_map(f32::to_le_bytes)).collect()
}

pub fn compressed_ply(splats: &[Splat], terms: usize) -> Vec<u8> {
    let (places, sizes, chunks) = ([-2.0, 2.0], [-4.0, -1.0], splats.len().div_ceil(256));
    let bounds = ["min_", "max_", "min_scale_", "max_scale_"]
        .into_iter()
        .flat_map(|stem| ["x", "y", "z"].map(|axis| format!("{stem}{axis}")));
    let words = properties("uint", ["position", "rotation", "scale", "color"].map(|name| format!("packed_{name}")));
    let (count, bounds, rest) = (splats.len(), properties("float", bounds), properties("uchar", rest_names(terms)));
    let harmonics = if terms > 0 { format!("element sh {count}\n{rest}") } else { String::new() };
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement chunk {chunks}\n{bounds}element vertex {count}\n{words}{harmonics}end_header\n"
    );
    let mut bytes = header.into_bytes();
    bytes.extend(
        [places, sizes].concat().repeat(chunks).into_iter().flat_map(|bound: f32| bound.to_le_bytes().repeat(3)),
    );
    for splat in splats {
        let triple = |it: Vec3, range| {
            steps(it.x, range, 2047) << 21 | steps(it.y, range, 1023) << 11 | steps(it.z, range, 2047)
        };
        let (largest, others) = smallest_three(wxyz(splat));
        let rotation =
            others.into_iter().fold(largest as u32, |word, other| word << 10 | steps(other, [-1.0, 1.0], 1023));
        let colour = splat
            .colour
            .extend(splat.opacity)
            .to_array()
            .into_iter()
            .fold(0, |word, it| word << 8 | steps(it, [0.0, 1.0], 255));
        bytes.extend(
            [triple(splat.centre, places), rotation, triple(splat.scales.ln(), sizes), colour]
                .map(u32::to_le_bytes)
                .concat(),
        );
    }
    bytes.extend(splats.iter().flat_map(|splat| by_channel(splat, terms)).map(|value| ((value + 4.0) * 32.0) as u8));
    bytes
}

pub fn dot_splat(splats: &[Splat]) -> Vec<u8> {
    let record = |splat: &Splat| {
        let floats = [splat.centre.to_array(), splat.scales.to_array()].concat().into_iter().flat_map(f32::to_le_bytes);
        let colour = splat.colour.extend(splat.opacity).to_array().map(|it| steps(it, [0.0, 1.0], 255) as u8);
        floats.chain(colour).chain(wxyz(splat).map(|it| (it * 128.0 + 128.5) as u8))
    };
    splats.iter().flat_map(record).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn spz_header(version: u32, count: usize, degree: u8, flags: u8) -> Vec<u8> {
    [*b"NGSP", version.to_le_bytes(), (count as u32).to_le_bytes(), [degree, 12, flags, 0]].concat()
}

pub fn spz(splats: &[Splat], version: u32, degree: u8) -> Vec<u8> {
    let array = |bytes: &dyn Fn(&Splat) -> Vec<u8>| Vec::from_iter(splats.iter().flat_map(bytes));
    let bytes = |values: Vec3| values.round().as_u8vec3().to_array().to_vec();
    let coordinate = |value: f32| match version {
        1 => half::f16::from_f32(value).to_le_bytes().to_vec(),
        _ => ((value * 4096.0).round() as i32).to_le_bytes()[..3].to_vec(),
    };
    let rotation = |splat: &Splat| {
        if version < 3 {
            return bytes((splat.rotation.xyz() * splat.rotation.w.signum() + 1.0) * 127.5);
        }
        let (largest, others) = smallest_three(splat.rotation.to_array());
        let field = |other: f32| u32::from(other < 0.0) << 9 | steps(other.abs(), [0.0, 1.0], 511);
        others.into_iter().fold(largest as u32, |word, other| word << 10 | field(other)).to_le_bytes().to_vec()
    };
    let arrays = [
        array(&|splat| splat.centre.to_array().map(coordinate).concat()),
        array(&|splat| vec![(splat.opacity * 255.0).round() as u8]),
        array(&|splat| bytes((constant_term(splat) * 0.15 + 0.5) * 255.0)),
        array(&|splat| bytes((splat.scales.ln() + 10.0) * 16.0)),
        array(&rotation),
        array(&|splat| {
            (0..usize::from(degree * (degree + 2)))
                .flat_map(|index| bytes(term(splat, index) * 128.0 + 128.0))
                .collect()
        }),
    ];
    let mut header = spz_header(version, splats.len(), degree, 0);
    if version < 4 {
        return gzip(&[header, arrays.concat()].concat());
    }
    let arrays = Vec::from_iter(arrays.iter().filter(|array| !array.is_empty()));
    let streams = Vec::from_iter(
        arrays.iter().map(|it| ruzstd::encoding::compress_to_vec(&it[..], ruzstd::encoding::CompressionLevel::Fastest)),
    );
    header[15] = streams.len() as u8;
    header.extend([32_u32, 0, 0, 0].map(u32::to_le_bytes).concat());
    header.extend(
        streams
            .iter()
            .zip(arrays)
            .flat_map(|(stream, array)| [stream.len(), array.len()])
            .flat_map(|it| (it as u64).to_le_bytes()),
    );
    [header, streams.concat()].concat()
}

pub fn webp(width: usize, pixels: impl Iterator<Item = [u8; 4]>) -> Vec<u8> {
    let mut pixels = Vec::from_iter(pixels);
    pixels.resize(pixels.len().next_multiple_of(width), [0; 4]);
    let picture = image::RgbaImage::from_raw(width as u32, (pixels.len() / width) as u32, pixels.concat()).unwrap();
    let mut file = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut file, image::ImageFormat::WebP).unwrap();
    file.into_inner()
}

pub struct Sog {
    pub meta: Value,
    pub pictures: Vec<(&'static str, Vec<u8>)>,
}

impl Sog {
    /// With harmonics of degree 2.
    pub fn new(splats: &[Splat], version: u32) -> Self {
        const TERMS: usize = 8;
        let (places, sizes, colours, higher) = ([-1.2, 1.2], [-4.0, -1.0], [-3.0, 3.0], [-0.5, 0.5]);
        let picture = |pixel: &dyn Fn(&Splat) -> [u8; 4]| webp(16, splats.iter().map(pixel));
        let bytes = |values: Vec3, range, alpha: u8| {
            [0, 1, 2, 3].map(|at| if at < 3 { steps(values[at], range, 255) as u8 } else { alpha })
        };
        let place = |splat: &Splat| {
            splat.centre.extend(0.0).to_array().map(|it| steps(it.abs().ln_1p().copysign(it), places, 65535))
        };
        let rotation = |splat: &Splat| {
            let (largest, others) = smallest_three(wxyz(splat));
            let turn = (splat.rotation * splat.rotation.w.signum()).to_scaled_axis() / std::f32::consts::PI;
            if version < 3 {
                bytes(Vec3::from_slice(&others), [-1.0, 1.0], 252 + largest as u8)
            } else {
                bytes(turn * 127.0 + 128.0, [0.0, 255.0], 255)
            }
        };
        let opacity = |splat: &Splat| match version {
            1 => steps(logit(splat), colours, 255) as u8,
            2 => steps(splat.opacity, [0.0, 1.0], 255) as u8,
            _ => steps(splat.opacity.sqrt(), [0.0, 1.25], 255) as u8,
        };
        let palette = splats.iter().flat_map(|splat| (0..TERMS).map(|index| bytes(term(splat, index), higher, 255)));
        let pictures = vec![
            ("l.webp", picture(&|splat| place(splat).map(|it| it as u8))),
            ("u.webp", picture(&|splat| place(splat).map(|it| (it >> 8) as u8))),
            ("q.webp", picture(&rotation)),
            ("s.webp", picture(&|splat| bytes(splat.scales.ln(), sizes, 255))),
            ("c.webp", picture(&|splat| bytes(constant_term(splat), colours, opacity(splat)))),
            ("p.webp", webp(64 * TERMS, palette)),
            ("n.webp", webp(16, (0..splats.len() as u32).map(|label| (label | 255 << 24).to_le_bytes()))),
        ];
        let part = |[low, high]: [f32; 2], width: usize, files: &[&str]| match version {
            1 if width == 1 => json!({"mins": low, "maxs": high, "files": files}),
            1 => json!({"mins": vec![low; width], "maxs": vec![high; width], "files": files}),
            _ => {
                json!({"codebook": Vec::from_iter((0..=255_u8).map(|byte| low + (high - low) * f32::from(byte) / 255.0)), "files": files})
            }
        };
        let mut meta = json!({
            "means": {"mins": vec![places[0]; 3], "maxs": vec![places[1]; 3], "files": ["l.webp", "u.webp"]},
            "quats": {"files": ["q.webp"]},
            "scales": part(sizes, 3, &["s.webp"]),
            "sh0": part(colours, 4, &["c.webp"]),
            "shN": part(higher, 1, &["p.webp", "n.webp"]),
        });
        if version == 1 {
            meta["means"]["shape"] = json!([splats.len(), 3]);
        } else {
            (meta["version"], meta["count"]) = (version.into(), splats.len().into());
        }
        Self { meta, pictures }
    }

    pub fn with_files<T>(&self, take: impl FnOnce(&[(&str, &[u8])]) -> T) -> T {
        let (meta, pictures) = (self.meta.to_string(), self.pictures.iter().map(|(name, bytes)| (*name, &bytes[..])));
        take(&Vec::from_iter([("meta.json", meta.as_bytes())].into_iter().chain(pictures)))
    }

    pub fn zipped(&self) -> Vec<u8> {
        self.with_files(samples::zip)
    }
}

/// With harmonics of degree 1.
pub fn gltf(splats: &[Splat]) -> Gltf {
    let mut file = Gltf::triangle();
    let mut add = |name: &str, kind: &str, values: &dyn Fn(&Splat) -> Vec<f32>| {
        let accessor = file.floats(kind, &Vec::from_iter(splats.iter().flat_map(values)));
        file.primitive()["attributes"][name] = accessor;
    };
    add("POSITION", "VEC3", &|splat| splat.centre.to_array().into());
    add("KHR_gaussian_splatting:ROTATION", "VEC4", &|splat| splat.rotation.to_array().into());
    add("KHR_gaussian_splatting:SCALE", "VEC3", &|splat| splat.scales.to_array().into());
    add("KHR_gaussian_splatting:OPACITY", "SCALAR", &|splat| vec![splat.opacity]);
    add("KHR_gaussian_splatting:SH_DEGREE_0_COEF_0", "VEC3", &|splat| constant_term(splat).to_array().into());
    for index in 0..3 {
        add(&format!("KHR_gaussian_splatting:SH_DEGREE_1_COEF_{index}"), "VEC3", &|splat| {
            term(splat, index).to_array().into()
        });
    }
    file.primitive()["mode"] = 0.into();
    file.primitive()["extensions"] =
        json!({"KHR_gaussian_splatting": {"kernel": "ellipse", "colorSpace": "srgb_rec709_display"}});
    file.json["extensionsRequired"] = json!(["KHR_gaussian_splatting"]);
    file
}
