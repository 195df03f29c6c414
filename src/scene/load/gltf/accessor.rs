//! Typed arrays in a glTF file: strided, quantised or sparse.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::Ordering;

use gltf::json::accessor::{ComponentType, sparse};
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index};

use super::file::{GltfFile, item};
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, limits};

/// For all of a file's accessors that have no data. They are zeros, so nothing in the file vouches for their length.
const MOST_IMPLIED_BYTES: usize = 1 << 28;

/// An array whose bytes are known to be all there.
pub struct Elements<'a> {
    pub(super) bytes: Cow<'a, [u8]>,
    pub(super) stride: usize,
    pub(super) component: ComponentType,
    pub(super) normalized: bool,
    /// Components in each element.
    pub width: usize,
    pub count: usize,
}

pub(super) fn valid<T: Copy>(value: Checked<T>, what: &str) -> Result<T, Fault> {
    match value {
        Checked::Valid(value) => Ok(value),
        Checked::Invalid => Err(invalid!("its {what} is not one that glTF defines")),
    }
}

impl GltfFile {
    pub fn elements(&self, index: Index<Accessor>) -> Result<Elements<'_>, Fault> {
        let accessor = item(&self.root.accessors, index.value(), "accessor")?;
        self.resolve(accessor).map_err(|fault| fault.within(format_args!("accessor {index}")))
    }

    fn resolve(&self, accessor: &Accessor) -> Result<Elements<'_>, Fault> {
        let component = valid(accessor.component_type, "component type")?.0;
        let width = valid(accessor.type_, "type")?.multiplicity();
        let count = limits::check(accessor.count.0, 3 * limits::MAX_TRIANGLES, "elements")?;
        let size = width * component.size();
        let (bytes, stride) = match accessor.buffer_view {
            Some(view) => {
                let (bytes, stride) = self.view(view)?;
                let stride = stride.unwrap_or(size);
                (span(bytes, accessor.byte_offset.map_or(0, |it| it.0), count, stride, size)?.into(), stride)
            }
            None => {
                let implied = self.implied_bytes.fetch_add(count * size, Ordering::Relaxed) + count * size;
                require!(implied <= MOST_IMPLIED_BYTES, "it claims {count} elements and has no data");
                (vec![0; count * size].into(), size)
            }
        };
        let mut elements = Elements { bytes, stride, component, normalized: accessor.normalized, width, count };
        if let Some(sparse) = &accessor.sparse {
            self.substitute(sparse, &mut elements, size)?;
        }
        Ok(elements)
    }

    fn substitute(&self, sparse: &sparse::Sparse, elements: &mut Elements, size: usize) -> Result<(), Fault> {
        let count = limits::check(sparse.count.0, elements.count as u64, "sparse elements")?;
        let component = valid(sparse.indices.component_type, "sparse index type")?.0;
        let stride = component.size();
        let bytes =
            span(self.view(sparse.indices.buffer_view)?.0, sparse.indices.byte_offset.0, count, stride, stride)?;
        let indices =
            Elements { bytes: bytes.into(), stride, component, normalized: false, width: 1, count }.indices()?;
        let values = span(self.view(sparse.values.buffer_view)?.0, sparse.values.byte_offset.0, count, size, size)?;
        for (index, value) in indices.into_iter().map(|index| index as usize).zip(values.chunks(size)) {
            require!(index < elements.count, "sparse index {index} is out of range");
            elements.bytes.to_mut()[index * elements.stride..][..size].copy_from_slice(value);
        }
        Ok(())
    }
}

/// The bytes of `count` elements of `size` that start `stride` apart.
fn span(view: &[u8], offset: u64, count: usize, stride: usize, size: usize) -> Result<&[u8], Fault> {
    require!(stride >= size, "its elements of {size} bytes are only {stride} apart");
    let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
    let bytes = view.get(offset as usize..).and_then(|rest| rest.get(..length));
    bytes.ok_or_else(|| invalid!("its {count} elements do not fit in a buffer view of {} bytes", view.len()))
}

impl Elements<'_> {
    /// Every element as floats. Components past `N` are dropped, and missing ones are 1, like a colour's alpha.
    pub fn floats<const N: usize>(&self) -> Result<Vec<[f32; N]>, Fault> {
        self.floats_in(0..self.count)
    }

    /// The components of every element, one after another.
    pub fn flat_floats(&self) -> Result<Vec<f32>, Fault> {
        match self.width {
            1 => self.floats::<1>().map(Vec::into_flattened),
            2 => self.floats::<2>().map(Vec::into_flattened),
            3 => self.floats::<3>().map(Vec::into_flattened),
            4 => self.floats::<4>().map(Vec::into_flattened),
            _ => self.floats::<16>().map(Vec::into_flattened),
        }
    }

    pub(super) fn floats_in<const N: usize>(&self, range: Range<usize>) -> Result<Vec<[f32; N]>, Fault> {
        require!(range.end <= self.count, "index {} is out of range: there are {} vertices", range.end - 1, self.count);
        require!(
            self.width >= N || (self.width, N) == (3, 4),
            "elements have {} components instead of {N}",
            self.width
        );
        let scaled = |value: f32, most: f32| if self.normalized { (value / most).max(-1.0) } else { value };
        match self.component {
            ComponentType::I8 => self.convert(range, 1.0, |bytes| scaled(i8::from_le_bytes(bytes).into(), 127.0)),
            ComponentType::U8 => self.convert(range, 1.0, |[byte]| scaled(byte.into(), 255.0)),
            ComponentType::I16 => self.convert(range, 1.0, |bytes| scaled(i16::from_le_bytes(bytes).into(), 32767.0)),
            ComponentType::U16 => self.convert(range, 1.0, |bytes| scaled(u16::from_le_bytes(bytes).into(), 65535.0)),
            ComponentType::U32 => self.convert(range, 1.0, |bytes| u32::from_le_bytes(bytes) as f32),
            ComponentType::F32 => self.convert(range, 1.0, f32::from_le_bytes),
        }
    }

    pub(super) fn indices(&self) -> Result<Vec<u32>, Fault> {
        let all = 0..self.count;
        let indices: Vec<[u32; 1]> = match self.component {
            ComponentType::U8 => self.convert(all, 0, |[byte]| byte.into())?,
            ComponentType::U16 => self.convert(all, 0, |bytes| u16::from_le_bytes(bytes).into())?,
            ComponentType::U32 => self.convert(all, 0, u32::from_le_bytes)?,
            _ => return Err(invalid!("indices are not unsigned integers")),
        };
        Ok(indices.into_flattened())
    }

    fn convert<const SIZE: usize, const N: usize, T: Copy>(
        &self,
        range: Range<usize>,
        missing: T,
        component: impl Fn([u8; SIZE]) -> T,
    ) -> Result<Vec<[T; N]>, Fault> {
        let mut values = limits::reserve(range.len())?;
        if self.width == N && self.stride == N * SIZE {
            // Packed elements, as nearly all are, convert at the speed of a copy.
            let packed =
                self.bytes[range.start * self.stride..range.end * self.stride].as_chunks::<SIZE>().0.as_chunks::<N>().0;
            values.extend(packed.iter().map(|element| element.map(&component)));
            return Ok(values);
        }
        values.extend(range.map(|index| {
            let components = self.bytes[index * self.stride..][..self.width * SIZE].as_chunks().0;
            std::array::from_fn(|i| components.get(i).map_or(missing, |&bytes| component(bytes)))
        }));
        Ok(values)
    }
}
