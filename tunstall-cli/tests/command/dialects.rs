//! CSV files in every dialect come back exactly, or are refused with the flag that settles the doubt.

use fastrand::Rng;

use crate::Folder;

/// The rows that come back from a file, without their header, and all that `train` said. `encode` gets no flag but `--skip-bad-rows`.
#[track_caller]
fn read(csv: &str, flags: &str) -> (Vec<String>, String) {
    let folder = Folder::new();
    folder.write("log.csv", csv);
    let said =
        folder.shell(&format!("tunstall train --csv log.csv {flags} -o log.toml 2>&1")).text();
    let skip = if flags.contains("--skip") { "--skip-bad-rows" } else { "" };
    let packets = folder.run(&format!("encode --spec log.toml log.csv {skip}")).bytes();
    let decoded = folder.pipe("decode --spec log.toml", &packets).text();
    assert_eq!(
        folder.pipe("encode --spec log.toml", decoded.as_bytes()).bytes(),
        packets,
        "{decoded}"
    );
    (decoded.lines().skip(1).map(str::to_owned).collect(), said)
}

#[track_caller]
fn refused(csv: &str, flags: &str, phrase: &str) {
    let folder = Folder::new();
    folder.write("log.csv", csv);
    folder.shell(&format!("tunstall train --csv log.csv {flags} -o log.toml")).fails(1, phrase);
}

fn long_file(row: impl Fn(usize) -> String) -> String {
    "level,count,note\n".to_owned() + &String::from_iter((1..=300).map(|number| row(number) + "\n"))
}

#[test]
fn a_stray_quote_is_named_and_loses_no_other_row() {
    for (second, note) in [(0, "\"door open"), (250, "\"door open"), (250, "\"")] {
        let note = |number| match number {
            211 => note,
            _ if number == second => "5 inch\"",
            _ => "ok",
        };
        let csv = long_file(|number| format!("{number},7,{}", note(number)));
        refused(&csv, "", "line 212: a quote opens here");
        assert_eq!(read(&csv, "--skip-bad-rows").0.len(), 299);
    }
    let csv = long_file(|number| format!("{number},7,\"two\nlines, \"\"quoted\"\"\""));
    assert_eq!(read(&csv, "").0.len(), 300);
}

#[test]
fn every_line_that_is_no_row_is_counted() {
    let (rows, said) = read(
        &long_file(|number| match number {
            _ if number % 10 == 0 => ",".to_owned(),
            101 => "level,count,note".to_owned(),
            102 => "# restarted".to_owned(),
            103 => String::new(),
            104 => "5".to_owned(),
            _ => format!("{number},7,ok"),
        }),
        "",
    );
    assert_eq!(rows.len(), 267);
    for phrase in [
        "30 rows with only empty cells",
        "header stands again, on line 102",
        "1 line of comments",
        "1 empty line",
        "1 row with too few cells",
    ] {
        assert!(said.contains(phrase), "{phrase}: {said}");
    }
    refused("a,b\n1,2\n3,4\nb,a\n5,6\n", "--skip-bad-rows", "line 4: a header with other columns");
}

