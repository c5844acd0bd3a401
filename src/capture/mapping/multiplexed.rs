//! A bus that carries the address and then the data, as an 8051's or an 8088's does.

use super::role::{Connection, Connections, Role};
use crate::error::Diagnostic;

/// Makes the multiplexed `bus` the data, and the address's low lines, where nothing else is.
pub(super) fn share(connections: &mut Connections, bus: Connection) {
    if connections.has(Role::Latch) {
        let address = connections.roles.entry(Role::Address).or_default();
        let before = address.mask();
        address.lines.resize(address.lines.len().max(bus.lines.len()), None);
        for (line, shared) in address.lines.iter_mut().zip(&bus.lines) {
            *line = line.or(*shared);
        }
        if address.mask() != before {
            let comma = if before == 0 { "" } else { "," };
            address.text = format!("{}{comma}latch({})", address.text, bus.text);
        }
    }
    connections.roles.entry(Role::Dq).or_insert(bus);
}

/// Beside `--map ad=`, a `--map a=` that leaves those lines out gives the ones above them.
pub(super) fn make_room(connections: &mut Connections) {
    let Some(bus) = connections.roles.get(&Role::Shared).map(|bus| bus.lines.clone()) else {
        return;
    };
    if let Some(address) = connections.roles.get_mut(&Role::Address)
        && !address.is_partial
        && !address.lines.iter().any(|line| bus.contains(line))
    {
        address.lines.splice(..0, vec![None; bus.len()]);
    }
}

/// Says which address lines go through the latch: those that are data lines too, and those that
/// `--map` has marked. If there are none and the user has named its strobe, then all.
pub(super) fn settle(
    connections: &mut Connections,
    is_strobe_given: bool,
) -> Result<(), Diagnostic> {
    let lines =
        |role| connections.roles.get(&role).into_iter().flat_map(|bus| bus.lines.iter().flatten());
    let (address, data): (Vec<_>, Vec<_>) =
        (lines(Role::Address).copied().collect(), lines(Role::Dq).copied().collect());
    if !connections.has(Role::Latch) {
        return if connections.latched.is_empty() { Ok(()) } else { Err(no_strobe()) };
    }
    connections.latched.extend(data);
    if connections.latched_lines() == 0 && is_strobe_given {
        connections.latched = address;
    } else if connections.latched_lines() == 0 {
        connections.roles.remove(&Role::Latch);
    }
    Ok(())
}

pub(super) fn no_strobe() -> Diagnostic {
    Diagnostic::new("no signal's name says that it is the address latch's strobe").help(
        "name it, as in --map ale=ALE; if the latch is open while it is low, --map 'ale=!NAME'",
    )
}
