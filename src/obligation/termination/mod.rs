//! A definition whose termination ACL2 could not prove.
//!
//! Tests choose the measures: `steps` makes cases of each recursive call, `sizes` proposes terms,
//! `table` evaluates them, `order` puts them together and `testing` tries to refute the result.
//! ACL2 sees only the survivors.

mod cycle;
mod measure;
mod missing_test;
mod notation;
mod order;
mod reflexive;
mod size_test;
mod sizes;
mod steps;
mod table;
mod testing;

use std::sync::Arc;

use super::definition::{DefiningEvent, in_logic_mode, logic_mode};
use super::hints::HintChanges;
use super::interface::{Approach, Changed, Context, Counterexample, Falsifier, Obligation};
use super::second_opinion::acl2_agrees;
use crate::acl2::Failure;
use crate::acl2::clique::{Clique, Member, Recursion};
use crate::advice::{Addition, Amendment, Refutation, Repair};
use crate::logic::{UserHints, World};
use crate::syntax::{Symbol, Term, Value, distinct, list, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::obligations::{
    APPROACH_SHARE, DOUBTFUL_MEASURE, LATER_APPROACH, MOST_CHANGES, PLAIN_NOTATION,
    RIVALS_OF_USERS, RULER_EXTENDERS,
};
use measure::Measure;
use notation::Notation;
use steps::Steps;
use table::SizeTable;

type RecursionView = fn(&Member) -> &Recursion;
const RULED: RecursionView = |member| &member.ruled;
const GOVERNED: RecursionView = |member| &member.governed;

pub struct Termination {
    definition: DefiningEvent,
    clique: Clique,
    /// How it differs from the user's, if it is a changed definition.
    changes: Vec<Amendment>,
}

impl Termination {
    pub fn of(failure: &Failure) -> Option<Termination> {
        let (definition, clique) = (DefiningEvent(failure.event.clone()), failure.clique.clone());
        (!clique.members.is_empty()).then_some(Termination {
            definition,
            clique,
            changes: Vec::new(),
        })
    }

    fn relation(&self) -> Symbol {
        self.clique.relation.unwrap_or(sym!("O<"))
    }

    fn world(&self, context: &Context) -> World {
        World::new(context.theory.clone(), context.package.clone(), UserHints::read(&self.hints()))
    }

    /// The measures that pass their tests; first, at no cost, the one that ACL2 would use unasked.
    fn measures(
        &self,
        table: &mut SizeTable,
        view: RecursionView,
    ) -> (Option<Measure>, Vec<Measure>) {
        let given = self.clique.members.iter().map(|it| Some(vec![view(it).measure.clone()?]));
        let given = given.collect::<Option<_>>().map(|components| Measure {
            components,
            relation: self.relation(),
            cost: 0.0,
        });
        let given = given.filter(|given| testing::passes(table, given));
        let mut found = testing::measures(table);
        found.retain(|it| given.as_ref().is_none_or(|given| given.components != it.components));
        (given, found)
    }

    fn approaches_by(
        &self,
        context: &Context,
        world: &World,
        view: RecursionView,
    ) -> Vec<Approach> {
        let steps = Steps::new(&self.clique.members, view);
        let (given, found) = self.measures(&mut SizeTable::new(world, &steps), view);
        let approach = |measure: &Measure, amendments: Vec<Amendment>, extra: f32| Approach {
            goal: measure.conjecture(&steps),
            cost: measure.cost + extra,
            is_the_users: amendments.is_empty() && self.changes.is_empty(),
            amendments,
            hints: Vec::new(),
        };
        let is_authored = given.is_some() && !self.definition.options(sym!(:"MEASURE")).is_empty();
        let (most, doubt) = if is_authored { RIVALS_OF_USERS } else { (usize::MAX, 0.0) };
        let mut approaches = Vec::from_iter(given.map(|given| approach(&given, Vec::new(), 0.0)));
        for (rank, measure) in found.iter().enumerate().take(most) {
            let length = measure.components[0].len();
            let best = match measure.relation == sym!("O<") {
                true => Notation::MakeOrd,
                false => Notation::best(context, self.relation(), length),
            };
            approaches.push(approach(measure, self.declaring(context, measure, best), doubt));
            if rank == 0 && length > 1 && best != Notation::MakeOrd {
                let plain = self.declaring(context, measure, Notation::MakeOrd);
                approaches.push(approach(measure, plain, doubt + PLAIN_NOTATION));
            }
        }
        approaches
    }

    fn declaring(
        &self,
        context: &Context,
        measure: &Measure,
        notation: Notation,
    ) -> Vec<Amendment> {
        let members = self.clique.members.iter().zip(&measure.components);
        let mut amendments = Vec::from_iter(members.map(|(member, components)| Amendment {
            function: Some(member.name),
            part: sym!(:"MEASURE"),
            value: notation.write(context, components),
        }));
        if notation.relation() != self.relation() {
            let key = sym!(:"WELL-FOUNDED-RELATION");
            amendments.extend(self.definition.with_shared(key, notation.relation().into()));
        }
        amendments
    }

    fn amendments(&self, approach: &Approach, hints: &HintChanges) -> Option<Vec<Amendment>> {
        let hints = self.definition.with_hints(sym!(:"HINTS"), hints)?;
        let method = match self.clique.is_by_ccg {
            true => {
                self.definition.with_shared(sym!(:"TERMINATION-METHOD"), sym!(:"MEASURE").into())
            }
            false => Vec::new(),
        };
        Some([&self.changes[..], &approach.amendments, &method, &hints].concat())
    }

    /// The definition that takes its base case unless the condition holds.
    fn requiring(&self, context: &Context, condition: &Term) -> Option<Changed> {
        let mut clique = self.clique.clone();
        let member = clique.members.first_mut()?;
        for call in member.ruled.calls.iter_mut().chain(&mut member.governed.calls) {
            call.tests.splice(0..0, condition.conjuncts());
        }
        let hypothesis = context.acl2.untranslate(condition, true);
        let is_guarded =
            condition.conjuncts().iter().all(|it| member.guard.conjuncts().contains(it));
        let is_idiom = condition.head() == Some(sym!("NATP"));
        let test = if is_guarded && !is_idiom {
            list![sym!("MBT"), &hypothesis]
        } else {
            hypothesis.clone()
        };
        let edit = missing_test::AddedTest {
            function: member.name,
            formals: &member.formals,
            condition: &test,
        };
        let value = edit.body(&self.definition.body_of(member.name));
        let changes = vec![Amendment { function: Some(member.name), part: sym!(:"BODY"), value }];
        let changed = Termination { definition: self.definition.clone(), clique, changes };

        let steps = Steps::new(&changed.clique.members, RULED);
        let mut table = SizeTable::new(&self.world(context), &steps);
        let (given, found) = changed.measures(&mut table, RULED);
        let measure = given.or(found.into_iter().next()).filter(|it| it.cost < DOUBTFUL_MEASURE)?;
        let claims =
            steps.steps.iter().map(|step| (step.tests.clone(), measure.falls(&steps, step)));
        let mut claims = claims.map(|(hyps, conclusion)| Statement::new(hyps, conclusion));
        let tester = &mut table.tester;
        let stands = |claim| {
            tester.hardest_test(&claim, 0).is_none() && acl2_agrees(context, tester, &claim)
        };
        claims.all(stands).then_some(())?;
        let event = self.definition.amended(&changed.changes).0;
        Some(Changed { hypothesis, event, obligation: Box::new(changed) })
    }

    fn with_missing_test(&self, context: &Context, is_fit: impl Fn(&Term) -> bool) -> Vec<Changed> {
        if self.clique.members.len() != 1 {
            return Vec::new();
        }
        let steps = Steps::new(&self.clique.members, RULED);
        let mut table = SizeTable::new(&self.world(context), &steps);
        let (given, found) = self.measures(&mut table, RULED);
        // Then it most likely terminates as it is, and only the proof is missing.
        if given.iter().chain(&found).any(|measure| measure.cost < DOUBTFUL_MEASURE) {
            return Vec::new();
        }
        let conditions = missing_test::candidates(context.theory, &mut table);
        let mut fit = conditions.iter().filter(|it| is_fit(it)).take(MOST_CHANGES);
        Vec::from_iter(fit.find_map(|condition| self.requiring(context, condition)))
    }
}

impl Obligation for Termination {
    fn prelude(&self) -> Vec<Value> {
        Vec::from_iter(logic_mode(&self.clique))
    }

    fn roots(&self) -> Vec<Symbol> {
        let members = &self.clique.members;
        let calls = members.iter().flat_map(|it| &it.governed.calls);
        let recursion = calls.flat_map(|call| call.term.args().iter().chain(&call.tests));
        let rest =
            members.iter().flat_map(|it| it.ruled.measure.iter().chain([&it.guard, &it.body]));
        let sizes = [sym!("ACL2-COUNT"), sym!("CEILING"), sym!("STRIP-CARS")];
        let orders = [sym!("O-P"), sym!("O<"), self.relation()];
        let called = distinct(recursion.chain(rest).flat_map(Term::functions));
        let collections =
            sizes::collections().into_iter().filter(|it| called.contains(&it[0])).flatten();
        let all = called
            .iter()
            .copied()
            .chain(collections)
            .chain(sizes)
            .chain(orders)
            .chain(notation::functions());
        distinct(all.filter(|name| members.iter().all(|member| member.name != *name)))
    }

    fn hints(&self) -> Value {
        self.definition.hints(sym!(:"HINTS"))
    }

    fn approaches(&self, context: &Context) -> Vec<Approach> {
        let world = self.world(context);
        let mut approaches = self.approaches_by(context, &world, RULED);
        let hides_tests = |member: &&Member| {
            member.ruled.calls.iter().any(|it| !member.governed.calls.contains(it))
        };
        let extenders =
            Vec::from_iter(self.clique.members.iter().filter(hides_tests).map(|member| {
                Amendment {
                    function: Some(member.name),
                    part: sym!(:"RULER-EXTENDERS"),
                    value: sym!(:"ALL").into(),
                }
            }));
        if !extenders.is_empty() && approaches.iter().all(|it| it.cost > DOUBTFUL_MEASURE) {
            approaches.extend(self.approaches_by(context, &world, GOVERNED).into_iter().map(
                |it| Approach {
                    amendments: [&it.amendments[..], &extenders].concat(),
                    cost: it.cost + RULER_EXTENDERS,
                    is_the_users: false,
                    ..it
                },
            ));
        }
        approaches.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let least = approaches.first().map_or(0.0, |best| best.cost);
        for (rank, approach) in approaches.iter_mut().enumerate() {
            approach.cost = APPROACH_SHARE * (approach.cost - least) + LATER_APPROACH * rank as f32;
        }
        approaches
    }

    fn trial(&self, approach: &Approach, hints: &HintChanges) -> Option<Value> {
        Some(self.definition.amended(&self.amendments(approach, hints)?).unverified())
    }

    fn repairs(
        &self,
        approach: &Approach,
        hints: &HintChanges,
        additions: Vec<Addition>,
    ) -> Vec<Repair> {
        let repair = self.amendments(approach, hints).map(|amendments| Repair {
            additions,
            event: self.definition.amended(&amendments).0,
            amendments,
            sequel: Vec::new(),
            engines: Vec::new(),
            precedent: None,
        });
        Vec::from_iter(repair.map(|repair| in_logic_mode(&self.clique, repair)))
    }

    /// If the guard proof then fails, that is another failure.
    fn replayed(&self, repair: &Repair) -> Vec<Value> {
        Repair { event: DefiningEvent(repair.event.clone()).unverified(), ..repair.clone() }
            .events()
    }

    fn refuter(&self, theory: &Arc<Theory>) -> Falsifier {
        let mut hunt = cycle::Hunt::new(&self.clique.members, theory);
        Box::new(move |_, work| hunt.search(work))
    }

    fn refutation(&self, context: &Context, found: &Counterexample) -> Option<Refutation> {
        cycle::confirm(&self.clique.members, context, found)
    }

    fn corrections(&self, context: &Context, found: &Counterexample) -> Vec<Changed> {
        let (vars, row): (Vec<_>, Vec<_>) =
            found.iter().filter(|(var, _)| !var.is_keyword()).cloned().unzip();
        let rows = [row];
        self.with_missing_test(context, |it| {
            context.acl2.evaluate(it, &vars, &rows) == [Some(Value::NIL)]
        })
    }

    fn weakenings(&self, context: &Context) -> Vec<Changed> {
        let tested = self.with_size_tests(context);
        tested.map_or_else(|| self.with_missing_test(context, |_| true), |it| vec![it])
    }
}
