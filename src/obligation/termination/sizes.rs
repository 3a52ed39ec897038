//! Terms that may be, or be part of, a function's measure, each with its cost.

use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{Steps, variables};
use crate::logic::{World, atom, combinations, covers, is_arithmetic, plus, sides};
use crate::syntax::{Bindings, Symbol, Term, Value, distinct, sym};
use crate::theory::{Origin, Theory};
use crate::tuning::obligations::{MOST_INSTANCES, MOST_PARTS, MOST_PATTERNS, size};

pub type Costed = (Term, f32);

/// Larger terms make a measure that nobody would write.
const LARGEST_PART: usize = 7;
const LARGEST_PATTERN: usize = 14;
const LARGEST_OPENED: usize = 120;

fn call(function: Symbol, arg: &Term) -> Term {
    Term::app(function, [arg.clone()])
}

/// For lists and for ordered sets: the functions for membership, difference and size.
pub fn collections() -> [[Symbol; 3]; 2] {
    let lists = ["MEMBER-EQUAL", "SET-DIFFERENCE-EQUAL", "LEN"].map(Symbol::acl2);
    [lists, ["IN", "DIFFERENCE", "CARDINALITY"].map(|it| Symbol::intern(b"SET", it.as_bytes()))]
}

fn nfix(term: &Term) -> Term {
    call(sym!("NFIX"), term)
}

fn choice(test: &Term, then: Term, otherwise: Term) -> Term {
    Term::app(sym!("IF"), [test.clone(), then, otherwise])
}

fn integer(term: &Term) -> Option<i64> {
    term.as_const().and_then(Value::as_int)
}

/// `high - low + extra`, with its constants put together.
fn difference(high: &Term, low: &Term, extra: i64) -> Term {
    let shifted = |by: i64, term: Term| if by == 0 { term } else { plus(by, term) };
    let negated = call(sym!("UNARY--"), low);
    match (integer(high), integer(low)) {
        (_, Some(low)) => shifted(extra.saturating_sub(low), high.clone()),
        (Some(high), _) => shifted(high.saturating_add(extra), negated),
        _ => shifted(extra, Term::app(sym!("BINARY-+"), [high.clone(), negated])),
    }
}

/// The atomic tests in a test, and those that its plain functions come to.
fn atoms(theory: &Theory, test: &Term, depth: usize, found: &mut Vec<Term>) {
    if [sym!("IF"), sym!("NOT")].map(Some).contains(&test.head()) {
        return test.args().iter().for_each(|part| atoms(theory, part, depth, found));
    }
    found.extend(test.as_const().is_none().then(|| test.clone()));
    let function = test.head().and_then(|head| theory.function(head));
    let plain =
        function.filter(|it| depth > 0 && !it.is_recursive() && it.origin != Origin::BuiltIn);
    if let Some(function) = plain
        && let Some(body) = function.body.as_ref().and_then(|body| body.flattened(LARGEST_OPENED))
    {
        atoms(theory, &body.substitute(&function.bindings(test)), depth - 1, found);
    }
}

/// What one function of the recursion offers to be measured.
pub struct Material<'a> {
    formals: &'a [Symbol],
    changing: Vec<Symbol>,
    /// The atomic tests that its calls depend on.
    pub tests: Vec<Term>,
    /// Small terms in those tests and in its calls' arguments.
    parts: Vec<Term>,
}

