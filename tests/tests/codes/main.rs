//! Specs, and the dictionaries that they give.

mod analysis;
mod errors;
mod forms;
mod limits;
mod plural;
mod quick;
mod spec_mistakes;
mod stored;
mod textbook;
mod train;
mod written;

use tunstall_core::{Analysis, Dictionary, Figures, Spec, SpecError};

fn dictionary(toml: &str) -> Dictionary {
    Dictionary::build(&tunstall_tests::spec(toml)).unwrap()
}

fn text_words(toml: &str) -> Vec<String> {
    dictionary(toml).words().map(|word| String::from_utf8(word.to_vec()).unwrap()).collect()
}

fn analyse(toml: &str) -> Analysis {
    Analysis::of(&tunstall_tests::spec(toml), &dictionary(toml)).unwrap()
}

fn expected(toml: &str) -> Figures {
    analyse(toml).expected.unwrap()
}

fn compile(spec: Result<Spec, SpecError>) -> Result<String, SpecError> {
    let mut options = tunstall_core::GenerateOptions::default();
    options.name = Some("Codec".into());
    Ok(tunstall_core::generate(&spec?, &options)?.to_string())
}

/// Checks that `toml` is refused at `line`, in words that include each of `phrases`.
#[track_caller]
fn assert_refused(toml: &str, line: usize, phrases: &[&str]) {
    let Err(error) = compile(Spec::from_toml(toml)) else { panic!("the spec was accepted") };
    assert_eq!(error.position().map(|(line, _)| line), Some(line), "{error}");
    for phrase in phrases {
        assert!(error.to_string().contains(phrase), "no {phrase:?} in: {error}");
    }
    assert!(error.to_string().len() < 1500, "the error is too long to read");
}
