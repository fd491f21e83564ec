//! Decides whether the point or the comma in a number such as `1.005` marks decimals or thousands.

use anyhow::Result;
use tunstall_core::{ColumnForm, FieldMeaning};

use crate::readings::column::Column;
use crate::readings::number::{Mark, Spelled, other_mark};
use crate::readings::sheet::Sheet;

/// Whether some number in the file plainly has `mark` before its decimals.
fn shows(sheet: &Sheet<'_>, mark: char) -> bool {
    let cells = sheet.rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.contains(mark));
    cells.filter_map(Spelled::parse).any(|number| number.mark == Mark::Decimal(mark))
}

/// The decimal mark of a column, or `None` if no number in it needs one to be read.
pub(super) fn decide(
    column: Column<'_>,
    meaning: &FieldMeaning,
    form: &mut ColumnForm,
) -> Result<Option<char>> {
    let sheet = column.sheet;
    if sheet.flags.decimal.is_some() {
        form.decimal_mark = sheet.flags.decimal;
        return Ok(sheet.flags.decimal);
    }
    let numbers = column
        .readings(&meaning.markers)
        .filter_map(|(row, cell)| Some((row, Spelled::parse(cell)?)));
    let numbers = Vec::from_iter(numbers);
    let unclear = numbers.iter().find_map(|(row, number)| match number.mark {
        Mark::Unclear(mark) => Some((row, mark)),
        _ => None,
    });
    let Some((row, mark)) = unclear else { return Ok(None) };
    let (other, separator) = (other_mark(mark), sheet.layout.separator);
    let has = |wanted: Mark| numbers.iter().any(|(_, number)| number.mark == wanted);

    let by_other_columns = || {
        // Beside 1.005, the number 998 looks like one just under a thousand. And a program that writes 1.500 would write 20.000.
        let ends_in_zero = numbers
            .iter()
            .any(|(_, number)| number.value.needed_decimals() < number.value.decimals());
        let has_small_wholes = numbers.iter().any(|(_, number)| {
            let least = if ends_in_zero { 1 } else { 100 };
            number.mark == Mark::Absent
                && (least..1000).contains(&number.value.scaled(0).0.saturating_abs())
        });
        let is_usual_mark = (mark == ',') == (separator == b';' && sheet.width() > 1);
        // A field has decimals only if its sample was read with this mark before them.
        let is_as_trained = meaning.decimals > 0;
        let is_decimal = match (shows(sheet, mark), shows(sheet, other)) {
            (true, false) => is_as_trained || !(has_small_wholes && ends_in_zero),
            _ if has(Mark::Unclear(other)) => false,
            (true, true) => is_usual_mark,
            (false, true) => false,
            (false, false) if separator == b',' => is_usual_mark,
            (false, false) => !has_small_wholes && (is_usual_mark || is_as_trained),
        };
        is_decimal.then_some(mark)
    };
    let decided = match (has(Mark::Decimal(mark)), has(Mark::Decimal(other))) {
        (true, false) => Some(mark),
        (false, true) => Some(other),
        (true, true) => None,
        // This is also how `decode` writes, whatever the sample was like.
        (false, false) if (mark, separator) == ('.', b',') && !shows(sheet, ',') => Some('.'),
        (false, false) => form.decimal_mark.or_else(by_other_columns),
    };
    let decided = decided.ok_or_else(|| {
        let help = format!("give `--decimal {mark}` if it marks decimals, or `--decimal {other}` if it groups thousands");
        column.error(row, &format!("is ambiguous: its `{mark}` could mark decimals or thousands"), &help)
    })?;
    if has(Mark::Unclear(other_mark(decided))) {
        form.decimal_mark = Some(decided);
    }
    Ok(Some(decided))
}

/// The marks that the numbers of a column have, in words.
pub(super) fn describe(column: Column<'_>, decimal: Option<char>) -> Vec<String> {
    let mut marks = Vec::new();
    for number in column.readings(&[]).filter_map(|(_, cell)| Spelled::parse(cell)) {
        if let Mark::Decimal(mark) | Mark::Unclear(mark) = number.mark
            && !marks.contains(&mark)
        {
            marks.push(mark);
        }
    }
    let describe = |mark: char| match decimal {
        Some(decimal) if decimal != mark => format!("`{mark}` between thousands"),
        _ => format!("`{mark}` before decimals"),
    };
    marks.into_iter().map(describe).collect()
}
