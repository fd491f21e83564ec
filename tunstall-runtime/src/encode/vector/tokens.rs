//! Cuts input that is mostly one symbol into tokens: a run of that symbol, and the symbol after it.

/// Symbols looked at together.
pub(super) const GROUP: usize = 64;

/// The symbol that runs are made of, and the span that limits their length.
#[derive(Clone, Copy)]
pub(crate) struct Runs {
    pub(crate) common: u8,
    pub(crate) span: usize,
}

/// Fills `tokens` with `run << 8 | symbol` while they have room for a group of `symbols`. Returns the tokens written and the
/// symbols that they cover. The last symbol of a partial group ends a token, whatever it is.
///
/// `differing` gives a bit for each symbol of a group that is not the common one. `gather` writes the symbols whose bits
/// are set, each under its position in the group plus the one it is given.
#[inline(always)]
pub(super) fn tokenise(
    symbols: &[u8],
    Runs { common, span }: Runs,
    tokens: &mut [u16],
    differing: impl Fn(&[u8; GROUP], u8) -> u64,
    gather: impl Fn(&[u8; GROUP], u64, u8, &mut [u16; GROUP]),
) -> (usize, usize) {
    let span_ends: u64 = match span {
        8 => 0x8080_8080_8080_8080,
        16 => 0x8000_8000_8000_8000,
        _ => 0x8000_0000_8000_0000,
    };
    // First come marks, `position << 8 | symbol`, with the position modulo 256. One stands just before the input.
    tokens[0] = 0xFF00;
    let (mut count, mut covered) = (0, 0);
    let mut mark = |start: usize, group: &[u8; GROUP], last: Option<usize>| {
        let out = tokens.get_mut(count + 1..).and_then(<[u16]>::first_chunk_mut)?;
        let rare = differing(group, common);
        let empty_spans = !(((rare & !span_ends) + !span_ends) | rare) & span_ends;
        let chosen = match last {
            Some(last) => (rare | empty_spans) & ((1 << last) - 1) | 1 << last,
            None => rare | empty_spans,
        };
        gather(group, chosen, start as u8, out);
        count += chosen.count_ones() as usize;
        covered = start + GROUP - chosen.leading_zeros() as usize;
        Some(())
    };
    let (groups, rest) = symbols.as_chunks::<GROUP>();
    let has_room = groups
        .iter()
        .enumerate()
        .all(|(number, group)| mark(GROUP * number, group, None).is_some());
    if has_room && let Some(last) = rest.len().checked_sub(1) {
        let mut padded = [common; GROUP];
        padded[..=last].copy_from_slice(rest);
        mark(GROUP * groups.len(), &padded, Some(last));
    }
    let marks = &mut tokens[..=count];
    for place in 0..count {
        marks[place] = marks[place + 1].wrapping_sub(marks[place] & 0xFF00).wrapping_sub(0x100);
    }
    (count, covered)
}
