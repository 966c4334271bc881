//! Reading an accessor's elements. They are decoded on demand, so a count allocates nothing.

use std::sync::Arc;

use super::buffers::Buffers;
use super::schema::{Document, entry};
use crate::document::text::excerpt;

/// An accessor whose elements have `N` components. Its bounds were checked when it was opened.
pub(super) struct Accessor<const N: usize> {
    pub count: usize,
    /// Every element is zero when there is none.
    dense: Option<Elements<N>>,
    /// The rising indices of the elements that are replaced, and their values.
    sparse: Option<(Elements<1>, Elements<N>)>,
}

impl<const N: usize> Accessor<N> {
    pub fn open(document: &Document, buffers: &mut Buffers, index: usize) -> Result<Self, String> {
        let accessor = entry(&document.accessors, "accessor", index)?;
        let mut open = || {
            let shape = if N == 1 { "SCALAR".into() } else { format!("VEC{N}") };
            if accessor.shape != shape {
                let found = excerpt(&accessor.shape);
                return Err(format!("its type is `{found}`, not {shape}. Export it again"));
            }
            let component = Component::new(accessor.component_type, accessor.normalized)?;
            let (offset, count) = (accessor.byte_offset, accessor.count);
            let dense = accessor
                .buffer_view
                .map(|view| Elements::open(document, buffers, view, offset, count, component));
            let dense = dense.transpose()?;
            let Some(sparse) = &accessor.sparse else {
                return Ok(Self { count, dense, sparse: None });
            };
            let (at, values, replaced) = (&sparse.indices, &sparse.values, sparse.count);
            let kind = Component::new(at.component_type, false)?;
            let at =
                Elements::open(document, buffers, at.buffer_view, at.byte_offset, replaced, kind)?;
            let (view, offset) = (values.buffer_view, values.byte_offset);
            let values = Elements::open(document, buffers, view, offset, replaced, component)?;
            Ok(Self { count, dense, sparse: Some((at, values)) })
        };
        open().map_err(|problem| format!("accessor {index}: {problem}"))
    }

    /// `index` must be below `count`.
    pub fn get(&self, index: usize) -> [f64; N] {
        if let Some((indices, values)) = &self.sparse {
            let (mut low, mut high) = (0, indices.count);
            while low < high {
                let middle = low.midpoint(high);
                match (indices.get(middle)[0] as usize).cmp(&index) {
                    std::cmp::Ordering::Less => low = middle + 1,
                    std::cmp::Ordering::Equal => return values.get(middle),
                    std::cmp::Ordering::Greater => high = middle,
                }
            }
        }
        self.dense.as_ref().map_or([0.0; N], |dense| dense.get(index))
    }
}

/// Evenly spaced elements that all lie within their buffer.
struct Elements<const N: usize> {
    bytes: Arc<[u8]>,
    start: usize,
    stride: usize,
    count: usize,
    component: Component,
}

impl<const N: usize> Elements<N> {
    fn open(
        document: &Document,
        buffers: &mut Buffers,
        view_index: usize,
        offset: usize,
        count: usize,
        component: Component,
    ) -> Result<Self, String> {
        let view = entry(&document.buffer_views, "buffer view", view_index)?;
        let bytes = buffers.get(view.buffer)?;
        let end = view.byte_offset.saturating_add(view.byte_length);
        if end > bytes.len() {
            return Err(format!(
                "buffer {} is cut short: it has {} bytes, but buffer view {view_index} needs \
                 {end}. Copy or export it again",
                view.buffer,
                bytes.len()
            ));
        }
        let size = N * component.size;
        let stride = view.byte_stride.filter(|&stride| stride != 0).unwrap_or(size);
        let span =
            count.checked_sub(1).map_or(0, |n| n.saturating_mul(stride).saturating_add(size));
        if stride < size || offset.saturating_add(span) > view.byte_length {
            return Err(format!(
                "its {count} elements do not fit in buffer view {view_index}. Export it again"
            ));
        }
        Ok(Self { bytes, start: view.byte_offset + offset, stride, count, component })
    }

    fn get(&self, index: usize) -> [f64; N] {
        let element = &self.bytes[self.start + index * self.stride..];
        std::array::from_fn(|at| self.component.decode(&element[at * self.component.size..]))
    }
}

/// How one number is stored.
#[derive(Clone, Copy)]
struct Component {
    /// The size of one number, in bytes.
    size: usize,
    read: fn(&[u8]) -> f64,
    /// The integer that stands for 1, if they are normalised.
    unit: Option<f64>,
}

impl Component {
    /// `code` is OpenGL's name for the type.
    fn new(code: u32, normalised: bool) -> Result<Self, String> {
        let (size, read, unit): (_, fn(&[u8]) -> f64, _) = match code {
            5120 => (1, |b| (b[0] as i8).into(), Some(127.0)),
            5121 => (1, |b| b[0].into(), Some(255.0)),
            5122 => (2, |b| i16::from_le_bytes([b[0], b[1]]).into(), Some(32767.0)),
            5123 => (2, |b| u16::from_le_bytes([b[0], b[1]]).into(), Some(65535.0)),
            5125 => (4, |b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(), None),
            5126 => (4, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(), None),
            _ => return Err(format!("{code} is not a component type of glTF. Export it again")),
        };
        Ok(Self { size, read, unit: unit.filter(|_| normalised) })
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let value = (self.read)(bytes);
        self.unit.map_or(value, |unit| (value / unit).max(-1.0))
    }
}