impl<'a> Material<'a> {
    pub fn new(theory: &Theory, steps: &Steps<'a>, member: usize) -> Material<'a> {
        let formals = &steps.members[member].formals;
        let own = || steps.steps.iter().filter(|step| step.caller == member);
        let mut tests = Vec::new();
        for test in distinct(own().flat_map(|step| &step.tests)) {
            atoms(theory, test, 2, &mut tests);
        }
        let inside_tests = tests.iter().flat_map(Term::args);
        let parts = inside_tests.chain(own().flat_map(|step| &step.args)).flat_map(Term::subterms);
        let is_part = |part: &&Term| {
            let is_made = |head| is_arithmetic(head) || [sym!("CONS"), sym!("IF")].contains(&head);
            part.head().is_some_and(|head| !is_made(head))
                && part.size() <= LARGEST_PART
                && covers(formals, part)
        };
        let parts = distinct(parts.filter(is_part).cloned()).into_iter().take(MOST_PARTS).collect();
        tests.retain(|test| test.size() <= 2 * LARGEST_PATTERN);
        Material { formals, changing: steps.changing(member), tests: distinct(tests), parts }
    }

    fn changes(&self, term: &Term) -> bool {
        covers(self.formals, term) && term.vars().iter().any(|var| self.changing.contains(var))
    }

    /// The pairs of terms that its tests compare, each both ways round.
    pub fn comparisons(&self) -> Vec<[Term; 2]> {
        let compared = self.tests.iter().filter_map(|test| {
            let with_zero = [sym!("ZP"), sym!("ZIP"), sym!("ZEROP"), sym!("POSP"), sym!("NATP")];
            match with_zero.into_iter().find_map(|function| test.call(function)) {
                Some([number]) => Some([number.clone(), Term::int(0)]),
                None => test.call(sym!("<")).or(test.call(sym!("/="))).or(sides(test)).cloned(),
            }
        });
        let is_number = |side: &Term| side.as_const().is_none_or(Value::is_number);
        let numeric = compared.filter(|pair| pair.iter().all(is_number));
        distinct(numeric.flat_map(|[a, b]| [[a.clone(), b.clone()], [b, a]]))
    }

    fn own_sizes(&self) -> Vec<Costed> {
        let mut found = Vec::new();
        let wholes = variables(&self.changing).map(|formal| (formal, 0.0));
        for (term, extra) in wholes.chain(self.parts.iter().map(|part| (part.clone(), size::PART)))
        {
            found.extend([
                (call(sym!("LEN"), &term), size::PLAIN + extra),
                (nfix(&term), size::PLAIN + extra),
                (call(sym!("ACL2-COUNT"), &term), size::COUNT + extra),
            ]);
        }
        for [high, low] in self.comparisons() {
            let distance = |extra| difference(&high, &low, extra);
            let rounded = Term::app(sym!("CEILING"), [distance(1), Term::int(1)]);
            found.extend([
                (nfix(&distance(0)), size::DISTANCE),
                (nfix(&distance(1)), size::DISTANCE + size::BLEMISH),
                (nfix(&rounded), size::ROUNDED),
            ]);
        }
        for test in self.tests.iter().filter(|test| test.size() <= LARGEST_PART) {
            let [zero, one] = [0, 1].map(Term::int);
            let cost = size::FLAG + size::BLEMISH * test.size() as f32 / 3.0;
            found.push((choice(test, one.clone(), zero.clone()), cost));
            found.push((choice(test, zero, one), cost));
        }
        found.extend(self.guesses().into_iter().map(|term| (term, size::GUESS)));
        found
    }

    fn guesses(&self) -> Vec<Term> {
        let len = |term: &Term| call(sym!("LEN"), term);
        let mut found = Vec::new();
        let tested = distinct(self.tests.iter().flat_map(Term::vars));
        let searched = |test: Symbol| {
            Vec::from_iter(self.tests.iter().filter_map(|it| Some(&it.call::<2>(test)?[1])))
        };
        let is_flag = |test: &&Term| {
            sides(test)
                .map_or(test.as_var().is_some(), |pair| pair.iter().all(|it| it.head().is_none()))
        };
        for moving in variables(&self.changing) {
            for other in variables(&tested).filter(|other| *other != moving) {
                found.push(nfix(&difference(&nfix(&other), &nfix(&moving), 0)));
                found.push(nfix(&difference(&len(&other), &nfix(&moving), 0)));
                found.push(nfix(&difference(&nfix(&other), &len(&moving), 0)));
                let [a, b] = [&moving, &other].map(|it| call(sym!("ACL2-COUNT"), it));
                let flags = self.tests.iter().filter(is_flag).take(2);
                found.extend(flags.map(|flag| choice(flag, a.clone(), b.clone())));
            }
            for [member, difference, size] in
                collections().into_iter().filter(|it| searched(it[0]).contains(&&moving))
            {
                let keys = variables(self.formals).map(|formal| call(sym!("STRIP-CARS"), &formal));
                let all = searched(member)
                    .into_iter()
                    .cloned()
                    .chain(variables(self.formals))
                    .chain(keys);
                let unvisited = |all| call(size, &Term::app(difference, [all, moving.clone()]));
                found.extend(all.filter(|all| !self.changes(all)).map(unvisited));
            }
        }
        found
    }

    /// The pattern with formals, or parts that do not change, for its variables.
    fn instances(&self, (pattern, cost): &Costed) -> Vec<Costed> {
        let holes = pattern.vars();
        let fixed = self.parts.iter().filter(|part| !self.changes(part)).cloned();
        let fillers: Vec<Term> = variables(self.formals).chain(fixed).collect();
        let choices = vec![fillers; holes.len()];
        let mut found: Vec<Costed> = combinations(&choices, 100 * MOST_INSTANCES)
            .into_iter()
            .chain([variables(&holes).collect()])
            .filter(|args| distinct(args).len() == args.len())
            .map(|args| {
                let bindings: Bindings = holes.iter().copied().zip(args).collect();
                let renamed = bindings.iter().filter(|(hole, arg)| arg.as_var() != Some(*hole));
                (pattern.substitute(&bindings), cost + size::BLEMISH * renamed.count() as f32)
            })
            .filter(|(term, _)| self.changes(term))
            .collect();
        cheapest_first(&mut found);
        found.truncate(MOST_INSTANCES);
        found
    }
}

fn cheapest_first(terms: &mut Vec<Costed>) {
    terms.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut seen = FxHashSet::default();
    terms.retain(|(term, _)| seen.insert(term.clone()));
}

/// The comparisons that the world's theorems conclude.
fn inequalities(world: &World) -> Vec<Term> {
    let conclusions = world.facts.iter().flat_map(|(_, fact)| fact.conclusion.subterms());
    let is_inequality = |term: &&Term| [sym!("<"), sym!("O<")].map(Some).contains(&term.head());
    conclusions.filter(is_inequality).map(atom).cloned().collect()
}

/// The world's own measures and functions, and the terms that its theorems compare.
fn patterns(world: &World, inequalities: &[Term], called: &[Symbol]) -> Vec<Costed> {
    let is_own =
        |name: &Symbol| world.theory.function(*name).is_some_and(|it| it.origin != Origin::BuiltIn);
    let mut found = Vec::new();
    for inequality in inequalities.iter().rev() {
        let is_near =
            inequality.functions().iter().any(|name| is_own(name) && called.contains(name));
        let cost = if is_near { size::KNOWN } else { size::GUESS };
        let compared = inequality.args().iter().filter(|side| side.functions().iter().any(is_own));
        let whole =
            compared.filter(|side| side.functions().iter().all(|name| *name != sym!("CONS")));
        found.extend(whole.map(|side| {
            (side.clone(), cost + size::BLEMISH * (side.functions().len() - 1) as f32)
        }));
    }
    let own = world.theory.functions().iter().rev().filter(|function| is_own(&function.name));
    for (age, function) in own.enumerate() {
        let aging = size::OLDER * age as f32;
        let itself = Term::app(function.name, variables(&function.formals));
        let is_compared =
            inequalities.iter().flat_map(Term::args).any(|it| it.head() == itself.head());
        // Tests cannot reject a library's generic functions, and nothing says that they are sizes.
        let is_constrained =
            |name| world.theory.function(name).is_some_and(|it| it.body.is_none()) && is_own(&name);
        let is_generic = || {
            world
                .theory
                .reach([function.name], |it| is_own(&it.name))
                .iter()
                .any(|it| is_constrained(it.0))
        };
        if function.origin == Origin::Included && !is_compared && is_generic() {
            continue;
        }
        found.push((
            itself,
            if is_compared { size::KNOWN + aging.min(size::KNOWN) } else { size::RECENT + aging },
        ));
        let measure = function.measure.iter().filter(|it| it.functions().iter().any(is_own));
        let cost = size::KNOWN + aging.min(size::KNOWN);
        found.extend(measure.filter_map(|it| Some((it.flattened(LARGEST_PATTERN)?, cost))));
    }
    found.retain(|(term, _)| term.size() <= LARGEST_PATTERN && !term.vars().is_empty());
    cheapest_first(&mut found);
    found.truncate(MOST_PATTERNS);
    found
}

/// What the other functions of a mutual recursion measure, in terms of this one's formals.
fn borrowed(steps: &Steps, own: &[Vec<Costed>], member: usize) -> Vec<Costed> {
    let mut found = Vec::new();
    for step in steps.steps.iter().filter(|step| step.caller != step.callee) {
        let passed =
            steps.bindings(step).into_iter().filter_map(|(formal, arg)| match arg.vars()[..] {
                [only] => Some((formal, only)),
                _ => None,
            });
        let (lender, renaming): (usize, Bindings) = match member {
            _ if member == step.caller => {
                (step.callee, passed.map(|(a, b)| (a, Term::Var(b))).collect())
            }
            _ if member == step.callee => {
                (step.caller, passed.map(|(a, b)| (b, Term::Var(a))).collect())
            }
            _ => continue,
        };
        let distances = own[lender].iter().filter(|(term, _)| term.head() == Some(sym!("NFIX")));
        found.extend(distances.map(|(term, cost)| (term.substitute(&renaming), *cost)));
    }
    found
}

/// For each function of the recursion, its candidate sizes, cheapest first.
pub fn candidates(world: &World, steps: &Steps) -> Vec<Vec<Costed>> {
    let members = 0..steps.members.len();
    let materials: Vec<_> =
        members.map(|member| Material::new(&world.theory, steps, member)).collect();
    let own: Vec<_> = materials.iter().map(Material::own_sizes).collect();
    let inequalities = inequalities(world);
    let called =
        distinct(steps.steps.iter().flat_map(|step| step.terms()).flat_map(Term::functions));
    let patterns = patterns(world, &inequalities, &called);
    let related: FxHashSet<(Symbol, Symbol)> = (inequalities.iter().flat_map(Term::args))
        .flat_map(|side| {
            side.functions().into_iter().filter_map(|inner| Some((side.head()?, inner)))
        })
        .collect();
    let of_member = |(member, material): (usize, &Material)| {
        let mut changers: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
        for step in steps.steps.iter().filter(|step| step.callee == member) {
            for (formal, arg) in steps.bindings(step) {
                changers
                    .entry(formal)
                    .or_default()
                    .extend(arg.head().filter(|&it| world.is_opaque(it)));
            }
        }
        let mut found = [own[member].clone(), borrowed(steps, &own, member)].concat();
        found.extend(patterns.iter().flat_map(|pattern| material.instances(pattern)));
        found.retain(|(term, _)| material.changes(term));
        for (term, cost) in &mut found {
            let (vars, measuring) = (term.vars(), term.functions());
            let is_known = |&changer| measuring.iter().any(|&it| related.contains(&(it, changer)));
            if !vars.iter().filter_map(|var| changers.get(var)).flatten().all(is_known) {
                *cost += size::NEEDS_LEMMA;
            }
        }
        cheapest_first(&mut found);
        found
    };
    materials.iter().enumerate().map(of_member).collect()
}

/// Sums of the sizes, which come cheapest first.
pub fn sums(summands: &[Costed]) -> Vec<Costed> {
    let add = |a: &Term, b: &Term| Term::app(sym!("BINARY-+"), [a.clone(), b.clone()]);
    let double = |a: &Term| Term::app(sym!("BINARY-*"), [Term::int(2), a.clone()]);
    let mut found = Vec::new();
    for (place, (second, cost)) in summands.iter().enumerate() {
        for (first, _) in
            summands[..place].iter().filter(|(first, _)| first.args() != second.args())
        {
            let cost =
                cost + size::SUM + if first.head() == second.head() { 0.0 } else { size::BLEMISH };
            found.push((add(first, second), cost));
            found.push((add(&double(first), second), cost + size::WEIGHT));
            found.push((add(first, &double(second)), cost + size::WEIGHT));
        }
    }
    for head in distinct(summands.iter().map(|(term, _)| term.head())) {
        let is_alike = |(term, _): &&Costed| term.head() == head && term.size() == 2;
        let alike = summands.iter().filter(is_alike).rev().cloned();
        let total =
            alike.reduce(|(rest, dearest), (term, _)| (add(&term, &rest), dearest + size::SUM));
        found.extend(total.filter(|(term, _)| term.vars().len() > 2));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::fixtures::term;

    #[test]
    fn a_difference_has_one_constant_at_most() {
        let cases = [
            ("n", "i", 1, "(binary-+ '1 (binary-+ n (unary-- i)))"),
            ("'16", "i", 1, "(binary-+ '17 (unary-- i))"),
            ("n", "'1", 1, "n"),
            ("'0", "n", 0, "(unary-- n)"),
        ];
        for (high, low, extra, expected) in cases {
            assert_eq!(difference(&term(high), &term(low), extra), term(expected));
        }
    }
}
