//! All that can be found about one pattern.

use super::patterns::{Pattern, fails_at};
use super::seeds::{compositions, pairs, pieces, weighted};
use super::updates::separations;
use crate::conjecture::{
    Bank, Effort, Tests, complete, kind, main_kind, predicates, recognizers, relation_facts,
    synthesis, truth, type_facts, variable_types, vocabulary,
};
use crate::eval::{Cases, Val};
use crate::logic::{
    Impasse, World, accumulators, atom, combinations, covers, is_arithmetic, is_simpler,
    is_synonym, sides,
};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::explore as tuning;

/// A tested statement, its cost, and the phrase for how it was found.
pub type Discovery = (Statement, f32, &'static str);

/// All that decides what is found about a pattern.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Topic {
    pub term: Term,
    pub is_test: bool,
    pub wanted: Option<bool>,
    /// The checkpoint's hypotheses that speak of the pattern's variables alone.
    pub context: Vec<Term>,
    pub effort: Effort,
}

/// The work on one pattern.
pub struct Exploration<'a> {
    pub question: &'a Topic,
    functions: Vec<(Symbol, usize)>,
    /// Likely parts of a right side, which may be too large to be enumerated.
    pub seeds: Vec<Term>,
    /// How its numbers are apart in the checkpoint.
    pub apart: Vec<Term>,
    /// Hypotheses that are true where the pattern is stuck.
    pool: Vec<Term>,
    /// Those of them that say, for instance, that two lengths are equal: no case meets them by chance.
    equations: Vec<Term>,
    /// What cannot be assumed of the pattern's pieces, since it fails in the checkpoint.
    refuted_pieces: Vec<Term>,
    /// Whether the checkpoint compares numbers, so that a bound could matter.
    pub compares: bool,
    pub findings: Vec<Discovery>,
}

impl<'a> Exploration<'a> {
    pub fn new(
        world: &World,
        tests: &mut Tests,
        impasse: &Impasse,
        checkpoint: &Statement,
        pattern: &Pattern,
        question: &'a Topic,
    ) -> Exploration<'a> {
        let nearby = [checkpoint.functions(), impasse.goal.functions()].concat();
        let recognizers = recognizers(world, [checkpoint, &impasse.goal]);
        let cases = tests.natural_cases(checkpoint);
        let mut pool = Vec::new();
        for (variable, witness) in &pattern.cut_out {
            pool.extend(type_facts(world, tests, &recognizers, witness, &cases, *variable));
        }
        // A linear pattern is more general than its instance, and so are the types that it needs.
        let own_cases = tests.natural_cases(&Statement::new(Vec::new(), pattern.term.clone()));
        pool.extend(question.context.iter().cloned());
        pool = [variable_types(world, tests, &recognizers[..3], &own_cases), pool].concat();
        let relations = relation_facts(
            world,
            tests,
            &predicates(world, [checkpoint, &impasse.goal]),
            &pattern.cut_out,
            &cases,
        );
        pool.extend(relations.iter().cloned());
        if checkpoint.functions().contains(&sym!("LEN")) {
            let bounds = index_bounds(tests, &own_cases).into_iter();
            pool.extend(bounds.filter(|bound| !fails_at(tests, bound, pattern, &cases)));
        }
        let claims = pieces(&pattern.term)
            .into_iter()
            .filter(|_| pattern.is_test)
            .flat_map(|piece| [piece.negated(), piece]);
        let refuted_pieces =
            claims.filter(|claim| fails_at(tests, claim, pattern, &cases)).collect();
        let values = tests.values(&pattern.term, &own_cases);
        let is_test = main_kind(tests.machine(), &values) == kind::TRUTH;
        let parts =
            checkpoint.terms().flat_map(Term::subterms).filter(|term| world.is_opaque_call(term));
        let mut seeds: Vec<Term> = parts.filter_map(|term| pattern.express(term)).collect();
        seeds.extend(tuning::PIECES.gate(|| pieces(&pattern.term)));

