//! Cases at the boundaries that a statement's constants suggest: each constant as a value, and each
//! number as a length too.
//!
//! Cases differ in cost by a factor of thousands, so every boundary gets a like share of the work.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::constants::Constants;
use super::shape::{Mark, Sampler, Shapes, Style};
use super::{Code, Machine, Obstacle, Val};
use crate::tuning::cases::boundary::{
    FUEL, FUEL_PER_ELEMENT, IMPLIED_WEIGHT, LENGTHS, LONG_TRIES, MAX_FUEL, ORDINARY, TRIES,
};

struct Boundary {
    mark: Mark,
    fuel: u32,
    /// How many times over its work counts.
    weight: u64,
    spent: u64,
    /// About what its next case will take.
    expected: u64,
    tries: usize,
}

impl Boundary {
    fn new(mark: Mark, weight: u64) -> Boundary {
        let expected = FUEL_PER_ELEMENT * mark.length.unwrap_or(0) as u32;
        Boundary {
            mark,
            fuel: FUEL + expected,
            weight,
            spent: 0,
            expected: expected.into(),
            tries: 0,
        }
    }

    fn is_covered(&self) -> bool {
        self.tries >= if self.mark.length.is_some() { LONG_TRIES } else { TRIES }
    }
}

/// What cases are judged by: `fails` is true of a counter-example.
pub struct Subject<'a> {
    pub shapes: &'a Shapes,
    pub fails: &'a Code,
    /// Cases that meet the hypotheses.
    pub rows: &'a [Vec<Val>],
}

pub struct Boundaries {
    constants: Constants,
    boundaries: Vec<Boundary>,
    rng: SmallRng,
}

impl Boundaries {
    pub fn new(constants: Constants, seed: u64) -> Boundaries {
        let Constants { numbers, powers, others } = &constants;
        let stated = numbers.iter().chain(others).map(|&val| (val, 1));
        let mut boundaries = Vec::new();
        for (value, weight) in stated.chain(powers.iter().map(|&val| (val, IMPLIED_WEIGHT))) {
            if value.as_int().is_some_and(|integer| ORDINARY.contains(&integer)) {
                continue;
            }
            boundaries.push(Boundary::new(Mark { value, length: None }, weight));
            if let Some(length) = value.as_int().filter(|it| LENGTHS.contains(it)) {
                let length = Some(length as usize);
                boundaries.push(Boundary::new(Mark { value, length }, weight));
            }
        }
        Boundaries { constants, boundaries, rng: SmallRng::seed_from_u64(seed) }
    }

    pub fn is_empty(&self) -> bool {
        self.boundaries.is_empty()
    }

    /// The place of the one that is furthest behind, among those that are wanted.
    fn due(&self, is_wanted: impl Fn(&Boundary) -> bool) -> Option<usize> {
        let wanted = self.boundaries.iter().enumerate().filter(|(_, it)| is_wanted(it));
        Some(wanted.min_by_key(|(_, it)| (it.spent + it.expected) * it.weight)?.0)
    }

    /// One more case, and whether it fails. The machine is left with the fuel that it got.
    pub fn next(
        &mut self,
        machine: &mut Machine,
        subject: &Subject,
    ) -> Option<(Vec<Val>, Option<bool>)> {
        Some(self.try_at(self.due(|_| true)?, machine, subject))
    }

    /// A case that surely fails, unless every boundary is covered or `work` is spent first.
    pub fn sweep(
        &mut self,
        machine: &mut Machine,
        subject: &Subject,
        work: u64,
    ) -> Option<Vec<Val>> {
        let limit = machine.work() + work;
        loop {
            let place = self.due(|it| !it.is_covered() && machine.work() + it.expected < limit)?;
            let (row, fails) = self.try_at(place, machine, subject);
            if fails == Some(true) && !machine.guessed() {
                return Some(row);
            }
        }
    }

    fn try_at(
        &mut self,
        place: usize,
        machine: &mut Machine,
        subject: &Subject,
    ) -> (Vec<Val>, Option<bool>) {
        let Boundaries { constants, boundaries, rng } = self;
        let (boundary, before) = (&mut boundaries[place], machine.work());
        let style = Style { size: rng.random_range(1..=4), range: 4, sharing: 12 };
        let earlier = subject.rows.choose(rng).filter(|_| rng.random_ratio(3, 4));
        let mut sampler = Sampler::new(machine, rng, subject.shapes, style);
        let mut row = earlier.cloned().unwrap_or_else(|| sampler.row(&[]));
        sampler.plant(&mut row, boundary.mark, constants);
        machine.set_fuel(boundary.fuel);
        let fails = machine.holds(subject.fails, &row);
        let spent = machine.work() - before;
        (boundary.spent, boundary.tries) = (boundary.spent + spent, boundary.tries + 1);
        if let Some(length) = boundary.mark.length
            && machine.obstacle() == Some(Obstacle::Fuel)
        {
            // Many functions on lists take quadratic time.
            let quadratic = u32::try_from(2 * length * length).unwrap_or(u32::MAX);
            if (boundary.fuel..=MAX_FUEL).contains(&quadratic) {
                (boundary.fuel, boundary.expected) = (quadratic, u64::from(quadratic / 4));
            }
        }
        (row, fails)
    }
}
