// One flash in a simulation: its Verilated core, its settings, and the records that it sends.
#ifndef NORBENCH_CHIP_H
#define NORBENCH_CHIP_H

#include <string>
#include <utility>
#include <vector>

#include "card.h"
#include "channel.h"
#include "image.h"
#include "norbench.h"
#include "pins.h"

namespace norbench {

// The drop-in's parameters, and what its shell says of it.
struct Settings {
    std::string part, scope, image;
    int grade = 0;
    bool max_durations = false;
    bool factory_locked = false;
    int64_t speedup = 1;
    bool adverse = false;
    int64_t seed = 0;
    bool two_states = false;
};

class Chip {
public:
    Chip(const Chip&) = delete;
    Chip& operator=(const Chip&) = delete;

    // The pins as the simulator last showed them, with all drivers resolved on DQ.
    Pins seen;
    // What the shell is to drive.
    Outputs shown;

    // Says that the host takes its data now.
    void sample(Ps time) {
        if (channel_) channel_->send(Slot{head(Kind::Sample, {}), time});
    }

    // Protects the sector that holds this word, at the next step that can.
    void protect(uint32_t address) {
        if (address >> card_.address_bits != 0) {
            refuse("protect('h" + Image::hex(address) + ") is beyond the end of the part");
        }
        to_protect_.push_back(address * (card_.data_bits / 8));
    }

    // The simulation was stopped, so there is no orderly end to tell of.
    void abandon() { has_ended_ = true; }

    // Frees the cells, once the chip has ended.
    void release() {
        if (nor_model* core = std::exchange(core_, nullptr)) core->destroy(core);
    }

protected:
    // A chip is never freed, since a testbench may go on evaluating its design after final().
    ~Chip() = default;

    explicit Chip(Settings settings)
        : settings_{overruled(std::move(settings))},
          card_{settings_.part, settings_.grade},
          strobes_unset_{settings_.two_states} {
        end_at_exit();
        introduce();
        if (!card_.has_grade) {
            refuse("there is no GRADE " + std::to_string(settings_.grade) + "; use one of" +
                   card_.choices);
        }
        if (settings_.speedup < 1) refuse("SPEEDUP must be 1 or more");
        if (settings_.seed < 0 || settings_.seed > UINT16_MAX) refuse("SEED must be 0 to 65535");
        say("settings", number(settings_.speedup) + number(settings_.adverse) + number(settings_.seed));
    }

    // The simulation is over, perhaps in the midst of an instant.
    virtual void end() = 0;

    [[noreturn]] void refuse(const std::string& reason) {
        say("refused", reason);
        fail(settings_.scope + ": " + reason);
    }

    void say(const char* kind, const std::string& words) {
        if (channel_) channel_->send(kind + (" " + std::to_string(id_)) + " " + words);
    }

    // The part starts deselected. Its other pins have always been as they are at time 0.
    __attribute__((cold)) void power_up(Pins host) {
        host.levels = host.levels.with(STROBES, {STROBES, 0});
        apply(host);
        const uint32_t straps = card_.column | settings_.max_durations << 2 |
                                settings_.factory_locked << 4 | settings_.seed << 5;
        core_ = card_.description.size() == NOR_DESCRIPTION_WORDS
                    ? nor_create_described(card_.description.data(), straps, &inputs_)
                    : nor_create(settings_.part.c_str(), straps, &inputs_);
        if (!core_) refuse("this library has no such part");
        serve(Service::Settings, settings_.adverse, static_cast<uint32_t>(settings_.speedup));
        if (!settings_.image.empty()) load_image();
        serve(Service::Hurry, 0, 0);
    }

    bool has_power() const { return core_ != nullptr; }

    // Takes `seen` but for DQ into `host`. Under two states, strobes that no reset has reached yet
    // are all low, and mean nothing.
    void look_at_inputs(Pins& host) {
        host.levels = seen.levels;
        host.a = seen.a;
        if (!strobes_unset_) return;
        strobes_unset_ = (host.levels.value & STROBES) == 0;
        if (strobes_unset_) host.levels.value |= STROBES;
    }

    // The core has two states. An undefined control pin is inactive, and a floating data line
    // keeps its last value, as the bus's capacitance would.
    void apply(const Pins& host) {
        applied_ = host;
        const uint32_t raised = host.levels.ones() & (RESET_VID | ACC_VHH | A9_VID);
        inputs_.control = (~host.levels.zeros() & (ACC - 1)) | raised >> 1;
        if (raised & RESET_VID) inputs_.control |= RESET_N;

        const bool narrow = !(inputs_.control & BYTE_N);
        const uint32_t a_m1 = narrow ? uint32_t{1} << (card_.data_bits - 1) : 0;
        const bool unknown = host.a.undefined != 0 || (host.dq.undefined & a_m1) != 0;
        inputs_.address = unknown << 23 | host.a.ones() << 1 | ((host.dq.ones() & a_m1) != 0);
        inputs_.dq = (host.dq.ones() | (inputs_.dq & host.dq.floating())) &
                     (narrow ? low_lanes_ : low_lanes_ | high_lanes_);
    }

    // One clock of the core.
    void step(Ps at) {
        inputs_.dt = at - stepped_at_;
        stepped_at_ = at;
        core_->step(core_, &inputs_, &outputs_);
        deadline_ = outputs_.wake == NEVER ? NEVER : at + outputs_.wake;
    }

    bool is_protecting() const { return !to_protect_.empty(); }

