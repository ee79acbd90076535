//! Keeps two processes of one run from writing the same `--output`.
//!
//! Each process writes only its share of the solution. If two shared a path, the file would hold
//! one share and look like the whole solution.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::paths::{is_regular_or_new, resolve};
use crate::failure::Failure;

/// A locked file beside the output, which is removed when the lock is dropped. The output itself
/// cannot carry the lock, since a new file takes its place at the end.
pub struct OutputLock {
    /// The path of the locked file.
    path: PathBuf,
    /// The locked file. The lock lasts for as long as the file is open.
    #[expect(dead_code, reason = "held for its lock")]
    file: File,
}

impl OutputLock {
    /// Takes the lock for `output`, and fails if another process holds that lock. Returns `None`
    /// for an output that needs no lock, such as a pipe.
    pub fn acquire(output: &Path) -> Result<Option<Self>, Failure> {
        if output == Path::new("-") || !is_regular_or_new(output) {
            return Ok(None);
        }
        let Ok(resolved) = resolve(output) else { return Ok(None) };
        let path: PathBuf = resolved.with_added_extension("symbreak-lock");
        let file: File = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|error| Failure::writing(&path, error))?;
        // Any other error is ignored, so that a file system without locks can still be used.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let cause: &str = "another process writes this file; give each its own --output";
            return Err(Failure::at(output.display(), cause));
        }
        Ok(Some(Self { path, file }))
    }
}

impl Drop for OutputLock {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
    }
}
