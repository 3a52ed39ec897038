//! Stand-ins for constrained functions.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::code::{Chooser, FnId};
use super::heap::Heap;
use super::obstacle::Obstacle;
use super::run::Run;
use super::value::{Kinds, Val};
use crate::theory::Model;
use crate::tuning::cases::model::{CONVINCING, MAX_CANDIDATES, MAX_TUPLES, SEARCH_DEPTH};

impl Run<'_> {
    /// The value of a constrained function whose arguments are at the start of `stack`.
    #[inline(never)]
    pub(super) fn model(&mut self, function: FnId, arity: usize, stack: &mut [Val]) -> Val {
        let definition = self.program.functions.definition(function);
        match definition.map(|definition| (definition.name, &definition.model)) {
            Some((name, Some(Model::Free))) => arbitrary(self.heap, name, &stack[..arity]),
            Some((_, Some(Model::Choice { bound, .. }))) => {
                self.depth += SEARCH_DEPTH;
                let chosen = self.choose(function, arity, bound.len(), stack);
                self.depth -= SEARCH_DEPTH;
                chosen
            }
            _ => self.heap.fail(Obstacle::NoDefinition),
        }
    }

    /// Looks for `count` values that meet the function's condition.
    fn choose(&mut self, function: FnId, arity: usize, count: usize, stack: &mut [Val]) -> Val {
        let Chooser { condition, confined } = self.program.chooser(function, self.heap);
        let args = stack[..arity].to_vec();
        let (mut candidates, parts) = candidates(self.heap, &args);
        let tuples = |width: usize| width.saturating_pow(count as u32);
        while tuples(candidates.len()) > MAX_TUPLES {
            candidates.pop();
        }
        let mut tuple = vec![Val::NIL; count];
        let found = (0..tuples(candidates.len())).any(|mut number| {
            for place in &mut tuple {
                *place = candidates[number % candidates.len()];
                number /= candidates.len();
            }
            stack.iter_mut().zip(args.iter().chain(&tuple)).for_each(|(to, &val)| *to = val);
            self.execute(condition, stack) != Val::NIL
        });
        if !found {
            self.guessed |= confined.get() < Some(CONVINCING);
        } else if self.heap.fuel >= 0 {
            let is_inside = tuple.iter().all(|val| parts.contains(val));
            confined.set(confined.get().filter(|_| is_inside).map(|count| count + 1));
        }
        match tuple[..] {
            [only] => only,
            _ => self.heap.scratch_list(&tuple, Val::NIL),
        }
    }
}

/// Likely witnesses, the arguments' elements first; and which of them are parts of the arguments.
fn candidates(heap: &mut Heap, args: &[Val]) -> (Vec<Val>, Vec<Val>) {
    let (mut parts, mut elements) = (args.to_vec(), args.to_vec());
    for next in 0..MAX_CANDIDATES {
        if let Some((car, cdr)) = parts.get(next).and_then(|&part| heap.uncons(part)) {
            parts.extend([car, cdr]);
            elements.push(car);
        }
    }
    heap.spend(parts.len());
    let small = (0..12).chain([-1, -2]).map(Val::int).chain([Val::NIL, Val::T]);
    let mut distinct =
        crate::syntax::distinct(elements.into_iter().chain(parts.clone()).chain(small));
    distinct.truncate(MAX_CANDIDATES);
    (distinct, parts)
}

/// A function of the arguments with no pattern to it. It is often `nil`, to serve as a predicate.
fn arbitrary(heap: &mut Heap, name: impl Hash, args: &[Val]) -> Val {
    let mut hasher = FxHasher::default();
    name.hash(&mut hasher);
    let mut pending: SmallVec<[Val; 16]> = args.into();
    while let Some(val) = pending.pop()
        && heap.spend(1)
    {
        match heap.uncons(val) {
            Some((car, cdr)) => {
                hasher.write_u8(1);
                pending.extend([cdr, car]);
            }
            None if val.is(Kinds::BOXED_NUMBER) => heap.as_number(val).hash(&mut hasher),
            None => val.hash(&mut hasher),
        }
    }
    let bits = hasher.finish().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    let number = Val::int((bits / 8 % 11) as i64);
    match bits % 8 {
        0..3 => Val::NIL,
        3 => heap.scratch_cons(number, Val::NIL),
        _ => number,
    }
}
