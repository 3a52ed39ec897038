//! Checkpoints about an array of a fixed size, said of any size. No random case has 100 elements,
//! and no induction keeps that number.

use super::candidate::{Candidate, Move};
use super::impasse::{Focus, Impasse};
use crate::syntax::{Symbol, Term, Value, sym};
use crate::tuning::engines::{LEAST_FIXED_SIZE, RESIZING};

pub struct Resized {
    /// Its checkpoints have a variable for the size. They need not be true.
    pub impasse: Impasse,
    size: [(Symbol, Term); 1],
}

impl Resized {
    /// `None` if no checkpoint assumes that a length is a large constant.
    pub fn of(impasse: &Impasse) -> Option<Resized> {
        let mut hyps = impasse.foci.iter().flat_map(|focus| &focus.statement.hyps);
        let size = hyps.find_map(fixed_size).filter(|_| RESIZING.is_on())?;
        let name = Symbol::intern(b"ACL2ML", b"SIZE");
        let resize = |focus: &Focus| {
            let mut statement = focus.statement.clone();
            if statement.hyps.iter().any(|hyp| fixed_size(hyp) == Some(size)) {
                statement = statement.map(|term| term.replace(size, &Term::Var(name)));
                statement.hyps.push(Term::app(sym!("POSP"), [Term::Var(name)]));
            }
            Focus { statement, ..*focus }
        };
        let foci = impasse.foci.iter().map(resize).collect();
        Some(Resized { impasse: Impasse { foci, ..impasse.clone() }, size: [(name, size.clone())] })
    }

    /// Puts the size back where the candidate speaks of the real checkpoint.
    pub fn restore(&self, candidate: &mut Candidate) {
        if let Some(lemma) = candidate.lemma_mut() {
            lemma.checkpoint = lemma.checkpoint.substitute(&self.size);
        }
        if let Move::Instance(_, bindings) = &mut candidate.change {
            bindings.iter_mut().for_each(|(_, term)| *term = term.substitute(&self.size));
        }
    }
}

fn fixed_size(hyp: &Term) -> Option<&Term> {
    let [left, right] = hyp.call(sym!("EQUAL"))?;
    let (length, size) = if left.as_const().is_some() { (right, left) } else { (left, right) };
    let is_large = size.as_const().and_then(Value::as_int) >= Some(LEAST_FIXED_SIZE);
    (length.head() == Some(sym!("LEN")) && is_large).then_some(size)
}

#[test]
fn only_a_large_length_becomes_a_variable() {
    use super::fixtures::impasse;
    let goal = |size| impasse(&format!("(implies (equal (len x) '{size}) (< (size x) '{size}))"));
    let resized = Resized::of(&goal(64)).unwrap().impasse;
    assert!(!resized.foci[0].statement.formula().contains(&Term::int(64)));
    assert_eq!(resized.goal, goal(64).goal);
    assert!(Resized::of(&goal(2)).is_none());
}
