// What the shell for Icarus calls: hdl/nor_vpi_device.sv.
#include <csignal>
#include <vector>

#include "timed.h"
#include "vpi_user.h"

// The same library is linked into simulations that have no VPI.
#pragma weak vpi_get
#pragma weak vpi_get_str
#pragma weak vpi_get_time
#pragma weak vpi_get_value
#pragma weak vpi_handle
#pragma weak vpi_iterate
#pragma weak vpi_put_value
#pragma weak vpi_register_cb
#pragma weak vpi_register_systf
#pragma weak vpi_scan

namespace norbench::vpi {

std::vector<vpiHandle> arguments() {
    std::vector<vpiHandle> handles;
    vpiHandle list = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, nullptr));
    while (vpiHandle next = vpi_scan(list)) handles.push_back(next);
    return handles;
}

s_vpi_value get(vpiHandle object, PLI_INT32 format) {
    s_vpi_value value{format, {}};
    vpi_get_value(object, &value);
    return value;
}

int integer(vpiHandle object) { return get(object, vpiIntVal).value.integer; }

// A parameter that is wider than its text has padding, which Icarus gives as spaces.
std::string text(vpiHandle object) {
    const std::string padded = get(object, vpiStringVal).value.str;
    return padded.substr(std::min(padded.find_first_not_of(' '), padded.size()));
}

uint64_t ticks() {
    s_vpi_time time{vpiSimTime, 0, 0, 0};
    vpi_get_time(nullptr, &time);
    return uint64_t{time.high} << 32 | time.low;
}

using Routine = PLI_INT32 (*)(p_cb_data);

void call_back(PLI_INT32 reason, Routine routine, void* context, uint64_t delay = 0,
               vpiHandle object = nullptr) {
    s_vpi_time time{object ? vpiSuppressTime : vpiSimTime, static_cast<PLI_UINT32>(delay >> 32),
                    static_cast<PLI_UINT32>(delay), 0};
    s_vpi_value value{vpiSuppressVal, {}};
    s_cb_data request{reason, routine, object, &time, &value, 0, static_cast<PLI_BYTE8*>(context)};
    vpi_register_cb(&request);
}

// Icarus takes a signal for a $finish, which would look like an orderly end.
volatile std::sig_atomic_t was_signalled = 0;

template <int number>
void notice_signal() {
    static struct sigaction theirs;
    sigaction(number, nullptr, &theirs);
    if (theirs.sa_handler == SIG_DFL || theirs.sa_handler == SIG_IGN) return;
    if (theirs.sa_flags & SA_SIGINFO) return;
    struct sigaction ours = theirs;
    ours.sa_handler = [](int) {
        was_signalled = 1;
        theirs.sa_handler(number);
    };
    sigaction(number, &ours, nullptr);
}

// Once the simulation runs, which is after Icarus has set its own handlers.
void notice_signals() {
    static bool is_done = false;
    if (std::exchange(is_done, true)) return;
    notice_signal<SIGHUP>();
    notice_signal<SIGINT>();
    notice_signal<SIGTERM>();
}

class Device {
public:
    // `given` are the arguments of $norbench_open.
    explicit Device(const std::vector<vpiHandle>& given)
        : chip_{settings(given)},
          levels_{this, given[8]},
          a_{this, given[9]},
          dq_{this, given[10]},
          valid_{given[11], FLOATING},
          invalid_{given[12], FLOATING},
          busy_{given[13], {0, 0}} {
        for (int unit = vpi_get(vpiTimePrecision, nullptr); unit < -12; ++unit) ticks_per_ps_ *= 10;
        call_back(cbEndOfSimulation, of<&Device::end>, this);
        wake();
    }

    void sample() { chip_.sample(now()); }

    void protect(uint32_t address) {
        chip_.protect(address);
        wake();
    }

private:
    template <void (Device::*method)()>
    static PLI_INT32 of(p_cb_data call) {
        (reinterpret_cast<Device*>(call->user_data)->*method)();
        return 0;
    }

    // Pins that are read only if they have changed.
    class Input {
    public:
        Input(Device* device, vpiHandle net)
            : device_{device}, net_{net}, lines_{low_bits(vpi_get(vpiSize, net))} {
            call_back(cbValueChange, changed, this, 0, net);
        }

        bool update(Logic& level) {
            if (!std::exchange(is_stale_, false)) return false;
            const s_vpi_vecval word = *get(net_, vpiVectorVal).value.vector;
            level = {word.aval & lines_, word.bval & lines_};
            return true;
        }

