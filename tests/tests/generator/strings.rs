//! String tables.

use tunstall::{DecodeError, Text};
use tunstall_build::{Builder, Subject};
use tunstall_core::Strings;

tunstall::tunstall_strings!(file = "strings/awkward.txt");
tunstall::tunstall_strings!(file = "strings/errors.toml");
tunstall::tunstall_strings!(file = "strings/files.po");
tunstall::tunstall_strings!(
    name = Ui,
    files = ["strings/ui/en.toml", "strings/ui/de.po", "strings/ui/pt-BR.json"]
);

/// The Rust for a file of that name and content, or the error.
fn generated(name: &str, bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let strings =
        Strings::from_file_in(folder.path(), name.as_ref()).map_err(|error| error.to_string())?;
    Ok(Builder::new().render(Subject::Strings(&strings), None).unwrap().text)
}

#[test]
fn every_string_comes_back_in_every_way() {
    let text = include_str!("../../strings/awkward.txt");
    for (index, line) in text.lines().enumerate() {
        let found: Text = Awkward::get(index).unwrap();
        assert!(found == line && found != *format!("{line}!") && found.bytes().eq(line.bytes()));
        assert_eq!(found.copy_into(&mut [0; Awkward::MAX_LEN]), Ok(line));
        assert_eq!(
            format!("{found}|{found:?}|{found:*^12}|{found:>5.3}"),
            format!("{line}|{line:?}|{line:*^12}|{line:>5.3}")
        );
    }
    assert_eq!((Awkward::LEN, Awkward::MAX_LEN, Awkward::get(76)), (76, 1200, None));
    assert!(Awkward::TABLE_BYTES < text.len() / 4 && size_of::<Text>() <= 2 * size_of::<usize>());
}

#[test]
fn names_are_constants_and_a_short_buffer_is_told_what_it_needs() {
    assert!(
        Errors::LOW_BATTERY == "Battery low"
            && Errors::LINES == "one\ntwo\0"
            && Errors::MENU_OPEN == "Öffnen"
    );
    assert_eq!(Errors::get(2), Some(Errors::ERROR_ROOM));
    assert!(matches!(
        Errors::LOW_BATTERY.copy_into(&mut [0; 10]),
        Err(DecodeError::OutputTooSmall { needed: 11, .. })
    ));
}

#[test]
fn files_as_people_save_them_give_one_table() {
    for (name, text) in
        [("a.txt", "één\n\ntwee\n"), ("a.toml", "a = 'één'\nb = \'\'\'\nx\ny\'\'\'\n")]
    {
        let wanted = generated(name, text).unwrap();
        let marked = format!("\u{feff}{text}");
        let utf16 = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(unit));
        let forms = [
            text.replace('\n', "\r\n").into(),
            text.trim_end().into(),
            marked.clone().into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        forms
            .into_iter()
            .for_each(|form: Vec<u8>| assert_eq!(generated(name, form).unwrap(), wanted));
    }
}

#[test]
fn a_mistake_is_shown_with_its_line() {
    let cases: [(&str, &[u8], &str); 11] = [
        ("a.po", b"msgid \"a\"\nmsgstr \"\"\n\"b\n\nmsgid \"c\"", "a.po:3"),
        ("a.po", b"msgid \"a\"\nmsgid \"b\"\nmsgstr \"c\"", "expected `msgstr`"),
        ("a.po", b"msgid \"a\"\nmsgstr \"\\q\"", "unknown escape"),
        ("a.json", b"{\n\"a\": \"b\"\n\"c\": \"d\"}", "not valid JSON"),
        ("a.json", b"{\"a\": \"b\",\n\"a\": \"c\"}", "a.json:2"),
        ("a.json", &[b'['; 100_000], "a.json:1"),
        ("a.txt", b"fine\nbad \xFF\n", "a.txt:2"),
        ("a.toml", b"lowBattery = 'a'\nlow_battery = 'b'", "a.toml:2"),
        ("a.toml", b"a = 'a'\n\nb = 7", "a.toml:3"),
        ("a.toml", b"len = 'a'", "every table has"),
        ("a.txt", &vec![b'a'; 5 << 20], "4 MiB"),
    ];
    for (name, bytes, phrase) in cases {
        let error = generated(name, bytes).unwrap_err();
        assert!(error.contains(phrase), "{error}");
    }
}

