//! What becomes of a material once its images are known.

use std::collections::{HashMap, HashSet};

use glam::Vec3;
use image::RgbaImage;

use super::images;
use crate::scene::{Alpha, Scene, Texture};

/// Gives each mesh that lacks the coordinates of a texture a material without that texture.
pub fn drop_unplaced_textures(scene: &mut Scene) {
    let mut variants = HashMap::new();
    for mesh in scene.meshes.iter_mut().filter(|mesh| !mesh.positions.is_empty()) {
        let has_uvs = [&mesh.uvs, &mesh.second_uvs].map(|uvs| !uvs.is_empty());
        let is_placed = |texture: &Texture| has_uvs[usize::from(texture.uses_second_uvs)];
        if !scene.materials[mesh.material].textures().iter().flatten().all(is_placed) {
            mesh.material = *variants.entry((mesh.material, has_uvs)).or_insert_with(|| {
                let mut variant = scene.materials[mesh.material].clone();
                variant.replace_textures(|texture| Some(texture).filter(is_placed));
                scene.materials.push(variant);
                scene.materials.len() - 1
            });
        }
    }
    if !variants.is_empty() {
        scene.warn("textures are left out of the meshes that have no coordinates for them");
    }
}

/// Settles what only the images can tell: whether they loaded, have holes, or hold heights rather than normals.
pub fn settle_textures(scene: &mut Scene) {
    drop_unplaced_textures(scene);
    scene.drop_colours_under_textures();
    let (mut masks, mut has_heights) = (HashMap::new(), false);
    let coloured: HashSet<usize> =
        scene.meshes.iter().filter(|it| !it.colours.is_empty()).map(|it| it.material).collect();
    for (index, material) in scene.materials.iter_mut().enumerate() {
        if let Some(texture) = &mut material.opacity_texture {
            texture.image = *masks.entry(texture.image).or_insert_with(|| with_alpha(texture.image, &mut scene.images));
        }
        let pixels = |texture: Texture| scene.images[texture.image].pixels().step_by(7);
        let has_holes = |texture| pixels(texture).any(|pixel| pixel[3] < 128);
        // A soft edge round each leaf is still a cut-out, which casts shadows and needs no sorting.
        let is_gradual = |texture| {
            4 * pixels(texture).filter(|it| (8..248).contains(&it[3])).count()
                > pixels(texture).filter(|it| it[3] >= 8).count()
        };
        if material.opacity_texture.is_some_and(is_gradual) {
            material.alpha = Alpha::Blend;
        } else if material.alpha == Alpha::Opaque
            && [material.base_colour_texture, material.opacity_texture].into_iter().flatten().any(has_holes)
        {
            material.alpha = Alpha::Mask(0.5);
        }
        // Exporters name one image for both, whose alpha must count once.
        material.opacity_texture.take_if(|mask| material.base_colour_texture.is_some_and(|it| it.image == mask.image));
        if material.base_colour_texture.is_none()
            && !coloured.contains(&index)
            && material.base_colour.truncate() == Vec3::ONE
        {
            material.base_colour = Vec3::splat(0.8).extend(material.base_colour.w);
        }
        let is_normal_map = |texture: Texture| pixels(texture).any(|pixel| pixel[2] > pixel[0].saturating_add(64));
        has_heights |= material.normal_texture.take_if(|texture| !is_normal_map(*texture)).is_some();
    }
    if has_heights {
        scene.warn("bump maps that hold heights are left out: only normal maps are drawn");
    }
    images::drop_unused(scene);
}

/// An image whose alpha is this mask: the mask itself if it has alpha, and otherwise one made of its grey levels.
fn with_alpha(mask: usize, images: &mut Vec<RgbaImage>) -> usize {
    let mut pixels = images[mask].pixels();
    // Exporters also name a colour image whose alpha happens to be full.
    let is_grey =
        |&image::Rgba([red, green, blue, _]): &image::Rgba<u8>| red.abs_diff(green).max(green.abs_diff(blue)) < 24;
    if !pixels.all(|pixel| pixel[3] == u8::MAX && is_grey(pixel)) {
        return mask;
    }
    let mut image = images[mask].clone();
    image.pixels_mut().for_each(|pixel| pixel[3] = pixel[1]);
    images.push(image);
    images.len() - 1
}
