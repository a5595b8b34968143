//! Ctrl-C and SIGTERM stop the search, so that its result is still written.

use std::io;

use boxwood::Stop;
use signal_hook::consts::{SIGINT, SIGTERM};

/// A token that fires at the first signal. One that comes over a second later ends the program.
#[cfg(unix)]
pub(crate) fn catch() -> io::Result<Stop> {
    use std::time::{Duration, Instant};

    let stop = Stop::new();
    let (token, mut signals) = (
        stop.clone(),
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?,
    );
    std::thread::Builder::new().spawn(move || {
        let mut first = None;
        for signal in &mut signals {
            token.request();
            // `timeout` and some supervisors send one signal twice: to us, and to our group.
            if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    })?;
    Ok(stop)
}

/// A token that fires at the first signal.
#[cfg(not(unix))]
pub(crate) fn catch() -> io::Result<Stop> {
    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone())?;
    }
    Ok(flag.into())
}
