//! A string, cut into words.

use std::io::{self, Write};

use anyhow::{Context, Error, Result, bail};
use serde::Serialize;
use tunstall_core::{Code, HuffmanSymbol, Spec, Values};

use super::message::{self, MessageByte};

#[derive(Serialize)]
pub(super) struct Parse {
    symbols: usize,
    bits: usize,
    rate: f64,
    words: Vec<Piece>,
    /// In hexadecimal.
    message: String,
    /// The string in Huffman's code, if that has all of its symbols.
    huffman_codewords: Option<Vec<String>>,
    #[serde(skip)]
    message_bytes: Vec<MessageByte>,
}

#[derive(Serialize)]
struct Piece {
    /// The symbols of the string, which in the last piece may be only the start of the word.
    text: String,
    word: String,
    codeword: u16,
}

pub(super) fn of(spec: &Spec, code: &Code, huffman: &[HuffmanSymbol], text: &str) -> Result<Parse> {
    if let Values::Numbers(_) = spec.values() {
        bail!(
            "`--parse` takes symbols, and this spec is for numbers; `--sample` measures it on a file of values"
        );
    }
    let (alphabet, coder) = (spec.alphabet(), code.coder());
    let symbols = alphabet.read(text).map_err(Error::msg).context("cannot parse the string")?;
    if symbols.is_empty() {
        bail!("the string to parse is empty");
    }
    let (mut rest, mut words) = (&symbols[..], Vec::new());
    let add = |codeword: u16| {
        let word = coder.word(codeword).unwrap_or_default();
        let text = rest.split_off(..word.len().min(rest.len())).unwrap_or_default();
        words.push(Piece { text: alphabet.show(text), word: alphabet.show(word), codeword });
    };
    coder.for_each_codeword(&symbols, add).context("cannot parse the string")?;
    let bits = words.len() * coder.bits() as usize;
    let codewords = Vec::from_iter(words.iter().map(|piece| piece.codeword));
    let message_bytes = message::bytes(symbols.len(), &codewords, coder.bits() as usize);
    let huffman_codeword =
        |&symbol: &u8| Some(huffman.iter().find(|entry| entry.symbol == symbol)?.codeword.clone());
    Ok(Parse {
        symbols: symbols.len(),
        bits,
        rate: bits as f64 / symbols.len() as f64,
        words,
        message: message_bytes.iter().map(|byte| format!("{:02x}", byte.value)).collect(),
        huffman_codewords: symbols.iter().map(huffman_codeword).collect(),
        message_bytes,
    })
}

pub(super) fn write(out: &mut impl Write, parse: &Parse) -> io::Result<()> {
    let Parse { symbols, bits, rate, words, huffman_codewords, message_bytes, .. } = parse;
    let width = bits / words.len();
    writeln!(out, "\nParse\n  {:>16}  word", "codeword")?;
    for Piece { text, word, codeword } in words {
        let note = if text == word {
            String::new()
        } else {
            format!(", cut to \"{text}\" because the input ends there")
        };
        writeln!(out, "  {:>16}  \"{word}\"{note}", format!("{codeword:0width$b}"))?;
    }
    writeln!(out, "  {symbols} symbols in {bits} bits: {rate:.4} bits per symbol")?;
    if let Some(codewords) = huffman_codewords {
        writeln!(
            out,
            "  Huffman's code takes {} bits: {}",
            codewords.concat().len(),
            codewords.join(" ")
        )?;
    }
    message::write(
        out,
        &Vec::from_iter(words.iter().map(|piece| piece.codeword)),
        width,
        message_bytes,
    )
}
