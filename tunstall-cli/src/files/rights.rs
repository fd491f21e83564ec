//! Who may read and write an output: nobody who could not do so with its inputs, or with the file that it replaces.

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use super::place::Place;
use super::system;

/// Opens up `file`, which so far only its owner can reach. It never gets the set-ID or sticky bits.
pub(super) fn grant(file: &File, inputs: &[Place], replaced: Option<&Place>) -> io::Result<()> {
    if let Some(Place { metadata: old, .. }) = replaced {
        let could_read =
            |input: &Place| input.metadata.uid() == old.uid() || sure_mode(input) & 0o044 == 0o044;
        // Only root can give a file away. Where these fail, the narrowing below allows for it.
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, inputs.iter().all(could_read).then_some(old.uid()), None);
    }
    // A list that the folder handed down would give its users the group's rights. It may stay only if nothing bounds them.
    if !inputs.is_empty() || replaced.is_some() {
        system::remove_access_list(file)?;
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

/// Gives `file` the mode of `original`, and its owner and group if the user may.
pub(super) fn copy(file: &File, original: &Place) -> io::Result<()> {
    grant(file, &[], Some(original))
}

/// In another group, a user may count as one of the group in one file and as anyone else in the other.
fn allowed_by(limit: &Place, group: u32) -> u32 {
    let mode = sure_mode(limit);
    let common = (mode >> 3) & mode & 0o7;
    if limit.metadata.gid() == group { mode } else { (mode & 0o700) | (common << 3) | common }
}

/// Under an access control list the group's bits are only a mask, and the list may shut out anyone but the owner.
fn sure_mode(place: &Place) -> u32 {
    place.metadata.mode() & if place.has_access_list { 0o700 } else { 0o777 }
}
