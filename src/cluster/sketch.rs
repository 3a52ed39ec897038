//! An item's features in a form to store and to scan by the ten thousand.
//!
//! A sketch has every trait but the clusters of definitions, which depend on the company that a
//! theorem is in. It only picks the theorems that are worth clustering.

use super::features::Point;
use super::item::Item;
use super::matrix::Matrix;
use super::params::{Params, Thoroughness};
use super::signature::Signatures;
use super::stable;
use super::values::Values;
use crate::tuning::index::SKETCH_DIMENSIONS;

/// Three bytes a dimension: two of its hash, and its weight in 255ths.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Sketch(Box<[u8]>);

impl Sketch {
    pub fn new<'t>(item: Item<'t>, signatures: &mut Signatures<'t>) -> Sketch {
        let point = Point::new(&Matrix::of(item, signatures), &Values::default());
        let bytes = point.0.iter().flat_map(|&(dimension, weight)| {
            let [low, high, ..] = dimension.to_le_bytes();
            [low, high, (weight * 255.0).round() as u8]
        });
        Sketch(bytes.collect())
    }

    /// Its heaviest dimensions, scaled to length 1 again.
    pub fn abridged(&self) -> Sketch {
        let mut parts: Vec<[u8; 3]> = self.0.as_chunks().0.to_vec();
        parts.sort_by_key(|&[.., weight]| std::cmp::Reverse(weight));
        parts.truncate(SKETCH_DIMENSIONS);
        let length = parts.iter().map(|part| f32::from(part[2]).powi(2)).sum::<f32>().sqrt();
        let scaled = |[low, high, weight]: [u8; 3]| {
            [low, high, (f32::from(weight) * 255.0 / length).round() as u8]
        };
        Sketch(parts.into_iter().flat_map(scaled).collect())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

fn parts(sketch: &[u8]) -> impl Iterator<Item = (u16, u8)> {
    sketch
        .as_chunks()
        .0
        .iter()
        .map(|&[low, high, weight]| (u16::from_le_bytes([low, high]), weight))
}

/// A sketch spread out for comparing with many.
pub struct DenseSketch(Vec<u8>);

impl DenseSketch {
    pub fn new(sketch: &Sketch) -> DenseSketch {
        let mut weights = vec![0; 1 << 16];
        parts(&sketch.0).for_each(|(dimension, weight)| weights[usize::from(dimension)] = weight);
        DenseSketch(weights)
    }

    /// About the cosine of the two points, given the bytes of the other's sketch.
    pub fn similarity(&self, sketch: &[u8]) -> f32 {
        let (weights, mut rest, mut sum) = (&self.0[..], sketch, 0);
        while let &[low, high, weight, ref later @ ..] = rest {
            sum +=
                u64::from(weights[usize::from(low) | usize::from(high) << 8]) * u64::from(weight);
            rest = later;
        }
        sum as f32 / (255.0 * 255.0)
    }
}

/// Clusters sketches, given as bytes, and says of each of `others` whether it is with `own`.
pub fn sketch_mates(own: &[u8], others: &[&[u8]], params: Params) -> Vec<bool> {
    let points = [&own].into_iter().chain(others).map(|sketch| {
        let mut point: Vec<_> =
            parts(sketch).map(|(at, weight)| (u32::from(at), f32::from(weight) / 255.0)).collect();
        point.sort_by_key(|part| part.0);
        Point(point)
    });
    let points: Vec<Point> = points.collect();
    // These are all near already, so few and large clusters are wanted.
    let params = Params { granularity: 1, ..params };
    let clusters = stable::clusters(
        &points.iter().collect::<Vec<_>>(),
        params,
        Thoroughness::QUICK.definition_runs,
    );
    let cluster = clusters.iter().find(|cluster| cluster.contains(0));
    (1..points.len()).map(|other| cluster.is_some_and(|it| it.contains(other))).collect()
}
