//! The files that `generate` writes, and its warnings.

use crate::Folder;

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn the_extension_gives_the_language_unless_a_flag_does() {
    let folder = Folder::new();
    for (arguments, file, phrase) in [
        ("-o a.c", "a.h", "coin_encode("),
        ("-o a.cpp", "a.cpp", "#include \"a.h\""),
        ("-o a.js", "a.js", "module.exports"),
        ("-o a.mjs", "a.mjs", "export default Coin;"),
        ("-o b.mjs", "b.d.mts", "declare const"),
        ("-o a.json", "a.json", "\"words\":"),
        ("-o a.txt", "a.txt", "struct Coin"),
        ("-o b.c --format rust", "b.c", "struct Coin"),
    ] {
        assert_eq!(folder.run(&format!("generate coin.toml {arguments}")).stderr, "");
        assert!(text(&folder, file).contains(phrase), "{arguments}");
    }
}

#[test]
fn a_check_passes_over_line_ends_and_the_version_but_no_other_change() {
    let folder = Folder::new();
    for file in ["a.rs", "a.c", "a.js"] {
        folder.run(&format!("generate coin.toml -o {file}")).bytes();
        let (written, check) =
            (text(&folder, file), format!("generate coin.toml -o {file} --check"));
        let notice = written.lines().nth(1).unwrap();
        assert!(notice.contains(env!("CARGO_PKG_VERSION")) && notice.contains("any terms"));
        folder
            .write(file, written.replace(env!("CARGO_PKG_VERSION"), "9.9.9").replace('\n', "\r\n"));
        folder.run(&check).bytes();
        folder.write(file, written + "more");
        folder.run(&check).fails(1, "out of date");
    }
}

#[test]
fn a_name_that_hides_another_gets_a_warning() {
    let folder = Folder::new();
    folder.run("generate coin.toml -o strings.c").fails(0, "`strings.h` would hide");
    folder.run("generate coin.toml --name Text -o text.js").fails(0, "the page's own `Text`");
    assert_eq!(folder.run("generate coin.toml --name Text -o text.mjs").stderr, "");
}

#[test]
fn a_file_of_strings_in_another_format_is_named_and_long_names_are_refused() {
    let folder = Folder::new();
    folder.write("menu.csv", "key,text\nhello,Hello\n");
    folder.run("generate --strings menu.csv").fails(0, "a CSV file");
    folder.write("menu.toml", format!("[{}]\na = 'b'", "n".repeat(100_000)));
    folder.run("generate --strings menu.toml").fails(1, "limit of 255");
}

#[test]
fn the_budget_for_tables_holds_in_c() {
    let folder = Folder::new();
    let summary = folder
        .pipe(
            "train --lines --max-table-bytes 8K - -o rows.toml",
            crate::training::lines(0..4000).as_bytes(),
        )
        .text();
    let bytes_of = |line: &str| {
        let (width, rest) = line.strip_prefix("static const uint")?.split_once("_t ")?;
        Some(
            width.parse::<usize>().ok()? / 8
                * rest.split(['[', ']']).nth(1)?.parse::<usize>().ok()?,
        )
    };
    let bytes: usize =
        folder.run("generate rows.toml --format c").text().lines().filter_map(bytes_of).sum();
    assert!(
        (2000..=8192).contains(&bytes) && summary.contains(&format!("{bytes} in C")),
        "{bytes}: {summary}"
    );
}

#[test]
fn a_table_that_no_avr_can_hold_gets_a_warning() {
    let folder = Folder::new();
    let lines = crate::noise(40_000)
        .chunks(20)
        .map(|line| line.iter().map(|byte| format!("{byte:x}")).collect::<String>())
        .collect::<Vec<_>>();
    folder.write("en.txt", lines[..1000].join("\n"));
    folder.write("de.txt", lines[1000..].join("\n"));
    assert!(
        folder
            .run("generate --strings en.txt --strings de.txt -o ui.c")
            .stderr
            .contains("`--keys FILE`")
    );
    assert_eq!(folder.run("generate --keys en.txt --strings de.txt -o de.c").stderr, "");
}
