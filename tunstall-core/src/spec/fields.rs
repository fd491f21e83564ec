//! The `[[field]]` tables.

use tunstall_runtime::__private::{FIELD_ESCAPE, Field, Framing};

use super::document::{Document, Entry, KEYS, nearest};
use super::{bounds, names};
use crate::dictionary::Dictionary;
use crate::dictionary::written::{self, WrittenWords};
use crate::error::{Fault, quoted};
use crate::fields::{self, ColumnForm, FieldMeaning, FieldType, Fields, LONGEST_WORD, USUAL_BITS};
use crate::limits;

/// The keys above the first field.
const OWN_KEYS: [&str; 4] = ["name", "bits", "max_rows", "check"];
const FIELD_KEYS: [&str; 20] = [
    "name",
    "type",
    "decimals",
    "unit",
    "optional",
    "column",
    "missing",
    "date_order",
    "time_format",
    "zone",
    "decimal_mark",
    "scaled",
    "min",
    "max",
    "differences",
    "step",
    "shift",
    "start",
    "start_bits",
    "words",
];
/// A residual's raw bits must fit 32 with its symbol's.
pub(crate) const MOST_SHIFT: u8 = 25;

/// `None` for a spec with no fields.
pub(super) fn read(document: &Document<'_>) -> Result<Option<Fields>, Fault> {
    let (max_rows, check) = (document.get("max_rows"), document.get("check"));
    let Some(list) = document.get("field") else {
        let Some(entry) = max_rows.or(check) else { return Ok(None) };
        let fault =
            Fault::new(format!("`{}` is for a spec with fields", entry.key)).at(entry.key_span);
        return Err(fault.help("start each field with `[[field]]`"));
    };
    let framing = Framing {
        max_rows: max_rows
            .map_or(Ok(limits::PACKET_ROWS), |entry| entry.count(1, limits::PACKET_ROWS))?
            as u8,
        has_check: check.map_or(Ok(true), |entry| entry.boolean())?,
    };
    let mut others = KEYS.iter().filter(|key| **key != "field" && !OWN_KEYS.contains(key));
    if let Some(entry) = others.find_map(|key| document.get(key)) {
        let fault = Fault::new(format!("`{}` does not go with fields", entry.key));
        return Err(fault
            .at(entry.key_span)
            .help("above the first `[[field]]`, such a spec takes only `name`, `bits`, `max_rows` and `check`"));
    }
    let bits =
        document.get("bits").map_or(Ok(USUAL_BITS as usize), |entry| entry.count(3, 7))? as u32;
    let tables = list.items().map_err(|fault| fault.help("start each field with `[[field]]`"))?;
    if !(1..=limits::FIELDS).contains(&tables.len()) {
        let message = format!("a row has 1 to {} fields, not {}", limits::FIELDS, tables.len());
        return Err(Fault::new(message).at(list.key_span));
    }
    let mut read: Vec<(FieldMeaning, Field, Option<Dictionary>)> = Vec::new();
    let mut forms = Vec::new();
    for table in &tables {
        let table = Table::new(table)?;
        let meaning = table.meaning()?;
        if let Some((other, ..)) =
            read.iter().find(|(other, ..)| names::fields_clash(&other.name, &meaning.name))
        {
            let message = format!(
                "the name {} clashes with the earlier field {}",
                quoted(&meaning.name),
                quoted(&other.name)
            );
            return Err(Fault::new(message)
                .at(table.get("name").unwrap_or(table.whole).span())
                .help("rename one of them"));
        }
        forms.push(table.column_form()?);
        let predictor = table.predictor(&meaning)?;
        read.push((
            meaning,
            predictor,
            table.get("words").map(|words| dictionary(words, bits)).transpose()?,
        ));
    }
    let built_in =
        read.iter().any(|field| field.2.is_none()).then(|| fields::built_in_dictionary(bits));
    let fields = read.iter().filter_map(|(meaning, predictor, words)| {
        Some((meaning.clone(), *predictor, words.as_ref().or(built_in.as_ref())?))
    });
    let mut fields = Fields::new(fields.collect(), bits, framing);
    fields.forms = forms;
    Ok(Some(fields))
}

struct Table<'a, 'b> {
    whole: &'b Entry<'a>,
    entries: Vec<Entry<'a>>,
}

impl<'a, 'b> Table<'a, 'b> {
    fn new(whole: &'b Entry<'a>) -> Result<Self, Fault> {
        let entries = whole.entries()?;
        let Some(unknown) = entries.iter().find(|entry| !FIELD_KEYS.contains(&entry.key)) else {
            return Ok(Self { whole, entries });
        };
        let help = match nearest(unknown.key, FIELD_KEYS) {
            _ if OWN_KEYS.contains(&unknown.key) => {
                format!("put `{}` above the first `[[field]]`", unknown.key)
            }
            Some(key) => format!("did you mean `{key}`?"),
            None => format!("the keys of a field are {}", FIELD_KEYS.join(", ")),
        };
        Err(Fault::new(format!("unknown key {}", quoted(unknown.key)))
            .at(unknown.key_span.clone())
            .help(help))
    }

    fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    fn count(&self, key: &str, usual: u8, most: u8) -> Result<u8, Fault> {
        self.get(key).map_or(Ok(usual), |entry| Ok(entry.count(0, most.into())? as u8))
    }

    fn text(&self, key: &str) -> Result<Option<String>, Fault> {
        self.get(key).map(|entry| entry.string().map(str::to_owned)).transpose()
    }

