//! Answers that have been worked out, by their questions.

use std::any::{Any, TypeId};
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// One table for each type of question and answer.
#[derive(Default)]
pub struct Memory(FxHashMap<TypeId, Box<dyn Any>>);

impl Memory {
    pub fn get<Q: Hash + Eq + 'static, A: Clone + 'static>(&self, question: &Q) -> Option<A> {
        let table = self.0.get(&TypeId::of::<(Q, A)>())?;
        table.downcast_ref::<FxHashMap<Q, A>>()?.get(question).cloned()
    }

    pub fn put<Q: Hash + Eq + 'static, A: 'static>(&mut self, question: Q, answer: A) {
        let new = || Box::new(FxHashMap::<Q, A>::default()) as Box<dyn Any>;
        let table = self.0.entry(TypeId::of::<(Q, A)>()).or_insert_with(new);
        if let Some(table) = table.downcast_mut::<FxHashMap<Q, A>>() {
            table.insert(question, answer);
        }
    }
}

#[test]
fn questions_of_different_types_do_not_meet() {
    let mut memory = Memory::default();
    memory.put(1_u8, "byte");
    memory.put(1_u16, "word");
    assert_eq!(
        [memory.get(&1_u8), memory.get(&1_u16), memory.get(&2_u8)],
        [Some("byte"), Some("word"), None]
    );
}
