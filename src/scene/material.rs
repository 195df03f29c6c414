//! How surfaces look: glTF's metallic-roughness model, which every format is mapped to.

use glam::{Affine2, Vec3, Vec4};

/// Colours are linear, and multiply the texture and the vertex colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub base_colour: Vec4,
    /// sRGB, with straight alpha.
    pub base_colour_texture: Option<Texture>,
    pub metallic: f32,
    pub roughness: f32,
    /// Linear: roughness in green, metalness in blue.
    pub metallic_roughness_texture: Option<Texture>,
    /// Linear, in tangent space, with green toward decreasing v. Meshes carry no tangents.
    pub normal_texture: Option<Texture>,
    pub normal_scale: f32,
    pub emissive: Vec3,
    /// sRGB.
    pub emissive_texture: Option<Texture>,
    pub alpha: Alpha,
    pub double_sided: bool,
    pub unlit: bool,
}

impl Default for Material {
    /// A matte light grey.
    fn default() -> Self {
        Self {
            base_colour: Vec4::new(0.6, 0.6, 0.6, 1.0),
            base_colour_texture: None,
            metallic: 0.0,
            roughness: 0.9,
            metallic_roughness_texture: None,
            normal_texture: None,
            normal_scale: 1.0,
            emissive: Vec3::ZERO,
            emissive_texture: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            unlit: false,
        }
    }
}

impl Material {
    pub(super) fn textures_mut(&mut self) -> [&mut Option<Texture>; 4] {
        [
            &mut self.base_colour_texture,
            &mut self.metallic_roughness_texture,
            &mut self.normal_texture,
            &mut self.emissive_texture,
        ]
    }
}

/// What the base colour's alpha does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alpha {
    Opaque,
    /// Nothing is drawn where alpha is under this cut-off.
    Mask(f32),
    Blend,
}

/// One use of an image by a material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texture {
    /// Index into the scene's images.
    pub image: usize,
    pub sampler: TextureSampler,
    /// Applied to the mesh's texture coordinates before the look-up.
    pub transform: Affine2,
}

impl Texture {
    pub fn new(image: usize) -> Self {
        Self { image, sampler: TextureSampler::default(), transform: Affine2::IDENTITY }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextureSampler {
    /// Along u, then v.
    pub wrap: [Wrap; 2],
    /// Magnified texels stay square.
    pub nearest: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}
