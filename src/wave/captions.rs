//! What the text signals say.

use super::signals::TEXT_BYTES;
use crate::checker::Code;
use crate::pins::{Activity, Address, Bits, Command, Complaint, Mode, Width};

/// A change of a text signal. It is put into words only when it is written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Caption {
    State(Activity, Mode),
    /// What the part made of a write.
    Write {
        command: Command,
        complaint: Complaint,
        address: Address,
        data: u32,
        width: Width,
    },
    /// The operation is over.
    Done,
    Finding(Code),
    /// A piece of a fact.
    Told([u8; TEXT_BYTES]),
}

impl Caption {
    /// `line` and its end, cut to the length of a text signal.
    pub fn pieces(line: &str) -> impl Iterator<Item = [u8; TEXT_BYTES]> {
        let bytes = line.as_bytes();
        (0..=bytes.len()).step_by(TEXT_BYTES).map(move |start| {
            let mut rest = bytes[start..].iter().copied().chain(*b"\n");
            std::array::from_fn(|_| rest.next().unwrap_or(b' '))
        })
    }

    pub fn text(self) -> String {
        match self {
            Self::State(Activity::Idle, mode) => mode.label().to_owned(),
            Self::State(activity, Mode::Array) => activity.label().to_owned(),
            Self::State(activity, mode) => format!("{}, {}", activity.label(), mode.label()),
            Self::Write { command, complaint, address, data, width } => {
                let data = Bits::known(data).hex(width);
                match command {
                    Command::None => format!("ignored: {}", complaint.label()),
                    Command::Abort => format!("abort: {}", complaint.label()),
                    Command::Cycle | Command::Program => {
                        format!("{} {address} {data}", command.label())
                    }
                    Command::SectorErase => format!("{} {address}", command.label()),
                    _ => command.label().to_owned(),
                }
            }
            Self::Done | Self::Told(_) => String::new(),
            Self::Finding(code) => code.name().to_owned(),
        }
    }
}
