//! Reading the stored form, which may come from a stranger.

use super::fields::{StoredReader, invalid};
use super::{
    BITS_LSB, BITS_MSB, BYTES, CHARACTERS, END_OF_NAME, HEADER_LEN, MAGIC, NUMBERS, Stored,
    VARIANTS, VERSION, checksum,
};
use crate::dictionary::tree::{NodeId, ROOT, Tree};
use crate::dictionary::{Dictionary, bits_for, detours, in_sorted_order};
use crate::distribution::{Alphabet, BitOrder, NumberType, Numbers, Spelling, SymbolType, Values};
use crate::error::Fault;
use crate::limits;
use crate::spec::names;

/// A sound tree has under two nodes a word, apart from one chain of a single symbol.
const MOST_NODES: usize = 2 * limits::WORDS + limits::WORD_LEN;

impl Stored {
    /// It refuses words of more than `most_symbols` in all before it spells any out.
    pub(crate) fn read(bytes: &[u8], most_symbols: usize) -> Result<Self, Fault> {
        let mut fields = StoredReader { bytes: checked_body(bytes)?, position: 0 };
        let (alphabet, values) = symbols(&mut fields)?;
        let may_detour = (values, alphabet.symbol_type(), alphabet.symbols().len())
            == (Values::Symbols, SymbolType::U8, limits::SYMBOLS);
        let dictionary = dictionary(&mut fields, &alphabet, may_detour, most_symbols)?;
        fields.finish().map(|()| Self { alphabet, values, dictionary })
    }
}

fn checked_body(bytes: &[u8]) -> Result<&[u8], Fault> {
    let refuse = |message: String| Err(Fault::new(message));
    if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return refuse(
            "these bytes are not a stored dictionary: the magic number is missing or damaged"
                .to_owned(),
        );
    }
    if let Some(version) = bytes.get(MAGIC.len()).filter(|&&version| version != VERSION) {
        return refuse(format!(
            "the stored dictionary has format version {version}, and this release reads {VERSION}: update tunstall, unless it is damaged"
        ));
    }
    let Some((checked @ [_, _, _, _, _, a, b, c, d, ..], &check)) = bytes.split_last_chunk() else {
        return refuse(format!(
            "the stored dictionary is truncated: it has only {} bytes",
            bytes.len()
        ));
    };
    let len = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
    if len != bytes.len() {
        let state = if len > bytes.len() { "is truncated" } else { "has trailing bytes" };
        return refuse(format!(
            "the stored dictionary {state} or is damaged: it should have {len} bytes, but has {}",
            bytes.len()
        ));
    }
    if checksum(checked) != check {
        return refuse("the stored dictionary is damaged: its checksum does not match".to_owned());
    }
    Ok(&checked[HEADER_LEN..])
}

fn symbols(fields: &mut StoredReader<'_>) -> Result<(Alphabet, Values), Fault> {
    let values = match fields.byte()? {
        BYTES => return listed(fields, SymbolType::U8),
        CHARACTERS => return listed(fields, SymbolType::Char),
        VARIANTS => return listed(fields, SymbolType::Enum),
        BITS_MSB => Values::Bits(BitOrder::Msb),
        BITS_LSB => Values::Bits(BitOrder::Lsb),
        code => {
            let number_type = NumberType::ALL
                .get(usize::from(code - NUMBERS))
                .ok_or_else(|| invalid("its type is unknown"))?;
            let mut settings = Vec::new();
            while settings.len() < Numbers::stored_len(&settings) {
                settings.push(fields.byte()?);
            }
            let numbers = Numbers::from_bytes(*number_type, &settings);
            Values::Numbers(
                numbers.ok_or_else(|| invalid("a setting for numbers is out of range"))?,
            )
        }
    };
    Ok((values.alphabet().expect("numbers and bits have symbols of their own"), values))
}

