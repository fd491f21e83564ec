//! As much of a spec as names its types, read even when the spec has errors.

use std::collections::BTreeSet;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::values::{self, Type};
use super::{document, names};
use crate::distribution::{Alphabet, BitOrder, Numbers, Spelling, SymbolType, Values};
use crate::fields::{FieldMeaning, FieldType};
use crate::limits;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Outline {
    pub(crate) name: Option<String>,
    /// Of the right type and, for an enum, with the right variants. `None` means bytes.
    pub(crate) alphabet: Option<Alphabet>,
    /// Of the right type. `None` means symbols.
    pub(crate) values: Option<Values>,
    /// With the right names and types, if the spec has any.
    pub(crate) fields: Vec<FieldMeaning>,
}

impl Outline {
    pub(crate) fn read(text: &str, file: Option<&Path>) -> Self {
        let text = if document::check_separators(text).is_ok() { text } else { "" };
        let root = DeTable::parse_recoverable(text).0.into_inner();
        let get = |key: &str| root.get(key).map(|value| value.get_ref());
        let string = |key: &str| get(key).and_then(DeValue::as_str).map(str::trim);

        let alphabet = match string("type").map(str::to_ascii_lowercase).as_deref() {
            Some("char") => {
                Some(Alphabet::new(SymbolType::Char, BTreeSet::from([Spelling::Char('?')])))
            }
            Some("enum") => {
                let keys = get("symbols")
                    .and_then(DeValue::as_table)
                    .into_iter()
                    .flat_map(DeTable::keys)
                    .map(|key| key.get_ref());
                let usable =
                    keys.filter(|key| names::check_identifier(key).is_ok()).take(limits::SYMBOLS);
                let variants: BTreeSet<_> =
                    usable.map(|key| Spelling::Variant(key.to_string())).collect();
                (!variants.is_empty()).then(|| Alphabet::new(SymbolType::Enum, variants))
            }
            _ => None,
        };
        let is_named =
            |(name, _): &(&str, Type)| name.eq_ignore_ascii_case(string("type").unwrap_or("u8"));
        let values = values::types(get("differences").is_some()).into_iter().find(is_named).map(
            |(_, found)| match found {
                Type::Symbol(_) => Values::Symbols,
                Type::Bit => Values::Bits(BitOrder::Msb),
                Type::Number(number_type) => Values::Numbers(Numbers::of(number_type)),
            },
        );
        let mut fields: Vec<FieldMeaning> = Vec::new();
        for table in
            get("field").and_then(DeValue::as_array).into_iter().flatten().take(limits::FIELDS)
        {
            let get = |key: &str| table.get_ref().get(key).map(|value| value.get_ref());
            let name = names::field_name(get("name").and_then(DeValue::as_str).unwrap_or_default());
            let is_signed =
                get("type").and_then(DeValue::as_str).is_none_or(|written| written == "i32");
            if fields.iter().all(|field| field.name != name) {
                fields.push(FieldMeaning {
                    name,
                    field_type: if is_signed { FieldType::I32 } else { FieldType::U32 },
                    is_optional: get("optional")
                        .and_then(DeValue::as_bool)
                        .unwrap_or(get("missing").is_some()),
                    ..FieldMeaning::default()
                });
            }
        }
        Self {
            fields,
            values,
            name: string("name").map(str::to_owned).or_else(|| names::from_file_stem(file).ok()),
            alphabet,
        }
    }
}
