//! The golden messages with no `std`, for targets that have no test harness. `.ci/targets` builds this for each of them, and runs
//! it as WebAssembly.

#![no_std]

use tunstall::__private::Kernel;
use tunstall::column::Column;
use tunstall::stream::Decoder;
use tunstall::{Codec, Coder};

const BUFFER: usize = 6100;

macro_rules! file {
    ($($part:expr),*) => { include_bytes!(concat!("../../", $($part),*)) };
}

fn agrees(coder: Coder<'_>, input: &[u8], message: &[u8]) -> bool {
    let mut buffer = [0; BUFFER];
    Kernel::available().map(|kernel| coder.with_kernel(kernel)).all(|coder| {
        coder.encode_into(input, &mut buffer).is_ok_and(|len| buffer[..len] == *message)
            && coder.decode_into(message, &mut buffer).is_ok_and(|len| buffer[..len] == *input)
    })
}

fn round_trips<C: Codec<Symbol = u8>>(input: &[u8], message: &[u8]) -> bool {
    let mut buffer = [0; BUFFER];
    agrees(C::coder(), input, message)
        && Decoder::<C>::message()
            .decode(message, &mut buffer)
            .is_ok_and(|progress| buffer[..progress.written] == *input)
}

macro_rules! released {
    ($($name:literal = $codec:ident),*) => {[$({
        mod generated {
            include!(concat!("../../released/codecs/", $name, ".rs"));
        }
        round_trips::<generated::$codec>(file!("released/codecs/", $name, ".input"), file!("released/codecs/", $name, ".message"))
    }),*]};
}

macro_rules! golden {
    ($($name:literal = $spec:literal),*) => {[$({
        tunstall::tunstall_codec!(name = Golden, file = $spec);
        round_trips::<Golden>(file!("golden/input.bin"), file!("golden/", $name, ".message"))
    }),*]};
}

/// Numbers and bits, by the bytes that a file of them has.
macro_rules! layered {
    ($($name:literal = $spec:literal),*) => {[$({
        tunstall::tunstall_codec!(name = Golden, file = $spec);
        agrees(Golden::coder(), &file!("golden/values.bin")[..600], file!("golden/", $name, ".message"))
    }),*]};
}

/// Whether the golden column's checksum holds and its rows are right.
fn reads_the_column(coder: Coder<'_>) -> bool {
    let (input, mut buffer) = (file!("golden/input.bin"), [0; 400]);
    Column::open(coder, file!("golden/textbook.v1.column")).is_ok_and(|column| {
        column.verify().is_ok()
            && (0..70).all(|row| {
                column
                    .row_into(row, &mut buffer)
                    .is_ok_and(|len| buffer[..len] == input[50 * row..][..row % 41])
            })
    })
}

/// How many of the checks fail.
#[unsafe(no_mangle)]
pub extern "C" fn failures() -> usize {
    let released = released!(
        "slots4" = Slots4,
        "slots16" = Slots16,
        "spans32" = Spans32,
        "compact_detours" = CompactDetours,
        "detours" = Detours,
        "runs16" = Runs16,
        "strides4" = Strides4,
        "grid" = Grid
    );
    let small = golden!("written" = "../golden/written.toml");
    let layered = layered!("halves" = "../golden/halves.toml", "bitmap" = "../golden/bitmap.toml");
    tunstall::tunstall_codec!(file = "../golden/textbook.toml");
    // The tables of these do not fit 16 bits of memory.
    #[cfg(target_pointer_width = "16")]
    let large: [bool; 0] = [];
    #[cfg(not(target_pointer_width = "16"))]
    let large = golden!(
        "textbook" = "../golden/textbook.toml",
        "plural" = "../golden/plural.toml",
        "accepting" = "../golden/accepting.toml",
        "memory" = "../golden/memory.toml",
        "detours" = "../golden/detours.toml"
    );
    let all = released.into_iter().chain(small).chain(layered).chain(large);
    all.chain([reads_the_column(Textbook::coder())]).filter(|passed| !passed).count()
}

#[cfg(target_family = "wasm")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}
