//! Files to write, which appear only when complete, or standard output.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

use crate::input::{is_standard, name_of};

enum Target {
    /// Standard output, a device or a pipe.
    Stream(Box<dyn Write>),
    /// A file beside the destination, which is removed unless it is finished.
    Partial { file: NamedTempFile, destination: PathBuf, replace: bool },
}

/// A writer whose errors name it.
pub(crate) struct Output {
    target: Target,
    name: String,
    /// How many more bytes may be written, and the limit that this counts down from.
    allowance: Option<(u64, u64)>,
}

fn already_exists(name: &str) -> String {
    format!("{name} already exists; use `--force` to replace it")
}

impl Output {
    pub(crate) fn create(path: Option<&Path>, replace: bool) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_standard(path)) else {
            return Ok(Self {
                target: Target::Stream(standard_output()),
                name: "standard output".into(),
                allowance: None,
            });
        };
        let name = name_of(path);
        let target = match fs::metadata(path) {
            Ok(found) if found.is_dir() => bail!("{name} is a folder; name a file"),
            Ok(found) if !found.is_file() => {
                File::options().write(true).open(path).map(|file| Target::Stream(Box::new(file)))
            }
            Ok(_) if !replace => bail!(already_exists(&name)),
            _ => partial(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()), replace),
        };
        Ok(Self {
            target: target.with_context(|| format!("cannot write {name}"))?,
            name,
            allowance: None,
        })
    }

    /// Writes a small file whole. One that is empty, or that `is_replaceable`, is replaced without `force`.
    pub(crate) fn write_text(
        path: Option<&Path>,
        text: &str,
        force: bool,
        is_replaceable: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let existing = path
            .filter(|path| !is_standard(path) && path.is_file())
            .and_then(|path| fs::read_to_string(path).ok());
        if existing.as_deref() == Some(text) {
            return Ok(());
        }
        let mut output = Self::create(
            path,
            force || existing.is_some_and(|old| old.is_empty() || is_replaceable(&old)),
        )?;
        output.write_all(text.as_bytes())?;
        output.finish()
    }

    pub(crate) fn limit(self, limit: Option<u64>) -> Self {
        Self { allowance: limit.map(|limit| (limit, limit)), ..self }
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()?;
        let Target::Partial { file, destination, replace } = self.target else { return Ok(()) };
        let moved =
            if replace { file.persist(destination) } else { file.persist_noclobber(destination) };
        match moved {
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => {
                bail!(already_exists(&self.name))
            }
            moved => moved
                .map(drop)
                .map_err(io::Error::from)
                .with_context(|| format!("cannot write {}", self.name)),
        }
    }

    fn attempt<T>(
        &mut self,
        operation: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        let outcome = match &mut self.target {
            Target::Stream(stream) => operation(stream),
            Target::Partial { file, .. } => operation(file.as_file_mut()),
        };
        outcome.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some((_, limit)) = self.allowance.filter(|&(left, _)| left < bytes.len() as u64) {
            return Err(io::Error::other(format!(
                "the data decodes to more than the `--max-size` limit of {limit} bytes"
            )));
        }
        let written = self.attempt(|writer| writer.write(bytes))?;
        self.allowance.iter_mut().for_each(|(left, _)| *left -= written as u64);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|writer| writer.flush())
    }
}

fn partial(destination: PathBuf, replace: bool) -> io::Result<Target> {
    let folder = destination
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // Made as any other file would be, so that it has the usual permissions, or those of the file it replaces.
    let file = tempfile::Builder::new()
        .prefix("tunstall-")
        .suffix(".partial")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(&destination) {
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(Target::Partial { file, destination, replace })
}

/// Where it can, without the line buffer, which would search binary data for line ends and split each write in two.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout().lock())
}
