//! Random values of a shape.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};
use smallvec::SmallVec;

use super::grammar::{Shape, ShapeForm, ShapeId, Shapes, usage};
use crate::eval::{Kinds, Machine, Val};
use crate::syntax::Value;
use crate::tuning::cases::makers::{WHOLE_ARRAYS, WIDE_WORDS};
use crate::tuning::cases::sample::{
    CONSES_PER_SIZE, MAX_LONG_LANDMARK, MAX_NATURAL_CONSTANT, MAX_NESTED_ARRAYS, MAX_REMEMBERED,
    PART_WORK,
};

/// How large one case is to be.
#[derive(Clone, Copy)]
pub struct Style {
    /// The longest list, or the most branches in a tree.
    pub size: usize,
    /// How many atoms there are to choose from: few make for repeats, many for distinct ones.
    pub range: usize,
    /// The chance, in percent, that a variable is made from another of its shape.
    pub sharing: u32,
}

impl Style {
    /// Lists of up to `longest` elements, with numbers that may fill a byte; or both past a landmark.
    pub fn long(rng: &mut SmallRng, shapes: &Shapes, longest: usize) -> Style {
        let landmark =
            shapes.landmarks.choose(rng).filter(|it| (1..=MAX_LONG_LANDMARK).contains(*it));
        if let Some(&landmark) = landmark.filter(|_| rng.random()) {
            let size = 3 * landmark as usize;
            return Style { size, range: size, sharing: 12 };
        }
        Style {
            size: rng.random_range(longest / 3..=longest),
            range: 1 << rng.random_range(1..=8),
            sharing: 12,
        }
    }
}

/// Makes the values of one case, some of them from parts of the others.
pub struct Sampler<'a> {
    pub machine: &'a mut Machine,
    pub rng: &'a mut SmallRng,
    pub shapes: &'a Shapes,
    pub style: Style,
    pub(super) memory: SmallVec<[(ShapeId, Val); 32]>,
    conses_left: usize,
    /// How many lists of a declared length it is inside.
    open_arrays: usize,
    /// How many constructors its values are to go inside.
    pub(super) nesting: usize,
}

pub(super) type Items = SmallVec<[Val; 16]>;

