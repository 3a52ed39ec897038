//! What stays the same while an obligation is pursued.

use std::sync::Arc;

use super::court::Court;
use super::options::Options;
use super::provers::{Provers, Trouble};
use crate::acl2::Failure;
use crate::obligation::{Approach, Context, Obligation};
use crate::syntax::{Term, Value, distinct};
use crate::theory::Theory;

pub struct Dossier {
    pub failure: Arc<Failure>,
    pub options: Arc<Options>,
    pub obligation: Box<dyn Obligation>,
    pub approaches: Vec<Approach>,
    pub theory: Arc<Theory>,
    pub court: Court,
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
        let theory = Arc::new(court.provers.theory(&court.prelude, &roots)?);
        let mut dossier =
            Dossier { failure, options, obligation, approaches: Vec::new(), theory, court };
        dossier.approaches = dossier.obligation.approaches(&dossier.context());
        let is_local = |node: &Value| {
            node.as_symbol().is_some_and(|name| dossier.options.local_functions.contains(&name))
        };
        dossier
            .approaches
            .retain(|it| !it.amendments.iter().any(|it| it.value.nodes().any(is_local)));
        Ok(dossier)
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
