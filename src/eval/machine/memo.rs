//! Results of calls within one run, for recursions such as `fib` that make the same call again and
//! again. A remembered call still spends its fuel, so what is too dear for ACL2 stays unknown.

use super::value::Val;
use crate::syntax::{Term, sym};
use crate::theory::Function;

pub const MOST_ARGUMENTS: usize = 3;
const SLOT_BITS: u32 = 7;

/// The function's number, then its arguments. Within a run, equal words are equal values.
pub type Key = [u64; 1 + MOST_ARGUMENTS];

#[derive(Clone, Copy)]
struct MemoSlot {
    run: u64,
    key: Key,
    result: Val,
    fuel: u32,
}

pub struct Memo {
    slots: Box<[MemoSlot; 1 << SLOT_BITS]>,
    run: u64,
    /// The fuel that this run has spent without doing the work.
    pub saved: u64,
}

impl Memo {
    pub fn new() -> Memo {
        let empty = MemoSlot { run: 0, key: Key::default(), result: Val::NIL, fuel: 0 };
        Memo { slots: Box::new([empty; 1 << SLOT_BITS]), run: 1, saved: 0 }
    }

    pub fn begin_run(&mut self) {
        self.run += 1;
        self.saved = 0;
    }

    /// The call's result, and the fuel that it took.
    #[inline(always)]
    pub fn get(&self, key: &Key) -> Option<(Val, u32)> {
        let slot = &self.slots[place(key)];
        (slot.run == self.run && slot.key == *key).then_some((slot.result, slot.fuel))
    }

    #[inline(always)]
    pub fn put(&mut self, key: Key, result: Val, fuel: u32) {
        self.slots[place(&key)] = MemoSlot { run: self.run, key, result, fuel };
    }
}

#[inline(always)]
fn place(key: &Key) -> usize {
    let mixed = key[0] ^ key[1] ^ key[2].rotate_left(16) ^ key[3].rotate_left(32);
    (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize
}

/// Whether one path through the body recurs twice, other than into different parts of a tree.
pub fn repeats_calls(function: &Function) -> bool {
    fn most_calls(function: &Function, term: &Term) -> usize {
        let calls = |term| most_calls(function, term);
        match (term, term.call(sym!("IF"))) {
            (_, Some([test, yes, no])) if test == yes => calls(test) + calls(no),
            (_, Some([test, yes, no])) => calls(test) + calls(yes).max(calls(no)),
            (Term::Let(lambda, args), _) => args.iter().chain([&lambda.body]).map(calls).sum(),
            _ => {
                let recurs = term.head() == Some(function.name)
                    && !term.subterms().any(|part| part.head() == Some(sym!("CAR")));
                usize::from(recurs) + term.args().iter().map(calls).sum::<usize>()
            }
        }
    }
    function.is_recursive()
        && function.formals.len() <= MOST_ARGUMENTS
        && function.body.as_ref().is_some_and(|body| most_calls(function, body) > 1)
}
