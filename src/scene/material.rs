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
    /// Linear: the share of ambient light that arrives, in red.
    pub occlusion_texture: Option<Texture>,
    pub occlusion_strength: f32,
    /// Its alpha multiplies the base colour's.
    pub opacity_texture: Option<Texture>,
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
            occlusion_texture: None,
            occlusion_strength: 1.0,
            opacity_texture: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            unlit: false,
        }
    }
}

impl Material {
    /// The most emission, which leaves room for exposure in a 16-bit float.
    pub const BRIGHTEST: f32 = 1e4;

    /// With every factor a number in its range, and see-through if its colour is.
    pub(super) fn within_range(self) -> Self {
        let unit = |value: f32| if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) };
        let base_colour = self.base_colour.map(unit);
        Self {
            base_colour,
            metallic: unit(self.metallic),
            roughness: unit(self.roughness),
            emissive: self.emissive.map(|channel| if channel > 0.0 { channel.min(Self::BRIGHTEST) } else { 0.0 }),
            alpha: if base_colour.w < 1.0 && self.alpha == Alpha::Opaque { Alpha::Blend } else { self.alpha },
            ..self
        }
    }

    /// Base colour, metallic-roughness, normal, emissive, occlusion and opacity.
    pub fn textures(&self) -> [Option<Texture>; 6] {
        [
            self.base_colour_texture,
            self.metallic_roughness_texture,
            self.normal_texture,
            self.emissive_texture,
            self.occlusion_texture,
            self.opacity_texture,
        ]
    }

    /// Changes or removes each texture. A factor is the most that its texture can give, so without the texture the
    /// surface neither glows nor is a metal.
    pub(super) fn replace_textures(&mut self, mut replace: impl FnMut(Texture) -> Option<Texture>) {
        let mut is_lost = |slot: &mut Option<Texture>| {
            slot.take().is_some_and(|texture| {
                *slot = replace(texture);
                slot.is_none()
            })
        };
        is_lost(&mut self.base_colour_texture);
        if is_lost(&mut self.metallic_roughness_texture) {
            self.metallic = 0.0;
        }
        is_lost(&mut self.normal_texture);
        if is_lost(&mut self.emissive_texture) {
            self.emissive = Vec3::ZERO;
        }
        is_lost(&mut self.occlusion_texture);
        is_lost(&mut self.opacity_texture);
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

impl Alpha {
    /// From here up, a blended material's texel counts as opaque. Compression leaves solid alpha a few codes under 255.
    pub const OPAQUE_FROM: f32 = 0.98;
}

/// One use of an image by a material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texture {
    /// Index into the scene's images.
    pub image: usize,
    pub sampler: TextureSampler,
    /// Applied to the mesh's texture coordinates before the look-up.
    pub transform: Affine2,
    /// It is looked up by the mesh's `second_uvs`.
    pub uses_second_uvs: bool,
}

impl Texture {
    pub fn new(image: usize) -> Self {
        Self { image, sampler: TextureSampler::default(), transform: Affine2::IDENTITY, uses_second_uvs: false }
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
