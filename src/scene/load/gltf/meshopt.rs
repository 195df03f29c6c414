//! Buffer views compressed with meshoptimizer.

use serde::Deserialize;

use crate::scene::error::{invalid, require};
use crate::scene::{Fault, limits};

pub const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
/// A compressed buffer view.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Meshopt {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: u64,
    pub byte_length: u64,
    byte_stride: usize,
    count: usize,
    mode: String,
    filter: Option<String>,
}

impl Meshopt {
    /// The decoders are C++ and assert on their arguments, so every one is checked here.
    pub fn decode(&self, bytes: &[u8]) -> Result<Vec<u8>, Fault> {
        /// The codec cannot do better than this.
        const BEST_RATIO: usize = 1024;
        let (count, stride) = (self.count, self.byte_stride);
        let size = count.saturating_mul(stride);
        require!(size <= bytes.len() * BEST_RATIO, "{count} elements cannot come from {} bytes", bytes.len());
        limits::reserve::<u8>(2 * size)?;
        let words = match (self.mode.as_str(), stride) {
            ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => decode_vertices(bytes, count, stride / 4),
            ("TRIANGLES", 2 | 4) if count % 3 == 0 => meshopt::decode_index_buffer::<u32>(bytes, count),
            ("INDICES", 2 | 4) => meshopt::decode_index_sequence::<u32>(bytes, count),
            (mode, _) => return Err(invalid!("mode {mode:?} cannot have {count} elements of {stride} bytes")),
        };
        let mut words = words.map_err(|_| invalid!("the compressed data is damaged"))?;
        if stride == 2 {
            return Ok(words.iter().flat_map(|&index| (index as u16).to_le_bytes()).collect());
        }
        match (self.filter.as_deref().unwrap_or("NONE"), stride) {
            _ if words.is_empty() => {}
            ("NONE", _) => {}
            ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(bytemuck::cast_slice_mut(&mut words)),
            ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(bytemuck::cast_slice_mut(&mut words)),
            ("QUATERNION", 8) => meshopt::decode_filter_quat(bytemuck::cast_slice_mut(&mut words)),
            ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(words.as_chunks_mut().0),
            ("COLOR", 4) => meshopt::decode_filter_color::<u8>(bytemuck::cast_slice_mut(&mut words)),
            ("COLOR", 8) => meshopt::decode_filter_color::<u16>(bytemuck::cast_slice_mut(&mut words)),
            (filter, _) => return Err(invalid!("filter {filter:?} cannot have elements of {stride} bytes")),
        }
        Ok(bytemuck::cast_slice(&words).to_vec())
    }
}

/// The crate's safe interface takes the stride from a type, so there is one type for each that glTF allows.
fn decode_vertices(bytes: &[u8], count: usize, words: usize) -> meshopt::Result<Vec<u32>> {
    #[derive(Clone)]
    struct Vertex<const WORDS: usize>([u32; WORDS]);
    impl<const WORDS: usize> Default for Vertex<WORDS> {
        fn default() -> Self {
            Self([0; WORDS])
        }
    }
    fn decode<const WORDS: usize>(bytes: &[u8], count: usize) -> meshopt::Result<Vec<u32>> {
        let mut words = Vec::with_capacity(count * WORDS);
        for vertex in &meshopt::decode_vertex_buffer::<Vertex<WORDS>>(bytes, count)? {
            words.extend_from_slice(&vertex.0);
        }
        Ok(words)
    }
    macro_rules! decoders {
        ($($words:literal)*) => { [$(decode::<$words>),*] };
    }
    let decoders = decoders!(
        1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40
        41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
    );
    decoders[words - 1](bytes, count)
}
