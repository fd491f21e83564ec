//! Reading the stored form, which may come from a stranger.

use super::fields::{StoredReader, invalid};
use super::{
    BITS_LSB, BITS_MSB, BYTES, CHARACTERS, END_OF_NAME, HEADER_LEN, MAGIC, NUMBERS, Stored,
    VARIANTS, VERSION, checksum,
};
use crate::dictionary::bits_for;
use crate::dictionary::tree::Tree;
use crate::dictionary::written::WrittenWords;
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
        let words = words(&mut fields, &alphabet, most_symbols)?;
        if words.may_detour
            && (values, alphabet.symbol_type(), alphabet.symbols().len())
                != (Values::Symbols, SymbolType::U8, limits::SYMBOLS)
        {
            return Err(invalid("it has detours, which are for codes that accept every byte"));
        }
        fields.finish().map(|()| Self { alphabet, values, words })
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
            let mut settings = [0; 7];
            for byte in &mut settings {
                *byte = fields.byte()?;
            }
            let numbers = Numbers::from_bytes(*number_type, settings);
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

fn words(
    fields: &mut StoredReader<'_>,
    alphabet: &Alphabet,
    most_symbols: usize,
) -> Result<WrittenWords, Fault> {
    let (order, has_detours, is_shuffled) =
        (fields.field(3)? as u32, fields.field(1)? == 1, fields.field(1)? == 1);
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
    let mut words = vec![Vec::new(); word_nodes.len()];
    for (place, &node) in word_nodes.iter().enumerate() {
        let codeword = if is_shuffled { fields.field(bits_for(words.len()))? } else { place };
        let slot = words.get_mut(codeword).filter(|word| word.is_empty());
        *slot.ok_or_else(|| invalid("a codeword is repeated or out of range"))? = tree.path(node);
    }
    if !is_shuffled {
        words.sort_unstable();
    }
    Ok(WrittenWords::unlisted(words, has_detours))
}
