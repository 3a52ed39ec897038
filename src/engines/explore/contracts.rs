//! Functions that pass a state along, as those on a stobj do. A guard proof needs to know that each
//! hands on all that the next one asks for, and should then keep the state's recognisers closed.

use std::sync::Arc;

use crate::conjecture::{Draft, Tests, lemma};
use crate::engines::shared::general_call::{GeneralCall, duties};
use crate::logic::{
    Candidate, Focus, Hint, Impasse, Lemma, Move, Proof, RuleClass, World, element_test,
    name_variables, placeholder,
};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::engines::{CONFIRMING, contracts as tuning};

type Rules = Vec<(Arc<Lemma>, Option<Bindings>)>;

pub fn contracts(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    focus: &Focus,
) -> Option<Candidate> {
    let duties = duties(impasse);
    let is_own = |name: Option<Symbol>| {
        name.and_then(|it| world.theory.function(it)).is_some_and(|it| it.origin != Origin::BuiltIn)
    };
    let stated = distinct(duties.iter().flat_map(Statement::functions));
    let fields = world.closing_fields(stated.clone())?;
    let results =
        duties.iter().flat_map(|it| it.conclusion.subterms().skip(1)).filter_map(|result| {
            let call = result.call(sym!("MV-NTH")).map_or(result, |[_, call]| call);
            let general = GeneralCall::new(world, call).filter(|_| is_own(call.head()))?;
            world.is_opaque_call(call).then(|| (general.express(result), general.guard))
        });
    let arrays = array_rules(world, tests, stated, focus);
    let (mut lemmas, mut closed) = (Vec::new(), vec![sym!("MV-NTH")]);
    for (result, guard) in distinct(results).into_iter().take(tuning::MOST_RESULTS) {
        let of_result = |name| Term::app(name, [result.clone()]);
        let mut holds =
            |claim: &Term| tests.passes(&Statement::new(guard.clone(), claim.clone()), CONFIRMING);
        let asked = guard.iter().filter(|it| it.args().len() == 1 && is_own(it.head()));
        let asked = distinct(asked.filter_map(Term::head));
        let number = [sym!("NATP"), sym!("INTEGERP"), sym!("RATIONALP")]
            .map(of_result)
            .into_iter()
            .find(&mut holds);
        let kept = Vec::from_iter(asked.iter().copied().map(of_result).filter(holds));
        let (claim, class) = match number {
            Some(number) => (number, RuleClass::TypePrescription),
            None if kept.is_empty() => continue,
            None => (Term::conjoin(&kept), RuleClass::Rewrite),
        };
        let statement = name_variables(world, &Statement::new(guard.clone(), claim));
        let draft = Draft::new(statement, "stated what a function hands on to the next", 0.0);
        let Some(mut lemma) = lemma(world, tests, draft, class, focus) else { continue };
        if class == RuleClass::TypePrescription {
            // Type reasoning cannot relieve them, and rewriting can.
            lemma
                .statement
                .hyps
                .iter_mut()
                .for_each(|it| *it = Term::app(sym!("FORCE"), [it.clone()]));
        }
        lemma.hints.extend([Hint::Enable(world.disabled(asked.iter().copied())), fields.clone()]);
        lemma.support.clone_from(&arrays);
        lemmas.push((Arc::new(lemma), None));
        closed.extend(asked.into_iter().filter(|&it| !world.is_opaque(it)));
    }
    let proof = Proof { lemmas, hints: vec![Hint::Disable(distinct(closed))] };
    (!proof.lemmas.is_empty()).then(|| Candidate::new(Move::Proof(proof, None), tuning::PROOF))
}

/// For each array under the functions: that writing keeps its type, and what reading gives.
pub fn array_rules(
    world: &World,
    tests: &mut Tests,
    functions: Vec<Symbol>,
    focus: &Focus,
) -> Rules {
    let reached = world.theory.reach(functions, |it| it.origin != Origin::BuiltIn);
    let own = reached.iter().filter_map(|it| world.theory.function(it.0));
    let arrays = own.filter(|it| it.origin != Origin::BuiltIn && it.enabled);
    let arrays = arrays.filter_map(|it| Some((it, element_test(it).filter(|it| *it != Term::T)?)));
    let [list, index, value] = [0, 1, 2].map(|it| Term::Var(placeholder(it)));
    let mut found = Vec::new();
    for (function, test) in arrays.take(tuning::MOST_ARRAYS) {
        let first = Term::app(sym!("CAR"), [Term::Var(function.formals[0])]);
        let is_array = Term::app(function.name, [list.clone()]);
        let within = Term::app(sym!("<"), [index.clone(), Term::app(sym!("LEN"), [list.clone()])]);
        let hyps = vec![is_array, Term::app(sym!("NATP"), [index.clone()]), within];
        let read = test.replace(&first, &Term::app(sym!("NTH"), [index.clone(), list.clone()]));
        let written = Term::app(sym!("UPDATE-NTH"), [index.clone(), value.clone(), list.clone()]);
        let fits = [hyps.clone(), test.replace(&first, &value).conjuncts()].concat();
        for rule in
            [Statement::new(hyps, read), Statement::new(fits, Term::app(function.name, [written]))]
        {
            let draft =
                Draft::new(name_variables(world, &rule), "stated the type of an array", 0.0);
            found.extend(
                lemma(world, tests, draft, RuleClass::Rewrite, focus)
                    .map(|it| (Arc::new(it), None)),
            );
        }
    }
    found
}
