//! The header of a safetensors file, checked by the crate that defines the format.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use safetensors::tensor::Metadata;

use crate::error::bad_input;

/// A name, a type, a shape, and the range of bytes after the header.
type Tensor = (String, String, Vec<usize>, (usize, usize));

type Notes = BTreeMap<String, String>;

/// The tensors in the order of their bytes, which lie end to end, and the free-form metadata.
#[pyfunction]
pub(crate) fn parse_safetensors_header(json: &[u8]) -> PyResult<(Vec<Tensor>, Option<Notes>)> {
    let header: Metadata = serde_json::from_slice(json)
        .map_err(|error| bad_input(format!("the safetensors header is broken: {error}")))?;
    let describe = |name: String| {
        let tensor = header.info(&name)?;
        Some((name, tensor.dtype.to_string(), tensor.shape.clone(), tensor.data_offsets))
    };
    let tensors = header.offset_keys().into_iter().filter_map(describe).collect();
    Ok((tensors, header.metadata().clone().map(BTreeMap::from_iter)))
}
