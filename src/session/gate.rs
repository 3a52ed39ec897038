//! What an edit must pass before it is offered: it gets ACL2 past the failed proof, it means what the
//! user's text meant, and it gives `certify-book` no new reason to refuse the file.

use std::fmt;
use std::time::Duration;

use super::live::{Run, Session};
use super::outcome::{Failed, Submission};
use super::working::Working;
use crate::acl2::protocol::{Ask, CompareMeaning, KeepMeaning, NameIsFree, PortcullisPackages};
use crate::acl2::{Action, Waiver, foreign_packages};
use crate::advice::{Kind, Repair};
use crate::edit::Edit;
use crate::syntax::{Symbol, Value, distinct, latin1, sym};

/// A poor edit may send a proof round in circles. It gets this, and a few times what it took to fail.
const LEAST_TRIAL_TIME: Duration = Duration::from_secs(30);

/// Why an edit is not offered. The later kinds tell the user more.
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
    /// With the functions of its measure that are local, if that is why.
    SecondPass(Vec<Symbol>),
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
            Objection::SecondPass(locals) if locals.is_empty() => {
                write!(out, "the book would fail the second pass of certify-book")
            }
            Objection::SecondPass(locals) => {
                write!(out, "the book would not certify while {} is local", names(locals))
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

/// An edit that has passed.
pub struct Cleared {
    pub edit: Edit,
    pub working: Working,
    /// The command passed, and the session has it; or it failed further on.
    pub outcome: Submission,
}

pub struct Gate<'a> {
    pub working: &'a Working,
    pub waivers: &'a [Waiver],
    pub failed: &'a Failed,
    pub repair: &'a Repair,
    pub claim: Claim,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    /// The repair proves the user's event.
    Repairs,
    /// It proves a changed one.
    Changes,
    /// It only states a changed one.
    Restates,
}

