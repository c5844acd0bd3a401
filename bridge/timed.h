// A part that is stepped when a pin changes or a deadline falls due.
//
// A deadline is met as the picosecond before it ends. A host that samples at exactly tACC wakes
// before anything that the model could schedule for that instant, and must find the data there.
// Only the deadlines of a busy part that is off the bus wait for their own instant.
#ifndef NORBENCH_TIMED_H
#define NORBENCH_TIMED_H

#include <algorithm>
#include <utility>
#include <vector>

#include "chip.h"

namespace norbench {

class Timed final : public Chip {
public:
    explicit Timed(Settings settings) : Chip{std::move(settings)} {}

    // The lanes of `seen.dq` whose X is no stronger than the part's own.
    uint32_t weak = 0;

    // Under two states, what the shell drives on the lanes that are on. Nobody may rely on data
    // that is not valid, so there the part can drive 0 for a round, which hides no other's 1.
    uint32_t in_two_states() const { return muted_ ? shown.data & shown.valid : shown.in_two_states(); }

    // The host has finished with the instant `time`. Returns true if the outputs have changed: the
    // shell must then drive them, update `seen`, and call again in the same instant.
    bool turn(Ps time) {
        if (has_ended_) return false;
        time_ = time;
        look_at_dq();
        if (muted_) return is_mid_turn_ = true;
        if (std::exchange(owes_report_, false)) report(host_);
        if (!has_power()) {
            look_at_inputs(host_);
            power_up(host_);
            report(applied_);
        }
        return is_mid_turn_ = catch_up() || is_unmuting_;
    }

    // After the last turn of an instant: when to call again if no pin changes.
    Ps next_wake() const {
        if (has_ended_) return NEVER;
        if (drive().port != shown_drive_.port || is_protecting()) return time_ + 1;
        if (deadline_ == NEVER) return NEVER;
        const bool may_show_early = shown.ready || shown.on != 0;
        return deadline_ - lead_ - may_show_early;
    }

    // The same, for a shell that cannot call an alarm off: NEVER if an earlier one is pending. A
    // host that polls through a long erase then leaves two events in the simulator, not millions.
    Ps new_alarm() {
        while (!alarms_.empty() && alarms_.back() <= time_) alarms_.pop_back();
        const Ps wanted = next_wake();
        if (wanted >= (alarms_.empty() ? NEVER : alarms_.back())) return NEVER;
        alarms_.push_back(wanted);
        return wanted;
    }

    // Until the alarm that was last set.
    Ps alarm_delay() const { return alarms_.back() - time_; }

    bool is_mid_turn() const { return is_mid_turn_; }

    // Pins of the last instant have come after the core was stepped with the others.
    void report_split() { say("split", std::to_string(now())); }

    void sample(Ps time) { Chip::sample(std::max(time + lead_, stepped_at_)); }

    // `time`, unless that is of an alarm which has not rung. Then it is that of the last turn.
    Ps reached_by(Ps time) const {
        return std::find(alarms_.begin(), alarms_.end(), time) == alarms_.end() ? time : time_;
    }

    void end(Ps time) {
        time_ = time;
        end();
    }

private:
    // A host that answers an early change at once is a picosecond early itself from then on. The
    // part's time moves with it, so that the host's intervals keep their length.
    Ps now() const { return time_ + lead_; }

    // Now, or the picosecond to come if a deadline has been met there already.
    Ps next_step_at() const { return std::max(now(), stepped_at_); }

    Logic others() const {
        return has_two_states() ? shown.others_in_two_states(seen.dq)
                                : shown.others_in_four_states(seen.dq, weak);
    }

    // Under two states, the part's own 1s hide those of the host.
    bool hides_host() const {
        return (~shown.data & shown.invalid()) != 0 && has_two_states() && is_watched();
    }

    // A deadline in a read needs no look: data that turns valid uncovers all that its complement hid.
    bool is_deadline_in_read() const {
        const bool is_reading = (applied_.levels.zeros() & STROBES) == (CE_N | OE_N);
        return is_reading && deadline_ <= now() + 1 && seen.has_controls_of(applied_);
    }

    // Works out what the host drives on DQ, or else mutes the part so that the next turn can.
    void look_at_dq() {
        if (std::exchange(muted_, false)) {
            host_.dq = {seen.dq.value & ~(shown.data & shown.valid), 0};
            unmuted_ = {seen.dq.value | shown.in_two_states(), 0};
            is_unmuting_ = true;
        } else if (!std::exchange(is_unmuting_, false) || seen.dq != unmuted_) {
            host_.dq = others();
            muted_ = hides_host() && !is_deadline_in_read();
        }
    }

    // Takes the steps that are due, until one changes the outputs. Returns whether one did.
    bool catch_up() {
        if (deadline_ <= now()) meet_deadline();
        look_at_inputs(host_);
        if (stepped_at_ > now() && !host_.has_controls_of(applied_)) ++lead_;
        if (stepped_at_ <= now() && show()) return true;
        while (advance()) {
            // No host counts on the end of tOH or of an operation, so those wait for their time.
            const bool may_be_early =
                drive().valid() >= shown_drive_.valid() && drive().ready() <= shown.ready;
            if ((stepped_at_ <= now() || may_be_early) && show()) return owes_report_ = true;
            report(host_);
        }
        return false;
    }

    // One that was not met early comes before the host's changes of its instant.
    void meet_deadline() {
        if (deadline_ < now()) return say("overslept", std::to_string(now() - deadline_));
        step(deadline_);
        report(applied_);
    }

    // Takes the step that is most urgent, if any is due.
    bool advance() {
        if (host_ != applied_) {
            apply(host_);
            step(next_step_at());
        } else if (deadline_ <= now() + 1) {
            step(deadline_);
        } else if (is_protecting() && stepped_at_ <= now()) {
            step_and_protect(now() + 1);
        } else {
            return false;
        }
        return true;
    }

    bool show() {
        if (std::exchange(shown_drive_, drive()).port == drive().port) return false;
        const Outputs due = outputs();
        if (std::exchange(shown, due) == due) return false;
        is_unmuting_ = false;
        muted_ = hides_host();
        return true;
    }

    void end() override {
        if (has_ended_) return;
        if (owes_report_) report(host_);
        if (deadline_ == now()) meet_deadline();
        look_at_inputs(host_);
        if (!is_mid_turn_) host_.dq = others();
        report_end(next_step_at(), host_);
    }

    Ps time_ = 0, lead_ = 0;
    std::vector<Ps> alarms_;  // The earliest last.
    Pins host_;
    Drive shown_drive_;

    // Within an instant
    bool is_mid_turn_ = false;
    bool muted_ = false, is_unmuting_ = false;
    Logic unmuted_;  // What DQ will show then, if the host leaves it alone.
    bool owes_report_ = false;  // Of a step whose outputs had to reach DQ first.
};

}  // namespace norbench

#endif
