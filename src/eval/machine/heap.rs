//! Where values live, and what a run may spend.
//!
//! A run allocates in a scratch area that the next run reuses. Only a result that is asked for
//! is copied to the permanent area, which holds each object once.

use std::hash::BuildHasher;
use std::sync::Arc;

use dashu_base::BitTest;
use dashu_ratio::RBig;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::memo::Memo;
use super::obstacle::Obstacle;
use super::value::{Kinds, Val, tag};
use crate::syntax::{Number, Symbol, Value};

const SCRATCH: usize = 0;
const PERMANENT: usize = 1;
const SCRATCH_CELLS: usize = 1 << 21;
const SCRATCH_NUMBERS: usize = 1 << 17;
const MAX_BYTES: usize = 160 << 20;
const BYTES_PER_CELL: usize = 28;
const BYTES_PER_ATOM: usize = 160;
pub(super) const MAX_NUMBER_BITS: usize = 4096;
/// Shared structure can stand for a tree of any size, and a [`Value`] is walked as a tree. One with
/// more nodes than this is exported only if it has at most so many for each distinct cons.
const MAX_EXPORTED_NODES: usize = 1 << 19;
const MAX_NODES_PER_CONS: usize = 8;
/// A value is measured once it turns out to have so many.
const CHECKED_NODES: usize = 1 << 10;

/// Objects of one kind, each held once.
struct Interner<T> {
    items: Vec<T>,
    places: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + std::hash::Hash> Interner<T> {
    fn new() -> Interner<T> {
        Interner { items: Vec::new(), places: FxHashMap::default() }
    }

    /// The item's place, and whether it is new.
    fn insert(&mut self, item: T) -> (usize, bool) {
        let place = *self.places.entry(item.clone()).or_insert(self.items.len());
        let new = place == self.items.len();
        self.items.extend(new.then_some(item));
        (place, new)
    }
}

pub struct Heap {
    /// The scratch conses and the permanent ones. The lowest bit of an index says which, for
    /// boxed numbers too.
    cells: [Vec<[Val; 2]>; 2],
    permanent: HashTable<u32>,
    scratch_numbers: Vec<Number>,
    numbers: Interner<Arc<Number>>,
    symbols: Interner<Symbol>,
    strings: Interner<Arc<[u8]>>,
    bytes: usize,
    /// Negative once the run has failed. It then winds down on junk, and its result is dropped.
    pub(super) fuel: i64,
    /// What stopped the run while it still had fuel, and how much that was.
    pub(super) stop: Option<(Obstacle, i64)>,
    pub(super) memo: Memo,
}

impl Heap {
    pub(super) fn new() -> Heap {
        let mut heap = Heap {
            cells: Default::default(),
            permanent: HashTable::new(),
            scratch_numbers: Vec::new(),
            numbers: Interner::new(),
            symbols: Interner::new(),
            strings: Interner::new(),
            bytes: 0,
            fuel: 0,
            stop: None,
            memo: Memo::new(),
        };
        heap.symbol(Symbol::NIL);
        heap.symbol(Symbol::T);
        heap
    }

    pub(super) fn begin_run(&mut self, fuel: u32) {
        self.cells[SCRATCH].clear();
        self.scratch_numbers.clear();
        self.memo.begin_run();
        (self.fuel, self.stop) = (fuel.into(), None);
    }

    /// The size of the permanent area.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether the run may go on.
    #[inline(always)]
    pub(super) fn spend(&mut self, fuel: usize) -> bool {
        self.fuel = self.fuel.wrapping_sub(fuel as i64);
        self.fuel >= 0
    }

    #[cold]
    pub(super) fn fail(&mut self, obstacle: Obstacle) -> Val {
        if self.fuel >= 0 {
            self.stop = Some((obstacle, self.fuel));
        }
        self.fuel = -1;
        Val::UNKNOWN
    }

