//! A progress line on the terminal, for work that takes more than a moment.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// What is being done, the steps done, and the steps in all.
type State = (&'static str, u64, Option<u64>);

/// Shows the latest state until it is dropped. Workers only store the state; a thread draws it.
pub(crate) struct Display {
    state: Arc<Mutex<State>>,
    painter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Display {
    pub(crate) fn start(stage: &'static str) -> Self {
        let state = Arc::new(Mutex::new((stage, 0, None)));
        let painter = io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let state = Arc::clone(&state);
            (stop, thread::spawn(move || paint(&state, &stopped)))
        });
        Self { state, painter }
    }

    pub(crate) fn update(&self, progress: lexbase::Progress) {
        if let Some(Ok(mut state)) = self.painter.as_ref().map(|_| self.state.try_lock()) {
            *state = (progress.stage, progress.done, progress.total);
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            _ = painter.join();
        }
    }
}

fn paint(state: &Mutex<State>, stopped: &mpsc::Receiver<()>) {
    let bar = ProgressBar::no_length();
    let mut pause = Duration::from_millis(400);
    while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let Ok((stage, done, total)) = state.lock().map(|state| *state) else { break };
        let template = match (total, done) {
            (Some(_), _) => "{spinner} {msg} [{bar:30}] {percent}% {elapsed}",
            (None, 0) => "{spinner} {msg} {elapsed}",
            (None, _) => "{spinner} {msg} {pos} {elapsed}",
        };
        bar.set_style(
            ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> "),
        );
        bar.update(|state| {
            state.set_len(total.unwrap_or(0));
            state.set_pos(done);
        });
        bar.set_message(stage);
        pause = Duration::from_millis(100);
    }
    bar.finish_and_clear();
}
