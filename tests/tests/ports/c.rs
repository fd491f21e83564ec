//! Generated C, on this machine and on emulated chips.

use tempfile::TempDir;
use tunstall_core::{CFiles, Code, Spec, Strings};
use tunstall_tests::{spec, specs};

use crate::cases::{self, Case};
use crate::{folder, for_each_spec, shell};

pub(crate) const STRICT: &str = "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror";

/// Compiling for a board with a Cortex-M0, and running `arm.elf` on it.
const FOR_MICROBIT: &str = "arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb -nostartfiles -Wl,--section-start=.vectors=0,-Ttext=64,-Tbss=0x20000000,-estart";
const MICROBIT: &str =
    "timeout 60 qemu-system-arm -M microbit -nographic -semihosting -kernel arm.elf </dev/null";

const SCRIPT_AS_C: &str = "od -An -v -tu1 script | sed 's/[0-9]\\+/&,/g' >script.inc";

/// Whether the cases of the spec with this `text` fit a small chip.
fn has_few_channels(text: &str) -> bool {
    !text.contains("channels = 1") || text.contains("channels = 1\n")
}

/// What `driver.c` reads: numbers of seven bits per byte.
fn script(cases: &[Case]) -> Vec<u8> {
    let mut numbers = vec![cases.len() as u32];
    for Case { call, room, input, outcome } in cases {
        numbers.extend([*call as u32, *room as u32, input.len() as u32].iter().chain(input));
        match outcome {
            Some((output, read)) => {
                numbers.extend([output.len() as u32 + 1, *read as u32].iter().chain(output))
            }
            None => numbers.push(0),
        }
    }
    numbers
        .into_iter()
        .flat_map(|number| tunstall_tests::reference::leb128(number.into()))
        .collect()
}

fn files(files: &CFiles, script: &[u8]) -> TempDir {
    folder(&[
        ("tried.h", files.header().as_bytes()),
        ("tried.c", files.source(Some("tried.h")).as_bytes()),
        ("script", script),
    ])
}

/// A folder with the codec and its cases, the flag that gives the driver its type, and what the driver should print.
fn prepare(name: &str, spec: &Spec, lens: &[usize]) -> (TempDir, String, String) {
    let (generated, cases) = (
        CFiles::of_codec(spec, Some("Tried")).unwrap(),
        cases::of(&Code::build(spec).unwrap(), name, lens),
    );
    let value_type =
        generated.header().split("tried_encode(const ").nth(1).unwrap().split(' ').next().unwrap();
    (
        files(&generated, &script(&cases)),
        format!("-I. -DVALUE={value_type}"),
        format!("{} cases pass", cases.len()),
    )
}

#[test]
fn a_header_reads_as_a_manual() {
    let spec = spec("name = 'Sensor'\ntype = 'i16'\nchannels = 3\ndifferences = 1\nbits = 5");
    insta::assert_snapshot!("sensor_h", CFiles::of_codec(&spec, None).unwrap().header());
}

#[test]
fn a_small_codec_has_only_what_it_uses() {
    let spec =
        spec("name = 'Letters'\nlayout = 'compact'\nsize = 4\nsymbols = { A = 0.8, B = 0.2 }");
    insta::assert_snapshot!(
        "letters_c",
        CFiles::of_codec(&spec, None).unwrap().source(Some("letters.h"))
    );
}

#[test]
#[ignore = "needs gcc"]
fn it_equals_rust_under_the_sanitizers() {
    for_each_spec(50, |name, spec| {
        let (folder, flags, passed) = prepare(name, spec, &[0, 1, 7, 65, 200, 900, 9000]);
        let sanitized = "-fsanitize=address,undefined -fno-sanitize-recover=all";
        let printed = shell(
            &folder,
            &format!(
                "gcc -std=c99 {STRICT} {sanitized} {flags} tried.c $HERE/driver.c; ./a.out <script"
            ),
        );
        assert!(printed.contains(&passed), "{printed}");
    });
}

