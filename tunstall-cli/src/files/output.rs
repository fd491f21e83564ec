//! Files to write, which appear only when complete, or standard output.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::input::{Input, Inputs, Opened, Role};
use super::place::{self, Kind, Place, is_standard, name_of};
use super::system;
use super::unfinished::{Origin, Unfinished};

const STANDARD_OUTPUT: i32 = 1;
const STANDARD_ERROR: i32 = 2;

/// More than any text that the command writes.
const MOST_COMPARED_BYTES: u64 = 128 << 20;

enum Route {
    /// An open descriptor, a device or a pipe, which takes the bytes as they come.
    Stream(File),
    File {
        path: PathBuf,
        exists: bool,
        origin: Origin,
    },
}

/// Somewhere to write that is known to harm no input. Nothing has been written or made yet.
pub(crate) struct Destination {
    route: Route,
    name: String,
    pub(crate) is_standard_output: bool,
}

impl Destination {
    /// With no `path` it is standard output.
    pub(crate) fn find(path: Option<&Path>, inputs: &Inputs) -> Result<Self> {
        let path = path.filter(|path| !is_standard(path));
        let name = path.map_or("standard output".to_owned(), name_of);
        let unwritable = || format!("cannot write {name}");
        let found = match path {
            Some(path) => Place::of_path(path).ok(),
            None => of_descriptor(STANDARD_OUTPUT),
        };
        let is_behind = |&descriptor: &i32| {
            found
                .as_ref()
                .zip(of_descriptor(descriptor))
                .is_some_and(|(found, open)| found.kind != Kind::Device && found.is(&open))
        };
        let descriptor = path
            .map_or(Some(STANDARD_OUTPUT), place::descriptor)
            .or_else(|| [STANDARD_OUTPUT, STANDARD_ERROR].into_iter().find(is_behind));
        let kind = found.as_ref().map(|found| found.kind);

        let is_renamed = descriptor.is_none() && kind == Some(Kind::File);
        let mut clashes = found.iter().flat_map(|found| inputs.at(found));
        if let Some(input) = clashes.find(|input| !is_renamed || input.role != Role::Converted) {
            bail!(
                "{name} is the same file as {}, which this command reads; write to another",
                input.name
            );
        }
        let route = match (descriptor, kind, path.unwrap_or(Path::new(""))) {
            (_, Some(Kind::Folder), _) => bail!("{name} is a folder; name a file"),
            (Some(descriptor), ..) => {
                Route::Stream(system::duplicate(descriptor).with_context(unwritable)?)
            }
            (_, Some(Kind::Loopback | Kind::Device), path) => {
                Route::Stream(File::options().write(true).open(path).with_context(unwritable)?)
            }
            (.., path) => Route::File {
                path: path.to_owned(),
                exists: is_renamed,
                origin: Origin::Inputs(inputs.revealed()),
            },
        };
        let is_standard_output = descriptor == Some(STANDARD_OUTPUT) || is_behind(&STANDARD_OUTPUT);
        Ok(Self { route, name, is_standard_output })
    }

    /// A file whose name the command made from that of `original`, and which takes its mode and times. The user did not name it, so
    /// a link or a pipe that has the name is replaced, and is not written through.
    pub(crate) fn derived(path: PathBuf, inputs: &Inputs, original: &Input) -> Result<Self> {
        let (name, entry) = (name_of(&path), fs::symlink_metadata(&path).ok());
        if entry.as_ref().is_some_and(Metadata::is_dir) {
            bail!("{name} is a folder");
        }
        let is_link = entry.as_ref().is_some_and(Metadata::is_symlink);
        let found = Place::of_path(&path).ok();
        // Replacing a link harms only an input that is read through that link.
        let is_harmed = |input: &&Opened| !is_link || input.is_link;
        if let Some(input) = found.iter().flat_map(|found| inputs.at(found)).find(is_harmed) {
            bail!(
                "{name} is the same file as {}, which this command reads; move it, or leave it out",
                input.name
            );
        }
        let origin = Origin::original(&original.file)?;
        let route = Route::File { path, exists: entry.is_some(), origin };
        Ok(Self { route, name, is_standard_output: false })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(&self.route, Route::Stream(file) if file.is_terminal())
    }

