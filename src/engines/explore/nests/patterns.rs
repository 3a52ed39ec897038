//! Left sides for new rules: the stuck nests of a checkpoint, with the rest cut away.

use crate::conjecture::Tests;
use crate::eval::{Cases, Val};
use crate::logic::{
    World, atom, covers, destructed, flat_body, is_arithmetic, is_flag, measured, placeholder,
    root_variable, sides,
};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::engines::explore as tuning;

#[derive(Clone, Debug)]
pub struct Pattern {
    pub term: Term,
    /// What each variable stands for in the checkpoint.
    pub cut_out: Vec<(Symbol, Term)>,
    /// Whether only its truth matters there.
    pub is_test: bool,
    /// For a whole literal, the truth value that would prove the checkpoint.
    pub wanted: Option<bool>,
    pub cost: f32,
}

/// Which calls below the top one a pattern keeps.
#[derive(Clone, Copy)]
enum Keep<'a> {
    /// Those along a path of argument positions.
    Path(&'a [usize]),
    /// All down to a depth.
    Depth(usize),
}

struct Cutter<'a> {
    world: &'a World,
    /// Whether equal subterms become one variable, and constants stay.
    faithful: bool,
    cut_out: Vec<(Symbol, Term)>,
}

impl Cutter<'_> {
    fn call(&mut self, term: &Term, keep: Keep) -> Term {
        let keeps_constants = self.faithful
            || term.head().is_some_and(|head| {
                is_arithmetic(head) || [sym!("MV-NTH"), sym!("EQUAL"), sym!("<")].contains(&head)
            });
        let mut place = 0;
        term.map_args(|arg| {
            place += 1;
            let below = match keep {
                // A destructor says little alone, so it comes with the call that it takes apart.
                _ if root_variable(arg).is_some() || arg.head() == Some(sym!("IF")) => None,
                Keep::Path([first, rest @ ..]) if *first == place - 1 => Some(Keep::Path(rest)),
                Keep::Depth(depth @ 1..) => Some(Keep::Depth(depth - 1)),
                _ => None,
            };
            match (arg, below) {
                (Term::Const(value), _)
                    if keeps_constants
                        || is_flag(value) && !is_data(self.world, term, place - 1) =>
                {
                    arg.clone()
                }
                (Term::App(..), Some(below)) => self.through_destructors(arg, below),
                _ => self.variable(arg),
            }
        })
    }

    fn through_destructors(&mut self, term: &Term, keep: Keep) -> Term {
        // The field of a stobj is a part of it too.
        let field = term
            .call::<2>(sym!("NTH"))
            .filter(|[at, whole]| at.as_const().is_some() && whole.args().len() > 1);
        match destructed(term).or(field.map(|[_, whole]| whole)) {
            Some(whole) => term.map_args(|arg| {
                if arg == whole { self.through_destructors(arg, keep) } else { arg.clone() }
            }),
            None => self.call(term, keep),
        }
    }

    fn variable(&mut self, term: &Term) -> Term {
        let shared = self
            .cut_out
            .iter()
            .find(|(_, old)| self.faithful && old == term)
            .map(|(name, _)| *name);
        Term::Var(shared.unwrap_or_else(|| {
            let name = placeholder(self.cut_out.len());
            self.cut_out.push((name, term.clone()));
            name
        }))
    }
}

/// Whether the call only stores this argument, so that a symbol there selects nothing.
fn is_data(world: &World, call: &Term, place: usize) -> bool {
    let function = call.head().and_then(|head| world.theory.function(head));
    function.and_then(|it| Some((Term::Var(*it.formals.get(place)?), flat_body(it)?))).is_some_and(
        |(formal, body)| {
            let mut users = body.subterms().filter(|it| it.args().contains(&formal));
            users.all(|it| it.head() == call.head() || it.head() == Some(sym!("CONS")))
        },
    )
}

/// The patterns of a checkpoint, most promising first.
pub fn patterns(world: &World, statement: &Statement) -> Vec<Pattern> {
    let mut found: Vec<Pattern> = Vec::new();
    let mut add = |mut pattern: Pattern, extra: f32| {
        pattern.cost += extra + pattern.term.size() as f32 / tuning::NODES_PER_COST;
        match found.iter_mut().find(|old| old.term == pattern.term) {
            Some(old) if old.cost <= pattern.cost => {}
            Some(old) => *old = pattern,
            None => found.push(pattern),
        }
    };
    let hyps = statement.hyps.iter().map(|hyp| (hyp, false, tuning::IN_HYPOTHESIS));
    for (literal, is_conclusion, extra) in hyps.chain([(&statement.conclusion, true, 0.0)]) {
        let atom = atom(literal);
        for term in atom
            .subterms()
            .filter(|term| world.opaque_calls(term) > 0 && term.head() != Some(sym!("IF")))
        {
            let is_test = std::ptr::eq(term, atom);
            // What an induction hypothesis speaks of is not what the step is stuck on.
            let is_known =
                statement.hyps.iter().any(|hyp| sides(hyp).is_some() && hyp.contains(term));
            let extra = if is_known { tuning::IN_INDUCTION_HYPOTHESIS } else { extra };
            for pattern in cuts(world, term, is_test) {
                add(
                    Pattern {
                        wanted: is_test.then_some(is_conclusion == (atom == literal)),
                        ..pattern
                    },
                    extra,
                );
            }
            for pattern in tuning::BENEATH.gate(|| world.beneath(term)).iter().filter_map(|nest| {
                cuts(world, nest, false)
                    .into_iter()
                    .find(|cut| !cut.is_bare() && world.opaque_calls(&cut.term) > 1)
            }) {
                add(pattern, extra + tuning::UNOPENED);
            }
        }
    }
    // The value of a plain definition is its body, which a hint can enable.
    let is_recursive = |term: &Term| {
        term.head().and_then(|head| world.theory.function(head)).is_some_and(Function::is_recursive)
    };
    found.retain(|pattern| pattern.is_test || !pattern.is_bare() || is_recursive(&pattern.term));
    // An invention is the way to say something, and no rule should say it otherwise.
    found.retain(|pattern| {
        world.opaque_calls(&pattern.term) > 1
            || !pattern.term.head().is_some_and(|it| world.is_invented(it))
    });
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    // A rule for a bare call makes those for its nests needless, so it goes before the first of them.
    for bare in 0..found.len() {
        let first = found.iter().position(|other| other.term.head() == found[bare].term.head());
        if let Some(first) = first.filter(|_| found[bare].is_bare()) {
            found[first..=bare].rotate_right(1);
        }
    }
    found
}

