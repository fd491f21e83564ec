//! Files to read, or standard input.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use tunstall_core::Spec;

use super::place::{self, Kind, Place, is_standard, name_of};
use super::{is_folder, system};
use crate::terminal;

/// A pipe that is silent for this long has paused, and is not merely between two writes.
const PAUSE: Duration = Duration::from_millis(20);

/// What an input is to the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The output is the same data in another form, so it may take this file's place.
    Converted,
    /// The output tells of its contents.
    Source,
    /// It only says how to code the data.
    Key,
}

pub(super) struct Opened {
    pub(super) place: Place,
    pub(super) name: String,
    pub(super) role: Role,
    /// Whether its name is a symbolic link.
    pub(super) is_link: bool,
}

/// What comes through a pipe or a descriptor is in no folder, so a spec's sample is then looked for in the working one.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_standard(path)
        || place::descriptor(path).is_some()
        || Place::of_path(path)
            .is_ok_and(|place| matches!(place.kind, Kind::Loopback | Kind::Device))
}

/// Whether nothing is piped in, so that standard input is a terminal, `/dev/null` or the like.
pub(crate) fn is_standard_input_a_device() -> bool {
    Inputs::default().open(Path::new("-"), Role::Key).is_ok_and(|input| input.is_device)
}

/// Everything that a command reads.
#[derive(Default)]
pub(crate) struct Inputs(Vec<Opened>);

impl Inputs {
    /// All the files that a command will read, before any is opened.
    pub(crate) fn named(paths: &[PathBuf]) -> Self {
        let mut inputs = Self::default();
        for path in paths {
            match is_standard(path) {
                true => _ = inputs.open(path, Role::Source),
                false => inputs.note(path, Role::Source),
            }
        }
        inputs
    }

    pub(crate) fn open(&mut self, path: &Path, role: Role) -> Result<Input> {
        if is_folder(path) {
            bail!("{} is a folder; name a file", name_of(path));
        }
        let (name, file) = match is_standard(path) {
            true => ("standard input".to_owned(), system::duplicate(0)),
            false => (name_of(path), File::open(path)),
        };
        let (place, file) = file
            .and_then(|file| Ok((Place::of_file(&file)?, file)))
            .with_context(|| format!("cannot read {name}"))?;
        let is_pipe = place.kind == Kind::Loopback;
        match (
            place.kind,
            is_pipe.then(|| self.0.iter().find(|other| other.place.is(&place))).flatten(),
        ) {
            (Kind::Folder, _) => bail!("{name} is a folder; name a file"),
            (Kind::Loopback, Some(other)) => {
                bail!("{name} and {} are one pipe, which can be read only once", other.name)
            }
            _ => {}
        }
        let len = (place.kind == Kind::File).then_some(place.len);
        #[cfg(unix)]
        let is_socket = std::os::unix::fs::FileTypeExt::is_socket(&place.metadata.file_type());
        #[cfg(not(unix))]
        let is_socket = false;
        let is_device = place.kind == Kind::Device && !is_socket;
        self.0.push(Opened { place, name: name.clone(), role, is_link: path.is_symlink() });
        Ok(Input {
            file,
            name,
            len,
            is_device,
            progress: ProgressBar::hidden(),
            pause: None,
            has_paused: false,
        })
    }

    /// Reads a spec, and shows its warnings.
    pub(crate) fn spec(&mut self, path: &Path, role: Role) -> Result<Spec> {
        if is_stream(path) {
            let input = self.open(path, role)?;
            return self.spec_from(path, input);
        }
        let spec = Spec::from_file(path)?;
        self.note(path, role);
        Ok(self.announce(spec, path.parent()))
    }

    /// Reads the spec at `path`, which is already open and is in no folder.
    pub(crate) fn spec_from(&mut self, path: &Path, input: impl Read) -> Result<Spec> {
        let label = if is_standard(path) { "<stdin>".into() } else { path.to_string_lossy() };
        Ok(self.announce(Spec::from_reader(input, &label)?, None))
    }

    fn announce(&mut self, spec: Spec, folder: Option<&Path>) -> Spec {
        if let Some(sample) = spec.sample() {
            self.note(&folder.unwrap_or(Path::new("")).join(sample), Role::Key);
        }
        spec.warnings().iter().for_each(|warning| terminal::say(&format!("warning: {warning}")));
        spec
    }

    /// Remembers a file that the library has read.
    pub(crate) fn note(&mut self, path: &Path, role: Role) {
        self.0.extend(Place::of_path(path).map(|place| Opened {
            place,
            name: name_of(path),
            role,
            is_link: path.is_symlink(),
        }));
    }

    /// The inputs that writing to `place` would change.
    pub(super) fn at(&self, place: &Place) -> impl Iterator<Item = &Opened> {
        self.0.iter().filter(|input| input.place.is(place) && place.kind != Kind::Device)
    }

    /// The files whose contents go into the output.
    pub(super) fn revealed(&self) -> Vec<Place> {
        let files =
            self.0.iter().filter(|input| input.role != Role::Key && input.place.kind == Kind::File);
        files.map(|input| input.place.clone()).collect()
    }
}

/// A reader whose errors name it, and which shows its progress.
pub(crate) struct Input {
    pub(super) file: File,
    pub(crate) name: String,
    /// The length of an ordinary file.
    pub(crate) len: Option<u64>,
    /// Whether it is a terminal, `/dev/null` or the like.
    pub(crate) is_device: bool,
    pub(crate) progress: ProgressBar,
    /// How long a silence counts as a pause, if the caller wants to hear of those.
    pause: Option<Duration>,
    has_paused: bool,
}

impl Input {
    pub(crate) fn with_progress(self) -> Self {
        Self { progress: terminal::byte_progress(self.len), ..self }
    }

    /// Makes one read fail with `WouldBlock` whenever a pipe pauses, so that the caller can pass on what it holds.
    pub(crate) fn telling_of_pauses(self) -> Self {
        self.telling_of_silence(PAUSE)
    }

    /// The same, for pauses of at least this length.
    pub(crate) fn telling_of_silence(self, pause: Duration) -> Self {
        Self { pause: self.len.is_none().then_some(pause), ..self }
    }

    /// Reads to the end, or to `limit` bytes.
    pub(crate) fn read_up_to(&mut self, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.take(limit).read_to_end(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                bail!("{} does not fit in memory", self.name)
            }
            outcome => Ok(outcome.map(|_| bytes)?),
        }
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pause.is_some() {
            let patience = self.pause.filter(|_| !self.has_paused);
            self.has_paused = !system::wait_for_input(&self.file, patience);
            if self.has_paused {
                return Err(ErrorKind::WouldBlock.into());
            }
        }
        let read = self.file.read(out).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot read {}: {error}", self.name))
        })?;
        self.progress.inc(read as u64);
        Ok(read)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
