//! Surveys as lines of text, in ACL2's characters.

use std::sync::Arc;

use clap::ValueEnum;

use super::clustered::{SimilarMembers, Survey};
use super::found::statement;
use super::words::{commented, counted};
use crate::acl2::CallError;
use crate::acl2::protocol::{Ask, Peer, UserTheory};
use crate::cluster::Params;
use crate::library::entries::EntryKind;
use crate::library::{ClusterMember, Library};
use crate::syntax::Symbol;
use crate::theory::{Theorem, Theory};

const WIDTH: usize = 77;
/// A cluster is explained down to this many depths.
const EXPLAINED_DEPTHS: usize = 4;
const SHOWN_LEMMAS: usize = 4;

impl Library {
    /// What `:ml-similar` prints.
    pub fn similar_text(
        &self,
        acl2: &mut dyn Peer,
        (name, failed): (Symbol, Option<&Theorem>),
        params: Params,
    ) -> String {
        commented(&match self.similar_in(acl2, (name, failed), params) {
            Ok(Some(similar)) => similar.lines(),
            Ok(None) => {
                vec![format!("{name} is not the name of a theorem or a logic-mode function.")]
            }
            Err(error) => vec![format!("{error}.")],
        })
    }

    fn similar_to_failed(
        &self,
        acl2: &mut dyn Peer,
        failed: &Theorem,
        params: Params,
    ) -> Result<Option<SimilarMembers>, CallError> {
        let mut session = acl2.ask(&UserTheory { names: failed.formula.functions() })?;
        if session.theorem(failed.name).is_none_or(|it| !it.in_world) {
            session.add_theorem(failed.clone());
        }
        Ok(self.similar(&Arc::new(session), failed.name, params))
    }

    /// The cluster of a name in a live ACL2. A macro stands for the function that it is an alias of.
    /// `failed` is a theorem that the world lacks, since its proof failed.
    pub fn similar_in(
        &self,
        acl2: &mut dyn Peer,
        (name, failed): (Symbol, Option<&Theorem>),
        params: Params,
    ) -> Result<Option<SimilarMembers>, CallError> {
        if let Some(failed) = failed.filter(|it| it.name == name) {
            return self.similar_to_failed(acl2, failed, params);
        }
        let name = self.index.spelling().function(name);
        Ok(self.similar(&Arc::new(acl2.ask(&UserTheory { names: vec![name] })?), name, params))
    }

    /// The session's own meaning of the name comes first, then a learned book's, then the index's.
    pub fn similar(
        &self,
        session: &Arc<Theory>,
        name: Symbol,
        params: Params,
    ) -> Option<SimilarMembers> {
        let named = self.named(session, name.name()).into_iter();
        let known = named.min_by_key(|member| (member.book.is_some(), member.name != name));
        let subject = known.or_else(|| self.named_in_index(name.name()).into_iter().next())?;
        Some(SimilarMembers::new(self, session, subject, params))
    }
}

/// What `:ml-clusters` prints.
pub fn clusters_text(session: &Arc<Theory>, params: Params) -> String {
    let lines = |kind| Survey::new(&Library::default(), session, kind, params).lines();
    commented(&[lines(EntryKind::Theorems), lines(EntryKind::Definitions)].join(&String::new()))
}

/// `lead` and then the parts, in lines that break only between parts.
fn wrapped(lead: &str, parts: &[String]) -> Vec<String> {
    let mut lines = vec![lead.to_string()];
    for (place, part) in parts.iter().enumerate() {
        let comma = if place + 1 < parts.len() { "," } else { "" };
        match lines.last_mut() {
            Some(line) if place == 0 || line.len() + part.len() + 2 <= WIDTH => {
                line.push_str(&format!(" {part}{comma}"));
            }
            _ => lines.push(format!("{:1$} {part}{comma}", "", lead.len())),
        }
    }
    lines
}

impl ClusterMember {
    /// A theorem's, on one line as far as that goes.
    fn statement(&self) -> Option<String> {
        let theorem =
            self.theory.theorem(self.name).filter(|_| self.kind == EntryKind::Theorems)?;
        let text = statement(theorem, 0);
        let line = format!("{:10}{}", "", Vec::from_iter(text.split_ascii_whitespace()).join(" "));
        let cut = || line.chars().take(WIDTH - 3).chain("...".chars()).collect();
        Some(if line.chars().count() > WIDTH { cut() } else { line })
    }

