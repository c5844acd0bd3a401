//! Gathers a reader's value changes into frames, one for each instant at which a role changes.

use super::frame::{Frame, HIGH_UNLESS_CAPTURED, WORDS, place};
use crate::capture::mapping::{Connections, Line, Role};
use crate::capture::told::Listener;
use crate::pins::Bits;
use crate::time::Time;

/// The frames in the first batch, which is as far as anything looks ahead. That covers 100 us of
/// polling at the fastest.
pub(crate) const DEPTH: usize = 1 << 14;
/// The frames in each later batch.
const BATCH: usize = 2048;
/// CE#, OE# and WE#, among the single lines.
const STROBES: u32 = (1 << Role::STROBES.len()) - 1;
/// The twins' levels lie above the roles' among the single lines.
const FIRST_TWIN: u32 = Role::SINGLES as u32;

/// What a reader learns of a file only by reading it to its end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Account {
    /// The step of the last digit in its times.
    pub rounding: Time,
    /// A row that changes a pin has the time of the row above.
    pub first_shared_time: Option<Time>,
    /// A strobe changed and changed back at one time.
    pub first_lost_pulse: Option<Time>,
    /// When recording first stopped, and later went on.
    pub first_gap: Option<Time>,
    /// The first twin that disagreed with its role, and when.
    pub disagreement: Option<(usize, Time)>,
}

/// Neighbouring digits of a signal that go to neighbouring bits of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Tap {
    digit: usize,
    count: u32,
    word: usize,
    bit: u32,
    inverted: bool,
}

impl Tap {
    /// The single digit that would extend it.
    fn successor(self) -> Self {
        let (digit, bit) = (self.digit + self.count as usize, self.bit + self.count);
        Self { digit, bit, count: 1, ..self }
    }
}

pub(crate) struct Sink<'a> {
    /// By the signal's code.
    taps: Vec<Vec<Tap>>,
    /// It takes the values of a signal that has no role.
    pub listener: Option<Listener>,
    twins: Vec<Role>,
    frame: Frame,
    /// The levels of the last frame, if there was one since the start or the last pause.
    sent: [Bits; WORDS],
    has_sent: bool,
    /// The strobes that have changed at the frame's time.
    flipped: u32,
    has_values: bool,
    /// When recording stopped, until the next frame.
    paused: Option<Time>,
    batch: Vec<Frame>,
    batch_size: usize,
    deliver: &'a mut dyn FnMut(&mut Vec<Frame>),
    pub account: Account,
}

impl<'a> Sink<'a> {
    pub fn new(connections: &Connections, deliver: &'a mut dyn FnMut(&mut Vec<Frame>)) -> Self {
        let mut sink = Self {
            taps: Vec::new(),
            listener: None,
            twins: connections.twins.iter().map(|twin| twin.role).collect(),
            frame: Frame { time: Time::ZERO, resumes: false, words: [Bits::known(0); WORDS] },
            sent: [Bits::UNKNOWN; WORDS],
            has_sent: false,
            flipped: 0,
            has_values: false,
            paused: None,
            batch: Vec::with_capacity(DEPTH),
            batch_size: DEPTH,
            deliver,
            account: Account::default(),
        };
        for role in HIGH_UNLESS_CAPTURED {
            sink.connect(Line::Tied(true), 0, role as u32);
        }
        for (&role, connection) in &connections.roles {
            let (word, lowest) = place(role);
            for (bit, line) in (lowest..32).zip(&connection.lines) {
                line.inspect(|&line| sink.connect(line, word, bit));
            }
        }
        for (bit, twin) in (FIRST_TWIN..32).zip(&connections.twins) {
            sink.connect(twin.line, 0, bit);
        }
        sink
    }

    fn connect(&mut self, line: Line, word: usize, bit: u32) {
        let (code, digit, inverted) = match line {
            Line::Tied(high) => {
                self.frame.words[word] = self.frame.words[word].with_line(bit, high.into());
                return;
            }
            Line::Digit { code, digit, inverted } => (code, digit as usize, inverted),
        };
        self.frame.words[word] = splice(self.frame.words[word], Bits::UNKNOWN, bit, 1);
        self.taps.resize_with(self.taps.len().max(code + 1), Vec::new);
        let new = Tap { digit, count: 1, word, bit, inverted };
        match self.taps[code].last_mut() {
            Some(tap) if tap.successor() == new => tap.count += 1,
            _ => self.taps[code].push(new),
        }
    }

    #[inline]
    pub fn wants(&self, code: usize) -> bool {
        self.taps.get(code).is_some_and(|taps| !taps.is_empty())
            || self.listener.as_ref().is_some_and(|listener| listener.code == code)
    }

    /// How many of the signal's digits matter, counting from the right.
    pub fn reach(&self, code: usize) -> usize {
        let taps = self.taps.get(code).into_iter().flatten();
        taps.map(|tap| tap.digit + tap.count as usize)
            .max()
            .unwrap_or_else(|| self.listener.as_ref().map_or(0, |listener| listener.bits))
    }

    /// The values that follow are those at `time`, which must not be before the last.
    #[inline]
    pub fn at(&mut self, time: Time) {
        if time != self.frame.time {
            if self.has_values && (!self.has_sent || self.sent != self.frame.words) {
                self.send();
            }
            (self.frame.time, self.flipped) = (time, 0);
        }
    }