    #[inline(always)]
    pub(super) fn uncons(&self, val: Val) -> Option<(Val, Val)> {
        if !val.is_cons() {
            return None;
        }
        let [car, cdr] = *self.cell(val);
        Some((car, cdr))
    }

    #[inline(always)]
    fn cell(&self, cons: Val) -> &[Val; 2] {
        &self.cells[cons.index() % 2][cons.index() / 2]
    }

    #[inline(always)]
    pub(super) fn car(&self, val: Val) -> Val {
        if val.is_cons() { self.cell(val)[0] } else { Val::NIL }
    }

    #[inline(always)]
    pub(super) fn cdr(&self, val: Val) -> Val {
        if val.is_cons() { self.cell(val)[1] } else { Val::NIL }
    }

    #[inline(always)]
    pub(super) fn scratch_cons(&mut self, car: Val, cdr: Val) -> Val {
        let place = self.cells[SCRATCH].len();
        if place == SCRATCH_CELLS {
            return self.fail(Obstacle::Memory);
        }
        self.cells[SCRATCH].push([car, cdr]);
        Val::tagged(tag::CONS, place << 1)
    }

    pub(super) fn scratch_list(&mut self, items: &[Val], tail: Val) -> Val {
        items.iter().rev().fold(tail, |list, &item| self.scratch_cons(item, list))
    }

    /// The permanent cons of two permanent values.
    pub(super) fn cons(&mut self, car: Val, cdr: Val) -> Val {
        if !car.is_known() || !cdr.is_known() {
            return Val::UNKNOWN;
        }
        let hash = |cell: [Val; 2]| FxBuildHasher.hash_one((cell[0], cell[1]));
        let (cell, cells) = ([car, cdr], &mut self.cells[PERMANENT]);
        if let Some(&place) = self.permanent.find(hash(cell), |&at| cells[at as usize] == cell) {
            return Val::tagged(tag::CONS, 2 * place as usize + PERMANENT);
        }
        if self.bytes > MAX_BYTES {
            return self.fail(Obstacle::Memory);
        }
        self.bytes += BYTES_PER_CELL;
        let place = cells.len();
        cells.push(cell);
        self.permanent.insert_unique(hash(cell), place as u32, |&at| hash(cells[at as usize]));
        Val::tagged(tag::CONS, 2 * place + PERMANENT)
    }

    pub(super) fn symbol(&mut self, symbol: Symbol) -> Val {
        Val::tagged(tag::SYMBOL, self.symbols.insert(symbol).0)
    }

    pub(super) fn as_symbol(&self, val: Val) -> Option<Symbol> {
        val.is(Kinds::SYMBOL).then(|| self.symbols.items[val.index()])
    }

    pub(super) fn string(&mut self, bytes: &[u8]) -> Val {
        if self.bytes > MAX_BYTES {
            return self.fail(Obstacle::Memory);
        }
        let (place, new) = self.strings.insert(bytes.into());
        self.bytes += usize::from(new) * (BYTES_PER_ATOM + bytes.len());
        Val::tagged(tag::STRING, place)
    }

    pub(super) fn as_string(&self, val: Val) -> Option<&Arc<[u8]>> {
        val.is(Kinds::STRING).then(|| &self.strings.items[val.index()])
    }

    fn boxed(&self, val: Val) -> &Number {
        match (val.index() / 2, val.index() % 2) {
            (place, SCRATCH) => &self.scratch_numbers[place],
            (place, _) => &self.numbers.items[place],
        }
    }

    /// What is no number counts as 0.
    pub(super) fn as_number(&self, val: Val) -> Number {
        match val.as_fraction() {
            Some((numerator, denominator)) => Number {
                real: RBig::from_parts_signed(numerator.into(), denominator.into()),
                imaginary: RBig::ZERO,
            },
            None => self.boxed(val).clone(),
        }
    }

