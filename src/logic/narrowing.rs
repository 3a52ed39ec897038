//! A lemma with the types that it does not need. Tests drop them, but the theorems that would prove
//! it often assume them.

use super::candidate::Lemma;
use super::terms::{instance_of, is_arithmetic, reordered, tidy, trigger};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;

/// The lemma with what its checkpoint says of the types of its variables, if that is anything new.
pub fn narrowed(lemma: &Lemma) -> Option<Lemma> {
    let checkpoint = tidy(&Statement::from_formula(&lemma.checkpoint));
    let conclusion = &lemma.statement.conclusion;
    let triggers = trigger(conclusion).subterms();
    let mut triggers = triggers.filter(|term| term.head().is_some_and(|head| !is_arithmetic(head)));
    let bindings = triggers.find_map(|pattern| {
        checkpoint.terms().flat_map(Term::subterms).find_map(|term| instance_of(pattern, term))
    })?;
    let types = checkpoint.hyps.iter().filter_map(|hyp| {
        let recognizer = hyp.head().filter(|head| ![sym!("NOT"), sym!("CONSP")].contains(head))?;
        let [typed] = hyp.args() else { return None };
        let (variable, _) = bindings.iter().find(|(_, meaning)| meaning == typed)?;
        // The induction step has a `posp` where the whole proof has a `natp`.
        let recognizer = if recognizer == sym!("POSP") { sym!("NATP") } else { recognizer };
        Some(Term::app(recognizer, [Term::Var(*variable)]))
    });
    let is_known = |typed: &Term| {
        let positive = Term::app(sym!("POSP"), typed.args().to_vec());
        lemma.statement.hyps.iter().any(|hyp| hyp == typed || *hyp == positive)
    };
    let types: Vec<Term> = types.filter(|typed| !is_known(typed)).collect();
    if types.is_empty() {
        return None;
    }
    let is_implied = |hyp: &Term| {
        [sym!("ACL2-NUMBERP"), sym!("INTEGERP")].map(Some).contains(&hyp.head())
            && types.contains(&Term::app(sym!("NATP"), hyp.args().to_vec()))
    };
    let kept = lemma.statement.hyps.iter().filter(|hyp| !is_implied(hyp));
    let statement = Statement::new(distinct(types.iter().chain(kept).cloned()), conclusion.clone());
    let samples = reordered(&lemma.samples, &lemma.statement.vars(), &statement.vars());
    Some(Lemma { statement, samples, ..lemma.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::RuleClass;
    use crate::syntax::{Value, read};

    fn term(text: &str) -> Term {
        Term::from_value(&read(text).unwrap()).unwrap()
    }

    #[test]
    fn types_come_from_the_matching_terms_and_samples_follow_the_variables() {
        let lemma = Lemma {
            support: Vec::new(),
            statement: Statement::new(vec![], term("(equal (f a (g b)) a)")),
            class: RuleClass::Rewrite,
            unless: None,
            reducing: true,
            tests: 1,
            samples: vec![vec![Value::Int(1), Value::Int(2)]],
            hints: Vec::new(),
            definitions: Vec::new(),
            engine: "explore",
            step: "",
            checkpoint: term("(implies (if (treep (cdr y)) (natp z) 'nil) (p (f x (g (cdr y)))))"),
            source: None,
        };
        let narrower = narrowed(&lemma).unwrap();
        assert_eq!(narrower.statement.hyps, [term("(treep b)")]);
        let place = |lemma: &Lemma| lemma.statement.vars().iter().position(|&var| var == sym!("B"));
        assert_eq!(narrower.samples[0][place(&narrower).unwrap()], Value::Int(2));
        assert!(narrowed(&narrower).is_none());
    }
}