fn listed(
    fields: &mut StoredReader<'_>,
    symbol_type: SymbolType,
) -> Result<(Alphabet, Values), Fault> {
    let last = fields.byte()?;
    let spelling = |place: u8| match symbol_type {
        SymbolType::U8 if last == u8::MAX => Ok(Spelling::Byte(place)),
        SymbolType::U8 => fields.byte().map(Spelling::Byte),
        SymbolType::Char => name(fields)?
            .parse()
            .map(Spelling::Char)
            .map_err(|_| invalid("a symbol is not one character")),
        SymbolType::Enum => {
            let name = name(fields)?;
            names::check_identifier(&name)
                .map_err(|_| invalid("a variant is not an identifier"))?;
            Ok(Spelling::Variant(name))
        }
    };
    let spellings = (0..=last).map(spelling).collect::<Result<Vec<_>, _>>()?;
    if !spellings.is_sorted_by(|a, b| a < b) {
        return Err(invalid("its symbols are out of order"));
    }
    Ok((Alphabet::new(symbol_type, spellings.into_iter().collect()), Values::Symbols))
}

fn name(fields: &mut StoredReader<'_>) -> Result<String, Fault> {
    let mut text = Vec::new();
    loop {
        match fields.byte()? {
            END_OF_NAME => {
                return String::from_utf8(text).map_err(|_| invalid("a symbol is not UTF-8"));
            }
            byte => text.push(byte),
        }
    }
}

fn dictionary(
    fields: &mut StoredReader<'_>,
    alphabet: &Alphabet,
    may_detour: bool,
    most_symbols: usize,
) -> Result<Dictionary, Fault> {
    let (order, has_detours, is_shuffled) =
        (fields.field(3)? as u32, fields.field(1)? == 1, fields.field(1)? == 1);
    if has_detours && !may_detour {
        return Err(invalid("it has detours, which are for codes that accept every byte"));
    }
    let (mut ranked, mut is_ranked) = (Vec::new(), [false; 256]);
    for _ in 0..fields.field(11)? {
        let symbol = fields.byte()?;
        if alphabet.spelling(symbol).is_none()
            || std::mem::replace(&mut is_ranked[usize::from(symbol)], true)
        {
            return Err(invalid("a symbol of its tree is repeated, or is not in its alphabet"));
        }
        ranked.push(symbol);
    }
    let (mut tree, mut word_nodes, mut total_len) = (Tree::new(alphabet.symbols()), Vec::new(), 0);
    let mut node = 1;
    while let Some(depth) = tree.nodes.get(node).map(|node| node.depth) {
        let (children, mut rank) = (fields.golomb(0)?, 0);
        for _ in 0..children {
            rank += fields.golomb(order)?;
            tree.add(
                node,
                *ranked.get(rank).ok_or_else(|| invalid("a node has a child for no symbol"))?,
            );
            rank += 1;
        }
        if tree.has_codeword(node) && (!has_detours || children == 0 || fields.field(1)? == 1) {
            word_nodes.push(node);
            total_len += depth;
        }
        if word_nodes.len() > limits::WORDS || tree.nodes.len() > MOST_NODES {
            return Err(invalid(&format!("it has more than the limit of {} words", limits::WORDS)));
        }
        if depth > limits::WORD_LEN {
            return Err(invalid(&format!(
                "a word is longer than the limit of {} symbols",
                limits::WORD_LEN
            )));
        }
        if total_len > most_symbols {
            return Err(invalid(&format!(
                "its words have more than the limit of {most_symbols} symbols in all"
            )));
        }
        node += 1;
    }
    let (children, mut is_word) = (tree.children(), vec![false; tree.nodes.len()]);
    word_nodes.iter().for_each(|&node| is_word[node] = true);
    let gaps: Vec<NodeId> =
        (1..tree.nodes.len()).filter(|&node| tree.has_codeword(node) && !is_word[node]).collect();
    let detours = detours::around(&gaps, &tree, &children, has_detours)
        .map_err(|_| invalid("some inputs cannot be parsed with its words"))?;
    let nodes = match is_shuffled {
        true => shuffled(fields, &word_nodes)?,
        false => in_sorted_order(&children, |node| is_word[node]),
    };
    Ok(Dictionary::numbered(tree, children, &nodes, detours))
}

/// `nodes` in the order of the codewords that follow.
fn shuffled(fields: &mut StoredReader<'_>, nodes: &[NodeId]) -> Result<Vec<NodeId>, Fault> {
    let mut ordered = vec![ROOT; nodes.len()];
    for &node in nodes {
        let slot =
            ordered.get_mut(fields.field(bits_for(nodes.len()))?).filter(|slot| **slot == ROOT);
        *slot.ok_or_else(|| invalid("a codeword is repeated or out of range"))? = node;
    }
    Ok(ordered)
}
