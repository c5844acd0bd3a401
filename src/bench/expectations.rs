//! What a test says should happen. A failed expectation is a `mismatch`.

use super::Bench;
use crate::checker::{Code, Fault};
use crate::error::Result;
use crate::pins::{Address, Bits};

impl Bench {
    /// One read cycle, whose data must be `expected`.
    pub fn verify(&mut self, address: impl Into<Address>, expected: u32) -> Result<()> {
        self.width().check(expected)?;
        self.verify_lines(address.into(), expected, u32::MAX)
    }

    pub(super) fn verify_lines(&mut self, address: Address, data: u32, mask: u32) -> Result<()> {
        let found = self.read(address)?;
        self.compare(Some(address), found, data.into(), mask);
        Ok(())
    }

    #[inline]
    pub(crate) fn compare(
        &mut self,
        address: Option<Address>,
        found: Bits,
        expected: Bits,
        mask: u32,
    ) {
        let width = self.width();
        let mask = mask & width.mask();
        if found.differences(expected) & mask != 0 {
            self.rig.report(Fault::Data { address, expected, mask, found, width });
        }
    }

    /// There must have been a finding with this code since the last time that it was expected.
    /// Those findings then no longer count against the run.
    pub fn expect_finding(&mut self, code: impl Into<Code>) {
        let code = code.into();
        self.rig.probe();
        if !self.rig.monitor.expect(code) {
            self.rig.report(Fault::Absent(code));
        }
    }
}
