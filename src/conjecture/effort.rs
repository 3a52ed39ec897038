//! How hard an engine tries.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    Quick,
    Thorough,
}

impl Effort {
    /// Its own of a value for a quick job and one for a thorough job.
    pub fn pick<T: Copy>(self, values: [T; 2]) -> T {
        values[self as usize]
    }
}