#[test]
fn no_table_is_larger_than_its_text() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in [0, 1, 2, 17, 300] {
        let text = String::from_iter((0..count).map(|_| {
            String::from_iter((0..random.usize(..20)).map(|_| random.char(' '..'\u{800}'))) + "\n"
        }));
        let source = generated("a.txt", &text).unwrap();
        let bytes = source
            .split("STRINGS: [u8; ")
            .nth(1)
            .unwrap()
            .split(']')
            .next()
            .unwrap()
            .parse::<usize>()
            .unwrap();
        assert!(bytes <= text.len(), "{count} strings take {bytes}");
    }
}

#[test]
fn a_po_file_gives_plural_forms_and_contexts_their_own_strings() {
    assert!(
        Files::D_FILE_FORM_0 == "%d soubor"
            && Files::D_FILE_FORM_1 == "%d soubory"
            && Files::D_FILE_FORM_2 == "%d files"
    );
    assert!(
        Files::MENU_OPEN == "Otevřít"
            && Files::OPEN == "Otevřeno"
            && Files::OPEN_2 == "Open?"
            && Files::LEN == 6
    );
}

#[test]
fn languages_share_the_first_file_s_keys_and_fall_back_to_it() {
    let all = |language| {
        Vec::from_iter((0..Ui::LEN).map(|index| Ui::get_in(language, index).unwrap().to_string()))
    };
    assert_eq!(all(UiLanguage::De), ["Battery low", "%2$s: %1$d °", "", "\"Öffnen\""]);
    assert_eq!(all(UiLanguage::PtBr), ["Bateria fraca 🔋", "%d of %s", "", "Open"]);
    assert_eq!(Ui::get_in(UiLanguage::De, Ui::MENU_OPEN.index()).unwrap().index(), 3);
    assert!(Ui::get_in(UiLanguage::En, 4).is_none() && UiLanguage::ALL[2].name() == "pt-BR");
}

#[test]
fn translations_are_checked_against_the_first_file() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("en", r#"{"a": "%d at 50% done", "b": "b", "c": "%5ld"}"#),
        ("de", r#"{"a": "%s", "c": "%-2li 100%%", "d": "d"}"#),
    ];
    let paths = files.map(|(language, text)| {
        std::fs::create_dir_all(folder.path().join(language).join("messages")).unwrap();
        let path = folder.path().join(language).join("messages/ui.json");
        std::fs::write(&path, text).map(|()| path).unwrap()
    });
    let strings = Strings::from_files(&paths).unwrap();
    let warnings = Vec::from_iter(strings.warnings().iter().map(|warning| warning.message()));
    assert_eq!(
        warnings,
        [
            "`d` is not in the first file, so it is left out",
            "the `printf` conversions of `a` differ from the original's"
        ]
    );
    assert!(strings.notes()[0].contains("1 of 3 strings"));
    assert!(
        tunstall_core::CFiles::of_strings(&strings, None)
            .unwrap()
            .header()
            .contains("UI_LANGUAGE_DE")
    );
}

#[test]
fn a_character_that_the_display_lacks_is_shown_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("lcd.toml"), "'°' = 0xDF").unwrap();
    let strings = Strings::from_files(&["strings/ui/en.toml", "strings/ui/de.po"]).unwrap();
    let error = strings.with_charset(folder.path().join("lcd.toml")).unwrap_err().to_string();
    assert!(error.contains("has no `Ö`") && error.contains("de.po:10"), "{error}");
}
