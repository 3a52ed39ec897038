//! The language server.
//!
//! One thread reads the editor's messages, one acts on them and never waits for ACL2, and each
//! ACL2 has a thread of its own: a desk.

mod actions;
mod desk;
mod document;
mod editor;
mod footing;
mod hover;
mod jobs;
mod marks;
mod params;
mod pool;
mod server;
mod text;
mod wire;

use std::io;
use std::num::NonZeroUsize;

use crossbeam_channel::{select, unbounded};

use crate::session::Setup;
use crate::settings::Settings;
use pool::Pool;
use server::Server;

/// Serves until the editor says `exit` or goes, and returns whether it said `shutdown` first.
pub fn serve(setup: Setup, settings: Settings, sessions: NonZeroUsize) -> io::Result<bool> {
    let (incoming, (reporter, events)) = (wire::listen()?, unbounded());
    let mut server = Server::new(Pool::new(setup, settings, sessions, reporter));
    while !server.has_exited() {
        select! {
            recv(incoming) -> message => match message {
                Ok(message) => server.receive(message),
                Err(_) => break,
            },
            recv(events) -> event => event.into_iter().for_each(|event| server.hear(event)),
        }
    }
    let was_shut_down = server.close();
    // The channel ends when the last desk has put its ACL2 away.
    let deadline = std::time::Instant::now() + super::serving::FAREWELL;
    while events.recv_deadline(deadline).is_ok() {}
    Ok(was_shut_down)
}