#[test]
#[ignore = "needs g++, clang and cppcheck"]
fn it_is_clean_as_cpp_and_in_halves_and_two_codecs_link() {
    for (_, spec) in specs::random(10) {
        let [one, two] = ["One", "Int"].map(|name| CFiles::of_codec(&spec, Some(name)).unwrap());
        let both = format!(
            "{}{}int main(void) {{ return one_decode(0, 0, 0, 0) == int_decode(0, 0, 0, 0); }}\n",
            one.header(),
            two.header()
        );
        let folder = folder(&[
            ("one.c", one.source(None).as_bytes()),
            ("two.c", two.source(None).as_bytes()),
            ("both.c", both.as_bytes()),
        ]);
        shell(&folder, &format!(
            "g++ -x c++ -std=c++11 {STRICT} -O2 -c one.c; clang -std=c99 {STRICT} -DINT_NO_ENCODER -c two.c; gcc {STRICT} both.c one.o two.o
            clang -x c++ {STRICT} -DINT_NO_DECODER -fsyntax-only two.c
            cppcheck --quiet --error-exitcode=1 --enable=warning,portability -U__AVR__ -UESP8266 two.c"
        ));
    }
}

#[test]
#[ignore = "needs cross compilers, simavr and QEMU"]
fn it_equals_rust_on_small_chips_and_in_big_endian() {
    for (name, spec) in specs::random(20).into_iter().filter(|(name, _)| has_few_channels(name)) {
        let (folder, flags, passed) = prepare(&name, &spec, &[5, 70]);
        let build = format!("-std=c99 {STRICT} -Os {flags} tried.c $HERE/driver.c");
        let printed = shell(&folder, &format!(
            "{SCRIPT_AS_C}
            avr-gcc -mmcu=atmega328p {build} -o avr.elf; timeout 60 simavr -m atmega328p -f 16000000 avr.elf
            {FOR_MICROBIT} {build} -o arm.elf; {MICROBIT}
            powerpc-linux-gnu-gcc -static {build} -o big.elf; qemu-ppc big.elf <script"
        ));
        assert_eq!(printed.matches(&passed).count(), 3, "{name}\n{printed}");
    }
}

#[test]
#[ignore = "needs gcc and simavr"]
fn strings_come_back_here_and_on_avr() {
    let awkward = include_str!("../../strings/awkward.txt");
    for (file, wanted) in
        [("awkward.txt", awkward), ("errors.toml", "Battery low\none\ntwo\0\n\nÖffnen\n")]
    {
        let strings = Strings::from_file(format!("strings/{file}")).unwrap();
        let folder = files(&CFiles::of_strings(&strings, Some("Tried")).unwrap(), &[]);
        let build = format!("-std=c99 {STRICT} -Os -I. tried.c $HERE/strings.c");
        assert_eq!(
            shell(
                &folder,
                &format!(
                    "gcc -fsanitize=address,undefined {build}; ./a.out; g++ -x c++ {STRICT} -fsyntax-only tried.c"
                )
            ),
            wanted
        );
        let printed = shell(
            &folder,
            &format!(
                "avr-gcc -mmcu=atmega328p {build}; timeout 60 simavr -m atmega328p -f 16000000 a.out"
            ),
        );
        assert!(
            printed.contains(wanted.lines().find(|line| line.starts_with(['B', 'S'])).unwrap()),
            "{printed}"
        );
    }
}

/// Makes the tables of `tried.c` lie past the first 64 KB of an AVR's flash, as other data in a large program would.
const PAST_64_KB: &str = "printf '.section .progmem.filler, \"a\"\n.skip 70000\n' >filler.s";
const ATMEGA2560: &str = "timeout 60 simavr -m atmega2560 -f 16000000 a.out";

#[test]
#[ignore = "needs avr-gcc and simavr"]
fn tables_past_64_kb_of_an_avr_s_flash_are_read_right() {
    let build = format!("avr-gcc -mmcu=atmega2560 -std=c99 {STRICT} -Os");
    for (name, spec) in specs::random(7) {
        let (folder, flags, passed) = prepare(&name, &spec, &[5, 70]);
        let script = format!(
            "{SCRIPT_AS_C}; {PAST_64_KB}; {build} {flags} $HERE/driver.c filler.s tried.c; avr-nm a.out | grep '^0001.... . tried_pool'; {ATMEGA2560}"
        );
        let printed = shell(&folder, &script);
        assert!(printed.contains(&passed), "{name}\n{printed}");
    }
    let strings = Strings::from_file("strings/errors.toml").unwrap();
    let folder = files(&CFiles::of_strings(&strings, Some("Tried")).unwrap(), &[]);
    let printed = shell(
        &folder,
        &format!("{PAST_64_KB}; {build} -I. $HERE/strings.c filler.s tried.c; {ATMEGA2560}"),
    );
    assert!(printed.contains("Battery low"), "{printed}");
}

