//! Coming back to a node with more to go on: the rewriter's own account, or more of the world.

use std::sync::Arc;

use serde_json::json;

use super::{Node, Planner};
use crate::logic::{Account, Impasse, Occasion};
use crate::search::agenda::Action;
use crate::search::job::{NodeId, Thought, Trial};
use crate::tuning::search as tuning;

impl Planner {
    /// For a new node, and the trial that led to it.
    pub(super) fn plan_revisits(&mut self, node: NodeId, trial: Trial, is_cut_short: bool) {
        let extra = match (node, self.graph.is_root(trial.goal)) {
            (0, _) if is_cut_short => 0.0,
            (0, _) => tuning::WATCH[0],
            (_, true) => tuning::WATCH[1],
            _ => tuning::WATCH[2],
        };
        if node == 0 || tuning::WATCHING.is_on() {
            self.queue_at(node, extra, Action::Think(Thought::Watch(node, trial)));
        }
        self.queue_at(node, tuning::WIDEN, Action::Think(Thought::Widen(node, tuning::WIDENING)));
    }

    fn revisit(&mut self, node: NodeId, occasion: Occasion) {
        let Node { goal, plan, impasse, cost, weight, .. } = &self.nodes[node];
        let impasse = Impasse { occasion, ..Impasse::clone(impasse) };
        self.trace.note("revisited", None, || json!({"node": self.nodes.len(), "of": node}));
        self.add_node(*goal, plan.clone(), impasse, *cost, *weight);
    }

    pub fn take_account(&mut self, node: NodeId, account: Account) {
        self.trace.note("watched", None, || {
            let stops = account.stops.iter().map(|it| format!("{} {:?}", it.rule, it.cause));
            let costliest = account.costliest.iter().map(|it| format!("{} {}", it.0, it.1));
            json!({"node": node, "stops": Vec::from_iter(stops), "costliest": Vec::from_iter(costliest),
                   "steps": account.steps})
        });
        let account = Arc::new(account);
        if node == 0 && self.nodes[node].plan == Default::default() {
            self.users_account = Some(account.clone());
        }
        self.revisit(node, Occasion::Account(account));
    }

    /// The engines' own lists are long enough after two widenings, but the world may have more.
    pub fn take_widening(&mut self, node: NodeId, width: usize, has_grown: bool) {
        self.revisit(node, Occasion::Wider(width));
        if has_grown || width == tuning::WIDENING {
            let extra = tuning::WIDEN + tuning::WIDER * width.ilog(tuning::WIDENING) as f32;
            self.queue_at(
                node,
                extra,
                Action::Think(Thought::Widen(node, width * tuning::WIDENING)),
            );
        }
    }
}
