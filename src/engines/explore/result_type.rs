//! What a function returns: its type and its size. Guard and termination proofs lack little else.

use std::sync::Arc;

use super::contracts::contracts;
use crate::conjecture::{Draft, Effort, Tests, candidates, complete, type_facts};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::general_call::{GeneralCall, duties};
use crate::logic::{
    Candidate, Focus, Impasse, Move, RuleClass, World, atom, covers, destructed, placeholder, sides,
};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::engines::SCREENING;
use crate::tuning::obligations::results as tuning;

pub const METHOD: Method = Method::conjecturing("result-type", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    let cost = if duties(impasse).is_empty() { tuning::IN_THEOREM } else { tuning::JOB };
    Turn::each_focus(impasse, Effort::Quick, cost).collect()
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let (impasse, focus) = (request.impasse, request.focus());
    let is_duty = !duties(impasse).is_empty();
    let whole =
        (is_duty && request.job.focus == 0).then(|| contracts(world, tests, impasse, focus));
    let mut asker = Asker { world, tests, impasse, focus, found: Vec::from_iter(whole.flatten()) };
    // Before the simplifier, a duty still names the whole type that a call needs.
    let stuck = claims(&focus.statement);
    let stuck = distinct(stuck.iter().take(tuning::MOST_CLAIMS).flat_map(Term::functions));
    let is_stuck = |duty: &Statement| {
        let calls = duty.conclusion.args().iter().filter_map(|arg| producer(world, arg));
        calls.filter_map(Term::head).any(|head| stuck.contains(&head))
    };
    let asked = duties(impasse).into_iter().filter(is_stuck).map(|duty| duty.conclusion);
    for claim in distinct(asked).iter().rev().take(tuning::MOST_CLAIMS) {
        asker.as_stated(claim);
    }
    for claim in claims(&focus.statement).iter().take(tuning::MOST_CLAIMS) {
        asker.as_stated(claim);
        asker.sizes(claim);
        asker.progress(claim);
        if is_duty {
            asker.by_tests(claim);
            asker.consequences(claim);
        }
    }
    let extra = if is_duty { 0.0 } else { tuning::IN_THEOREM };
    asker.found.iter_mut().for_each(|candidate| candidate.cost += extra);
    asker.found.into()
}

/// The literals of which one would have to be shown true.
fn claims(checkpoint: &Statement) -> Vec<Term> {
    let denied = checkpoint.hyps.iter().rev().filter(|hyp| atom(hyp) != *hyp).map(Term::negated);
    let all = [checkpoint.conclusion.clone()].into_iter().chain(denied);
    all.filter(|claim| claim.head() != Some(sym!("IF"))).collect()
}

/// The call of which the term is the result, or a part of that.
fn producer<'a>(world: &World, term: &'a Term) -> Option<&'a Term> {
    match destructed(term) {
        Some(whole) => producer(world, whole),
        None => Some(term).filter(|call| world.is_opaque_call(call) && !call.args().is_empty()),
    }
}

fn is_built_in(world: &World, name: Symbol) -> bool {
    world.theory.function(name).is_none_or(|function| function.origin == Origin::BuiltIn)
}

fn is_recognizer(world: &World, literal: &Term) -> bool {
    literal.args().len() == 1 && literal.head() != Some(sym!("NOT")) && world.is_boolean(literal)
}

/// Two terms that differ in one argument, with a variable for each part that they share.
fn contrasted(after: &Term, before: &Term, parts: &mut Vec<Term>) -> Option<[Term; 2]> {
    let mut variable = |part: &Term| {
        parts.extend((!parts.contains(part)).then(|| part.clone()));
        Term::Var(placeholder(parts.iter().take_while(|other| *other != part).count()))
    };
    if after == before {
        return Some([variable(after), variable(before)]);
    } else if after.args().contains(before) {
        return Some([after.map_args(&mut variable), variable(before)]);
    }
    let head = after.head().filter(|&head| before.head() == Some(head))?;
    let pairs = after.args().iter().zip(before.args()).map(|(a, b)| contrasted(a, b, parts));
    let pairs: Vec<[Term; 2]> = pairs.collect::<Option<_>>()?;
    Some([0, 1].map(|side| Term::app(head, pairs.iter().map(|pair| pair[side].clone()))))
}

struct Asker<'a> {
    world: &'a World,
    tests: &'a mut Tests,
    impasse: &'a Impasse,
    focus: &'a Focus,
    found: Vec<Candidate>,
}

