//! The embedded WGSL, and the variants that `#if FEATURE`, `#else` and `#endif` lines select from it.

use std::ops::BitOr;

/// A set of switches for a shader and its pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Features(u32);

macro_rules! features {
    ($($name:ident = $bit:expr),* $(,)?) => {
        impl Features {
            $(pub const $name: Self = Self(1 << $bit);)*
            const NAMES: &[(&str, Self)] = &[$((stringify!($name), Self::$name)),*];
        }
    };
}

features! {
    // What the vertices carry.
    NORMALS = 0, UVS = 1, COLOURS = 2, SKIN = 3,
    // The material.
    BASE_MAP = 4, METAL_MAP = 5, NORMAL_MAP = 6, EMISSIVE_MAP = 7, UNLIT = 8, MASK = 9, BLEND = 10, DOUBLE_SIDED = 11,
    // The shape.
    MIRRORED = 12, LINES = 13, SKY_LIT = 14, DISCS = 15, CUT = 16,
    // The pass.
    CASTER = 17, SHADOWS = 18, FINE = 19, PLAIN = 20, MULTISAMPLED = 21,
    // What follows it.
    OCCLUSION = 22, EYE_DOME = 23, AVERAGED = 24, ENCODED = 25,
    SECOND_UVS = 26, OCCLUSION_MAP = 27, OPACITY_MAP = 28, LAYER_1 = 29, LAYER_2 = 30,
}

impl Features {
    pub const NONE: Self = Self(0);
    /// Any of these keeps a triangle from hiding what is behind it.
    pub const SEE_THROUGH: Self = Self(Self::MASK.0 | Self::BLEND.0 | Self::CUT.0);

    /// A decal's layer, as two bits.
    pub fn layer(layer: u8) -> Self {
        Self::LAYER_1.when(layer & 1 != 0) | Self::LAYER_2.when(layer & 2 != 0)
    }

    /// Whether any of `other` is set.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn only(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Program {
    Mesh,
    Cloud,
    Sky,
    Grid,
    Resolve,
    MeasureOcclusion,
    BlurOcclusion,
    Develop,
    Present,
    Overlay,
}

impl Program {
    pub fn source(self, features: Features) -> String {
        macro_rules! wgsl {
            ($($name:literal),*) => {
                concat!(include_str!("../../shaders/globals.wgsl"), $(include_str!(concat!("../../shaders/", $name, ".wgsl"))),*)
            };
        }
        let text = match self {
            Self::Mesh => wgsl!("object", "lighting", "mesh"),
            Self::Cloud => wgsl!("object", "cloud"),
            Self::Sky => wgsl!("sky"),
            Self::Grid => wgsl!("grid"),
            Self::Resolve => wgsl!("resolve"),
            Self::MeasureOcclusion | Self::BlurOcclusion => wgsl!("post", "occlusion"),
            Self::Develop => wgsl!("post", "develop"),
            Self::Present => wgsl!("post", "present"),
            Self::Overlay => wgsl!("overlay"),
        };
        select_lines(text, features)
    }

    pub fn fragment_entry(self) -> &'static str {
        match self {
            Self::MeasureOcclusion => "measure",
            Self::BlurOcclusion => "blur",
            _ => "fragment",
        }
    }
}

/// An unknown `#` line is kept, so that the shader fails to parse.
fn select_lines(text: &str, features: Features) -> String {
    let mut conditions: Vec<bool> = Vec::new();
    let mut selected = String::with_capacity(text.len());
    for line in text.lines() {
        let tested = line.strip_prefix("#if ").and_then(|name| Features::NAMES.iter().find(|known| known.0 == name));
        let is_skipped = conditions.contains(&false);
        match (tested, line, conditions.last_mut()) {
            (Some(&(_, feature)), ..) => conditions.push(features.has(feature)),
            (_, "#else", Some(last)) => *last = !*last,
            (_, "#endif", Some(_)) => drop(conditions.pop()),
            _ if is_skipped => {}
            _ => selected.extend([line, "\n"]),
        }
    }
    selected
}

#[cfg(test)]
mod tests {
    use wgpu::naga;

    use super::*;

    #[test]
    fn nested_conditions_select_lines() {
        let text = "a\n#if SKIN\nb\n#if MASK\nc\n#else\nd\n#endif\n#else\ne\n#endif\nf";
        assert_eq!(select_lines(text, Features::SKIN), "a\nb\nd\nf\n");
        assert_eq!(select_lines(text, Features::MASK), "a\ne\nf\n");
    }

    #[test]
    fn every_shader_is_valid_with_any_two_features() {
        use Program::*;
        let mut sources = std::collections::HashSet::new();
        for program in [Mesh, Cloud, Sky, Grid, Resolve, MeasureOcclusion, Develop, Present, Overlay] {
            for (first, second) in Features::NAMES.iter().flat_map(|a| Features::NAMES.iter().map(move |b| (a, b))) {
                let features = first.1 | second.1;
                let source = program.source(features);
                if sources.insert(source.clone()) {
                    let name = format!("{program:?} with {} and {}", first.0, second.0);
                    let module = naga::front::wgsl::parse_str(&source)
                        .unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(&source)));
                    naga::valid::Validator::new(
                        naga::valid::ValidationFlags::all(),
                        naga::valid::Capabilities::empty(),
                    )
                    .validate(&module)
                    .unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(&source)));
                }
            }
        }
    }
}
