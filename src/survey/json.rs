//! Surveys as JSON.

use serde_json::{Value as Json, json};

use super::clustered::{SimilarMembers, Survey};
use crate::cluster::{Item, Shared};
use crate::library::ClusterMember;
use crate::syntax::{Package, Symbol, Value, latin1, layout, list, readable, sym, unicode};

const VERSION: u32 = 1;

pub(super) fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

fn name(symbol: Symbol) -> String {
    unicode(&symbol.to_string())
}

impl ClusterMember {
    /// The statement, or the `defun`.
    pub(super) fn text(&self) -> String {
        let form = match (self.item(), self.theory.function(self.name)) {
            (Item::Formula(_, formula), _) => readable(formula),
            (_, function) => {
                let formals = function.iter().flat_map(|function| &function.formals);
                let formals: Value = formals.copied().map(Value::Sym).collect();
                match function.and_then(|function| function.body.as_ref()) {
                    Some(body) => list![sym!("DEFUN"), self.name, formals, readable(body)],
                    None => Value::cons(self.name.into(), formals),
                }
            }
        };
        // A book's package is not stored, and this text is only to be read.
        let everything = form.nodes().filter_map(Value::as_symbol).filter(|s| !s.is_keyword());
        unicode(&layout(&form, &Package::new(self.name.package(), everything)))
    }

    pub(super) fn json(&self) -> Json {
        json!({
            "name": name(self.name),
            "package": unicode(&latin1(self.name.package())),
            "book": self.book.as_deref().map(unicode),
            "text": self.text(),
            "used": self.lemmas().into_iter().map(name).collect::<Vec<_>>(),
        })
    }
}

impl Survey {
    pub fn json(&self) -> Json {
        let clusters = self.groups().map(|cluster| {
            json!({
                "stability": rounded(cluster.stability),
                "shared": self.shared_json(&cluster.items()),
                "members": self.members_json(&cluster.members, "proximity"),
            })
        });
        let mut whole = self.heading();
        whole["clusters"] = clusters.collect();
        whole["alone"] = self.alone().map(|member| self.members[member].json()).collect();
        whole
    }

    pub(super) fn heading(&self) -> Json {
        json!({
            "version": VERSION,
            "kind": self.kind,
            "algorithm": self.params.algorithm,
            "granularity": self.params.granularity,
            "count": self.members.len(),
        })
    }

    pub(super) fn shared_json(&self, members: &[usize]) -> Json {
        let shared = if members.len() > 1 { self.space.shared(members) } else { Vec::new() };
        let shared = shared.into_iter();
        shared.map(|found| json!(Shared { feature: unicode(&found.feature), ..found })).collect()
    }

    fn members_json(&self, members: &[(usize, f64)], measure: &str) -> Json {
        let members = members.iter().map(|&(member, number)| {
            let mut member = self.members[member].json();
            member[measure] = rounded(number).into();
            member
        });
        members.collect()
    }
}

impl SimilarMembers {
    pub fn json(&self) -> Json {
        let survey = &self.survey;
        let mut whole = survey.heading();
        whole["subject"] = survey.members[self.subject].json();
        whole["matrix"] = json!(survey.space.cells(self.subject));
        whole["cluster"] = survey.members_json(&self.mates, "similarity");
        whole["shared"] = survey.shared_json(&self.cluster());
        whole["nearest_others"] = survey.members_json(&self.others, "similarity");
        whole
    }
}
