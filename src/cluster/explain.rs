//! What the members of a cluster have in common, in words and in numbers.

use rustc_hash::FxHashSet;

use super::builtin::{BuiltIn, Family};
use super::features::{Trait, traits};
use super::matrix::{MatrixNode, SIDE};
use super::signature::{RecursionPattern, Signatures};
use super::space::Space;
use crate::syntax::{Package, Symbol, distinct, print, sym};
use crate::theory::Theory;

/// A feature names this many of the functions that have it.
const EXAMPLES: usize = 3;

/// A feature that every member has, at the same depth.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Shared {
    pub depth: u8,
    pub in_hypothesis: bool,
    /// Such as `EQUAL`, or `an accumulating function (HELPER, QREV)`.
    pub feature: String,
}

type Placed = (bool, u8, Trait);

impl Space {
    /// For each node of the first member, the most particular thing that a node of every other
    /// has too: those of the conclusion first, from the root down.
    pub fn shared(&self, members: &[usize]) -> Vec<Shared> {
        let nodes = |&member: &usize| self.matrices[member].nodes.iter();
        let sets = members.iter().map(|member| {
            nodes(member).flat_map(|node| self.placed(node)).collect::<FxHashSet<Placed>>()
        });
        let common = sets.reduce(|all, next| &all & &next).unwrap_or_default();
        let best = |node| self.placed(node).into_iter().rfind(|placed| common.contains(placed));
        let mut found = distinct(members.iter().take(1).flat_map(nodes).filter_map(best));
        found.sort_by_key(|&(in_hypothesis, depth, _)| (in_hypothesis, depth));
        let described = found.into_iter().filter_map(|placed| {
            // Any two hypotheses are calls of some arity.
            if matches!(placed, (true, _, Trait::Column(_))) {
                return None;
            }
            let bearers = members.iter().flat_map(nodes);
            let bearers = bearers.filter(|node| self.placed(node).contains(&placed));
            let (in_hypothesis, depth, shared) = placed;
            Some(Shared { depth, in_hypothesis, feature: describe(shared, bearers)? })
        });
        distinct(described)
    }

    fn placed(&self, node: &MatrixNode) -> Vec<Placed> {
        let mut placed = Vec::new();
        traits(node, &self.values, |found| placed.push((node.in_hypothesis, node.depth, found)));
        placed
    }

    /// The item's matrix, by depth and then by column, with the values of each cell's nodes.
    pub fn cells(&self, item: usize) -> Vec<Vec<Vec<f64>>> {
        let mut rows = vec![vec![Vec::new(); SIDE.into()]; SIDE.into()];
        for node in &self.matrices[item].nodes {
            let value = (self.values.of(node) * 1e4).round() / 1e4;
            rows[usize::from(node.depth)][usize::from(node.column)].push(value);
        }
        rows
    }

    /// Two keys for a function: one that it shares with those that are the same, whatever their
    /// names, and one that it shares with its group or cluster.
    pub fn keys<'t>(
        &self,
        theory: &'t Theory,
        function: Symbol,
        signatures: &mut Signatures<'t>,
    ) -> (String, String) {
        if let Some(BuiltIn { group, place }) = BuiltIn::of(function) {
            return (format!("g{}.{place}", group as u8), format!("g{}", group as u8));
        }
        let signature = signatures.of(theory, function);
        let same = format!("{:x}", signature.fingerprint);
        let alike = self.values.cluster(signature).map(|number| format!("c{number}"));
        (same.clone(), alike.unwrap_or(same))
    }
}

/// `None` for what nearly every term has.
fn describe<'n>(shared: Trait, bearers: impl Iterator<Item = &'n MatrixNode>) -> Option<String> {
    let written = distinct(bearers.map(|node| &node.written));
    let first = *written.first()?;
    let examples = || {
        let names = written.iter().filter_map(|name| name.as_symbol());
        let mut names = distinct(names.map(|name| name.to_string()));
        if names.len() > EXAMPLES {
            names.splice(EXAMPLES.., ["...".to_string()]);
        }
        names.join(", ")
    };
    let kind = match shared {
        Trait::Column(0) | Trait::Variable(_) => return None,
        Trait::Constant(_) if written.len() == 1 && !first.is_cons() => {
            return Some(print(first, &Package::acl2()));
        }
        Trait::Column(1) | Trait::Constant(_) => return Some("a constant".into()),
        Trait::BuiltIn(_) if first.as_symbol() == Some(sym!("IMPLIES")) => return None,
        Trait::BuiltIn(_) => return first.as_symbol().map(|name| name.to_string()),
        Trait::Definition(_) if written.len() == 1 => return Some(examples()),
        Trait::Recurs(RecursionPattern::Accumulating) => {
            return Some("an accumulating tail call".into());
        }
        Trait::Recurs(RecursionPattern::Scanning) => return Some("a recursive tail call".into()),
        Trait::Recursion | Trait::Measure(_) | Trait::Recurs(_) => {
            return Some("a recursive call".into());
        }
        Trait::Column(column) => return Some(format!("a call of arity {}", column - 1)),
        Trait::Group(Family::Recogniser) => "a type test",
        Trait::Group(Family::Constructor) => "a constructor",
        Trait::Group(Family::Accessor) => "an accessor",
        Trait::Group(Family::Arithmetic) => "arithmetic",
        Trait::Group(Family::Comparison) => "a comparison or IF",
        Trait::Group(Family::Connective) => "a connective",
        Trait::Defined => "a defined function",
        Trait::Scheme(RecursionPattern::Opaque) => "a function with no known body",
        Trait::Scheme(RecursionPattern::NonRecursive) => "a non-recursive function",
        Trait::Scheme(RecursionPattern::Accumulating) => "an accumulating function",
        Trait::Scheme(RecursionPattern::Scanning) => "a tail-recursive function",
        Trait::Scheme(RecursionPattern::Building) => "a recursive function",
        Trait::Cluster(_) => "functions defined alike",
        Trait::Definition(_) => "one definition",
    };
    Some(format!("{kind} ({})", examples()))
}
