//! Picks out of a file the arrays that one spec is for.

use std::io::{self, Read};

use tunstall::NumberType;
use tunstall::compress::{Array, Header};
use tunstall::train::{Data, DataType};

use crate::symbols::flags;
use crate::terminal;

/// Copies the values of the file called `name` to `out`, and returns the arrays that were of the type to take. That is the `wanted`
/// one, or else the one `chosen` before, or else the one with most bytes. If no array has it, all are copied. `len` is the file's.
pub(crate) fn copy_values(
    input: &mut impl Read,
    (name, len): (&str, Option<u64>),
    wanted: Option<NumberType>,
    chosen: Option<DataType>,
    out: &mut impl io::Write,
) -> io::Result<Vec<Array>> {
    let (header, start) = Header::read(input)?;
    let mut file = start.as_slice().chain(input);
    let Some(header) = header else {
        let copied = io::copy(&mut file, out)?;
        return pad(copied, wanted.map_or(1, NumberType::size), out).map(|()| Vec::new());
    };
    if let Some(cause) = header.fault_at_len(len.unwrap_or(u64::MAX)) {
        terminal::warn_of_broken_header(header.format, name, &cause);
    }
    let found = header.fault.is_none().then(|| select(&header, wanted, chosen, name)).flatten();
    let mut taken = header.arrays;
    taken.retain(|array| found.is_none() || array.data_type() == found);
    let mut position = 0;
    for bytes in taken.iter().map(|array| &array.bytes) {
        position += io::copy(
            &mut file.by_ref().take(bytes.start.saturating_sub(position)),
            &mut io::sink(),
        )?;
        let copied = io::copy(&mut file.by_ref().take(bytes.end - bytes.start), out)?;
        pad(copied, found.map_or(wanted.map_or(1, NumberType::size), DataType::value_len), out)?;
        position += copied;
    }
    taken.retain(|_| found.is_some());
    Ok(taken)
}

/// The next array must start on a value.
fn pad(copied: u64, value_len: usize, out: &mut impl io::Write) -> io::Result<()> {
    out.write_all(&vec![0; (copied.next_multiple_of(value_len as u64) - copied) as usize])
}

/// The type to take, if the `header` has it. It warns of what the header has besides.
fn select(
    header: &Header,
    wanted: Option<NumberType>,
    chosen: Option<DataType>,
    name: &str,
) -> Option<DataType> {
    let mut totals: Vec<(DataType, u64)> = Vec::new();
    for (array, data_type) in
        header.arrays.iter().filter_map(|array| Some((array, array.data_type()?)))
    {
        let len = array.bytes.end - array.bytes.start;
        match totals.iter_mut().find(|(other, _)| *other == data_type) {
            Some((_, total)) => *total = total.saturating_add(len),
            None => totals.push((data_type, len)),
        }
    }
    totals.sort_by_key(|&(_, len)| std::cmp::Reverse(len));
    let is_wanted = |data_type: DataType| {
        wanted.is_none_or(|wanted| data_type.data == Data::Numbers(wanted))
            && chosen.is_none_or(|chosen| chosen == data_type)
    };
    let found = totals.iter().copied().find(|&(data_type, _)| is_wanted(data_type));

    // A few stray tensors are not worth a word.
    totals.retain(|&(data_type, len)| {
        found.is_none_or(|(found, most)| found != data_type && len >= most / 50)
    });
    let others =
        Vec::from_iter(totals.iter().map(|&(data_type, _)| format!("`{}`", flags(data_type))))
            .join(" or ");
    let lacking = header
        .arrays
        .iter()
        .find_map(|array| array.number_type.as_ref().err())
        .filter(|_| wanted.is_some());
    let header = format!("the {} header of {name}", header.format);
    match (found, others.is_empty(), lacking) {
        (Some(_), false, _) => terminal::say(&format!(
            "note: {header} also gives other types, which this spec is not for\n  = help: train another with {others}, or let `encode` with no spec make a dictionary for each"
        )),
        (None, false, _) => terminal::say(&format!(
            "warning: {header} gives another type\n  = help: use {others}, or `--type auto`"
        )),
        (None, true, Some(lacking)) => terminal::say(&format!(
            "warning: {header} gives {} values, which no number codec takes\n  = help: `--type auto` finds the best way to read them",
            terminal::tame(lacking)
        )),
        _ => {}
    }
    found.map(|(data_type, _)| data_type)
}
