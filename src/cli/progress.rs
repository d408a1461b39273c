//! A progress bar on standard error, for work that takes a noticeable time.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::capture::Progress;

/// A run that ends sooner needs no bar, which would only flicker.
const GRACE: Duration = Duration::from_millis(250);
/// Looks smooth, and costs nothing.
const REFRESH: Duration = Duration::from_millis(80);

/// Runs `work`, showing how much of `capture` it has read.
pub fn with_bar<T>(capture: &Path, progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let size =
        std::fs::metadata(capture).ok().filter(std::fs::Metadata::is_file).map(|metadata| metadata.len());
    let (done, is_done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            if is_done.recv_timeout(GRACE) != Err(RecvTimeoutError::Timeout) {
                return;
            }
            let template = if size.is_some() {
                "{wide_bar} {bytes}/{total_bytes}, {eta} left"
            } else {
                "{spinner} {bytes} read"
            };
            let style =
                ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = size.map_or_else(ProgressBar::new_spinner, ProgressBar::new).with_style(style);
            while is_done.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(progress.bytes());
            }
            bar.finish_and_clear();
        });
        let result = work();
        drop(done);
        result
    })
}
