//! The groupings that last over repeated runs.

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::algorithms;
use super::features::{Gram, Point};
use super::params::Params;

/// Two groups join if their members were together in this share of the runs, on average.
const MIN_FREQUENCY: f32 = 0.5;
/// Asked for few clusters, an algorithm puts even strangers together every time.
const MIN_SIMILARITY: f32 = 0.35;
/// A run is quadratic, so more points than this are first split into blocks of near ones.
pub const MAX_BLOCK: usize = 1500;
/// The pairs of points that all the runs together may look at in each of their rounds.
const MAX_WORK: usize = 100_000_000;
const MIN_RUNS: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct Cluster {
    /// Each member with its proximity, the cosine to the cluster's centre; the most central first.
    pub members: Vec<(usize, f64)>,
    /// The share of the runs in which two members were together, on average; 1 for a single one.
    pub stability: f64,
}

impl Cluster {
    pub fn items(&self) -> Vec<usize> {
        self.members.iter().map(|&(member, _)| member).collect()
    }

    pub fn contains(&self, item: usize) -> bool {
        self.members.iter().any(|&(member, _)| member == item)
    }
}

/// A partition of the points, the largest clusters first. A point with no stable mate is alone.
pub fn clusters(points: &[&Point], params: Params, runs: usize) -> Vec<Cluster> {
    let affordable = MAX_WORK / (points.len() * points.len().min(MAX_BLOCK)).max(1);
    let runs = runs.min(affordable.max(MIN_RUNS));
    let (mut found, mut blocks) = (Vec::new(), vec![(0..points.len()).collect::<Vec<_>>()]);
    while let Some(block) = blocks.pop() {
        if block.len() > MAX_BLOCK {
            blocks.extend(bisect(points, block));
        } else if !block.is_empty() {
            let gram = Gram::new(&block.iter().map(|&point| points[point]).collect::<Vec<_>>());
            let together = frequencies(&gram, params, runs);
            let groups = join(&gram, &together).into_iter();
            found.extend(groups.map(|group| describe(&group, &gram, &together, &block)));
        }
    }
    found.sort_by_key(|cluster| std::cmp::Reverse(cluster.members.len()));
    found
}

/// Cuts across the line between two far points, at the widest gap near the middle.
fn bisect(points: &[&Point], block: Vec<usize>) -> [Vec<usize>; 2] {
    let farthest = |from: &Point| {
        let others = block.iter().map(|&other| (from.similarity(points[other]), points[other]));
        others.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(points[block[0]], |far| far.1)
    };
    let south = farthest(points[block[0]]);
    let north = farthest(south);
    let height = |point: &Point| north.similarity(point) - south.similarity(point);
    let mut line: Vec<_> = block.iter().map(|&point| (height(points[point]), point)).collect();
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    let gap = |&cut: &usize| line[cut].0 - line[cut - 1].0;
    let middle = line.len() / 4..line.len() * 3 / 4;
    let cut = middle.max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(line.len() / 2);
    [&line[..cut], &line[cut..]].map(|side| side.iter().map(|place| place.1).collect())
}

/// For each pair of points, the share of the runs that put them together.
fn frequencies(gram: &Gram, params: Params, runs: usize) -> Vec<Vec<f32>> {
    let count = params.cluster_count(gram.size());
    let mut together = vec![vec![0.0; gram.size()]; gram.size()];
    let mut groups = vec![Vec::new(); count];
    for seed in 0..runs as u64 {
        let mut rng = SmallRng::seed_from_u64(seed);
        let labels = algorithms::run(params.algorithm, gram, count, &mut rng);
        groups.iter_mut().for_each(Vec::clear);
        labels.iter().enumerate().for_each(|(point, &label)| groups[label].push(point));
        for (row, &label) in together.iter_mut().zip(&labels) {
            groups[label].iter().for_each(|&mate| row[mate] += 1.0);
        }
    }
    together.iter_mut().flatten().for_each(|count| *count /= runs as f32);
    together
}

fn mean_over_pairs(left: &[usize], right: &[usize], of: impl Fn(usize, usize) -> f32) -> f32 {
    let sum: f32 = left.iter().map(|&a| right.iter().map(|&b| of(a, b)).sum::<f32>()).sum();
    sum / (left.len() * right.len()) as f32
}

/// Joins groups along the most frequent pairs first, as long as the whole stays stable.
fn join(gram: &Gram, together: &[Vec<f32>]) -> Vec<Vec<usize>> {
    let pairs = (0..gram.size()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let mut pairs: Vec<_> = pairs.filter(|&(a, b)| together[a][b] >= MIN_FREQUENCY).collect();
    let strength = |&(a, b): &(usize, usize)| together[a][b] + gram.row(a)[b];
    pairs.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
    let mut home: Vec<usize> = (0..gram.size()).collect();
    let mut groups: Vec<Vec<usize>> = home.iter().map(|&point| vec![point]).collect();
    for (a, b) in pairs {
        let (kept, gone) = (home[a].min(home[b]), home[a].max(home[b]));
        let (left, right) = (&groups[kept], &groups[gone]);
        if kept != gone
            && mean_over_pairs(left, right, |a, b| together[a][b]) >= MIN_FREQUENCY
            && mean_over_pairs(left, right, |a, b| gram.row(a)[b]) >= MIN_SIMILARITY
        {
            let moved = std::mem::take(&mut groups[gone]);
            moved.iter().for_each(|&point| home[point] = kept);
            groups[kept].extend(moved);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn describe(group: &[usize], gram: &Gram, together: &[Vec<f32>], block: &[usize]) -> Cluster {
    let similarity = |a: usize, b: usize| gram.row(a)[b];
    let length = mean_over_pairs(group, group, similarity).sqrt();
    let proximity = |point| (mean_over_pairs(&[point], group, similarity) / length).min(1.0);
    let mut members: Vec<(usize, f64)> =
        group.iter().map(|&point| (block[point], proximity(point).into())).collect();
    members.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let size = group.len() as f64;
    let with_selves = f64::from(mean_over_pairs(group, group, |a, b| together[a][b]));
    let stability = if size > 1.0 { (with_selves * size - 1.0) / (size - 1.0) } else { 1.0 };
    Cluster { members, stability }
}
