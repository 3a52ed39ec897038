//! Changing a case until it meets some conditions: a local search guided by lazy narrowing.
//!
//! A run evaluates the conditions lazily over *holes*, the parts of the case that nothing has yet
//! looked into. A test on a hole goes the way that the conditions need, where that can be seen,
//! and otherwise the way that the case has it. Each result knows the decisions it rests on, so
//! when a condition fails, one of those is reversed and the next run starts from there.

mod compare;
mod holes;
mod lazy;
mod lower;
mod partial;

use super::Val;
use super::shape::Sampler;
use crate::tuning::cases::solve::{LONG_SEARCH, RETREAT};
use holes::Holes;
use lazy::{Evaluation, Want};
pub use lower::{Conditions, Lowerer};
pub use partial::is_hopeless;

/// What one search may spend.
#[derive(Clone, Copy)]
pub struct SolverLimits {
    pub runs: usize,
    /// Evaluation steps, over all runs.
    pub steps: u64,
}

/// Changes the first values of `row` so that every condition of `goal` holds, and says whether it
/// believes that they do. Laziness skips what could not be evaluated, so callers check.
pub fn solve(
    lowerer: &mut Lowerer,
    goal: &Conditions,
    sampler: &mut Sampler,
    row: &mut [Val],
    effort: SolverLimits,
) -> bool {
    let row = &mut row[..goal.arity];
    let noise = [0, 5, 15, 30][sampler.below(4)];
    let climbs = effort.runs >= LONG_SEARCH && sampler.percent(50);
    // An early decision undoes much, which a long search can seldom afford.
    let daring = if effort.runs >= LONG_SEARCH && sampler.percent(70) { 1 } else { 15 };
    let mut evaluation = Evaluation::new(lowerer, Holes::new(sampler), effort.steps);
    // The case that got furthest of late, by the steps it lasted.
    let mut best = (0, row.to_vec());
    let solved = (0..effort.runs).find_map(|run| {
        let steps_before = evaluation.steps_left;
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
        let lasted = steps_before - evaluation.steps_left;
        let holes = &mut evaluation.holes;
        if climbs && conflict.is_some() {
            if lasted >= best.0 {
                best = (lasted, (0..row.len()).map(|hole| holes.read(hole)).collect());
            } else if holes.sampler.percent(RETREAT) {
                best.0 -= best.0 / 32;
                row.copy_from_slice(&best.1);
                return None;
            }
        }
        let stuck = conflict.is_some_and(|why| !holes.reverse_one(why, daring));
        row.iter_mut().enumerate().for_each(|(hole, val)| *val = holes.read(hole));
        (stuck || conflict.is_none() && !holes.is_changed()).then_some(!stuck)
    });
    let steps = effort.steps - evaluation.steps_left;
    // A lazy step takes about twice as long as a compiled call.
    sampler.machine.charge(2 * steps);
    solved == Some(true)
}
