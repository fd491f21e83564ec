//! A spec with fields: what each field means, how it is predicted, and its words.

use tunstall_runtime::__private::{FIELD_ESCAPE, Field, Framing, RowCode};
#[cfg(feature = "run")]
use tunstall_runtime::{
    __private::{History, RowReader, RowWriter},
    PacketError,
};

use crate::dictionary::tree::ROOT;
use crate::dictionary::{Dictionary, plural};
use crate::distribution::{Alphabet, Distribution, Natural, Weights};
use crate::tables::Fnv;

/// The width of a codeword, unless the spec says otherwise. Trees of 256 words gain about 1.5 %, and take four times the flash.
pub(crate) const USUAL_BITS: u32 = 6;
/// The longest word in a field's tree.
pub(crate) const LONGEST_WORD: usize = 32;
/// The weights of the symbols, for a field that lists no words. Stored packets depend on them, so they can never change.
const BUILT_IN_WEIGHTS: [u32; 8] = [6, 3, 5, 5, 4, 3, 2, 1];

/// What a field's values are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum FieldType {
    /// A signed number.
    #[default]
    I32,
    /// An unsigned number.
    U32,
    /// Whole seconds since 1970, in UTC.
    Time,
}

impl FieldType {
    pub(crate) const ALL: [Self; 3] = [Self::I32, Self::U32, Self::Time];

    /// What a spec calls it.
    pub fn name(self) -> &'static str {
        ["i32", "u32", "time"][self as usize]
    }

    /// The value that these `bits` stand for, before any decimals.
    pub fn value(self, bits: u32) -> i64 {
        if self == Self::I32 { bits.cast_signed().into() } else { bits.into() }
    }

    /// The bits of `value`, if the type holds it.
    pub fn bits(self, value: i128) -> Option<u32> {
        if self == Self::I32 {
            i32::try_from(value).ok().map(i32::cast_unsigned)
        } else {
            value.try_into().ok()
        }
    }
}

/// What a field means to people and to a CSV file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct FieldMeaning {
    /// In snake case.
    pub name: String,
    /// The header of its column in a CSV file.
    pub column: Option<String>,
    /// What its values are.
    pub field_type: FieldType,
    /// A value is the reading times 10 to this power.
    pub decimals: u32,
    /// For documentation.
    pub unit: Option<String>,
    /// Whether a value may be missing.
    pub is_optional: bool,
    /// What a CSV file writes for a missing value, besides nothing.
    pub markers: Vec<String>,
    /// Whether a date such as 03/04/2024 starts with its day, if that is known.
    pub is_day_first: Option<bool>,
}

impl FieldMeaning {
    /// What a value is, for documentation.
    pub fn describe(&self) -> String {
        let unit = self.unit.as_deref().map(|unit| crate::error::visible(unit.chars()));
        match (self.field_type, self.decimals, unit) {
            (FieldType::Time, ..) => "seconds since 1970, in UTC".to_owned(),
            (_, 0, unit) => unit.unwrap_or("a whole number".to_owned()),
            (_, decimals, unit) => format!(
                "{} times {}",
                unit.as_deref().unwrap_or("the reading"),
                10u32.pow(decimals)
            ),
        }
    }
}

/// How a CSV file writes a field, where the file may not show that. The command reads these texts.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ColumnForm {
    pub decimal_mark: Option<char>,
    pub time_format: Option<String>,
    pub zone: Option<String>,
    /// Whether a cell holds the reading times 10 to the power of `decimals`.
    pub is_scaled: bool,
}

/// The fields of a spec, with their tables.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fields {
    pub(crate) meanings: Vec<FieldMeaning>,
    pub(crate) forms: Vec<ColumnForm>,
    pub(crate) predictors: Vec<Field>,
    pub(crate) nodes: Vec<[u8; 3]>,
    pub(crate) bits: u32,
    pub(crate) framing: Framing,
    fingerprint: u64,
}

/// The symbols of every field.
pub(crate) fn alphabet() -> Alphabet {
    Alphabet::of_bytes(0..=FIELD_ESCAPE)
}

/// The words of a field that lists none.
pub(crate) fn built_in_dictionary(bits: u32) -> Dictionary {
    let weights =
        (0..).zip(BUILT_IN_WEIGHTS).map(|(symbol, weight)| (symbol, Natural::new(weight)));
    let weights = Weights::new(weights.collect()).expect("the weights are not all zero");
    let tree = plural::build(
        &Distribution::new(alphabet().symbols(), weights),
        1 << bits,
        Some(LONGEST_WORD),
    );
    Dictionary::from_tree(tree.expect("a tree of 128 words is within the limits"))
}

