//! Term-tree mutation: a source lemma rebuilt with the goal's functions, in three ever bolder
//! stages. Right sides go into a bank, so testing all equations is one hash look-up each.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::pairing::{combiners, pair};
use super::reconstruction::{Mapping, reconstruct, same_nest, with_constants};
use crate::conjecture::{
    Bank, Effort, Operator, Tests, complete, kind, main_kind, recognizers, synthesis,
    variable_types, vocabulary,
};
use crate::eval::{Cases, Val};
use crate::logic::{
    Impasse, World, atom, canonical, combinations, covers, is_arithmetic, is_synonym,
    recursive_case, root_variable, sides,
};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::analogy::{PAIRED, STUCK_FOCI, mutation as tuning};

/// A tested statement, its cost, and the phrase for the stage that found it.
type Mutant = (Statement, f32, &'static str);

/// What one job has tried.
#[derive(Default)]
pub struct Mutator {
    /// By left side and source: many mappings give the same left side.
    solved: FxHashMap<(Statement, Statement), Vec<Mutant>>,
    /// How often each left side has been tried in vain, whatever the source.
    unsolved: FxHashMap<(Statement, Effort), u8>,
}

impl Mutator {
    /// A true lemma with the left side of this false one, whether or not that is stuck anywhere.
    pub fn mend(
        &mut self,
        world: &World,
        tests: &mut Tests,
        source: &Statement,
        impasse: &Impasse,
    ) -> Option<Statement> {
        let left = sides(&source.conclusion).map_or(&source.conclusion, |[left, _]| left);
        let own = source.functions().into_iter().filter(|&name| world.is_opaque(name));
        let mapping: Mapping = own.map(|name| (name, name)).collect();
        let mutation = Mutation { source, mapping: &mapping, impasse, effort: Effort::Quick, left };
        let mutants = (world.opaque_calls(left) > 0).then(|| self.solve(world, tests, &mutation));
        mutants?.into_iter().next().map(|mutant| mutant.0)
    }

    fn solve(&mut self, world: &World, tests: &mut Tests, mutation: &Mutation) -> Vec<Mutant> {
        let key = canonical(&Statement::new(Vec::new(), mutation.left.clone()));
        let attempts = self.unsolved.entry((key.clone(), mutation.effort)).or_default();
        let key = (key, mutation.source.clone());
        if !self.solved.contains_key(&key) && *attempts < tuning::ATTEMPTS && !tests.is_spent() {
            let mapping = BTreeMap::from_iter(mutation.mapping.clone());
            let question = ("mutation", key.clone(), mapping, mutation.effort);
            let mutants = tests.once(question, |tests| mutation.run(world, tests));
            *attempts += u8::from(mutants.is_empty() && !tests.is_spent());
            if !mutants.is_empty() {
                self.solved.insert(key.clone(), mutants);
            }
        }
        self.solved.get(&key).cloned().unwrap_or_default()
    }

    pub fn mutate(
        &mut self,
        world: &World,
        tests: &mut Tests,
        source: &Statement,
        mapping: &Mapping,
        impasse: &Impasse,
        effort: Effort,
    ) -> Vec<Mutant> {
        let stuck: Vec<&Term> = impasse
            .foci
            .iter()
            .take(STUCK_FOCI)
            .flat_map(|focus| focus.statement.terms())
            .flat_map(Term::subterms)
            .collect();
        let taken = source.vars();
        let template = sides(&source.conclusion).map_or(&source.conclusion, |[left, _]| left);
        let mut lefts = reconstruct(world, template, mapping, &taken);
        let opened: Vec<Term> = stuck.iter().map(|term| world.open_wrappers(term)).collect();
        lefts.retain(|left| opened.iter().any(|term| same_nest(atom(left), term)));
        lefts.truncate(effort.pick(tuning::LEFT_SIDES));
        if effort == Effort::Thorough {
            let nests = lefts.iter().filter(|left| world.opaque_calls(left) > 1);
            let special =
                nests.flat_map(|left| opened.iter().filter_map(|term| with_constants(left, term)));
            lefts.extend(distinct(special).into_iter().take(tuning::SPECIAL_LEFT_SIDES));
        }
        let solved =
            |left| self.solve(world, tests, &Mutation { source, mapping, impasse, effort, left });
        lefts.iter().flat_map(solved).collect()
    }
}

/// The search for a lemma with one left side.
struct Mutation<'a> {
    source: &'a Statement,
    mapping: &'a Mapping,
    impasse: &'a Impasse,
    effort: Effort,
    left: &'a Term,
}

