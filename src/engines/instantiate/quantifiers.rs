//! `defun-sk`: open each quantifier that gives a witness, and instantiate each that wants one.

use std::cmp::Reverse;

use crate::conjecture::{Bank, Effort, Tests, vocabulary};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::eval::Cases;
use crate::logic::{Candidate, Hint, Impasse, World, combinations, flat_body, placeholder, sides};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Function, Model, Origin, Statement};
use crate::tuning::engines::LARGEST_TERM;
use crate::tuning::hints::quantifiers as tuning;

pub const METHOD: Method = Method::testing("quantifiers", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, tuning::JOB)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let mut outline = Skolemized::default();
    outline.read(world, &request.impasse.goal.formula(), true, 0);
    let top_level = request.impasse.foci.iter().filter(|focus| focus.top_level);
    outline.terms.extend(top_level.flat_map(|focus| focus.statement.terms()).cloned());
    let mut uses = Vec::new();
    let mut next = 0;
    while let Some(call) =
        outline.wanting.get(next).cloned().filter(|_| uses.len() < tuning::MOST_USES)
    {
        next += 1;
        for values in outline.values_for(world, tests, &call).into_iter().take(tuning::MOST_VALUES)
        {
            let bindings: Bindings = call
                .actuals
                .iter()
                .cloned()
                .chain(call.bound.iter().copied().zip(values))
                .collect();
            // The instance may have quantifiers of its own.
            outline.read(world, &call.matrix.substitute(&bindings), !call.is_universal, 1);
            uses.push(Hint::Use(call.theorem, bindings));
        }
    }
    let closed = world.disabled(outline.opened);
    let opening = (!closed.is_empty()).then_some(Hint::Enable(closed));
    let together = |uses: &[Hint]| Hint::Together(opening.iter().chain(uses).cloned().collect());
    let uses = distinct(uses);
    // All at once, since they may need one another. Those that do not are dropped afterwards.
    let all = (!uses.is_empty()).then(|| Candidate::hint(together(&uses), tuning::ALL));
    let single = uses.chunks(1).enumerate().take(tuning::MOST_VALUES);
    let single = single.map(|(rank, one)| Candidate::hint(together(one), tuning::SINGLE.at(rank)));
    all.into_iter().chain(single).collect::<Vec<_>>().into()
}

/// A call of a function that `defun-sk` defined.
#[derive(Clone, PartialEq)]
struct Quantified {
    is_universal: bool,
    actuals: Bindings,
    bound: Vec<Symbol>,
    /// What is said of the formals and the bound variables.
    matrix: Term,
    /// Its `-necc` or `-suff` theorem.
    theorem: Symbol,
    /// What its definition puts for the bound variables.
    witnesses: Vec<Term>,
}

impl Quantified {
    fn of(world: &World, call: &Term) -> Option<Quantified> {
        let function = world.theory.function(call.head()?).filter(|it| !it.is_recursive())?;
        let formals = || function.formals.iter().copied().map(Term::Var);
        let (chooser, bound, condition) =
            function.body.as_ref()?.functions().into_iter().find_map(|name| {
                let chooser = world.theory.function(name)?;
                let Some(Model::Choice { bound, condition }) = &chooser.model else { return None };
                let own: Bindings = chooser.formals.iter().copied().zip(formals()).collect();
                Some((name, bound.clone(), condition.flattened(LARGEST_TERM)?.substitute(&own)))
            })?;
        let chosen = Term::app(chooser, formals());
        let part = |place| Term::app(sym!("MV-NTH"), [Term::int(place), chosen.clone()]);
        let witnesses: Vec<Term> = if bound.len() == 1 {
            vec![chosen.clone()]
        } else {
            (0..bound.len() as i64).map(part).collect()
        };
        let at_witnesses: Bindings = bound.iter().copied().zip(witnesses.iter().cloned()).collect();
        let is_universal = condition.substitute(&at_witnesses) != flat_body(function)?;
        let own = Term::app(function.name, formals());
        let (theorem, _) = world.facts.iter().find(|(_, fact)| {
            fact.formula().contains(&own) && bound.iter().all(|var| fact.vars().contains(var))
        })?;
        let actuals = function.bindings(call);
        Some(Quantified {
            matrix: if is_universal { condition.negated() } else { condition },
            witnesses: witnesses.iter().map(|witness| witness.substitute(&actuals)).collect(),
            theorem: *theorem,
            is_universal,
            actuals,
            bound,
        })
    }
}

