//! The `dictionary` key: a stored dictionary in Base64, with which the other keys must agree.

use super::document::Document;
use super::{Settings, base64};
use crate::dictionary::Dictionary;
use crate::dictionary::stored::Stored;
use crate::distribution::Values;
use crate::error::Fault;
use crate::limits;

pub(super) fn read(document: &Document<'_>) -> Result<Option<Stored>, Fault> {
    let Some(entry) = document.get("dictionary") else { return Ok(None) };
    let bytes = base64::decode(entry.string()?).map_err(|stray| {
        entry
            .fault(format!("`dictionary` takes Base64, which has no {stray:?}"))
            .help("to list words, use `words`")
    })?;
    let stored = Stored::read(&bytes, limits::TABLE_BYTES);
    stored.map(Some).map_err(|fault| fault.at(entry.key_span))
}

/// The dictionary of `stored`, unless the `settings` contradict it.
pub(super) fn dictionary(
    document: &Document<'_>,
    stored: Stored,
    settings: &Settings,
) -> Result<Dictionary, Fault> {
    let Stored { alphabet, values, dictionary } = stored;
    let key_span = document.get("dictionary").map_or(0..0, |entry| entry.key_span);
    let conflict = |with: String| {
        let fault = Fault::new(format!("the other keys disagree with `dictionary`, which {with}"));
        Err(fault
            .at(key_span.clone())
            .help("a stored dictionary cannot be edited; undo the change, or train again"))
    };
    if (settings.symbol_type, settings.values) != (alphabet.symbol_type(), values) {
        let keys = match values {
            Values::Numbers(numbers) => numbers.keys(),
            Values::Bits(order) => vec![("bit_order", format!("{:?}", order.name()))],
            Values::Symbols => Vec::new(),
        };
        let keys: String = keys.iter().map(|(key, value)| format!(", {key} = {value}")).collect();
        return conflict(format!(
            "has type = {:?}{keys}",
            values.type_name(alphabet.symbol_type())
        ));
    }
    if settings.accepts_unlisted && alphabet.symbols().len() < limits::SYMBOLS {
        return conflict("does not accept every byte".to_owned());
    }
    let longest = dictionary.max_word_len();
    if settings.max_word_len.is_some_and(|most| most < longest) {
        return conflict(format!("has a word of {longest} symbols"));
    }
    settings.check_room_for(dictionary.words.len(), "words")?;
    Ok(dictionary)
}
