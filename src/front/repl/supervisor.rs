//! Runs ACL2 over pipes, passes signals and the exit status through, and cleans up.

use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Resource, Rlimit, Signal, getpgrp, kill_process_group};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcgetpgrp, tcsetattr};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::oneshot;

use super::copilot::{Attention, Copilot, Pipes};
use super::keyboard::Keyboard;
use super::screen::{LEAVE_LOOP, Screen};
use crate::acl2::channel::{Channel, Invitation, Patience};
use crate::acl2::hook::{self, Role};
use crate::acl2::launch::Group;
use crate::acl2::protocol::{Occasion, Question};
use crate::acl2::{Driver, Error, Launch, Link};
use crate::settings::Settings;

/// How long a program may sit on our first command before it is taken for no working ACL2.
const IGNORED_SECONDS: u32 = 5;
const DYING_TIME: Duration = Duration::from_millis(200);
/// Prints the screen's mark again if the hook has not started. The throw keeps GCL from printing a
/// blank line for the value of `lp`, which the first `:q` of a plain session does not.
const ENTER_LOOP: &[u8] = br#"(cl:progn
(cl:or (cl:ignore-errors (cl:symbol-value (cl:find-symbol "*WATCHING*" "ACL2ML-RAW")))
       (cl:princ (cl:code-char 30)))
(acl2::lp) #+gcl (cl:throw si::*quit-tag* cl:nil) (cl:values))
"#;

enum End {
    Exited(i32),
    Signalled(i32),
    /// The hook does not fit this ACL2.
    Unhooked(Error),
}

pub fn run(launch: &Launch, settings: Settings) -> Result<ExitCode, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    match runtime.block_on(supervise(launch, settings))? {
        End::Exited(code) => Ok(ExitCode::from(code as u8)),
        End::Signalled(number) => Ok(die_by(number)),
        End::Unhooked(error) => {
            super::plain::complain(format_args!("{error}; running it with no advice"));
            Err(super::plain::become_plain_acl2(launch))
        }
    }
}

async fn supervise(launch: &Launch, settings: Settings) -> Result<End, Error> {
    let mut command = launch.command()?;
    let (group, ends) = (Group::new()?, Channel::open()?);
    let ((stdin, mut input), (output, stdout)) = (io::pipe()?, io::pipe()?);
    input.write_all(&[LEAVE_LOOP, &hook::boot_form(&ends.1, Role::Repl), ENTER_LOOP].concat())?;
    if stderr_is_stdout() {
        command.stderr(stdout.try_clone()?);
    }
    let keyboard = Keyboard::new(input, stdin.try_clone()?)?;
    group.enrol(command.stdin(stdin).stdout(stdout));
    let mut interrupts = signal(SignalKind::interrupt())?;
    let mut deaths = signal(SignalKind::child())?;
    let spawned = tokio::process::Command::from(command).spawn();
    let mut acl2 = spawned.map_err(|error| launch.failed_to_start(&error))?;
    stop_together(&group, keyboard.as_fd().try_clone_to_owned()?);

    let pipes = Arc::new(Pipes { screen: Screen::new(output)?, keyboard });
    let attention = Arc::new(Attention::default());
    let mut refusal = start_threads(ends, launch, settings, &pipes, &attention)?;
    let mut fatal = std::pin::pin!(fatal_signal());
    let (id, mut is_first) = (acl2.id(), true);
    let end = loop {
        tokio::select! {
            status = acl2.wait() => {
                let status = status?;
                break status.signal().map_or(End::Exited(status.code().unwrap_or(1)), End::Signalled);
            }
            _ = interrupts.recv() => {
                // An interrupt would leave the hook half loaded, and the prompt is coming anyway.
                // A second one is for a customization file that does not end.
                let is_early = pipes.screen.is_loading_hook()
                    || (pipes.screen.is_in_banner() && std::mem::take(&mut is_first));
                if !is_early && !attention.interrupt() {
                    group.signal(Signal::INT);
                }
            }
            _ = deaths.recv() => group.reap_orphans(id),
            number = &mut fatal => break End::Signalled(number),
            () = pipes.screen.broken.cancelled() => break End::Signalled(libc::SIGPIPE),
            Ok(error) = &mut refusal, if !refusal.is_terminated() => break End::Unhooked(error),
        }
    };
    let finished = matches!(acl2.try_wait(), Ok(Some(_)));
    drop(group);
    if finished {
        pipes.screen.catch_up();
        pipes.screen.release_banner();
    }
    attention.finish();
    if pipes.keyboard.restore() {
        pipes.screen.write(super::editor::LEAVE_EDITING);
    }
    Ok(end)
}

