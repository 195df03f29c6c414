//! A picture of the whole sky, with its sun set apart so that it can cast sharp shadows.

use std::f32::consts::{PI, TAU};
use std::path::{Path, PathBuf};

use glam::{Vec2, Vec3};
use image::{ImageError, ImageFormat, ImageReader};
use rayon::prelude::*;

use super::luminance;
use crate::files;

/// A wider picture is shown at this width.
const WIDEST_SHOWN: usize = 4096;
/// Of the picture that lights the scene: about as fine as the rays of a patch tell directions apart.
const LIGHTING_WIDTH: usize = 64;
/// Enough for 16384 x 8192.
const MOST_BYTES: u64 = 2 << 30;
/// A sun and its glare lie within this of the brightest texel.
const SUN_DEGREES: f32 = 5.0;
/// What is brighter than this many times the sky's mean there is sun, if it gives this share of all the light.
const SUN_CONTRAST: f32 = 6.0;
const LEAST_SUN_SHARE: f32 = 0.03;
/// Far over any sun, and far enough under the largest float to be summed.
const BRIGHTEST: f32 = 1e12;

#[derive(Debug, thiserror::Error)]
#[error("the environment {} cannot be used: {cause}", file.display())]
pub struct EnvironmentError {
    file: PathBuf,
    cause: String,
}

/// Equirectangular, from the top left. With Y up, its centre lies along -Z.
#[derive(Clone)]
pub struct Panorama {
    pub size: [usize; 2],
    pub texels: Vec<Vec3>,
}

pub struct Environment {
    pub shown: Panorama,
    /// Without the sun.
    pub(super) lighting: Panorama,
    /// The way to it, and its light on a matt white surface that faces it.
    pub(super) sun: Option<[Vec3; 2]>,
}

impl Environment {
    pub const EXTENSIONS: [&str; 2] = ["hdr", "exr"];

    pub fn load(file: &Path) -> Result<Self, EnvironmentError> {
        let read = crate::contain::contain(|| read(file)).unwrap_or_else(|_| Err("it is damaged".into()));
        read.map(Self::new).map_err(|cause| EnvironmentError { file: file.to_owned(), cause })
    }

    pub(super) fn new(whole: Panorama) -> Self {
        let shown = whole.shrunk(WIDEST_SHOWN);
        let mut rest = shown.clone();
        let sun = rest.take_sun();
        Self { shown, lighting: rest.shrunk(LIGHTING_WIDTH), sun }
    }

    pub fn usual_radiance(&self) -> f32 {
        luminance(self.lighting.texels.iter().sum()) / self.lighting.texels.len() as f32
    }

    pub fn has_sun(&self) -> bool {
        self.sun.is_some()
    }
}

fn read(file: &Path) -> Result<Panorama, String> {
    let bytes = files::read_limited(file, MOST_BYTES).map_err(|error| files::describe(&error))?;
    let format = image::guess_format(&bytes).ok().or(bytes.starts_with(b"#?").then_some(ImageFormat::Hdr));
    let Some(format @ (ImageFormat::Hdr | ImageFormat::OpenExr)) = format else {
        return Err("it is neither a Radiance .hdr nor an OpenEXR picture".into());
    };
    let (mut reader, mut limits) =
        (ImageReader::with_format(std::io::Cursor::new(bytes), format), image::Limits::default());
    limits.max_alloc = Some(MOST_BYTES);
    reader.limits(limits);
    let picture = reader.decode().map_err(|error| match error {
        ImageError::Limits(_) => format!("it would take more than the limit of {} GiB", MOST_BYTES >> 30),
        ImageError::IoError(_) => "it ends too early".to_owned(),
        other => other.to_string(),
    })?;
    let picture = picture.into_rgb32f();
    let usable = |value: f32| if value > 0.0 { value.min(BRIGHTEST) } else { 0.0 };
    let texels = Vec::from_iter(picture.pixels().map(|texel| Vec3::from(texel.0).map(usable)));
    let size = [picture.width(), picture.height()].map(|side| side as usize);
    if texels.is_empty() { Err("it has no pixels".into()) } else { Ok(Panorama { size, texels }) }
}

