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

/// The texts of each language in turn, and the warnings.
fn read_files(files: &[(&str, &[u8])]) -> Result<(Vec<String>, String), String> {
    let folder = tempfile::tempdir().unwrap();
    let mut builder = Builder::new();
    let mut paths = Vec::new();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        match *name {
            "lcd.toml" => builder = builder.charset(path),
            "keys.po" => builder = builder.keys(path),
            _ => paths.push(path),
        }
    }
    let strings = builder.read_strings(&paths).map_err(|error| error.to_string())?;
    let texts = strings.texts().iter().map(|text| String::from_utf8_lossy(text).into_owned());
    Ok((texts.collect(), String::from_iter(strings.warnings().iter().map(ToString::to_string))))
}

fn po(header: &str, entries: &[(&str, &str)]) -> Vec<u8> {
    let entry = |(id, text): &(&str, &str)| format!("msgid \"{id}\"\nmsgstr \"{text}\"\n");
    String::from_iter([("", header)].iter().chain(entries).map(entry)).into()
}

#[test]
fn an_entry_is_matched_by_key_or_by_text_but_never_in_both_ways() {
    let first = po("", &[("Poison", "Gift"), ("Gift", "Geschenk"), ("Door", "Tor")]);
    let french = |entries: &[(&str, &str)]| {
        let (texts, warnings) =
            read_files(&[("de.po", &first), ("fr.po", &po("", entries))]).unwrap();
        (texts[3..].join(" "), warnings.contains("also the text of its key `Poison`"))
    };
    assert_eq!(french(&[("Gift", "Cadeau")]), ("Gift Cadeau Tor".into(), true));
    assert_eq!(
        french(&[("Gift", "Cadeau"), ("Door", "Porte")]),
        ("Gift Cadeau Porte".into(), false)
    );
    assert_eq!(
        french(&[("Gift", "Poison"), ("Tor", "Porte")]),
        ("Poison Geschenk Porte".into(), false)
    );
}

fn plural_file(rule: &str, forms: &[&str]) -> Vec<u8> {
    let forms = forms.iter().enumerate().map(|(form, text)| format!("msgstr[{form}] \"{text}\"\n"));
    let entry = "msgid \"one\"\nmsgid_plural \"many\"\n".to_owned() + &String::from_iter(forms);
    [po(&format!("Plural-Forms: {rule}\\n"), &[]), entry.into()].concat()
}

#[test]
fn a_missing_plural_form_is_singular_only_if_it_is_for_one_alone() {
    let russian = "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);";
    let cases = [
        ("nplurals=1; plural=0;", "many"),
        ("nplurals=2; plural=n != 1;", "one many"),
        ("nplurals=INTEGER; plural=EXPRESSION;", "one many"),
        ("nplurals=3; plural=n==0 ? 0 : n==1 ? 1 : 2;", "many one many"),
        (russian, "many many many"),
    ];
    let english = plural_file("nplurals=2; plural=n != 1;", &["", ""]);
    for (rule, wanted) in cases {
        let file = plural_file(rule, &vec![""; wanted.split(' ').count()]);
        assert_eq!(read_files(&[("xx.po", &file)]).unwrap().0.join(" "), wanted);
        let texts = read_files(&[("en.po", &english), ("xx.po", &file)]).unwrap().0;
        assert!(texts[texts.len() / 2..].join(" ").starts_with(wanted), "{rule}: {texts:?}");
    }
}

#[test]
fn tables_with_a_file_of_keys_have_the_same_indexes() {
    let keys = [plural_file("", &["", ""]), b"msgid \"Door\"\nmsgstr \"\"".into()].concat();
    let table =
        |file: &[u8]| read_files(&[("keys.po", &keys), ("xx.po", file)]).unwrap().0.join(" ");
    assert_eq!(table(&po("", &[("Door", "Tor")])), "one many many many many many Tor");
    assert_eq!(table(&plural_file("", &["a", "b", "c"])), "a b c c c c Door");
}

#[test]
fn a_po_file_is_read_as_msgfmt_reads_it() {
    let texts = |file: &[u8]| read_files(&[("de.po", file)]).unwrap().0;
    assert_eq!(
        texts(b"#, fuzzy c-format\nmsgid \"a\"\nmsgstr \"b\"\n#! fuzzy\nmsgid \"c\"\nmsgstr \"d\""),
        ["a", "c"]
    );
    assert_eq!(texts(&po("", &[("a", "\\x0041\\x142!")])), ["AB!"]);
    let header = |name: &str| po(&format!("Content-Type: text/plain; charset={name}\\n"), &[]);
    let with = |name: &str, text: &[u8]| {
        texts(&[&header(name)[..], b"msgid \"a\"\nmsgstr \"", text, b"\""].concat())
    };
    assert_eq!(with("ISO-8859-15", b"\xA4 \\344"), ["€ ä"]);
    assert_eq!(with("CP1251", b"\xE4\xE0"), ["да"]);
    // The second byte of this character is a backslash.
    assert_eq!(with("Shift_JIS", b"\x95\x5C"), ["表"]);
    assert_eq!(with("ISO-8859-1", "ä".as_bytes()), ["ä"]);
}

#[test]
fn what_may_surprise_gets_a_warning_and_what_cannot_work_an_error() {
    let warnings =
        read_files(&[("de.po", &po("", &[("Z+", "%5<PRIu32>"), ("Z-", "<PRI>")]))]).unwrap().1;
    assert!(
        warnings.matches("only gettext can replace").count() == 1
            && warnings.contains("`Z+` and `Z-` both give")
    );

    let with_charset = |codes: &str| {
        read_files(&[("lcd.toml", codes.as_bytes()), ("de.txt", "Maß\nÄ é".as_bytes())])
    };
    assert_eq!(with_charset("'ß' = 'ss'\n'Ä' = 'Aé'\n'é' = 0x21").unwrap().0, ["Mass", "A! !"]);
    assert!(with_charset("").unwrap_err().contains("`Ä` (U+00C4), `ß` (U+00DF), `é`"));
    assert!(
        read_files(&[("empty.txt", &vec![b'\n'; 4 << 20])])
            .unwrap_err()
            .contains("past the limit of 524288")
    );
}