    /// Takes a wanted signal's value as binary digits, extended on the left as in a VCD. Returns
    /// whether they were all levels.
    #[inline(always)]
    pub fn set(&mut self, code: usize, digits: &[u8]) -> bool {
        if let Some(listener) = self.listener.as_mut().filter(|listener| listener.code == code) {
            return listener.hear(self.frame.time, digits);
        }
        let before = self.frame.singles().ones();
        for tap in &self.taps[code] {
            // A pull-up is a level for an input, and the lack of a driver on the data bus.
            let weak_floats = tap.word > place(Role::Address).0;
            let Some(mut value) = levels(digits, tap.digit, tap.count, weak_floats) else {
                return false;
            };
            if tap.inverted {
                value = Bits::new(!value.ones(), value.unknown(), value.floating());
            }
            let word = &mut self.frame.words[tap.word];
            *word = splice(*word, value, tap.bit, tap.count);
        }
        let flips = (before ^ self.frame.singles().ones()) & STROBES;
        // Several initial values are common, and make no pulse.
        if flips & self.flipped != 0 && self.has_sent {
            self.account.first_lost_pulse.get_or_insert(self.frame.time);
        }
        self.flipped |= flips;
        self.has_values = true;
        true
    }

    /// Recording stops now, until the next value.
    pub fn pause(&mut self) {
        if self.has_values {
            self.send();
            (self.has_values, self.has_sent) = (false, false);
            self.paused = Some(self.frame.time);
        }
    }

    fn send(&mut self) {
        if !self.twins.is_empty() && self.account.disagreement.is_none() {
            self.compare_twins();
        }
        (self.sent, self.has_sent) = (self.frame.words, true);
        self.frame.resumes = self.paused.is_some();
        if let Some(time) = self.paused.take() {
            self.account.first_gap.get_or_insert(time);
        }
        self.batch.push(self.frame);
        if self.batch.len() == self.batch_size {
            self.flush();
        }
    }

    fn compare_twins(&mut self) {
        let singles = self.frame.singles();
        let differs = |(bit, role): (u32, &Role)| {
            let both = singles.masked(1 << bit | 1 << *role as u32);
            both.value().is_some_and(|value| value.count_ones() == 1)
        };
        let twin = (FIRST_TWIN..).zip(&self.twins).position(differs);
        self.account.disagreement = twin.map(|twin| (twin, self.frame.time));
    }

    fn flush(&mut self) {
        (self.deliver)(&mut self.batch);
        self.batch.clear();
        self.batch_size = BATCH;
    }

    /// Sends the last instant.
    pub fn finish(mut self) -> Account {
        self.pause();
        self.flush();
        self.account
    }
}

/// `word` with `count` lines from `bit` up replaced by the lowest of `value`.
#[inline]
fn splice(word: Bits, value: Bits, bit: u32, count: u32) -> Bits {
    word.mixed(value.shifted_up(bit), u32::MAX >> (32 - count) << bit)
}

/// The `count` digits that lie `skip` from the right.
#[inline(always)]
fn levels(digits: &[u8], skip: usize, count: u32, weak_floats: bool) -> Option<Bits> {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    const ZEROS: u64 = LOW_BITS * b'0' as u64;
    /// Multiplying by this gathers the low bit of each byte in the top byte, the first leftmost.
    const GATHER: u64 = 0x8040_2010_0804_0201;

    if let (&[digit], 0) = (digits, skip) {
        let level = level(digit, weak_floats)?;
        let (unknown, floating) = (level.unknown().wrapping_neg(), level.floating().wrapping_neg());
        return Some(Bits::new(level.ones(), unknown, floating));
    }
    let end = digits.len().saturating_sub(skip);
    let mut rest = &digits[end.saturating_sub(count as usize)..end];
    let present = rest.len() as u32;
    let (mut ones, mut unknown, mut floating) = (0, 0, 0);
    while let Some((eight, after)) = rest.split_first_chunk()
        && let eight = u64::from_le_bytes(*eight)
        && eight & !LOW_BITS == ZEROS
    {
        ones = ones << 8 | ((eight & LOW_BITS).wrapping_mul(GATHER) >> 56) as u32;
        rest = after;
    }
    for &digit in rest {
        let level = level(digit, weak_floats)?;
        ones = ones << 1 | level.ones();
        unknown = unknown << 1 | level.unknown();
        floating = floating << 1 | level.floating();
    }
    if present < count {
        let leftmost = level(*digits.first()?, weak_floats)?;
        unknown |= leftmost.unknown().wrapping_neg() << present;
        floating |= leftmost.floating().wrapping_neg() << present;
    }
    Some(Bits::new(ones, unknown, floating))
}

/// One of Verilog's four levels or VHDL's nine, as the lowest line.
#[inline]
fn level(digit: u8, weak_floats: bool) -> Option<Bits> {
    if digit & !1 == b'0' {
        return Some(Bits::known(u32::from(digit & 1)));
    }
    match digit.to_ascii_lowercase() {
        b'z' => Some(Bits::FLOATING.masked(1)),
        b'l' | b'h' | b'w' if weak_floats => Some(Bits::FLOATING.masked(1)),
        b'l' => Some(Bits::known(0)),
        b'h' => Some(Bits::known(1)),
        b'x' | b'u' | b'w' | b'-' => Some(Bits::UNKNOWN.masked(1)),
        _ => None,
    }
}