#[test]
fn ordinary_files_give_their_first_row() {
    let campbell = "\"TOA5\",\"Hill\",\"CR1000\",\"E4668\",\"Std.32\",\"CPU:a.CR1\",\"5512\",\"Hourly\"\n\
        \"TIMESTAMP\",\"RECORD\",\"Batt\",\"Air\"\n\"TS\",\"RN\",\"Volts\",\"Deg C\"\n\"\",\"\",\"Avg\",\"Avg\"\n\
        \"2024-03-13 09:00:00\",0,12.61,\"NAN\"\n\"2024-03-13 10:00:00\",1,12.59,3.5\n";
    let cases = [
        ("19,1;55,1\n19,2;55,3\n", "", "19.1,55.1"),
        ("19,1\t55,1\n19,2\t55,3\n", "", "19.1,55.1"),
        ("19,1\n19,2\n", "--decimal ,", "19.1"),
        (
            "t;p;c\n13.03.2024 10:10;1.005;21,0\n13.03.2024 10:20;998;21,5\n",
            "--decimal ,",
            "2024-03-13T10:10:00Z,1005,21.0",
        ),
        ("p;c\n1.005;1\n998,5;2\n", "", "1005.0,1"),
        ("p,c\n\"1,234,567\",1\n\"1,005\",2\n", "", "1234567,1"),
        ("p,c\n1.005,1\n998,2\n", "", "1.005,1"),
        (
            "22:10:00 13/03/2024,00:10:00 14/03/2024,17.8 C\n22:20:00 13/03/2024,00:20:00 14/03/2024,17.9 C\n",
            "",
            "2024-03-13T22:10:00Z,2024-03-14T00:10:00Z,17.8",
        ),
        ("when\n03.04.2024\n", "--date-order mdy", "2024-03-04T00:00:00Z"),
        ("when\n03.04.2024\n", "", "2024-04-03T00:00:00Z"),
        ("when\n03.04.2024\n03.14.2024\n", "", "2024-03-04T00:00:00Z"),
        ("Date Time - GMT +05:00,a\n2024-03-13 09:00,1\n", "", "2024-03-13T04:00:00Z,1"),
        ("\"Date Time, GMT-04:00\",a\n03/13/24 09:00:00 PM,1\n", "", "2024-03-14T01:00:00Z,1"),
        ("time (CET),a\n2024-03-13 09:00,1\n", "", "2024-03-13T08:00:00Z,1"),
        ("time (UTC+5:30),a\n2024-03-13 09:00,1\n", "", "2024-03-13T03:30:00Z,1"),
        ("time,a\n2024-03-13 09:00 CET,1\n", "", "2024-03-13T08:00:00Z,1"),
        ("time,a\n2024-03-13 09:00 CST,1\n", "--zone -06:00", "2024-03-13T15:00:00Z,1"),
        ("time,a\n2024-07-13 09:00,1\n", "--zone Europe/Berlin", "2024-07-13T07:00:00Z,1"),
        ("T,t\n1,2\n3,4\n", "", "1,2"),
        ("\"a\" \"b\"\n\"101\" 1.5 7\n\"104\" 2.5 8\n", "", "1.5,7"),
        ("a,b\n101,1.5,7\n102,2.5,8\n", "", "1.5,7"),
        (campbell, "", "2024-03-13T09:00:00Z,0,12.61,"),
        ("Logger 7\n1,2,3\n4,5,6\n", "", "1,2,3"),
        (
            "Date;Time;a\n13/03/2004;18.00.00;2,6\n13/03/2004;19.00.00;2\n",
            "",
            "2004-03-13T18:00:00Z,2.6",
        ),
        (
            "Time,Date,a\n9:00 PM,2024-03-13,1\n",
            "--field a --field Date --field Time",
            "1,2024-03-13T21:00:00Z",
        ),
        ("2024-03-13 09:00:00 1.5\n2024-03-13 09:10:00 2.5\n", "", "2024-03-13T09:00:00Z,1.5"),
        ("timestamp,a\n1710320400,1\n", "", "2024-03-13T09:00:00Z,1"),
        ("time_ms,a\n1710320400000,1\n", "", "2024-03-13T09:00:00Z,1"),
        ("time,energy\n5,1710320400\n", "", "5,1710320400"),
        ("date,a\n20240313,1\n", "--time-format %Y%m%d", "2024-03-13T00:00:00Z,1"),
        ("a,b\n2024_073_09h,1\n", "--time-format a=%Y_%j_%Hh", "2024-03-13T09:00:00Z,1"),
        ("air,wet\n20.0 °C,55%\n20.1 °C,56%\n", "", "20.0,55"),
        ("air,rain\n22.10000,0.00\n22.30000,0.00\n", "", "22.1,0.00"),
        ("nm,400,410\n1,2,3\n", "", "1,2,3"),
    ];
    for (csv, flags, row) in cases {
        assert_eq!(read(csv, flags).0[0], row, "{csv}");
    }
    assert!(read("air\n20.5 °C\n", "").1.contains("°C times 10"));
    assert!(
        read("when;a\n03.04.2024;1,5\n", "")
            .1
            .contains("`;` between the cells, `,` before decimals, and the header on line 1")
    );
}

#[test]
fn the_hour_that_comes_twice_is_told_by_its_order() {
    let rows = read(
        "time\n2023-10-29 02:00\n2023-10-29 02:30\n2023-10-29 02:00\n2023-10-29 02:30\n",
        "--zone Europe/Berlin",
    )
    .0;
    assert_eq!(
        rows,
        ["00:00", "00:30", "01:00", "01:30"].map(|clock| format!("2023-10-29T{clock}:00Z"))
    );
}

