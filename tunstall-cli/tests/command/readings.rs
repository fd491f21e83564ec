//! From a CSV file to packets, and back.

use crate::{Folder, Outcome};

const WANTED: &str = "time_utc,temp_c,status\n2023-10-28T11:02:35Z,19.95,0\n2023-10-28T11:03:35Z,-0.50,16\n2023-10-29T11:04:35Z,,1\n";

fn trained(csv: impl AsRef<[u8]>, flags: &str) -> (Folder, Outcome) {
    let folder = Folder::new();
    folder.write("log.csv", csv);
    let outcome = folder.run(&format!("train --csv log.csv {flags} -o log.toml"));
    (folder, outcome)
}

fn round_trip(csv: impl AsRef<[u8]>, flags: &str) -> String {
    let (folder, outcome) = trained(csv, flags);
    outcome.bytes();
    let packets = folder.run("encode --spec log.toml --packet 51 log.csv").bytes();
    let decoded = folder.pipe("decode --spec log.toml", &packets).text();
    assert_eq!(
        folder.pipe("encode --spec log.toml", decoded.as_bytes()).bytes(),
        packets,
        "{decoded}"
    );
    decoded
}

#[test]
fn files_as_people_save_them_give_the_same_rows() {
    let forms = [
        "Time UTC,Temp C,Status\n2023-10-28T11:02:35Z,19.95,0\n2023-10-28T11:03:35Z,-0.5,16\n2023-10-29T11:04:35Z,,1",
        "\u{feff}Logger 7\r\n\r\nTime UTC;Temp C;;Status\r\n28.10.2023 11:02:35;19,95;;0\r\n;;;\r\n28.10.2023 11:03:35;-0,5;;0x10\r\n29.10.2023 11:04:35;NA;;1\r\n",
        "\"\",\"Time UTC\",\"Temp C\",\"Status\"\n\"1\",2023-10-28 13:02:35+02:00,\"19,95\",0\n\"2\",2023-10-28 11:03:35 UTC,\"-0,5\",16\n\"3\",2023-10-29 06:04:35-0500,NA,1\n",
        "timeUtc\tTemp (°C)\tNote\tStatus\n10/28/2023 11:02:35 AM\t1.995e1\thot\t0\n10/28/2023 11:03:35 AM\t−.5\t\t+16\n10/29/2023 11:04:35 AM\tNaN\tx\t1\n",
    ];
    for form in forms {
        assert_eq!(round_trip(form, ""), WANTED, "{form}");
    }
    let wide = Vec::from_iter(forms[1].encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(round_trip(wide, ""), WANTED);
    assert_eq!(round_trip(WANTED.replace(",,", ",-200.0,"), "--missing temp_c=-200"), WANTED);
    assert_eq!(round_trip("level\n1,5\n\"\"\n2,25\n", ""), "level\n1.50\n\"\"\n2.25\n");
}

#[test]
fn train_says_what_it_rounds_and_leaves_out() {
    let csv = "a,b,c\n1.25,x,7\n-1.35,y,8\n";
    let (_, outcome) = trained(csv, "--field c --field a:1");
    assert!(
        outcome.stderr.contains("rounded to 1 decimal") && outcome.stderr.contains("left out `b`"),
        "{}",
        outcome.stderr
    );
    assert!(outcome.text().contains("packed struct"));
    assert_eq!(round_trip(csv, "--field c --field a:1"), "c,a\n7,1.3\n8,-1.4\n");
}

#[test]
fn a_bad_cell_is_named_by_line_and_column() {
    let cases = [
        (
            "a,when\n1,03/04/2024\n2,04/04/2024\n",
            "",
            "line 2, column 2 (`when`): `03/04/2024` is ambiguous",
        ),
        ("a,b\n1,2\n\n3,oops\n5,6\n", "", "line 4, column 2 (`b`): `oops` is not a number"),
        (
            "a,b\n1,2\n3,30000000\n",
            "--field b:3",
            "line 3, column 2 (`b`): `30000000` does not fit",
        ),
        ("a,b\n1,\"1,200\"\n3,4\n", "", "decimals or thousands"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "", "line 3, column 3"),
        ("a,b\n1,2\n", "--field c", "its columns are `a`, `b`"),
        ("a,b\n", "", "no rows"),
    ];
    for (csv, flags, phrase) in cases {
        trained(csv, flags).1.fails(1, phrase);
    }
    assert_eq!(
        round_trip("when\n03/04/2024\n", "--date-order mdy"),
        "when\n2024-03-04T00:00:00Z\n"
    );
}

#[test]
fn names_may_be_edited_and_bad_packets_are_named() {
    let (folder, _) = trained(WANTED, "");
    let packets = folder.run("encode --spec log.toml --packet 9 log.csv").text();
    let spec = String::from_utf8(folder.read("log.toml")).unwrap();
    folder
        .write("renamed.toml", spec.replace("name = \"temp_c\"", "name = \"air\"\nunit = \"°C\""));
    assert_eq!(folder.run("encode --spec renamed.toml --packet 9 log.csv").text(), packets);
    assert!(folder.run("inspect renamed.toml").text().contains("°C times 100"));

    let damaged = format!("0102ff\n{packets}");
    folder
        .pipe("decode --spec log.toml", damaged.as_bytes())
        .fails(1, "line 1: the packet is from another spec");
    assert_eq!(
        folder.pipe("decode --spec log.toml --salvage", damaged.as_bytes()).stdout,
        WANTED.as_bytes()
    );
    folder.run("encode --spec log.toml log.csv -o log.csv --force").fails(1, "log.csv");
    folder
        .run("generate --format lorawan log.toml:1 renamed.toml:1")
        .fails(1, "two specs have port 1");
    folder.run("generate log.toml renamed.toml").fails(2, "several specs");
}

/// A reading each ten minutes, from that many `years` after the sample.
fn node_log(years: i64) -> String {
    let row = |at: i64| {
        let number = at + years * 52_600;
        // It is noisy only at the end, which a sample of the end alone would take for the rule.
        let noise = if at > 1500 { at * at % 97 } else { 0 };
        format!("{},{},{}\n", 1_700_000_000 + 600 * number, 1779 + at % 50 + noise, 3 * number)
    };
    "time,temp,count\n".to_owned() + &String::from_iter((0..2000).map(row))
}

#[test]
fn a_trained_spec_does_not_age_and_its_estimate_holds() {
    for flags in ["--rows 1 --no-check", "--rows 4", ""] {
        let (folder, outcome) = trained(node_log(0), flags);
        let packets = |years| folder.pipe("encode -s log.toml", node_log(years).as_bytes()).text();
        assert_eq!(packets(0).len(), packets(25).len(), "{flags}");
        let said = outcome.text();
        match said.split(" holds ").nth(1).filter(|_| !flags.contains("--rows 1")) {
            Some(rest) => {
                let promised: f64 = rest.split(' ').next().unwrap().parse().unwrap();
                assert!(
                    (promised * packets(0).lines().count() as f64 / 2000.0 - 1.0).abs() < 0.15,
                    "{said}"
                );
            }
            None => assert!(
                said.contains("usually takes 8 bytes")
                    && packets(0).lines().all(|line| line.len() == 16),
                "{said}"
            ),
        }
    }
    assert!(trained(node_log(0), "--packet 11").1.stderr.contains("warning: the worst row takes"));
}

#[test]
fn scaled_columns_show_their_decimals() {
    assert_eq!(
        round_trip("temp,n\n1779,1\n-5,2\n", "--scaled temp:2"),
        "temp,n\n17.79,1\n-0.05,2\n"
    );
    assert_eq!(round_trip("Temp\n170.0\n180.0\n", "--scaled Temp:1"), "temp\n17.0\n18.0\n");
    trained("temp\n17.79\n", "--scaled temp:2").1.fails(1, "does not hold whole numbers");
    trained("temp\n1779\n", "--scaled temp").1.fails(1, "and its decimals");
}

#[test]
fn packets_may_be_padded_or_in_base64() {
    let folder = Folder::new();
    folder.write(
        "log.toml",
        "max_rows = 1\ncheck = false\nfield = [{ name = 'a', min = 0, max = 200 }]",
    );
    assert_eq!(folder.pipe("decode -s log.toml", b"05\n060000\n07ffff\n").text(), "a\n5\n6\n7\n");
    assert_eq!(
        folder.pipe("decode -s log.toml --base64", b"BQ==\r\n\"BgAA\"\n").text(),
        "a\n5\n6\n"
    );
    folder.pipe("decode -s log.toml", b"BQ==").fails(1, "`--base64`");
    folder.pipe("decode -s log.toml --base64", b"BQ!").fails(1, "line 1");
}
