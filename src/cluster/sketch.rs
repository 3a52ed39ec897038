//! An item's features in a form to store and to scan by the ten thousand.
//!
//! A sketch has every trait but the clusters of definitions, which depend on the company that a
//! theorem is in. It only picks the theorems that are worth clustering.

use super::features::Point;
use super::matrix::Matrix;
use super::recurrent::Values;
use super::signature::Signatures;
use super::space::Item;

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

    fn parts(&self) -> impl Iterator<Item = (usize, u8)> {
        let parts = self.0.as_chunks().0.iter();
        parts.map(|&[low, high, weight]| (u16::from_le_bytes([low, high]).into(), weight))
    }
}

/// A sketch spread out for comparing with many.
pub struct Probe(Vec<u8>);

impl Probe {
    pub fn new(sketch: &Sketch) -> Probe {
        let mut weights = vec![0; 1 << 16];
        sketch.parts().for_each(|(dimension, weight)| weights[dimension] = weight);
        Probe(weights)
    }

    /// About the cosine of the two points.
    pub fn similarity(&self, sketch: &Sketch) -> f32 {
        let products = sketch.parts().map(|(at, weight)| u64::from(self.0[at]) * u64::from(weight));
        products.sum::<u64>() as f32 / (255.0 * 255.0)
    }
}
