//! What stays the same while an obligation is pursued.

use std::sync::{Arc, Mutex};

use super::court::Court;
use super::options::Options;
use super::provers::{Provers, Trouble};
use super::recollection::with_stored_proofs;
use crate::acl2::Failure;
use crate::obligation::{Approach, Context, Obligation};
use crate::resilience::lock;
use crate::syntax::{Symbol, Term, Value, distinct};
use crate::theory::Theory;

pub struct Dossier {
    pub failure: Arc<Failure>,
    pub options: Arc<Options>,
    pub obligation: Box<dyn Obligation>,
    pub approaches: Vec<Approach>,
    pub theory: Arc<Theory>,
    pub court: Court,
    roots: Vec<Symbol>,
    /// The most that the engines have been shown.
    widest: Mutex<Arc<Theory>>,
}

fn fetch(
    court: &Court,
    roots: &[Symbol],
    width: usize,
    options: &Options,
) -> Result<Arc<Theory>, Trouble> {
    let theory = court.provers.theory(&court.prelude, roots, width)?;
    Ok(Arc::new(with_stored_proofs(theory, options.proofs.as_ref())))
}

impl Dossier {
    pub fn open(
        failure: Arc<Failure>,
        options: Arc<Options>,
        mut obligation: Box<dyn Obligation>,
        provers: Arc<Provers>,
    ) -> Result<Dossier, Trouble> {
        let court = Court { provers, prelude: obligation.prelude() };
        obligation.complete(&court);
        let stuck = failure.checkpoints.iter().flat_map(|it| &it.clause).flat_map(Term::functions);
        let roots = distinct(obligation.roots().into_iter().chain(stuck));
        let theory = fetch(&court, &roots, 1, &options)?;
        let widest = Mutex::new(Arc::clone(&theory));
        let mut dossier = Dossier {
            failure,
            options,
            obligation,
            approaches: Vec::new(),
            theory,
            court,
            roots,
            widest,
        };
        dossier.approaches = dossier.obligation.approaches(&dossier.context());
        let is_local = |node: &Value| {
            node.as_symbol().is_some_and(|name| dossier.options.local_functions.contains(&name))
        };
        dossier
            .approaches
            .retain(|it| !it.amendments.iter().any(|it| it.value.nodes().any(is_local)));
        Ok(dossier)
    }

    /// The theory through windows this many times as wide as the first.
    pub fn widen(&self, width: usize) -> Option<Arc<Theory>> {
        let theory = fetch(&self.court, &self.roots, width, &self.options).ok()?;
        *lock(&self.widest) = theory.clone();
        Some(theory)
    }

    /// Whether the theorem is known to be an enabled rule.
    pub fn is_active(&self, name: Symbol) -> bool {
        lock(&self.widest).theorem(name).is_some_and(|it| it.enabled && !it.classes.is_empty())
    }

    pub fn context(&self) -> Context<'_> {
        Context {
            theory: &self.theory,
            package: &self.failure.package,
            acl2: &self.court,
            locals: &self.options.local_functions,
        }
    }
}
