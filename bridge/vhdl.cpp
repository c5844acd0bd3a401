// What the shell for GHDL calls: hdl/nor_device.vhd, which says why there is only one function.
#include "rounds.h"

namespace norbench::vhdl {

// A signal takes a delta cycle where a Verilog wire takes none, so an instant has more of them.
constexpr int QUIET_DELTAS = 24;

// The values of std_ulogic.
enum Value : uint8_t { U, X, ZERO, ONE, Z, W, L, H, DONT_CARE };

// The shell's pins_t. Each field has its lowest line first.
struct Wires {
    Value levels[LEVEL_BITS], a[32], dq[32];
    Value drive[32], ry_by_n;
};

// The shell's call_t.
struct Call {
    enum : int64_t { OPEN, ROUND, SAMPLE, PROTECT } request;
    Rounds* rounds;
    int64_t time;
    int64_t numbers[9];
};

Logic logic(const Value* values, int count) {
    Logic lines;
    for (int line = 0; line < count; ++line) {
        const Value value = values[line];
        const bool is_low = value == ZERO || value == L, is_high = value == ONE || value == H;
        lines.value |= uint32_t{!is_low && value != Z} << line;
        lines.undefined |= uint32_t{!is_low && !is_high} << line;
    }
    return lines;
}

// `:tb:flash:` becomes `tb.flash`.
std::string dotted(std::string path) {
    std::replace(path.begin(), path.end(), ':', '.');
    const size_t first = std::min(path.find_first_not_of('.'), path.size());
    return path.substr(first, path.find_last_not_of('.') + 1 - first);
}

Rounds* open(const int64_t* given) {
    const auto text = [](int64_t address) { return reinterpret_cast<const char*>(address); };
    Settings settings{text(given[0]), dotted(text(given[1])), text(given[2]), static_cast<int>(given[3]),
                      given[4] != 0, given[5] != 0, given[6], given[7] != 0, given[8]};
    return new Rounds{std::move(settings), QUIET_DELTAS};
}

// Returns how long to sleep, if no pin changes: 0 for a delta cycle, or -1 for ever.
int64_t round(Rounds& rounds, Ps time, Wires& wires) {
    Timed& chip = rounds.chip;
    chip.weak = 0;
    for (int lane = 0; lane < 32; ++lane) chip.weak |= uint32_t{wires.dq[lane] == W} << lane;
    const Pins pins{logic(wires.levels, LEVEL_BITS), logic(wires.a, 32), logic(wires.dq, 32)};
    const bool again = rounds.round(time, pins);

    const Outputs& shown = chip.shown;
    for (int lane = 0; lane < 32; ++lane) {
        const Value data = shown.data >> lane & 1 ? ONE : ZERO;
        wires.drive[lane] = shown.valid >> lane & 1 ? data : shown.on >> lane & 1 ? W : Z;
    }
    wires.ry_by_n = shown.ready ? Z : ZERO;
    if (again) return 0;
    const Ps wake = chip.next_wake();
    return wake == NEVER ? -1 : static_cast<int64_t>(wake - time);
}

}  // namespace norbench::vhdl

extern "C" int norbench_vhdl(norbench::vhdl::Call* call, norbench::vhdl::Wires* wires) {
    using namespace norbench::vhdl;
    switch (call->request) {
    case Call::OPEN: call->rounds = open(call->numbers); break;
    case Call::ROUND: call->numbers[0] = round(*call->rounds, call->time, *wires); break;
    case Call::SAMPLE: call->rounds->chip.sample(call->time); break;
    case Call::PROTECT: call->rounds->chip.protect(static_cast<uint32_t>(call->numbers[0])); break;
    }
    return 0;
}
