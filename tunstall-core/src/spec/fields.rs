//! The `[[field]]` tables.

use tunstall_runtime::__private::{FIELD_ESCAPE, Field};

use super::document::{Document, Entry, KEYS, nearest};
use super::names;
use crate::dictionary::Dictionary;
use crate::dictionary::written::{self, WrittenWords};
use crate::error::{Fault, quoted};
use crate::fields::{self, ColumnForm, FieldMeaning, FieldType, Fields, LONGEST_WORD, USUAL_BITS};
use crate::limits;

const FIELD_KEYS: [&str; 17] = [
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
    let Some(list) = document.get("field") else { return Ok(None) };
    let mut others = KEYS.iter().filter(|key| !["field", "name", "bits"].contains(key));
    if let Some(entry) = others.find_map(|key| document.get(key)) {
        let fault = Fault::new(format!("`{}` does not go with fields", entry.key));
        return Err(fault
            .at(entry.key_span)
            .help("above the first `[[field]]`, such a spec takes only `name` and `bits`"));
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
        let predictor = table.predictor(meaning.field_type)?;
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
    let mut fields = Fields::new(fields.collect(), bits);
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
            _ if unknown.key == "bits" => "put `bits` above the first `[[field]]`".to_owned(),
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

    fn predictor(&self, field_type: FieldType) -> Result<Field, Fault> {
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
        Ok(Field {
            differences: self.count(
                "differences",
                if field_type == FieldType::Time { 2 } else { 1 },
                2,
            )?,
            step: value("step")?,
            shift: self.count("shift", 0, MOST_SHIFT)?,
            start: value("start")?,
            start_bits: self.count("start_bits", 0, 32)?,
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