#[test]
fn a_doubt_names_the_flag_that_settles_it() {
    let cases = [
        ("t;p;c\n13.03.2024 10:10;1.005;21,0\n13.03.2024 10:20;998;21,5\n", "--decimal"),
        ("p\tq\n1,005\t1\n998\t2\n", "--decimal"),
        ("19,1\n19,2\n", "--separator"),
        ("1,ERR,3\n4,5,6\n7,8,9\n", "--header-line"),
        ("time,a\n2024-03-13 09:00 CST,1\n", "--zone"),
        ("time (EST),a\n2024-03-13 09:00,1\n", "--zone"),
        ("time,a\n24-03-13 09:00,1\n", "--time-format"),
        ("time,a\n24/03/13,1\n24/03/14,1\n", "--time-format"),
        ("time,a\n1700000000,1,5\n1700000060,2,5\n", "more cells"),
        (
            "volts\n1.2 V\n1.1 V\n980 mV\n",
            "line 4, column 1 (`volts`): `980 mV` is not in the field's unit",
        ),
        ("a b c\n1 2 3\n4 5\n6 7 8\n", "line 3: this row has too few cells"),
        ("date,time\n2024-03-13,09:00\n2024-03-13,\n2024-03-13,09:20\n", "line 3"),
    ];
    for (csv, phrase) in cases {
        refused(csv, "", phrase);
    }
    refused("time\n2024-03-13\n", "--time-format %d.%m.%Y", "has times in the format `%d.%m.%Y`");
    refused("time\n2024-03-31 02:30\n", "--zone Europe/Berlin", "skipped");
}

#[test]
fn a_bad_time_is_an_error_unless_its_row_may_be_skipped() {
    let csv = "time,a\n2023-10-28T11:00:00Z,1\n1969-12-31T23:59:50Z,2\n2023-10-28T11:02:00Z,3\n";
    refused(csv, "", "--skip-bad-rows");
    let (rows, said) = read(csv, "--skip-bad-rows");
    assert!(rows.len() == 2 && said.contains("skipped 1 bad row. The first is `log.csv`, line 3"));

    let folder = Folder::new();
    folder.write("log.toml", "field = [{ name = 'time', type = 'time' }]");
    folder
        .pipe("encode --spec log.toml", b"time\n2023-10-27\n20231028\n2023-10-29\n")
        .fails(1, "line 3");
    folder.pipe("encode --spec log.toml", b"time\n20231028\n").fails(1, "line 2");
    let packets =
        folder.pipe("encode --spec log.toml", b"time\n2023-10-27\n1698490955\n2023-10-29\n").text();
    let junk = format!("{}\n{packets}", "x".repeat(20_000));
    let salvaged = folder.pipe("decode --spec log.toml --salvage", junk.as_bytes());
    assert!(String::from_utf8_lossy(&salvaged.stdout).contains("2023-10-28T11:02:35Z\n2023-10-29"));
}

