//! Advice as changes to source text, in the syntax that the user wrote.
//!
//! Nothing here knows for certain what a macro does. It gives guesses, best first, and the session
//! keeps the first that passes its gate.

mod change;
mod define;
mod editor;
mod hints;
pub mod mentions;
mod merge;
mod options;
mod place;
mod plain;
mod plan;
mod returns;
mod rule;
pub mod site;
pub mod skipped;
#[cfg(test)]
mod tests;

pub use change::{Change, Revision, applied, diff, edited};
pub use place::{Edit, before_command, written};
pub use plain::change_alone;
pub use plan::{Exposure, Target};

use plan::{Recipe, Way};

/// Each edit costs ACL2 a run of the form.
const MOST_EDITS: usize = 12;

/// The ways of writing the repair into the text, best first.
pub fn edits(target: &Target) -> Vec<Edit> {
    let with_shifted = |plan| [target.in_own_theory(&plan), Some(plan)].into_iter().rev().flatten();
    let guesses = if is_namesake(target) { plain::guesses(target) } else { Vec::new() };
    let plans: Vec<Recipe> =
        plans(target).into_iter().chain(guesses).flat_map(with_shifted).collect();
    let mut edits: Vec<Edit> = Vec::new();
    for places in [place::near, place::far] {
        for plan in &plans {
            for edit in
                places(target, plan).into_iter().filter_map(|it| place::edit(target, plan, it))
            {
                if edits.iter().all(|other| other.changes != edit.changes) {
                    edits.push(edit);
                }
            }
        }
    }
    edits.truncate(MOST_EDITS);
    edits
}

/// Whether the form's macro is of a package of the user's, where a name that we know may mean anything.
fn is_namesake(target: &Target) -> bool {
    let operator = target.package.intern(target.form().operator());
    ![&b"ACL2"[..], b"COMMON-LISP", b"STD"].contains(&operator.package())
}

fn plans<'a>(target: &Target<'a>) -> Vec<Recipe<'a>> {
    let form = target.form();
    let is_unchanged = target.repair.amendments.is_empty() && target.hypothesis.is_none();
    match form.operator() {
        b"DEFINE" | b"DEFINES" => define::plans(target),
        _ if is_unchanged => vec![target.plan()],
        b"DEFTHM" | b"DEFTHMD" | b"THM" | b"VERIFY-GUARDS" => {
            Vec::from_iter(plain::with_keywords(target, Way::Whole))
        }
        b"DEFUN" | b"DEFUND" | b"MUTUAL-RECURSION" => plain::definition(target, &[Way::Whole]),
        b"VERIFY-TERMINATION" if !target.kind.is_stated() => {
            Vec::from_iter(plain::verify_termination(target))
        }
        b"DEFRULE" | b"DEFRULED" | b"DEFRULEL" | b"DEFRULEDL" => rule::defrule(target),
        b"DEFRET" | b"DEFRETD" => rule::defret(target),
        b"MORE-RETURNS" => {
            let own = returns::in_place(target, options::arguments(form));
            own.into_iter().chain(plain::with_theory(target)).collect()
        }
        _ => plain::guesses(target),
    }
}
