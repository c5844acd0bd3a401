//! The level of every role at one instant, before anything is known of the bus.

use crate::capture::mapping::Role;
use crate::pins::Bits;
use crate::time::Time;

/// The single lines together, and then each bus.
pub(super) const WORDS: usize = 5;
/// A pin that was not captured is inactive.
pub(super) const HIGH_UNLESS_CAPTURED: [Role; 5] =
    [Role::Reset, Role::Byte, Role::Wp, Role::Vcc, Role::Acc];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub time: Time,
    /// Nothing was recorded between the last frame and this one.
    pub resumes: bool,
    pub(super) words: [Bits; WORDS],
}

impl Frame {
    #[inline]
    pub fn bus(&self, role: Role) -> Bits {
        self.words[place(role).0]
    }

    /// The single lines, each at its role's number.
    #[inline]
    pub fn singles(&self) -> Bits {
        self.words[0]
    }
}

/// A role's word in a frame, and its lowest bit there.
#[inline]
pub(super) fn place(role: Role) -> (usize, u32) {
    if role.is_bus() { (role as usize - Role::Address as usize + 1, 0) } else { (0, role as u32) }
}
