//! The code on real data.

use anyhow::{Context, Error, Result};
use tunstall_core::train::read_lines;
use tunstall_core::{Code, Figures, RecordFigures, Spec, SymbolType, Values};

use crate::files::Input;
use crate::terminal;

const MOST_SAMPLE_BYTES: u64 = 64 << 20;

#[derive(serde::Serialize)]
pub(super) struct Measured {
    pub(super) symbols: usize,
    #[serde(flatten)]
    pub(super) figures: Figures,
    #[serde(flatten)]
    pub(super) records: Option<Lines>,
}

#[derive(serde::Serialize)]
pub(super) struct Lines {
    pub(super) lines: usize,
    pub(super) column_rate: f64,
    pub(super) message_rate: f64,
}

pub(super) fn measure(
    spec: &Spec,
    code: &Code,
    mut input: Input,
    by_line: bool,
) -> Result<Measured> {
    let mut bytes = input.read_up_to(MOST_SAMPLE_BYTES + 1)?;
    if bytes.len() as u64 > MOST_SAMPLE_BYTES {
        terminal::say(&format!(
            "note: measuring only the first {} MiB of {}",
            MOST_SAMPLE_BYTES >> 20,
            input.name
        ));
        let is_text = spec.alphabet().symbol_type() == SymbolType::Char;
        while bytes.pop().is_some_and(|cut| is_text && cut & 0xC0 == 0x80) {}
    }
    let measured =
        if by_line { lines(spec, code, &bytes) } else { whole(spec, code, bytes, &input) };
    measured.with_context(|| format!("cannot measure the code on {}", input.name))
}

fn whole(spec: &Spec, code: &Code, bytes: Vec<u8>, input: &Input) -> Result<Measured> {
    let mut symbols = spec.alphabet().symbols_of(&bytes).map_err(Error::msg)?.into_owned();
    let count = match spec.values() {
        Values::Numbers(numbers) => {
            let file = std::mem::take(&mut symbols);
            crate::train::copy_values(
                &mut &file[..],
                (&input.name, input.len),
                Some(numbers.number_type),
                None,
                &mut symbols,
            )?;
            symbols.len() / numbers.number_type.size()
        }
        Values::Bits(_) => 8 * symbols.len(),
        _ => symbols.len(),
    };
    let figures = Figures::measure(code, &symbols)?.context("it is empty")?;
    Ok(Measured { symbols: count, figures, records: None })
}

fn lines(spec: &Spec, code: &Code, bytes: &[u8]) -> Result<Measured> {
    let mut lines = Vec::new();
    read_lines(bytes, |line| {
        lines.push(spec.alphabet().symbols_of(line).map(Vec::from).map_err(Error::msg))
    })?;
    let lines = lines.into_iter().collect::<Result<Vec<_>>>()?;
    let records = RecordFigures::measure(code, &lines)?.context("its lines are empty")?;
    let symbols = lines.iter().map(Vec::len).sum();
    let RecordFigures { codewords: figures, column_rate, message_rate, .. } = records;
    Ok(Measured {
        symbols,
        figures,
        records: Some(Lines { lines: lines.len(), column_rate, message_rate }),
    })
}
