// What the shells for Verilator call: hdl/nor_dpi_device.sv and hdl/nor_clocked_device.sv.
#include "clocked.h"
#include "timed.h"

using namespace norbench;

namespace {

// An instant is over when the pins have stood for this many rounds of non-blocking assignments.
constexpr int QUIET_ROUNDS = 12;

Pins two_state_pins(uint64_t inputs, uint32_t dq) {
    return {{static_cast<uint32_t>(inputs) & low_bits(LEVEL_BITS), 0},
            {static_cast<uint32_t>(inputs >> LEVEL_BITS), 0},
            {dq, 0}};
}

// Above the data: whether the low lanes are on, whether the top ones are, and whether it is busy.
uint64_t packed(const Outputs& outputs, uint32_t data) {
    return data | uint64_t{outputs.on & 1} << 32 | uint64_t{outputs.high_on} << 33 | uint64_t{!outputs.ready} << 34;
}

Settings settings(const char* part, const char* scope, const char* image, int grade, int switches,
                  int speedup, int seed) {
    const auto is_set = [switches](int bit) { return (switches >> bit & 1) != 0; };
    return {part, scope, image, grade, is_set(0), is_set(1), speedup, is_set(2), seed, true};
}

}  // namespace

extern "C" {

void* norbench_open(const char* part, const char* scope, const char* image, int grade, int switches,
                    int speedup, int seed) {
    return new Timed{settings(part, scope, image, grade, switches, speedup, seed)};
}

// Returns the drive, and above it whether to call again in the next round.
uint64_t norbench_round(void* chip, uint64_t time, uint64_t inputs, uint32_t dq) {
    Timed& timed = *static_cast<Timed*>(chip);
    const bool again = timed.round(time, two_state_pins(inputs, dq), QUIET_ROUNDS);
    return packed(timed.shown, timed.in_two_states()) | uint64_t{again} << 35;
}

uint64_t norbench_new_alarm(void* chip) { return static_cast<Timed*>(chip)->new_alarm(); }

void norbench_sample(void* chip, uint64_t time) { static_cast<Timed*>(chip)->sample(time); }

void norbench_protect(void* chip, uint32_t address) { static_cast<Timed*>(chip)->protect(address); }

void norbench_close(void* chip, uint64_t time, uint64_t inputs, uint32_t dq) {
    auto* timed = static_cast<Timed*>(chip);
    timed->seen = two_state_pins(inputs, dq);
    timed->end(time);
    timed->release();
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
