//! The golden messages with no `std`, for targets that have no test harness. `.ci/targets` builds this for each of them, and runs
//! it as WebAssembly.

#![no_std]

use tunstall::__private::Kernel;
use tunstall::Codec;
use tunstall::stream::Decoder;

macro_rules! file {
    ($($part:expr),*) => { include_bytes!(concat!("../../", $($part),*)) };
}

fn round_trips<C: Codec<Symbol = u8>>(input: &[u8], message: &[u8]) -> bool {
    let mut buffer = [0; 6100];
    let mut agrees = |kernel| {
        let coder = C::coder().with_kernel(kernel);
        coder.encode_into(input, &mut buffer).is_ok_and(|len| buffer[..len] == *message)
            && coder.decode_into(message, &mut buffer).is_ok_and(|len| buffer[..len] == *input)
    };
    Kernel::available().all(&mut agrees)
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
    // The tables of these do not fit 16 bits of memory.
    #[cfg(not(target_pointer_width = "16"))]
    let small = [
        small[0],
        !golden!(
            "textbook" = "../golden/textbook.toml",
            "plural" = "../golden/plural.toml",
            "accepting" = "../golden/accepting.toml",
            "memory" = "../golden/memory.toml",
            "detours" = "../golden/detours.toml"
        )
        .contains(&false),
    ];
    released.into_iter().chain(small).filter(|passed| !passed).count()
}

#[cfg(target_family = "wasm")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}