    fn column_form(&self) -> Result<ColumnForm, Fault> {
        let mark = self.get("decimal_mark").map(|entry| entry.choice(&[(".", '.'), (",", ',')]));
        Ok(ColumnForm {
            decimal_mark: mark.transpose()?,
            time_format: self.text("time_format")?,
            zone: self.text("zone")?,
            is_scaled: self.get("scaled").map_or(Ok(false), Entry::boolean)?,
        })
    }

    fn meaning(&self) -> Result<FieldMeaning, Fault> {
        let name = self.get("name").ok_or_else(|| {
            self.whole.fault("this field has no name").help("add `name = \"temp_c\"`")
        })?;
        let (written, usable) = (name.string()?, names::field_name(name.string()?));
        if written != usable {
            let fault =
                name.fault(format!("{} cannot name a field in every language", quoted(written)));
            return Err(
                fault.help(format!("call it `{usable}`; `column` can give a CSV file's header"))
            );
        }
        let types = FieldType::ALL.map(|field_type| (field_type.name(), field_type));
        let field_type =
            self.get("type").map_or(Ok(FieldType::I32), |entry| entry.choice(&types))?;
        let marker = |item: &Entry<'_>| item.value().as_str().unwrap_or(item.written()).to_owned();
        let markers = self.get("missing").map_or(Vec::new(), |entry| {
            entry.items().unwrap_or(vec![entry.clone()]).iter().map(marker).collect()
        });
        let is_optional = self.get("optional").map_or(Ok(!markers.is_empty()), Entry::boolean)?;
        if let Some(entry) = self.get("missing").filter(|_| !is_optional && !markers.is_empty()) {
            return Err(entry
                .fault("a field that is not optional cannot be missing")
                .help("leave out `missing` or `optional`"));
        }
        Ok(FieldMeaning {
            name: usable,
            column: self.text("column")?,
            field_type,
            decimals: self
                .count(
                    "decimals",
                    0,
                    if field_type == FieldType::Time { 0 } else { limits::DECIMALS as u8 },
                )?
                .into(),
            unit: self.text("unit")?,
            is_optional,
            markers,
            is_day_first: self
                .get("date_order")
                .map(|entry| entry.choice(&[("dmy", true), ("mdy", false)]))
                .transpose()?,
        })
    }

    /// The `start` and the `start_bits` that `min` and `max` give.
    fn range(&self, meaning: &FieldMeaning) -> Result<Option<(u32, u8)>, Fault> {
        let (min, max) = match (self.get("min"), self.get("max")) {
            (Some(min), Some(max)) => (min, max),
            (None, None) => return Ok(None),
            (Some(only), None) | (None, Some(only)) => {
                return Err(only.fault("a field needs both `min` and `max`, or neither"));
            }
        };
        if let Some(entry) = self.get("start").or(self.get("start_bits")) {
            return Err(entry
                .fault(format!("`min` and `max` take the place of `{}`", entry.key))
                .help("leave it out"));
        }
        let (least, most) = (bounds::read(min, meaning)?, bounds::read(max, meaning)?);
        let span =
            u64::try_from(most - least).map_err(|_| max.fault("`max` is less than `min`"))?;
        // All ones is the escape, so it is no value's.
        Ok(Some((least as u32, ((span + 1).ilog2() + 1).min(32) as u8)))
    }

    fn predictor(&self, meaning: &FieldMeaning) -> Result<Field, Fault> {
        let field_type = meaning.field_type;
        let value = |key: &str| {
            let Some(entry) = self.get(key) else { return Ok(0) };
            let parsed = entry
                .value()
                .as_integer()
                .and_then(|integer| i64::from_str_radix(integer.as_str(), integer.radix()).ok());
            let fitting =
                parsed.filter(|value| (i32::MIN.into()..=u32::MAX.into()).contains(value));
            fitting.map(|value| value as u32).ok_or_else(|| {
                entry
                    .fault(format!("`{key}` takes a whole number of up to 32 bits"))
                    .help("scale it as the values are: with 2 decimals, 19.95 is 1995")
            })
        };
        let written_range = || Ok((value("start")?, self.count("start_bits", 0, 32)?));
        let (start, start_bits) = self.range(meaning)?.map_or_else(written_range, Ok)?;
        Ok(Field {
            differences: self.count(
                "differences",
                if field_type == FieldType::Time { 2 } else { 1 },
                2,
            )?,
            step: value("step")?,
            shift: self.count("shift", 0, MOST_SHIFT)?,
            start,
            start_bits,
            ..Field::default()
        })
    }
}

fn dictionary(entry: &Entry<'_>, bits: u32) -> Result<Dictionary, Fault> {
    let word = |item: &Entry<'_>| {
        let symbols = Vec::from_iter(item.string()?.bytes().map(|digit| digit.wrapping_sub(b'0')));
        let is_sound = (1..=LONGEST_WORD).contains(&symbols.len())
            && symbols.iter().all(|&symbol| symbol <= FIELD_ESCAPE);
        is_sound.then_some(symbols).ok_or_else(|| {
            item.fault(format!("a field's word is 1 to {LONGEST_WORD} digits from 0 to 7"))
        })
    };
    let mut words: Vec<Vec<u8>> = entry.items()?.iter().map(word).collect::<Result<_, _>>()?;
    if !(8..=1 << bits).contains(&words.len()) {
        return Err(entry.fault(format!(
            "a field has 8 to {} words, not {}",
            1 << bits,
            words.len()
        )));
    }
    words.sort();
    written::check(
        &WrittenWords { key_span: entry.key_span.clone(), ..WrittenWords::unlisted(words, false) },
        &fields::alphabet(),
        None,
    )
}
