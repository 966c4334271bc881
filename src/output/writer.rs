//! The thread that encodes and writes a command's files while later steps run.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread::{self, JoinHandle};

use crate::{Error, Result};

/// The memory that unfinished jobs may hold. Past it, whoever sends one waits, so a slow disk slows
/// the run down and nothing piles up. Two jobs may be unfinished whatever their size, so that the
/// thread always has its next.
const MAX_QUEUED_BYTES: u64 = 32 << 20;
/// The most unfinished jobs. A small job can be slow, as when it syncs a file, and Ctrl-C waits for
/// them all.
const MAX_QUEUED_JOBS: usize = 32;

type Job<Files> = Box<dyn FnOnce(&mut Files) -> Result<()> + Send>;
/// The way to send a thread jobs, and the thread.
type Running<Files> = (Sender<Job<Files>>, JoinHandle<Result<Files>>);

/// A thread that owns some open files, and does jobs on them in order. The first job that fails
/// ends it, and the next call here returns that error. Dropping this skips the jobs that have not
/// begun, and then drops the files.
pub(crate) struct Writer<Files> {
    /// This is `None` once the thread has been joined.
    running: Option<Running<Files>>,
    /// The thread sends one message for each job that it has done.
    done: Receiver<()>,
    /// The size of each unfinished job, oldest first.
    queued: VecDeque<u64>,
    is_dropped: Arc<AtomicBool>,
}

impl<Files: Send + 'static> Writer<Files> {
    pub fn start(mut files: Files) -> Result<Self> {
        let ((jobs, inbox), (report, done)) = (channel::<Job<Files>>(), channel());
        let is_dropped = Arc::new(AtomicBool::new(false));
        let stops = is_dropped.clone();
        let work = move || {
            for job in inbox.iter().take_while(|_| !stops.load(Ordering::Relaxed)) {
                job(&mut files)?;
                report.send(()).ok();
            }
            Ok(files)
        };
        let thread = (thread::Builder::new().name("writer".into()).spawn(work))
            .map_err(|source| Error::Output { path: "the outputs".into(), source })?;
        Ok(Self { running: Some((jobs, thread)), done, queued: VecDeque::new(), is_dropped })
    }

    /// Queues a job that holds `bytes` of memory. It blocks while the queue is full.
    pub fn send(
        &mut self,
        bytes: u64,
        job: impl FnOnce(&mut Files) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        self.wait_until(|queued| {
            let fits = queued.iter().sum::<u64>() + bytes <= MAX_QUEUED_BYTES;
            queued.len() < if fits { MAX_QUEUED_JOBS } else { 2 }
        })?;
        self.queued.push_back(bytes);
        match &self.running {
            Some((jobs, _)) if jobs.send(Box::new(job)).is_ok() => Ok(()),
            _ => self.join().map(drop),
        }
    }

    /// Returns the error of a job that has failed. With `wait`, it blocks until all are done.
    pub fn check(&mut self, wait: bool) -> Result<()> {
        self.wait_until(|queued| !wait || queued.is_empty())
    }

    /// Waits for every job, and returns the files.
    pub fn finish(mut self) -> Result<Files> {
        self.join()
    }

    fn wait_until(&mut self, is_enough: impl Fn(&VecDeque<u64>) -> bool) -> Result<()> {
        loop {
            let is_done = match self.done.try_recv() {
                Err(TryRecvError::Empty) if is_enough(&self.queued) => {
                    return Ok(());
                }
                Ok(()) => true,
                Err(_) => self.done.recv().is_ok(),
            };
            if !is_done {
                return self.join().map(drop);
            }
            self.queued.pop_front();
        }
    }

    fn join(&mut self) -> Result<Files> {
        let Some((jobs, thread)) = self.running.take() else {
            let source = std::io::Error::other("an earlier write failed");
            return Err(Error::Output { path: "the outputs".into(), source });
        };
        drop(jobs);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl<Files> Drop for Writer<Files> {
    fn drop(&mut self) {
        self.is_dropped.store(true, Ordering::Relaxed);
        // The files must be dropped before the process exits, or their temporary names would stay.
        if let Some((jobs, thread)) = self.running.take() {
            drop(jobs);
            thread.join().ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_slow_disk_holds_the_sender_back_and_loses_no_job() {
        for (bytes, most) in [(0, 32), (MAX_QUEUED_BYTES / 8, 8), (10 * MAX_QUEUED_BYTES, 2)] {
            let (mut writer, written) =
                (Writer::start(Vec::new()).unwrap(), Arc::new(AtomicU64::new(0)));
            for number in 1..=50 {
                let count = written.clone();
                let job = move |file: &mut Vec<u64>| {
                    thread::sleep(Duration::from_millis(2));
                    file.push(count.fetch_add(1, SeqCst) + number);
                    Ok(())
                };
                writer.send(bytes, job).unwrap();
                assert!(number - written.load(SeqCst) <= most);
            }
            assert_eq!(writer.finish().unwrap(), Vec::from_iter((1..=50).map(|n| 2 * n - 1)));
        }
    }

    #[test]
    fn the_first_failure_is_returned_and_no_later_job_runs() {
        let (mut writer, ran) = (Writer::start(()).unwrap(), Arc::new(AtomicU64::new(0)));
        writer.send(0, |()| Err(Error::Check("full".into()))).unwrap();
        let count = ran.clone();
        let later = writer.send(0, move |()| {
            count.fetch_add(1, SeqCst);
            Ok(())
        });
        assert_eq!(later.and_then(|()| writer.check(true)).unwrap_err().to_string(), "full");
        assert!(writer.finish().is_err() && ran.load(SeqCst) == 0);
    }
}
