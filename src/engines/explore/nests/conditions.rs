//! What can be said of a pattern that has no simpler equal: when it holds, or has one, and its bounds.

use super::bounds::{bounds, exponential_bounds};
use super::exploration::Exploration;
use crate::conjecture::{
    Bank, Literal, Tests, equivalents, kind, literals, sufficient, synthesis, truth,
};
use crate::logic::{World, atom, is_simpler};
use crate::syntax::{Term, sym};
use crate::tuning::engines::explore as tuning;

impl Exploration<'_> {
    pub fn decide(&mut self, world: &World, tests: &mut Tests, bank: &Bank, extra: f32) -> bool {
        let term = self.question.term.clone();
        let literals = literals(world, tests, bank, &self.question.context, self.question.is_test);
        let (wanted, all) = (truth(&bank.target), bank.all_cases());
        let mut settled = false;
        for formula in
            equivalents(&literals, wanted, all).into_iter().take(tuning::MOST_EQUIVALENTS)
        {
            let exact = tests.values(&formula, &bank.cases) == *bank.target.values;
            let relation = if exact { sym!("EQUAL") } else { sym!("IFF") };
            let equivalence = Term::app(relation, [term.clone(), formula]);
            if self.offer(
                world,
                tests,
                Vec::new(),
                equivalence,
                extra + tuning::EQUIVALENT,
                "found simpler tests that decide a stuck one",
            ) {
                settled = true;
                break;
            }
        }
        let outcomes = [(true, wanted, term.clone()), (false, all & !wanted, term.negated())];
        for (_, cases, fact) in
            outcomes.into_iter().filter(|(truth, ..)| self.question.wanted != Some(!truth))
        {
            let conditions =
                sufficient(&literals, cases, all).into_iter().take(tuning::MOST_CONDITIONS);
            let telling: Vec<_> = conditions
                .filter(|hyps| hyps.iter().all(|hyp| self.is_telling(world, hyp)))
                .collect();
            let cost = extra + if settled { tuning::NEEDLESS_CONDITION } else { tuning::CONDITION };
            for hyps in telling {
                if self.offer(
                    world,
                    tests,
                    hyps,
                    fact.clone(),
                    cost,
                    "found a condition that decides a stuck test",
                ) {
                    break;
                }
            }
        }
        settled
    }

    /// A variable that the pattern is equal to, given a type that the checkpoint assumes. A larger
    /// right side may owe its size to a case that does not arise there.
    pub fn collapse(&mut self, world: &World, tests: &mut Tests, bank: &Bank, extra: f32) {
        let types = self.question.context.iter().filter(|hyp| hyp.size() == 2);
        let types: Vec<Literal> = types.map(|hyp| Literal::given(tests, bank, hyp)).collect();
        let mut matches = synthesis::conditional_matches(bank, &types).into_iter();
        if let Some((condition, right)) = matches.find(|(_, right)| right.as_var().is_some()) {
            let equation = Term::equal(self.question.term.clone(), right);
            let step = "found a condition under which a stuck term is simpler";
            self.offer(world, tests, vec![condition], equation, extra, step);
        }
    }

    /// Other conditions, such as `(zp n)`, only pick out a base case of a definition.
    fn is_telling(&self, world: &World, condition: &Term) -> bool {
        let test = atom(condition);
        let is_plain = |arg: &Term| {
            arg.as_const().is_none()
                && (world.opaque_calls(arg) == 0
                    || test.head() == Some(sym!("<"))
                    || arg.head() == Some(sym!("LEN")))
        };
        let compares = test.args().len() == 2 && test.args().iter().all(is_plain);
        let recurs = *condition == *test && test.head() == Some(sym!("CONSP"))
            || *condition != *test && test.head() == Some(sym!("ZP"));
        let is_base_case = !recurs && [sym!("CONSP"), sym!("ZP")].map(Some).contains(&test.head());
        let is_simple = world.is_opaque_call(test) && world.opaque_calls(test) == 1;
        !is_base_case
            && (recurs || compares || is_simple || self.question.context.contains(condition))
    }

    pub fn approximate(
        &mut self,
        world: &World,
        tests: &mut Tests,
        bank: &Bank,
        extra: f32,
    ) -> bool {
        let term = self.question.term.clone();
        let literals = literals(world, tests, bank, &self.question.context, self.question.is_test);
        let is_bare = term.args().iter().all(|arg| arg.head().is_none());
        // For a bare call, a right side that calls the same function is its definition again.
        let restates = |right: &Term| {
            is_bare && term.head().is_some_and(|head| right.functions().contains(&head))
        };
        for right in synthesis::case_splits(bank, &literals).into_iter().take(tuning::MOST_SPLITS) {
            if !restates(&right)
                && self.offer(
                    world,
                    tests,
                    Vec::new(),
                    Term::equal(term.clone(), right),
                    extra + tuning::SPLIT,
                    "split a stuck term into cases",
                )
            {
                return true;
            }
        }
        for claim in synthesis::up_to_equivalences(world, tests, bank).into_iter().take(2) {
            if is_simpler(world, &term, &claim.args()[1])
                && self.offer(
                    world,
                    tests,
                    Vec::new(),
                    claim,
                    extra + tuning::UP_TO_EQUIVALENCE,
                    "found a simpler term that is equivalent",
                )
            {
                break;
            }
        }
        let telling: Vec<Literal> =
            literals.into_iter().filter(|literal| self.is_telling(world, &literal.term)).collect();
        let mut kept = 0;
        for (condition, right) in synthesis::conditional_matches(bank, &telling)
            .into_iter()
            .take(tuning::MOST_CONDITIONAL)
        {
            let step = "found a condition under which a stuck term is simpler";
            let cost = extra + tuning::CONDITIONAL.at(kept);
            if kept < tuning::MOST_CONDITIONAL_KEPT
                && !restates(&right)
                && self.offer(
                    world,
                    tests,
                    vec![condition],
                    Term::equal(term.clone(), right),
                    cost,
                    step,
                )
            {
                kept += 1;
            }
        }
        if self.compares
            && bank.target.kind == kind::NUMBER
            && !term.functions().contains(&sym!("BINARY-+"))
        {
            for bound in tuning::BOUNDS.gate(|| exponential_bounds(world, bank)) {
                self.offer(
                    world,
                    tests,
                    Vec::new(),
                    bound,
                    extra + tuning::EXPONENTIAL,
                    "found a power that bounds a stuck term",
                );
            }
            for bound in tuning::BOUNDS.gate(|| bounds(bank)) {
                // ACL2 works out most signs by itself.
                let cost = if bound.contains(&Term::int(0)) { tuning::SIGN } else { tuning::BOUND };
                self.offer(
                    world,
                    tests,
                    Vec::new(),
                    bound,
                    extra + cost,
                    "found a bound on a stuck term",
                );
            }
        }
        false
    }
}
