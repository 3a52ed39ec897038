//! Lexicographic orders: a component that no case makes larger settles those that make it smaller,
//! and leaves the rest to the next.

use std::cmp::Ordering;

use super::measure::Measure;
use super::table::SizeTable;
use crate::syntax::{Term, distinct, sym};
use crate::tuning::obligations::{
    CLIQUE_BEAM, CLIQUE_SIZES, COMPONENT, COMPONENT_CHOICES, FURTHER_FUNCTION, MEASURE_MARGIN,
    MOST_MEASURES, RANK, UNSETTLED, size,
};

/// Something for each function.
#[derive(Clone)]
enum Component {
    /// Places in the table.
    Sizes(Vec<usize>),
    Ranks(Vec<usize>),
}

/// A component, whole or for the first few functions.
#[derive(Clone)]
struct Choice {
    sizes: Vec<usize>,
    cost: f32,
    /// How many cases it leaves as they were, and how many of those are of a function calling itself.
    ties: usize,
    own_ties: usize,
}

struct Orders<'a> {
    table: &'a SizeTable<'a>,
    cases: &'a [usize],
    found: Vec<(Vec<Component>, f32)>,
    /// Nothing dearer is wanted.
    bound: f32,
}

/// The cheapest measures that fall in each of these cases of the table.
pub fn measures(table: &SizeTable, cases: &[usize]) -> Vec<Measure> {
    let mut orders = Orders { table, cases, found: Vec::new(), bound: f32::INFINITY };
    orders.extend(&[], 0.0, cases);
    orders.found.sort_by(|a, b| a.1.total_cmp(&b.1));
    let wanted = orders.found.iter().filter(|(_, cost)| *cost <= orders.bound);
    wanted.take(MOST_MEASURES).map(|(order, cost)| orders.measure(order, *cost)).collect()
}

/// The least rank for each node that falls on every edge outside a cycle, and rises on none.
fn ranks(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut reaches = vec![vec![false; count]; count];
    edges.iter().for_each(|&(from, to)| reaches[from][to] = true);
    for via in 0..count {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut().zip(&onward).for_each(|(own, &more)| *own |= more);
        }
    }
    let mut ranks = vec![0; count];
    for _ in 0..count {
        for &(from, to) in edges {
            ranks[from] = ranks[from].max(ranks[to] + usize::from(!reaches[to][from]));
        }
    }
    ranks
}

