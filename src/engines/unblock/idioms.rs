//! What the users of a library include and write, as data.

use crate::engines::method::Request;
use crate::logic::{Candidate, Hint, World, Written};
use crate::syntax::{Symbol, Term, Value, distinct, list, sym};
use crate::theory::Origin;
use crate::tuning::hints::steering as tuning;

struct Idiom {
    /// It is for goals with one of these functions beneath them.
    about: &'static str,
    book: &'static str,
    rulesets: &'static str,
    enabled: &'static str,
    /// The macro of a computed hint.
    hint: &'static str,
}

const BITS: &str = "ASH BINARY-LOGAND BINARY-LOGIOR BINARY-LOGXOR LOGNOT LOGBITP LOGCOUNT \
                    INTEGER-LENGTH LOGHEAD$INLINE LOGTAIL$INLINE LOGAPP LOGCDR$INLINE";

const fn book(about: &'static str, book: &'static str) -> Idiom {
    Idiom { about, book, rulesets: "", enabled: "", hint: "" }
}

const IDIOMS: [Idiom; 8] = [
    book(BITS, "centaur/bitops/ihsext-basics"),
    book(BITS, "ihs/logops-lemmas"),
    Idiom { hint: "LOGBITP-REASONING", ..book(BITS, "centaur/bitops/equal-by-logbitp") },
    book("FLOOR MOD", "ihs/quotient-remainder-lemmas"),
    book("SUBSETP-EQUAL", "std/lists/sets"),
    book("COERCE", "std/strings/coerce"),
    Idiom {
        rulesets: "IHSEXT-INDUCTIONS IHSEXT-RECURSIVE-REDEFS",
        enabled: "B-AND B-IOR B-XOR B-NOT",
        ..book(BITS, "centaur/bitops/ihsext-basics")
    },
    Idiom {
        enabled: "SET::DOUBLE-CONTAINMENT SET::PICK-A-POINT-SUBSET-STRATEGY",
        ..book("SET::INSERT SET::UNION SET::INTERSECT SET::DIFFERENCE SET::DELETE", "std/osets/top")
    },
];

fn symbols(names: &str) -> impl Iterator<Item = Symbol> {
    names.split_whitespace().map(|name| match name.split_once("::") {
        Some((package, name)) => Symbol::intern(package.as_bytes(), name.as_bytes()),
        None => Symbol::acl2(name),
    })
}

impl Idiom {
    fn hints(&self, world: &World, goal: &Term) -> Vec<Hint> {
        let rulesets = symbols(self.rulesets).map(|it| list![sym!(:"RULESET"), it]);
        let enabled = rulesets.chain(symbols(self.enabled).map(Value::Sym)).map(Written::Enable);
        let computed = symbols(self.hint).map(|it| Written::Later(list![it]));
        let mut hints = Vec::from_iter(enabled.chain(computed).map(Hint::Written));
        if !self.rulesets.is_empty() {
            hints.extend(self.in_step(world, goal));
        }
        hints
    }

    /// Opens the user's own recursions along with the library's, whose induction is to lead.
    fn in_step(&self, world: &World, goal: &Term) -> Vec<Hint> {
        let is_own = |call: &&Term| {
            let function = call.head().and_then(|it| world.theory.function(it));
            function.is_some_and(|it| it.is_recursive() && it.origin == Origin::User)
        };
        let own = distinct(goal.subterms().filter(is_own));
        let leading = goal.subterms().find(|call| {
            symbols(self.about).any(|it| call.head() == Some(it))
                && call.vars().len() == call.size() - 1
                && own.iter().any(|it| it.args().contains(call))
        });

        let opening = leading.into_iter().flat_map(|call| {
            let calls = own.iter().map(|&it| (Vec::new(), it.clone())).collect();
            [Hint::Induct(call.clone()), Hint::Expand(calls)]
        });
        opening.chain(self.opening(world, goal)).collect()
    }

    /// Of all that stands between the goal and the library.
    fn opening(&self, world: &World, goal: &Term) -> Option<Hint> {
        let mut closed = world.disabled(world.under(&goal.functions(), 1));
        closed.retain(|&it| !world.is_abstraction(it) && symbols(self.about).all(|own| own != it));
        (!closed.is_empty()).then_some(Hint::Enable(closed))
    }
}

/// ACL2 opens some of these functions into terms that no book speaks of, so it goes by the goal.
pub fn idioms(world: &World, request: &Request) -> Vec<Candidate> {
    let goal = &request.impasse.goal;
    let is_open = |it: &crate::theory::Function| {
        it.origin != Origin::BuiltIn && !world.is_abstraction(it.name)
    };
    let reached = world.theory.reach(goal.functions(), is_open);
    let fits =
        |idiom: &&Idiom| symbols(idiom.about).any(|name| reached.iter().any(|it| it.0 == name));
    let (mut found, mut plain, mut books) = (Vec::new(), 0, 0);
    let mut offer =
        |hints: Vec<Hint>, cost| found.push(Candidate::hint(Hint::Together(hints), cost));
    for idiom in IDIOMS.iter().filter(fits) {
        let mut hints = idiom.hints(world, &goal.conclusion);
        let opening = idiom.opening(world, &goal.conclusion).filter(|_| hints.is_empty());
        if !hints.is_empty() {
            // If the world lacks the book, ACL2 refuses these at once.
            offer(hints.clone(), tuning::IDIOM.at(plain));
            plain += 1;
        }
        if !request.index().hides(idiom.book) {
            hints.push(Hint::system_book(idiom.book));
            offer(hints.clone(), tuning::IDIOM_BOOK.at(books));
            if let Some(opening) = opening {
                offer([hints, vec![opening]].concat(), tuning::IDIOM_BOOK.at(books + 1));
            }
            books += 1;
        }
    }
    found
}
