//! Recovering numbers: the first values, and the chunks before the first that cannot be read.

use super::fields::FieldReader;
use super::form::{Blocks, NumberForm};
use super::message::{decoded_len, most_values, read_chunk, read_first};
use super::value::{BLOCK, Value};
use crate::decode::WordTable;
use crate::decode::message::{Trailing, check_end};
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::error::DecodeError;
use crate::loops::Loops;
use crate::salvage::Salvage;

/// The values that a buffer needs for all that [`run`] can recover.
#[inline]
pub(super) fn room(table: &WordTable, form: &NumberForm, message: &[u8]) -> usize {
    let (count, payload) = count::split(message).unwrap_or_default();
    // A chunk can reach as far as a stripe beyond its own count of values.
    let most = most_values(table, form, payload).saturating_add((BLOCK * form.channels) as u64);
    usize::try_from(count.min(most)).unwrap_or(usize::MAX)
}

pub(super) fn run<V: Value>(
    loops: &Loops<'_>,
    form: &NumberForm,
    message: &[u8],
    out: &mut [V],
) -> Salvage {
    let mut report = Salvage { recovered: 0, claimed: None, skipped: 0, damage: None };
    report.damage = recover(loops, form, message, out, &mut report).err();
    report
}

fn recover<V: Value>(
    loops: &Loops<'_>,
    form: &NumberForm,
    message: &[u8],
    out: &mut [V],
    report: &mut Salvage,
) -> Result<(), DecodeError> {
    let (claimed, payload) = count::split(message)?;
    report.claimed = Some(claimed);
    // The buffer is to blame only if the message could be as long as it claims.
    let no_room = decoded_len(loops.table, form, message)
        .err()
        .unwrap_or(DecodeError::OutputTooSmall { needed: claimed, available: out.len() });
    let count = usize::try_from(claimed).unwrap_or(usize::MAX);
    let mut input = FieldReader { reader: BitReader::new(payload), message_len: message.len() };
    for at in 0..form.firsts().min(count) {
        read_first(form, out.get_mut(..=at).ok_or(no_room)?, at, &mut input)?;
        report.recovered += 1;
    }
    let mut blocks = Blocks::new(form, count);
    while !blocks.is_empty() {
        let reach = blocks.chunk().map(|block| block.start + (block.len - 1) * form.channels).max();
        let values = out.get_mut(..=reach.unwrap_or(0)).ok_or(no_room)?;
        read_chunk(loops, form, values, &blocks, &mut input)?;
        blocks.pass_chunk();
        report.recovered = blocks.whole_values();
    }
    check_end(input.reader, message.len(), Trailing::Refused).map(drop)
}
