//! Typed codewords, turned back into words.

use std::io::{self, Write};

use anyhow::{Context, Result, bail};
use serde::Serialize;
use tunstall_core::Code;

#[derive(Serialize)]
pub(super) struct Decoded {
    text: String,
    words: Vec<Word>,
    #[serde(skip)]
    width: usize,
}

#[derive(Serialize)]
struct Word {
    codeword: u16,
    word: String,
}

/// `typed` has binary digits, the most significant first, with or without spaces or commas between codewords.
pub(super) fn of(code: &Code, typed: &str) -> Result<Decoded> {
    let (coder, width) = (code.coder(), code.dictionary().bits() as usize);
    let (mut symbols, mut words) = (Vec::new(), Vec::new());
    for group in typed.split(|character: char| character.is_whitespace() || character == ',') {
        if let Some(other) = group.chars().find(|digit| !matches!(digit, '0' | '1')) {
            bail!(
                "{other:?} is not a binary digit; write each codeword as {width} digits, such as {:0width$b}",
                1
            );
        }
        if !group.len().is_multiple_of(width) {
            bail!(
                "`{group}` has {} digits, but each codeword of this code has {width}",
                group.len()
            );
        }
        for digits in group.as_bytes().chunks(width) {
            let codeword =
                digits.iter().fold(0, |number, digit| number << 1 | u16::from(digit - b'0'));
            let word = coder.word(codeword).with_context(|| {
                format!(
                    "the codeword {codeword:0width$b} has no word; this code has only {} words",
                    code.dictionary().words().len()
                )
            })?;
            symbols.extend_from_slice(word);
            words.push(Word { codeword, word: code.alphabet().show(word) });
        }
    }
    if words.is_empty() {
        bail!("there are no codewords to decode");
    }
    Ok(Decoded { text: code.alphabet().show(&symbols), words, width })
}

pub(super) fn write(
    out: &mut impl Write,
    Decoded { text, words, width }: &Decoded,
) -> io::Result<()> {
    writeln!(out, "\nDecode\n  {:>16}  word", "codeword")?;
    for Word { codeword, word } in words {
        writeln!(out, "  {:>16}  \"{word}\"", format!("{codeword:0width$b}"))?;
    }
    writeln!(out, "  The codewords decode to \"{text}\".")
}
