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