impl Panorama {
    /// Through the middle of a texel.
    pub(super) fn direction(&self, texel: usize) -> Vec3 {
        let [width, height] = self.size;
        let place =
            (Vec2::new((texel % width) as f32, (texel / width) as f32) + 0.5) / Vec2::new(width as f32, height as f32);
        let (bearing, (across, up)) = (TAU * (place.x - 0.5), (PI * place.y).sin_cos());
        Vec3::new(across * bearing.sin(), up, -across * bearing.cos())
    }

    pub(super) fn toward(&self, direction: Vec3) -> Vec3 {
        let [width, height] = self.size;
        let column = (0.5 + direction.x.atan2(-direction.z) / TAU) * width as f32;
        let row = direction.y.clamp(-1.0, 1.0).acos() / PI * height as f32;
        self.texels[(row as usize).min(height - 1) * width + (column as usize).min(width - 1)]
    }

    fn solid_angle(&self, row: usize) -> f32 {
        let height = |row: usize| (std::f64::consts::PI * row as f64 / self.size[1] as f64).cos();
        (height(row) - height(row + 1)) as f32 * TAU / self.size[0] as f32
    }

    /// No wider than `width`, and no higher than half of that.
    fn shrunk(&self, width: usize) -> Self {
        let size = [self.size[0].min(width), self.size[1].min(width / 2)];
        let span = |axis: usize, at: usize| at * self.size[axis] / size[axis]..(at + 1) * self.size[axis] / size[axis];
        let mean = |texel: usize| {
            let (columns, rows) = (span(0, texel % size[0]), span(1, texel / size[0]));
            let count = (columns.len() * rows.len()) as f32;
            rows.flat_map(|row| &self.texels[row * self.size[0]..][columns.clone()]).sum::<Vec3>() / count
        };
        Self { size, texels: (0..size[0] * size[1]).into_par_iter().map(mean).collect() }
    }

    fn take_sun(&mut self) -> Option<[Vec3; 2]> {
        let rows = || self.texels.chunks(self.size[0]).enumerate();
        let all: f32 = rows().map(|(row, texels)| self.solid_angle(row) * luminance(texels.iter().sum())).sum();
        let brightness = |texel: &usize| luminance(self.texels[*texel]);
        let brightest = (0..self.texels.len()).max_by(|a, b| brightness(a).total_cmp(&brightness(b)))?;
        let level = SUN_CONTRAST * all / (2.0 * TAU);
        let bright = Vec::from_iter((0..self.texels.len()).filter(|texel| brightness(texel) > level));
        let round = |middle: Vec3| {
            let (picture, least) = (&*self, SUN_DEGREES.to_radians().cos());
            bright.iter().copied().filter(move |&texel| picture.direction(texel).dot(middle) > least)
        };
        // In a sun that was clipped, the brightest texel may be anywhere.
        let middle = (0..3).fold(self.direction(brightest), |middle, _| {
            round(middle).map(|texel| self.direction(texel) * brightness(&texel)).sum::<Vec3>().normalize_or(middle)
        });
        let sun = Vec::from_iter(round(middle).map(|it| (it, level / brightness(&it))));
        let (mut light, mut way) = (Vec3::ZERO, Vec3::ZERO);
        for &(texel, kept) in &sun {
            let own = self.texels[texel] * (1.0 - kept) * self.solid_angle(texel / self.size[0]);
            (light, way) = (light + own, way + self.direction(texel) * luminance(own));
        }
        (luminance(light) > LEAST_SUN_SHARE * all).then(|| {
            sun.into_iter().for_each(|(texel, kept)| self.texels[texel] *= kept);
            [way.normalize_or(middle), light / PI]
        })
    }
}
