//! Cases at the boundaries that a statement's constants suggest: each constant as a value, and each
//! number as a length too.
//!
//! Cases differ in cost by a factor of thousands, so every boundary gets a like share of the work.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::constants::{Constants, is_ordinary};
use super::shape::{Mark, Sampler, Shapes, Style};
use super::{Code, Kinds, Machine, Obstacle, Val};
use crate::tuning::cases::boundary::{
    EDGE_CASES, FIRST_LENGTH, FUEL, FUEL_PER_ELEMENT, GROWN_LENGTHS, IMPLIED_WEIGHT, LEAST_SUM,
    LENGTHS, LONG_TRIES, MAX_FUEL, TRIES,
};

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Value,
    Length(usize),
    /// Whatever length takes a sum or another measure of the elements to any of the constants.
    Growth,
}

struct Boundary {
    constant: Val,
    aim: Aim,
    fuel: u32,
    /// How many times over its work counts.
    weight: u64,
    spent: u64,
    /// About what its next case will take.
    expected: u64,
    tries: usize,
}

impl Boundary {
    fn new(constant: Val, aim: Aim, weight: u64) -> Boundary {
        let expected = match aim {
            Aim::Value => 0,
            Aim::Length(length) => FUEL_PER_ELEMENT * length as u32,
            Aim::Growth => FUEL_PER_ELEMENT * GROWN_LENGTHS[0] as u32,
        };
        Boundary {
            constant,
            aim,
            fuel: FUEL + expected,
            weight,
            spent: 0,
            expected: expected.into(),
            tries: 0,
        }
    }

    fn is_covered(&self) -> bool {
        self.tries >= if self.aim == Aim::Value { TRIES } else { LONG_TRIES }
    }
}

/// A case, and whether it is a counter-example.
pub type Judged = (Vec<Val>, Option<bool>);

/// What cases are judged by: `fails` is true of a counter-example.
pub struct Subject<'a> {
    pub shapes: &'a Shapes,
    pub premise: &'a Code,
    pub fails: &'a Code,
    /// Cases that meet the hypotheses.
    pub rows: &'a [Vec<Val>],
}

pub struct Boundaries {
    constants: Constants,
    /// The numbers that are not ordinary, of which a growing list is mostly made.
    large: Vec<Val>,
    boundaries: Vec<Boundary>,
    rng: SmallRng,
}