/// A table as a file, the flags that state its dialect, and its rows as `decode` writes them.
fn random_table(random: &mut Rng) -> (String, String, Vec<Vec<String>>) {
    let separator = random.choice([',', ';', '\t', '|']).unwrap();
    let (decimal, thousands) = if random.bool() { ('.', ',') } else { (',', '.') };
    // A file of numbers such as 1.005 and nothing else is read with the mark that is usual for its separator.
    let has_usual_mark = (decimal == ',') == (separator == ';');
    let sensors = random.usize(1..4);
    let (is_grouped, quotes_all, has_header) = (
        has_usual_mark && (sensors > 1 || decimal == '.') && random.bool(),
        random.u8(..5) == 0,
        random.u8(..4) > 0,
    );
    let (order, dates) = [
        ("dmy", "%d/%m/%Y"),
        ("mdy", "%m/%d/%Y"),
        ("dmy", "%d.%m.%Y"),
        ("mdy", "%m/%d/%y"),
        ("dmy", "%Y-%m-%d"),
    ][random.usize(..5)];
    let clocks = random.choice(["%H:%M:%S", "%I:%M:%S %p"]).unwrap();
    let (count, start, step) =
        (random.i64(2..40), random.i64(1_500_000_000..1_900_000_000), random.i64(1..90_000));

    let (mut headers, mut written, mut wanted) =
        (Vec::new(), Vec::<Vec<String>>::new(), Vec::<Vec<String>>::new());
    let times = |format: &str| {
        Vec::from_iter((0..count).map(|row| {
            chrono::DateTime::from_timestamp(start + row * step, 0)
                .unwrap()
                .format(format)
                .to_string()
        }))
    };
    let forms = [
        vec![],
        vec![format!("{dates} {clocks}")],
        vec![dates.into(), clocks.into()],
        vec![format!("{clocks} {dates}")],
    ];
    let form = random.choice(forms).unwrap();
    written.extend(form.iter().map(|format| times(format)));
    headers.extend(["Date", "Time"].map(str::to_owned).into_iter().take(form.len()));
    wanted.extend((!form.is_empty()).then(|| times("%FT%TZ")));
    for column in 0..sensors {
        let (places, size) = (random.usize(..4), 10i64.pow(random.u32(1..7)));
        let (unit, trims) = (random.choice(["", "", " °C", "%"]).unwrap(), random.bool());
        let values = Vec::from_iter(
            (0..count).map(|_| random.i64(-size / 4..size) as f64 / 10f64.powi(places as i32)),
        );
        let spell = |value: &f64| {
            let plain =
                if trims { value.abs().to_string() } else { format!("{:.places$}", value.abs()) };
            let (whole, fraction) =
                plain.split_once('.').map_or((&*plain, String::new()), |(whole, rest)| {
                    (whole, format!("{decimal}{rest}"))
                });
            let mut whole = whole.to_owned();
            if is_grouped && whole.len() > 3 {
                whole.insert(whole.len() - 3, thousands);
            }
            format!("{}{whole}{fraction}{unit}", if *value < 0.0 { "-" } else { "" })
        };
        headers.push(format!("Sensor {column}"));
        written.push(values.iter().map(spell).collect());
        wanted.push(values.iter().map(f64::to_string).collect());
    }

    let line = |cells: Vec<String>| {
        let quote = |cell: String| {
            if quotes_all || cell.contains(separator) { format!("\"{cell}\"") } else { cell }
        };
        Vec::from_iter(cells.into_iter().map(quote)).join(&separator.to_string())
    };
    let row = |columns: &[Vec<String>], row: i64| {
        Vec::from_iter(columns.iter().map(|column| column[row as usize].clone()))
    };
    let mut lines = Vec::from_iter((has_header && random.bool()).then(|| "Station log".to_owned()));
    lines.extend(has_header.then(|| line(headers)));
    let flags = format!(
        "--separator '{separator}' --decimal {decimal} --header-line {} --date-order {order}",
        lines.len()
    );
    lines.extend((0..count).map(|number| line(row(&written, number))));
    (
        lines.join(random.choice(["\n", "\r\n"]).unwrap()),
        flags,
        (0..count).map(|number| row(&wanted, number)).collect(),
    )
}

#[test]
fn a_random_table_in_a_random_dialect_comes_back_or_is_refused() {
    let (folder, mut refusals) = (Folder::new(), 0);
    let seeds = std::env::var("TUNSTALL_SEEDS").map_or(100, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let (csv, flags, wanted) = random_table(&mut Rng::with_seed(seed));
        folder.write("log.csv", &csv);
        let attempt = |flags: &str| {
            folder.shell(&format!("tunstall train --csv log.csv --bits 3 {flags} -fo log.toml >&2 && tunstall encode -s log.toml {flags} log.csv | tunstall decode -s log.toml"))
        };
        let mut outcome = attempt("");
        if outcome.stdout.is_empty() {
            let names_flag = ["--separator", "--decimal", "--header-line", "--time-format"]
                .iter()
                .any(|flag| outcome.stderr.contains(flag));
            assert!(names_flag, "seed {seed}: {}\n{csv}", outcome.stderr);
            refusals += 1;
            outcome = attempt(&flags);
        }
        let plain =
            |cell: &str| cell.parse::<f64>().map_or(cell.to_owned(), |value| value.to_string());
        let (said, decoded) = (outcome.stderr.clone(), String::from_utf8_lossy(&outcome.stdout));
        let rows = Vec::from_iter(
            decoded.lines().skip(1).map(|line| Vec::from_iter(line.split(',').map(plain))),
        );
        assert!(rows == wanted, "seed {seed}: {said}\n{csv}\n{decoded}");
    }
    assert!(refusals < seeds / 3, "{refusals} were refused");
}