impl<'a> Sampler<'a> {
    pub fn new(
        machine: &'a mut Machine,
        rng: &'a mut SmallRng,
        shapes: &'a Shapes,
        style: Style,
    ) -> Sampler<'a> {
        Sampler {
            machine,
            rng,
            shapes,
            style,
            memory: SmallVec::new(),
            conses_left: 0,
            open_arrays: 0,
            nesting: 0,
        }
    }

    pub fn percent(&mut self, chance: u32) -> bool {
        self.rng.random::<u32>() < chance.saturating_mul(u32::MAX / 100)
    }

    /// 0 if `bound` is.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.rng.random::<u32>()) * bound as u64) >> 32) as usize
    }

    /// A value for each variable. The first ones are given.
    pub fn row(&mut self, given: &[Val]) -> Vec<Val> {
        let roots = &self.shapes.roots;
        self.memory.clear();
        let mut row = given.to_vec();
        given.iter().zip(roots).for_each(|(&val, &shape)| self.remember(shape, val));
        row.resize(roots.len(), Val::NIL);
        let mut order: SmallVec<[usize; 8]> = (given.len()..roots.len()).collect();
        order.shuffle(self.rng);
        for place in order {
            self.conses_left = CONSES_PER_SIZE * (self.style.size + 3);
            let earlier =
                self.percent(self.style.sharing).then(|| self.recall(roots[place])).flatten();
            row[place] = match earlier {
                Some(earlier) => self.variant(roots[place], earlier),
                None => self.value(roots[place], self.style.size),
            };
            self.remember(roots[place], row[place]);
        }
        row
    }

    /// Offers the value's parts to those made after it.
    pub(super) fn remember(&mut self, shape: ShapeId, val: Val) {
        if self.memory.len() < MAX_REMEMBERED {
            self.machine.charge(1);
            self.memory.push((shape, val));
            if let Some((car, cdr)) = self.machine.uncons(val) {
                let (first, rest) = self.shapes.parts(shape);
                self.remember(first, car);
                self.remember(rest, cdr);
            }
        }
    }

    /// An earlier value of this shape, or an earlier list of the same elements.
    fn recall(&mut self, shape: ShapeId) -> Option<Val> {
        let nodes = &self.shapes.nodes;
        let elements = |id: ShapeId| (nodes[id].form == ShapeForm::List).then_some(nodes[id].car);
        let is_alike =
            |id| id == shape || elements(shape).is_some() && elements(id) == elements(shape);
        let alike = self.memory.iter().filter(|it| is_alike(it.0)).map(|it| it.1);
        let alike: Items = alike.collect();
        // The first is a whole variable, if any is.
        let whole = alike.first().is_some_and(|val| val.is_cons()) && self.percent(70);
        if whole { alike.first() } else { alike.choose(self.rng) }.copied()
    }

    pub fn value(&mut self, shape: ShapeId, size: usize) -> Val {
        self.conses_left = CONSES_PER_SIZE * (size + 3);
        self.part(shape, size)
    }

    fn part(&mut self, id: ShapeId, size: usize) -> Val {
        let shape = &self.shapes.nodes[id];
        self.machine.charge(PART_WORK);
        if self.percent(12)
            && !matches!(shape.form, ShapeForm::Nil | ShapeForm::Tag)
            && let Some(earlier) = self.recall(id)
        {
            return self.variant(id, earlier);
        }
        if let Some(made) = self.made(shape, size) {
            return made;
        }
        // What is also taken apart as a list or a record is sometimes made as one.
        let has_parts = shape.car != Shapes::ANY_ATOM || shape.cdr != Shapes::ANY_LIST;
        if let Some(writer) = shape.writer.filter(|_| !has_parts || self.percent(70)) {
            return self.table(writer, &shape.slots, size);
        }
        let spent = self.conses_left == 0;
        self.conses_left = self.conses_left.saturating_sub(1);
        let may_be_atom = shape.usage & usage::ATOMS != 0 || !shape.constants.is_empty();
        match shape.form {
            ShapeForm::Atom | ShapeForm::Tag => self.atom(shape),
            ShapeForm::Nil => Val::NIL,
            ShapeForm::List | ShapeForm::Record if spent => Val::NIL,
            ShapeForm::List => self.list(id, size),
            ShapeForm::Tree | ShapeForm::Recursive if spent || size == 0 || self.percent(10) => {
                self.atom(shape)
            }
            ShapeForm::Tree if self.percent(15) => self.list(id, size.min(3)),
            ShapeForm::Tree => {
                let left = self.below(size);
                let (car, cdr) = (self.part(id, left), self.part(id, size - 1 - left));
                self.machine.cons(car, cdr)
            }
            ShapeForm::Recursive => {
                let [left, right] = [(); 2].map(|_| (size - 1).min(size / 3 + self.below(size)));
                let (car, cdr) = (self.part(shape.car, left), self.part(shape.cdr, right));
                self.machine.cons(car, cdr)
            }
            ShapeForm::Record if may_be_atom && self.percent(30) => self.atom(shape),
            ShapeForm::Record => {
                let (car, cdr) = (self.part(shape.car, size), self.part(shape.cdr, size));
                self.machine.cons(car, cdr)
            }
        }
    }

    fn list(&mut self, id: ShapeId, size: usize) -> Val {
        // Each brings its own conses, and its elements may have its own shape.
        let declared = self.shapes.nodes[id]
            .length
            .filter(|_| self.percent(WHOLE_ARRAYS) && self.open_arrays < MAX_NESTED_ARRAYS);
        self.open_arrays += usize::from(declared.is_some());
        self.conses_left += declared.unwrap_or(0);
        let length = match declared {
            Some(length) => length,
            None if self.percent(10) => 0,
            None => self.below(size + 1).max(self.below(size + 1)),
        };
        let (mut items, mut cell) = (Items::new(), id);
        // A list whose elements alternate in shape gets whole rounds.
        while items.len() < length || cell != id && items.len() < length + 2 {
            let (element, rest) = self.shapes.parts(cell);
            items.push(self.part(element, size.saturating_sub(1).min(3)));
            cell = if self.shapes.nodes[rest].form == ShapeForm::List { rest } else { id };
            cell = if cell == Shapes::ANY_LIST { id } else { cell };
        }
        self.open_arrays -= usize::from(declared.is_some());
        if self.percent(12) && items.iter().all(|item| item.as_int().is_some()) {
            items.sort_by_key(|item| item.as_int());
        }
        self.machine.list(&items, Val::NIL)
    }

    pub(super) fn elements(&self, mut list: Val) -> (Items, Val) {
        let mut items = Items::new();
        while let Some((first, rest)) = self.machine.uncons(list) {
            items.push(first);
            list = rest;
        }
        (items, list)
    }

    /// The value again, or one that is related to it as hypotheses often ask.
    fn variant(&mut self, id: ShapeId, earlier: Val) -> Val {
        if self.shapes.nodes[id].sort.is_some() {
            return earlier;
        }
        if self.shapes.nodes[id].form != ShapeForm::List {
            return match earlier.as_int() {
                Some(integer) if self.percent(25) => Val::int(integer + 1),
                None if earlier.is_cons() && self.percent(60) => self.relabel(id, earlier),
                _ => earlier,
            };
        }
        let (mut items, end) = self.elements(earlier);
        match self.below(7) {
            0 | 1 => return self.relabel(id, earlier),
            2 | 3 => items.shuffle(self.rng),
            4 => items.retain(|_| self.percent(60)),
            5 => {
                let (place, element) =
                    (self.below(items.len() + 1), self.part(self.shapes.parts(id).0, 1));
                items.insert(place, element);
            }
            _ => {}
        }
        self.machine.list(&items, end)
    }

    pub fn relabelled(&mut self, row: &[Val]) -> Vec<Val> {
        self.conses_left = CONSES_PER_SIZE * self.style.size;
        row.iter().zip(&self.shapes.roots).map(|(&val, &shape)| self.relabel(shape, val)).collect()
    }

    /// The same conses with other atoms.
    fn relabel(&mut self, id: ShapeId, val: Val) -> Val {
        let shape = &self.shapes.nodes[id];
        match self.machine.uncons(val) {
            _ if shape.writer.is_some() || shape.sort.is_some() => val,
            Some((car, cdr)) if self.conses_left > 0 => {
                self.conses_left -= 1;
                let (car, cdr) = (self.relabel(shape.car, car), self.relabel(shape.cdr, cdr));
                self.machine.cons(car, cdr)
            }
            None if val != Val::NIL && shape.form != ShapeForm::Tag => self.atom(shape),
            _ => val,
        }
    }

    pub(super) fn atom(&mut self, shape: &Shape) -> Val {
        let has = |bits: u16| shape.usage & bits != 0;
        if let Some(&constant) = shape.constants.choose(self.rng) {
            let chance = match constant.as_int() {
                Some(integer) if integer.abs() > MAX_NATURAL_CONSTANT => 0,
                _ if constant.is(Kinds::NUMBER) => 10,
                _ if shape.form == ShapeForm::Tag => 94,
                _ if shape.constants.len() == 1 || has(usage::NUMBER) => 30,
                _ => 70,
            };
            if self.percent(chance) {
                return constant;
            }
        }
        let flagged = [usage::NUMBER, usage::SYMBOL, usage::CHAR, usage::STRING];
        let kinds: SmallVec<[u16; 4]> = flagged.into_iter().filter(|&kind| has(kind)).collect();
        let kind = if self.percent(50) { kinds.first() } else { kinds.choose(self.rng) };
        match kind.copied() {
            Some(usage::SYMBOL) => self.sample_of(Kinds::SYMBOL),
            Some(usage::CHAR) => self.sample_of(Kinds::CHAR),
            Some(usage::STRING) => self.sample_of(Kinds::STRING),
            _ if has(usage::WORD) && self.percent(WIDE_WORDS.0) => {
                let bits = 1 + self.below(WIDE_WORDS.1);
                Val::int(self.below(1 << bits) as i64)
            }
            None if has(usage::BOOLEAN) && self.percent(70) => self.percent(50).into(),
            _ if has(usage::NATURAL) || self.percent(80) => self.natural(),
            _ if has(usage::INTEGER) => Val::int(-1 - self.below(self.style.range) as i64),
            _ if has(usage::RATIONAL) => self.sample_of(Kinds::RATIONAL),
            _ => self.natural(),
        }
    }

    fn natural(&mut self) -> Val {
        Val::int(self.below(self.style.range) as i64)
    }

    /// Letters among the characters that the definitions look for.
    fn text(&mut self) -> Vec<u8> {
        let longest = self.style.size + 4;
        let length = self.below(longest).max(self.below(longest));
        self.machine.charge(length as u64);
        let character = |_| match self.shapes.alphabet.choose(self.rng) {
            Some(&special) if self.percent(60) => special,
            _ => b'a' + self.below(3) as u8,
        };
        (0..length).map(character).collect()
    }

    /// A small atom of the kind, and for the wider kinds of number one that is in no narrower.
    pub fn sample_of(&mut self, kinds: Kinds) -> Val {
        let number = self.below(self.style.range);
        let letter = (number % 26) as u8;
        let value = match kinds {
            Kinds::CHAR => return Val::character(b'a' + letter),
            Kinds::SYMBOL => return self.machine.letter(letter),
            Kinds::STRING if self.shapes.alphabet.is_empty() => {
                Value::string(&[b'a' + letter, b'b'][..self.below(3).max(self.below(3))])
            }
            Kinds::STRING => Value::string(self.text()),
            Kinds::RATIONAL => {
                let numerator = (1 + number as i64) * if self.percent(30) { -1 } else { 1 };
                let denominator = 2 + self.below(2) as i64;
                return self.machine.fraction(numerator, denominator);
            }
            Kinds::COMPLEX => {
                let imaginary = if self.percent(30) { -1 } else { 1 + self.below(2) as i64 };
                Value::complex((number as i64 - 1).into(), imaginary.into())
            }
            _ => return Val::int(number as i64),
        };
        self.machine.import(&value)
    }
}

#[test]
fn an_array_whose_elements_have_its_own_shape_comes_to_an_end() {
    let node = |form, length| Shape {
        form,
        usage: 0,
        constants: SmallVec::new(),
        car: 3,
        cdr: 3,
        writer: None,
        slots: Vec::new(),
        sort: None,
        length,
    };
    let plain = [ShapeForm::Atom, ShapeForm::List, ShapeForm::Nil].map(|form| node(form, None));
    let nodes = [&plain[..], &[node(ShapeForm::List, Some(16))]].concat();
    let shapes = Shapes { nodes, roots: vec![3], landmarks: Vec::new(), alphabet: Vec::new() };
    let mut machine = Machine::new(crate::logic::fixtures::world().theory);
    let mut rng: SmallRng = rand::SeedableRng::seed_from_u64(1);
    let mut sampler =
        Sampler::new(&mut machine, &mut rng, &shapes, Style { size: 4, range: 4, sharing: 0 });
    let rows = Vec::from_iter((0..50).map(|_| sampler.row(&[])));
    assert!(rows.iter().any(|row| sampler.elements(row[0]).0.len() == 16));
}