impl Orders<'_> {
    fn change(&self, component: &Component, case: usize) -> Ordering {
        let (caller, callee) = self.table.ends(case);
        match component {
            Component::Ranks(ranks) => ranks[callee].cmp(&ranks[caller]),
            Component::Sizes(places) => {
                let size = |member: usize| &self.table.sizes[member][places[member]];
                size(caller).change(size(callee), case)
            }
        }
    }

    fn is_ordinal(&self, component: &Component) -> bool {
        let Component::Sizes(places) = component else { return false };
        places.iter().zip(&self.table.sizes).any(|(&place, sizes)| sizes[place].is_ordinal)
    }

    fn ties(&self, component: &Component, cases: &[usize]) -> Vec<usize> {
        cases.iter().copied().filter(|&case| self.change(component, case).is_eq()).collect()
    }

    fn edges(&self, cases: &[usize]) -> Vec<(usize, usize)> {
        distinct(cases.iter().map(|&case| self.table.ends(case)))
    }

    /// Ranks for the functions, and the cases that they leave.
    fn ranked(&self, cases: &[usize]) -> (Component, Vec<usize>) {
        let ranking = Component::Ranks(ranks(self.table.sizes.len(), &self.edges(cases)));
        let tied = self.ties(&ranking, cases);
        (ranking, tied)
    }

    fn has_idle_component(&self, order: &[Component]) -> bool {
        (0..order.len()).any(|idle| {
            self.cases.iter().all(|&case| {
                let others = order.iter().enumerate().filter(|(place, _)| *place != idle);
                let mut changes = others.map(|(_, component)| self.change(component, case));
                changes.find(|change| change.is_ne()) == Some(Ordering::Less)
            })
        })
    }

    fn extend(&mut self, order: &[Component], cost: f32, left: &[usize]) {
        if left.is_empty() && cost <= self.bound && !self.has_idle_component(order) {
            self.bound = self.bound.min(cost + MEASURE_MARGIN);
            self.found.push((order.to_vec(), cost));
        }
        let Some(&width) = COMPONENT_CHOICES.get(order.len()) else { return };
        if left.is_empty() || cost >= self.bound {
            return;
        }
        let longer = |component| [order, &[component]].concat();
        let (ranking, tied) = self.ranked(left);
        if tied.len() < left.len() {
            return self.extend(&longer(ranking), cost + RANK, &tied);
        }
        let (mut followed, mut finished): (Vec<Vec<usize>>, _) = (Vec::new(), 0);
        for choice in self.choices(left, &self.edges(left)) {
            let component = Component::Sizes(choice.sizes);
            if self.is_ordinal(&component) && (choice.ties > 0 || !order.is_empty()) {
                continue;
            }
            let tied = self.ties(&component, left);
            let finishes = choice.own_ties == 0 && self.ranked(&tied).1.is_empty();
            // Sizes that leave the same cases differ only in how hard they are to reason about.
            if finishes && finished < 2 * MOST_MEASURES {
                finished += 1;
            } else if !finishes
                && followed.len() < width
                && followed.iter().filter(|it| **it == tied).count() < 2
            {
                followed.push(tied.clone());
            } else {
                continue;
            }
            let joining = if order.is_empty() { 0.0 } else { COMPONENT };
            self.extend(&longer(component), cost + joining + choice.cost, &tied);
        }
    }

    /// The functions in an order in which each is called by, or calls, an earlier one if it can.
    fn connected(&self, edges: &[(usize, usize)]) -> Vec<usize> {
        let mut order: Vec<usize> = Vec::new();
        let count = self.table.sizes.len();
        while order.len() < count {
            let mut neighbours = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
            let next = neighbours.find(|(a, b)| order.contains(a) && !order.contains(b));
            order.extend(next.map(|(_, b)| b).or((0..count).find(|it| !order.contains(it))));
        }
        order
    }

    /// The components that no case makes larger and some case smaller, the most promising first.
    fn choices(&self, left: &[usize], edges: &[(usize, usize)]) -> Vec<Choice> {
        let (table, count) = (self.table, self.table.sizes.len());
        let mut partial = vec![Choice { sizes: vec![0; count], cost: 0.0, ties: 0, own_ties: 0 }];
        let (mut chosen, mut due) = (Vec::new(), 0);
        for member in self.connected(edges) {
            chosen.push(member);
            let is_due = |&case: &usize| {
                let (caller, callee) = table.ends(case);
                (caller == member || callee == member)
                    && chosen.contains(&caller)
                    && chosen.contains(&callee)
            };
            let is_own = |&case: &usize| table.ends(case) == (member, member);
            let (own, shared): (Vec<_>, Vec<_>) =
                left.iter().copied().filter(is_due).partition(is_own);
            due += own.len() + shared.len();
            let ties = |component: &Component, cases: &[usize]| {
                cases.iter().try_fold(0, |ties, &case| match self.change(component, case) {
                    Ordering::Greater => None,
                    change => Some(ties + usize::from(change.is_eq())),
                })
            };
            let is_involved = edges.iter().any(|&(a, b)| a == member || b == member);
            let sizes = table.sizes[member].iter().enumerate();
            let fitting = sizes.filter(|(_, size)| is_involved || size.term.as_const().is_some());
            let fitting = fitting.filter_map(|(place, size)| {
                Some((place, size, ties(&Component::Sizes(vec![place; count]), &own)?))
            });
            let mut next = Vec::new();
            for (place, size, own_ties) in
                fitting.take(if count > 1 { CLIQUE_SIZES } else { usize::MAX })
            {
                next.extend(partial.iter().filter_map(|choice| {
                    let mut sizes = choice.sizes.clone();
                    sizes[member] = place;
                    let ties =
                        choice.ties + own_ties + ties(&Component::Sizes(sizes.clone()), &shared)?;
                    let is_odd =
                        table.sizes[chosen[0]][sizes[chosen[0]]].term.head() != size.term.head();
                    let cost = if is_involved {
                        size.cost + size::BLEMISH * f32::from(is_odd)
                    } else {
                        0.0
                    };
                    let own_ties = choice.own_ties + own_ties;
                    Some(Choice {
                        sizes,
                        cost: choice.cost.max(cost) + cost.min(choice.cost) * FURTHER_FUNCTION,
                        ties,
                        own_ties,
                    })
                }));
            }
            // A rank may settle a tie between two functions. The cases so far stand for all, or in a
            // large recursion the cheap sizes that settle nothing would crowd out the rest.
            let promise = |it: &Choice| {
                it.cost + UNSETTLED * (it.ties + it.own_ties) as f32 / (2 * due.max(1)) as f32
            };
            next.sort_by(|a, b| promise(a).total_cmp(&promise(b)));
            next.truncate(if chosen.len() < count { CLIQUE_BEAM } else { usize::MAX });
            partial = next;
        }
        partial.retain(|choice| choice.ties < left.len());
        partial
    }

    fn measure(&self, order: &[Component], cost: f32) -> Measure {
        let of_member = |member: usize| {
            let term = |component: &Component| match component {
                Component::Sizes(places) => self.table.sizes[member][places[member]].term.clone(),
                Component::Ranks(ranks) => Term::int(ranks[member] as i64),
            };
            order.iter().map(term).collect()
        };
        let is_ordinal = order.iter().any(|component| self.is_ordinal(component));
        Measure {
            components: (0..self.table.sizes.len()).map(of_member).collect(),
            relation: if is_ordinal { sym!("O<") } else { sym!("<") },
            cost,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ranks;

    #[test]
    fn a_rank_falls_on_each_edge_that_is_in_no_cycle() {
        assert_eq!(ranks(3, &[(0, 1), (1, 2), (0, 2)]), [2, 1, 0]);
        assert_eq!(ranks(4, &[(0, 1), (1, 0), (1, 2), (3, 0), (2, 2)]), [1, 1, 0, 2]);
    }
}
