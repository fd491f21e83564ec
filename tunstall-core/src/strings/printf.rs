//! The conversions of `printf` in a string.

/// The types that `text` takes as a `printf` format, in the order of their arguments. A space is not taken as a flag, since `50% done` is prose.
pub(super) fn conversions(text: &str) -> Vec<String> {
    let (mut found, mut rest) = (Vec::new(), text);
    while let Some((_, after)) = rest.split_once('%') {
        let numbered =
            after.split_once('$').and_then(|(number, after)| Some((number.parse().ok()?, after)));
        let (number, flagged) = numbered.unwrap_or((found.len() + 1, after));
        let sized = flagged.trim_start_matches(|character: char| {
            character.is_ascii_digit() || "-+#.*".contains(character)
        });
        let letter = sized.trim_start_matches(['h', 'l', 'L', 'z', 'j', 't']);
        if letter.starts_with(|letter: char| "diouxXeEfFgGaAcsSpn".contains(letter)) {
            let stars = "*".repeat(flagged[..flagged.len() - sized.len()].matches('*').count());
            found.push((
                number,
                format!("%{stars}{}", &sized[..=sized.len() - letter.len()]).replace('i', "d"),
            ));
        }
        rest = after.strip_prefix('%').unwrap_or(after);
    }
    found.sort();
    found.into_iter().map(|(_, conversion)| conversion).collect()
}

/// A conversion such as `%<PRIu32>`, which gettext turns into that of the system that it runs on.
pub(super) fn system_conversion(text: &str) -> Option<&str> {
    let (start, _) = text.match_indices("<PRI").find(|&(at, _)| {
        text[..at]
            .trim_end_matches(|flag: char| flag.is_ascii_digit() || "-+#.*$ '".contains(flag))
            .ends_with('%')
    })?;
    Some(&text[start..=start + text[start..].find('>')?])
}
