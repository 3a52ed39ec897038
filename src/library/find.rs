//! Looking up the theorems that have a subterm like a pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::collection::Library;
use super::index::{FlatPattern, Hit, Index, Sought, translate};
use crate::acl2::protocol::{Ask, Peer, TheoremsCalling};
use crate::cluster::without_lets;
use crate::syntax::{Term, Value, list, sym, to_latin1};
use crate::theory::Theorem;
use crate::tuning::analogy::books::{LIGHT, MOST_USERS};
use crate::tuning::index::{
    FOUND_IN_SESSION, FOUND_PER_DOUBLING, FOUND_PER_REPEAT, FOUND_PER_USERS, FOUND_UNAVAILABLE,
    FOUND_WEIGHED,
};

/// A pattern as typed, and as a term: a bare name is a variable.
pub struct Wanted {
    typed: Value,
    term: Term,
}

/// The best matches, and how many there are in all.
pub struct Findings {
    pub pattern: Value,
    pub best: Vec<FoundTheorem>,
    pub count: usize,
    pub is_pending: bool,
}

pub struct FoundTheorem {
    pub theorem: Theorem,
    /// Its book and that book's `include-book`; `None` for a theorem of the session.
    pub book: Option<(String, Value)>,
    /// Why it may not apply by itself, even with its book included.
    pub caveat: Option<&'static str>,
    rank: f32,
}

impl Wanted {
    /// A quotation mark before the pattern is passed over.
    pub fn new(typed: &Value) -> Result<Wanted, String> {
        let is_quoted = typed.head().is_some_and(|head| head.name() == b"QUOTE");
        let typed = if is_quoted { typed.nth(1) } else { typed }.clone();
        match translate(&typed) {
            Some(term)
                if term.head().is_some() || term.as_var().is_some_and(|it| it.name() != b"_") =>
            {
                Ok(Wanted { typed, term })
            }
            _ => Err(
                "a pattern is a name, or a call with _ for any term, such as (len (append _ _))"
                    .into(),
            ),
        }
    }
}

/// A short statement comes first, and more so if what matched is no larger than it must be.
fn rank(size: usize, matched: usize) -> f32 {
    (size + 2 * matched) as f32
}

impl Library {
    /// Among the theorems of a live ACL2 and those of the index.
    pub fn find_in(
        &self,
        acl2: &mut dyn Peer,
        pattern: &Value,
        limit: usize,
    ) -> Result<Findings, String> {
        let wanted = Wanted::new(pattern)?;
        let functions = wanted.term.functions().into_iter().chain(wanted.term.as_var());
        let functions = functions.filter(|it| it.name() != b"_");
        let functions = functions.map(|name| self.index.spelling().function(name)).collect();
        let records = acl2.ask(&TheoremsCalling { functions, most: FOUND_IN_SESSION });
        let records = records.map_err(|error| error.to_string())?;
        let theorems = records.into_iter().filter_map(|rule| {
            let stated = Theorem::stated(rule.name, Term::from_value(&rule.formula)?);
            Some(Theorem { classes: rule.classes, enabled: rule.is_enabled, ..stated })
        });
        Ok(self.find(&wanted, theorems.collect(), limit))
    }

    /// Among these theorems of the session and those of the index.
    pub fn find(&self, wanted: &Wanted, session: Vec<Theorem>, limit: usize) -> Findings {
        let (index, spelling) = (&self.index, self.index.spelling());
        let pattern = match wanted.term.as_var() {
            Some(name) => Sought::name(name, spelling),
            None => Sought::term(&wanted.term, spelling),
        };
        let own = session.into_iter().filter_map(|theorem| {
            let formula = without_lets(&theorem.formula).into_owned();
            let matched = pattern.found_in(theorem.name, &FlatPattern::new(&formula, spelling))?;
            Some(FoundTheorem {
                rank: rank(formula.size(), matched),
                book: None,
                caveat: if theorem.in_world { idleness(&theorem) } else { Some("local") },
                theorem: Theorem { formula, ..theorem },
            })
        });
        let mut best: Vec<FoundTheorem> = own.collect();
        let mut hits = index.containing(&pattern);
        // The session has what an included book exports.
        hits.retain(|(hit, ..)| !hit.flags.is_exported() || !index.is_included(hit.book));
        // It may have been loaded or typed from a book of the user's.
        let names: FxHashSet<&[u8]> = best.iter().map(|it| it.theorem.name.name()).collect();
        let is_in_session =
            |hit| index.theorem(hit).is_some_and(|it| names.contains(it.name.name()));
        hits.retain(|&(hit, ..)| index.nearby(hit.book).is_none() || !is_in_session(hit));
        let count = best.len() + hits.len();
        let unavailable = |is_so: bool| if is_so { FOUND_UNAVAILABLE } else { 0.0 };
        let ranked = hits.into_iter().map(|(hit, size, matched)| {
            (rank(size, matched) + unavailable(!hit.flags.is_exported()), hit)
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.truncate(FOUND_WEIGHED.max(limit));
        for (rank, hit) in &mut ranked {
            let weight = index.weight(hit.book);
            let doublings = (1.0 + weight.unwrap_or(0) as f32 / LIGHT).log2();
            let obscurity =
                (MOST_USERS as f32 / (1.0 + index.users(hit.book) as f32)).max(1.0).ln();
            *rank += FOUND_PER_DOUBLING * doublings
                + FOUND_PER_USERS * obscurity
                + unavailable(weight.is_none());
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        best.extend(
            ranked
                .into_iter()
                .filter_map(|(rank, hit)| indexed(index, hit, rank))
                .take(limit.saturating_mul(8)),
        );
        best.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        let mut repeats: FxHashMap<FlatPattern, f32> = FxHashMap::default();
        for found in &mut best {
            let better =
                repeats.entry(FlatPattern::new(&found.theorem.formula, spelling)).or_default();
            found.rank += FOUND_PER_REPEAT * std::mem::replace(better, *better + 1.0);
        }
        best.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        best.truncate(limit);
        Findings { pattern: wanted.typed.clone(), best, count, is_pending: index.is_pending() }
    }
}

fn idleness(theorem: &Theorem) -> Option<&'static str> {
    match theorem.classes.is_empty() {
        true => Some("not a rule"),
        false => (!theorem.enabled).then_some("disabled"),
    }
}

fn indexed(index: &Index, hit: Hit, rank: f32) -> Option<FoundTheorem> {
    let theorem = index.theorem(hit)?;
    let caveat = match index.weight(hit.book) {
        _ if !hit.flags.is_exported() => Some("local to its book"),
        None => Some("its book is uncertified, or needs a trust tag, an axiom or a skipped proof"),
        _ => idleness(&theorem),
    };
    let include = match index.nearby(hit.book) {
        Some(path) => list![sym!("INCLUDE-BOOK"), Value::string(to_latin1(&path))],
        None => index.include_form(hit.book),
    };
    let book = Some((index.title(hit.book), include));
    // A long constant is one node of a pattern, but many to read.
    let constants = theorem.formula.subterms().filter_map(Term::as_const);
    let rank = rank + constants.map(|value| value.iter().count()).sum::<usize>() as f32;
    Some(FoundTheorem { theorem, book, caveat, rank })
}