/// A goal with its witnesses put in.
#[derive(Default)]
struct Skolemized {
    /// The definitions that must be open for them to show.
    opened: Vec<Symbol>,
    witnesses: Vec<Term>,
    /// What is assumed for all values, or to be proved for some.
    wanting: Vec<Quantified>,
    /// The literals without quantifiers, and those of them that are assumed.
    terms: Vec<Term>,
    assumed: Vec<Term>,
}

impl Skolemized {
    fn read(&mut self, world: &World, term: &Term, to_prove: bool, depth: usize) {
        let parts: Vec<(&Term, bool)> = match (term.head(), term.args()) {
            (None, _) => return,
            (Some(head), [inner]) if head == sym!("NOT") => vec![(inner, !to_prove)],
            (Some(head), [hyp, rest]) if head == sym!("IMPLIES") => {
                vec![(hyp, !to_prove), (rest, to_prove)]
            }
            (Some(head), [test, yes, no]) if head == sym!("IF") => {
                let mut parts = vec![(test, to_prove), (yes, to_prove), (no, to_prove)];
                parts.extend((test != yes && *no != Term::NIL).then_some((test, !to_prove)));
                parts
            }
            (_, [a, b])
                if sides(term).is_some()
                    && [a, b].iter().any(|it| Quantified::of(world, it).is_some()) =>
            {
                vec![(a, true), (a, false), (b, true), (b, false)]
            }
            _ => return self.read_call(world, term, to_prove, depth),
        };
        parts.into_iter().for_each(|(part, to_prove)| self.read(world, part, to_prove, depth));
    }

    fn read_call(&mut self, world: &World, call: &Term, to_prove: bool, depth: usize) {
        let hides_quantifier = |function: &&Function| {
            !function.is_recursive()
                && function.origin != Origin::BuiltIn
                && world
                    .theory
                    .reach([function.name], |it| !it.is_recursive() && it.origin != Origin::BuiltIn)
                    .iter()
                    .any(|(name, _)| {
                        world
                            .theory
                            .function(*name)
                            .is_some_and(|it| matches!(it.model, Some(Model::Choice { .. })))
                    })
        };
        let function =
            call.head().and_then(|head| world.theory.function(head)).filter(hides_quantifier);
        let Some((function, body)) =
            function.and_then(|it| Some((it, flat_body(it)?))).filter(|_| depth < tuning::DEEPEST)
        else {
            self.terms.push(call.clone());
            return self.assumed.extend((!to_prove).then(|| call.clone()));
        };
        match Quantified::of(world, call) {
            Some(quantified) if quantified.is_universal != to_prove => {
                return self
                    .wanting
                    .extend((!self.wanting.contains(&quantified)).then_some(quantified));
            }
            quantified => self.witnesses.extend(quantified.into_iter().flat_map(|it| it.witnesses)),
        }
        self.opened.push(function.name);
        self.read(world, &body.substitute(&function.bindings(call)), to_prove, depth + 1);
    }