impl Fields {
    /// Each dictionary has the [`alphabet`], and at most `2^bits` words in sorted order.
    pub(crate) fn new(
        fields: Vec<(FieldMeaning, Field, &Dictionary)>,
        bits: u32,
        framing: Framing,
    ) -> Self {
        let (mut meanings, mut predictors, mut nodes, mut hash) =
            (Vec::new(), Vec::new(), Vec::new(), Fnv::new());
        hash.absorb(&[bits as u8]);
        for (meaning, predictor, dictionary) in fields {
            let Field { start, start_bits, differences, step, shift, .. } = predictor;
            hash.absorb(&[
                meaning.field_type as u8,
                meaning.decimals as u8,
                meaning.is_optional.into(),
                differences,
                shift,
                start_bits,
            ]);
            hash.absorb([start, step].map(u32::to_le_bytes).as_flattened());
            hash.absorb_words(dictionary);
            hash.absorb(&[0, 0]);

            predictors.push(Field {
                root: nodes.len() as u16,
                is_optional: meaning.is_optional,
                ..predictor
            });
            meanings.push(meaning);
            // Level by level, so that a node's children are neighbours.
            let (mut order, mut done) = (vec![ROOT], 0);
            while let Some(&node) = order.get(done) {
                let children = &dictionary.children[node];
                let symbols =
                    children.iter().fold(0, |symbols, &(symbol, _)| symbols | 1 << symbol);
                nodes.push([
                    symbols,
                    order.len() as u8,
                    if node == ROOT { 0 } else { dictionary.closing[node] as u8 },
                ]);
                order.extend(children.iter().map(|&(_, child)| child));
                done += 1;
            }
        }
        if framing != Framing::USUAL {
            hash.absorb(&[framing.max_rows, framing.has_check.into()]);
        }
        let forms = vec![ColumnForm::default(); meanings.len()];
        Self { meanings, forms, predictors, nodes, bits, framing, fingerprint: hash.finish() }
    }

    /// In the order of a row.
    pub fn meanings(&self) -> &[FieldMeaning] {
        &self.meanings
    }

    #[doc(hidden)]
    pub fn column_forms(&self) -> &[ColumnForm] {
        &self.forms
    }

    /// Specs with the same fingerprint have the same packets.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The most rows in a packet.
    pub fn max_rows(&self) -> usize {
        self.framing.max_rows.into()
    }

    /// The bytes of a packet of one row, whose values are all in their fields' ranges.
    pub fn usual_row_len(&self) -> usize {
        self.row_len(|field| field.first_bits(Some(field.start)))
    }

    /// The most bytes that a packet of one row can take.
    pub fn worst_row_len(&self) -> usize {
        // The second distance is the only one that is escaped if the range has 32 bits.
        let worst = |field: &Field| {
            [1 << 31, u32::MAX]
                .map(|distance| field.first_bits(Some(field.start.wrapping_add(distance))))
        };
        self.row_len(|field| worst(field).into_iter().max().unwrap_or(0))
    }

    fn row_len(&self, bits: impl Fn(&Field) -> u32) -> usize {
        (self.framing.header_bits() + self.predictors.iter().map(bits).sum::<u32>() as usize)
            .div_ceil(8)
    }

    /// The bytes in the trees.
    pub fn table_bytes(&self) -> usize {
        self.nodes.as_flattened().len()
    }

    pub(crate) fn code(&self) -> RowCode<'_> {
        let seed = (self.fingerprint >> 32) as u32 ^ self.fingerprint as u32;
        RowCode { fields: &self.predictors, nodes: &self.nodes, bits: self.bits as u8, seed }
    }
}

#[cfg(feature = "run")]
impl Fields {
    /// Fills a packet of at most `room` bytes from the start of `rows`. Returns it, and how many rows it has.
    pub fn fill(&self, rows: &[Vec<Option<u32>>], room: usize) -> (Vec<u8>, usize) {
        let (code, mut packet) = (self.code(), vec![0; room]);
        let mut writer = RowWriter::new(
            &code,
            self.framing,
            &mut packet,
            vec![History::default(); self.meanings.len()],
        );
        let count = rows.iter().take_while(|row| writer.push(row).is_ok()).count();
        let len = writer.finish();
        packet.truncate(len);
        (packet, count)
    }

    /// The rows of a `packet`, which padding of `00` or `FF` may follow.
    pub fn rows(&self, packet: &[u8]) -> Result<Vec<Vec<Option<u32>>>, PacketError> {
        let (code, mut row) = (self.code(), vec![None; self.meanings.len()]);
        let mut reader = RowReader::open(
            &code,
            self.framing,
            packet,
            vec![History::default(); row.len()],
            &mut row,
        )?;
        Ok(std::iter::from_fn(|| reader.next_row(&mut row).map(|()| row.clone())).collect())
    }
}
