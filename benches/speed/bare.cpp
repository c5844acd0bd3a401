// The yardstick: programs and verifies an image on the Verilated Am29LV800BB-90 in word mode, with
// no checker and no Rust. It makes the same pin changes at the same times as norbench does.
//
// Usage: bare IMAGE. Prints the number of bus cycles and the simulated picoseconds.
#include <cstdio>
#include <vector>

#include "verilated.cpp"
#include "verilated_threads.cpp"
// After the runtime, which the macros of stepper.h must not reach.
#include "am29lv800bb.cpp"

double sc_time_stamp() { return 0; }

namespace {

constexpr nor_u64 NS = 1000;
constexpr nor_u32 CE = 1, OE = 2, WE = 4, IDLE = 0x7F, GRADE_90 = 2;

struct Bus {
    nor_inputs pins{0, 0, IDLE, 0, 0};
    Stepper<Vam29lv800bb> model{GRADE_90, pins};
    nor_outputs outputs{0, UINT64_MAX};
    nor_u64 now = 0, stepped = 0, bus_free = 0, cycles = 0;

    void step(nor_u64 time) {
        pins.dt = time - stepped;
        stepped = time;
        model.step(&model, &pins, &outputs);
    }

    void pass_until(nor_u64 time) {
        while (outputs.wake <= time - stepped) step(stepped + outputs.wake);
        now = time;
    }

    // Gives the pins as they are now to the model, and lets time pass.
    void hold(nor_u64 duration) {
        step(now);
        pass_until(now + duration);
    }

    // The strobes of a read rise with whatever comes next.
    void end_read() {
        if (bus_free > now) hold(bus_free - now);
    }

    void write(nor_u32 address, nor_u32 data) {
        end_read();
        pins.address = address << 1;
        pins.dq = data;
        hold(10 * NS);
        pins.control = IDLE & ~(CE | WE);
        hold(35 * NS);
        pins.control = IDLE;
        hold(45 * NS);
        cycles++;
    }

    nor_u32 read(nor_u32 address) {
        pins.address = address << 1;
        pins.control = IDLE & ~CE;
        hold(55 * NS);
        pins.control = IDLE & ~(CE | OE);
        hold(36 * NS);
        pins.control = IDLE;
        bus_free = now + 30 * NS;
        cycles++;
        return outputs.drive & 0xFFFF;
    }

    bool ready() const { return outputs.drive >> 36 & 1; }

    void command(nor_u32 opcode) {
        write(0x555, 0xAA);
        write(0x2AA, 0x55);
        write(0x555, opcode);
    }

    bool finish(nor_u32 address, nor_u32 data) {
        while ((read(address) ^ data) & 0x80) {
            end_read();
            while (!ready()) pass_until(stepped + outputs.wake);
        }
        return read(address) == data;
    }

    bool erase_chip() {
        command(0x80);
        command(0x10);
        read(0);
        read(0);
        return finish(0, 0xFFFF);
    }

    bool program(nor_u32 address, nor_u32 data) {
        command(0xA0);
        write(address, data);
        return finish(address, data);
    }
};

}  // namespace

int main(int, char** arguments) {
    std::vector<unsigned short> words(512 * 1024);
    std::FILE* image = std::fopen(arguments[1], "rb");
    if (!image) return 2;
    words.resize(std::fread(words.data(), 2, words.size(), image));

    Bus bus;
    bool good = bus.erase_chip();
    for (nor_u32 address = 0; address < words.size(); address++) good &= bus.program(address, words[address]);
    for (nor_u32 address = 0; address < words.size(); address++) good &= bus.read(address) == words[address];
    bus.end_read();
    std::printf("%llu %llu\n", (unsigned long long)bus.cycles, (unsigned long long)bus.now);
    return !good;
}
