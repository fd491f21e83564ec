//! Which of a user's names can stand in Rust code.

use std::path::Path;

use crate::error::{Fault, quoted};

/// Keywords of every edition. All but [`UNUSABLE`] can be written as raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";
const UNUSABLE: &str = "_ crate self Self super";

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

pub(crate) fn is_keyword(name: &str) -> bool {
    is_among(KEYWORDS, name)
}

/// Checks a name that may be a keyword, as an enum's variant may.
pub(crate) fn check_identifier(name: &str) -> Result<(), Fault> {
    let mut characters = name.chars();
    let starts_well =
        characters.next().is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first));
    if !starts_well || !characters.all(unicode_ident::is_xid_continue) {
        return Err(Fault::new(format!("{} is not a Rust identifier", quoted(name)))
            .help("use letters, digits and `_`, and begin with a letter"));
    }
    if is_among(UNUSABLE, name) {
        return Err(keyword_fault(name));
    }
    Ok(())
}

/// A unit struct is also a pattern, so one named in lower case would capture the variables of any code near it.
pub(crate) fn check_type_name(name: &str) -> Result<String, Fault> {
    check_identifier(name)?;
    if is_keyword(name) {
        return Err(keyword_fault(name));
    }
    if name.starts_with(char::is_lowercase) {
        return Err(Fault::new(format!(
            "the name {} begins with a lower-case letter",
            quoted(name)
        ))
        .help(format!("a codec is a type: call it {}", quoted(&upper_camel_case(name)))));
    }
    Ok(name.to_owned())
}

fn keyword_fault(name: &str) -> Fault {
    Fault::new(format!("{} is a Rust keyword", quoted(name))).help("choose another name")
}

/// The type name of a spec that gives none.
pub(crate) fn from_file_stem(file: Option<&Path>) -> Result<String, Fault> {
    let help = "add `name = \"MyCodec\"` at the top of the spec";
    let stem = file
        .and_then(Path::file_stem)
        .ok_or_else(|| Fault::new("the codec has no name").help(help))?;
    let stem = stem.to_string_lossy();
    check_type_name(&upper_camel_case(&stem)).map_err(|_| {
        Fault::new(format!("the file name {} does not make a type name", quoted(&stem))).help(help)
    })
}

fn upper_camel_case(text: &str) -> String {
    let mut name = String::new();
    for part in text.split(|c: char| c == '_' || !unicode_ident::is_xid_continue(c)) {
        let mut characters = part.chars();
        name.extend(characters.next().into_iter().flat_map(char::to_uppercase));
        match part.contains(char::is_lowercase) {
            true => name.extend(characters),
            false => name.extend(characters.flat_map(char::to_lowercase)),
        }
    }
    name
}

/// `lowBattery`, `low-battery` and `LowBattery` all give `LOW_BATTERY`.
pub(crate) fn upper_snake_case(text: &str) -> String {
    let (mut name, mut follows_lower_case) = (String::new(), false);
    for character in text.chars() {
        if follows_lower_case && character.is_uppercase() {
            name.push('_');
        }
        match unicode_ident::is_xid_continue(character) {
            true => name.extend(character.to_uppercase()),
            false => name.push('_'),
        }
        follows_lower_case = character.is_lowercase();
    }
    name
}

/// Words that C, C++, their usual headers or Rust do not allow as a member of a struct, even with `r#`.
#[cfg(feature = "export")]
const NO_MEMBER: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t char8_t class co_await co_return \
    co_yield compl concept const const_cast consteval constexpr constinit continue crate decltype default delete do double dynamic_cast else enum errno \
    explicit export extern false float for friend goto i386 if inline int int32_t linux long mutable namespace new noexcept not not_eq nullptr operator or \
    or_eq private protected public register reinterpret_cast requires restrict return self short signed sizeof static static_assert static_cast stderr \
    stdin stdout struct super switch template this thread_local throw true try typedef typeid typename typeof uint32_t uint8_t union unix unsigned using \
    virtual void volatile wchar_t while xor xor_eq";

/// A field's `name` as a member of a C struct.
#[cfg(feature = "export")]
pub(crate) fn c_member(name: &str) -> String {
    if is_among(NO_MEMBER, name) { format!("{name}_") } else { name.to_owned() }
}

/// The words of `header`, in lower case and ASCII.
pub(crate) fn ascii_words(header: &str) -> Vec<String> {
    const ACCENTED: &str = "àáâãäåçčďèéêëěìíîïłñňòóôõöøřšßťùúûüůýžµμ²³";
    const PLAIN: &[u8] = b"aaaaaaccdeeeeeiiiilnnoooooorsstuuuuuyzuu23";
    let plain = |character: char| {
        ACCENTED
            .chars()
            .position(|other| other == character)
            .map_or(character, |place| PLAIN[place].into())
    };
    // A single letter before a capital is a unit's prefix, as in `hPa`.
    let (mut spaced, mut lower_case_run) = (String::new(), 0);
    for character in header.chars() {
        spaced.extend((lower_case_run > 1 && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase().map(plain));
        lower_case_run = if character.is_lowercase() { lower_case_run + 1 } else { 0 };
    }
    let parts = spaced
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|part| !part.is_empty());
    parts.map(str::to_owned).collect()
}

/// `header` in snake case. `Temp (°C)` and `tempC` give `temp_c`.
pub(crate) fn field_name(header: &str) -> String {
    let name = ascii_words(header).join("_");
    match name.chars().next() {
        None => "field".to_owned(),
        Some('0'..='9') => format!("field_{name}"),
        _ => name,
    }
}

/// Whether two fields cannot be in one row. In C, an optional field has a second member that ends in `_missing`.
pub(crate) fn fields_clash(first: &str, second: &str) -> bool {
    first == second
        || first.strip_suffix("_missing") == Some(second)
        || second.strip_suffix("_missing") == Some(first)
}
