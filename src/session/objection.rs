//! Why an edit is not offered.

use std::fmt;

use super::outcome::Submission;
use crate::syntax::Symbol;

/// The later kinds tell the user more.
#[derive(Clone, Debug, PartialEq, PartialOrd, Eq, Ord)]
pub enum Objection {
    NotAdmitted,
    /// ACL2 did not get to say what the texts mean.
    Unjudged,
    /// It changes this property of this name.
    Changes(Symbol, Symbol),
    /// It could only be checked by doing this.
    Wants(String),
    /// It names a package that the portcullis does not define.
    Package(String),
    SecondPass,
    /// Its measure calls these functions, which the second pass of the book or of an `encapsulate`
    /// does not have.
    LocalMeasure(Vec<Symbol>),
    /// Its proof uses these theorems, which were refuted.
    RestsOnFalse(Vec<Symbol>),
}

impl fmt::Display for Objection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names =
            |names: &[Symbol]| Vec::from_iter(names.iter().map(Symbol::to_string)).join(", ");
        match self {
            Objection::NotAdmitted => write!(out, "ACL2 admits no edit that was made of it"),
            Objection::Unjudged => write!(out, "ACL2 could not tell if an edit means the same"),
            Objection::Changes(name, key) => {
                let part = match key.name() {
                    b"UNNORMALIZED-BODY" | b"MACRO-BODY" => "the body",
                    b"FORMALS" | b"MACRO-ARGS" | b"STOBJS-IN" | b"STOBJS-OUT" => "the signature",
                    b"GUARD" => "the guard",
                    b"SYMBOL-CLASS" => "the mode or the verified guards",
                    b"THEOREM" => "the statement",
                    b"CLASSES" => "the rule classes",
                    b"CONST" => "the value",
                    b"EXPORTED" => "the scope",
                    _ => "the constraints",
                };
                let name = if *name == Symbol::NIL { "a thm".into() } else { name.to_string() };
                write!(out, "the edit would change {part} of {name}")
            }
            Objection::Wants(effect) => {
                write!(out, "an edit cannot be checked without an effect: it would {effect}")
            }
            Objection::Package(name) => {
                write!(out, "the book would not certify, as its portcullis has no package {name}")
            }
            Objection::SecondPass => {
                write!(out, "the book would fail the second pass of certify-book")
            }
            Objection::LocalMeasure(locals) => {
                write!(out, "the measure calls {}, which is local", names(locals))
            }
            Objection::RestsOnFalse(rules) => {
                write!(out, "it uses {}, which is false", names(rules))
            }
        }
    }
}

pub enum Refusal {
    Objection(Objection),
    /// A limit or ACL2's death ended the trials.
    Ended(Box<Submission>),
}

impl From<Objection> for Refusal {
    fn from(objection: Objection) -> Refusal {
        Refusal::Objection(objection)
    }
}

impl Refusal {
    /// The outcome of a trial, unless it was stopped short.
    pub fn unless_run(outcome: Submission) -> Result<Submission, Refusal> {
        match outcome {
            Submission::Died(_) | Submission::Stopped(_) => Err(Refusal::Ended(outcome.into())),
            Submission::Wants(effect) => Err(Objection::Wants(effect).into()),
            other => Ok(other),
        }
    }
}
