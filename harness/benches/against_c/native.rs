//! The C baselines, as `scripts/race-c.sh` built them for this CPU's own instruction set.

#![allow(unsafe_code)]

use std::path::Path;

use libloading::{Library, Symbol};

pub struct Native(Library);

impl Native {
    pub fn open(path: &Path) -> Result<Self, libloading::Error> {
        // SAFETY: `baselines.c` runs nothing when it is loaded.
        unsafe { Library::new(path) }.map(Self)
    }

    /// A function of the number of permutations wanted.
    pub fn function(&self, name: &str, n: usize) -> Result<impl Fn(u64) -> u64, libloading::Error> {
        assert!((6..=16).contains(&n), "the C has room for no other n");
        // SAFETY: every function in `baselines.c` has this signature, and is sound for such an n.
        let function: Symbol<'_, extern "C" fn(i32, u64) -> u64> =
            unsafe { self.0.get(name.as_bytes()) }?;
        Ok(move |wanted| function(n as i32, wanted))
    }
}