    fn title(&self) -> String {
        match &self.book {
            Some(book) => format!("{} in {book}", self.name),
            None => self.name.to_string(),
        }
    }
}

impl Survey {
    pub fn lines(&self) -> Vec<String> {
        if self.members.len() < 2 {
            return vec![format!("{}: too few to cluster.", self.size())];
        }
        let groups = counted(self.groups().count(), "cluster");
        let mut lines = vec![format!("{} in {groups} ({}).", self.size(), self.method())];
        for (number, cluster) in (1..).zip(self.groups()) {
            let (size, stability) = (cluster.members.len(), cluster.stability * 100.0);
            lines.push(String::new());
            lines.push(format!(
                "Cluster {number}: {size} members, together in {stability:.0}% of runs"
            ));
            lines.extend(cluster.members.iter().map(|&(member, near)| self.row(member, near)));
            lines.extend(self.explanation(&cluster.items()));
        }
        let alone: Vec<_> = self.alone().map(|member| self.members[member].title()).collect();
        if !alone.is_empty() {
            lines.push(String::new());
            lines.extend(wrapped("In no cluster:", &alone));
        }
        lines
    }

    fn size(&self) -> String {
        let noun = if self.kind == EntryKind::Theorems { "theorem" } else { "definition" };
        counted(self.members.len(), noun)
    }

    fn method(&self) -> String {
        let algorithm = self.params.algorithm.to_possible_value();
        let algorithm = algorithm.as_ref().map_or("", |value| value.get_name());
        format!("{algorithm}, granularity {}", self.params.granularity)
    }

    fn row(&self, member: usize, number: f64) -> String {
        format!("  {number:.2}  {}", self.members[member].title())
    }

    fn explanation(&self, members: &[usize]) -> Vec<String> {
        let shared = self.space.shared(members);
        let (assumed, concluded): (Vec<_>, Vec<_>) = shared.iter().partition(|s| s.in_hypothesis);
        let depths = concluded.chunk_by(|a, b| a.depth == b.depth).take(EXPLAINED_DEPTHS);
        let depths = depths.map(|same| (format!("at depth {}:", same[0].depth), same));
        let top = assumed.chunk_by(|a, b| a.depth == b.depth).take(1);
        let parts = depths.chain(top.map(|same| ("assumed:".to_string(), same)));
        let lines = parts.flat_map(|(lead, same)| {
            let features: Vec<_> = same.iter().map(|shared| shared.feature.clone()).collect();
            wrapped(&format!("    {lead:11}"), &features)
        });
        let lines: Vec<_> = lines.collect();
        if lines.is_empty() {
            return vec!["  They are alike in pairs, but no one feature is in all.".into()];
        }
        [vec!["  They share".into()], lines].concat()
    }
}

impl SimilarMembers {
    pub fn lines(&self) -> Vec<String> {
        let survey = &self.survey;
        let title = survey.members[self.subject].title();
        let mut lines = vec![match self.mates.len() {
            0 => format!("{title} is in no stable cluster"),
            mates => format!("{title} is in a cluster with {}", counted(mates, "other")),
        }];
        lines.push(format!("(of {}; {}).", survey.size(), survey.method()));
        if !self.mates.is_empty() {
            lines.extend(self.rows(&self.mates));
            lines.extend(survey.explanation(&self.cluster()));
        }
        if !self.others.is_empty() {
            lines.push("The nearest others:".into());
            lines.extend(self.rows(&self.others));
        }
        lines
    }

    fn rows(&self, members: &[(usize, f64)]) -> Vec<String> {
        let rows = members.iter().flat_map(|&(member, similarity)| {
            let lemmas = self.survey.members[member].lemmas();
            let mut names: Vec<_> =
                lemmas.iter().take(SHOWN_LEMMAS).map(Symbol::to_string).collect();
            if lemmas.len() > SHOWN_LEMMAS {
                names.push(format!("and {} more", lemmas.len() - SHOWN_LEMMAS));
            }
            let used = (!names.is_empty()).then(|| wrapped("          used", &names));
            let statement = self.survey.members[member].statement();
            let lines = [self.survey.row(member, similarity)].into_iter().chain(statement);
            lines.chain(used.into_iter().flatten())
        });
        rows.collect()
    }
}
