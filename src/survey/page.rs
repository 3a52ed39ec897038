//! A survey as one self-contained web page. The data goes in as JSON, and the page's script shows
//! it only as text nodes.

use serde_json::{Value as Json, json};

use super::clustered::Survey;
use super::json::rounded;
use crate::cluster::{Item, Signatures, Space, stable_hash, without_lets};
use crate::library::ClusterMember;
use crate::syntax::{Package, Symbol, Term, operator, print, sym, unicode};
use crate::theory::{Statement, Theory};

/// A tree is drawn a little deeper than its matrix goes.
const TREE_DEPTH: usize = 9;
const LABEL_WIDTH: usize = 24;
/// How many of the nearest members each offers for comparison, outside its cluster.
const NEAREST_OTHERS: usize = 3;

impl Survey {
    /// The page, opened at the member `focus` if there is one.
    pub fn page(&self, focus: Option<usize>) -> String {
        let mut signatures = Signatures::default();
        let members = self.members.iter().map(|member| {
            let mut json = member.json();
            json["tree"] = Drawer::new(&self.space, member, &mut signatures).whole(member);
            json
        });
        let mut members: Vec<Json> = members.collect();
        if let Some(focus) = focus {
            let others = self.space.around(focus, &self.clusters).into_iter().filter(|a| !a.2);
            members[focus]["others"] = others.take(NEAREST_OTHERS).map(|a| a.0).collect();
        }
        let centres: Vec<usize> =
            self.clusters.iter().map(|cluster| cluster.members[0].0).collect();
        let clusters =
            self.clusters.iter().zip(self.space.map(&centres)).map(|(cluster, place)| {
                let members = cluster.members.iter().map(|&(member, near)| (member, rounded(near)));
                json!({
                    "members": members.collect::<Vec<_>>(),
                    "stability": rounded(cluster.stability),
                    "shared": self.shared_json(&cluster.items()),
                    "place": place.map(rounded),
                })
            });
        let mut data = self.heading();
        data["members"] = members.into();
        data["clusters"] = clusters.collect();
        data["focus"] = json!(focus);
        // With no `<`, nothing in the data can end its script element or open a comment.
        let data = data.to_string().replace('<', "\\u003c");
        include_str!("page.html")
            .replacen("/*style*/", include_str!("page.css"), 1)
            .replacen("/*script*/", include_str!("page.js"), 1)
            .replacen("/*data*/", &data, 1)
    }
}

/// Makes a member's tree, in which a node is `[label, same, alike, children]`. Two nodes with
/// one `same` key are the same apart from names, and two with one `alike` key are of one kind.
struct Drawer<'t, 's> {
    space: &'s Space,
    theory: &'t Theory,
    signatures: &'s mut Signatures<'t>,
    clique: &'t [Symbol],
}

impl<'t, 's> Drawer<'t, 's> {
    fn new(
        space: &'s Space,
        member: &'t ClusterMember,
        signatures: &'s mut Signatures<'t>,
    ) -> Self {
        let clique = member.theory.function(member.name).map_or(&[][..], |f| &f.clique);
        Drawer { space, theory: &member.theory, signatures, clique }
    }

    fn whole(&mut self, member: &ClusterMember) -> Json {
        let Item::Formula(_, formula) = member.item() else {
            let body = self.theory.function(member.name).and_then(|f| f.body.as_ref());
            let call = Term::app(member.name, []);
            return self.tree(&without_lets(body.unwrap_or(&call)), 0);
        };
        let statement = Statement::from_formula(&without_lets(formula));
        if statement.hyps.is_empty() {
            return self.tree(&statement.conclusion, 1);
        }
        self.tree(&Term::app(sym!("IMPLIES"), statement.terms().cloned()), 0)
    }

    fn tree(&mut self, term: &Term, depth: usize) -> Json {
        let named = |name: Symbol| name.to_string().to_ascii_lowercase();
        let both = |key: &str| (key.to_string(), key.to_string());
        let (label, (same, alike)) = match term {
            _ if depth >= TREE_DEPTH => return json!(["…", "", "", []]),
            Term::Let(lambda, _) => return self.tree(&lambda.body, depth + 1),
            Term::Var(name) => (named(*name), both("variable")),
            Term::Const(value) => {
                let text = print(value, &Package::acl2());
                let same = format!("{:x}", stable_hash(value));
                (text, (same, "constant".into()))
            }
            Term::App(name, _) if self.clique.contains(name) => (named(*name), both("recursion")),
            Term::App(name, _) => {
                (named(operator(*name)), self.space.keys(self.theory, *name, self.signatures))
            }
        };
        let mut label = unicode(&label);
        if let Some((cut, _)) = label.char_indices().nth(LABEL_WIDTH) {
            label.replace_range(cut.., "…");
        }
        let children: Vec<_> = term.args().iter().map(|arg| self.tree(arg, depth + 1)).collect();
        json!([label, same, alike, children])
    }
}