        let mut apart = if pattern.is_test || pattern.is_bare() {
            Vec::new()
        } else {
            separations(tests, &own_cases)
        };
        let met = tests.cases_at(checkpoint);
        apart.retain(|it| !met.rows.is_empty() && !fails_at(tests, it, pattern, &met));
        if !is_test {
            seeds.extend(tuning::COMPOSITIONS.gate(|| compositions(world, &pattern.term)));
            seeds.extend(tuning::PAIRS.gate(|| pairs(tests, &pattern.term, &values)));
            seeds
                .extend(tuning::WEIGHTS.gate(|| weighted(world, tests, &pattern.term, &own_cases)));
        }
        Exploration {
            question,
            functions: vocabulary::around(world, &pattern.term, &nearby, question.effort),
            seeds: distinct(seeds),
            apart,
            pool: smallest_first(pool),
            refuted_pieces,
            equations: relations.into_iter().filter(|relation| sides(relation).is_some()).collect(),
            compares: checkpoint.terms().any(|literal| {
                atom(literal).head() == Some(sym!("<")) && world.opaque_calls(literal) > 0
                    || atom(literal).head() == Some(sym!("ZP"))
            }) || impasse.goal.conclusion.functions().contains(&sym!("<")),
            findings: Vec::new(),
        }
    }

    /// Returns whether a right side was found that needs no context.
    pub fn run(&mut self, world: &World, tests: &mut Tests) -> bool {
        tuning::PRESERVATION.gate(|| self.preservation(world, tests));
        let updated = self.question.effort == Effort::Quick
            && tuning::UPDATES.gate(|| self.updates(world, tests));
        if self.search(world, tests, &[]) {
            return self
                .findings
                .iter()
                .all(|(found, ..)| found.hyps.iter().all(|hyp| hyp.size() == 2));
        }
        if updated {
            return false;
        }
        let free = tests.natural_cases(&Statement::new(Vec::new(), self.question.term.clone()));
        let restricting: Vec<Term> = self
            .question
            .context
            .iter()
            .chain(&self.equations)
            .filter(|hyp| tests.values(hyp, &free).contains(&Val::NIL))
            .cloned()
            .collect();
        if !restricting.is_empty() {
            self.search(world, tests, &restricting);
        }
        false
    }

    /// Tries the commonest lemma of all: the test holds of a result if it holds of the arguments.
    fn preservation(&mut self, world: &World, tests: &mut Tests) {
        let term = &self.question.term;
        let Some(wanted) = self
            .question
            .wanted
            .filter(|_| world.is_opaque_call(term) && world.opaque_calls(term) > 1)
        else {
            return;
        };
        let signed = |test: &Term| if wanted { test.clone() } else { test.negated() };
        let mut alike: Vec<Term> =
            pieces(term).iter().filter(|piece| piece.head() == term.head()).map(signed).collect();
        alike.retain(|hyp| !self.refuted_pieces.contains(hyp));
        let at_hand: Vec<Term> = self
            .question
            .context
            .iter()
            .filter(|hyp| world.opaque_calls(hyp) == 1)
            .cloned()
            .collect();
        let pool = distinct(
            at_hand
                .iter()
                .chain(&alike)
                .chain(&self.pool)
                .filter(|hyp| world.opaque_calls(hyp) <= 1)
                .cloned(),
        );
        let step = "conjectured that a function preserves a property";
        let Some(found) = complete(tests, Statement::new(Vec::new(), signed(term)), &pool) else {
            return;
        };
        // Where random arguments always pass the test, tests cannot show what is needed.
        if found.hyps.is_empty() && !at_hand.is_empty() {
            self.findings.push((
                Statement::new(at_hand, signed(term)),
                tuning::PRESERVED_IN_CONTEXT,
                step,
            ));
        }
        self.findings.push((found, tuning::PRESERVED, step));
    }

    /// Looks for facts on the cases that meet `given`; returns whether it found a right side.
    fn search(&mut self, world: &World, tests: &mut Tests, given: &[Term]) -> bool {
        let term = &self.question.term;
        let cases = self.cases(tests, given);
        let Some(mut bank) = Bank::new(tests, term, &cases) else { return false };
        let is_test = self.question.is_test || bank.target.kind == kind::TRUTH;
        let is_blind = tests.is_blind_to(&Statement::new(Vec::new(), term.clone()));
        let is_uniform = bank.target.values.iter().all(|&value| value == bank.target.values[0]);
        let is_trivial = is_uniform || bank.hits.iter().any(|hit| hit.head().is_none());
        // No one defines a function to do nothing: it is the cases that are too poor.
        if is_trivial
            && given.is_empty()
            && (is_blind
                || term.args().iter().all(|arg| arg.head().is_none())
                    && term.vars().len() == term.args().len())
        {
            return false;
        }
        let extra = if given.is_empty() { 0.0 } else { tuning::IN_CONTEXT }
            + if is_blind { tuning::BLIND } else { 0.0 };
        let wanted = truth(&bank.target);
        if is_test && (wanted == 0 || wanted == bank.all_cases()) {
            let is_value = !self.question.is_test;
            let fact = match wanted {
                0 => term.negated(),
                _ if is_value => Term::equal(term.clone(), Term::T),
                _ => term.clone(),
            };
            return self.offer(
                world,
                tests,
                Vec::new(),
                fact,
                extra,
                "found that a stuck test always has one outcome",
            );
        }
        for seed in &self.seeds {
            bank.seed(
                tests,
                seed.clone(),
                1 + world.opaque_calls(seed).clamp(1, tuning::DEAREST_SEED),
            );
        }
        let operators = vocabulary::operators(world, tests, &self.functions);
        let quotas = self.question.effort.pick(match is_test {
            true => tuning::TEST_QUOTAS,
            false if is_plain_call(world, term) => tuning::PLAIN_QUOTAS,
            false => tuning::QUOTAS,
        });
        for &quota in quotas {
            if self.offer_hits(world, tests, &mut bank, extra) {
                return true;
            }
            bank.grow(tests, &operators, quota);
            if bank.hits.is_empty() {
                synthesis::invert(world, tests, &mut bank, &operators);
            }
        }
        if self.offer_hits(world, tests, &mut bank, extra) {
            return true;
        }
        if is_test {
            self.decide(world, tests, &bank, extra)
        } else {
            self.approximate(world, tests, &bank, extra)
        }
    }

    /// For a test, as many cases where it holds as where it does not: one side is often rare.
    fn cases(&self, tests: &mut Tests, given: &[Term]) -> Cases {
        let term = &self.question.term;
        let mut cases = Cases { vars: term.vars(), rows: Vec::new() };
        let sides = if self.question.is_test {
            vec![None, Some(term.clone()), Some(term.negated())]
        } else {
            vec![None]
        };
        let quota = 64 / sides.len();
        for side in sides {
            let more = tests.natural_cases(&Statement::new(
                given.iter().cloned().chain(side).collect(),
                term.clone(),
            ));
            cases.rows.extend(more.rows_for(&cases.vars).into_iter().take(quota));
        }
        cases.rows = distinct(cases.rows);
        cases
    }

    fn offer_hits(
        &mut self,
        world: &World,
        tests: &mut Tests,
        bank: &mut Bank,
        extra: f32,
    ) -> bool {
        let mut found = 0.0;
        let hits = std::mem::take(&mut bank.hits);
        if !hits.is_empty() && hits.iter().all(|hit| world.opaque_calls(hit) > 0) {
            self.collapse(world, tests, bank, extra);
        }
        let is_padded = |hit: &&Term| hits.iter().any(|other| other != *hit && hit.contains(other));
        for right in hits.iter().filter(|hit| !is_padded(hit)) {
            // A function in terms of a later one is most often the goal again.
            let rank =
                |term: &Term| term.functions().into_iter().map(|it| world.precedence(it)).max();
            let is_upwards = is_plain_call(world, &self.question.term)
                && rank(right) > rank(&self.question.term);
            if is_upwards
                || is_synonym(&self.question.term, right)
                || is_regrouping(world, &self.question.term, right)
            {
                continue;
            }
            let equation = Term::equal(self.question.term.clone(), right.clone());
            if found < 2.0
                && self.offer(
                    world,
                    tests,
                    Vec::new(),
                    equation,
                    extra + tuning::SECOND_RIGHT_SIDE * found,
                    "found a simpler term with the same values",
                )
            {
                found += 1.0;
            }
        }
        found > 0.0
    }

    pub fn offer(
        &mut self,
        world: &World,
        tests: &mut Tests,
        hyps: Vec<Term>,
        conclusion: Term,
        cost: f32,
        step: &'static str,
    ) -> bool {
        if sides(&conclusion).is_some_and(|[left, right]| {
            *left == self.question.term && !is_simpler(world, left, right)
        }) {
            return false;
        }
        let vars = self.question.term.vars();
        let pool: Vec<Term> = self.pool.iter().filter(|hyp| covers(&vars, hyp)).cloned().collect();
        let completed = complete(tests, Statement::new(hyps, conclusion), &pool);
        completed.map(|statement| self.findings.push((statement, cost, step))).is_some()
    }
}

