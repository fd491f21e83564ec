//! Errors that say where, what and how to mend it.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::spec::Outline;

/// Of a long line, about this many bytes are shown on each side of where a fault starts.
const CONTEXT: usize = 72;

/// A problem that a stage found, not yet tied to the text of a spec.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    message: String,
    span: Option<Range<usize>>,
    label: Option<String>,
    help: Option<String>,
}

impl Fault {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), span: None, label: None, help: None }
    }

    /// Points at `span`, unless an earlier stage already knew a better place.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.span.get_or_insert(span);
        self
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Draws the fault against the `text` of the spec called `origin`, as rustc would. A crate for that would add a twelfth to every
    /// macro user's clean build, for one marked line.
    pub(crate) fn render(self, origin: &str, text: &str) -> SpecError {
        let span = self.span.unwrap_or(0..0);
        let start = boundary_before(text, span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |offset| start + offset);
        let line = text[..line_start].matches('\n').count() + 1;
        let column = text[line_start..start].chars().count() + 1;

        let shown_start = boundary_before(text, start.saturating_sub(CONTEXT)).max(line_start);
        let shown_end = boundary_before(text, line_end.min(start + CONTEXT));
        let marked_end = boundary_before(text, span.end).clamp(start, shown_end);
        let cut = if shown_start > line_start { "..." } else { "" };
        let [before, marked, shown] =
            [shown_start..start, start..marked_end, shown_start..shown_end]
                .map(|range| printable(&text[range]));
        let indent = " ".repeat(cut.len() + before.width());
        let carets = "^".repeat(marked.width().max(1));
        let margin = " ".repeat(line.to_string().len());
        let mut lines = vec![
            self.message.clone(),
            format!("{margin}--> {origin}:{line}:{column}"),
            format!("{margin} |"),
            format!("{line} | {cut}{shown}"),
            format!("{margin} | {indent}{carets} {}", self.label.unwrap_or_default()),
        ];
        if let Some(help) = self.help {
            lines.extend([format!("{margin} |"), format!("{margin} = help: {help}")]);
        }
        lines.iter_mut().for_each(|line| *line = printable(line.trim_end()));
        let rendered = lines.join("\n");
        SpecError {
            message: self.message,
            position: Some((line, column)),
            rendered,
            outline: Box::default(),
        }
    }

    /// As [`Self::render`], for something that does not stop the build.
    pub(crate) fn warn(self, origin: &str, text: &str) -> SpecWarning {
        SpecWarning(self.render(origin, text))
    }

    /// As [`Self::unplaced`], for something that does not stop the build.
    pub(crate) fn warn_unplaced(self) -> SpecWarning {
        SpecWarning(self.unplaced())
    }

    /// Reports a fault that has no text to point into, such as a missing file.
    pub(crate) fn unplaced(self) -> SpecError {
        let help = self.help.map(|help| format!("\n  = help: {help}")).unwrap_or_default();
        SpecError {
            rendered: format!("{}{help}", self.message),
            message: self.message,
            position: None,
            outline: Box::default(),
        }
    }
}

fn boundary_before(text: &str, index: usize) -> usize {
    (0..=index.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// `text` with spaces for its tabs, and without what would move the cursor or reorder the line.
fn printable(text: &str) -> String {
    let is_harmful = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace('\t', "    ").replace(is_harmful, "\u{FFFD}")
}

/// A user's text made fit for a message: short, on one line, and in backticks.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let cut = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{}{cut}`", visible(text.chars().take(SHOWN)))
}

/// Spells out characters that would be invisible, or would move the cursor or reorder the line.
pub(crate) fn visible(text: impl IntoIterator<Item = char>) -> String {
    let mut shown = String::new();
    for character in text {
        match character {
            '\\' | '"' | '\'' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// Why a spec cannot be read or compiled.
///
/// `Display` draws the offending line with its file, line and column, the cause and the remedy. So does `Debug`, which
/// is what `?` in a `main` and `unwrap` print.
#[derive(Clone, PartialEq, Eq)]
pub struct SpecError {
    message: String,
    position: Option<(usize, usize)>,
    rendered: String,
    /// What the spec would have generated, as far as can be told.
    outline: Box<Outline>,
}

impl SpecError {
    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and column in the spec, each counted from 1. A file that could not be read has none.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }

    pub(crate) fn with_outline(self, outline: Outline) -> Self {
        Self { outline: Box::new(outline), ..self }
    }

    pub(crate) fn outline(&self) -> Outline {
        (*self.outline).clone()
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl fmt::Debug for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SpecError {}

/// Something in a spec that is allowed, but is probably not what was meant. It changes nothing about the code.
///
/// `Display` draws it as a [`SpecError`] is drawn.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SpecWarning(SpecError);

impl SpecWarning {
    /// What is suspect, in one line.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// The line and column in the spec, each counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position()
    }
}

impl fmt::Display for SpecWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