impl Boundaries {
    pub fn new(constants: Constants, seed: u64) -> Boundaries {
        let Constants { numbers, powers, others } = &constants;
        let stated = numbers.iter().chain(others).map(|&val| (val, 1));
        let mut boundaries = Vec::new();
        for (value, weight) in stated.chain(powers.iter().map(|&val| (val, IMPLIED_WEIGHT))) {
            if is_ordinary(value) {
                continue;
            }
            boundaries.push(Boundary::new(value, Aim::Value, weight));
            if let Some(length) = value.as_int().filter(|it| LENGTHS.contains(it)) {
                boundaries.push(Boundary::new(value, Aim::Length(length as usize), weight));
            }
        }
        let is_sum =
            |val: &&Val| val.is(Kinds::INTEGER) && val.as_int().is_none_or(|it| it > LEAST_SUM);
        if let Some(&sum) = numbers.iter().chain(powers).find(is_sum) {
            boundaries.push(Boundary::new(sum, Aim::Growth, 1));
        }
        let mut large = [&numbers[..], powers].concat();
        large.retain(|&val| !is_ordinary(val));
        Boundaries { constants, large, boundaries, rng: SmallRng::seed_from_u64(seed) }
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
    pub fn next(&mut self, machine: &mut Machine, subject: &Subject) -> Option<Judged> {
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

    fn try_at(&mut self, place: usize, machine: &mut Machine, subject: &Subject) -> Judged {
        let Boundaries { constants, large, boundaries, rng } = self;
        let (boundary, before) = (&mut boundaries[place], machine.work());
        let style = Style { size: rng.random_range(1..=4), range: 4, sharing: 12 };
        let earlier = subject.rows.choose(rng).filter(|_| rng.random_ratio(3, 4)).cloned();
        let start =
            earlier.unwrap_or_else(|| Sampler::new(machine, rng, subject.shapes, style).row(&[]));
        // Chance seldom makes a long list of the one element that counts, so each gets its turns.
        let element = match boundary.aim {
            Aim::Length(_) if boundary.tries % 3 == 1 => {
                constants.all().nth(boundary.tries / 3 % constants.all().count())
            }
            Aim::Growth if boundary.tries % 3 != 2 => large.choose(rng).copied(),
            _ => None,
        };
        let value = element.unwrap_or(boundary.constant);
        let mark = Mark { value, length: None, fills: element.is_some() };
        let family = Family { subject, constants, start, style, mark, seed: rng.random() };
        let judged = match boundary.aim {
            Aim::Value => family.judged(machine, None, boundary.fuel),
            Aim::Length(length) => {
                let near = [length - 1, length, length + 1, length + 1, length + 2, 2 * length + 1];
                let judged = family.judged(machine, near.choose(rng).copied(), boundary.fuel);
                // Many functions on lists take quadratic time.
                let quadratic = u32::try_from(2 * length * length).unwrap_or(u32::MAX);
                if machine.obstacle() == Some(Obstacle::Fuel)
                    && (boundary.fuel..=MAX_FUEL).contains(&quadratic)
                {
                    (boundary.fuel, boundary.expected) = (quadratic, u64::from(quadratic / 4));
                }
                judged
            }
            Aim::Growth => {
                family.grown(machine, GROWN_LENGTHS[boundary.tries % GROWN_LENGTHS.len()])
            }
        };
        boundary.spent += machine.work() - before;
        boundary.tries += 1;
        judged
    }
}

/// Cases that are made by the same choices, and differ in their length.
struct Family<'a> {
    subject: &'a Subject<'a>,
    constants: &'a Constants,
    start: Vec<Val>,
    style: Style,
    mark: Mark,
    seed: u64,
}

impl Family<'_> {
    fn judged(&self, machine: &mut Machine, length: Option<usize>, fuel: u32) -> Judged {
        let (mut row, rng) = (self.start.clone(), &mut SmallRng::seed_from_u64(self.seed));
        let mark = Mark { length, ..self.mark };
        Sampler::new(machine, rng, self.subject.shapes, self.style).plant(
            &mut row,
            mark,
            self.constants,
        );
        machine.set_fuel(fuel);
        let fails = machine.holds(self.subject.fails, &row);
        (row, fails)
    }

    /// Doubles the length until the statement fails. If its hypotheses do first, it is tried at the
    /// greatest length that meets them, which is where a step breaks a bound.
    fn grown(&self, machine: &mut Machine, longest: usize) -> Judged {
        let (mut inside, mut outside, mut length) = (None, None, FIRST_LENGTH);
        loop {
            let fuel = FUEL + FUEL_PER_ELEMENT * length as u32;
            let (row, fails) = self.judged(machine, Some(length), fuel);
            if fails != Some(false) {
                return (row, fails);
            } else if machine.holds(self.subject.premise, &row) == Some(true) {
                inside = Some((length, row.clone()));
            } else {
                outside = Some(length);
            }
            length = match (&inside, outside) {
                (Some((low, _)), None) if *low < longest => 2 * low,
                (Some((low, _)), Some(high)) if low + 1 < high => low.midpoint(high),
                (Some((_, edge)), Some(_)) => return self.with_other_atoms(machine, edge),
                _ => return (row, fails),
            };
        }
    }

    fn with_other_atoms(&self, machine: &mut Machine, edge: &[Val]) -> Judged {
        let rng = &mut SmallRng::seed_from_u64(self.seed);
        let mut cases = (0..EDGE_CASES).map(|_| {
            let mut row = edge.to_vec();
            Sampler::new(machine, rng, self.subject.shapes, self.style)
                .plant_atoms(&mut row, self.constants);
            let fails = machine.holds(self.subject.fails, &row);
            (row, fails)
        });
        cases.find(|(_, fails)| *fails == Some(true)).unwrap_or((edge.to_vec(), Some(false)))
    }
}