        // Those of the `lanes` that are driven by nothing stronger than a resistor.
        uint32_t weak_among(uint32_t lanes) const {
            const s_vpi_strengthval* strengths = get(net_, vpiStrengthVal).value.strength;
            uint32_t weak = 0;
            for (uint32_t lane = 1; lane & lines_; lane <<= 1, ++strengths) {
                if (std::max(strengths->s0, strengths->s1) < vpiStrongDrive) weak |= lane;
            }
            return weak & lanes;
        }

    private:
        static PLI_INT32 changed(p_cb_data call) {
            Input& input = *reinterpret_cast<Input*>(call->user_data);
            input.is_stale_ = true;
            input.device_->wake();
            return 0;
        }

        Device* device_;
        vpiHandle net_;
        uint32_t lines_;
        bool is_stale_ = true;
    };

    struct Output {
        vpiHandle variable;
        Logic level;

        void put(Logic next) {
            if (std::exchange(level, next) == next) return;
            s_vpi_vecval word{next.value, next.undefined};
            s_vpi_value value{vpiVectorVal, {}};
            value.value.vector = &word;
            vpi_put_value(variable, &value, nullptr, vpiNoDelay);
        }
    };

    static Settings settings(const std::vector<vpiHandle>& given) {
        const std::string scope = vpi_get_str(vpiFullName, vpi_handle(vpiScope, given[8]));
        return {text(given[0]),         scope,
                text(given[1]),         integer(given[2]),
                integer(given[3]) != 0, integer(given[4]) != 0,
                integer(given[5]),      integer(given[6]) != 0,
                integer(given[7])};
    }

    Ps now() const { return (ticks() + ticks_per_ps_ / 2) / ticks_per_ps_; }

    void wake() {
        is_quiet_ = false;
        if (!std::exchange(is_awake_, true)) call_back(cbReadWriteSynch, of<&Device::settle>, this);
    }

    // All events of this instant have run. But cocotb writes its pins only now, so wait once more.
    void settle() {
        notice_signals();
        if (!std::exchange(is_quiet_, true) || turn()) {
            call_back(cbReadWriteSynch, of<&Device::settle>, this);
            return;
        }
        is_awake_ = false;
        const Ps alarm = chip_.new_alarm();
        if (alarm == NEVER) return;
        call_back(cbAfterDelay, of<&Device::wake>, this, alarm * ticks_per_ps_ - ticks());
    }

    bool turn() {
        look();
        if (!chip_.turn(now())) return false;
        const Outputs& shown = chip_.shown;
        valid_.put(FLOATING.with(shown.valid, {shown.data, 0}));
        invalid_.put({shown.invalid(), UINT32_MAX});
        busy_.put({!shown.ready, 0});
        is_quiet_ = true;
        return true;
    }

    void look() {
        levels_.update(chip_.seen.levels);
        a_.update(chip_.seen.a);
        dq_.update(chip_.seen.dq);
        const uint32_t doubtful = chip_.shown.invalid() & chip_.seen.dq.unknown();
        chip_.weak = doubtful ? dq_.weak_among(doubtful) : 0;
    }

    void end() {
        if (was_signalled) return chip_.abandon();
        look();
        chip_.end(now());
    }

    Timed chip_;
    Input levels_, a_, dq_;
    Output valid_, invalid_, busy_;
    uint64_t ticks_per_ps_ = 1;
    bool is_awake_ = false, is_quiet_ = false;
};

std::vector<Device*> devices;

PLI_INT32 open(PLI_BYTE8*) {
    s_vpi_value index{vpiIntVal, {}};
    index.value.integer = static_cast<PLI_INT32>(devices.size());
    devices.push_back(new Device{arguments()});
    vpi_put_value(vpi_handle(vpiSysTfCall, nullptr), &index, nullptr, vpiNoDelay);
    return 0;
}

PLI_INT32 sample(PLI_BYTE8*) {
    devices[integer(arguments()[0])]->sample();
    return 0;
}

PLI_INT32 protect(PLI_BYTE8*) {
    const std::vector<vpiHandle> given = arguments();
    devices[integer(given[0])]->protect(integer(given[1]));
    return 0;
}

void declare(PLI_INT32 type, const char* name, PLI_INT32 (*routine)(PLI_BYTE8*)) {
    s_vpi_systf_data task{type, vpiIntFunc, const_cast<PLI_BYTE8*>(name), routine, nullptr, nullptr, nullptr};
    vpi_register_systf(&task);
}

void start() {
    declare(vpiSysFunc, "$norbench_open", open);
    declare(vpiSysTask, "$norbench_sample", sample);
    declare(vpiSysTask, "$norbench_protect", protect);
}

}  // namespace norbench::vpi

extern "C" {
void (*vlog_startup_routines[])() = {norbench::vpi::start, nullptr};
}
