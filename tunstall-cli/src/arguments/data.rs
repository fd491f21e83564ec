//! The flags that `train` and `encode` share: what the data is, and how to trade size for speed.

use clap::{Args, ValueEnum, value_parser};
use tunstall_core::train::{Data, DataType, Preference};
use tunstall_core::{BitOrder, limits};

#[derive(Args)]
pub(crate) struct DataFlags {
    /// The type of the data: bytes, bit, u8, i8, u16, i16, i24, u32, i32, u64, i64, bf16, f16, f32 or f64. With auto, the file's header and a trial decide [default: bytes for train, auto for encode]
    #[arg(long = "type", value_name = "TYPE", value_parser = data, conflicts_with = "lines")]
    data: Option<Type>,
    /// For numbers: how many channels are interleaved, such as 2 for stereo sound [default: 1; train also tries the header's]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=limits::CHANNELS as i64))]
    channels: Option<u16>,
    /// For numbers: which byte of a value comes first [default: little; train reads it from the header]
    #[arg(long, value_name = "ORDER", value_parser = ["little", "big"])]
    byte_order: Option<String>,
    /// For bits: which bit of a byte comes first [default: msb]
    #[arg(long, value_name = "ORDER", value_parser = ["msb", "lsb"])]
    bit_order: Option<String>,
}

#[derive(Clone, Copy)]
enum Type {
    Auto,
    Given(Data),
}

impl DataFlags {
    /// `None` stands for `auto`.
    pub(crate) fn data_or(&self, default: Option<Data>) -> Option<Data> {
        match self.data {
            None => default,
            Some(Type::Auto) => None,
            Some(Type::Given(Data::Bits(_))) if self.bit_order.as_deref() == Some("lsb") => {
                Some(Data::Bits(BitOrder::Lsb))
            }
            Some(Type::Given(data)) => Some(data),
        }
    }

    pub(crate) fn big_endian(&self) -> Option<bool> {
        self.byte_order.as_deref().map(|order| order == "big")
    }

    /// `data_type`, with any channels and byte order that the flags give.
    pub(crate) fn apply_to(&self, mut data_type: DataType) -> DataType {
        if let Data::Numbers(_) = data_type.data {
            data_type.big_endian = self.big_endian().unwrap_or(data_type.big_endian);
            data_type.channels = self.channels.map_or(data_type.channels, usize::from);
        }
        data_type
    }

    pub(super) fn problem(&self, may_be_numbers: bool) -> Option<&'static str> {
        if !may_be_numbers && (self.channels.is_some() || self.byte_order.is_some()) {
            return Some(
                "`--channels` and `--byte-order` are for numbers; give a `--type` such as i16 or u8",
            );
        }
        (self.bit_order.is_some() && !matches!(self.data, Some(Type::Given(Data::Bits(_)))))
            .then_some("`--bit-order` is for `--type bit`")
    }
}

fn data(text: &str) -> Result<Type, String> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Type::Auto);
    }
    Data::read(text).map(Type::Given).map_err(|error| error + ", auto")
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Prefer {
    /// The smallest code
    Size,
    /// The code that decodes fastest, of those up to 6 % larger than the smallest
    Speed,
    /// The code that encodes and decodes fastest, of those up to 12 % larger than the smallest
    Fastest,
}

impl Prefer {
    pub(crate) fn or_balance(prefer: Option<Self>) -> Preference {
        match prefer {
            None => Preference::Balance,
            Some(Self::Size) => Preference::Size,
            Some(Self::Speed) => Preference::Speed,
            Some(Self::Fastest) => Preference::Fastest,
        }
    }
}
