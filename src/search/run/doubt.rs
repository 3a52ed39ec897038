//! How much of a search goes to looking for a counter-example to the theorem.

/// The share of one core, at the start and at the end of the budget.
const SHARES: (f32, f32) = (0.15, 0.6);
/// The part of the budget for which a proof in sight is trusted. Its lemmas may be false too.
const TRUST: f32 = 0.3;

/// The share of the time so far that is due, when this part of the budget is spent.
pub fn refuting_share(spent: f32, proof_in_sight: bool) -> f32 {
    match proof_in_sight {
        true if spent < TRUST => 0.0,
        true => SHARES.0,
        false => SHARES.0 + spent.min(1.0) * (SHARES.1 - SHARES.0),
    }
}

#[test]
fn a_proof_in_sight_only_delays_the_search_for_a_counter_example() {
    assert_eq!(refuting_share(0.1, true), 0.0);
    assert!(0.0 < refuting_share(0.5, true));
    assert!(refuting_share(0.5, true) < refuting_share(0.5, false));
}
