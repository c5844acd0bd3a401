//! The far end of `bridge/channel.h`: a socket that each simulation connects to.
//!
//! A simulation puts its slots into a ring of blocks in a file, and sends a byte for each block
//! that it fills. When it ends, in whatever way, the rest is still in the file.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;

use tempfile::TempDir;

use super::slot::{self, Slot};
use super::{Id, Record, Step};
use crate::error::{Error, Result};

const BLOCK_BYTES: u64 = 2048 * slot::BYTES as u64;
/// After the ring, the file says how many slots have been written since the start.
const RING_BYTES: u64 = 4 * BLOCK_BYTES;

/// A connection starts with the name of its file. No file has this one.
const NO_MORE: [u8; 6] = *b"......";

/// A socket's whole path must fit in about a hundred bytes.
const LONGEST_TEMPORARY_FOLDER: usize = 64;

pub(in crate::cosim) struct Listener {
    folder: TempDir,
    socket: UnixListener,
}

impl Listener {
    /// The variable that tells the models of [`Self::folder`].
    pub const VARIABLE: &str = "NORBENCH_WATCH";

    pub fn open() -> Result<Self> {
        let usual = std::path::absolute(std::env::temp_dir()).ok();
        let parent = usual.filter(|path| path.as_os_str().len() <= LONGEST_TEMPORARY_FOLDER);
        let parent = parent.unwrap_or_else(|| "/tmp".into());
        let open = || {
            let mut private = tempfile::Builder::new();
            private.prefix("norbench-").permissions(Permissions::from_mode(0o700));
            let folder = private.tempdir_in(&parent)?;
            Ok(Self { socket: UnixListener::bind(folder.path().join("socket"))?, folder })
        };
        open().map_err(Error::writing(&parent))
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Waits for the next simulation. `None` once those before [`Self::close`] have been given.
    pub fn accept(&self) -> io::Result<Option<Channel>> {
        loop {
            let (mut socket, mut name) = (self.socket.accept()?.0, [0; NO_MORE.len()]);
            let is_named = socket.read_exact(&mut name).is_ok();
            if name == NO_MORE {
                return Ok(None);
            }
            if is_named && name.iter().all(u8::is_ascii_alphanumeric) {
                let path = self.folder().join(&*String::from_utf8_lossy(&name));
                let ring = File::open(&path)?;
                let feed = Feed { socket, ring, taken: 0, written: 0, has_ended: false };
                fs::remove_file(path)?;
                return Ok(Some(Channel(BufReader::with_capacity(BLOCK_BYTES as usize, feed))));
            }
        }
    }

    pub fn close(&self) -> io::Result<()> {
        UnixStream::connect(self.folder().join("socket"))?.write_all(&NO_MORE)
    }
}

/// The records of one simulation.
pub(in crate::cosim) struct Channel(BufReader<Feed>);

impl Channel {
    /// `None` for one that makes no sense. After the last, the error is `UnexpectedEof`.
    pub fn next(&mut self) -> io::Result<Option<(Id, Record)>> {
        slot::read(&mut self.0)
    }

    /// The next record, if it is a step and another has come after it, as with nearly all. It is
    /// quicker so.
    #[inline(always)]
    pub fn next_step(&mut self) -> Option<(Id, Step)> {
        let [slot, next, ..] = self.0.buffer().as_chunks().0 else { return None };
        let (slot, next) = (Slot(slot), Slot(next));
        let step = (slot.id(), Step { ends_instant: next.is_later_than(&slot), ..slot.step()? });
        self.0.consume(slot::BYTES);
        Some(step)
    }
}

struct Feed {
    socket: UnixStream,
    ring: File,
    /// The bytes since the start that have been read, and that are known to be there.
    taken: u64,
    written: u64,
    has_ended: bool,
}

impl Feed {
    /// Waits for another block, or for the simulation to end.
    fn await_more(&mut self) -> io::Result<()> {
        match self.socket.read_exact(&mut [0]) {
            Ok(()) => self.written += BLOCK_BYTES,
            Err(cause) if is_closed(&cause) => {
                let mut slots = [0; size_of::<u64>()];
                self.ring.read_exact_at(&mut slots, RING_BYTES)?;
                let written = u64::from_ne_bytes(slots).saturating_mul(slot::BYTES as u64);
                self.written = written.clamp(self.taken, self.taken + RING_BYTES);
                self.has_ended = true;
            }
            Err(cause) => return Err(cause),
        }
        Ok(())
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.written && !self.has_ended {
            self.await_more()?;
        }
        let left_in_block = BLOCK_BYTES - self.taken % BLOCK_BYTES;
        let size = (self.written - self.taken).min(left_in_block).min(buffer.len() as u64);
        self.ring.read_exact_at(&mut buffer[..size as usize], self.taken % RING_BYTES)?;
        self.taken += size;
        if size == left_in_block {
            self.socket
                .write_all(&[0])
                .or_else(|cause| is_closed(&cause).then_some(()).ok_or(cause))?;
        }
        Ok(size as usize)
    }
}

/// A simulation that ends with receipts unread resets the connection.
fn is_closed(cause: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionReset, NotConnected, UnexpectedEof};
    matches!(cause.kind(), UnexpectedEof | ConnectionReset | BrokenPipe | NotConnected)
}
