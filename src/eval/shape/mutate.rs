//! Small changes to a case: natural ones, and ones that its author did not have in mind.

use rand::seq::IndexedRandom;

use super::grammar::{ShapeForm, ShapeId};
use super::sample::Sampler;
use crate::eval::{Kinds, Val};

impl Sampler<'_> {
    /// Changes one part of one variable, in keeping with its shape.
    pub fn mutate(&mut self, row: &mut [Val]) {
        self.change(row, 65, |sampler, shape, val| {
            let (first, rest) = sampler.shapes.parts(shape);
            let is_list = sampler.shapes.nodes[shape].form == ShapeForm::List;
            match (sampler.machine.uncons(val), val.as_int(), sampler.below(4)) {
                (Some((_, cdr)), _, 0) if is_list => cdr,
                (_, _, 1) if is_list && rest == shape => {
                    let element = sampler.value(first, 2);
                    sampler.machine.cons(element, val)
                }
                (_, Some(integer), 0) => Val::int((integer - 1).max(integer.min(0))),
                (_, Some(integer), 1) => Val::int(integer + 1),
                _ => {
                    let size = sampler.below(sampler.style.size + 1);
                    sampler.value(shape, size)
                }
            }
        });
    }

    /// Gives one part of one variable a value that is ill-typed or extreme.
    pub fn perturb(&mut self, row: &mut [Val]) {
        self.change(row, 60, |sampler, shape, val| {
            let (items, _) = sampler.elements(val);
            if val.is(Kinds::NUMBER) && sampler.percent(15) {
                let kinds = if sampler.percent(80) { Kinds::RATIONAL } else { Kinds::COMPLEX };
                let offset = sampler.sample_of(kinds);
                sampler.machine.add(val, offset)
            } else if val.is(Kinds::NUMBER) && sampler.percent(55) {
                sampler.odd_number()
            } else if sampler.shapes.nodes[shape].form == ShapeForm::List && sampler.percent(50) {
                let end = sampler.odd_atom();
                sampler.machine.list(&items, end)
            } else {
                sampler.oddity()
            }
        });
    }

    /// Puts one odd atom in several variables, as itself or as an element: a key of `nil` matters
    /// only where an entry is `nil` too.
    pub fn perturb_alike(&mut self, row: &mut [Val]) {
        let odd = if self.percent(55) { Val::NIL } else { self.odd_atom() };
        // Renaming an atom everywhere keeps most relations between the variables.
        if self.percent(50) {
            let place = self.below(row.len());
            let mut old = row.get(place).copied().unwrap_or(Val::NIL);
            while old.is_cons() {
                old = self.elements(old).0.choose(self.rng).copied().unwrap_or(Val::NIL);
            }
            return row.iter_mut().for_each(|val| *val = self.machine.replace(*val, old, odd));
        }
        for val in row {
            let (mut items, end) = self.elements(*val);
            for item in &mut items {
                *item = match (self.below(3), self.machine.uncons(*item)) {
                    (0, _) => odd,
                    (1, Some((_, datum))) => self.machine.cons(odd, datum),
                    _ => *item,
                };
            }
            *val = if items.is_empty() && self.percent(80) {
                odd
            } else {
                self.machine.list(&items, end)
            };
        }
    }

    /// `descent` is the chance, in percent, of going on into a cons.
    fn change(&mut self, row: &mut [Val], descent: u32, new: fn(&mut Self, ShapeId, Val) -> Val) {
        let roots = &self.shapes.roots;
        self.memory.clear();
        row.iter().zip(roots).for_each(|(&val, &shape)| self.remember(shape, val));
        let place = self.below(row.len());
        if let Some(val) = row.get_mut(place) {
            *val = self.change_within(roots[place], *val, descent, new);
        }
    }

    fn change_within(
        &mut self,
        shape: ShapeId,
        val: Val,
        descent: u32,
        new: fn(&mut Self, ShapeId, Val) -> Val,
    ) -> Val {
        // A part of a constructor's layout has no shape of its own.
        let is_made = self.shapes.nodes[shape].sort.is_some()
            && self.shapes.nodes[shape].form != ShapeForm::List;
        let Some((mut car, mut cdr)) =
            self.machine.uncons(val).filter(|_| !is_made && self.percent(descent))
        else {
            return new(self, shape, val);
        };
        let (first, rest) = self.shapes.parts(shape);
        let length = self.elements(val).0.len();
        // Past the first step, reach any element of a list about as often as any other.
        if self.below(4 * length + 1) < 4 {
            car = self.change_within(first, car, descent, new);
        } else {
            cdr = self.change_within(rest, cdr, descent.max(85), new);
        }
        self.machine.cons(car, cdr)
    }

    /// A value of any kind.
    pub fn oddity(&mut self) -> Val {
        if self.percent(70) {
            return self.odd_atom();
        }
        if self.percent(25) && !self.memory.is_empty() {
            let place = self.below(self.memory.len());
            return self.memory[place].1;
        }
        let [car, cdr] = [(); 2].map(|_| match self.below(5) {
            0 | 1 => Val::NIL,
            2 => self.oddity(),
            _ => self.sample_of(Kinds::INTEGER),
        });
        self.machine.cons(car, cdr)
    }

    fn odd_atom(&mut self) -> Val {
        match self.below(16) {
            0..4 => Val::NIL,
            4 | 5 => Val::T,
            6..9 => self.sample_of(Kinds::SYMBOL),
            9 => self.sample_of(Kinds::CHAR),
            10 | 11 => self.sample_of(Kinds::STRING),
            12 | 13 => self.sample_of(Kinds::INTEGER),
            _ => self.odd_number(),
        }
    }

    pub fn odd_number(&mut self) -> Val {
        let near = self.below(3) as i64 - 1;
        let sign = if self.percent(30) { -1 } else { 1 };
        let landmark = self.shapes.landmarks.choose(self.rng).copied();
        let integer = match (self.below(16), landmark) {
            (0..4, _) => return self.sample_of(Kinds::RATIONAL),
            (4 | 5, _) => return self.sample_of(Kinds::COMPLEX),
            (6..10, _) => -1 - self.below(self.style.range) as i64,
            (10, _) => 0,
            (11..14, Some(landmark)) => landmark.saturating_mul(sign).saturating_add(near),
            (14, _) => sign * (1 << self.below(12)) + near,
            _ => sign * self.below(40) as i64,
        };
        self.machine.import(&integer.into())
    }
}
