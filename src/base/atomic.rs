//! Every file is saved here. A failure leaves the old file whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::destination::{Destination, Inputs, resolve};
use super::{Error, Output, Result, messages};

/// For the command: makes the checks of saving before the work starts. The error has every fault.
#[doc(hidden)]
pub fn check_outputs(outputs: &[(Output, &Path)], inputs: &[&Path]) -> Result<()> {
    let inputs = Inputs {
        paths: inputs.iter().flat_map(|path| resolve(path)).collect(),
        checksums: Vec::new(),
    };
    let paths = outputs.iter().map(|&(_, path)| path);
    let mut faults = Vec::from_iter(checked(paths, &inputs).err());
    let names = outputs.iter().map(|(kind, path)| kind.check_name(path));
    faults.extend(names.filter_map(Result::err));
    all_of(faults)
}

/// Writes a file that cannot be an input.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_all(&[(path, bytes)], &Inputs::default())
}

/// Checks every path before it writes to any. Then one failure does not stop the other files.
pub(crate) fn write_all(files: &[(&Path, &[u8])], inputs: &Inputs) -> Result<()> {
    let destinations = checked(files.iter().map(|&(path, _)| path), inputs)?;
    let fault = |(to, (_, bytes)): (&Destination, &(&Path, &[u8]))| copy(to, &mut &**bytes).err();
    all_of(destinations.iter().zip(files).filter_map(fault).collect())
}

/// For contents that need not fit in memory.
pub(crate) fn write_from(path: &Path, source: &mut dyn Read, inputs: &Inputs) -> Result<()> {
    (checked([path].into_iter(), inputs)?.iter()).try_for_each(|to| copy(to, source))
}

fn copy(to: &Destination, source: &mut dyn Read) -> Result<()> {
    let written = match to.is_stream() {
        true => append(to, source),
        false => replace(to, source),
    };
    written.map_err(|cause| messages::cannot_write(to.given, cause))
}

fn checked<'a>(
    paths: impl Iterator<Item = &'a Path>,
    inputs: &Inputs,
) -> Result<Vec<Destination<'a>>> {
    let (mut destinations, mut faults) = (Vec::<Destination>::new(), Vec::new());
    for path in paths {
        let destination = Destination::of(path).and_then(|to| {
            to.check_spares(inputs)?;
            if let Some(other) = destinations.iter().find(|other| other.collides_with(&to)) {
                return Err(messages::same_output(other.given, path));
            }
            to.check_writable().map(|()| to)
        });
        match destination {
            Ok(destination) => destinations.push(destination),
            Err(fault) => faults.push(fault),
        }
    }
    all_of(faults).map(|()| destinations)
}

fn all_of(faults: Vec<Error>) -> Result<()> {
    let join = |all: Error, one: Error| {
        Error::new(all.kind(), all.message().clone() + "\n" + one.message())
    };
    faults.into_iter().reduce(join).map_or(Ok(()), Err)
}

fn append(to: &Destination, source: &mut dyn Read) -> io::Result<()> {
    io::copy(
        source,
        &mut File::options().append(true).open(&to.resolved)?,
    )
    .map(drop)
}

fn replace(to: &Destination, source: &mut dyn Read) -> io::Result<()> {
    let folder = to.resolved.parent().ok_or(io::ErrorKind::IsADirectory)?;
    fs::create_dir_all(folder)?;
    let mut draft = match &to.existing {
        // A temporary file starts private, so nobody can open it before it has the old mode.
        Some(old) => {
            let draft = tempfile::NamedTempFile::new_in(folder)?;
            copy_access(old, draft.as_file())?;
            draft
        }
        None => tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?,
    };
    io::copy(source, draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(&to.resolved)?;
    Ok(())
}

fn copy_access(old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the administrator may set the owner, and only a member may set the group.
        _ = fchown(new, None, Some(old.gid()));
        _ = fchown(new, Some(old.uid()), None);
    }
    // A file system with no modes refuses to set one, but gives every file the same.
    match new.metadata()?.permissions() == old.permissions() {
        true => Ok(()),
        false => new.set_permissions(old.permissions()),
    }
}
