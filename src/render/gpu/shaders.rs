//! The embedded WGSL, and the variants that its `#ifdef` lines select.

use std::sync::LazyLock;

use naga_oil::compose::ShaderDefValue;
use naga_oil::compose::preprocess::Preprocessor;

bitflags::bitflags! {
    /// Switches for a shader and its pipeline. WGSL tests them by these names.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Features: u64 {
        // What the vertices carry.
        const NORMALS = 1 << 0;
        const UVS = 1 << 1;
        const SECOND_UVS = 1 << 2;
        const COLOURS = 1 << 3;
        const SKIN = 1 << 4;
        // Splats were blended by the adapter, and not by the processor.
        const QUADS = 1 << 5;
        const AMONG_SOLIDS = 1 << 6;
        // The material.
        const BASE_MAP = 1 << 8;
        const METAL_MAP = 1 << 9;
        const NORMAL_MAP = 1 << 10;
        const EMISSIVE_MAP = 1 << 11;
        const OCCLUSION_MAP = 1 << 12;
        const OPACITY_MAP = 1 << 13;
        const UNLIT = 1 << 14;
        const MASK = 1 << 15;
        const BLEND = 1 << 16;
        const DOUBLE_SIDED = 1 << 17;
        /// Smooth enough to mirror its surroundings.
        const GLOSSY = 1 << 18;
        const CLAY = 1 << 19;
        /// It takes the light round it, and has none baked.
        const MOVER = 1 << 20;
        const GROUND = 1 << 21;
        // The shape.
        const MIRRORED = 1 << 24;
        const LINES = 1 << 25;
        const SKY_LIT = 1 << 26;
        const DISCS = 1 << 27;
        const CUT = 1 << 28;
        /// A decal's layer, as a number of two bits.
        const DECAL_LAYER = 0b11 << 29;
        // The pass.
        const DEPTH_ONLY = 1 << 32;
        const SHADOWS = 1 << 33;
        const FINE = 1 << 34;
        const PLAIN = 1 << 35;
        const MSAA = 1 << 36;
        /// Shaders write finished colours to an 8-bit target, and no pass follows.
        const DIRECT = 1 << 37;
        /// The light has physical units, and a camera's exposure and tone curve.
        const PHYSICAL = 1 << 38;
        /// It was traced beforehand.
        const BAKED = 1 << 39;
        // Post-processing.
        const SSAO = 1 << 40;
        const SSAO_BLUR = 1 << 41;
        const EYE_DOME = 1 << 42;
        const TONEMAP = 1 << 43;
        const BLOOM = 1 << 44;
        const BLUR_ACROSS = 1 << 45;
        const BLUR_DOWN = 1 << 46;
        /// The light is kept as it is, for a file that holds it.
        const RAW = 1 << 47;
        const ENVIRONMENT = 1 << 48;
        const DEFOCUS = 1 << 49;
        /// The picture gets an alpha.
        const COVERAGE = 1 << 50;
    }
}

impl Features {
    /// Any of these keeps a triangle from hiding what is behind it.
    pub const SEE_THROUGH: Self = Self::MASK.union(Self::BLEND).union(Self::CUT);

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }

    pub fn of_decal_layer(layer: u8) -> Self {
        Self::from_bits_retain(u64::from(layer) << Self::DECAL_LAYER.bits().trailing_zeros())
    }

    pub fn decal_layer(self) -> u8 {
        ((self & Self::DECAL_LAYER).bits() >> Self::DECAL_LAYER.bits().trailing_zeros()) as u8
    }
}

/// WGSL with the entry points `vertex` and `fragment`, or with those of compute passes.
#[derive(Clone, Copy)]
pub struct Shader {
    pub name: &'static str,
    pub text: &'static str,
}

/// The shader `shaders/NAME.wgsl`, after globals.wgsl and the files that it `uses`.
macro_rules! shader {
    ($name:literal $(, uses $($file:literal),+)?) => {
        $crate::render::gpu::Shader {
            name: $name,
            text: concat!(shader!(@file "globals"), $($(shader!(@file $file),)+)? shader!(@file $name)),
        }
    };
    (@file $file:literal) => { include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $file, ".wgsl")) };
}
pub(in crate::render) use shader;

impl Shader {
    pub fn variant(&self, features: Features) -> String {
        static PREPROCESSOR: LazyLock<Preprocessor> = LazyLock::new(Preprocessor::default);
        let defined = features.iter_names().map(|(name, _)| (name.to_owned(), ShaderDefValue::Bool(true))).collect();
        PREPROCESSOR.preprocess(self.text, &defined).expect("every #ifdef has its #endif").preprocessed_source
    }

    /// Needs no GPU.
    #[cfg(test)]
    pub fn assert_valid_with_any_two_features(&self) {
        use wgpu::naga::{front, valid};
        let names =
            std::collections::BTreeSet::from_iter(self.text.lines().filter_map(|it| it.strip_prefix("#ifdef ")));
        let tested: Vec<_> = names.iter().map(|name| Features::from_name(name).expect(name)).collect();
        let pairs = (0..tested.len()).flat_map(|a| (0..=a).map(move |b| (a, b))).map(|(a, b)| tested[a] | tested[b]);
        for features in pairs.chain([Features::empty()]) {
            let source = self.variant(features);
            let module = front::wgsl::parse_str(&source)
                .unwrap_or_else(|it| panic!("{features:?}: {}", it.emit_to_string(&source)));
            let mut validator =
                valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::SHADER_FLOAT16_IN_FLOAT32);
            validator.validate(&module).unwrap_or_else(|it| panic!("{features:?}: {}", it.emit_to_string(&source)));
        }
    }
}
