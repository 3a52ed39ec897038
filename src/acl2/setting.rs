//! What bears on a proof, besides its event and the rules of its world.

use std::ffi::OsStr;
use std::fmt;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::protocol::{FromLisp, record};
use crate::syntax::{Term, Value};

record! {
    #[derive(Clone, Debug, Default)]
    Setting {
        obstacle: Option<Obstacle>,
        books: Vec<AssumedBook>,
        /// Whether any event may rest on a skipped proof or an axiom.
        has_assumptions: bool,
        /// The call that ACL2 was evaluating when its attempt was broken off.
        evaluation: Option<Term>,
        /// Those that the attempt used.
        runes: Vec<Value>,
        /// Whether we broke it off, since it spent so long on one goal.
        has_stalled: bool,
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

/// As it is said of one book, and of several.
type Flaw = [&'static str; 2];

const UNCERTIFIED: Flaw = ["is not certified", "are not certified"];
const SKIPS_PROOFS: Flaw = ["skips proofs", "skip proofs"];
const HAS_AXIOMS: Flaw = ["has axioms", "have axioms"];
/// A book that is not certified leaves all those above it so.
const MOST_NAMED: usize = 4;

/// An included book of which ACL2 has not proved everything.
#[derive(Clone, Debug, PartialEq)]
pub struct AssumedBook {
    path: PathBuf,
    flaw: Flaw,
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
        shown_path(&self.path)
    }
}

impl FromLisp for AssumedBook {
    fn from_lisp(value: &Value) -> Option<AssumedBook> {
        let flaw = match value.nth(1).as_symbol()?.name() {
            b"UNCERTIFIED" => UNCERTIFIED,
            b"AXIOMS" => HAS_AXIOMS,
            _ => SKIPS_PROOFS,
        };
        Some(AssumedBook { path: PathBuf::from_lisp(value.car())?, flaw })
    }
}

/// For each flaw: its books, the outermost first, and words such as "ASSUMES all of lib.lisp, which is
/// not certified".
pub fn assumptions_of(books: &[AssumedBook]) -> Vec<(Vec<&AssumedBook>, String)> {
    let describe = |flaw @ [one, several]: Flaw| {
        let flawed: Vec<_> = books.iter().rev().filter(|book| book.flaw == flaw).collect();
        let mut names: Vec<String> = flawed.iter().map(|book| book.file()).collect();
        if names.len() > MOST_NAMED {
            let others = format!("{} other books", names.len() + 1 - MOST_NAMED);
            names.splice(MOST_NAMED - 1.., [others]);
        }
        let words = match names.split_last()? {
            (only, []) => format!("ASSUMES all of {only}, which {one}"),
            (last, rest) => {
                format!("ASSUMES all of {} and {last}, which {several}", rest.join(", "))
            }
        };
        Some((flawed, words))
    };
    [UNCERTIFIED, SKIPS_PROOFS, HAS_AXIOMS].into_iter().filter_map(describe).collect()
}

/// From the current folder, if it is below that.
pub fn shown_path(path: &Path) -> String {
    from_here(path).display().to_string()
}

fn from_here(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path)
}
