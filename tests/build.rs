//! Generates codecs as a user's build script would: each golden spec, and one codec of each width in each form.

#[cfg(not(feature = "suite"))]
fn main() {}

#[cfg(feature = "suite")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::fmt::Write;
    use std::path::PathBuf;
    use std::{env, fs};

    use tunstall_build::Builder;

    let out = PathBuf::from(env::var("OUT_DIR")?);
    tunstall_build::compile("golden/textbook.toml")?;
    Builder::new()
        .name("Renamed")
        .vis("pub(crate)")
        .crate_path("::tunstall")
        .out_file("renamed.rs")
        .compile("golden/plural.toml")?;
    fs::write(out.join("made.toml"), "bits = 3\nweights = [3, 1]")?;

    let (mut items, mut names) = (String::new(), Vec::new());
    for bits in 1..=16 {
        let weights = if bits == 1 { "[3, 1]" } else { "[6, 3, 1]" };
        let forms = [
            ("Table", "encoder = 'table'"),
            ("Compact", "layout = 'compact'"),
            ("Match", "encoder = 'match'"),
        ];
        for (form, key) in forms.into_iter().take(if bits <= 10 { 3 } else { 2 }) {
            let name = format!("{form}{bits}");
            let spec = tunstall_core::Spec::from_toml(&format!(
                "bits = {bits}\nweights = {weights}\n{key}"
            ))?;
            items += &Builder::new().name(&name).to_source(&spec)?;
            names.push(name);
        }
    }
    write!(items, "macro_rules! for_each_width {{ ($check:ident) => {{ ")?;
    names.iter().try_for_each(|name| write!(items, "$check::<{name}>();"))?;
    Ok(fs::write(out.join("widths.rs"), items + "}; }")?)
}
