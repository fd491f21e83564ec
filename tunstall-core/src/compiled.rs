//! What every back end reads. It knows no output language.

use crate::dictionary::Dictionary;
use crate::distribution::{Alphabet, Distribution, Values};

use crate::spec::{Method, Spec};
use crate::tables::{Plan, fingerprint};

/// A codec: its words, and all that its spec said of them.
pub(crate) struct Compiled<'a> {
    /// The name of the spec's file, on one line and with nothing invisible in it.
    pub(crate) origin: Option<String>,
    pub(crate) method: Method,
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) values: Values,
    pub(crate) source: Option<&'a Distribution>,
    pub(crate) dictionary: &'a Dictionary,
    /// What the spec asks of the tables.
    pub(crate) plan: Plan<'a>,
    pub(crate) fingerprint: u64,
}

impl<'a> Compiled<'a> {
    /// `dictionary` was built from `spec`.
    pub(crate) fn new(spec: &'a Spec, dictionary: &'a Dictionary) -> Self {
        Self {
            origin: spec.file_name(),
            method: spec.method(),
            alphabet: spec.alphabet(),
            values: spec.values(),
            source: spec.distribution(),
            dictionary,
            plan: Plan::of(spec),
            fingerprint: fingerprint(dictionary, spec.alphabet(), spec.values()),
        }
    }

    /// The first of the symbols with the greatest weight.
    pub(crate) fn likeliest(&self) -> usize {
        let weights = self.source.map_or(&[][..], |source| &source.tables[0].exact);
        (0..weights.len()).rev().max_by_key(|&symbol| &weights[symbol]).unwrap_or(0)
    }
}
