//! A run's progress on standard error: a bar on a terminal, and an occasional line in a log.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use suffixlab_harness::Event;

use crate::output::note;

const TICKS: u64 = 1_000;
const LOG_INTERVAL: Duration = Duration::from_secs(15);

pub struct Progress {
    bar: ProgressBar,
    /// When the first cell started, and when a line was last logged.
    times: Option<(Instant, Instant)>,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:24} {percent:>3}% {wide_msg}")
            .expect("the template is valid");
        Self { bar: ProgressBar::new(TICKS).with_style(style), times: None }
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::Note(line) => self.bar.suspend(|| note(line)),
            Event::Started { cell, done, .. } => self.start(&cell, done),
            _ => {}
        }
    }

    fn start(&mut self, cell: &str, done: f64) {
        let is_first = self.times.is_none();
        let (started, logged) = self.times.get_or_insert((Instant::now(), Instant::now()));
        let left = if done < 0.005 {
            "time left unknown".into()
        } else {
            format!("about {} left", HumanDuration(started.elapsed().mul_f64((1.0 - done) / done)))
        };
        if !self.bar.is_hidden() {
            self.bar.set_position((done * TICKS as f64) as u64);
            self.bar.set_message(format!("{left}: {cell}"));
        } else if is_first || logged.elapsed() >= LOG_INTERVAL {
            *logged = Instant::now();
            note(format_args!("{:3.0}%, {left}: {cell}", 100.0 * done));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
