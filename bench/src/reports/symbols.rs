//! `char` and `enum` codecs, beside the byte codec of the same source.

use std::hint::black_box;

use crate::sources::Source;
use crate::table::Table;
use crate::timing;

tunstall::tunstall_codec!(name = Bytes, toml = "weights = [70, 15, 10, 5]");
tunstall::tunstall_codec!(
    name = Named,
    toml = "type = 'enum'\nsymbols = { A = 70, B = 15, C = 10, D = 5 }"
);
tunstall::tunstall_codec!(
    name = Ascii,
    toml = "type = 'char'\nsymbols = { A = 70, C = 15, G = 10, T = 5 }"
);
tunstall::tunstall_codec!(
    name = Greek,
    toml = "type = 'char'\nsymbols = { 'α' = 70, 'β' = 15, 'γ' = 10, 'δ' = 5 }"
);

const LEN: usize = 100_000;

pub fn run(_: &[Source]) {
    let mut random = fastrand::Rng::with_seed(1);
    let bytes: Vec<u8> = (0..LEN)
        .map(|_| random.u8(..100))
        .map(|ticket| [70, 85, 95].iter().filter(|&&bound| ticket >= bound).count() as u8)
        .collect();
    let message = &Bytes::encode(&bytes).unwrap()[..];
    assert!(
        Named::decode(message)
            .unwrap()
            .iter()
            .map(|&variant| variant as u8)
            .eq(bytes.iter().copied())
    );
    assert_eq!(Ascii::encode(&Ascii::decode(message).unwrap()).unwrap(), message);
    assert_eq!(Greek::encode(&Greek::decode(message).unwrap()).unwrap(), message);

    let (mut bytes, mut variants, mut characters) =
        (bytes, vec![NamedSymbol::A; LEN], vec![' '; LEN]);
    let times = timing::alternate(8, |job| match job {
        0 => _ = black_box(Bytes::decode(message)),
        1 => _ = black_box(Bytes::decode_into(message, &mut bytes)),
        2 => _ = black_box(Named::decode(message)),
        3 => _ = black_box(Named::decode_into(message, &mut variants)),
        4 => _ = black_box(Ascii::decode(message)),
        5 => _ = black_box(Ascii::decode_into(message, &mut characters)),
        6 => _ = black_box(Greek::decode(message)),
        _ => _ = black_box(Greek::decode_into(message, &mut characters)),
    });
    let mut table = Table::new(&["symbols", "`decode`", "`decode_into`"]);
    for (name, pair) in
        ["`enum`", "`char`, ASCII", "`char`, two bytes each"].into_iter().zip(times[2..].chunks(2))
    {
        table.add(name, [times[0] / pair[0], times[1] / pair[1]]);
    }
    table.print("Symbols decoded a second, times the `u8` codec's", 2);
}
