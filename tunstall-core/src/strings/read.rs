//! Reads a file of lines, or a TOML file of named strings.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::error::{Fault, SpecError, SpecWarning, quoted, visible};
use crate::limits;
use crate::spec::{file, names, syntax, text};

/// The constants that every table has.
const OWN_CONSTANTS: [&str; 3] = ["LEN", "MAX_LEN", "TABLE_BYTES"];

const ROLE: &str = "file of strings";

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The strings, and their constants if they have names.
pub(super) fn file(folder: &Path, path: &Path) -> Result<(Vec<String>, Vec<String>), SpecError> {
    let origin = visible(path.to_string_lossy().chars());
    let help = "split it into several tables, or keep the strings in a column";
    let bytes = file::read(&folder.join(path), ROLE, limits::STRINGS_BYTES, help)
        .map_err(Fault::unplaced)?;
    let text = text::decode_unicode(&bytes)
        .map_err(|(readable, fault)| fault.render(&origin, &readable))?;
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text).replace("\r\n", "\n");
    // A carriage return alone ends lines only in a file that has no other line end.
    let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
    match is_toml(path) {
        true => named(&text).map_err(|fault| fault.render(&origin, &text)),
        false => Ok((text.split_terminator('\n').map(str::to_owned).collect(), Vec::new())),
    }
}

/// The constants that a file with errors would probably have had.
pub(super) fn likely_constants(folder: &Path, path: &Path) -> Vec<String> {
    let bytes = file::read(&folder.join(path), ROLE, limits::STRINGS_BYTES, "").ok();
    let bytes = bytes.filter(|_| is_toml(path)).unwrap_or_default();
    let (text, mut strings) = (String::from_utf8_lossy(&bytes), Vec::new());
    // The names before an overlong one still serve.
    let _ = collect(DeTable::parse_recoverable(&text).0.get_ref(), "", &mut strings);
    let constants = strings.iter().map(|string| names::upper_snake_case(&string.name));
    let is_usable = |name: &String| {
        names::check_identifier(name).is_ok() && !OWN_CONSTANTS.contains(&name.as_str())
    };
    let mut names = Vec::from_iter(constants.filter(is_usable));
    names.sort();
    names.dedup();
    names
}

struct Named {
    /// With the names of the tables around it.
    name: String,
    span: Range<usize>,
    /// `None` for a value of another type.
    text: Option<String>,
}

fn named(text: &str) -> Result<(Vec<String>, Vec<String>), Fault> {
    let root = DeTable::parse(text).map_err(|error| syntax::explain(text, &error))?;
    let mut strings = Vec::new();
    collect(root.get_ref(), "", &mut strings)?;
    strings.sort_by_key(|string| string.span.start);

    let (mut constants, mut owners) = (Vec::new(), BTreeMap::new());
    for Named { name, span, text: value } in &strings {
        if value.is_none() {
            let fault = Fault::new(format!("{} is not a string", quoted(name)));
            return Err(fault.at(span.clone()).help("write `name = \"text\"`"));
        }
        let constant = names::upper_snake_case(name);
        let clash = |with: String| {
            let message = format!("{} gives the constant `{constant}`, {with}", quoted(name));
            Err(Fault::new(message).at(span.clone()).help("rename it"))
        };
        names::check_identifier(&constant).map_err(|fault| fault.at(span.clone()))?;
        if OWN_CONSTANTS.contains(&constant.as_str()) {
            return clash("which every table has already".to_owned());
        }
        if let Some((other, start)) = owners.insert(constant.clone(), (name, span.start)) {
            let line = text[..start].matches('\n').count() + 1;
            return clash(format!("as does {} on line {line}", quoted(other)));
        }
        constants.push(constant);
    }
    Ok((strings.into_iter().filter_map(|string| string.text).collect(), constants))
}

/// The parser limits how deep tables go.
fn collect(table: &DeTable<'_>, prefix: &str, strings: &mut Vec<Named>) -> Result<(), Fault> {
    for (key, value) in table {
        let name = format!("{prefix}{}", key.get_ref());
        if name.len() > limits::NAME_BYTES {
            let message = format!(
                "the name {} is longer than the limit of {} bytes",
                quoted(&name),
                limits::NAME_BYTES
            );
            return Err(Fault::new(message)
                .at(key.span())
                .help("shorten it, or the tables around it"));
        }
        match value.get_ref() {
            DeValue::Table(inner) => collect(inner, &(name + "."), strings)?,
            other => strings.push(Named {
                name,
                span: key.span(),
                text: other.as_str().map(str::to_owned),
            }),
        }
    }
    Ok(())
}

/// A warning if the file's extension says that its lines are not simply its strings.
pub(super) fn check_format(path: &Path) -> Option<SpecWarning> {
    let format = match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "csv" => "CSV",
        "tsv" => "TSV",
        "json" | "arb" => "JSON",
        "po" | "pot" => "gettext",
        "yaml" | "yml" => "YAML",
        "xml" | "xlf" | "xliff" | "resx" => "XML",
        "ini" | "properties" => "INI",
        "ftl" => "Fluent",
        _ => return None,
    };
    let message = format!(
        "{} seems to be a {format} file, but each of its lines is taken as a string, just as it stands",
        quoted(&path.to_string_lossy())
    );
    Some(
        Fault::new(message)
            .help("save the strings one per line, or in a `.toml` file as `name = \"text\"`")
            .warn_unplaced(),
    )
}
