//! Tells whether a spec suits the input that it was used on, from an excerpt of that input.

use tunstall::compress::Compressor;
use tunstall::train::{Data, Sample, TrainOptions, train};
use tunstall::{Code, Values, frame};

use crate::terminal;

pub(super) const EXCERPT_BYTES: usize = 128 << 10;
/// A shorter input gives no reliable trial.
const FEWEST_BYTES: usize = 512;
/// A spec is poor if it takes this many times what training would, though the latter has its dictionary counted.
const POOR: f64 = 1.4;
/// About what a stored dictionary takes for each word.
const BYTES_PER_WORD: f64 = 0.9;

/// Whether any code would make `bytes` clearly smaller.
pub(super) fn could_shrink(bytes: &[u8]) -> bool {
    Compressor::new().compress(bytes).is_ok_and(|framed| 100 * framed.len() < 97 * bytes.len())
}

pub(super) fn warn_if_poor(codes: &[&Code], bytes: &[u8]) {
    // Several specs are each for a part of the input, which a trial on a mixture would not show.
    let ([code], FEWEST_BYTES..) = (codes, bytes.len()) else { return };
    let framed_len =
        |bytes: &[u8]| frame::encode(&[code.coder()], bytes).map_or(0, |framed| framed.len());
    let given = framed_len(bytes).saturating_sub(framed_len(&[0])) as f64 / bytes.len() as f64;
    if let Some(retrained) =
        ratio_if_retrained(code, bytes).filter(|retrained| given > POOR * retrained)
    {
        terminal::say(&format!(
            "warning: the spec does not suit this input: it compresses the input to {:.1} %, and a spec trained on the input would reach about {:.1} %\n  = help: train again on data like this, with `tunstall train`",
            100.0 * given,
            100.0 * retrained,
        ));
    }
}

/// For a code of the same kind, and no wider.
fn ratio_if_retrained(code: &Code, bytes: &[u8]) -> Option<f64> {
    let mut options = TrainOptions::default();
    options.quick = true;
    options.bits = Some(code.dictionary().bits());
    options.accept_every_byte = code.alphabet().symbols().len() == 256;
    match code.values() {
        Values::Bits(order) => options.data = Data::Bits(order),
        Values::Numbers(numbers) => {
            options.data = Data::Numbers(numbers.number_type);
            options.channels = numbers.channels;
            options.big_endian = numbers.big_endian;
            options.differences = Some(numbers.differences);
        }
        _ => {}
    }
    let trained = train(&Sample::from(bytes), &options, |_| {}).ok()?;
    Some(crate::train::ratio(&trained) + BYTES_PER_WORD * trained.words as f64 / bytes.len() as f64)
}
