//! Shares a bounded number of desks among the files.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crossbeam_channel::{Sender, unbounded};

use super::desk::Desk;
use super::hover::Hover;
use super::jobs::{CheckJob, DeskJob, Event, Ticket};
use crate::front::serving;
use crate::session::Setup;
use crate::settings::Settings;

pub struct Pool {
    setup: Setup,
    settings: Settings,
    most: usize,
    events: Sender<Event>,
    /// The one that has gone longest without a check is first.
    seats: Vec<Seat>,
    /// For a desk to become idle.
    waiting: VecDeque<CheckJob>,
}

struct Seat {
    jobs: Sender<DeskJob>,
    file: Option<PathBuf>,
    /// The last check that it was given, until that ends.
    busy_with: Option<Ticket>,
}

impl Seat {
    fn holds(&self, file: &Path) -> bool {
        self.file.as_deref() == Some(file)
    }
}

impl Pool {
    pub fn new(
        setup: Setup,
        settings: Settings,
        most: NonZeroUsize,
        events: Sender<Event>,
    ) -> Pool {
        let (seats, waiting) = Default::default();
        Pool { setup, settings, most: most.get(), events, seats, waiting }
    }

    pub fn check(&mut self, check: CheckJob) {
        self.waiting.push_back(check);
        self.hand_out();
    }

    pub fn finished(&mut self, ticket: Ticket) {
        for seat in &mut self.seats {
            seat.busy_with.take_if(|last| *last == ticket);
        }
        self.hand_out();
    }

    /// Only an idle ACL2 that already has the file is asked.
    pub fn hover(&self, file: &Path, hover: Hover) {
        match self.seats.iter().find(|seat| seat.holds(file) && seat.busy_with.is_none()) {
            Some(seat) => drop(seat.jobs.send(DeskJob::Hover(hover))),
            None => drop(self.events.send(Event::Answer(hover.answer(None)))),
        }
    }

    pub fn release(&mut self, file: &Path) {
        for seat in self.seats.iter_mut().filter(|seat| seat.holds(file)) {
            seat.file = None;
            let _ = seat.jobs.send(DeskJob::Release);
        }
    }

    fn hand_out(&mut self) {
        for check in std::mem::take(&mut self.waiting) {
            if check.cancel.is_cancelled() {
                continue;
            }
            let Some(mut seat) = self.take_seat(&check.path) else {
                self.waiting.push_back(check);
                continue;
            };
            if !seat.holds(&check.path) {
                let _ = seat.jobs.send(DeskJob::Release);
            }
            (seat.file, seat.busy_with) = (Some(check.path.clone()), Some(check.ticket));
            let _ = seat.jobs.send(DeskJob::Check(check));
            self.seats.push(seat);
        }
    }

    /// The file's own, else an empty or a new one, else the one that has been idle longest.
    fn take_seat(&mut self, file: &Path) -> Option<Seat> {
        let own = self.seats.iter().position(|seat| seat.holds(file));
        if let Some(at) = own.or_else(|| self.seats.iter().position(|seat| seat.file.is_none())) {
            return Some(self.seats.remove(at));
        }
        self.new_seat().or_else(|| {
            let idle = self.seats.iter().position(|seat| seat.busy_with.is_none())?;
            Some(self.seats.remove(idle))
        })
    }

    fn new_seat(&self) -> Option<Seat> {
        if self.seats.len() >= self.most {
            return None;
        }
        let (jobs, inbox) = unbounded();
        let desk = Desk::new(self.setup.clone(), self.settings.clone(), self.events.clone());
        if let Err(error) = serving::spawn(move || desk.work(inbox)) {
            let _ = self.events.send(Event::Warning(format!("cannot start a thread: {error}")));
            return None;
        }
        Some(Seat { jobs, file: None, busy_with: None })
    }
}
