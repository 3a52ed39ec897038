//! Changing a case until it meets some conditions: a local search guided by lazy narrowing.
//!
//! A run evaluates the conditions lazily over *holes*, the parts of the case that nothing has yet
//! looked into. A test on a hole goes the way that the conditions need, where that can be seen,
//! and otherwise the way that the case has it. Each result knows the decisions it rests on, so
//! when a condition fails, one of those is reversed and the next run starts from there.

mod holes;
mod lazy;
mod lower;

use super::Val;
use super::shape::Sampler;
use holes::Holes;
use lazy::{Evaluation, Want};
pub use lower::{Goal, Library};

/// What one search may spend.
#[derive(Clone, Copy)]
pub struct Effort {
    pub runs: usize,
    /// Evaluation steps, over all runs.
    pub steps: u64,
}

/// Changes the first values of `row` so that every condition of `goal` holds, and says whether it
/// believes that they do. Laziness skips what could not be evaluated, so callers check.
pub fn solve(
    library: &mut Library,
    goal: &Goal,
    sampler: &mut Sampler,
    row: &mut [Val],
    effort: Effort,
) -> bool {
    let row = &mut row[..goal.arity];
    let noise = [0, 5, 15, 30][sampler.below(4)];
    let mut evaluation = Evaluation::new(library, Holes::new(sampler), effort.steps);
    let solved = (0..effort.runs).find_map(|run| {
        evaluation.restart(row, if run % 4 == 0 { noise } else { 0 });
        let mut conflict = None;
        for &condition in &goal.conditions {
            let Some((truth, why)) = evaluation.truth(condition, 0, Want::True) else {
                return Some(false);
            };
            if !truth {
                conflict = Some(why);
                break;
            }
        }
        let holes = &mut evaluation.holes;
        let stuck = conflict.is_some_and(|why| !holes.reverse_one(why));
        row.iter_mut().enumerate().for_each(|(hole, val)| *val = holes.read(hole));
        (stuck || conflict.is_none() && !holes.is_changed()).then_some(!stuck)
    });
    let steps = effort.steps - evaluation.steps_left;
    sampler.machine.charge(steps);
    solved == Some(true)
}
