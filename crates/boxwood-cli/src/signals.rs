//! Ctrl-C, SIGTERM and SIGHUP stop the search, so that its result is still written.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use boxwood::Stop;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::note;

static HUNG_UP: AtomicBool = AtomicBool::new(false);

/// Whether the terminal is known to be gone.
pub(crate) fn has_hung_up() -> bool {
    HUNG_UP.load(Ordering::SeqCst)
}

/// Catches the signals from now on, or warns that it cannot.
pub(crate) fn stop_token() -> Stop {
    catch().unwrap_or_else(|error| {
        note(
            "warning",
            format_args!("Ctrl-C will lose the result: {error}"),
        );
        Stop::new()
    })
}

/// A token that fires at the first signal. One that comes over a second later ends the program,
/// unless it is a hangup.
#[cfg(unix)]
fn catch() -> io::Result<Stop> {
    use std::time::{Duration, Instant};

    use signal_hook::consts::SIGHUP;

    let hangup = (!is_under_nohup()).then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hangup))?;
    let stop = Stop::new();
    let token = stop.clone();
    std::thread::Builder::new().spawn(move || {
        let mut first = None;
        for signal in &mut signals {
            HUNG_UP.fetch_or(signal == SIGHUP, Ordering::SeqCst);
            token.request();
            // `timeout` and some supervisors send one signal twice: to us, and to our group.
            let is_late = first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1);
            if is_late && signal != SIGHUP {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    })?;
    Ok(stop)
}

/// Whether the program was started with SIGHUP ignored, which a handler would undo.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1,
        // Elsewhere only unsafe code could ask. But `nohup` leaves neither stream on a terminal.
        None => !io::stdout().is_terminal() && !io::stderr().is_terminal(),
    }
}

/// A token that fires at the first signal.
#[cfg(not(unix))]
fn catch() -> io::Result<Stop> {
    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone())?;
    }
    Ok(flag.into())
}