/// That each number is an index into each list.
fn index_bounds(tests: &mut Tests, cases: &Cases) -> Vec<Term> {
    let mut of_kind = |kind| -> Vec<Term> {
        cases
            .vars
            .iter()
            .copied()
            .map(Term::Var)
            .filter(|var| tests.kind_of(var, cases) == kind)
            .collect()
    };
    let (numbers, lists) = (of_kind(kind::NUMBER), of_kind(kind::LIST));
    let lengths = lists.into_iter().map(|list| Term::app(sym!("LEN"), [list])).collect();
    combinations(&[numbers, lengths], usize::MAX)
        .into_iter()
        .map(|args| Term::app(sym!("<"), args))
        .collect()
}

/// A bare call of a function with no accumulator, which is seldom equal to anything else.
fn is_plain_call(world: &World, term: &Term) -> bool {
    let function = term.head().and_then(|head| world.theory.function(head));
    function.is_some_and(|function| accumulators(function).is_empty())
        && term.args().iter().all(|arg| arg.head().is_none())
}

/// Whether the two are the same calls under other arithmetic. That is no fact about those calls, and
/// as a rule it would fight the arithmetic books.
fn is_regrouping(world: &World, left: &Term, right: &Term) -> bool {
    let has_calls_of = |own: &Term, other: &Term| {
        other.subterms().filter(|part| world.is_opaque_call(part)).all(|call| own.contains(call))
    };
    left.head().is_some_and(is_arithmetic) && has_calls_of(left, right) && has_calls_of(right, left)
}

fn smallest_first(hyps: Vec<Term>) -> Vec<Term> {
    let mut hyps = distinct(hyps);
    hyps.sort_by_key(Term::size);
    hyps
}
