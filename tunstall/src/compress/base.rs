//! Finds the bytes of a base that belong to each stretch of the input, and encodes blocks against them.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;
use std::io;
use std::vec::Vec;

use super::{Array, FileFormat, Header};
use crate::array::encode::{self, Body};
use crate::array::layout::Layout;
use crate::io::Base;

/// What is added to a position in the input, with wrapping, to give the matching position in the base. `None` if nothing matches.
pub(super) type Shift = Option<u64>;

/// The shift of each array that the input's `header` lists. Tensors are matched by name, type and shape, and all else by position.
pub(super) fn shifts(header: &Header, base: &Base) -> io::Result<Vec<Shift>> {
    let has_tensors =
        |header: &Header| header.format == FileFormat::Safetensors && header.fault.is_none();
    let of_base = if has_tensors(header) { base.read_from(0, Header::read)?.0 } else { None };
    let Some(of_base) = of_base.filter(has_tensors) else {
        return Ok(std::vec![Some(0); header.arrays.len()]);
    };
    let starts: HashMap<_, _> =
        of_base.arrays.iter().map(|array| (&array.tensor, array.bytes.start)).collect();
    let shift = |array: &Array| {
        starts.get(&array.tensor).map(|start| start.wrapping_sub(array.bytes.start))
    };
    Ok(header.arrays.iter().map(shift).collect())
}

/// A block of an array that is still to be encoded.
pub(super) struct Block<'a> {
    pub(super) layout: Layout,
    pub(super) bytes: Cow<'a, [u8]>,
    /// The base, and where the bytes that match begin in it.
    base: Option<(&'a Base, u64)>,
}

impl<'a> Block<'a> {
    /// Its `bytes` begin at `position` in the input.
    pub(super) fn new(
        layout: Layout,
        bytes: Cow<'a, [u8]>,
        position: u64,
        base: Option<&'a Base>,
        shift: Shift,
    ) -> Self {
        let offset = shift.map(|shift| position.wrapping_add(shift));
        Self { layout, bytes, base: base.zip(offset).filter(|(base, offset)| *offset < base.len) }
    }

    /// `None` if the block would not become smaller.
    pub(super) fn encode(&self) -> io::Result<Option<Body>> {
        std::thread_local!(static ROOM: Cell<Vec<u8>> = const { Cell::new(Vec::new()) });
        let Some((base, offset)) = self.base else {
            return Ok(encode::block(&self.layout, &self.bytes));
        };
        let mut room = ROOM.take();
        let matching = base.read(offset, self.bytes.len(), &mut room)?;
        let body = encode::block_with_base(&self.layout, &self.bytes, matching, offset);
        ROOM.set(room);
        Ok(body)
    }
}

impl AsRef<[u8]> for Block<'_> {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}
