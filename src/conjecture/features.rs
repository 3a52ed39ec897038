//! What the ranker sees of a tested statement.

use crate::logic::{World, atom, sides};
use crate::syntax::{Term, sym};
use crate::theory::Statement;
use crate::tuning::ranker::Feature;

/// `met` is the number of cases in which it held.
pub fn features(
    world: &World,
    lemma: &Statement,
    checkpoint: &Statement,
    met: usize,
) -> [(Feature, f32); 7] {
    let breaks_sorts =
        |it: &Statement| world.sorts.is_broken_by(&Vec::from_iter(it.terms().cloned()));
    [
        (("lemma", "size"), lemma.size() as f32 / 10.0),
        (("lemma", "hypotheses"), lemma.hyps.len() as f32),
        (("lemma", "backwards"), reads_backwards(world, lemma).into()),
        (("lemma", "denial"), is_flat_denial(lemma).into()),
        (
            ("lemma", "belittling"),
            (belittles(world, lemma) || presumes_witness(world, lemma)).into(),
        ),
        (("lemma", "ill-sorted"), (breaks_sorts(lemma) && !breaks_sorts(checkpoint)).into()),
        (("tests", "none"), (met == 0).into()),
    ]
}

/// Whether a hypothesis says more than the conclusion. Backchaining to that seldom ends well.
fn reads_backwards(world: &World, Statement { hyps, conclusion }: &Statement) -> bool {
    let is_type = conclusion.size() == 2 && !world.is_opaque_call(conclusion);
    !is_type
        && hyps.iter().any(|hyp| world.opaque_calls(hyp) > world.opaque_calls(conclusion).max(1))
}

/// Whether it says that a function does nothing at all. More likely the tests are too poor.
fn belittles(world: &World, statement: &Statement) -> bool {
    let (call, is_trivial) = match sides(&statement.conclusion) {
        Some([left, right]) => (left, right.head().is_none()),
        None => (atom(&statement.conclusion), true),
    };
    // On 0 or `nil` it may well do nothing, but any other constant only selects what it does.
    let is_general = |arg: &Term| arg.head().is_none() && ![Term::NIL, Term::int(0)].contains(arg);
    let is_bare = call.args().iter().all(is_general)
        && call.vars().len() == call.args().iter().filter_map(Term::as_var).count();
    statement.hyps.is_empty() && is_trivial && is_bare && world.is_opaque_call(call)
}

/// Whether it says that a call is `nil` whatever its arguments, of which none is tied to another.
fn is_flat_denial(Statement { hyps, conclusion }: &Statement) -> bool {
    let denied = match sides(conclusion) {
        Some([left, right]) => Some(left).filter(|_| *right == Term::NIL),
        None => conclusion.call(sym!("NOT")).map(|[inner]| inner),
    };
    let is_untied =
        |call: &Term| call.subterms().filter_map(Term::as_var).count() == call.vars().len();
    hyps.is_empty() && denied.is_some_and(|it| it.head() != Some(sym!("<")) && is_untied(it))
}

/// Whether it says something of a bare witness. Tests choose a likely one, but ACL2 knows nothing of
/// it without the quantifier.
fn presumes_witness(world: &World, statement: &Statement) -> bool {
    let mut sides = atom(&statement.conclusion).args().iter();
    sides.any(|side| world.is_witness(side))
        && world.opaque_calls(&statement.conclusion) == 1
        && statement.hyps.iter().all(|hyp| hyp.size() == 2 && world.opaque_calls(hyp) == 0)
}
