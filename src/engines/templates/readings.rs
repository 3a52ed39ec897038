//! A book's rule, said of the session's functions.

use super::shapes::Roles;
use crate::cluster::is_basic;
use crate::engines::shared::reconstruction::Mapping;
use crate::engines::shared::stuck::{Stuck, rebuilt};
use crate::library::index::name_key;
use crate::logic::{World, combinations, instance_of};
use crate::syntax::{Bindings, Symbol, Term, distinct};
use crate::theory::Statement;
use crate::tuning::analogy::templates::*;

/// A function in another's part, and which of that one's arguments each of its own is.
type Casting = (Symbol, Vec<usize>);

/// A source in the session's terms, whose trigger matches a stuck term.
pub struct Reading<'a> {
    pub statement: Statement,
    pub stuck: &'a Stuck,
    pub bindings: Bindings,
    pub mapping: Mapping,
}

/// The ways to say a source with the session's functions so that its trigger matches a stuck term.
/// A function that nothing here is like is a blank, for any at or just under the nest to fill.
pub fn readings<'a>(
    world: &World,
    (source, trigger): (&Statement, &Term),
    nest: &[Symbol],
    roles: &Roles,
    stuck: &'a [Stuck],
) -> Vec<Reading<'a>> {
    let calls: Vec<Symbol> = trigger.subterms().filter_map(Term::head).collect();
    let nearby = world.under(nest, 1);
    let castings = |name: Symbol| -> Vec<(Symbol, Casting)> {
        let players: Vec<Symbol> = match calls.iter().position(|&call| call == name) {
            Some(place) => nest.get(place).copied().into_iter().collect(),
            None => {
                let alike = roles.get(&name_key(name.name())).into_iter().flatten().map(|it| it.0);
                let call =
                    source.terms().flat_map(Term::subterms).find(|it| it.head() == Some(name));
                let fits = |other: &Symbol| {
                    world.theory.function(*other).map(|it| it.formals.len())
                        == call.map(|it| it.args().len())
                };
                let players = distinct(alike.chain(nearby.iter().copied().filter(fits)));
                players.into_iter().take(PLAYERS).collect()
            }
        };
        let orders = |player: Symbol| {
            let arity = world.theory.function(player).map_or(0, |it| it.formals.len());
            let is_same = player.name() == name.name();
            orders(arity, is_same).into_iter().map(move |order| (name, (player, order)))
        };
        players.into_iter().flat_map(orders).collect()
    };
    let cast = |term: &Term, casting: &[(Symbol, Casting)]| {
        rebuilt(term, &|name, args| match casting.iter().find(|it| it.0 == name) {
            Some((_, (player, order))) if order.len() == args.len() => {
                Term::app(*player, order.iter().map(|&place| args[place].clone()))
            }
            _ => Term::app(name, args),
        })
    };
    let functions = distinct(
        calls.iter().copied().chain(source.conclusion.functions()).chain(source.functions()),
    );
    let (own, others): (Vec<_>, Vec<_>) =
        functions.into_iter().filter(|&it| !is_basic(it)).partition(|it| calls.contains(it));
    let choices = |names: Vec<Symbol>| {
        names.into_iter().map(castings).filter(|it| !it.is_empty()).collect::<Vec<_>>()
    };
    let (rest, mut found) = (combinations(&choices(others), READINGS / 2), Vec::new());
    for casting in combinations(&choices(own), TRIGGER_CASTINGS) {
        let left = cast(trigger, &casting);
        let Some((stuck, bindings)) =
            stuck.iter().find_map(|it| Some((it, instance_of(&left, &it.term)?)))
        else {
            continue;
        };
        for more in &rest {
            let whole = [&casting[..], more].concat();
            found.push(Reading {
                statement: source.map(|term| cast(term, &whole)),
                stuck,
                bindings: bindings.clone(),
                mapping: whole.iter().map(|(name, (player, _))| (*name, *player)).collect(),
            });
        }
    }
    found.truncate(READINGS);
    found
}

/// The orders in which a function may take another's arguments, that one's own first.
fn orders(arity: usize, is_same: bool) -> Vec<Vec<usize>> {
    let own: Vec<usize> = (0..arity).collect();
    if is_same || arity > MOST_REORDERED {
        return vec![own];
    }
    let all = combinations(&vec![own; arity], usize::MAX).into_iter();
    all.filter(|order| distinct(order).len() == arity).collect()
}
