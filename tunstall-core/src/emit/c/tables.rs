//! Tables and settings as C.

use crate::distribution::Alphabet;
use crate::emit::list;
use crate::tables::arrays::Array;

/// The largest object on a chip with 16-bit pointers.
const LARGEST_SMALL_OBJECT: usize = i16::MAX as usize;

/// The definitions of `arrays`, whose names get the `prefix`. The `remedy` is for a chip that cannot hold one of them.
pub(super) fn arrays(arrays: &[Array], prefix: &str, remedy: &str) -> String {
    let largest = arrays.iter().map(Array::bytes).max().unwrap_or(0);
    let guard = (largest > LARGEST_SMALL_OBJECT).then(|| {
format!("#if PTRDIFF_MAX < {largest}\n#error \"A table has {largest} bytes, and this chip's limit is {LARGEST_SMALL_OBJECT}. {remedy}\"\n#endif\n")
});
    let define = |array: &Array| {
        let (Array { name, note, items }, width) = (array, array.width());
        let (len, items) = (items.len(), list(items, "    "));
        format!(
            "/* {note} */\nstatic const uint{width}_t {prefix}{name}[{len}] {prefix}FLASH = {{{items}\n}};\n"
        )
    };
    guard.into_iter().chain(arrays.iter().map(define)).collect::<Vec<_>>().join("\n")
}

pub(super) fn characters(alphabet: &Alphabet) -> Array {
    let characters = alphabet.symbols().iter().filter_map(|&symbol| alphabet.char_of(symbol));
    Array::new(
        "characters",
        "The character of each symbol.",
        characters.map(|character| character as usize),
    )
}

pub(super) fn defines(settings: &[(&str, usize, &str)], prefix: &str) -> String {
    let define = |(name, value, note): &(&str, usize, &str)| {
        format!(
            "{:<width$} /* {note} */\n",
            format!("#define {prefix}{name} {value}u"),
            width = 28 + prefix.len()
        )
    };
    settings.iter().map(define).collect()
}
