//! The far end of `bridge/channel.h`: a socket that each simulation connects to.
//!
//! A simulation gathers its slots in a file, and sends them each time that is full. When it ends,
//! in whatever way, the rest is still in the file.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;

use tempfile::TempDir;

use super::slot::{self, Slot};
use super::{Id, Record, Step};
use crate::error::{Error, Result};

const SLOTS: usize = 1024;
const TAIL_BYTES: usize = SLOTS * slot::BYTES;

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
                let feed = Feed { socket, received: 0, tail: File::open(&path)?, rest: None };
                fs::remove_file(path)?;
                return Ok(Some(Channel(BufReader::with_capacity(TAIL_BYTES, feed))));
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

    /// The next record, if it has come and is a step, as nearly all are. It is quicker so.
    #[inline(always)]
    pub fn next_step(&mut self) -> Option<(Id, Step)> {
        let slot = Slot(self.0.buffer().first_chunk()?);
        let step = (slot.id(), slot.step()?);
        self.0.consume(slot::BYTES);
        Some(step)
    }
}

struct Feed {
    socket: UnixStream,
    received: u64,
    tail: File,
    /// What was never sent, once the socket has closed.
    rest: Option<Cursor<Vec<u8>>>,
}

impl Feed {
    /// The file has the slots, and then how many have been written since the start.
    fn unsent(&mut self) -> io::Result<Vec<u8>> {
        let (mut slots, mut count) = (vec![0; TAIL_BYTES], [0; size_of::<u64>()]);
        self.tail.read_exact(&mut slots)?;
        self.tail.read_exact(&mut count)?;
        let written = u64::from_ne_bytes(count).saturating_mul(slot::BYTES as u64);
        let unsent = written.saturating_sub(self.received) as usize;
        Ok(slots.into_iter().skip(self.received as usize % TAIL_BYTES).take(unsent).collect())
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(rest) = &mut self.rest {
            return rest.read(buffer);
        }
        let size = self.socket.read(buffer)?;
        self.received += size as u64;
        if size == 0 && !buffer.is_empty() {
            self.rest = Some(Cursor::new(self.unsent()?));
            return self.read(buffer);
        }
        Ok(size)
    }
}
