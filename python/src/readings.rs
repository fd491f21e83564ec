//! Packets of rows, as whole numbers. `tunstall/_readings.py` gives them names, decimals and times.

use std::path::PathBuf;

use pyo3::prelude::*;
use tunstall::Spec;
use tunstall_core::limits;

use crate::error::bad_input;
use crate::memory::Bytes;

/// A value for each field, or `None` where it is missing.
type Row = Vec<Option<i64>>;

#[pyclass(frozen, module = "tunstall._native")]
pub(crate) struct Fields(tunstall_core::Fields);

#[pymethods]
impl Fields {
    /// The fields of the spec with that `text`. Errors call it `path`.
    #[new]
    fn new(text: &[u8], path: PathBuf) -> PyResult<Self> {
        let spec = Spec::from_reader(text, &path.to_string_lossy()).map_err(bad_input)?;
        spec.fields()
            .cloned()
            .map(Self)
            .ok_or_else(|| bad_input("the spec has no fields; `Code` takes such a spec"))
    }

    /// Each field's name, type, decimals, and whether it is optional.
    fn meanings(&self) -> Vec<(&str, &str, u32, bool)> {
        self.0
            .meanings()
            .iter()
            .map(|field| (&*field.name, field.field_type.name(), field.decimals, field.is_optional))
            .collect()
    }

    fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }

    fn rows(&self, packet: Bytes) -> PyResult<Vec<Row>> {
        let values = |row: Vec<Option<u32>>| {
            row.into_iter()
                .zip(self.0.meanings())
                .map(|(bits, field)| Some(field.field_type.value(bits?)))
                .collect()
        };
        Ok(self.0.rows(packet.as_ref()).map_err(bad_input)?.into_iter().map(values).collect())
    }

    /// Every value must fit its field.
    fn packets(&self, py: Python<'_>, rows: Vec<Row>, room: i64) -> PyResult<Vec<Vec<u8>>> {
        let room =
            usize::try_from(room).ok().filter(|room| (1..=limits::PACKET_BYTES).contains(room));
        let room = room.ok_or_else(|| {
            bad_input(format!("a packet has 1 to {} bytes", limits::PACKET_BYTES))
        })?;
        let rows = Vec::from_iter(
            rows.into_iter()
                .map(|row| row.into_iter().map(|value| value.map(|value| value as u32)).collect()),
        );
        py.detach(|| {
            let (mut packets, mut done) = (Vec::new(), 0);
            while done < rows.len() {
                let (packet, count) = self.0.fill(&rows[done..], room);
                if count == 0 {
                    return Err(bad_input(format!(
                        "row {done} does not fit any packet of {room} bytes"
                    )));
                }
                packets.push(packet);
                done += count;
            }
            Ok(packets)
        })
    }
}
