//! A thread that takes work from a short queue.

use std::io;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

/// How many messages the sender may be ahead, which bounds the memory.
const QUEUED: usize = 8;

pub(super) struct Worker<M, T>(Option<(SyncSender<M>, JoinHandle<io::Result<T>>)>);

impl<M: Send + 'static, T: Send + 'static> Worker<M, T> {
    pub fn spawn(work: impl FnOnce(Receiver<M>) -> io::Result<T> + Send + 'static) -> Self {
        let (sender, messages) = mpsc::sync_channel(QUEUED);
        Self(Some((sender, thread::spawn(move || work(messages)))))
    }
}

impl<M, T> Worker<M, T> {
    /// If the work has failed, the message is dropped and the run goes on; [`Self::join`] says why.
    pub fn send(&self, message: M) {
        let _ = self.0.as_ref().map(|(sender, _)| sender.send(message));
    }

    /// Closes the queue, and waits for the result.
    pub fn join(&mut self) -> io::Result<T> {
        let outcome = self.0.take().and_then(|(sender, thread)| {
            drop(sender);
            thread.join().ok()
        });
        outcome.unwrap_or_else(|| Err(io::Error::other("the writing thread failed")))
    }
}

/// Waits for the thread, so that its unfinished file is gone before the process is.
impl<M, T> Drop for Worker<M, T> {
    fn drop(&mut self) {
        let _ = self.join();
    }
}
