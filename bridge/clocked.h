// A part whose time is the edges of a clock, half a period apart.
//
// Pins that change between two edges count from the first of them. The outputs change only at an
// edge, before any register samples there, so no register can tell this part from a timed one.
#ifndef NORBENCH_CLOCKED_H
#define NORBENCH_CLOCKED_H

#include <utility>

#include "chip.h"

namespace norbench {

class Clocked final : public Chip {
public:
    Clocked(Settings settings, int64_t period) : Chip{std::move(settings)}, period_(period) {
        if (period < 2) refuse("set PERIOD_PS to the period of clk, in picoseconds");
        say("clock", std::to_string(period));
    }

    // It may be called any number of times with one level.
    void clock(bool level) {
        if (std::exchange(level_, level) == level || !has_seen_ || has_ended_) return;
        take_pins();
        const Ps edge = ++edges_ * period_ / 2;
        while (deadline_ <= edge) {
            step(deadline_);
            report(applied_);
        }
        now_ = edge;
        moved_ = 0;
        shown = outputs();
    }

    void sense(const Pins& pins) {
        // A strobe that moves twice with no edge between makes a pulse that has no length here.
        const uint32_t moved = (pins.levels.value ^ seen.levels.value) & STROBES;
        if ((moved & moved_) != 0 && edges_ > 1 && !std::exchange(has_lost_pulse_, true)) {
            say("lost", std::to_string(now_));
        }
        moved_ |= moved;
        seen = pins;
        has_seen_ = true;
    }

    void sample() { Chip::sample(now_); }

    void end() override {
        if (has_ended_) return;
        if (has_seen_) take_pins();
        report_end(now_, applied_);
    }

private:
    // Steps the core with the pins as they have stood since the last edge.
    void take_pins() {
        Pins host;
        look_at_inputs(host);
        host.dq = shown.others_in_two_states(seen.dq);
        if (!has_power()) {
            power_up(host);
            report(applied_);
        }
        if (host != applied_) {
            apply(host);
            step(now_);
            // A pull-up still shows on the lanes that the part is about to drive.
            host.dq.value &= ~(outputs().on & ~shown.on);
            applied_ = host;
            report(host);
        }
        while (is_protecting()) {
            step_and_protect(now_);
            report(host);
        }
    }

    const Ps period_;
    uint64_t edges_ = 0;
    Ps now_ = 0;
    uint32_t moved_ = 0;  // The strobes that have changed since the last edge.
    bool has_lost_pulse_ = false;
    bool level_ = false, has_seen_ = false;
};

}  // namespace norbench

#endif