    /// Whether what is written here may end up on the screen, where a progress bar would be drawn into it.
    pub(crate) fn may_be_shown(&self) -> bool {
        matches!(&self.route, Route::Stream(file) if Place::of_file(file).is_ok_and(|place| place.kind == Kind::Loopback) || file.is_terminal())
    }

    pub(crate) fn create(self, replace: bool) -> Result<Output> {
        let Self { route, name, .. } = self;
        let target = match route {
            Route::Stream(file) => Target::Stream(file),
            Route::File { exists: true, .. } if !replace => bail!(already_exists(&name)),
            Route::File { path, origin, .. } => Target::Unfinished(
                Unfinished::create(&path, replace, origin)
                    .with_context(|| format!("cannot write {name}"))?,
            ),
        };
        Ok(Output { target, name, written: 0, limit: None })
    }

    /// Writes a small file whole. One that is empty, or that `is_replaceable`, is replaced without `force`.
    pub(crate) fn write_text(
        self,
        text: &str,
        force: bool,
        is_replaceable: impl Fn(&str) -> bool,
    ) -> Result<()> {
        self.prepare_text(text, force, is_replaceable)?.map_or(Ok(()), Output::finish)
    }

    /// All of [`Self::write_text`] but its last step. `None` if the file holds that text already.
    pub(crate) fn prepare_text(
        self,
        text: &str,
        force: bool,
        is_replaceable: impl Fn(&str) -> bool,
    ) -> Result<Option<Output>> {
        let existing = self.existing_text();
        // A checkout may have changed the line ends.
        if existing.as_deref().is_some_and(|old| old.lines().eq(text.lines())) {
            return Ok(None);
        }
        let mut output = self
            .create(force || existing.is_some_and(|old| old.is_empty() || is_replaceable(&old)))?;
        output.write_all(text.as_bytes())?;
        Ok(Some(output))
    }

    /// An error unless this is a file whose text `is_current`.
    pub(crate) fn check_text(&self, is_current: impl Fn(&str) -> bool) -> Result<()> {
        match self.existing_text() {
            Some(existing) if is_current(&existing) => Ok(()),
            Some(_) => bail!("{} is out of date; run this again without `--check`", self.name),
            None => bail!(
                "{} is missing, or is not a text file; run this again without `--check`",
                self.name
            ),
        }
    }

    /// The path, unless this is a stream.
    pub(crate) fn file(&self) -> Option<&Path> {
        match &self.route {
            Route::File { path, .. } => Some(path),
            Route::Stream(_) => None,
        }
    }

    fn existing_text(&self) -> Option<String> {
        io::read_to_string(File::open(self.file()?).ok()?.take(MOST_COMPARED_BYTES)).ok()
    }
}

fn of_descriptor(descriptor: i32) -> Option<Place> {
    Place::of_file(&system::duplicate(descriptor).ok()?).ok()
}

fn already_exists(name: &str) -> String {
    format!("{name} already exists; use `--force` to replace it")
}

enum Target {
    Stream(File),
    Unfinished(Unfinished),
}

/// A writer whose errors name it. It has no buffer.
pub(crate) struct Output {
    target: Target,
    name: String,
    pub(crate) written: u64,
    limit: Option<u64>,
}

impl Output {
    pub(crate) fn limit(self, limit: Option<u64>) -> Self {
        Self { limit, ..self }
    }

    pub(crate) fn finish(self) -> Result<()> {
        let Target::Unfinished(file) = self.target else { return Ok(()) };
        match file.finish() {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                bail!(already_exists(&self.name))
            }
            outcome => outcome.with_context(|| format!("cannot write {}", self.name)),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(limit) = self.limit.filter(|&limit| limit - self.written < bytes.len() as u64) {
            return Err(io::Error::other(format!(
                "the data decodes to more than the `--max-size` limit of {limit} bytes"
            )));
        }
        let file = match &mut self.target {
            Target::Stream(file) => file,
            Target::Unfinished(unfinished) => unfinished.file.as_file_mut(),
        };
        let written = file.write(bytes).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })?;
        self.written += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
