//! Recurrent clustering: a function's value comes from the cluster of its definition, whose
//! features come from the values of the functions that it calls.

use rustc_hash::FxHashSet;

use super::builtin::BuiltIn;
use super::features::Point;
use super::item::Item;
use super::matrix::Matrix;
use super::params::{Params, Thoroughness};
use super::signature::{Signature, Signatures};
use super::stable;
use super::values::Values;
use crate::syntax::{Symbol, Term};
use crate::theory::{Origin, Theory};

struct DefinitionFeatures {
    signature: Signature,
    matrix: Matrix,
}

impl Values {
    /// Clusters the definitions of `roots` and of the functions under them, the lowest layers
    /// first. Values are kept once given: a function that lands among earlier ones takes their
    /// cluster's number. As in the paper, the granularity here is always the default.
    pub fn learn<'t>(
        roots: Vec<(&'t Theory, Symbol)>,
        signatures: &mut Signatures<'t>,
        params: Params,
        effort: Thoroughness,
    ) -> Values {
        let params = Params { algorithm: params.algorithm, ..Params::default() };
        let mut definitions = gather(roots, signatures, effort.definitions);
        definitions.sort_by_key(|definition| definition.signature.layer);
        let layers: Vec<_> =
            definitions.chunk_by(|a, b| a.signature.layer == b.signature.layer).collect();
        let (mut values, mut points, mut numbers) = (Values::default(), Vec::new(), 0);
        for band in layers.chunks(layers.len().div_ceil(effort.rounds).max(1)) {
            let earlier = points.len();
            let new = band.iter().copied().flatten();
            points.extend(new.map(|definition| Point::new(&definition.matrix, &values)));
            let all: Vec<&Point> = points.iter().collect();
            for cluster in stable::clusters(&all, params, effort.definition_runs) {
                let signature = |member: usize| definitions[member].signature;
                let known = cluster.members.iter().find_map(|m| values.cluster(signature(m.0)));
                let number = known.unwrap_or_else(|| {
                    numbers += 1;
                    numbers
                });
                for &(member, proximity) in cluster.members.iter().filter(|m| m.0 >= earlier) {
                    values.places.insert(signature(member).fingerprint, (number, proximity));
                }
            }
        }
        values
    }
}

/// Up to `limit` distinct definitions, the roots first and then those nearest under them.
fn gather<'t>(
    mut queue: Vec<(&'t Theory, Symbol)>,
    signatures: &mut Signatures<'t>,
    limit: usize,
) -> Vec<DefinitionFeatures> {
    let (mut definitions, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
    while let Some(&(theory, name)) = queue.get(next).filter(|_| definitions.len() < limit) {
        next += 1;
        let function = theory.function(name).filter(|_| BuiltIn::of(name).is_none());
        let Some(function) = function else { continue };
        let signature = signatures.of(theory, name);
        if seen.insert(signature.fingerprint) {
            let matrix = Matrix::of(Item::Definition(theory, name), signatures);
            definitions.push(DefinitionFeatures { signature, matrix });
            if function.origin != Origin::BuiltIn {
                let callees = function.body.iter().flat_map(Term::functions);
                queue.extend(callees.map(|callee| (theory, callee)));
            }
        }
    }
    definitions
}
