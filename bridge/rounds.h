// Finds the end of an instant, for a simulator that has no callback there.
//
// Pins that change at one time must reach the core together, but may come in different delta
// cycles. So the shell passes rounds of them until the pins have stood still for long enough. That
// costs more than all else, so the wait is learnt: once a kind of change has come often, it waits
// only for the longest gap that this design has shown. If a pin then comes later after all, the
// report says so, and every wait is a full one from there on.
#ifndef NORBENCH_ROUNDS_H
#define NORBENCH_ROUNDS_H

#include <algorithm>
#include <cstdlib>

#include "timed.h"

namespace norbench {

class Rounds {
public:
    Rounds(Settings settings, int full_wait)
        : chip{std::move(settings)},
          full_wait_{full_wait},
          gap_{std::getenv("NORBENCH_PATIENT") ? full_wait : 0},
          gap_after_alarm_{std::max(gap_, 1)} {}

    Timed chip;

    // The shell calls this whenever it wakes, and again in the next delta cycle for as long as it
    // returns true.
    __attribute__((always_inline)) bool round(Ps time, const Pins& pins) {
        if (time != time_) {
            time_ = time;
            before_ = chip.seen;
            has_moved_ = false;
        }
        // In the round after the part's outputs change, what is new on DQ is theirs.
        const bool is_echo = chip.is_mid_turn() && !is_waiting_;
        if (is_echo ? !pins.has_controls_of(chip.seen) : pins != chip.seen) {
            if (time != 0) learn_from(pins);
            has_moved_ = true;
            start_waiting(pins, gap_);
        } else if (is_waiting_) {
            ++waited_;
        } else if (!is_echo) {
            start_waiting(pins, gap_after_alarm_);
        }
        chip.seen = pins;
        if (is_waiting_ && waited_ < wait_) return true;
        if (std::exchange(is_waiting_, false) && *count_ < OFTEN) ++*count_;
        const bool was_off = chip.shown.on == 0;
        while (chip.turn(time)) {
            // RY/BY# alone has no echo on DQ to wait for.
            if (!was_off || chip.shown.on != 0) return true;
        }
        return false;
    }

private:
    static constexpr uint8_t OFTEN = 64;

    void start_waiting(const Pins& pins, int learnt) {
        const uint32_t others = (pins.levels.value ^ before_.levels.value) & ~STROBES;
        const uint32_t kind = (before_.levels.value & STROBES) | (pins.levels.value & STROBES) << 3 |
                              (pins.a != before_.a) << 6 | (pins.dq != before_.dq) << 7 |
                              (others != 0) << 8;
        count_ = &counts_[kind];
        wait_ = *count_ < OFTEN ? full_wait_ : learnt;
        waited_ = 0;
        is_waiting_ = true;
    }

    // The host has just changed `pins`.
    void learn_from(const Pins& pins) {
        if (is_waiting_) {
            int& gap = has_moved_ ? gap_ : gap_after_alarm_;
            gap = std::max(gap, waited_ + 1);
        } else if (has_moved_) {
            const bool is_writing = ((before_.levels.zeros() | pins.levels.zeros()) & WE_N) != 0;
            if (wait_ < full_wait_ && (is_writing || !pins.has_controls_of(chip.seen))) chip.report_split();
            gap_ = full_wait_;
        }
    }

    const int full_wait_;
    // The most rounds that a change has come after another, and after an alarm.
    int gap_, gap_after_alarm_;
    // How often each kind of change has come.
    uint8_t counts_[1 << 9] = {};

    // The present instant
    Ps time_ = 0;
    Pins before_;
    bool has_moved_ = false, is_waiting_ = false;
    int waited_ = 0, wait_ = 0;
    uint8_t* count_ = counts_;
};

}  // namespace norbench

#endif