#[test]
#[ignore = "needs avr-gcc"]
fn a_table_too_large_for_a_chip_names_the_limit() {
    let folder = files(
        &CFiles::of_codec(&spec("bits = 15\nweights = [3, 2, 1]"), Some("Tried")).unwrap(),
        &[],
    );
    let printed = shell(&folder, "gcc -c tried.c; ! avr-gcc -mmcu=atmega2560 -c tried.c");
    let first = printed.lines().find(|line| line.contains("error")).unwrap();
    assert!(first.contains("32767") && first.contains("--max-table-bytes"), "{printed}");
}

#[test]
#[ignore = "needs SDCC and uCsim"]
fn it_equals_rust_under_sdcc() {
    let run = "timeout 60 sstm8 -t STM8S208 -I 'if=rom[0x57ff],out=printed' -e 'expression sp_limit=0' -e run -e quit driver.ihx >/dev/null </dev/null; cat printed";
    for (name, spec) in
        specs::random(20).into_iter().filter(|(name, _)| has_few_channels(name)).take(9)
    {
        let (folder, flags, passed) = prepare(&name, &spec, &[5, 70]);
        let build = "sdcc -mstm8 --std-c99 --max-allocs-per-node 100";
        let printed = shell(
            &folder,
            &format!(
                "{SCRIPT_AS_C}; {build} -c tried.c; {build} {flags} $HERE/driver.c tried.rel; {run}"
            ),
        );
        assert!(printed.contains(&passed), "{name}\n{printed}");
    }
}

