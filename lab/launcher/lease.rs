//! Which builds are in use, so that the others can be removed.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime};

use super::{Home, files, registration};

/// Each launcher and each kernel holds a shared lock on this file of its build. The launchers of
/// earlier releases respect a lock on a file of this name.
const LEASE: &str = "ready";
const KEPT_UNUSED_FOR: Duration = Duration::from_secs(60 * 60);

/// Dates the build, and keeps it for as long as the file stays open.
pub fn take(build: &Path) -> io::Result<File> {
    loop {
        fs::create_dir_all(build)?;
        let lease = files::lockable(&build.join(LEASE))?;
        lease.lock_shared()?;
        // It may have been removed while we waited for the lock.
        if build.join(LEASE).exists() {
            lease.set_modified(SystemTime::now())?;
            File::open(build)?.set_modified(SystemTime::now())?;
            return Ok(lease);
        }
    }
}

/// Only saves space, so a folder that cannot be removed is left for next time.
pub fn remove_unused(home: &Home, receipt: &str) {
    let builds = fs::read_dir(home.join("kernels")).into_iter().flatten();
    for entry in builds.flatten() {
        let build = entry.path();
        let idle = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if idle() <= Some(KEPT_UNUSED_FOR) || registration::names(home, &entry.file_name()) {
            continue;
        }
        // Release 223cf66 locks the folder itself.
        let lease = match build.join(LEASE) {
            file if file.exists() => files::lockable(&file),
            _ => File::open(&build),
        };
        if let Ok(lease) = lease
            && lease.try_lock().is_ok()
        {
            _ = fs::remove_file(build.join(receipt));
            _ = fs::remove_dir_all(build);
        }
    }
}
