//! Safetensors: a length, a JSON header, and the tensors end to end.

use safetensors::Dtype;
use safetensors::tensor::{Metadata, TensorInfo};
use std::prelude::rust_2024::*;

use crate::NumberType::{Bf16, F16, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};

use super::{Array, HeaderFault, Start};

pub(super) fn read(start: &mut Start<'_>) -> Result<Vec<Array>, HeaderFault> {
    let len = start.number(0, 8)?;
    let metadata = serde_json::from_slice::<Metadata>(start.get(8, len)?);
    let first = *start.values_start.insert(8 + len);
    // The crate has checked that the tensors lie end to end, and have the sizes of their shapes.
    let metadata = metadata.map_err(|error| error.to_string())?;

    let array = |(name, tensor): (String, &TensorInfo)| {
        let number_type = match tensor.dtype {
            Dtype::U8 | Dtype::BOOL => Ok(U8),
            Dtype::I8 => Ok(I8),
            Dtype::U16 => Ok(U16),
            Dtype::I16 => Ok(I16),
            Dtype::U32 => Ok(U32),
            Dtype::I32 => Ok(I32),
            Dtype::BF16 => Ok(Bf16),
            Dtype::F16 => Ok(F16),
            Dtype::F32 => Ok(F32),
            Dtype::I64 => Ok(I64),
            Dtype::U64 => Ok(U64),
            Dtype::F64 => Ok(F64),
            other => Err(std::format!("{}-bit (`{other:?}`)", other.bitsize())),
        };
        let [start, end] = <[usize; 2]>::from(tensor.data_offsets)
            .map(|offset| first.saturating_add(offset as u64));
        let row_len = if let [_, .., last] = tensor.shape[..] { last as u64 } else { 1 };
        Array {
            bytes: start..end,
            number_type,
            row_len,
            big_endian: false,
            tensor: Some((name, tensor.dtype.to_string(), tensor.shape.clone())),
            shape: super::Shape::of(tensor.shape.iter().map(|&len| len as u64)),
        }
    };
    let mut arrays: Vec<Array> =
        metadata.tensors().into_iter().map(array).filter(|array| !array.bytes.is_empty()).collect();
    arrays.sort_by_key(|array| array.bytes.start);
    Ok(arrays)
}