#[test]
#[ignore = "needs g++ and Arduino's AVR core"]
fn every_name_has_the_codec_s_prefix() {
    let strings = Strings::from_file("strings/errors.toml").unwrap();
    let mut all = vec![CFiles::of_strings(&strings, Some("Tried")).unwrap()];
    let mut unit = String::from(
        "#include <Arduino.h>\n#define FLASH ((void *)0x40022000)\n#include \"tried0.c\"\n",
    );
    for (number, (_, spec)) in (1..).zip(specs::random(10)) {
        all.push(CFiles::of_codec(&spec, Some(&format!("Tried{number}"))).unwrap());
        unit += &format!("#include \"tried{number}.c\"\n").repeat(2);
    }
    let folder = folder(&[("unit.cpp", unit.as_bytes())]);
    for (number, files) in all.iter().enumerate() {
        let source = files.source(None);
        let defined = source.lines().filter_map(|line| line.strip_prefix("#define "));
        assert!(
            defined
                .map(str::to_lowercase)
                .all(|name| name.trim_start_matches("tunstall_").starts_with("tried"))
        );
        std::fs::write(folder.path().join(format!("tried{number}.c")), source).unwrap();
    }
    let foreign = shell(&folder, "avr=/usr/share/arduino/hardware/arduino/avr
        avr-g++ -std=gnu++11 -mmcu=atmega2560 -Os -Werror -DF_CPU=16000000L -I$avr/cores/arduino -I$avr/variants/mega -fsyntax-only unit.cpp
        gcc -c tried*.c; nm --defined-only --just-symbols tried*.o | grep -v -e tried -e '^$' || true");
    assert_eq!(foreign, "");
}

/// The flash and the static RAM that the function `entry` takes with all that it needs, on a Cortex-M0+.
pub(crate) fn linked_size(folder: &TempDir, entry: &str) -> (usize, usize) {
    let flags = "-mcpu=cortex-m0plus -mthumb -Os -ffunction-sections -fdata-sections -Wl,--gc-sections -nostartfiles";
    let script = format!(
        "arm-none-eabi-gcc {flags} -Wl,-e{entry} tried.c; arm-none-eabi-gcc {flags} -c tried.c
        arm-none-eabi-size a.out tried.o | awk 'NR == 2 {{ print $1 + $2 }} NR == 3 {{ print $2 + $3 }}'"
    );
    let sizes: Vec<usize> =
        shell(folder, &script).lines().map(|size| size.parse().unwrap()).collect();
    (sizes[0], sizes[1])
}

#[test]
#[ignore = "needs a cross compiler and QEMU"]
fn a_cortex_m0_keeps_its_budgets() {
    let heart = CFiles::of_codec(
        &Spec::from_file("../examples/cortex-m/heart.toml").unwrap(),
        Some("Tried"),
    )
    .unwrap();
    let folder = files(&heart, &[]);
    let (flash, ram) = linked_size(&folder, "tried_fill");
    let stack = shell(
        &folder,
        &format!("{FOR_MICROBIT} -Os -I. tried.c $HERE/stack.c -o arm.elf; {MICROBIT}"),
    );
    println!("fill takes {flash} bytes of flash and {stack} of stack");
    assert!(flash <= 4096 && ram == 0 && (32..=256).contains(&stack.parse().unwrap()));

    let strings =
        CFiles::of_strings(&Strings::from_file("strings/awkward.txt").unwrap(), Some("Tried"))
            .unwrap();
    let table: usize = strings
        .header()
        .split("TRIED_TABLE_BYTES ")
        .nth(1)
        .unwrap()
        .lines()
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let (flash, ram) = linked_size(&files(&strings, &[]), "tried_get");
    println!("get takes {} bytes of code", flash - table);
    assert!(flash - table <= 400 && ram == 0);
}

#[test]
#[ignore = "needs gcc"]
fn strings_come_back_at_every_width() {
    for (seed, count) in (0..).zip([0, 3, 16, 17, 32, 90, 300, 1000, 3000, 9000, 20_000]) {
        let mut random = fastrand::Rng::with_seed(seed);
        let words =
            Vec::from_iter((0..count / 4 + 2).map(|_| {
                String::from_iter((0..random.usize(1..7)).map(|_| random.alphanumeric()))
            }));
        let text = String::from_iter((0..count).map(|_| {
            String::from_iter(
                (0..random.usize(..6)).map(|_| words[random.usize(..words.len())].as_str()),
            ) + "\n"
        }));
        let strings =
            Strings::from_file(folder(&[("lines.txt", text.as_bytes())]).path().join("lines.txt"))
                .unwrap();
        let folder = files(&CFiles::of_strings(&strings, Some("Tried")).unwrap(), &[]);
        let flags = if count == 0 { "" } else { STRICT };
        assert!(
            shell(
                &folder,
                &format!(
                    "gcc -std=c99 {flags} -fsanitize=address,undefined -I. tried.c $HERE/strings.c; ./a.out"
                )
            ) == text
        );
    }
}

#[test]
#[ignore = "needs gcc"]
fn strings_come_in_each_language_and_in_a_display_s_codes() {
    let charset = folder(&[("lcd.toml", "'°' = 0xFF\n'Ö' = 0xEF\n'\"' = 1".as_bytes())]);
    let strings = Strings::from_files(&["strings/ui/en.toml", "strings/ui/de.po"])
        .unwrap()
        .with_charset(charset.path().join("lcd.toml"))
        .unwrap();
    let program = r#"#include <string.h>
        #include "tried.h"
        static char out[TRIED_MAX_LEN + 1];
        static int is(int language, size_t index, const char *wanted) { return tried_get_in(language, index, out, sizeof out) >= 0 && !strcmp(out, wanted); }
        int main(void) {
            return !(is(TRIED_LANGUAGE_DE, TRIED_MENU_OPEN, "\1\357ffnen\1") && is(TRIED_LANGUAGE_DE, TRIED_LEVEL, "%2$s: %1$d \377")
                && is(TRIED_LANGUAGE_DE, TRIED_LOW_BATTERY, "Battery low") && is(TRIED_LANGUAGE_EN, TRIED_MENU_OPEN, "Open") && !is(TRIED_LANGUAGES, 0, ""));
        }"#;
    let folder = files(&CFiles::of_strings(&strings, Some("Tried")).unwrap(), program.as_bytes());
    shell(
        &folder,
        &format!("gcc -std=c99 {STRICT} -fsanitize=address,undefined tried.c -x c script; ./a.out"),
    );
}
