//! A statement being generalised: subterms become variables, and variables are split.

use crate::conjecture::{Tests, relation_facts, satisfy, type_facts};
use crate::eval::{Cases, TestResult};
use crate::logic::{World, atom, covers, fresh, is_flag, replacements, root_variable, sides};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::generalize as tuning;

/// A conclusion on its way to being general, with the hypotheses that it may take.
#[derive(Clone)]
pub struct Outline {
    pub conclusion: Term,
    pub pool: Vec<Term>,
    /// More of them, which only tests show to hold in the checkpoint.
    pub relations: Vec<Term>,
    /// What each new variable stands for in the checkpoint.
    pub meanings: Bindings,
    pub step: &'static str,
    pub cost: f32,
}

/// What is known of the checkpoint, to say which types a new variable may be given.
pub struct Ground {
    pub cases: std::sync::Arc<Cases>,
    pub recognizers: Vec<Symbol>,
    pub relations: Vec<Term>,
}

impl Outline {
    pub fn new(conclusion: Term, pool: Vec<Term>, step: &'static str, cost: f32) -> Outline {
        Outline { conclusion, pool, relations: Vec::new(), meanings: Bindings::new(), step, cost }
    }

    pub fn sorted_pool(&self) -> Vec<Term> {
        // That a list is not empty often follows only by arithmetic, where ACL2 cannot relieve it.
        let rank = |hyp: &Term| hyp.size() + usize::from(hyp.head() == Some(sym!("CONSP")));
        let own = self.pool.iter().map(|hyp| (rank(hyp), hyp));
        let mut pool: Vec<_> =
            own.chain(self.relations.iter().map(|hyp| (hyp.size() + 1, hyp))).collect();
        pool.sort_by_key(|&(rank, _)| rank);
        pool.into_iter().map(|(_, hyp)| hyp.clone()).collect()
    }

    /// The statement with enough hypotheses to pass a quick test, if there are such.
    pub fn holds(&self, tests: &mut Tests) -> Option<Statement> {
        satisfy(
            tests,
            Statement::new(Vec::new(), self.conclusion.clone()),
            &self.sorted_pool(),
            SCREENING,
        )
    }

    fn new_variable(&self) -> Symbol {
        let mut taken = Statement::new(self.pool.clone(), self.conclusion.clone()).vars();
        taken.extend(self.meanings.iter().map(|(name, _)| *name));
        fresh(&taken)
    }

    fn with_variable_for(
        &self,
        world: &World,
        tests: &mut Tests,
        ground: &Ground,
        part: &Term,
    ) -> Outline {
        let name = self.new_variable();
        let meaning = part.substitute(&self.meanings);
        let mut next = self.clone();
        next.conclusion = self.conclusion.replace(part, &Term::Var(name));
        if part.as_const().is_none_or(is_flag) {
            next.pool = self.pool.iter().map(|hyp| hyp.replace(part, &Term::Var(name))).collect();
        }
        next.pool = distinct(next.pool.into_iter().chain(type_facts(
            world,
            tests,
            &ground.recognizers,
            &meaning,
            &ground.cases,
            name,
        )));
        next.meanings.push((name, meaning));
        next.relate(world, tests, ground);
        next
    }

    /// Finds the relations that hold between what the conclusion's variables stand for.
    fn relate(&mut self, world: &World, tests: &mut Tests, ground: &Ground) {
        let witnesses: Bindings = self
            .conclusion
            .vars()
            .into_iter()
            .map(|var| (var, Term::Var(var).substitute(&self.meanings)))
            .collect();
        self.relations = relation_facts(world, tests, &ground.relations, &witnesses, &ground.cases);
    }

