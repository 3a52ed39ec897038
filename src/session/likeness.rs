//! Whether an edited command means what the user's text did, here and when its book is included.
//! ACL2 judges that from what the macros expand to; `meaning.lisp` is the other side.

use super::live::{Run, Session};
use super::objection::{Objection, Refusal};
use super::outcome::Submission;
use super::working::Working;
use crate::acl2::protocol::{Ask, CompareMeaning, KeepMeaning, NameIsFree, PortcullisPackages};
use crate::acl2::{Waiver, foreign_packages};
use crate::syntax::{Symbol, latin1};

/// The user's text, whose meaning a session has kept.
pub struct Asked<'a> {
    working: &'a Working,
    waivers: Vec<Waiver>,
    /// The events that a waiver restates, since the user is offered a change of them.
    restated: Vec<Symbol>,
    /// Of the session, before the command.
    depth: usize,
    /// Whether all of it goes in when its proofs are skipped. It may have an error of its own.
    pub is_whole: bool,
}

impl<'a> Asked<'a> {
    pub fn keep(
        session: &mut Session,
        working: &'a Working,
        waivers: Vec<Waiver>,
        restated: Vec<Symbol>,
    ) -> Result<Asked<'a>, Refusal> {
        let is_whole = outline(session, working, &waivers)?.problem().is_none();
        session.ask(&KeepMeaning {}).map_err(|_| Objection::Unjudged)?;
        Ok(Asked { working, waivers, restated, depth: session.depth(), is_whole })
    }

    /// Judges the text that the session ran last, which `is_whole` if it went in to its end.
    pub fn judge(
        &self,
        session: &mut Session,
        (edited, waivers): (&Working, &[Waiver]),
        is_whole: bool,
    ) -> Result<(), Refusal> {
        let needs_second_pass = match (self.is_whole, is_whole, self.compare(session)) {
            (false, true, _) => Err(Objection::Unjudged),
            (true, false, _) | (false, false, Err(_)) => Err(Objection::NotAdmitted),
            (.., compared) => compared,
        }?;
        // One event of a command is judged again with the whole.
        if !session.is_for_book() || edited.parent.is_some() {
            return Ok(());
        }
        self.packages_are_known(session, edited)?;
        if !needs_second_pass {
            return Ok(());
        }
        let second = session.second_pass(self.depth).ok_or(Objection::Unjudged)?;
        let asked = Asked::keep(second, self.working, self.waivers.clone(), self.restated.clone())?;
        // If the user's text is at odds with the book's local events, that is no new reason.
        if !asked.is_whole
            || outline(second, edited, waivers)?.problem().is_none()
                && asked.compare(second).is_ok()
        {
            return Ok(());
        }
        Err(Objection::SecondPass.into())
    }

    /// Those of the names that are gone after the user's text: at once, or when its book is included.
    pub fn locals(&self, session: &mut Session, mut names: Vec<Symbol>) -> Vec<Symbol> {
        let is_whole_book = session.is_for_book() && self.working.parent.is_none();
        let session = if is_whole_book { session.second_pass(self.depth) } else { Some(session) };
        let Some(session) = session else { return Vec::new() };
        let depth = session.depth();
        let has_passed = self.working.run(session, Run::outline(&self.waivers)).problem().is_none();
        names.retain(|&name| has_passed && session.ask(&NameIsFree { name }) == Ok(true));
        session.undo_to(depth);
        names
    }

    /// If the last text means the same: whether it exports other events, or another measure.
    fn compare(&self, session: &mut Session) -> Result<bool, Objection> {
        let request = CompareMeaning { restated: self.restated.clone() };
        let comparison = session.ask(&request).map_err(|_| Objection::Unjudged)?;
        match comparison.difference {
            Some((name, key)) => Err(Objection::Changes(name, key)),
            None => Ok(comparison.needs_second_pass),
        }
    }

    /// `certify-book` reads the whole file before it includes anything.
    fn packages_are_known(&self, session: &mut Session, edited: &Working) -> Result<(), Objection> {
        let named = foreign_packages(&self.working.source);
        for package in foreign_packages(&edited.source).into_iter().filter(|it| !named.contains(it))
        {
            let known = session.ask(&PortcullisPackages {}).map_err(|_| Objection::Unjudged)?;
            if !known.contains(&latin1(package)) {
                return Err(Objection::Package(latin1(package)));
            }
        }
        Ok(())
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
    Refusal::unless_run(outcome)
}

/// Runs `edited` in the place of `own`, from which several edits may have made it. If it is refused,
/// the session is as it was.
pub fn run_instead(
    session: &mut Session,
    own: &Working,
    edited: &Working,
    waivers: &[Waiver],
) -> Result<Submission, Refusal> {
    let asked = Asked::keep(session, own, waivers.to_vec(), Vec::new())?;
    let outcome = Refusal::unless_run(edited.run(session, Run::trial(waivers)))?;
    let is_whole =
        outcome.problem().is_none() || outline(session, edited, waivers)?.problem().is_none();
    let judged = asked.judge(session, (edited, waivers), is_whole);
    judged.map(|()| outcome).inspect_err(|_| session.undo_to(asked.depth))
}