impl Gate<'_> {
    /// The first of the edits that passes, or else the most telling objection.
    pub fn first_cleared(
        &self,
        session: &mut Session,
        edits: Vec<Edit>,
    ) -> Result<Cleared, Refusal> {
        let (mut worst, mut asked, depth) = (Objection::NotAdmitted, None, session.depth());
        for edit in edits {
            let Some(working) = self.working.edited(&edit) else { continue };
            let is_whole = match asked {
                Some(is_whole) => is_whole,
                None => *asked.insert(self.keep_asked(session)?),
            };
            match self.examine(session, &working, &edit, is_whole) {
                Ok(outcome) => return Ok(Cleared { edit, working, outcome }),
                Err(Refusal::Objection(objection)) => worst = worst.max(objection),
                Err(ended) => return Err(ended),
            }
            session.undo_to(depth);
        }
        Err(worst.into())
    }

    fn with(&self, more: impl IntoIterator<Item = Waiver>) -> Vec<Waiver> {
        more.into_iter().chain(self.waivers.iter().cloned()).collect()
    }

    /// For the proof as the edited text has it.
    fn own(&self, action: Action) -> Waiver {
        Waiver::of_event(&self.failed.failure, &self.repair.event, action)
    }

    fn edited_waivers(&self) -> Vec<Waiver> {
        self.with((self.claim == Claim::Restates).then(|| self.own(Action::Assume)))
    }

    /// Has ACL2 keep what the user's text means, and says whether all of that text goes in.
    fn keep_asked(&self, session: &mut Session) -> Result<bool, Refusal> {
        let action = match self.claim {
            Claim::Repairs => Action::Assume,
            Claim::Changes | Claim::Restates => Action::Restate(self.repair.event.clone()),
        };
        let waivers = self.with([Waiver::of(&self.failed.failure, action)]);
        let is_whole = outline(session, self.working, &waivers)?.problem().is_none();
        session.ask(&KeepMeaning {}).map_err(|_| Objection::Unjudged)?;
        Ok(is_whole)
    }

    fn examine(
        &self,
        session: &mut Session,
        edited: &Working,
        edit: &Edit,
        asked_is_whole: bool,
    ) -> Result<Submission, Refusal> {
        let depth = session.depth();
        let outcome = self.trial(session, edited)?;
        if outcome.problem().is_some() {
            // What lies beyond the next failure counts too, and may be this very proof, put off.
            let start = self.working.unit(self.failed).end + grown(edit);
            let is_behind = matches!(&outcome, Submission::Failed(next)
                if edited.place(next).start >= start);
            let proofs = if is_behind { Vec::new() } else { self.own_proofs() };
            match outline(session, edited, &[self.edited_waivers(), proofs].concat())? {
                Submission::Failed(next) if self.is_own(&next) => Err(Objection::NotAdmitted)?,
                rest if asked_is_whole && rest.problem().is_some() => Err(Objection::NotAdmitted)?,
                _ => {}
            }
        } else if !asked_is_whole {
            Err(Objection::Unjudged)?;
        }
        match self.compare(session) {
            // It has not got as far as the user's text did.
            Err(Objection::Changes(..)) if !asked_is_whole => Err(Objection::NotAdmitted)?,
            needs_second_pass => self.certifies(session, edited, depth, needs_second_pass?)?,
        }
        Ok(outcome)
    }

    /// Runs the edited text with its proofs.
    fn trial(&self, session: &mut Session, edited: &Working) -> Result<Submission, Refusal> {
        let (waivers, start) = (self.edited_waivers(), self.working.unit(self.failed).start);
        let is_progress = |next: &Failed| !self.is_own(next) && edited.place(next).end > start;
        let bound = Some(LEAST_TRIAL_TIME + 4 * self.failed.time);
        let mut outcome = edited.run(session, Run { bound, ..Run::trial(&waivers) });
        // A later proof may rightly be slow.
        if matches!(&outcome, Submission::Failed(next)
            if is_progress(next) && next.failure.cut_short && next.time >= LEAST_TRIAL_TIME)
            && !session.has_own_bound()
        {
            outcome = edited.run(session, Run::trial(&waivers));
        }
        match heeded(outcome)? {
            Submission::Failed(next) if !is_progress(&next) => Err(Objection::NotAdmitted.into()),
            outcome => Ok(outcome),
        }
    }

    /// The failed proof, and those of the lemmas that the repair adds.
    fn own_proofs(&self) -> Vec<Waiver> {
        let events = self.repair.additions.iter().chain(&self.repair.sequel);
        let theorems = events
            .flat_map(|addition| addition.event.nodes())
            .filter(|node| [Some(sym!("DEFTHM")), Some(sym!("DEFTHMD"))].contains(&node.head()));
        let lemmas = theorems.filter_map(|theorem| theorem.nth(1).as_symbol());
        let lemmas = lemmas.map(|name| Waiver::of_theorem(name, Action::Prove));
        lemmas.chain([self.own(Action::Prove)]).collect()
    }

    fn is_own(&self, next: &Failed) -> bool {
        self.own_proofs().iter().any(|proof| proof.covers(&next.failure))
    }

    /// Whether the last text, which means the same, exports other events or another measure.
    fn compare(&self, session: &mut Session) -> Result<bool, Objection> {
        let failure = &self.failed.failure;
        let functions = failure.clique.members.iter().map(|member| member.name);
        let changed = match (self.claim, failure.kind) {
            (Claim::Repairs, _) => Vec::new(),
            (_, Kind::Theorem) => vec![failure.name.unwrap_or(Symbol::NIL)],
            _ => functions.collect(),
        };
        let comparison =
            session.ask(&CompareMeaning { changed }).map_err(|_| Objection::Unjudged)?;
        match comparison.difference {
            Some((name, key)) => Err(Objection::Changes(name, key)),
            None => Ok(comparison.needs_second_pass),
        }
    }

    /// `depth` is that of the session before the command.
    fn certifies(
        &self,
        session: &mut Session,
        edited: &Working,
        depth: usize,
        needs_second_pass: bool,
    ) -> Result<(), Refusal> {
        if !session.is_for_book() {
            return Ok(());
        }
        // `certify-book` reads the whole file before it includes anything.
        let named = foreign_packages(&self.working.source);
        for package in foreign_packages(&edited.source).into_iter().filter(|it| !named.contains(it))
        {
            let known = session.ask(&PortcullisPackages {}).map_err(|_| Objection::Unjudged)?;
            if !known.contains(&latin1(package)) {
                Err(Objection::Package(latin1(package)))?;
            }
        }
        if !needs_second_pass {
            return Ok(());
        }
        let second = session.second_pass(depth).ok_or(Objection::Unjudged)?;
        // The command may be at odds with the book's local events already.
        if !self.keep_asked(second)? {
            return Ok(());
        }
        let passes = outline(second, edited, &self.edited_waivers())?.problem().is_none();
        if passes && self.compare(second).is_ok() {
            return Ok(());
        }
        let measures = self.repair.amendments.iter().filter(|it| it.part == sym!(:"MEASURE"));
        let called = measures.flat_map(|it| calls(&it.value));
        let is_local = |&name: &Symbol| second.ask(&NameIsFree { name }) == Ok(true);
        Err(Objection::SecondPass(distinct(called).into_iter().filter(is_local).collect()).into())
    }
}

/// Runs the text with no proofs but those that `waivers` ask for, and undoes it.
pub fn outline(
    session: &mut Session,
    working: &Working,
    waivers: &[Waiver],
) -> Result<Submission, Refusal> {
    let depth = session.depth();
    let outcome = working.run(session, Run::outline(waivers));
    session.undo_to(depth);
    heeded(outcome)
}

fn heeded(outcome: Submission) -> Result<Submission, Refusal> {
    match outcome {
        Submission::Died(_) | Submission::Stopped(_) => Err(Refusal::Ended(outcome.into())),
        Submission::Wants(effect) => Err(Objection::Wants(effect).into()),
        other => Ok(other),
    }
}

fn grown(edit: &Edit) -> usize {
    edit.changes.iter().map(|change| change.text.len()).sum()
}

/// The operators in an untranslated term.
fn calls(term: &Value) -> impl Iterator<Item = Symbol> {
    [term].into_iter().chain(term.nodes().map(Value::car)).filter_map(Value::head)
}