    /// Replaces one subterm after another by a variable, wherever the result still holds.
    pub fn abstracted(
        &self,
        world: &World,
        tests: &mut Tests,
        ground: &Ground,
        largest_first: bool,
    ) -> Outline {
        let mut outline = self.clone();
        let mut refused: Vec<Term> = Vec::new();
        let mut needed = outline.holds(tests).map(|statement| statement.hyps).unwrap_or_default();
        while refused.len() < tuning::MOST_PARTS && !tests.is_spent() {
            let inner = atom(&outline.conclusion)
                .subterms()
                .skip(1)
                .chain(needed.iter().flat_map(|hyp| atom(hyp).subterms().skip(1)));
            let parts = inner.filter(|part| {
                part.as_var().is_none()
                    && !part.as_const().is_some_and(is_flag)
                    && !is_structural(&outline.conclusion, part)
                    && !refused.contains(part)
            });
            let rank = |part: &&Term| {
                (
                    part.as_const().is_some(),
                    if largest_first { -(part.size() as isize) } else { part.size() as isize },
                )
            };
            let Some(part) = parts.min_by_key(rank).cloned() else { break };
            let next = outline.with_variable_for(world, tests, ground, &part);
            // What is left without any opaque call is plain logic, which ACL2 knows.
            let keeps_content = |world: &World, found: &Statement| {
                found.terms().any(|term| world.opaque_calls(term) > 0)
                    || world.opaque_calls(&self.conclusion) == 0
            };
            if let Some(found) = next.holds(tests).filter(|found| {
                keeps_content(world, found) && is_no_worse(world, &found.hyps, &needed)
            }) {
                (outline, needed) = (next, found.hyps);
            }
            refused.push(part);
        }
        outline
    }

    /// Gives some occurrences of a repeated variable a name of their own, as often as that holds.
    pub fn split(&self, world: &World, tests: &mut Tests, ground: &Ground) -> Option<Outline> {
        let needed = self.holds(tests)?.hyps;
        for variable in self.conclusion.vars() {
            let name = self.new_variable();
            let meaning = Term::Var(variable).substitute(&self.meanings);
            let mut next = Outline {
                step: "split a repeated variable",
                cost: self.cost - tuning::SPLIT_BONUS,
                ..self.clone()
            };
            next.pool = distinct(
                self.pool.iter().flat_map(|hyp| replacements(hyp, &Term::Var(variable), name)),
            );
            next.pool.retain(|hyp| {
                sides(hyp).is_none() || needed.iter().any(|old| old.head() == hyp.head())
            });
            next.pool.sort_by_cached_key(Term::size);
            next.pool.truncate(tuning::LARGEST_POOL);
            next.meanings.push((name, meaning));
            let variants = replacements(&self.conclusion, &Term::Var(variable), name);
            // The second half are the first with the two names swapped.
            for conclusion in variants.iter().take(variants.len() / 2).skip(1) {
                if tests.is_spent() {
                    return None;
                }
                next.conclusion = conclusion.clone();
                if next.relations.iter().all(|relation| !relation.vars().contains(&name)) {
                    next.relate(world, tests, ground);
                }
                if next.holds(tests).is_some_and(|found| is_no_worse(world, &found.hyps, &needed)) {
                    let further = next.abstracted(world, tests, ground, true);
                    return Some(further.split(world, tests, ground).unwrap_or(further));
                }
            }
        }
        None
    }

