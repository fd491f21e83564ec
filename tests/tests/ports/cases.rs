//! Calls to make of a codec, with what Rust gives for each.

use tunstall_core::{Code, Values};
use tunstall_tests::numbers::Settings;

/// In the order that `driver.c` numbers them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Call {
    Encode,
    Fill,
    Decode,
    DecodePrefix,
}

/// Bytes and values alike are kept as `u32`.
pub(crate) struct Case {
    pub(crate) call: Call,
    pub(crate) room: usize,
    pub(crate) input: Vec<u32>,
    /// The output and how much was read, unless the call is refused.
    pub(crate) outcome: Option<(Vec<u32>, usize)>,
}

/// The values that the bytes of a `Coder` stand for.
fn values(code: &Code, bytes: &[u8]) -> Vec<u32> {
    let is_big = matches!(code.values(), Values::Numbers(numbers) if numbers.big_endian);
    let value = |bytes: &[u8]| match code.alphabet().char_of(bytes[0]) {
        Some(character) if code.alphabet().symbol_type() == tunstall_core::SymbolType::Char => {
            character.into()
        }
        _ if is_big => bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)),
        _ => bytes.iter().rfold(0, |value, &byte| value << 8 | u32::from(byte)),
    };
    bytes.chunks(code.coder().value_len()).map(value).collect()
}

fn input(code: &Code, len: usize, random: &mut fastrand::Rng) -> Vec<u8> {
    match code.values() {
        Values::Numbers(numbers) => {
            let settings = Settings {
                zero_bits: numbers.zero_bits,
                channels: numbers.channels,
                ..Settings::random(random)
            };
            let values = settings.values(len, random.u64(..));
            values
                .into_iter()
                .flat_map(|value| value.to_le_bytes().into_iter().take(numbers.number_type.size()))
                .collect()
        }
        Values::Bits(_) => {
            (0..len).map(|_| random.u8(..) * u8::from(random.u8(..3) == 0)).collect()
        }
        _ => {
            let words: Vec<&[u8]> = code.dictionary().words().collect();
            let piece = || {
                let word = words[random.usize(..words.len())];
                &word[..word.len() - random.usize(..word.len()) * usize::from(random.bool())]
            };
            std::iter::repeat_with(piece).flatten().copied().take(len).collect()
        }
    }
}

/// Cases for inputs of these `lens`, for damage to their messages, and for any message that is stored beside the spec at `path`.
pub(crate) fn of(code: &Code, path: &str, lens: &[usize]) -> Vec<Case> {
    let (coder, size, mut random) = (
        code.coder(),
        code.coder().value_len(),
        fastrand::Rng::with_seed(code.coder().fingerprint()),
    );
    let widen = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|&byte| u32::from(byte)));
    let case = |call: Call, input: &[u8], room: usize| {
        let is_encoding = matches!(call, Call::Encode | Call::Fill);
        let mut out = vec![0; if is_encoding { room } else { room * size }];
        let lens = match call {
            Call::Encode => coder.encode_into(input, &mut out).ok().map(|len| (len, 0)),
            Call::Fill => coder
                .fill_rows(input, &mut out)
                .ok()
                .map(|extent| (extent.written, extent.read / size)),
            Call::Decode => coder.decode_into(input, &mut out).ok().map(|len| (len, 0)),
            Call::DecodePrefix => coder
                .decode_prefix(input, &mut out)
                .ok()
                .map(|extent| (extent.written, extent.read)),
        };
        let outcome = lens.map(|(len, read)| {
            (if is_encoding { widen(&out[..len]) } else { values(code, &out[..len]) }, read)
        });
        Case {
            call,
            room,
            input: if is_encoding { values(code, input) } else { widen(input) },
            outcome,
        }
    };
    let stored = std::fs::read(path.replace(".toml", ".message"))
        .ok()
        .map(|message| coder.decode(&message).unwrap());
    let inputs: Vec<Vec<u8>> =
        lens.iter().map(|&len| input(code, len, &mut random)).chain(stored).collect();
    let mut cases =
        vec![case(Call::DecodePrefix, &tunstall::frame::encode(&[coder], &[0; 30]).unwrap(), 9)];
    for input in &inputs {
        let (message, count) = (coder.encode(input).unwrap(), input.len() / size);
        let padded = [&message[..], &[0, 9]].concat();
        cases.extend([
            case(Call::Encode, input, message.len()),
            case(Call::Decode, &message, count),
            case(Call::Fill, input, random.usize(..=message.len().min(222))),
        ]);
        if count > 1000 {
            continue;
        }
        cases.extend([
            case(Call::Encode, input, message.len() - 1),
            case(Call::Fill, input, 51),
            case(Call::Decode, &message, count.saturating_sub(1)),
            case(Call::Decode, &padded, count),
            case(Call::DecodePrefix, &padded, count),
            case(Call::Decode, &message[..random.usize(..message.len())], count),
        ]);
        for turn in 0..10 {
            let mut damaged = message.clone();
            let at = if turn < 2 { message.len() - 1 } else { random.usize(..message.len()) };
            damaged[at] ^= if turn % 2 == 0 { 1 << random.u8(..8) } else { random.u8(1..) };
            cases.push(case(
                if turn % 3 == 0 { Call::Decode } else { Call::DecodePrefix },
                &damaged,
                count + 20,
            ));
        }
    }
    if code.values() == Values::Symbols && !code.alphabet().symbols().contains(&200) {
        let unknown = [code.alphabet().symbols(), &[200]].concat();
        cases.extend([
            case(Call::Encode, &unknown, 99),
            case(Call::Fill, &unknown, 99),
            case(Call::Fill, &unknown, 2),
        ]);
    }
    cases
}