fn cuts(world: &World, term: &Term, is_test: bool) -> Vec<Pattern> {
    let is_relation = [sym!("EQUAL"), sym!("<")].map(Some).contains(&term.head());
    let extra = match term.head() {
        _ if world.is_opaque_call(term) => 0.0,
        Some(head) if is_arithmetic(head) || head == sym!("CONS") => tuning::PRIMITIVE_HEAD,
        _ if is_relation && term.args().iter().all(|arg| arg.as_const().is_none()) => {
            tuning::PRIMITIVE_HEAD
        }
        _ => tuning::PLAIN_HEAD,
    };
    let recurs_on =
        term.head().and_then(|head| world.theory.function(head)).map(measured).unwrap_or_default();
    let mut found = Vec::new();
    let mut add = |keep: Keep, faithful: bool, cost: f32| {
        let mut cutter = Cutter { world, faithful, cut_out: Vec::new() };
        let term = cutter.call(term, keep);
        if world.opaque_calls(&term) > 0
            && term.size() <= tuning::LARGEST_PATTERN
            && !cutter.cut_out.is_empty()
        {
            // Such a term is what an induction step leaves of a variable.
            let steps_down = term.subterms().any(|part| {
                part.call(sym!("BINARY-+")).is_some_and(|[step, _]| *step == Term::int(-1))
            });
            let cost = cost + extra + if steps_down { tuning::STEPS_DOWN } else { 0.0 };
            found.push(Pattern { term, cut_out: cutter.cut_out, is_test, wanted: None, cost });
        }
    };
    if world.is_opaque_call(term) {
        // ACL2's own recognisers have no simpler form, and that of a plain definition is its body.
        let function = term.head().and_then(|head| world.theory.function(head));
        if function.is_some_and(|function| {
            function.is_recursive() && (function.origin != Origin::BuiltIn || term.args().len() > 1)
        }) {
            add(Keep::Depth(0), false, tuning::BARE);
            add(Keep::Depth(0), true, tuning::BARE_SPECIAL);
        } else if term.args().iter().any(|arg| [Term::NIL, Term::int(0)].contains(arg)) {
            // But what it does with nothing is a lemma that such a definition often has.
            add(Keep::Depth(0), true, tuning::OF_NOTHING);
        }
    }
    for (outer, arg) in
        term.args().iter().enumerate().filter(|(_, arg)| arg.head().is_some() && !is_relation)
    {
        // A call is stuck on the argument that it recurs on.
        let aside =
            if recurs_on.is_empty() || recurs_on.contains(&outer) { 0.0 } else { tuning::ASIDE };
        add(Keep::Path(&[outer]), false, aside);
        add(Keep::Path(&[outer]), true, aside + tuning::SPECIAL);
        for inner in (0..arg.args().len()).filter(|&inner| arg.args()[inner].head().is_some()) {
            add(Keep::Path(&[outer, inner]), true, aside + tuning::THREE_DEEP);
        }
    }
    let nested = term.args().iter().filter(|arg| world.is_opaque_call(arg)).count();
    add(
        Keep::Depth(1),
        true,
        if nested > 1 { tuning::SEVERAL_NESTED } else { tuning::ALL_ARGUMENTS },
    );
    add(Keep::Depth(2), true, tuning::ALL_THREE_DEEP);
    found
}

impl Pattern {
    pub fn is_bare(&self) -> bool {
        self.term.args().len() == self.cut_out.len()
            && self.term.args().iter().all(|arg| arg.as_var().is_some())
    }

    /// A term of the checkpoint in the pattern's variables, if it can be said in them.
    pub fn express(&self, term: &Term) -> Option<Term> {
        if let Some((name, _)) =
            self.cut_out.iter().find(|(_, old)| old == term && old.as_const().is_none())
        {
            return Some(Term::Var(*name));
        }
        match term {
            Term::Const(_) => Some(term.clone()),
            Term::App(head, args) => Some(Term::App(
                *head,
                args.iter().map(|arg| self.express(arg)).collect::<Option<_>>()?,
            )),
            _ => None,
        }
    }
}

/// Whether a claim about the pattern's variables is false in one of the checkpoint's cases.
pub fn fails_at(tests: &mut Tests, claim: &Term, pattern: &Pattern, cases: &Cases) -> bool {
    let instance = claim.substitute(&pattern.cut_out);
    covers(&cases.vars, &instance) && tests.values(&instance, cases).contains(&Val::NIL)
}
