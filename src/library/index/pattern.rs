//! Terms as flat rows of hashes, which can be matched where they lie on disk.

use smallvec::SmallVec;

use super::installation::Spelling;
use crate::cluster::stable_hash;
use crate::syntax::{Symbol, Term};

/// A call comes before its arguments. The low four bits are the arity or one of the tags below,
/// and the rest are a [`name_key`], a constant's hash or a variable's number.
pub type PatternNode = [u8; 4];

const TAG: u32 = 15;
const CONSTANT: u32 = 14;
const VARIABLE: u32 = 15;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FlatPattern(Vec<PatternNode>);

/// The same for symbols that differ only in package, since a book's imports are not known.
pub const fn name_key(mut name: &[u8]) -> u32 {
    let mut hash = 0x811c_9dc5_u32;
    while let [byte, rest @ ..] = name {
        (hash, name) = ((hash ^ *byte as u32).wrapping_mul(0x0100_0193), rest);
    }
    (hash ^ hash << 28) & !TAG
}

impl FlatPattern {
    /// Each `_` is a variable of its own.
    pub fn new(term: &Term, spelling: &Spelling) -> FlatPattern {
        let (mut nodes, mut variables) = (Vec::new(), Vec::<Symbol>::new());
        let mut pending: SmallVec<[&Term; 16]> = smallvec::smallvec![term];
        while let Some(term) = pending.pop() {
            let node = match term {
                Term::Var(name) => {
                    let known = variables.iter().position(|it| it == name && name.name() != b"_");
                    variables.extend(known.is_none().then_some(name));
                    (known.unwrap_or(variables.len() - 1) as u32) << 4 | VARIABLE
                }
                Term::Const(value) => stable_hash(value) as u32 & !TAG | CONSTANT,
                Term::Let(..) => CONSTANT,
                Term::App(function, args) => {
                    let args = &args[..args.len().min(CONSTANT as usize - 1)];
                    pending.extend(args.iter().rev());
                    name_key(spelling.written(*function).name()) | args.len() as u32
                }
            };
            nodes.push(node.to_le_bytes());
        }
        FlatPattern(nodes)
    }

    pub(super) fn nodes(&self) -> &[PatternNode] {
        &self.0
    }
}

/// A call's [`name_key`].
pub fn function(node: PatternNode) -> Option<u32> {
    let node = u32::from_le_bytes(node);
    (node & TAG < CONSTANT).then_some(node & !TAG)
}

pub fn is_variable(node: PatternNode) -> bool {
    u32::from_le_bytes(node) & TAG == VARIABLE
}

pub fn arity(node: PatternNode) -> usize {
    function(node).map_or(0, |_| usize::from(node[0] & TAG as u8))
}

/// The term that the nodes start with, and what follows it.
pub fn split(nodes: &[PatternNode]) -> (&[PatternNode], &[PatternNode]) {
    let (mut length, mut wanted) = (0, 1);
    while let Some(&node) = nodes.get(length).filter(|_| wanted > 0) {
        (length, wanted) = (length + 1, wanted - 1 + arity(node));
    }
    nodes.split_at(length)
}

/// The terms that a pattern's variables stand for, by their numbers.
pub type Bound<'a> = SmallVec<[&'a [PatternNode]; 8]>;

pub fn is_new_variable(node: PatternNode, bound: &Bound) -> bool {
    is_variable(node) && u32::from_le_bytes(node) as usize >> 4 >= bound.len()
}

/// Whether a node that is no variable matches another. The function `_` stands for any.
fn fits(pattern: PatternNode, node: PatternNode) -> bool {
    const BLANK: u32 = name_key(b"_");
    pattern == node
        || function(pattern) == Some(BLANK)
            && function(node).is_some()
            && arity(node) == arity(pattern)
}

/// Whether the term that `nodes` start with is an instance of the pattern.
pub fn matches(pattern: &[PatternNode], nodes: &[PatternNode]) -> bool {
    extends(pattern, nodes, &mut Bound::new())
}

/// The same where some variables are bound already.
pub fn extends<'a>(
    pattern: &[PatternNode],
    mut nodes: &'a [PatternNode],
    bound: &mut Bound<'a>,
) -> bool {
    for &node in pattern {
        let length = if is_variable(node) { split(nodes).0.len() } else { 1 };
        let Some(taken) = nodes.split_off(..length) else { return false };
        if !is_variable(node) {
            if !fits(node, taken[0]) {
                return false;
            }
        } else if let Some(&earlier) = bound.get(u32::from_le_bytes(node) as usize >> 4) {
            if earlier != taken {
                return false;
            }
        } else {
            bound.push(taken);
        }
    }
    true
}

/// The smallest subterm that is an instance of the pattern.
pub fn occurrence<'a>(
    pattern: &[PatternNode],
    nodes: &'a [PatternNode],
) -> Option<&'a [PatternNode]> {
    let head = *pattern.first()?;
    let (mut at, mut smallest) = (0, None::<&[PatternNode]>);
    while at < nodes.len() {
        if fits(head, nodes[at]) && matches(pattern, &nodes[at..]) {
            let found = split(&nodes[at..]).0;
            smallest = smallest.filter(|known| known.len() <= found.len()).or(Some(found));
        }
        at += 1;
    }
    smallest
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::syntax::Bindings;

    fn terms() -> impl Strategy<Value = Term> {
        let leaves = prop_oneof![
            "[XY]".prop_map(|name| Term::Var(Symbol::acl2(name))),
            (0..2i64).prop_map(Term::int)
        ];
        leaves.prop_recursive(3, 12, 2, |inner| {
            ("[FG]", prop::collection::vec(inner, 1..3))
                .prop_map(|(name, args)| Term::app(Symbol::acl2(name), args))
        })
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 2000, ..Config::default() })]
        #[test]
        fn agrees_with_matching_on_terms(pattern in terms(), term in terms()) {
            let [flat, whole] = [&pattern, &term].map(|it| FlatPattern::new(it, &Spelling::default()));
            let is_instance = |part: &Term| pattern.matches(part, &mut Bindings::new());
            prop_assert_eq!(matches(flat.nodes(), whole.nodes()), is_instance(&term));
            if pattern.head().is_some() {
                prop_assert_eq!(occurrence(flat.nodes(), whole.nodes()).is_some(), term.subterms().any(is_instance));
            }
        }
    }
}
