//! What bears on a proof, besides its event and the rules of its world.

use std::ffi::OsStr;
use std::fmt;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::protocol::{FromLisp, record};
use crate::syntax::Value;

record! {
    #[derive(Clone, Debug, Default)]
    Setting {
        obstacle: Option<Obstacle>,
        books: Vec<AssumedBook>,
        /// Whether any event may rest on a skipped proof or an axiom.
        has_assumptions: bool,
    }
}

/// What the user's command held a proof to, and a search does not.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    StepLimit,
    TimeLimit,
    UselessRunes(PathBuf),
}

impl FromLisp for Obstacle {
    fn from_lisp(value: &Value) -> Option<Obstacle> {
        Some(match value.head()?.name() {
            b"STEP-LIMIT" => Obstacle::StepLimit,
            b"TIME-LIMIT" => Obstacle::TimeLimit,
            _ => Obstacle::UselessRunes(PathBuf::from_lisp(value.nth(1))?),
        })
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Obstacle::StepLimit => write!(out, "ACL2 stopped at a step limit"),
            Obstacle::TimeLimit => write!(out, "ACL2 stopped at a time limit"),
            Obstacle::UselessRunes(file) => {
                let file = from_here(file).display();
                write!(out, "ACL2 disabled the rules in the useless-runes file {file}")
            }
        }
    }
}

const UNCERTIFIED: &str = "is not certified";

/// An included book of which ACL2 has not proved everything.
#[derive(Clone, Debug, PartialEq)]
pub struct AssumedBook {
    path: PathBuf,
    flaw: &'static str,
}

impl AssumedBook {
    pub fn is_uncertified(&self) -> bool {
        self.flaw == UNCERTIFIED
    }

    /// Whether `include-book` might call it this.
    pub fn is_named(&self, name: &[u8]) -> bool {
        Path::new(OsStr::from_bytes(name)).file_name() == self.path.file_stem()
    }

    pub fn file(&self) -> String {
        from_here(&self.path).display().to_string()
    }
}

impl FromLisp for AssumedBook {
    fn from_lisp(value: &Value) -> Option<AssumedBook> {
        let flaw = match value.nth(1).as_symbol()?.name() {
            b"UNCERTIFIED" => UNCERTIFIED,
            b"AXIOMS" => "has axioms",
            _ => "skips proofs",
        };
        Some(AssumedBook { path: PathBuf::from_lisp(value.car())?, flaw })
    }
}

impl fmt::Display for AssumedBook {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "ASSUMES all of {}, which {}", self.file(), self.flaw)
    }
}

fn from_here(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path)
}