/// What a right side is rebuilt from, and how many terms one operator may make of it.
#[derive(Clone, Copy)]
struct Stock<'a> {
    leaves: &'a [usize],
    background: &'a [Operator],
    limit: usize,
}

impl Mutation<'_> {
    fn run(&self, world: &World, tests: &mut Tests) -> Vec<Mutant> {
        let natural = tests.natural_cases(&Statement::new(Vec::new(), self.left.clone()));
        let Some([_, right]) = sides(&self.source.conclusion) else {
            // That a number or a list is never `nil` is no analogue of a predicate holding.
            let values = tests.values(self.left, &natural);
            if main_kind(tests.machine(), &values) != kind::TRUTH && !values.contains(&Val::NIL) {
                return Vec::new();
            }
            let pool = self.pool(world, tests, &natural);
            let completed = complete(tests, Statement::new(Vec::new(), self.left.clone()), &pool);
            return completed
                .map(|statement| (statement, 0.0, "mapped a lemma by tree reconstruction"))
                .into_iter()
                .collect();
        };
        let mut found = self.solve(world, tests, right, &natural, &[]);
        // Some lemmas fail only where the recursion ends at once.
        let recurs =
            recursive_case(&world.theory, self.left).map(|case| case.0).unwrap_or_default();
        if found.is_empty() && !recurs.is_empty() {
            let cases = tests.natural_cases(&Statement::new(recurs.clone(), self.left.clone()));
            found = self.solve(world, tests, right, &cases, &recurs);
        }
        found
    }

    /// Types that fit the cases, and the source's hypotheses mapped and said of any variables.
    fn pool(&self, world: &World, tests: &mut Tests, cases: &Cases) -> Vec<Term> {
        let recognizers = recognizers(world, [&self.impasse.goal]);
        let mut pool = variable_types(world, tests, &recognizers, cases);
        let vars = self.left.vars();
        let mut mapping = self.mapping.clone();
        let stuck = world.under(&self.impasse.goal.functions(), 0);
        for hyp in
            self.source.hyps.iter().filter(|hyp| {
                atom(hyp).head().is_some_and(|head| !recognizers[..7].contains(&head))
            })
        {
            let head = atom(hyp)
                .head()
                .filter(|head| !mapping.contains_key(head) && !stuck.contains(head));
            let stand_in = self.impasse.goal.hyps.iter().map(atom).find(|own| {
                own.args().len() == atom(hyp).args().len() && world.is_opaque_call(own)
            });
            mapping.extend(
                head.filter(|&head| {
                    world.theory.function(head).is_none_or(|function| function.is_recursive())
                })
                .zip(stand_in.and_then(Term::head)),
            );
            for mapped in
                reconstruct(world, hyp, &mapping, &vars).into_iter().take(tuning::VARIANTS)
            {
                let own = mapped.vars();
                let choices =
                    vec![vars.iter().copied().map(Term::Var).collect::<Vec<_>>(); own.len()];
                pool.extend(covers(&vars, &mapped).then(|| mapped.clone()));
                pool.extend(
                    combinations(&choices, 9)
                        .into_iter()
                        .filter(|_| own.len() == 1)
                        .map(|terms| mapped.substitute(&[(own[0], terms[0].clone())])),
                );
            }
        }
        distinct(pool)
    }

    fn solve(
        &self,
        world: &World,
        tests: &mut Tests,
        right: &Term,
        cases: &Cases,
        given: &[Term],
    ) -> Vec<Mutant> {
        let Some(mut bank) = Bank::new(tests, self.left, cases) else { return Vec::new() };
        let pool =
            distinct(self.pool(world, tests, cases).into_iter().chain(given.iter().cloned()));
        let background = self.background(world, tests);
        let mut leaves: Vec<usize> = (0..bank.entries.len()).collect();
        let harvest =
            |tests: &mut Tests, bank: &mut Bank, cost: f32, step: &'static str| -> Vec<Mutant> {
                let mut hits = std::mem::take(&mut bank.hits);
                // A right side that calls the left's function again is alike only if the source's does.
                let recurs = |left: &Term, right: &Term| {
                    left.head().is_some_and(|head| right.functions().contains(&head))
                };
                let source_recurs =
                    sides(&self.source.conclusion).is_some_and(|[left, right]| recurs(left, right));
                hits.retain(|hit| {
                    source_recurs
                        || self.left.args().iter().any(|arg| arg.head().is_some())
                        || !recurs(self.left, hit)
                });
                hits.retain(|hit| !is_synonym(self.left, hit));
                hits.sort_by_key(Term::size);
                let equations = hits
                    .into_iter()
                    .map(|hit| Statement::new(Vec::new(), Term::equal(self.left.clone(), hit)));
                equations
                    .filter_map(|equation| complete(tests, equation, &pool))
                    .take(1)
                    .map(|statement| (statement, cost, step))
                    .collect()
            };

        self.rebuild(
            world,
            tests,
            &mut bank,
            right,
            Stock { leaves: &leaves, background: &background, limit: tuning::REBUILT },
        );
        let mut found = harvest(tests, &mut bank, 0.0, "mutated a lemma by tree reconstruction");
        if found.is_empty() {
            let variables: Vec<usize> = leaves
                .iter()
                .copied()
                .filter(|&leaf| bank.entries[leaf].term.as_var().is_some())
                .collect();
            for operator in background.iter().filter(|operator| operator.open_slots().len() == 1) {
                leaves.extend(self.apply_to_all(
                    tests,
                    &mut bank,
                    operator,
                    &variables,
                    tuning::EXPANDED_LEAVES,
                ));
            }
            let stock = Stock {
                leaves: &distinct(leaves),
                background: &background,
                limit: tuning::EXPANDED,
            };
            self.rebuild(world, tests, &mut bank, right, stock);
            found = harvest(
                tests,
                &mut bank,
                tuning::NODE_EXPANSION,
                "mutated a lemma by node expansion",
            );
        }
        let functions: Vec<(Symbol, usize)> = distinct(
            self.mapping.values().copied().chain(self.left.functions()).chain(self.nearby(world)),
        )
        .into_iter()
        .map(|name| (name, 1))
        .collect();
        let mut operators = vocabulary::operators(world, tests, &functions);
        operators.extend(
            background
                .iter()
                .filter(|operator| functions.iter().all(|(name, _)| *name != operator.name))
                .cloned(),
        );
        let combiners = combiners(world, &self.nearby(world));
        let combiners: Vec<Operator> =
            background.iter().filter(|it| combiners.contains(&it.name)).cloned().collect();
        let (mut paired, most_paired) = (0, self.effort.pick(PAIRED));
        for &quota in self.effort.pick(tuning::QUOTAS) {
            if !found.is_empty() || tests.is_spent() {
                break;
            }
            if quota > 0 {
                bank.grow(tests, &operators, quota);
            }
            synthesis::invert(world, tests, &mut bank, &operators);
            if bank.hits.is_empty() && !combiners.is_empty() {
                paired = pair(tests, &mut bank, &combiners, paired, most_paired);
            }
            if bank.hits.is_empty() && bank.target.kind == kind::TRUTH {
                self.flip_by_flags(tests, &mut bank);
            }
            found = harvest(
                tests,
                &mut bank,
                tuning::TREE_EXPANSION,
                "mutated a lemma by tree expansion",
            );
        }
        found
    }

    /// Where the source adds an argument to a result, a predicate may be negated by it, as a parity is.
    fn flip_by_flags(&self, tests: &mut Tests, bank: &mut Bank) {
        let results =
            bank.entries.iter().filter(|it| it.kind == kind::TRUTH && it.term.head().is_some());
        let results = Vec::from_iter(results.take(tuning::VARIANTS).map(|it| it.term.clone()));
        for (flag, result) in self
            .left
            .vars()
            .into_iter()
            .flat_map(|it| results.iter().map(move |result| (it, result)))
        {
            let (flag, own) = (Term::Var(flag), result.clone());
            for branches in
                [[flag.clone(), own.negated(), own.clone()], [flag, own.clone(), own.negated()]]
            {
                let flipped = Term::app(sym!("IF"), branches);
                if tests.values(&flipped, &bank.cases) == *bank.target.values {
                    bank.hits.push(flipped);
                }
            }
        }
    }

    fn nearby(&self, world: &World) -> Vec<Symbol> {
        world
            .under(&self.impasse.goal.conclusion.functions(), 1)
            .into_iter()
            .take(tuning::NEARBY)
            .collect()
    }

    /// The operators that join values in the target's own definitions, and arithmetic.
    fn background(&self, world: &World, tests: &mut Tests) -> Vec<Operator> {
        let joining = self.nearby(world).into_iter().filter(|&name| {
            let is_binary =
                world.theory.function(name).is_some_and(|function| function.formals.len() == 2);
            is_binary
                && Some(name) != self.left.head()
                && !self.impasse.goal.conclusion.functions().contains(&name)
        });
        let names = [sym!("BINARY-+"), sym!("BINARY-*"), sym!("CONS")]
            .into_iter()
            .chain(combiners(world, &self.nearby(world)))
            .chain(joining)
            .chain([sym!("BINARY-APPEND")]);
        let functions: Vec<_> = distinct(names).into_iter().map(|name| (name, 1)).collect();
        let mut operators = vocabulary::operators(world, tests, &functions);
        // A definition that steps down by more than one suggests that step too.
        let bodies: Vec<Term> =
            self.nearby(world).into_iter().filter_map(|name| world.body(name)).collect();
        let steps = bodies
            .iter()
            .flat_map(Term::subterms)
            .filter_map(|term| term.call::<2>(sym!("BINARY-+"))?[0].as_const()?.as_int());
        let sum = Operator::new(world, tests, sym!("BINARY-+"), 1);
        operators.extend(
            distinct(steps.filter(|&step| step < -1))
                .into_iter()
                .take(tuning::VARIANTS)
                .filter_map(|step| Some(sum.as_ref()?.fixing(0, step.into()))),
        );
        operators
    }

    /// Adds to the bank every way to build the source's right side from these leaves, with each
    /// background operator standing for any other, and returns the entries. The parts go in too,
    /// which is how a lemma shrinks.
    fn rebuild(
        &self,
        world: &World,
        tests: &mut Tests,
        bank: &mut Bank,
        term: &Term,
        stock: Stock,
    ) -> Vec<usize> {
        let Stock { leaves, background, limit } = stock;
        let Some(head) = term.head().filter(|_| root_variable(term).is_none()) else {
            return leaves.to_vec();
        };
        let mut parts: Vec<usize> = Vec::new();
        for arg in term.args().iter().rev() {
            parts.extend(self.rebuild(world, tests, bank, arg, stock));
        }
        let mut parts = distinct(parts);
        parts.sort_by_key(|&part| bank.entries[part].cost);
        let operators = match self.mapping.get(&head) {
            Some(&mapped) => Operator::new(world, tests, mapped, 1).into_iter().collect(),
            None if term.args().iter().any(|arg| arg.as_const().is_some())
                && is_arithmetic(head) =>
            {
                return parts;
            }
            None if term.args().len() == 2 => background
                .iter()
                .filter(|operator| operator.open_slots().len() == 2)
                .cloned()
                .collect(),
            None => Vec::new(),
        };
        let built: Vec<usize> = operators
            .iter()
            .flat_map(|operator| self.apply_to_all(tests, bank, operator, &parts, limit))
            .collect();
        if built.is_empty() { parts } else { distinct(built) }
    }

    /// Applies the operator to the entries in every order that fits its kinds.
    fn apply_to_all(
        &self,
        tests: &mut Tests,
        bank: &mut Bank,
        operator: &Operator,
        entries: &[usize],
        limit: usize,
    ) -> Vec<usize> {
        let slots = operator.open_slots();
        let most = (limit as f32).powf(1.0 / slots.len().max(1) as f32) as usize + 1;
        let is_list_target = bank.target.kind == kind::LIST;
        if operator.name == sym!("CONS") && !is_list_target {
            return Vec::new();
        }
        let choices: Vec<Vec<usize>> = slots
            .iter()
            .map(|&kinds| {
                entries
                    .iter()
                    .copied()
                    .filter(|&entry| bank.fits(entry, kinds))
                    .take(most)
                    .collect()
            })
            .collect();
        let tuples = combinations(&choices, 2 * limit)
            .into_iter()
            .filter(|args| !operator.is_commutative() || args.is_sorted());
        tuples
            .filter_map(
                |args| {
                    if tests.is_spent() { None } else { bank.apply(tests, operator, &args) }
                },
            )
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::fixtures::{impasse, statement, world};

    #[test]
    fn a_source_is_not_credited_with_what_another_one_gave() {
        let world = &std::sync::Arc::new(world());
        let tests = &mut Tests::new(world.clone(), Default::default());
        let impasse = impasse("(equal (size (app x y)) (size (app y x)))");
        let mapping: Mapping = [(sym!("SIZE"), sym!("SIZE"))].into_iter().collect();
        let mut mutator = Mutator::default();
        let mut mutants = |source| {
            mutator.mutate(world, tests, &statement(source), &mapping, &impasse, Effort::Quick)
        };
        assert_eq!(mutants("(equal (size (app x y)) (binary-+ (size x) (size y)))").len(), 1);
        // That a number is not nil is no lemma, and an equation is no analogue of it.
        assert_eq!(mutants("(size (app x y))"), []);
    }
}
