//! Packets of rows, against a reference written from the format's description.

use tunstall::PacketError;
use tunstall_core::Spec;
use tunstall_tests::{readings, spec};

tunstall::tunstall_codec!(
    name = Weather,
    toml = "field = [{ name = 'time', type = 'time' }, { name = 'type', optional = true }, { name = 'self', decimals = 2 }]"
);

#[test]
fn trained_specs_write_what_the_format_says() {
    for seed in 0..40 {
        let (text, spec, rows) = readings::trained(seed);
        let (fields, mut rest) = (spec.fields().unwrap(), &rows[..]);
        while !rest.is_empty() {
            let (packet, count) = fields.fill(rest, [51, 222][seed as usize % 2]);
            assert_eq!(packet, readings::packet(&text, &rest[..count]), "{text}");
            assert_eq!(fields.rows(&packet).unwrap(), rest[..count]);
            if count < rest.len().min(readings::most_rows(&text)) {
                assert!(
                    readings::packet(&text, &rest[..=count]).len() > [51, 222][seed as usize % 2]
                );
            }
            // Whatever a forged packet decodes to must survive a round trip.
            if let Ok(other) = fields.rows(&readings::forged(&spec, &packet, rest.len() as u64)) {
                assert_eq!(fields.rows(&fields.fill(&other, 4096).0).unwrap(), other);
            }
            rest = &rest[count..];
        }
    }
}

#[test]
fn any_value_comes_back_and_a_full_packet_is_left_as_it_was() {
    let row = |at: u32| WeatherRow {
        time: u32::MAX / (at + 1),
        r#type: [None, Some(i32::MIN), Some(i32::MAX)][at as usize % 3],
        self_: -(at as i32),
    };
    let (mut buffer, mut wanted) = ([0xFF; 51], [0xFF; 51]);
    let mut packet = Weather::packet(&mut buffer);
    let count = (0..).take_while(|&at| packet.push(&row(at)).is_ok()).count();
    assert_eq!((packet.push(&row(count as u32)), packet.rows()), (Err(PacketError::Full), count));
    let len = packet.finish();
    assert!(count > 2 && Weather::rows(&buffer[..len]).unwrap().eq((0..count as u32).map(row)));

    let mut packet = Weather::packet(&mut wanted);
    (0..count as u32).for_each(|at| packet.push(&row(at)).unwrap());
    assert!(packet.finish() == len && wanted == buffer);
    assert!((0..len).all(|len| Weather::rows(&buffer[..len]).is_err()));
    assert_eq!(Weather::packet(&mut [0; 1]).finish(), 0);
}

#[test]
fn a_packet_has_at_most_255_rows() {
    let mut buffer = [0; 5000];
    let mut packet = Weather::packet(&mut buffer);
    assert_eq!((0..).take_while(|_| packet.push(&WeatherRow::default()).is_ok()).count(), 255);
    let len = packet.finish();
    assert_eq!(Weather::rows(&buffer[..len]).unwrap().len(), 255);
}

#[test]
fn packets_of_another_spec_are_refused_but_names_may_change() {
    let one = |keys: &str| spec(&format!("[[field]]\n{keys}"));
    let (old, renamed, new) =
        (one("name = 'a'"), one("name = 'b'\nunit = 'm'"), one("name = 'a'\ndecimals = 1"));
    let packets =
        (0..5120).map(|at| old.fields().unwrap().fill(&[vec![Some(at)], vec![Some(at / 2)]], 51).0);
    let taken = |spec: &Spec| {
        packets.clone().filter(|packet| spec.fields().unwrap().rows(packet).is_ok()).count()
    };
    assert!(taken(&renamed) == 5120 && taken(&new) < 45, "{}", taken(&new));
}

#[test]
fn a_mistake_in_a_field_is_shown_with_its_line() {
    let cases = [
        ("name = 'Temp C'", "call it `temp_c`"),
        ("decimals = 1", "has no name"),
        ("name = 'a'\ndecimal = 1", "did you mean `decimals`"),
        ("name = 'a'\ndecimals = 10", "from 0 to 9"),
        ("name = 'a'\nstart = 1.5", "whole number"),
        ("name = 'a'\n[[field]]\nname = 'a_missing'", "clashes"),
        ("name = 'a'\nwords = ['0', '1', '2', '3', '4', '5', '6', '8']", "digits from 0 to 7"),
        ("name = 'a'\nwords = ['0', '1', '2', '3', '4', '5', '6', '66']", "7"),
    ];
    for (keys, phrase) in cases {
        let error = Spec::from_toml(&format!("[[field]]\n{keys}")).unwrap_err();
        assert!(error.to_string().contains(phrase) && error.position().is_some(), "{error}");
    }
    let error = tunstall_core::Code::build(&spec("[[field]]\nname = 'a'")).unwrap_err();
    assert!(error.message().contains("has fields"));
}

tunstall::tunstall_codec!(
    name = Node,
    toml = r#"
    max_rows = 1
    check = false
    field = [
        { name = "time", type = "time", min = 2025-01-01, max = "2055-01-01T00:00:00+01:00" },
        { name = "temp_c", decimals = 1, min = -40, max = 85.5 },
        { name = "humidity", min = 0, max = 100 },
    ]
"#
);

#[test]
fn a_spec_with_ranges_has_packets_of_one_size_and_escapes_the_rest() {
    let packet_of = |row: &NodeRow| {
        let mut buffer = [0; Node::WORST_ROW_LEN];
        let mut packet = Node::packet(&mut buffer);
        packet.try_push(row).unwrap();
        assert_eq!(packet.try_push(row), Err(tunstall::PacketError::Full));
        let len = packet.finish();
        for padding in [&[][..], &[0; 9], &[0, 0xFF, 0xFF]] {
            assert!(Node::rows(&[&buffer[..len], padding].concat()).unwrap().eq([*row]));
        }
        assert!(Node::rows(&[&buffer[..len], &[1]].concat()).is_err());
        buffer[..len].to_vec()
    };
    // 30, 11 and 7 bits.
    assert_eq!(packet_of(&NodeRow { time: 1_735_689_600, temp_c: -400, humidity: 0 }), [0; 6]);
    assert_eq!(packet_of(&NodeRow { time: 2_682_370_800, temp_c: 855, humidity: 100 }).len(), 6);
    let wild =
        NodeRow { time: 1_735_689_600 + (1 << 31), temp_c: i32::MAX - 399, humidity: i32::MIN };
    assert_eq!((packet_of(&wild).len(), Node::MAX_ROWS), (Node::WORST_ROW_LEN, 1));

    let mut buffer = [0; 6];
    let mut packet = Node::packet(&mut buffer);
    assert_eq!(packet.try_push(&wild), Err(tunstall::PacketError::TooLarge));
    assert!(packet.finish() == 0 && Node::rows(&[]).is_err());
}

#[test]
fn a_wrong_range_is_explained() {
    let cases = [
        ("min = 1", "both `min` and `max`"),
        ("min = 2, max = 1", "less than"),
        ("min = 0.5, max = 1", "more decimals"),
        ("min = 0, max = 3e9", "32 bits"),
        ("min = 0, max = nan", "32 bits"),
        ("min = 0, max = 1, start = 0", "take the place"),
        ("min = 2025-01-01, max = 1", "a number"),
        ("max_rows = 1", "above the first"),
    ];
    for (keys, phrase) in cases {
        let error = tunstall::Spec::from_toml(&format!("field = [{{ name = 'a', {keys} }}]"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(phrase), "{error}");
    }
    assert!(tunstall::Spec::from_toml("check = false\nweights = [1, 2]").is_err());
}
