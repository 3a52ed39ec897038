//! A function that recurs on its own result. Nothing is known of that before the function is
//! admitted, so no measure can be proved to fall, unless the definition tests that it does.

use super::size_test::{SizeTest, SizeTests};
use super::steps::Steps;
use super::table::SizeTable;
use super::{RULED, Termination};
use crate::acl2::clique::{Call, Clique};
use crate::advice::Amendment;
use crate::eval::{TestResult, Tester};
use crate::obligation::interface::{Changed, Context};
use crate::syntax::{Bindings, Term, distinct, list, sym};
use crate::theory::Statement;
use crate::tuning::obligations::{LARGEST_STEP, MEASURE_TESTS, MOST_CHECKED_SIZES};

impl Termination {
    /// With an `mbt` test before each nested call. The tests find it always true, so that the
    /// function most likely stays the same.
    pub(super) fn with_size_tests(&self, context: &Context) -> Option<Changed> {
        self.clique.nested_call()?;
        let mut plain = self.clique.clone();
        let is_plain = |call: &Call| !call.term.args().iter().any(|it| self.clique.recurs_in(it));
        plain.members.iter_mut().for_each(|member| member.ruled.calls.retain(is_plain));
        let steps = Steps::new(&plain.members, RULED);
        let mut table = SizeTable::new(&self.world(context), &steps);
        let (given, found) = self.measures(&mut table, RULED);
        let sizes = given.into_iter().chain(found).filter_map(|measure| {
            let varies =
                |&place: &usize| measure.components.iter().any(|it| it[place].as_const().is_none());
            let place = (0..measure.components.first()?.len()).find(varies)?;
            Some(Vec::from_iter(measure.components.iter().map(|it| it[place].clone())))
        });
        let mut sizes = distinct(sizes).into_iter().take(MOST_CHECKED_SIZES);
        sizes.find_map(|sizes| self.testing(context, &mut table.tester, &sizes))
    }

    /// `sizes` has one for each function.
    fn testing(&self, context: &Context, tester: &mut Tester, sizes: &[Term]) -> Option<Changed> {
        let (mut clique, mut changes, mut first) = (self.clique.clone(), Vec::new(), None);
        let written = |term: &Term| context.acl2.untranslate(term, false);
        for (caller, member) in clique.members.iter_mut().enumerate() {
            let (mut tests, mut nested) = (Vec::new(), 0);
            for (callee, other) in self.clique.members.iter().enumerate() {
                let compared = |call: &Call, is_strict| {
                    comparison(&self.clique, call, sizes, (caller, callee), is_strict)
                };
                let calls = &self.clique.members[caller].governed.calls;
                let mut holds = |&is_strict: &bool| {
                    calls.iter().all(|call| {
                        compared(call, is_strict).is_none_or(|test| {
                            let claim = Statement::new(call.tests.clone(), test);
                            matches!(tester.test(&claim, MEASURE_TESTS), TestResult::Passed { .. })
                        })
                    })
                };
                let is_strict = [true, false].into_iter().find(|it| holds(it))?;
                nested += calls.iter().filter_map(|call| compared(call, is_strict)).count();
                for call in member.ruled.calls.iter_mut().chain(&mut member.governed.calls) {
                    call.tests.extend(compared(call, is_strict));
                }
                let (formals, size) = (other.formals.clone(), written(&sizes[callee]));
                tests.push(SizeTest { callee: other.name, formals, size, is_strict });
            }
            let (old, size) = (self.definition.body_of(member.name), written(&sizes[caller]));
            let (value, made) = SizeTests::put_in(&old, &member.formals, size, &tests)?;
            // Otherwise some are made by a macro, or in a place where no test can rule them.
            (made.len() >= nested).then_some(())?;
            first = first.or(made.first().map(|test| list![sym!("MBT"), test]));
            let function = Some(member.name);
            changes.extend((value != old).then_some(Amendment {
                function,
                part: sym!(:"BODY"),
                value,
            }));
        }
        let changed = Termination { definition: self.definition.clone(), clique, changes };
        let steps = Steps::new(&changed.clique.members, RULED);
        let (given, found) =
            changed.measures(&mut SizeTable::new(&self.world(context), &steps), RULED);
        given.or(found.into_iter().next())?;
        let event = self.definition.amended(&changed.changes).0;
        Some(Changed { hypothesis: first?, event, obligation: Box::new(changed) })
    }
}

/// That the size does not rise in a call between these two, if that depends on a recursive result.
fn comparison(
    clique: &Clique,
    call: &Call,
    sizes: &[Term],
    (caller, callee): (usize, usize),
    is_strict: bool,
) -> Option<Term> {
    let other = Some(&clique.members[callee]).filter(|it| Some(it.name) == call.term.head())?;
    let args = call.term.args().iter().map(|it| it.flattened(LARGEST_STEP).unwrap_or(it.clone()));
    let bindings: Bindings = other.formals.iter().copied().zip(args).collect();
    let after = Some(sizes[callee].substitute(&bindings)).filter(|it| clique.recurs_in(it))?;
    Some(match is_strict {
        true => Term::app(sym!("<"), [after, sizes[caller].clone()]),
        false => Term::app(sym!("<"), [sizes[caller].clone(), after]).negated(),
    })
}