    pub(super) fn scratch_number(&mut self, number: Number) -> Val {
        let (tag, bits) = match classify(&number) {
            Ok(unboxed) => return unboxed,
            Err(boxed) => boxed,
        };
        if bits > MAX_NUMBER_BITS {
            return self.fail(Obstacle::Number);
        } else if self.scratch_numbers.len() == SCRATCH_NUMBERS {
            return self.fail(Obstacle::Memory);
        }
        self.spend(bits / 16);
        self.scratch_numbers.push(number);
        Val::tagged(tag, 2 * (self.scratch_numbers.len() - 1))
    }

    fn number(&mut self, number: Number) -> Val {
        let (tag, bits) = match classify(&number) {
            Ok(unboxed) => return unboxed,
            Err(boxed) => boxed,
        };
        if bits > MAX_NUMBER_BITS || self.bytes > MAX_BYTES {
            return self.fail(Obstacle::Memory);
        }
        let (place, new) = self.numbers.insert(Arc::new(number));
        self.bytes += usize::from(new) * (BYTES_PER_ATOM + bits / 8);
        Val::tagged(tag, 2 * place + PERMANENT)
    }

    #[inline(always)]
    fn is_scratch_cons(val: Val) -> bool {
        val.is_cons() && val.index() % 2 == SCRATCH
    }

    pub(super) fn is_permanent_cons(&self, val: Val) -> bool {
        val.is_cons() && val.index() % 2 == PERMANENT
    }

    /// ACL2's `equal`, during a run.
    #[inline(always)]
    pub(super) fn equal(&mut self, a: Val, b: Val) -> bool {
        a.0 == b.0 || a.is(Kinds::BOXED) && a.tag() == b.tag() && self.equal_boxed(a, b)
    }

    #[inline(never)]
    fn equal_boxed(&mut self, mut a: Val, mut b: Val) -> bool {
        let mut pending: SmallVec<[(Val, Val); 16]> = SmallVec::new();
        loop {
            if a.0 != b.0 {
                if let (Some((a1, a2)), Some((b1, b2))) = (self.uncons(a), self.uncons(b)) {
                    if !(Heap::is_scratch_cons(a) || Heap::is_scratch_cons(b)) || !self.spend(1) {
                        return false;
                    }
                    if a1.0 == b1.0 {
                        (a, b) = (a2, b2);
                    } else {
                        pending.push((a2, b2));
                        (a, b) = (a1, b1);
                    }
                    continue;
                }
                if !a.is(Kinds::BOXED_NUMBER)
                    || a.tag() != b.tag()
                    || self.boxed(a) != self.boxed(b)
                {
                    return false;
                }
            }
            let Some(next) = pending.pop() else { return true };
            (a, b) = next;
        }
    }

    /// The permanent copy of a value that a run made.
    pub(super) fn keep(&mut self, val: Val) -> Val {
        // A copied cell is overwritten with this mark and its copy, which keeps sharing linear.
        const MOVED: Val = Val::tagged(tag::UNKNOWN, 1);
        let settled = |heap: &mut Heap, val: Val| {
            if Heap::is_scratch_cons(val) {
                let [mark, copy] = *heap.cell(val);
                (mark == MOVED).then_some(copy)
            } else if val.is(Kinds::BOXED_NUMBER) && val.index() % 2 == SCRATCH {
                Some(heap.number(heap.boxed(val).clone()))
            } else {
                Some(val)
            }
        };
        if let Some(copy) = settled(self, val) {
            return copy;
        }
        let mut pending: SmallVec<[Val; 32]> = smallvec![val];
        while let Some(&cell) = pending.last() {
            let (car, cdr) = (self.car(cell), self.cdr(cell));
            match (settled(self, car), settled(self, cdr)) {
                (_, None) => pending.push(cdr),
                (None, _) => pending.push(car),
                (Some(car), Some(cdr)) => {
                    self.cells[SCRATCH][cell.index() / 2] = [MOVED, self.cons(car, cdr)];
                    pending.pop();
                }
            }
        }
        self.cdr(val)
    }

