//! Specs with fields in C and JavaScript, against Rust.

use tunstall_core::{CFiles, Spec, javascript, lorawan_formatter, lorawan_formatter_by_port};
use tunstall_tests::{hex, readings, spec};

use crate::c::{STRICT, linked_size};
use crate::{folder, shell};

/// Sound and forged packets, and what each must give when it is decoded and encoded again.
fn cases(spec: &Spec, rows: &[readings::Row], count: usize) -> (Vec<Vec<u8>>, String) {
    let fields = spec.fields().unwrap();
    let sound = rows.chunks(9).take(count).map(|rows| fields.fill(rows, 51).0);
    let packets = Vec::from_iter(
        sound.zip(0..).flat_map(|(packet, seed)| [readings::forged(spec, &packet, seed), packet]),
    );
    let again = |packet: &Vec<u8>| {
        format!(
            "<{}>",
            fields.rows(packet).map_or(String::new(), |rows| hex(&fields.fill(&rows, 60).0))
        )
    };
    let wanted = packets.iter().map(again).collect();
    (packets, wanted)
}

fn results(printed: &str) -> String {
    printed
        .split('<')
        .skip(1)
        .map(|rest| format!("<{}>", rest.split('>').next().unwrap()))
        .collect()
}

#[test]
#[ignore = "needs gcc, g++, cppcheck, avr-gcc and simavr"]
fn c_equals_rust_here_and_on_avr() {
    for seed in 0..10 {
        let (_, spec, rows) = readings::trained(seed);
        let (files, (packets, wanted)) =
            (CFiles::of_codec(&spec, Some("Tried")).unwrap(), cases(&spec, &rows, 30));
        let listed = String::from_iter(
            packets
                .iter()
                .flat_map(|packet| [&[packet.len() as u8], &packet[..]].concat())
                .map(|byte| format!("{byte},")),
        );
        let folder = folder(&[
            ("tried.h", files.header().as_bytes()),
            ("tried.c", files.source(Some("tried.h")).as_bytes()),
            ("packets.inc", listed.as_bytes()),
        ]);
        let build = format!("-std=c99 {STRICT} -I. tried.c $HERE/readings.c");
        let sanitized =
            format!("gcc -fsanitize=address,undefined -fno-sanitize-recover=all {build}; ./a.out");
        assert_eq!(results(&shell(&folder, &sanitized)), wanted);
        assert_eq!(
            results(&shell(
                &folder,
                &format!(
                    "avr-gcc -mmcu=atmega2560 -Os {build}; timeout 60 simavr -m atmega2560 -f 16000000 a.out"
                )
            )),
            wanted
        );
        if seed == 3 {
            shell(
                &folder,
                &format!(
                    "g++ -x c++ -std=c++11 {STRICT} -DTRIED_NO_DECODER -c tried.c; cppcheck --quiet --error-exitcode=1 --enable=warning,portability -U__AVR__ -UESP8266 tried.c"
                ),
            );
        }
    }
}

#[test]
#[ignore = "needs a cross compiler"]
fn five_fields_keep_their_budgets_on_a_cortex_m0() {
    let files = CFiles::of_codec(&readings::trained(3).1, Some("Tried")).unwrap();
    let source =
        files.source(None) + "typedef char state_fits[sizeof(tried_packet) <= 128 ? 1 : -1];\n";
    let (flash, ram) = linked_size(
        &folder(&[("tried.c", source.as_bytes())]),
        "tried_push,-utried_begin,-utried_finish",
    );
    assert!(flash <= 2560 && ram == 0, "{flash} bytes of flash");
}

#[test]
#[ignore = "needs node, duk and eslint"]
fn javascript_equals_rust() {
    for seed in 0..10 {
        let (_, spec, rows) = readings::trained(seed);
        let (codec, (packets, wanted)) =
            (javascript(&spec, Some("Tried")).unwrap(), cases(&spec, &rows, 30));
        let script = format!(
"{codec}{packets:?}.forEach(function (bytes) {{
                var packet = Tried.packet(60);
                try {{ Tried.rows(bytes).forEach(packet.tryPush); }} catch (error) {{ return console.log('<>'); }}
                console.log('<' + packet.finish().map(function (byte) {{ return (256 + byte).toString(16).slice(1); }}).join('') + '>');
            }});"
);
        let formatter = lorawan_formatter_by_port(&[(1, &spec)]).unwrap()
            + "/* exported decodeUplink, Decode */";
        let folder = folder(&[
            ("all.js", script.as_bytes()),
            ("codec.js", codec.as_bytes()),
            ("formatter.js", formatter.as_bytes()),
        ]);
        assert_eq!(results(&shell(&folder, "node all.js; duk all.js")), wanted.repeat(2));
        if seed == 3 {
            shell(&folder, "eslint --no-eslintrc --config $HERE/eslint.json codec.js formatter.js");
        }
    }
}

#[test]
#[ignore = "needs otto"]
fn a_formatter_gives_names_decimals_and_times_by_port() {
    let old = spec(
        "field = [{ name = 'at', type = 'time' }, { name = 'long', decimals = 2 }, { name = 'wind', optional = true }]",
    );
    let new = spec("size = 4\nsymbols = { A = 0.8, B = 0.2 }");
    let packet = hex(&old
        .fields()
        .unwrap()
        .fill(&[vec![Some(1_698_490_955), Some(-1995i32 as u32), None]], 51)
        .0);
    let folder = folder(&[
        ("one.js", lorawan_formatter(&old).unwrap().as_bytes()),
        ("both.js", lorawan_formatter_by_port(&[(1, &old), (7, &new)]).unwrap().as_bytes()),
    ]);
    let on = |script: &str, packet: &str| {
        shell(&folder, &format!("echo {packet} | otto {script} 2>/dev/null"))
    };
    for script in ["one.js 9", "both.js 1"] {
        assert_eq!(
            on(script, &packet).trim(),
            r#"{"rows":[{"at":"2023-10-28T11:02:35Z","long":-19.95,"wind":null}]}"#
        );
    }
    assert!(
        on("both.js 7", "073c").contains("[65,65,65,66,66,65,65]")
            && on("both.js 2", &packet).contains("no spec is for port 2")
    );
    assert!(on("both.js 1", "073c").contains("another spec"));
}

#[test]
#[ignore = "needs gcc and node"]
fn a_row_that_never_fits_is_told_from_a_full_packet() {
    let spec = spec("max_rows = 1\ncheck = false\nfield = [{ name = 'a', min = 0, max = 200 }]");
    let c = CFiles::of_codec(&spec, Some("Tried")).unwrap().source(None)
        + "#include <stdio.h>\nint main(void) { uint8_t byte; tried_packet packet; const tried_row near = {5}, far = {999};
        tried_begin(&packet, &byte, 1); if (tried_finish(&packet) || tried_try_push(&packet, &near)) return 1;
        printf(\"%d %d %d \", tried_try_push(&packet, &near), tried_try_push(&packet, &far), TRIED_WORST_ROW_LEN); }";
    let js = javascript(&spec, Some("Tried")).unwrap()
        + "var packet = Tried.packet(1); console.log(packet.tryPush({ a: 5 }), packet.tryPush({ a: 5 }), Tried.rows('BgAA')[0].a);
        try { packet.tryPush({ a: 999 }); } catch (error) { console.log(error.message); }";
    let folder = folder(&[("tried.c", c.as_bytes()), ("tried.js", js.as_bytes())]);
    let printed = shell(&folder, "gcc tried.c; ./a.out; node tried.js");
    assert_eq!(printed, "-1 -4 6 true false 6\nthe row does not fit any packet of 1 bytes\n");
}
