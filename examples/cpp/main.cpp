// Programs a word of the flash in board.sv, and reads it back. The argument is WE#'s low time in ns.
#include <cstdio>
#include <cstdlib>

#include "Vboard.h"
#include "verilated.h"

namespace {

constexpr int PERIOD_NS = 10;

void wait_ns(Vboard& board, int time) {
    for (int edge = 0; edge < 2 * time / PERIOD_NS; ++edge) {
        board.clk_i = !board.clk_i;
        board.eval();
    }
}

void write(Vboard& board, int we_low_ns, unsigned address, unsigned data) {
    board.a_i = address;
    board.data_i = data;
    board.drive_i = board.select_i = 1;
    wait_ns(board, 40);
    board.write_i = 1;
    wait_ns(board, we_low_ns);
    board.write_i = 0;
    wait_ns(board, 10);
    board.drive_i = board.select_i = 0;
    wait_ns(board, 40);
}

unsigned read(Vboard& board, unsigned address) {
    board.a_i = address;
    board.select_i = board.read_i = 1;
    wait_ns(board, 100);
    board.capture_i = 1;
    wait_ns(board, 10);
    board.select_i = board.read_i = board.capture_i = 0;
    wait_ns(board, 40);
    return board.data_o;
}

}  // namespace

int main(int argc, char** argv) {
    const int we_low_ns = argc > 1 ? std::atoi(argv[1]) : 40;
    VerilatedContext context;
    Vboard board{&context};
    board.eval();
    wait_ns(board, 100);

    write(board, we_low_ns, 0x555, 0xAA);
    write(board, we_low_ns, 0x2AA, 0x55);
    write(board, we_low_ns, 0x555, 0xA0);
    write(board, we_low_ns, 0x100, 0xC0DE);
    wait_ns(board, 100);  // RY/BY# takes tBUSY to fall.
    while (!board.ready_o) wait_ns(board, PERIOD_NS);
    const unsigned word = read(board, 0x100);

    board.final();
    std::printf("read back %04x\n", word);
    return word == 0xC0DE ? EXIT_SUCCESS : EXIT_FAILURE;
}
