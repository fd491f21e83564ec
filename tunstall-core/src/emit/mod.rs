//! Stage 5: the back ends. Each folder reads a [`Compiled`](crate::compiled::Compiled), and imports no other back end.

#[cfg(feature = "export")]
pub(crate) mod c;
#[cfg(feature = "export")]
pub(crate) mod js;
pub(crate) mod json;
pub(crate) mod rust;
#[cfg(feature = "export")]
mod template;

/// The second line of each generated file. A check of whether a file is up to date passes over it.
#[doc(hidden)]
pub const NOTICE: &str = concat!(
    "Written by tunstall ",
    env!("CARGO_PKG_VERSION"),
    ". You may use this file under any terms, with no attribution."
);

/// `items` with a comma after each, in lines that start with `indent`.
#[cfg(any(feature = "export", feature = "run"))]
pub(crate) fn list(items: impl IntoIterator<Item = impl ToString>, indent: &str) -> String {
    /// The columns that a table's lines keep within.
    const WIDTH: usize = 100;
    let (mut text, mut column) = (String::new(), WIDTH);
    for item in items.into_iter().map(|item| item.to_string()) {
        if column + item.len() + 2 > WIDTH {
            text.extend(["\n", indent]);
            column = indent.len();
        } else {
            text.push(' ');
        }
        text.extend([&item, ","]);
        column += item.len() + 2;
    }
    text
}
