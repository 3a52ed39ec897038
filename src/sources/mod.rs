//! Which earlier theorems and functions the engines take as models for a goal. Every engine that
//! chooses among them asks here, so that one switch changes what they all go by.

mod carrying;
mod correspondence;
mod functions;
#[cfg(test)]
mod tests;
mod theorems;

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::cluster::{Params, likeness};
use crate::library::Library;
use crate::resilience::lock;
use crate::syntax::Symbol;
use crate::theory::{Statement, Theorem, Theory};
pub use carrying::{Carrier, Glossary};
pub use likeness::Likeness;
pub use theorems::shortlist;

/// Where theorems are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// All the session's, and the nearest of the learned books'.
    Near,
    /// The nearest in the index; all but a few of them show something of their proofs.
    Books,
}

/// A theorem as a model for a goal.
#[derive(Clone, Debug)]
pub struct Neighbour {
    /// The session's, or its book's own.
    pub theory: Arc<Theory>,
    /// Among that theory's theorems.
    pub place: usize,
    pub book: Option<String>,
    /// What it is ranked by: about 1 for a twin of the goal.
    pub score: f32,
    /// How like the goal's its shape is, from 0 to 1.
    pub proximity: f32,
    pub in_cluster: bool,
    /// Whether its proof is known to have used a lemma that is not ACL2's own.
    pub used_lemmas: bool,
}

impl Neighbour {
    pub fn theorem(&self) -> &Theorem {
        &self.theory.theorems()[self.place]
    }
}

type Ranking = Arc<[Neighbour]>;

/// The sources for the goals of one session. Its answers depend on nothing but the questions.
#[derive(Default)]
pub struct Sources {
    pub library: Arc<Library>,
    pub clustering: Params,
    /// The user's own goal, if it has a name.
    pub named: Option<(Statement, Symbol)>,
    session: Arc<Theory>,
    likeness: Likeness,
    profiles: OnceLock<Vec<theorems::Profile>>,
    glossary: OnceLock<Glossary>,
    rankings: Mutex<FxHashMap<(Statement, Scope), Ranking>>,
}

impl Sources {
    pub fn new(
        library: Arc<Library>,
        session: Arc<Theory>,
        clustering: Params,
        likeness: Likeness,
    ) -> Sources {
        Sources { library, session, clustering, likeness, ..Sources::default() }
    }

    /// The same for more of the session.
    pub fn widened(&self, session: Arc<Theory>) -> Sources {
        let wider = Sources::new(self.library.clone(), session, self.clustering, self.likeness);
        Sources { named: self.named.clone(), ..wider }
    }

    /// The likeliest model first.
    pub fn theorems(&self, goal: &Statement, scope: Scope) -> Ranking {
        let mut rankings = lock(&self.rankings);
        let ranking = rankings.entry((goal.clone(), scope));
        ranking.or_insert_with(|| self.rank(goal, scope).into()).clone()
    }

    /// The session's facts in the same order, and then ACL2's own, the newest first.
    pub fn facts<'a>(
        &self,
        goal: &Statement,
        facts: &'a [(Symbol, Statement)],
    ) -> Vec<&'a (Symbol, Statement)> {
        let near = self.theorems(goal, Scope::Near);
        let own = near.iter().filter(|it| it.book.is_none()).map(|it| it.theorem().name);
        let ranks: FxHashMap<Symbol, usize> = own.zip(0..).collect();
        let mut ordered: Vec<_> = facts.iter().rev().collect();
        ordered.sort_by_key(|(name, _)| ranks.get(name).copied().unwrap_or(usize::MAX));
        ordered
    }

    /// What says of the goal what the source's proof says of the source.
    pub fn carrier<'a>(&'a self, source: &'a Neighbour, goal: &Statement) -> Carrier<'a> {
        let glossary = self.glossary.get_or_init(|| Glossary::of(&self.session));
        let name = self.named.as_ref().filter(|it| it.0 == *goal).map(|it| it.1);
        Carrier::new(source, &self.session, glossary, (goal, name))
    }

    /// What the proofs of these sources enable or use, as it applies to the goal, the likeliest
    /// first. Each has its share of their votes.
    pub fn premises<'a>(
        &self,
        goal: &Statement,
        voters: impl IntoIterator<Item = &'a Neighbour>,
    ) -> Vec<(Symbol, f32)> {
        let (mut votes, mut total) = (Vec::<(Symbol, f32)>::new(), 0.0);
        for voter in voters {
            let weight = voter.score.powi(crate::tuning::sources::VOTE_POWER);
            total += weight;
            for (name, share) in self.carrier(voter, goal).premises() {
                match votes.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, sum)) => *sum += weight * share,
                    None => votes.push((name, weight * share)),
                }
            }
        }
        votes.iter_mut().for_each(|(_, sum)| *sum /= total.max(f32::MIN_POSITIVE));
        votes.sort_by(|a, b| b.1.total_cmp(&a.1));
        votes
    }
}
