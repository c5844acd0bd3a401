// What the shells for Verilator call: hdl/nor_dpi_device.sv and hdl/nor_clocked_device.sv.
#include "clocked.h"
#include "rounds.h"

using namespace norbench;

namespace {

// At the latest, an instant is over when the pins have stood for this many rounds of non-blocking assignments.
constexpr int QUIET_ROUNDS = 12;

Pins two_state_pins(uint64_t inputs, uint32_t dq) {
    return {{static_cast<uint32_t>(inputs) & low_bits(LEVEL_BITS), 0},
            {static_cast<uint32_t>(inputs >> LEVEL_BITS), 0},
            {dq, 0}};
}

// Above the data: whether the low lanes are on, whether the top ones are, and whether it is busy.
uint64_t packed(const Outputs& outputs, uint32_t data) {
    const uint64_t busy = uint64_t{!outputs.ready} << 34;
    if (outputs.on == 0) return busy;
    return data | uint64_t{outputs.on & 1} << 32 | uint64_t{outputs.high_on} << 33 | busy;
}

Settings settings(const char* part, const char* scope, const char* image, int grade, int switches,
                  int speedup, int seed) {
    const auto is_set = [switches](int bit) { return (switches >> bit & 1) != 0; };
    return {part, scope, image, grade, is_set(0), is_set(1), speedup, is_set(2), seed, true};
}

Timed& timed(void* chip) { return static_cast<Rounds*>(chip)->chip; }

}  // namespace

extern "C" {

void* norbench_open(const char* part, const char* scope, const char* image, int grade, int switches,
                    int speedup, int seed) {
    return new Rounds{settings(part, scope, image, grade, switches, speedup, seed), QUIET_ROUNDS};
}

// Returns the drive. Above it are whether to call again in the next round, and whether to set an
// alarm.
uint64_t norbench_round(void* chip, uint64_t time, uint64_t inputs, uint32_t dq) {
    const bool again = static_cast<Rounds*>(chip)->round(time, two_state_pins(inputs, dq));
    Timed& own = timed(chip);
    const bool has_alarm = !again && own.new_alarm() != NEVER;
    return packed(own.shown, own.in_two_states()) | uint64_t{again} << 35 | uint64_t{has_alarm} << 36;
}

uint64_t norbench_alarm_delay(void* chip) { return timed(chip).alarm_delay(); }

void norbench_sample(void* chip, uint64_t time) { timed(chip).sample(time); }

void norbench_protect(void* chip, uint32_t address) { timed(chip).protect(address); }

void norbench_close(void* chip, uint64_t time, uint64_t inputs, uint32_t dq) {
    timed(chip).seen = two_state_pins(inputs, dq);
    // After $finish, Verilator's own main moves on to the time of the next event, which never runs.
    timed(chip).end(timed(chip).reached_by(time));
    timed(chip).release();
}

void* norbench_clocked_open(const char* part, const char* scope, const char* image, int grade,
                            int switches, int speedup, int seed, int64_t period) {
    return new Clocked{settings(part, scope, image, grade, switches, speedup, seed), period};
}

uint64_t norbench_clocked_edge(void* chip, uint8_t level) {
    Clocked& clocked = *static_cast<Clocked*>(chip);
    clocked.clock(level != 0);
    return packed(clocked.shown, clocked.shown.in_two_states());
}

void norbench_clocked_sense(void* chip, uint64_t inputs, uint32_t dq) {
    static_cast<Clocked*>(chip)->sense(two_state_pins(inputs, dq));
}

void norbench_clocked_sample(void* chip) { static_cast<Clocked*>(chip)->sample(); }

void norbench_clocked_protect(void* chip, uint32_t address) {
    static_cast<Clocked*>(chip)->protect(address);
}

void norbench_clocked_close(void* chip) {
    auto* clocked = static_cast<Clocked*>(chip);
    clocked->end();
    clocked->release();
}
}
