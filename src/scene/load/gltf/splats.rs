//! A primitive with `KHR_gaussian_splatting`.

use glam::{Quat, Vec3};
use gltf::json::Index;
use serde_json::Value;

use super::file::GltfFile;
use crate::scene::colour::encode_srgb;
use crate::scene::error::{invalid, require};
use crate::scene::load::splats::{base_colour, terms_of};
use crate::scene::splats::{Capture, Dilation, Splat};
use crate::scene::{Fault, limits};

pub const SPLATS: &str = "KHR_gaussian_splatting";
/// Splats are read so many at a time, so that no array is held twice.
const BATCH: usize = 1 << 16;

/// `primitive` is as written: the schema has no place for these attributes.
pub fn read(file: &GltfFile, primitive: &Value) -> Result<Capture, Fault> {
    let index = |name: &str| primitive["attributes"][name].as_u64().map(|it| it.try_into().unwrap_or(u32::MAX));
    let attribute = |name: &str| {
        let index = index(name).ok_or_else(|| invalid!("its splats have no {name}"))?;
        require!(
            file.root.accessors.get(index as usize).is_none_or(|it| it.buffer_view.is_some() || it.sparse.is_some()),
            "its splats' {name} has no data; if they are compressed, export them without"
        );
        file.elements(Index::new(index))
    };
    let term_name = |degree: usize, term: usize| format!("{SPLATS}:SH_DEGREE_{degree}_COEF_{term}");
    let degree = (1..=4).take_while(|&degree| index(&term_name(degree, 0)).is_some()).count();
    let term_names = (0..=degree).flat_map(|degree| (0..=2 * degree).map(move |term| term_name(degree, term)));
    let terms: Vec<_> = term_names.map(|name| attribute(&name)).collect::<Result<_, _>>()?;
    let [rotations, scales, opacities] =
        ["ROTATION", "SCALE", "OPACITY"].map(|it| attribute(&format!("{SPLATS}:{it}")));
    let (centres, rotations, scales, opacities) = (attribute("POSITION")?, rotations?, scales?, opacities?);
    let is_linear = primitive["extensions"][SPLATS]["colorSpace"].as_str().is_some_and(|it| it.starts_with("lin_"));

    let count = limits::check(centres.count as u64, limits::MAX_SPLATS, "splats")?;
    let mut capture = Capture::new(count as u64, terms_of(degree), Dilation::usual(false))?;
    for batch in (0..count).step_by(BATCH).map(|first| first..count.min(first + BATCH)) {
        file.progress.check()?;
        let terms: Vec<_> = terms.iter().map(|term| term.floats_in::<3>(batch.clone())).collect::<Result<_, _>>()?;
        let (centres, scales) = (centres.floats_in(batch.clone())?, scales.floats_in(batch.clone())?);
        let (rotations, opacities) = (rotations.floats_in(batch.clone())?, opacities.floats_in::<1>(batch)?);
        for at in 0..centres.len() {
            let (mut colour, mut slope) = (base_colour(terms[0][at].into()), Vec3::ONE);
            if is_linear {
                // Splats are blended as sRGB, so the harmonics follow the curve's slope at the base colour.
                const STEP: f32 = 0.05;
                slope = ((colour + STEP).map(encode_srgb) - colour.map(encode_srgb)) / STEP;
                colour = colour.map(encode_srgb);
            }
            let (centre, rotation) = (centres[at].into(), Quat::from_array(rotations[at]));
            let splat = Splat { centre, rotation, scales: scales[at].into(), colour, opacity: opacities[at][0] };
            capture.push(splat, |term| slope * Vec3::from(terms[term + 1][at]));
        }
    }
    Ok(capture)
}
