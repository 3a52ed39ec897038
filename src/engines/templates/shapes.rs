//! The templates that the books have for nests like the stuck ones, each with its votes.

use rustc_hash::FxHashMap;

use crate::cluster::is_basic;
use crate::engines::method::Request;
use crate::engines::shared::stuck::Stuck;
use crate::library::index::{Analogue, Hit};
use crate::logic::World;
use crate::syntax::{Symbol, Term};
use crate::tuning::analogy::templates::*;

/// By the key of a name in the books, the session's functions that may play its part, each with
/// its likeness; the likeliest first.
pub type Roles = FxHashMap<u32, Vec<(Symbol, f32)>>;

/// The rules that conclude the same of functions like those of one stuck nest.
pub struct LemmaShape {
    /// For the trigger's functions in their order.
    pub nest: Vec<Symbol>,
    /// The rule whose functions are most alike, and their likeness.
    pub best: (Hit, f32),
    pub votes: f32,
    /// Of a lemma with this shape that passes the tests.
    pub cost: f32,
}

type Frames = FxHashMap<[usize; 3], Vec<([Symbol; 2], usize)>>;

/// The stuck nests of two calls, by their [frames](Analogue::frame), each with its first focus.
fn frames(world: &World, stuck: &[Stuck]) -> Frames {
    let mut frames = Frames::default();
    for Stuck { term, focus, .. } in stuck {
        for (place, arg) in term.args().iter().enumerate() {
            let Some((outer, inner)) = term.head().zip(arg.head()) else { continue };
            let nests = frames.entry([term.args().len(), place, arg.args().len()]).or_default();
            let is_new = nests.iter().all(|it| it.0 != [outer, inner]);
            nests.extend(
                (is_new && world.opaque_calls(term) > 0).then_some(([outer, inner], *focus)),
            );
        }
    }
    frames
}

/// The shapes for all the stuck nests, the likeliest to be true and of use first.
pub fn shapes(world: &World, request: &Request, stuck: &[Stuck], roles: &Roles) -> Vec<LemmaShape> {
    // For each function, what each stuck call of it has in the two levels below, and its focus.
    let mut below: FxHashMap<Symbol, Vec<(Vec<Symbol>, usize)>> = FxHashMap::default();
    for Stuck { term, focus, .. } in stuck {
        let inner = term.args().iter().flat_map(|arg| [arg].into_iter().chain(arg.args()));
        let inner = (inner.filter_map(Term::head).collect(), *focus);
        term.head().into_iter().for_each(|head| below.entry(head).or_default().push(inner.clone()));
    }
    let (mut shapes, mut places) = (Vec::<(usize, LemmaShape)>::new(), FxHashMap::default());
    let framed = frames(world, stuck);
    let mut vote = |rule: &Analogue, nest: Vec<Symbol>, focus: usize, likeness: f32| {
        let strangers = rule.companions.iter().filter(|key| !roles.contains_key(key)).count();
        let likeness = likeness * STRANGER.powi(strangers as i32);
        let place = *places.entry((nest.clone(), rule.shape)).or_insert(shapes.len());
        if place == shapes.len() {
            shapes.push((
                focus,
                LemmaShape { nest, best: (rule.hit, likeness), votes: 0.0, cost: 0.0 },
            ));
        }
        let shape = &mut shapes[place].1;
        shape.votes += likeness * likeness;
        if likeness > shape.best.1 {
            shape.best = (rule.hit, likeness);
        }
    };
    request.index().each_rule(MOST_CALLS, |rule| {
        let players = |place: usize| rule.calls.get(place).and_then(|key| roles.get(key));
        for &(head, alike) in players(0).into_iter().flatten() {
            let cast = below.get(&head).into_iter().flatten().find_map(|(inner, focus)| {
                let player =
                    |key| roles.get(key)?.iter().find(|(name, _)| inner.contains(name)).copied();
                Some((rule.calls[1..].iter().map(player).collect::<Option<Vec<_>>>()?, *focus))
            });
            let Some((inner, focus)) = cast else { continue };
            let likeness = alike * inner.iter().map(|player| player.1).product::<f32>();
            // What is said of the very same functions needs no analogy.
            let is_opaque = world.is_opaque(head) || inner.iter().any(|it| world.is_opaque(it.0));
            if likeness < 1.0 && is_opaque {
                let nest = [head].into_iter().chain(inner.iter().map(|it| it.0)).collect();
                vote(&rule, nest, focus, likeness);
            }
        }
        // Few nests have a match for both their functions, so one that has a match for either counts too.
        let sides = [players(0), players(1)];
        let nests = rule.frame.filter(|_| sides != [None, None]).and_then(|it| framed.get(&it));
        for &(nest, focus) in nests.into_iter().flatten() {
            let likeness = |side: usize| Some(sides[side]?.iter().find(|it| it.0 == nest[side])?.1);
            let is_blank = |side: usize| {
                world.is_opaque(nest[side]) && sides[side].is_none_or(|it| !is_basic(it[0].0))
            };
            match (likeness(0), likeness(1)) {
                (Some(alike), None) if is_blank(1) => {
                    vote(&rule, nest.into(), focus, BLANK * alike)
                }
                (None, Some(alike)) if is_blank(0) => {
                    vote(&rule, nest.into(), focus, BLANK * alike)
                }
                _ => {}
            }
        }
    });
    let costed = shapes.into_iter().map(|(focus, mut shape)| {
        let opaque = shape.nest.iter().filter(|&&name| world.is_opaque(name)).count();
        let nested = match (opaque, shape.nest.len()) {
            (_, 1) => BARE_CALL,
            (1, _) => ONE_OPAQUE_CALL,
            _ => 0.0,
        };
        shape.cost = LEMMA + nested + LATER_FOCUS * focus as f32;
        let unlike = PER_UNLIKENESS * (1.0 - shape.best.1) - PER_VOTES * (1.0 + shape.votes).ln();
        (shape.cost + unlike, shape)
    });
    let mut costed: Vec<(f32, LemmaShape)> = costed.collect();
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rivals: FxHashMap<Vec<Symbol>, f32> = FxHashMap::default();
    for (cost, shape) in &mut costed {
        let count = rivals.entry(shape.nest.clone()).or_default();
        *count += 1.0;
        *cost += PER_RIVALS * count.ln();
        shape.cost += ONCE_TRUE * (*cost - shape.cost);
    }
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    costed.into_iter().map(|(_, shape)| shape).collect()
}
