//! NumPy's `.npy`, versions 1 to 3.
//!
//! Its header is a Python literal with three keys. The crates for it parse any such literal by recursion, which a hostile header
//! could drive arbitrarily deep.

use std::prelude::rust_2024::*;

use crate::NumberType::{Bf16, F16, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};

use super::{Array, HeaderFault, Start};

pub(super) fn read(start: &mut Start<'_>) -> Result<Vec<Array>, HeaderFault> {
    let len_bytes = match start.number(6, 1)? {
        1 => 2,
        2 | 3 => 4,
        version => return Err(std::format!("it has the unknown version {version}").into()),
    };
    let len = start.number(8, len_bytes)?;
    let text = String::from_utf8_lossy(start.get(8 + len_bytes, len)?).replace('"', "'");
    let text: String = text.split_whitespace().collect();
    let first = *start.values_start.insert(8 + len_bytes + len);

    // A structured type may have fields of the same names, but no colon follows those.
    let value = |key: &str| {
        text.split_once(&std::format!("'{key}':"))
            .map(|(_, value)| value)
            .ok_or(std::format!("it has no `{key}`"))
    };
    let shape = value("shape")?
        .strip_prefix('(')
        .and_then(|rest| rest.split_once(')'))
        .ok_or("its `shape` is not a tuple")?
        .0;
    // Python 2 wrote long integers with an `L`.
    let shape: Result<Vec<u64>, _> =
        shape.split_terminator(',').map(|len| len.trim_end_matches('L').parse()).collect();
    let mut shape = shape.map_err(|_| "its `shape` is not of whole numbers")?;
    match value("fortran_order")? {
        order if order.starts_with("True") => shape.reverse(),
        order if order.starts_with("False") => {}
        _ => return Err("its `fortran_order` is neither `True` nor `False`".into()),
    };
    let description = value("descr")?.strip_prefix('\'').and_then(|rest| rest.split('\'').next());
    let number_type = match description
        .map(|description| description.trim_start_matches(['<', '>', '|', '=']))
    {
        Some("u1" | "b1") => Ok(U8),
        Some("i1") => Ok(I8),
        Some("u2") => Ok(U16),
        Some("i2") => Ok(I16),
        Some("u4") => Ok(U32),
        Some("i4") => Ok(I32),
        Some("f2") => Ok(F16),
        // NumPy knows this name once `ml_dtypes` is imported.
        Some("bfloat16") => Ok(Bf16),
        Some("f4") => Ok(F32),
        Some("u8") => Ok(U64),
        Some("f8") => Ok(F64),
        // Times and durations are counts of some unit.
        Some(wide) if wide == "i8" || wide.starts_with("M8") || wide.starts_with("m8") => Ok(I64),
        Some(other) => Err(std::format!("`{}`", other.chars().take(20).collect::<String>())),
        None => Err("structured".to_owned()),
    };
    let mut end = u64::MAX;
    if let Ok(number_type) = number_type {
        let len = shape
            .iter()
            .try_fold(number_type.size() as u64, |len, &factor| len.checked_mul(factor));
        end =
            len.and_then(|len| len.checked_add(first)).ok_or("its `shape` is impossibly large")?;
    }
    let row_len = shape.last().copied().filter(|_| shape.len() > 1).unwrap_or(1);
    let big_endian = description.is_some_and(|description| description.starts_with('>'));
    Ok(std::vec![Array {
        tensor: None,
        bytes: first..end,
        number_type,
        row_len,
        big_endian,
        shape: super::Shape::of(shape.into_iter())
    }])
}
