//! Serves a model to flashrom, as a serprog programmer on the loopback interface.
//!
//! ```text
//! cargo run --release --example serprog -- am29f016-90 4000
//! flashrom -p serprog:ip=127.0.0.1:4000 -c Am29F016D -w image.bin
//! ```
//!
//! Port 0, the default, takes any free one. When the client leaves, the report is printed, and the
//! exit status is that of `norbench run`.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use norbench::{Bench, Options, Time, Verdict, Width};

const USAGE: &str = "usage: serprog PART [PORT], as in `serprog am29f016-90 4000`";

const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const PROTOCOL_VERSION: u16 = 1;
const PARALLEL_BUS: u8 = 0x01;
const NAME: &[u8; 16] = b"norbench\0\0\0\0\0\0\0\0";

/// The size of the operation buffer, and what a write or a delay takes of it, in bytes.
const QUEUE_BYTES: u16 = 4096;
const OPERATION_BYTES: u16 = 5;

/// What a read request costs in simulated time, as on a real link. Were it free, the client would
/// poll a hundred times for each byte that it programs.
const ROUND_TRIP: Time = Time::us(10);

#[derive(Clone, Copy)]
enum Command {
    Nothing = 0x00,
    Version = 0x01,
    Commands = 0x02,
    Name = 0x03,
    LinkBuffer = 0x04,
    Buses = 0x05,
    QueueSize = 0x07,
    ReadByte = 0x09,
    ReadBytes = 0x0A,
    ClearQueue = 0x0B,
    QueueWrite = 0x0C,
    QueueDelay = 0x0E,
    RunQueue = 0x0F,
    Synchronize = 0x10,
}

impl Command {
    const ALL: [Self; 14] = [
        Self::Nothing,
        Self::Version,
        Self::Commands,
        Self::Name,
        Self::LinkBuffer,
        Self::Buses,
        Self::QueueSize,
        Self::ReadByte,
        Self::ReadBytes,
        Self::ClearQueue,
        Self::QueueWrite,
        Self::QueueDelay,
        Self::RunQueue,
        Self::Synchronize,
    ];
}

enum Operation {
    Write { address: u32, data: u32 },
    Delay(Time),
}

struct Programmer<'a> {
    bench: &'a mut Bench,
    requests: BufReader<&'a TcpStream>,
    queue: Vec<Operation>,
    replies: Vec<u8>,
}

impl Programmer<'_> {
    /// The next little-endian number of `length` bytes.
    fn number(&mut self, length: usize) -> io::Result<u32> {
        let mut bytes = [0; 4];
        self.requests.read_exact(&mut bytes[..length])?;
        Ok(u32::from_le_bytes(bytes))
    }

    /// The client puts the part at the top of 24 bits. The lines that it lacks are not connected.
    fn connected(&self, address: u32) -> u32 {
        address % self.bench.part().bytes()
    }

    fn acknowledge(&mut self, answer: &[u8]) {
        self.replies.push(ACK);
        self.replies.extend_from_slice(answer);
    }

    fn read(&mut self, start: u32, length: u32) -> Result<()> {
        self.bench.wait(ROUND_TRIP)?;
        self.acknowledge(&[]);
        for address in start..start + length {
            let data = self.bench.read(self.connected(address))?;
            self.replies.push(data.value().map_or(u8::MAX, |byte| byte as u8));
        }
        Ok(())
    }

    fn enqueue(&mut self, operation: Operation) {
        if self.queue.len() < usize::from(QUEUE_BYTES / OPERATION_BYTES) {
            self.queue.push(operation);
            self.acknowledge(&[]);
        } else {
            self.replies.push(NAK);
        }
    }

    fn run_queue(&mut self) -> Result<()> {
        for operation in std::mem::take(&mut self.queue) {
            match operation {
                Operation::Write { address, data } => {
                    self.bench.write(self.connected(address), data)?;
                }
                Operation::Delay(time) => self.bench.wait(time)?,
            }
        }
        self.acknowledge(&[]);
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Nothing => self.acknowledge(&[]),
            Command::Version => self.acknowledge(&PROTOCOL_VERSION.to_le_bytes()),
            Command::Commands => {
                let mut map = [0; 32];
                for code in Command::ALL.map(|command| command as usize) {
                    map[code / 8] |= 1 << (code % 8);
                }
                self.acknowledge(&map);
            }
            Command::Name => self.acknowledge(NAME),
            // TCP has flow control, for which the protocol asks for the largest size.
            Command::LinkBuffer => self.acknowledge(&u16::MAX.to_le_bytes()),
            Command::Buses => self.acknowledge(&[PARALLEL_BUS]),
            Command::QueueSize => self.acknowledge(&QUEUE_BYTES.to_le_bytes()),
            Command::ReadByte => {
                let address = self.number(3)?;
                self.read(address, 1)?;
            }
            Command::ReadBytes => {
                let (address, length) = (self.number(3)?, self.number(3)?);
                self.read(address, length)?;
            }
            Command::ClearQueue => {
                self.queue.clear();
                self.acknowledge(&[]);
            }
            Command::QueueWrite => {
                let (address, data) = (self.number(3)?, self.number(1)?);
                self.enqueue(Operation::Write { address, data });
            }
            Command::QueueDelay => {
                let microseconds = self.number(4)?;
                self.enqueue(Operation::Delay(Time::us(microseconds.into())));
            }
            Command::RunQueue => self.run_queue()?,
            Command::Synchronize => self.replies.extend([NAK, ACK]),
        }
        Ok(())
    }
}

/// Turns one client's requests into bus cycles on `bench`, until the client leaves.
pub fn serve(bench: &mut Bench, mut client: &TcpStream) -> Result<()> {
    client.set_nodelay(true)?;
    let requests = BufReader::new(client);
    let mut programmer = Programmer { bench, requests, queue: Vec::new(), replies: Vec::new() };
    while !programmer.requests.fill_buf()?.is_empty() {
        let code = programmer.number(1)?;
        match Command::ALL.into_iter().find(|&command| command as u32 == code) {
            Some(command) => programmer.obey(command)?,
            None => programmer.replies.push(NAK),
        }
        client.write_all(&programmer.replies)?;
        programmer.replies.clear();
    }
    Ok(())
}

fn run(arguments: &[String]) -> Result<Verdict> {
    let (part, port) = match arguments {
        [part] => (part, 0),
        [part, port] => {
            (part, port.parse().ok().with_context(|| format!("`{port}` is no port; {USAGE}"))?)
        }
        _ => bail!(USAGE),
    };
    let mut bench = Bench::with_options(part.parse()?, &Options::default().width(Width::X8))?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot listen on port {port}"))?;
    writeln!(io::stdout(), "Serving {} at serprog:ip={}", bench.part(), listener.local_addr()?)?;

    // What a client did before it broke off is still worth reporting.
    let session = serve(&mut bench, &listener.accept()?.0);
    let report = bench.finish()?;
    write!(io::stdout(), "{report}")?;
    session.context("the session ended early")?;
    Ok(report.verdict)
}

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(Verdict::Fail) => ExitCode::from(1),
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
