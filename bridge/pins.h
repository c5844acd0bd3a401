// Four-state levels, and the layout of the core's ports.
#ifndef NORBENCH_PINS_H
#define NORBENCH_PINS_H

#include <cstdint>
#include <cstring>

namespace norbench {

using Ps = uint64_t;
constexpr Ps NEVER = UINT64_MAX;

// Up to 32 lines, as VPI has them: an undefined line is X if its value is 1, and Z if that is 0.
struct Logic {
    uint32_t value = 0;
    uint32_t undefined = 0;

    uint32_t ones() const { return value & ~undefined; }
    uint32_t zeros() const { return ~value & ~undefined; }
    uint32_t unknown() const { return value & undefined; }
    uint32_t floating() const { return ~value & undefined; }

    // These lines, but for the `lanes` that `other` gives.
    Logic with(uint32_t lanes, Logic other) const {
        return {(value & ~lanes) | (other.value & lanes),
                (undefined & ~lanes) | (other.undefined & lanes)};
    }

    uint64_t packed() const { return uint64_t{undefined} << 32 | value; }

    bool operator==(Logic other) const { return packed() == other.packed(); }
    bool operator!=(Logic other) const { return !(*this == other); }
};

constexpr Logic FLOATING{0, UINT32_MAX};

// The bits of `levels`, in every shell. The lowest seven are those of the core's control_t too.
enum Level : uint32_t {
    CE_N = 1 << 0,
    OE_N = 1 << 1,
    WE_N = 1 << 2,
    RESET_N = 1 << 3,
    BYTE_N = 1 << 4,
    WP_N = 1 << 5,
    VCC = 1 << 6,
    ACC = 1 << 7,
    RESET_VID = 1 << 8,
    ACC_VHH = 1 << 9,
    A9_VID = 1 << 10,

    STROBES = CE_N | OE_N | WE_N,
};
constexpr int LEVEL_BITS = 11;

struct Pins {
    Logic levels, a, dq;

    bool has_controls_of(const Pins& other) const { return levels == other.levels && a == other.a; }
    bool operator==(const Pins& other) const { return has_controls_of(other) && dq == other.dq; }
    bool operator!=(const Pins& other) const { return !(*this == other); }
};

// The core's drive_t.
struct Drive {
    uint64_t port = uint64_t{1} << 36;  // Ready, and off the bus.

    uint32_t dq() const { return static_cast<uint32_t>(port); }
    bool narrow() const { return port >> 32 & 1; }
    bool low_on() const { return port >> 33 & 1; }
    bool high_on() const { return port >> 34 & 1; }
    bool valid() const { return port >> 35 & 1; }
    bool ready() const { return port >> 36 & 1; }
};

// What the part puts on its pins, lane by lane.
struct Outputs {
    uint32_t data = 0;  // 0 where it is not on.
    uint32_t on = 0;
    uint32_t valid = 0;
    // Flags, as wide as leaves no padding to be compared.
    uint16_t high_on = false;  // The lanes that only the wide mode uses.
    uint16_t ready = true;

    uint32_t invalid() const { return on & ~valid; }

    // With no X to drive, the part drives the complement of data that is not valid.
    uint32_t in_two_states() const { return data ^ invalid(); }

    // What others drive, as far as this drive lets `bus` show it. Two drivers make the OR of their
    // levels.
    Logic others_in_two_states(Logic bus) const { return {bus.value & ~in_two_states(), 0}; }

    // The same with four states. `weak` are the lanes whose X is no stronger than the part's own.
    Logic others_in_four_states(Logic bus, uint32_t weak) const {
        const uint32_t fought = valid & bus.unknown();
        return bus.with(valid | (invalid() & weak), FLOATING).with(fought, {~data, 0});
    }

    bool operator==(const Outputs& other) const {
        return std::memcmp(this, &other, sizeof other) == 0;
    }
    bool operator!=(const Outputs& other) const { return !(*this == other); }
};

constexpr uint32_t low_bits(int count) { return static_cast<uint32_t>((uint64_t{1} << count) - 1); }

}  // namespace norbench

#endif