    /// Generalisations that keep every related hypothesis, for when tests cannot tell which matter.
    pub fn syntactic(
        &self,
        world: &World,
        tests: &mut Tests,
        ground: &Ground,
        checkpoint: &Statement,
        decided: bool,
    ) -> Vec<(Statement, f32, &'static str)> {
        if !tuning::BY_SHAPE.is_on() {
            return Vec::new();
        }
        let own = Outline {
            pool: self
                .pool
                .iter()
                .filter(|hyp| {
                    checkpoint.hyps.contains(hyp) || checkpoint.conclusion == hyp.negated()
                })
                .cloned()
                .collect(),
            ..self.clone()
        };
        let no_types =
            Ground { cases: ground.cases.clone(), recognizers: Vec::new(), relations: Vec::new() };
        let whole =
            |outline: &Outline| Statement::new(outline.pool.clone(), outline.conclusion.clone());
        let occurrences = |part: &Term| {
            whole(&own).terms().flat_map(Term::subterms).filter(|other| *other == part).count()
        };
        let mut parts: Vec<Term> = distinct(
            atom(&own.conclusion).subterms().skip(1).filter(|part| part.head().is_some()).cloned(),
        );
        parts.sort_by_key(|part| std::cmp::Reverse(part.size()));
        let (destructors, mut common): (Vec<Term>, Vec<Term>) =
            parts.into_iter().partition(|part| root_variable(part).is_some());
        common.retain(|part| occurrences(part) > 1);
        let mut found = Vec::new();
        // The arguments of the innermost opaque calls: what an induction on those calls will change.
        let calls = own.conclusion.subterms().filter(|part| world.is_opaque_call(part));
        let arguments = calls
            .flat_map(Term::args)
            .filter(|arg| arg.as_var().is_none() && !world.is_opaque_call(arg));
        let (flags, arguments): (Vec<Term>, Vec<Term>) = distinct(arguments.cloned())
            .into_iter()
            .partition(|arg| arg.as_const().is_some_and(is_flag));
        let widest = [common.clone(), arguments.clone(), flags].concat();
        for chosen in distinct([
            widest,
            [common.clone(), arguments].concat(),
            [common, destructors.clone()].concat(),
            destructors,
            Vec::new(),
        ]) {
            let mut outline = own.clone();
            for part in &chosen {
                if outline.conclusion.contains(part) {
                    outline = outline.with_variable_for(world, tests, &no_types, part);
                }
            }
            let vars = outline.conclusion.vars();
            let related =
                outline.pool.iter().filter(|hyp| hyp.vars().iter().any(|var| vars.contains(var)));
            let simple = related.clone().filter(|hyp| {
                world.opaque_calls(hyp) < world.opaque_calls(&outline.conclusion)
                    && covers(&vars, hyp)
            });
            // What is said of a part of a variable is left over from a case split.
            let is_whole = |hyp: &&Term| {
                hyp.subterms().all(|part| {
                    part.as_var().is_some()
                        || root_variable(part).is_none()
                        || outline.conclusion.contains(part)
                })
            };
            let simple: Vec<Term> = simple.filter(is_whole).cloned().collect();
            let opaque = simple.iter().filter(|hyp| world.opaque_calls(hyp) > 0).cloned().collect();
            for (hyps, extra) in [opaque, simple, Vec::new(), related.cloned().collect()]
                .into_iter()
                .zip(tuning::KEPT_HYPOTHESES)
            {
                let statement = Statement::new(hyps, outline.conclusion.clone());
                if !tests.is_spent()
                    && !matches!(tests.test(&statement, SCREENING), TestResult::Failed(_))
                {
                    found.push((
                        statement,
                        self.cost + extra + if decided { tuning::SHAPE_ONLY } else { 0.0 },
                        "generalised the checkpoint by its shape",
                    ));
                }
            }
        }
        found
    }
}

/// Whether the part is the constant that makes the conclusion's `if` an `and`, or picks one of a
/// call's values.
fn is_structural(conclusion: &Term, part: &Term) -> bool {
    let picks = |it: &Term| it.call(sym!("MV-NTH")).is_some_and(|[place, _]| place == part);
    *part == Term::NIL && conclusion.call(sym!("IF")).is_some_and(|[_, _, last]| last == part)
        || part.as_const().is_some() && conclusion.subterms().any(picks)
}

/// A new equation among the hypotheses only says what a variable stood for, and generalises nothing.
fn is_no_worse(world: &World, new: &[Term], old: &[Term]) -> bool {
    let equations = |hyps: &[Term]| hyps.iter().filter(|hyp| sides(hyp).is_some()).count();
    let definitions = |hyps: &[Term]| {
        let defines = |hyp: &&Term| {
            sides(hyp).is_some_and(|[a, b]| {
                a.as_var().is_some() && b.as_const().is_none()
                    || b.as_var().is_some() && a.as_const().is_none()
            })
        };
        // So does a relation that is assumed both ways round.
        let is_mutual = |hyp: &&Term| match (hyp.head(), hyp.args()) {
            (Some(relation), [a, b]) => {
                a != b && hyps.contains(&Term::app(relation, [b.clone(), a.clone()]))
            }
            _ => false,
        };
        hyps.iter().filter(|hyp| defines(hyp) || is_mutual(hyp)).count()
    };
    let is_shallow = |hyp: &Term| {
        old.contains(hyp)
            || world.opaque_calls(hyp) <= 2 && hyp.args().iter().all(|arg| arg.size() <= 3)
    };
    definitions(new) <= definitions(old)
        && (equations(new) <= equations(old) || new.iter().all(is_shallow))
}
