//! The keys of a codec of numbers or bits.

use serde::Serializer;
use serde::ser::SerializeMap;

use crate::distribution::Values;

/// As a spec spells them. The keys after `scale` stand only where they are in use.
pub(super) fn serialise<S: Serializer>(values: &Values, serializer: S) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(None)?;
    match values {
        Values::Symbols => {}
        Values::Bits(order) => map.serialize_entry("bit_order", order.name())?,
        Values::Numbers(numbers) => {
            map.serialize_entry("differences", &numbers.differences)?;
            map.serialize_entry("channels", &numbers.channels)?;
            map.serialize_entry("scale", &numbers.scale())?;
            if let Some(decimals) = numbers.decimals {
                map.serialize_entry("decimals", &decimals)?;
            }
            if numbers.step > 1 {
                map.serialize_entry("step", &numbers.step)?;
            }
            if let Some(top) = numbers.top_exponent {
                map.serialize_entry("top_exponent", &top)?;
            }
            if numbers.zero_bits > 0 {
                map.serialize_entry("zero_bits", &numbers.zero_bits)?;
            }
            if numbers.outliers {
                map.serialize_entry("outliers", &true)?;
            }
            if numbers.big_endian {
                map.serialize_entry("byte_order", "big")?;
            }
        }
    }
    map.end()
}
