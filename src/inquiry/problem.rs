//! What stays the same while an obligation is searched on.

use std::sync::{Arc, Mutex};

use super::client::Client;
use super::options::Options;
use super::provers::{Provers, Trouble};
use super::recollection::with_stored_proofs;
use crate::acl2::Failure;
use crate::obligation::{Approach, Context, Obligation};
use crate::resilience::lock;
use crate::syntax::{Symbol, Term, Value, distinct};
use crate::theory::Theory;

pub struct Problem {
    pub failure: Arc<Failure>,
    pub options: Arc<Options>,
    pub obligation: Box<dyn Obligation>,
    pub approaches: Vec<Approach>,
    pub theory: Arc<Theory>,
    pub acl2: Client,
    roots: Vec<Symbol>,
    /// The most that the engines have been shown.
    widest: Mutex<Arc<Theory>>,
}

fn fetch(
    acl2: &Client,
    roots: &[Symbol],
    width: usize,
    options: &Options,
) -> Result<Arc<Theory>, Trouble> {
    let theory = acl2.provers.theory(&acl2.prelude, roots, width)?;
    Ok(Arc::new(with_stored_proofs(theory, options.proofs.as_ref())))
}

impl Problem {
    pub fn open(
        failure: Arc<Failure>,
        options: Arc<Options>,
        mut obligation: Box<dyn Obligation>,
        provers: Arc<Provers>,
    ) -> Result<Problem, Trouble> {
        let acl2 = Client { provers, prelude: obligation.prelude() };
        obligation.complete(&acl2);
        let stuck = failure.checkpoints.iter().flat_map(|it| &it.clause).flat_map(Term::functions);
        let roots = distinct(obligation.roots().into_iter().chain(stuck));
        let theory = fetch(&acl2, &roots, 1, &options)?;
        let widest = Mutex::new(Arc::clone(&theory));
        let mut problem = Problem {
            failure,
            options,
            obligation,
            approaches: Vec::new(),
            theory,
            acl2,
            roots,
            widest,
        };
        problem.approaches = problem.obligation.approaches(&problem.context());
        let is_local = |node: &Value| {
            node.as_symbol().is_some_and(|name| problem.options.local_functions.contains(&name))
        };
        problem
            .approaches
            .retain(|it| !it.amendments.iter().any(|it| it.value.nodes().any(is_local)));
        Ok(problem)
    }

    /// The theory through windows this many times as wide as the first.
    pub fn widen(&self, width: usize) -> Option<Arc<Theory>> {
        let theory = fetch(&self.acl2, &self.roots, width, &self.options).ok()?;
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
            acl2: &self.acl2,
            locals: &self.options.local_functions,
        }
    }
}
