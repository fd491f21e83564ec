//! Who may read and write an output: nobody who could not do so with its inputs, or with the file that it replaces.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use super::system;

/// Opens up `file`, which so far only its owner can reach. It never gets the set-ID or sticky bits.
pub(super) fn grant(
    file: &File,
    inputs: &[Metadata],
    replaced: Option<&Metadata>,
) -> io::Result<()> {
    if let Some(old) = replaced {
        let could_read =
            |input: &Metadata| input.uid() == old.uid() || input.mode() & 0o044 == 0o044;
        // Only root can give a file away. Where these fail, the narrowing below allows for it.
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, inputs.iter().all(could_read).then_some(old.uid()), None);
    }
    let group = file.metadata()?.gid();
    let widest = if replaced.is_some() { 0o777 } else { 0o666 & !system::umask() };
    let mode =
        inputs.iter().chain(replaced).fold(widest, |mode, limit| mode & allowed_by(limit, group));
    match file.set_permissions(Permissions::from_mode(mode)) {
        // A file system such as FAT has one mode for all its files.
        Err(error)
            if matches!(
                error.kind(),
                io::ErrorKind::PermissionDenied | io::ErrorKind::Unsupported
            ) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}

/// In another group, a user may count as one of the group in one file and as anyone else in the other.
fn allowed_by(limit: &Metadata, group: u32) -> u32 {
    let mode = limit.mode();
    let common = (mode >> 3) & mode & 0o7;
    if limit.gid() == group { mode } else { (mode & 0o700) | (common << 3) | common }
}
