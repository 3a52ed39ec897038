//! How much of a search goes to looking for a counter-example to the obligation.

use super::job::Job;
use crate::tuning::search as tuning;

#[derive(Default)]
pub struct Refuting {
    slices: usize,
    work: u64,
}

impl Refuting {
    /// The next slice. Its size depends on the earlier ones alone, so that it can be run ahead.
    pub fn next_slice(&self) -> Job {
        Job::Refute(self.slices, self.slice_work())
    }

    fn slice_work(&self) -> u64 {
        let (least, most) = tuning::SLICE_BOUNDS;
        (self.work / tuning::SLICE_DIVISOR).clamp(least, most)
    }

    /// Returns the slice's work.
    pub fn note_slice(&mut self) -> u64 {
        let work = self.slice_work();
        self.slices += 1;
        self.work += work;
        work
    }

    /// Whether it is behind its share of the search's `work`.
    pub fn is_due(&self, work: u64, proof_in_sight: bool) -> bool {
        let (first, last) = tuning::REFUTING_SHARES;
        let share = match proof_in_sight {
            true if work < tuning::TRUSTED_WORK => 0.0,
            true => first,
            false => {
                first + (last - first) * (work as f32 / tuning::REFUTING_HORIZON as f32).min(1.0)
            }
        };
        let is_behind = (self.work + self.slice_work()) as f32 <= share * work as f32;
        is_behind || self.slices == 0 && work >= tuning::FIRST_REFUTING
    }

    pub fn is_exhausted(&self) -> bool {
        self.work >= tuning::LAST_REFUTING
    }
}

#[test]
fn a_proof_in_sight_only_delays_the_search_for_a_counter_example() {
    let mut refuting = Refuting::default();
    refuting.note_slice();
    assert!(refuting.is_due(tuning::TRUSTED_WORK / 2, false));
    assert!(!refuting.is_due(tuning::TRUSTED_WORK / 2, true));
    assert!(refuting.is_due(tuning::TRUSTED_WORK, true));
}
