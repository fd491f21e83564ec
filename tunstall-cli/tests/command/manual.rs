//! The manual's examples, carried out as a reader would.

use std::fs;
use std::path::Path;

use crate::Folder;

const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(Path::new(CHECKOUT).join(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

/// Runs each `sh` block, expects it to have printed a `text` block that follows, and saves any other block under the name in its
/// first line.
fn follow(page: &str, folder: &Folder) {
    let setting = format!(
        "export CARGO_NET_OFFLINE=true CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0 CARGO_TARGET_DIR='{}/users'\n",
        env!("CARGO_TARGET_TMPDIR")
    );
    let mut printed = None;
    for (language, text) in blocks(page) {
        match &*language {
            "sh" => {
                let script = text.replace("../tunstall/", &format!("'{CHECKOUT}'/"));
                printed = Some(folder.shell(&(setting.clone() + &script)).text());
            }
            "text" => {
                let printed = printed.as_deref().unwrap();
                assert!(
                    printed.contains(text.trim_end()),
                    "{page} shows other output than:\n{printed}"
                );
            }
            // The Python package's tests run these.
            "python" if !text.starts_with('#') => {}
            _ => folder.write(text.split_whitespace().nth(1).unwrap(), &text),
        }
    }
    assert!(printed.is_some(), "{page} runs nothing");
}

/// Follows a recipe in a new crate, which has any `files` that the recipe asks the reader to bring.
fn cook(recipe: &str, files: &[(&str, &[u8])]) {
    let folder = Folder::new();
    fs::create_dir(folder.0.path().join("src")).unwrap();
    folder.write(
        "Cargo.toml",
        format!("[package]\nname = '{recipe}'\nedition = '2024'\n[workspace]"),
    );
    folder.write("Cargo.lock", fs::read(Path::new(CHECKOUT).join("Cargo.lock")).unwrap());
    folder.write("src/main.rs", "");
    files.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    follow(&format!("docs/recipes/{recipe}.md"), &folder);
}

fn wave() -> impl Iterator<Item = f32> {
    (0..20_000u16).map(|at| (f32::from(at) / 9.0).sin())
}

fn weather() -> String {
    let row = |(at, height): (usize, f32)| {
        format!(
            "2023-10-28 {:02}:{:02}:35,{:.2},{:.1},{}\n",
            at / 60,
            at % 60,
            19.0 + height,
            1013.0 + height / 2.0,
            at / 300
        )
    };
    "Time UTC,Temp C,Pressure,Status\n".to_owned()
        + &String::from_iter(wave().enumerate().take(1000).map(row))
}

#[test]
fn packets() {
    cook("packets", &[]);
}

#[test]
fn column() {
    cook("column", &[]);
}

#[test]
fn weights() {
    let header = r#"{"w":{"dtype":"BF16","shape":[20000],"data_offsets":[0,40000]}}"#;
    let mut file = [&(header.len() as u64).to_le_bytes(), header.as_bytes()].concat();
    file.extend(wave().flat_map(|weight| ((weight.to_bits() >> 16) as u16).to_le_bytes()));
    let mut tuned = file.clone();
    tuned[100..].iter_mut().step_by(6).for_each(|byte| *byte ^= 1);
    cook("weights", &[("base.safetensors", &file), ("tuned.safetensors", &tuned)]);
}

#[test]
fn bitmap() {
    cook("bitmap", &[]);
}

#[test]
fn strings() {
    cook("strings", &[]);
}

#[test]
#[ignore = "needs cc, node, simavr and otto"]
fn lorawan() {
    let folder = Folder::new();
    follow("docs/recipes/lorawan.md", &folder);

    // The same program on an AVR, with its output on the serial port, and the formatter in ChirpStack 3's engine.
    let serial = "#include <avr/io.h>\n#include <stdio.h>\n\
        static int put(char character, FILE *file) { (void)file; loop_until_bit_is_set(UCSR0A, UDRE0); UDR0 = character; return 0; }\n\
        __attribute__((constructor)) static void open_port(void) { UCSR0B = 1 << TXEN0; fdevopen(put, NULL); }\n\
        __attribute__((destructor)) static void stop(void) { __asm__(\"cli\\nsleep\"); }\n";
    folder.write("serial.c", serial);
    let printed = folder.shell(
"avr-gcc -mmcu=atmega328p -Os -std=c99 main.c weather.c serial.c -o sensor.elf
        timeout 20 simavr -m atmega328p -f 16000000 sensor.elf 2>&1 | sed 's/.\\[32m//' | grep -oE '[0-9a-f]{12,}' | tee packets.txt | otto formatter.js 1
        ./sensor | cmp - packets.txt",
);
    assert!(printed.text().contains(r#""temp_c":19.95"#));
}

#[test]
#[ignore = "needs cc and python3"]
fn flash() {
    follow("docs/recipes/flash.md", &Folder::new());
}

#[test]
#[ignore = "needs Arduino's AVR core and simavr"]
fn arduino() {
    let folder = Folder::new();
    follow("docs/recipes/arduino.md", &folder);
    folder.write(
        "sketch.cpp",
        [&b"#include <Arduino.h>\n"[..], &folder.read("station.ino")].concat(),
    );
    let printed = folder.shell(
        "avr=/usr/share/arduino/hardware/arduino/avr; core=$avr/cores/arduino
        avr-gcc -std=gnu11 -std=gnu++11 -mmcu=atmega328p -DF_CPU=16000000L -DDECIMAL_DIG=9 -Os -w -ffunction-sections -Wl,--gc-sections -I$core -I$avr/variants/standard \\
            messages.c $core/wiring.c $core/hooks.c $core/main.cpp $core/Print.cpp $core/HardwareSerial.cpp $core/HardwareSerial0.cpp $core/abi.cpp \\
            -x c++ sketch.cpp -o sketch.elf
        timeout 3 simavr -m atmega328p -f 16000000 sketch.elf 2>&1 || true",
    );
    let printed = printed.text();
    assert!(
        printed.contains("The battery is low. Connect the charger.")
            && printed.contains("Der Sensor antwortet nicht")
    );
}

#[test]
#[ignore = "needs cmake and scons"]
fn firmware_builds() {
    let folder = Folder::new();
    fs::create_dir(folder.0.path().join("src")).unwrap();
    follow("docs/recipes/firmware-builds.md", &folder);
    // PlatformIO runs an extra script so, with these two variables.
    folder.write(
        "SConstruct",
        "env = Environment(PROJECT_DIR=Dir('.').abspath, PROJECT_SRC_DIR=Dir('src').abspath)\n\
         SConscript('codecs_to_c.py', exports='env')\n\
         env.Program('firmware', Glob('src/*.c'))",
    );
    for (build, program) in [("cmake --build build", "build/firmware"), ("scons", "./firmware")] {
        let with = |weights: &str| {
            folder.write("door.toml", format!("bits = 8\nweights = {weights}"));
            folder.shell(&format!("{build} >&2; {program}"))
        };
        assert_eq!(with("[1, 1]").text(), "14 bytes\n");
        assert_eq!(with("[999, 1]").text(), "3 bytes\n");
        let wrong = with("[1, -1]");
        assert!(wrong.code != Some(0) && wrong.stderr.contains("door.toml:2"));
    }
    let build_twice =
        "echo 'weights = [9, 1]' >door.toml; cmake --build build >&2; cmake --build build";
    assert!(!folder.shell(build_twice).text().contains("Generating"));
}

#[test]
fn run_time() {
    cook("run-time", &[]);
}

#[test]
#[ignore = "needs python3"]
fn other_languages() {
    follow("docs/recipes/other-languages.md", &Folder::new());
}

#[test]
fn the_method_s_page_shows_real_output() {
    follow("docs/method.md", &Folder::new());
}

#[test]
fn the_other_pages_commands_run() {
    for page in ["README.md", "docs/command.md", "docs/choosing.md", "docs/readings.md"] {
        let is_command =
            |(language, text): &(String, String)| language == "sh" && !text.contains("cargo ");
        let script: String =
            blocks(page).into_iter().filter(is_command).map(|(_, text)| text).collect();
        assert!(script.contains("tunstall "));
        let folder = Folder::new();
        folder.write("readings.bin", &crate::flips()[..20_000]);
        folder.write("log.csv", weather());
        folder.shell(&script).bytes();
    }
}
