//! What is known of a piece of advice beyond what the search found.

use crate::acl2::{AssumedBook, Obstacle};
use crate::advice::{Addition, Repair};
use crate::syntax::{Package, Symbol, Value, layout};

/// A repair as text. Its characters stand for ACL2's bytes.
#[derive(Clone, Debug)]
pub struct Written {
    pub before: Vec<String>,
    /// The user's event, which may be a macro's call with lemmas inside it.
    pub event: String,
    pub after: Vec<String>,
    /// Whether `event` differs from what the user wrote.
    pub is_amended: bool,
}

impl Written {
    /// With the plain event that the user's form came to.
    pub fn plain(repair: &Repair, package: &Package) -> Written {
        let texts = |additions: &[Addition]| {
            additions.iter().map(|it| layout(&it.placed(), package)).collect()
        };
        Written {
            before: texts(&repair.additions),
            event: layout(&repair.event, package),
            after: texts(&repair.sequel),
            is_amended: !repair.amendments.is_empty(),
        }
    }

    pub fn into_events(self) -> Vec<String> {
        [self.before, vec![self.event], self.after].concat()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Circumstances {
    /// A recursive call with another among its arguments, if termination is at stake.
    pub nested_call: Option<Value>,
    /// The repair, or that of the changed event, in the user's own syntax.
    pub written: Option<Written>,
    /// The theorems and functions that the advice rests on, and that ACL2 has not proved.
    pub assumed: Vec<Symbol>,
    /// The books that it may rest on likewise.
    pub books: Vec<AssumedBook>,
    pub obstacle: Option<Obstacle>,
    /// Why no edit is offered, where one was tried and there is more to say than that.
    pub declined: Option<String>,
    /// The effects of the user's command that the check of its edit went without.
    pub withheld: Vec<String>,
}