/// Starts the threads that copy bytes and the co-pilot's. The result tells why there is no hook.
fn start_threads(
    ends: (Channel, Invitation),
    launch: &Launch,
    settings: Settings,
    pipes: &Arc<Pipes>,
    attention: &Arc<Attention>,
) -> io::Result<oneshot::Receiver<Error>> {
    let start = |work: fn(&Pipes)| {
        let pipes = pipes.clone();
        move || std::thread::Builder::new().spawn(move || work(&pipes))
    };
    start(|pipes| pipes.screen.follow())()?;
    start(watch_start)()?;
    let follow_keyboard = start(|pipes| pipes.keyboard.follow());
    let ended = pipes.screen.ended.clone();
    let (refuse, refusal) = oneshot::channel();
    let (launch, pipes, attention) = (launch.clone(), pipes.clone(), attention.clone());
    let pilot = move || -> Result<(), Error> {
        let deadline = Some(Instant::now() + hook::START_TIME);
        let patience = Patience { deadline, cancel: Some(&pipes.screen.hopeless) };
        let mut link = Link::connect(ends, &launch, Driver::replay, patience)?;
        // The hook's questions about the first prompt: the user has had that prompt already.
        while !matches!(link.question(patience)?, Question::Repl(_, Occasion::Reading { .. })) {
            link.reply(crate::syntax::Value::NIL)?;
        }
        pipes.screen.begin_session();
        follow_keyboard()?;
        Copilot::new(link, settings, Some(pipes), attention).serve_from_first_prompt();
        Ok(())
    };
    std::thread::Builder::new().stack_size(crate::eval::STACK_BYTES).spawn(move || {
        let Err(error) = pilot() else { return };
        // If ACL2 is dying, its exit status is all there is to say.
        std::thread::sleep(DYING_TIME);
        if !ended.is_cancelled() {
            let _ = refuse.send(match error {
                Error::Call(_) => Error::Unsupported("it did not start the hook".into()),
                other => other,
            });
        }
    })?;
    Ok(refusal)
}

/// Notices a program that reads our first command but does not run it: ACL2 in its debugger, say.
fn watch_start(Pipes { screen, keyboard }: &Pipes) {
    let mut ignored = 0;
    while ignored < IGNORED_SECONDS {
        std::thread::sleep(Duration::from_secs(1));
        screen.release_banner();
        if !screen.is_in_banner() {
            return;
        }
        ignored += u32::from(keyboard.is_drained());
    }
    screen.hopeless.cancel();
}

/// If so, ACL2 gets one pipe for both, which keeps their order.
fn stderr_is_stdout() -> bool {
    match (rustix::fs::fstat(io::stdout()), rustix::fs::fstat(io::stderr())) {
        (Ok(out), Ok(err)) => (out.st_dev, out.st_ino) == (err.st_dev, err.st_ino),
        _ => false,
    }
}

fn is_ignored(number: i32) -> bool {
    // SAFETY: a zeroed `sigaction` is valid, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(number, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The first signal that asks us to end. One that `nohup` has set aside stays so.
async fn fatal_signal() -> i32 {
    let arrival = async |number| {
        match (!is_ignored(number)).then(|| signal(SignalKind::from_raw(number))) {
            Some(Ok(mut signals)) => drop(signals.recv().await),
            _ => std::future::pending().await,
        }
        number
    };
    tokio::select! {
        number = arrival(libc::SIGTERM) => number,
        number = arrival(libc::SIGHUP) => number,
        number = arrival(libc::SIGQUIT) => number,
    }
}

/// Makes Ctrl-Z stop ACL2 too, and leaves the terminal meanwhile with the modes that it has now.
fn stop_together(group: &Group, terminal: OwnedFd) {
    static JOB: OnceLock<(Pid, OwnedFd, Option<Termios>)> = OnceLock::new();
    extern "C" fn stop(_: i32) {
        let Some((group, terminal, usual)) = JOB.get() else { return };
        let set = |modes: &Option<Termios>| {
            let modes = modes.as_ref().filter(|_| tcgetpgrp(terminal) == Ok(getpgrp()));
            let _ = modes.map(|modes| tcsetattr(terminal, OptionalActions::Now, modes));
        };
        let _ = kill_process_group(*group, Signal::TSTP);
        // The line editor, in another thread, takes the stop for over once it has sent the signal.
        // Let it draw its line again first.
        std::thread::sleep(Duration::from_millis(50));
        let ours = tcgetattr(terminal).ok();
        set(usual);
        // SAFETY: this may be called in a signal handler.
        unsafe { libc::raise(libc::SIGSTOP) };
        set(&ours);
        let _ = kill_process_group(*group, Signal::CONT);
    }
    let usual = tcgetattr(&terminal).ok();
    JOB.get_or_init(|| (group.id(), terminal, usual));
    if !is_ignored(libc::SIGTSTP) {
        // SAFETY: `stop` has a handler's signature and is safe to run at any moment.
        unsafe { libc::signal(libc::SIGTSTP, stop as extern "C" fn(i32) as libc::sighandler_t) };
    }
}

/// Ends as ACL2 did, so that our parent sees the same status.
fn die_by(number: i32) -> ExitCode {
    let _ =
        rustix::process::setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    // SAFETY: the default action runs none of our code.
    unsafe {
        libc::signal(number, libc::SIG_DFL);
        libc::raise(number);
    }
    ExitCode::from(128 + number as u8)
}
