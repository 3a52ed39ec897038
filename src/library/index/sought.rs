//! What a user looks a theorem up by.

use super::installation::Spelling;
use super::pattern::{self, Bound, FlatPattern, PatternNode, name_key};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::Statement;

/// Hypotheses that are looked for. Each may be tried against each of a theorem's.
const MOST_HYPOTHESES: usize = 6;

pub enum Sought {
    /// The key of a theorem's name, or of a function that it calls.
    Name(u32),
    /// A subterm.
    Term(FlatPattern),
    /// A conclusion, and then some of the hypotheses that it has; as the arguments of one call.
    Rule(FlatPattern),
}

impl Sought {
    pub fn name(name: Symbol, spelling: &Spelling) -> Sought {
        Sought::Name(name_key(spelling.written(spelling.function(name)).name()))
    }

    pub fn term(term: &Term, spelling: &Spelling) -> Sought {
        let Statement { hyps, conclusion } = Statement::from_formula(term);
        if hyps.is_empty() || hyps.len() > MOST_HYPOTHESES {
            return Sought::Term(FlatPattern::new(term, spelling));
        }
        let parts = Term::app(sym!("IMPLIES"), [conclusion].into_iter().chain(hyps));
        Sought::Rule(FlatPattern::new(&parts, spelling))
    }

    /// If the theorem of this name and formula is one: the size of the part that is.
    pub fn found_in(&self, name: Symbol, formula: &FlatPattern) -> Option<usize> {
        self.size_in(name_key(name.name()), formula.nodes())
    }

    pub(super) fn size_in(&self, name: u32, nodes: &[PatternNode]) -> Option<usize> {
        match self {
            Sought::Name(key) if *key == name => Some(0),
            Sought::Name(key) => {
                let call = nodes.iter().position(|&it| pattern::function(it) == Some(*key))?;
                // No short theorem about the function goes before the one that has its name.
                Some(nodes.len() + pattern::split(&nodes[call..]).0.len())
            }
            Sought::Term(term) => pattern::occurrence(term.nodes(), nodes).map(<[_]>::len),
            Sought::Rule(rule) => {
                let (mut hyps, mut conclusion) = (Vec::new(), nodes);
                while let Some([hyp, rest]) = call(b"IMPLIES", conclusion).as_deref() {
                    add_conjuncts(hyp, &mut hyps);
                    conclusion = rest;
                }
                let (wanted, mut bound) = (call(b"IMPLIES", rule.nodes())?, Bound::new());
                (pattern::extends(wanted[0], conclusion, &mut bound)
                    && are_among(&wanted[1..], &hyps, &bound))
                .then_some(conclusion.len())
            }
        }
    }
}

/// The arguments, if the nodes start with a call of this function.
fn call<'a>(function: &[u8], nodes: &'a [PatternNode]) -> Option<Vec<&'a [PatternNode]>> {
    let (&head, mut rest) = nodes.split_first()?;
    let argument = |_| {
        let own;
        (own, rest) = pattern::split(rest);
        own
    };
    (pattern::function(head) == Some(name_key(function)))
        .then(|| (0..pattern::arity(head)).map(argument).collect())
}

fn add_conjuncts<'a>(nodes: &'a [PatternNode], found: &mut Vec<&'a [PatternNode]>) {
    let nil = FlatPattern::new(&Term::NIL, &Spelling::default());
    let mut pending = vec![nodes];
    while let Some(next) = pending.pop() {
        match call(b"IF", next).as_deref() {
            Some(&[first, rest, otherwise]) if otherwise == nil.nodes() => {
                pending.extend([rest, first])
            }
            _ => found.push(next),
        }
    }
}

/// Whether each pattern matches a term of its own.
fn are_among<'a>(
    patterns: &[&[PatternNode]],
    terms: &[&'a [PatternNode]],
    bound: &Bound<'a>,
) -> bool {
    let Some((first, rest)) = patterns.split_first() else { return true };
    // A variable of its own matches anything, so there is no other choice worth trying.
    let is_blank = matches!(**first, [node] if pattern::is_new_variable(node, bound));
    (0..terms.len()).take(if is_blank { 1 } else { usize::MAX }).any(|place| {
        let (mut bound, others) = (bound.clone(), [&terms[..place], &terms[place + 1..]].concat());
        pattern::extends(first, terms[place], &mut bound)
            && are_among(rest, if is_blank { terms } else { &others }, &bound)
    })
}
