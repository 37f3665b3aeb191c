//! Keeps the records of a run, so that the generator's thread neither adds up histograms nor waits for a disk.

use std::thread::{self, ScopedJoinHandle};
use std::time::Duration;

use super::stage::{News, Stage};
use super::{Error, Options};
use crate::nodes::{Times, no_times};
use crate::report::{Course, HistogramLog, Interval, Report, Step};
use crate::{Counts, Pace};

const PERIOD: Duration = Duration::from_millis(40);

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Since the first request of the run, or of this step of a search.
    pub elapsed: Duration,
    pub pace: Pace,
    pub counts: Counts,
}

pub struct Recorder<'a> {
    options: &'a Options,
    watch: &'a mut dyn FnMut(Progress),
    log: Option<HistogramLog>,
    course: Course,
    procedures: Vec<&'static str>,
    /// Of the trial under way: when it began, its counts so far, and each procedure's latency.
    began: Option<Duration>,
    counts: Counts,
    latencies: Vec<Times>,
    /// That of the best trial so far, or else of the latest.
    report: Option<Report>,
}

impl<'a> Recorder<'a> {
    pub fn new(options: &'a Options, watch: &'a mut dyn FnMut(Progress)) -> Result<Self, Error> {
        let log = options.histogram_log.as_deref().map(HistogramLog::create).transpose()?;
        let (course, procedures, began, counts, latencies, report) = Default::default();
        Ok(Self { options, watch, log, course, procedures, began, counts, latencies, report })
    }

    /// Records until the threads have ended, and gives what they return. One that ends, or fails, ends the others.
    pub fn follow<T, E>(
        &mut self,
        stage: &Stage,
        threads: Vec<ScopedJoinHandle<'_, Result<T, E>>>,
    ) -> Result<Vec<T>, E> {
        while !threads.iter().any(ScopedJoinHandle::is_finished) {
            thread::sleep(PERIOD);
            self.read(stage);
        }
        stage.end();
        let ends = threads.into_iter().map(|thread| thread.join().unwrap_or_else(|why| std::panic::resume_unwind(why)));
        let ends = ends.collect::<Vec<_>>();
        self.read(stage);
        ends.into_iter().collect()
    }

    fn read(&mut self, stage: &Stage) {
        while let Some(news) = stage.news.pop() {
            match news {
                News::Began { at, connections, procedures } => {
                    tracing::info!("the nodes are connected");
                    self.log.iter_mut().for_each(|log| log.begin(at));
                    self.latencies = procedures.iter().map(|_| no_times()).collect();
                    (self.course.began, self.course.connections, self.procedures) = (Some(at), connections, procedures);
                }
                News::Interval(mut interval) => {
                    self.add(&interval);
                    interval.latencies.iter_mut().for_each(Times::reset);
                    stage.spare.force_push(interval.latencies);
                }
                News::Trial(trial) => {
                    let report = Report::new(self.options, &trial, &self.latencies, stage.shares_cpus());
                    let step = self.options.search.map(|bound| Step::new(&report, &trial, bound));
                    // A search never goes back below a rate that has passed.
                    if step.as_ref().is_some_and(Step::passed) || !self.course.steps.iter().any(Step::passed) {
                        self.report = Some(report);
                    }
                    self.course.steps.extend(step);
                    self.latencies.iter_mut().for_each(Times::reset);
                    (self.began, self.counts) = Default::default();
                }
            }
        }
    }

    fn add(&mut self, interval: &Interval) {
        let all = self.procedures.iter().zip(&interval.latencies).zip(&mut self.latencies);
        for ((name, recent), so_far) in all.filter(|((_, recent), _)| !recent.is_empty()) {
            *so_far += recent;
            self.log.iter_mut().for_each(|log| log.add(name, &interval.span, recent));
        }
        self.course.timeline.add(interval, &std::mem::replace(&mut self.counts, interval.counts));
        let elapsed = interval.span.end - *self.began.get_or_insert(interval.span.start);
        (self.watch)(Progress { elapsed, pace: interval.pace, counts: interval.counts });
    }

    pub fn report(self) -> Result<Report, Error> {
        self.log.map(HistogramLog::finish).transpose()?;
        Ok(self.report.ok_or(Error::NotConnected)?.of_course(self.course, self.options))
    }
}