    /// Values for the bound variables: what tests bear out, what makes the instance speak of the
    /// goal's terms, and the other quantifiers' witnesses.
    fn values_for(&self, world: &World, tests: &mut Tests, call: &Quantified) -> Vec<Vec<Term>> {
        let mut found =
            if call.is_universal { Vec::new() } else { self.computed(world, tests, call) };
        let present = distinct(self.terms.iter().flat_map(Term::subterms));
        tests.charge(tuning::WORK_PER_TERM * (present.len() * call.matrix.size()) as u64);
        let mut options: Vec<Vec<Term>> = vec![Vec::new(); call.bound.len()];
        for trigger in call
            .matrix
            .subterms()
            .filter(|part| part.head().is_some_and(|head| head != sym!("NOT")))
        {
            for term in &present {
                let mut bindings = call.actuals.clone();
                if trigger.matches(term, &mut bindings) {
                    for (var, options) in call.bound.iter().zip(&mut options) {
                        options.extend(
                            bindings.iter().filter(|it| it.0 == *var).map(|it| it.1.clone()),
                        );
                    }
                }
            }
        }
        let variables = || present.iter().copied().filter(|term| term.as_var().is_some());
        // What is said of one half of a pair is often an instance at the other.
        let pairs = present.iter().filter_map(|term| term.call::<1>(sym!("CDR")));
        let keys = Vec::from_iter(pairs.map(|pair| Term::app(sym!("CAR"), pair.clone())));
        for options in &mut options {
            let others = self.witnesses.iter().chain(variables()).chain(&keys).cloned();
            *options =
                distinct(options.drain(..).chain(others).filter(|it| !call.witnesses.contains(it)));
            options.truncate(if call.bound.len() == 1 {
                tuning::MOST_VALUES
            } else {
                call.bound.len()
            });
        }
        found.extend(combinations(&options, tuning::MOST_VALUES));
        distinct(found)
    }

    /// Small terms that make the matrix true wherever the assumptions are.
    fn computed(&self, world: &World, tests: &mut Tests, call: &Quantified) -> Vec<Vec<Term>> {
        let [bound] = call.bound[..] else { return Vec::new() };
        let mut meanings: Bindings =
            (1..).map(placeholder).zip(distinct(self.witnesses.iter().cloned())).collect();
        meanings.sort_by_key(|(_, witness)| Reverse(witness.size()));
        let named = |term: &Term| {
            meanings
                .iter()
                .fold(term.clone(), |term, (var, witness)| term.replace(witness, &Term::Var(*var)))
        };
        let unknown = placeholder(0);
        let actuals: Bindings =
            call.actuals.iter().cloned().chain([(bound, Term::Var(unknown))]).collect();
        let matrix = named(&call.matrix.substitute(&actuals));
        let statement = Statement::new(self.assumed.iter().map(named).collect(), matrix.clone());
        let vars: Vec<Symbol> =
            statement.vars().into_iter().filter(|&var| var != unknown).collect();
        let cases = Cases { rows: tests.natural_cases(&statement).rows_for(&vars), vars };
        let Some(mut bank) = Bank::new(tests, &Term::T, &cases) else { return Vec::new() };
        for (_, actual) in &call.actuals {
            bank.seed(tests, named(actual), 1);
        }
        let functions = vocabulary::around(world, &Term::T, &statement.functions(), Effort::Quick);
        let functions = [functions, vec![(sym!("BINARY-APPEND"), 1), (sym!("LEN"), 1)]].concat();
        let operators = vocabulary::operators(world, tests, &functions);
        let code = tests.machine().compile(&matrix, &[&cases.vars[..], &[unknown]].concat());
        for quota in tuning::QUOTAS {
            bank.grow(tests, &operators, quota);
            let machine = tests.machine();
            let fitting = bank.entries.iter().find(|entry| {
                let mut rows = bank.cases.rows.iter().zip(entry.values.iter());
                rows.all(|(row, &value)| {
                    machine.holds(&code, &[&row[..], &[value]].concat()) == Some(true)
                })
            });
            if let Some(entry) = fitting {
                return vec![vec![entry.term.substitute(&meanings)]];
            }
        }
        Vec::new()
    }
}
