//! Theorems or definitions, from any number of theories, made comparable.

use std::f64::consts::SQRT_2;

use super::features::Point;
use super::item::Item;
use super::matrix::Matrix;
use super::params::{Params, Thoroughness};
use super::signature::Signatures;
use super::stable::{self, Cluster};
use super::values::Values;

/// Items as points. Each is known by its place in the list that the space was made from.
pub struct Space {
    pub(super) matrices: Vec<Matrix>,
    pub(super) values: Values,
    points: Vec<Point>,
    params: Params,
    effort: Thoroughness,
}

impl Space {
    /// If there are more definitions than `effort` allows, those of the first items count.
    pub fn new<'t>(items: &[Item<'t>], params: Params, effort: Thoroughness) -> Space {
        let mut signatures = Signatures::default();
        let matrices: Vec<_> =
            items.iter().map(|&item| Matrix::of(item, &mut signatures)).collect();
        let roots = items.iter().flat_map(|item| {
            let (theory, names) = match *item {
                Item::Formula(theory, formula) => (theory, formula.functions()),
                Item::Definition(theory, name) => (theory, vec![name]),
            };
            names.into_iter().map(move |name| (theory, name))
        });
        let values = Values::learn(roots.collect(), &mut signatures, params, effort);
        let points = matrices.iter().map(|matrix| Point::new(matrix, &values)).collect();
        Space { matrices, values, points, params, effort }
    }

    /// From 0, for nothing in common, to 1.
    pub fn similarity(&self, a: usize, b: usize) -> f64 {
        self.points[a].similarity(&self.points[b]).into()
    }

    /// Every item in one cluster, the largest first.
    pub fn clusters(&self) -> Vec<Cluster> {
        stable::clusters(&self.points.iter().collect::<Vec<_>>(), self.params, self.effort.runs)
    }

    /// The other items as seen from `item`, each with its similarity and whether it is in the same
    /// one of `clusters`: those that are come first, and the closest first.
    pub fn around(&self, item: usize, clusters: &[Cluster]) -> Vec<(usize, f64, bool)> {
        let own = clusters.iter().find(|cluster| cluster.contains(item));
        let is_mate = |other| own.is_some_and(|cluster| cluster.contains(other));
        let others = (0..self.points.len()).filter(|&other| other != item);
        let mut others: Vec<_> =
            others.map(|other| (other, self.similarity(item, other), is_mate(other))).collect();
        others.sort_by(|a, b| b.2.cmp(&a.2).then(b.1.total_cmp(&a.1)));
        others
    }

    /// A place in the unit square for each of `items`, with like ones near, by FastMap: an axis is
    /// the line between two items that are far apart in what the axes before it leave over.
    pub fn map(&self, items: &[usize]) -> Vec<[f64; 2]> {
        let mut places = vec![[0.0f64; 2]; items.len()];
        for axis in 0..2 {
            let gaps = |from: usize| -> Vec<f64> {
                let gap = |to: usize| {
                    let shown = (places[from][0] - places[to][0]).powi(2);
                    (2.0 - 2.0 * self.similarity(items[from], items[to]) - shown).max(0.0)
                };
                (0..items.len()).map(gap).collect()
            };
            let farthest =
                |gaps: &[f64]| (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]));
            let Some(south) = farthest(&gaps(0)).map(gaps) else { break };
            let Some(pole) = farthest(&south) else { break };
            let (north, length) = (gaps(pole), south[pole].sqrt().max(1e-6));
            for (item, place) in places.iter_mut().enumerate() {
                place[axis] = (south[item] + south[pole] - north[item]) / (2.0 * length);
            }
        }
        places.iter().map(|place| place.map(|along| (along / SQRT_2).clamp(0.0, 1.0))).collect()
    }
}
