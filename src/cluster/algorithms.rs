//! One run of k-means, EM or FarthestFirst.
//!
//! A centre is a weighted mean of points, so its distance to any point follows from the
//! similarities of the pairs, and a run's cost does not depend on the number of features.

use rand::Rng;
use rand::rngs::SmallRng;

use super::features::Gram;
use super::params::Algorithm;

const MAX_ROUNDS: usize = 12;
/// The dimensions that EM takes a cluster to spread in. A point has far more features, but they
/// vary together.
const EM_DIMENSIONS: f32 = 12.0;
/// Keeps a cluster of equal points from having no width.
const EM_MIN_VARIANCE: f32 = 0.01;
/// A smaller share of a point is not worth adding to a centre.
const EM_MIN_SHARE: f32 = 0.02;

/// The number of each point's cluster, of which there are at most `count`.
pub fn run(algorithm: Algorithm, gram: &Gram, count: usize, rng: &mut SmallRng) -> Vec<usize> {
    match algorithm {
        Algorithm::KMeans => k_means(gram, count, rng),
        Algorithm::Em => expectation_maximisation(gram, count, rng),
        Algorithm::FarthestFirst => spread_centres(gram, count, rng, |gaps, _| greatest(gaps)),
    }
}

fn greatest(numbers: &[f32]) -> usize {
    (0..numbers.len()).rev().max_by(|&a, &b| numbers[a].total_cmp(&numbers[b])).unwrap_or(0)
}

/// Takes points as centres, the first at random and each other by `next` from the squared gaps to
/// those before, and gives each point to the nearest.
fn spread_centres(
    gram: &Gram,
    count: usize,
    rng: &mut SmallRng,
    next: impl Fn(&[f32], &mut SmallRng) -> usize,
) -> Vec<usize> {
    let (mut gaps, mut labels) = (vec![f32::INFINITY; gram.size()], vec![0; gram.size()]);
    let mut centre = rng.random_range(0..gram.size());
    for label in 0..count {
        for (point, similarity) in gram.row(centre).iter().enumerate() {
            let gap = (2.0 - 2.0 * similarity).max(0.0);
            if gap < gaps[point] {
                (gaps[point], labels[point]) = (gap, label);
            }
        }
        centre = next(&gaps, rng);
        if gaps[centre] < 1e-4 {
            break;
        }
    }
    labels
}

/// The choice of k-means++.
fn in_proportion(gaps: &[f32], rng: &mut SmallRng) -> usize {
    let mut left = rng.random::<f32>() * gaps.iter().sum::<f32>();
    let reached = gaps.iter().position(|gap| {
        left -= gap;
        left < 0.0
    });
    reached.unwrap_or(0)
}

/// The points of a cluster, each with the share of it that belongs there.
type Members = Vec<(usize, f32)>;

fn members(labels: &[usize], count: usize) -> Vec<Members> {
    let mut clusters = vec![Members::new(); count];
    labels.iter().enumerate().for_each(|(point, &label)| clusters[label].push((point, 1.0)));
    clusters
}

/// Sets `gaps` to each point's squared distance from the mean of `members`, and gives their mass.
fn gaps_to_centre(gram: &Gram, members: &Members, gaps: &mut [f32]) -> f32 {
    let mass: f32 = members.iter().map(|member| member.1).sum();
    gaps.fill(0.0);
    for &(member, share) in members {
        let share = share / mass;
        gaps.iter_mut().zip(gram.row(member)).for_each(|(dot, part)| *dot += share * part);
    }
    let norm = members.iter().map(|&(member, share)| share * gaps[member]).sum::<f32>() / mass;
    gaps.iter_mut().for_each(|dot| *dot = 1.0 - 2.0 * *dot + norm);
    mass
}

fn k_means(gram: &Gram, count: usize, rng: &mut SmallRng) -> Vec<usize> {
    let mut labels = spread_centres(gram, count, rng, in_proportion);
    let mut gaps = vec![0.0; gram.size()];
    for _ in 0..MAX_ROUNDS {
        let (mut least, mut nearest) = (vec![f32::INFINITY; gram.size()], labels.clone());
        for (label, members) in members(&labels, count).iter().enumerate() {
            if members.is_empty() {
                continue;
            }
            gaps_to_centre(gram, members, &mut gaps);
            for (point, &gap) in gaps.iter().enumerate() {
                if gap < least[point] {
                    (least[point], nearest[point]) = (gap, label);
                }
            }
        }
        if nearest == labels {
            break;
        }
        labels = nearest;
    }
    labels
}

/// Fits a mixture of spherical Gaussians, starting from k-means as Weka does.
fn expectation_maximisation(gram: &Gram, count: usize, rng: &mut SmallRng) -> Vec<usize> {
    let mut labels = k_means(gram, count, rng);
    let mut clusters = members(&labels, count);
    let mut gaps = vec![0.0; gram.size()];
    let mut likelihoods = vec![0.0; gram.size() * count];
    for round in 0..MAX_ROUNDS {
        likelihoods.fill(f32::NEG_INFINITY);
        for (label, members) in clusters.iter().enumerate().filter(|(_, m)| !m.is_empty()) {
            let mass = gaps_to_centre(gram, members, &mut gaps);
            let scatter: f32 = members.iter().map(|&(member, share)| share * gaps[member]).sum();
            let variance = (scatter / mass / EM_DIMENSIONS).max(EM_MIN_VARIANCE);
            let peak = mass.ln() - EM_DIMENSIONS / 2.0 * variance.ln();
            for (point, gap) in gaps.iter().enumerate() {
                likelihoods[point * count + label] = peak - gap / (2.0 * variance);
            }
        }
        clusters.iter_mut().for_each(Vec::clear);
        let mut moved = false;
        for (point, logs) in likelihoods.chunks(count).enumerate() {
            let best = greatest(logs);
            moved |= std::mem::replace(&mut labels[point], best) != best;
            let floor = logs[best] + EM_MIN_SHARE.ln();
            let odds = || {
                let likely = logs.iter().enumerate().filter(|&(_, &log)| log >= floor);
                likely.map(|(label, log)| (label, (log - logs[best]).exp()))
            };
            let total: f32 = odds().map(|(_, odds)| odds).sum();
            odds().for_each(|(label, odds)| clusters[label].push((point, odds / total)));
        }
        if !moved && round > 0 {
            break;
        }
    }
    labels
}
