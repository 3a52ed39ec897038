//! An interrupt at any moment gives the prompt back. scripts/bench/interrupts.py tries many more.

use std::time::{Duration, Instant};

use acl2ml::acl2::driver::Limits;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rustix::process::Signal;

use crate::driver;
use crate::session::*;

/// ACL2 discards the input that it can see when it takes an interrupt, so this asks until it answers.
fn await_prompt(session: &mut Session, round: u32) {
    eventually("the prompt comes back", || {
        session.send(&format!("(+ 770000 {round})\n"));
        std::thread::sleep(Duration::from_millis(100));
        session.has_printed(&(770_000 + round).to_string())
    });
}

#[test]
fn interrupts_around_a_failure_leave_the_session_and_its_advice() {
    let place = Place::new();
    let mut session = Session::piped(place.wrapper());
    session.send(LISTS);
    session.expect_alive();
    let mut random = SmallRng::seed_from_u64(1);
    for round in 0..12 {
        // The hook forks just after this text.
        session.send("(thm (equal (car x) x))\n");
        session.expect("FAILED");
        std::thread::sleep(Duration::from_micros(
            random.random_range(0..4000 * (1 + round as u64)),
        ));
        kill(session.id(), Signal::INT);
        // The first question may overtake the signal.
        await_prompt(&mut session, round);
        await_prompt(&mut session, 100 + round);
    }
    session.send(NEEDS_LEMMA);
    session.expect(REPAIRED);
    let unreaped = format!(") Z {} ", session.id());
    eventually("the forks that lost their parents are reaped", || {
        let processes = std::fs::read_dir("/proc").unwrap().flatten();
        let mut states = processes.flat_map(|it| std::fs::read_to_string(it.path().join("stat")));
        !states.any(|state| state.contains(&unreaped))
    });
    assert!(session.finish().1.success());
    place.assert_clean();
}

#[test]
fn a_driven_acl2_outlives_a_command_that_is_broken_off_as_it_fails() {
    let mut acl2 = driver::session("");
    let mut random = SmallRng::seed_from_u64(1);
    for _ in 0..12 {
        // The driver looks at its limits every 20 ms, so the failure is what moves.
        let delay = random.random_range(0..20);
        let command = format!("(sleep {delay}/1000) (thm (equal (car x) x))");
        let limits = Limits { deadline: Some(Instant::now()), ..Limits::default() };
        drop(acl2.submit_within(command.as_bytes(), &limits));
        assert!(driver::failing(&mut acl2, "(thm (equal (cdr x) x))").1.fork().is_ok());
    }
}

#[test]
fn an_interrupt_while_the_hook_loads_is_no_harm() {
    let place = Place::new();
    std::fs::write(place.path("slow.lsp"), "(cw \"loading~%\") (sleep 2)").unwrap();
    let mut wrapper = place.wrapper();
    wrapper.env("ACL2_CUSTOMIZATION", "slow.lsp");
    let mut session = Session::piped(wrapper);
    session.expect("loading\n");
    kill(session.id(), Signal::INT);
    session.send(&format!("{LISTS}{FALSE}"));
    session.expect("is false");
}