    pub(super) fn import(&mut self, value: &Value) -> Val {
        let nodes: SmallVec<[&Value; 16]> = value.nodes().collect();
        let mut done: SmallVec<[Val; 16]> = SmallVec::new();
        for node in nodes.into_iter().rev() {
            let val = match node {
                Value::Int(integer) if Val::int(*integer).is_known() => Val::int(*integer),
                Value::Int(integer) => {
                    self.number(Number { real: (*integer).into(), imaginary: RBig::ZERO })
                }
                Value::Big(number) => self.number(Number::clone(number)),
                Value::Char(code) => Val::character(*code),
                Value::Str(bytes) => self.string(bytes),
                Value::Sym(symbol) => self.symbol(*symbol),
                Value::Cons(_) => {
                    let [car, cdr] = [done.pop(), done.pop()].map(|v| v.unwrap_or(Val::UNKNOWN));
                    self.cons(car, cdr)
                }
            };
            done.push(val);
        }
        done.pop().unwrap_or(Val::UNKNOWN)
    }

    /// It takes time in proportion to the distinct conses.
    fn is_vast(&self, val: Val) -> bool {
        let mut sizes: FxHashMap<Val, usize> = FxHashMap::default();
        let mut pending = vec![val];
        while let Some(&cell) = pending.last() {
            let (car, cdr) = (self.car(cell), self.cdr(cell));
            let size = |part: Val| if part.is_cons() { sizes.get(&part).copied() } else { Some(1) };
            match (size(car), size(cdr)) {
                (None, _) => pending.push(car),
                (_, None) => pending.push(cdr),
                (Some(left), Some(right)) => {
                    sizes.insert(cell, left.saturating_add(right).saturating_add(1));
                    pending.pop();
                }
            }
        }
        sizes[&val] > MAX_EXPORTED_NODES.max(MAX_NODES_PER_CONS * sizes.len())
    }

    pub(super) fn export(&self, val: Val) -> Option<Value> {
        let (mut nodes, mut pending) = (Vec::new(), vec![val]);
        while let Some(node) = pending.pop() {
            if nodes.len() == CHECKED_NODES && self.is_vast(val) {
                return None;
            }
            nodes.push(node);
            pending.extend(self.uncons(node).into_iter().flat_map(|(car, cdr)| [cdr, car]));
        }
        let mut done = Vec::new();
        for node in nodes.into_iter().rev() {
            let value = match node.tag() {
                tag::UNKNOWN => return None,
                tag::INT => Value::Int(node.as_int()?),
                tag::CONS => Value::cons(done.pop()?, done.pop()?),
                tag::SYMBOL => Value::Sym(self.as_symbol(node)?),
                tag::CHAR => Value::Char(node.index() as u8),
                tag::STRING => Value::Str(self.as_string(node)?.clone()),
                _ => {
                    let Number { real, imaginary } = self.as_number(node);
                    Value::complex(real, imaginary)
                }
            };
            done.push(value);
        }
        done.pop()
    }
}

/// The number as a word if it fits in one; else its tag and its size in bits.
fn classify(number: &Number) -> Result<Val, (u64, usize)> {
    let bits = |part: &RBig| part.numerator().bit_len() + part.denominator().bit_len();
    let real = &number.real;
    if !number.imaginary.is_zero() {
        return Err((tag::COMPLEX, bits(real) + bits(&number.imaginary)));
    }
    let parts = i128::try_from(real.numerator()).ok().zip(i128::try_from(real.denominator()).ok());
    let tag = if real.denominator().is_one() { tag::BIG_INT } else { tag::BIG_RATIO };
    parts
        .and_then(|(numerator, denominator)| Val::fraction(numerator, denominator))
        .ok_or((tag, bits(real)))
}
