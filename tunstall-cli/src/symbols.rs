//! How messages for the user describe symbols and types.

use tunstall_core::train::{Data, DataType};
use tunstall_core::{Alphabet, Numbers, Values};

/// What rates are counted for.
pub(crate) fn unit(values: Values) -> &'static str {
    if let Values::Numbers(_) = values { "value" } else { "symbol" }
}

pub(crate) fn describe(numbers: Numbers) -> String {
    let keys: Vec<_> =
        numbers.keys().iter().map(|(key, value)| format!("{key} = {value}")).collect();
    format!("{} values, with {}", numbers.number_type, keys.join(", "))
}

/// The flags that make `train` read its samples so.
pub(crate) fn flags(DataType { data, channels, big_endian, .. }: DataType) -> String {
    let channels = if channels > 1 { format!(" --channels {channels}") } else { String::new() };
    match data {
        Data::Numbers(number_type) => format!(
            "--type {number_type}{channels}{}",
            if big_endian { " --byte-order big" } else { "" }
        ),
        Data::Bits(_) => "--type bit".to_owned(),
        _ => String::new(),
    }
}

/// A data type as the user would ask for it.
pub(crate) fn name(data_type: DataType) -> String {
    if data_type == DataType::BYTES {
        "plain bytes".to_owned()
    } else {
        format!("`{}`", flags(data_type))
    }
}

/// What `values` are, in a few words.
pub(crate) fn describe_values(values: Values) -> String {
    match values {
        Values::Numbers(numbers) => describe(numbers),
        Values::Bits(order) => format!("packed bits, the {} first", order.name()),
        _ => "plain bytes".to_owned(),
    }
}

/// Why a file most likely holds `byte`, which `alphabet` lacks, and what to do about it.
pub(crate) fn explain_unknown(byte: u8, alphabet: &Alphabet) -> String {
    let has = |symbol: u8| alphabet.symbols().contains(&symbol);
    match byte {
        0..=9 if has(b'0' + byte) => format!(
            "the spec's key `{byte}` is the character; write `0x{byte:02X}` for the byte, or list the bytes in `weights`"
        ),
        b'0'..=b'9' if has(byte - b'0') => format!(
            "the file seems to hold digits as text, and the spec has the bytes 0, 1, …; use keys such as `\"{}\"` under `[symbols]`",
            char::from(byte)
        ),
        _ if alphabet.symbols() == [0, 1] => {
            "the spec takes one byte for each 0 or 1; if the file holds packed bits, add `type = \"bit\"`".to_owned()
        }
        b'\n' | b'\r' => format!("that is a line end; add `0x{byte:02X}` to the spec's symbols"),
        _ => "the spec may be for other data; list the byte in it, or let `tunstall train` write one that accepts every byte".to_owned(),
    }
}
