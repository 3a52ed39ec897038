//! A matrix as a point to cluster.
//!
//! A value is a name more than a magnitude: cluster 3 is no more like cluster 4 than like cluster
//! 40. So each node counts towards several [`Trait`]s, from its cell down to its exact value, and
//! two terms are as close as the traits that they share.

use rustc_hash::FxHashMap;

use super::builtin::{BuiltIn, Family};
use super::matrix::{Label, Matrix, MatrixNode, SIDE};
use super::signature::{RecursionPattern, mix};
use super::values::Values;

/// What a theorem concludes says more about its proof than what it assumes.
const HYPOTHESIS_SHARE: f32 = 0.25;

/// Something that a node may have in common with one of another term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Trait {
    Column(u8),
    Variable(u8),
    /// A constant's value, in millionths.
    Constant(u32),
    Group(Family),
    BuiltIn(BuiltIn),
    /// A recursive call, whatever its measure.
    Recursion,
    /// A recursive call whose measure has this value, in millionths.
    Measure(u32),
    /// A recursive call of a function that recurs in this way.
    Recurs(RecursionPattern),
    /// A call of any function that has no fixed value.
    Defined,
    Scheme(RecursionPattern),
    /// A call of a function in this cluster of definitions.
    Cluster(u32),
    /// A call of a function with this fingerprint.
    Definition(u64),
}

impl Trait {
    /// How much it says, at its depth and wherever it is.
    fn weights(self) -> (f32, f32) {
        match self {
            Trait::Column(_) => (0.6, 0.0),
            Trait::Variable(_) => (0.3, 0.0),
            Trait::Constant(_) => (0.3, 0.2),
            Trait::Group(_) => (0.5, 0.3),
            Trait::BuiltIn(_) => (0.6, 0.4),
            Trait::Recursion => (0.8, 0.6),
            Trait::Recurs(_) => (0.0, 1.8),
            Trait::Measure(_) => (0.0, 0.3),
            Trait::Defined => (0.8, 0.0),
            Trait::Scheme(_) => (0.7, 0.5),
            Trait::Cluster(_) => (0.7, 0.5),
            Trait::Definition(_) => (0.3, 0.4),
        }
    }

    /// A hash that is the same on every platform, since sketches store it.
    fn code(self) -> u64 {
        let (tag, part) = match self {
            Trait::Column(column) => (0, column.into()),
            Trait::Variable(number) => (1, number.into()),
            Trait::Constant(value) => (2, value.into()),
            Trait::Group(group) => (3, group as u64),
            Trait::BuiltIn(known) => (4, (known.group as u64) << 8 | u64::from(known.place)),
            Trait::Recursion => (5, 0),
            Trait::Measure(value) => (6, value.into()),
            Trait::Defined => (7, 0),
            Trait::Scheme(scheme) => (8, scheme as u64),
            Trait::Cluster(number) => (9, number.into()),
            Trait::Definition(fingerprint) => (10, fingerprint),
            Trait::Recurs(scheme) => (11, scheme as u64),
        };
        mix(mix(0, tag), part)
    }
}

/// Calls `each` with the node's traits, from the most general to the most particular.
pub fn traits(node: &MatrixNode, values: &Values, mut each: impl FnMut(Trait)) {
    let millionths = |value: f64| (value.abs() * 1e6).round() as u32;
    each(Trait::Column(node.column));
    if let Some(scheme) = node.recursion {
        let measure = Trait::Measure(millionths(values.of(node)));
        return [Trait::Recursion, measure, Trait::Recurs(scheme)].into_iter().for_each(each);
    }
    match node.label {
        Label::Variable(number) => each(Trait::Variable(number)),
        Label::Constant(value) => each(Trait::Constant(millionths(value))),
        Label::BuiltIn(builtin) => {
            each(Trait::Group(builtin.group));
            each(Trait::BuiltIn(builtin));
        }
        Label::Defined(signature) => {
            each(Trait::Defined);
            each(Trait::Scheme(signature.scheme));
            values.cluster(signature).map(Trait::Cluster).into_iter().for_each(&mut each);
            each(Trait::Definition(signature.fingerprint));
        }
    }
}

/// A sparse vector of length 1, sorted by dimension.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point(pub Vec<(u32, f32)>);

impl Point {
    /// Each dimension grows with the square root of its count, so wide terms swamp nothing.
    pub fn new(matrix: &Matrix, values: &Values) -> Point {
        let mut squares = Vec::with_capacity(matrix.nodes.len() * 6);
        for node in &matrix.nodes {
            let share = if node.in_hypothesis { HYPOTHESIS_SHARE } else { 1.0 };
            traits(node, values, |found| {
                let (placed, anywhere) = found.weights();
                for (depth, weight) in [(node.depth, placed), (SIDE, anywhere)] {
                    if weight > 0.0 {
                        let dimension = (mix(found.code(), depth.into()) >> 32) as u32;
                        squares.push((dimension, weight * weight * share));
                    }
                }
            });
        }
        squares.sort_by_key(|&(dimension, _)| dimension);
        let total: f32 = squares.iter().map(|&(_, square)| square).sum();
        let runs = squares.chunk_by(|a, b| a.0 == b.0);
        let length =
            |run: &[(u32, f32)]| (run.iter().map(|part| part.1).sum::<f32>() / total).sqrt();
        Point(runs.map(|run| (run[0].0, length(run))).collect())
    }

    /// The cosine, from 0 for nothing shared to 1 for the same matrix.
    pub fn similarity(&self, other: &Point) -> f32 {
        let (mut rest, mut sum) = (other.0.iter().peekable(), 0.0);
        for &(dimension, weight) in &self.0 {
            while rest.next_if(|part| part.0 < dimension).is_some() {}
            sum += rest.next_if(|part| part.0 == dimension).map_or(0.0, |part| part.1 * weight);
        }
        sum.min(1.0)
    }
}

/// The similarity of each pair of points, which is all that the algorithms need of them.
pub struct Gram {
    size: usize,
    cells: Vec<f32>,
}

impl Gram {
    pub fn new(points: &[&Point]) -> Gram {
        let size = points.len();
        let mut cells = vec![0.0; size * size];
        let mut earlier: FxHashMap<u32, Vec<(u32, f32)>> = FxHashMap::default();
        for (index, point) in points.iter().enumerate() {
            let row = &mut cells[index * size..][..size];
            for &(dimension, weight) in &point.0 {
                let sharers = earlier.entry(dimension).or_default();
                for &(other, theirs) in sharers.iter() {
                    row[other as usize] += weight * theirs;
                }
                sharers.push((index as u32, weight));
            }
            row[index] = 1.0;
            for other in 0..index {
                cells[other * size + index] = cells[index * size + other];
            }
        }
        Gram { size, cells }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn row(&self, index: usize) -> &[f32] {
        &self.cells[index * self.size..][..self.size]
    }
}
