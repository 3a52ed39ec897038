//! Cases that the native evaluator could not decide, and ACL2's may.

use super::{Machine, Obstacle, Val};
use crate::syntax::Value;
use crate::tuning::cases::undecided::{HEAVIEST, KEPT, MAJORITY, SELF_RELIANCE};

#[derive(Default)]
pub struct Undecided {
    /// Each with its weight.
    rows: Vec<(usize, Vec<Val>)>,
    /// How many ordinary cases were evaluated, and how many went past a limit.
    decided: usize,
    too_dear: usize,
}

impl Undecided {
    /// Takes note of the machine's last evaluation, which was on this case.
    pub fn note(&mut self, machine: &Machine, row: &[Val], is_ordinary: bool) {
        let is_worth_asking = match machine.obstacle() {
            None => {
                self.decided += usize::from(is_ordinary);
                false
            }
            Some(Obstacle::Constrained) => false,
            Some(Obstacle::Package | Obstacle::LargeTerm | Obstacle::NoDefinition) => true,
            // These mostly run away in ACL2 too, so it is asked only if there is little else.
            Some(obstacle) => {
                self.too_dear += usize::from(is_ordinary);
                let may_be_decided = obstacle == Obstacle::Fuel && machine.work() < SELF_RELIANCE;
                is_ordinary && self.too_dear > MAJORITY * (1 + self.decided) && !may_be_decided
            }
        };
        if is_worth_asking && self.rows.len() < KEPT && self.rows.iter().all(|it| it.1 != row) {
            let weight = machine.weight(row);
            self.rows.extend((weight < HEAVIEST).then(|| (weight, row.to_vec())));
        }
    }

    /// Those since the last call, the smallest first.
    pub fn take(&mut self, machine: &Machine) -> Vec<Vec<Value>> {
        self.rows.sort_by_key(|(weight, _)| *weight);
        let exported =
            |(_, row): (_, Vec<Val>)| row.iter().map(|&val| machine.export(val)).collect();
        self.rows.drain(..).filter_map(exported).collect()
    }
}