impl Asker<'_> {
    fn offer(&mut self, statement: Statement, step: &'static str, cost: f32) {
        if !self.tests.is_spent() {
            self.found.extend(candidates(
                self.world,
                self.tests,
                Draft::new(statement, step, cost),
                self.focus,
            ));
        }
    }

    /// For a statement whose best class its form does not show.
    fn offer_as(&mut self, class: RuleClass, statement: Statement, step: &'static str, cost: f32) {
        let all = candidates(self.world, self.tests, Draft::new(statement, step, cost), self.focus);
        let Some(mut first) = all.into_iter().next() else { return };
        if let Move::Rule(lemma) = &mut first.change {
            Arc::make_mut(lemma).class = class;
            self.found.push(first);
        }
    }

    /// With the hypotheses that tests show it to need; and with the whole guard, since tests miss
    /// some and a proof may need more.
    fn offer_type(&mut self, general: &GeneralCall, result: &Term, claim: &Term, cost: f32) {
        const STEP: &str = "stated the type of a function's result";
        let kept: Vec<Term> = general.variables().map(|arg| claim.replace(result, arg)).collect();
        let likely = [&general.guard[..], &kept].concat();
        let least = general.completed(self.tests, claim, &likely, &self.focus.statement);
        let needed = least.iter().flat_map(|statement| &statement.hyps);
        let guarded =
            Statement::new(distinct(general.guard.iter().chain(needed).cloned()), claim.clone());
        if least.as_ref().is_none_or(|least| least.hyps.len() < guarded.hyps.len()) {
            self.offer(guarded, STEP, cost + tuning::WHOLE_GUARD);
        }
        least.into_iter().for_each(|least| self.offer(least, STEP, cost));
    }

    /// The claim itself, of any call of the function.
    fn as_stated(&mut self, claim: &Term) {
        let world = self.world;
        let is_relation =
            sides(claim).is_some() || [sym!("<"), sym!("NOT")].map(Some).contains(&claim.head());
        let mut results =
            claim.args().iter().rev().filter(|_| !is_relation && world.is_boolean(claim));
        let Some((result, call)) = results.find_map(|arg| Some((arg, producer(world, arg)?)))
        else {
            return;
        };
        if let Some(general) = GeneralCall::new(world, call) {
            self.offer_type(
                &general,
                &general.express(result),
                &general.express(claim),
                tuning::STATED,
            );
        }
    }

    /// The simplifier takes a type apart, so the claim may be only a piece of the one to state.
    fn by_tests(&mut self, claim: &Term) {
        let world = self.world;
        let is_whole =
            |term: &&Term| destructed(term).is_none() || term.head() == Some(sym!("MV-NTH"));
        let results = claim
            .subterms()
            .skip(1)
            .filter(is_whole)
            .filter_map(|it| Some((it, producer(world, it)?)));
        let mut own =
            results.filter(|(_, call)| call.head().is_some_and(|head| !is_built_in(world, head)));
        let Some((result, general)) =
            own.find_map(|(it, call)| Some((it, GeneralCall::new(world, call)?)))
        else {
            return;
        };
        let result = general.express(result);
        let duties = duties(self.impasse);
        let asked = duties.iter().map(|duty| &duty.conclusion);
        let said = asked.chain(&general.guard).chain(&self.focus.statement.hyps);
        let named = said
            .filter(|it| is_recognizer(world, it) && world.is_opaque_call(it))
            .filter_map(Term::head);
        let numbers = [sym!("NATP"), sym!("INTEGERP"), sym!("RATIONALP")];
        let cases =
            self.tests.natural_cases(&Statement::new(general.guard.clone(), result.clone()));
        let subject = placeholder(general.call.args().len());
        for (recognizers, most) in [(distinct(named), tuning::MOST_TYPES), (numbers.to_vec(), 1)] {
            for fact in type_facts(world, self.tests, &recognizers, &result, &cases, subject)
                .iter()
                .take(most)
            {
                let typed = fact.substitute(&[(subject, result.clone())]);
                if typed != general.express(claim) {
                    self.offer_type(&general, &result, &typed, tuning::INFERRED);
                }
            }
        }
    }

    /// A rule or a hypothesis gives the term another type, from which the one claimed follows.
    fn consequences(&mut self, claim: &Term) {
        let world = self.world;
        let (true, [subject]) = (is_recognizer(world, claim), claim.args()) else { return };
        let anything = Term::Var(placeholder(0));
        // A type may have constant parameters, as `(signed-byte-p 60 x)` has.
        let of_anything = |literal: &Term| {
            let (typed, parameters) = literal.args().split_last()?;
            let is_alike =
                typed == subject || typed.head().is_some() && typed.head() == subject.head();
            let is_type = parameters.iter().all(|it| it.as_const().is_some())
                && literal.head() != claim.head();
            (is_alike && is_type && atom(literal) == literal)
                .then(|| literal.replace(typed, &anything))
        };
        let ruled = world.facts.iter().rev().flat_map(|(_, fact)| fact.conclusion.conjuncts());
        let known = self.focus.statement.hyps.iter().cloned().chain(ruled);
        for stronger in distinct(known.filter_map(|it| of_anything(&it)))
            .into_iter()
            .take(tuning::MOST_STRONGER)
        {
            let statement = Statement::new(vec![stronger], claim.replace(subject, &anything));
            if self.tests.passes(&statement, SCREENING) {
                let step = "drew a type from a stronger one";
                self.offer_as(RuleClass::Rewrite, statement, step, tuning::CONSEQUENCE);
            }
        }
    }

    /// That a count falls when one of its arguments grows, as that of the nodes yet to be visited.
    fn progress(&mut self, claim: &Term) {
        const STEP: &str = "found when a count falls";
        let Some([after, before]) = claim.call(sym!("<")) else { return };
        let mut parts = Vec::new();
        let Some([after, before]) = contrasted(after, before, &mut parts) else { return };
        if !self.world.is_opaque_call(&before) || parts.len() < 3 {
            return;
        }
        let variables: Vec<Term> = (0..parts.len()).map(|it| Term::Var(placeholder(it))).collect();
        // What is added should be new to the list that it joins, and belong to any other.
        let member = |new: &Term, list: &Term| {
            let literal = Term::app(sym!("MEMBER-EQUAL"), [new.clone(), list.clone()]);
            let joins =
                after.subterms().any(|it| it.args().contains(new) && it.args().contains(list));
            if joins { literal.negated() } else { literal }
        };
        let (lists, added): (Vec<_>, Vec<_>) = variables.iter().partition(|it| before.contains(it));
        let members = added.iter().flat_map(|new| lists.iter().map(|list| member(new, list)));
        let express = |hyp: &Term| {
            parts.iter().zip(&variables).fold(hyp.clone(), |hyp, (old, new)| hyp.replace(old, new))
        };
        let falls = Term::app(sym!("<"), [after.clone(), before.clone()]);
        let known = self.focus.statement.hyps.iter().map(express);
        let known = known.filter(|hyp| covers(&falls.vars(), hyp) && !hyp.contains(&after));
        let pool = distinct(members.chain(known));
        let strict = complete(self.tests, Statement::new(Vec::new(), falls), &pool);
        strict.into_iter().for_each(|strict| self.offer(strict, STEP, tuning::BOUND));
        let weak = Term::app(sym!("<"), [before, after]).negated();
        self.offer(Statement::new(Vec::new(), weak), STEP, tuning::STRICT_BOUND);
    }

    /// That the result is no larger than an argument, and when it is smaller.
    fn sizes(&mut self, claim: &Term) {
        const STEP: &str = "compared the size of a result with that of an argument";
        let world = self.world;
        let is_size = |term: &&Term| term.args().len() == 1 && world.is_opaque_call(term);
        let sizes = atom(claim)
            .subterms()
            .filter(is_size)
            .filter(|_| atom(claim).head() == Some(sym!("<")));
        let mut measured = sizes
            .filter_map(|it| Some((it.head()?, &it.args()[0], producer(world, &it.args()[0])?)));
        let Some((measure, result, call)) = measured.next() else { return };
        let Some(general) = GeneralCall::new(world, call) else { return };
        let result = general.express(result);
        let less = |a: &Term, b: &Term| {
            Term::app(sym!("<"), [a, b].map(|it| Term::app(measure, [it.clone()])))
        };
        for whole in general.variables() {
            if !self
                .tests
                .passes(&Statement::new(Vec::new(), less(whole, &result).negated()), SCREENING)
            {
                continue;
            }
            // A function with several results may pass one on as another, and then needs all at once.
            let second = Term::app(sym!("MV-NTH"), [Term::int(1), general.call.clone()]);
            let first = match world.theory.function(sym!("MV-NTH")).is_some_and(|it| !it.enabled) {
                true => Term::app(sym!("MV-NTH"), [Term::int(0), general.call.clone()]),
                false => Term::app(sym!("CAR"), [general.call.clone()]),
            };
            let results = if result == general.call {
                vec![result.clone()]
            } else {
                distinct([result.clone(), first, second])
            };
            let bounds: Vec<Term> = results.iter().map(|it| less(whole, it).negated()).collect();
            self.offer_as(
                RuleClass::Linear,
                Statement::new(Vec::new(), Term::conjoin(&bounds)),
                STEP,
                tuning::BOUND,
            );
            let lengths = [whole.clone(), Term::app(sym!("CDR"), [whole.clone()])]
                .map(|it| Term::app(sym!("CONSP"), [it]));
            let strict = general.completed(
                self.tests,
                &less(&result, whole),
                &lengths,
                &self.focus.statement,
            );
            strict.into_iter().for_each(|strict| self.offer(strict, STEP, tuning::STRICT_BOUND));
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio_util::sync::CancellationToken;

    use super::*;
    use crate::logic::fixtures::{impasse, statement, world};
    use crate::logic::implies;

    #[test]
    fn states_a_type_of_any_call_with_what_it_needs_of_the_arguments() {
        let impasse = impasse("(implies (longp z) (longp (rev-onto (rev (cdr y)) z)))");
        let world = &std::sync::Arc::new(world());
        let (tests, focus) =
            (&mut Tests::new(world.clone(), CancellationToken::new()), &impasse.foci[0]);
        let mut asker = Asker { world, tests, impasse: &impasse, focus, found: Vec::new() };
        asker.as_stated(&focus.statement.conclusion);
        let wanted = ["x", "a"]
            .map(|it| statement(&format!("(implies (longp {it}) (longp (rev-onto x a)))")));
        assert!(asker.found.iter().any(|candidate| match &candidate.change {
            Move::Rule(lemma) => wanted.iter().any(|it| implies(&lemma.statement, it)),
            _ => false,
        }));
    }
}