    // A step that also protects one sector.
    void step_and_protect(Ps at) {
        inputs_.service = request(Service::Protect, to_protect_.back(), 0);
        to_protect_.pop_back();
        step(at);
        inputs_.service = 0;
    }

    Drive drive() const { return {outputs_.drive}; }

    // As of the last step. The shell may not show them yet.
    Outputs outputs() const {
        const Drive port = drive();
        const uint32_t on = (port.low_on() ? low_lanes_ : 0) | (port.high_on() ? high_lanes_ : 0);
        const uint32_t valid = port.valid() ? on & (port.narrow() ? low_lanes_ : on) : 0;
        return {port.dq() & on, on, valid, (on & high_lanes_) != 0, port.ready()};
    }

    // Tells of the last step, unless it has nothing new, like most of those of an erase.
    void report(const Pins& host) {
        constexpr uint64_t EVENTS = 0xFFFF;  // The command and the complaint, in trace_t.
        constexpr uint64_t STATE = 0xFF'FFFF'0000;
        const bool is_new = !has_reported_ || host != reported_ || (outputs_.trace & EVENTS) ||
                            outputs_.drive != reported_drive_ ||
                            (outputs_.trace & STATE) != reported_state_;
        if (!channel_ || !is_new) return;
        has_reported_ = true;
        reported_ = host;
        reported_drive_ = outputs_.drive;
        reported_state_ = outputs_.trace & STATE;
        channel_->send(Slot{head(Kind::Step, host.levels), stepped_at_, host.a.packed(), host.dq.packed(),
                            outputs_.drive, outputs_.trace, outputs_.trace_data,
                            outputs_.trace_remaining});
    }

    void report_end(Ps time, const Pins& host) {
        has_ended_ = true;
        if (!channel_ || !channel_->is_own()) return;
        channel_->send(Slot{head(Kind::End, host.levels), time, host.a.packed(), host.dq.packed()});
    }

    bool is_watched() const { return channel_ != nullptr; }
    bool has_two_states() const { return settings_.two_states; }

    Pins applied_;  // What the core was last given.
    Ps stepped_at_ = 0;
    Ps deadline_ = NEVER;
    bool has_ended_ = false;

private:
    // The core's service_e.
    enum class Service : uint64_t { Load = 1, Protect = 3, Hurry = 6, Settings = 7 };

    // Not every simulation tells its models that it is over: GHDL never does, and a C++ testbench
    // may not call final().
    void end_at_exit() {
        static std::atomic<Chip*> newest{nullptr};
        older_ = newest.exchange(this);
        if (older_) return;
        std::atexit([] {
            for (Chip* chip = newest; chip; chip = chip->older_) chip->end();
        });
    }

    // `cosim` and `watch` hand their options down in the environment.
    static Settings overruled(Settings settings) {
        settings.scope = settings.scope.substr(0, settings.scope.rfind(".u_device"));
        if (const char* speedup = std::getenv("NORBENCH_SPEEDUP")) settings.speedup = std::atoll(speedup);
        if (const char* seed = std::getenv("NORBENCH_SEED")) settings.seed = std::atoll(seed);
        if (std::getenv("NORBENCH_ADVERSE")) settings.adverse = true;
        return settings;
    }

    static std::string number(int64_t value) { return std::to_string(value) + " "; }

    void introduce() {
        static std::atomic<uint32_t> count{0};
        id_ = ++count;
        if (!channel_ && id_ == 1) {
            std::fprintf(stderr,
                         "norbench: nothing is checking %s; run this as `norbench watch -- COMMAND`\n",
                         settings_.scope.c_str());
        }
        say("part", settings_.part + " " + number(settings_.grade) + number(settings_.max_durations) +
                        (settings_.two_states ? "2 " : "strengths ") + settings_.scope);
        say("library", card_.passport);
    }

    void load_image() {
        const auto store = [this](uint32_t address, uint32_t word) {
            serve(Service::Load, address * (card_.data_bits / 8), word);
        };
        const std::string problem =
            Image::load(settings_.image, card_.address_bits, card_.data_bits, store);
        if (!problem.empty()) refuse("IMAGE " + settings_.image + " " + problem);
    }

    static uint64_t request(Service service, uint64_t offset, uint32_t word) {
        return static_cast<uint64_t>(service) << 56 | offset << 32 | word;
    }

    void serve(Service service, uint32_t offset, uint32_t word) {
        inputs_.service = request(service, offset, word);
        step(stepped_at_);
        inputs_.service = 0;
    }

    uint64_t head(Kind kind, Logic levels) const {
        return static_cast<uint64_t>(kind) | uint64_t{id_} << 8 | uint64_t{levels.value} << 32 |
               uint64_t{levels.undefined} << 48;
    }

    const Settings settings_;
    const Card card_;
    // Those of the narrow mode, and those that the wide mode adds.
    const uint32_t low_lanes_ = low_bits(card_.narrow_bits);
    const uint32_t high_lanes_ = low_bits(card_.data_bits) & ~low_lanes_;
    Channel* const channel_ = Channel::get();
    uint32_t id_ = 0;
    Chip* older_ = nullptr;

    nor_model* core_ = nullptr;
    nor_inputs inputs_{};
    nor_outputs outputs_{Drive{}.port, NEVER, 0, 0, 0, 0};
    std::vector<uint32_t> to_protect_;
    bool strobes_unset_;

    bool has_reported_ = false;
    Pins reported_;
    uint64_t reported_drive_ = 0, reported_state_ = 0;
};

}  // namespace norbench

#endif
