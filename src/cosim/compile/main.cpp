// Runs a testbench that `norbench cosim` has Verilated, until it finishes or runs out of events.
#include <cstdio>
#include <memory>

#include "Vtop.h"
#include "verilated.h"

// Verilator 5.006's own exits with 0 if the run is already ending, as it is after $stop or $error.
void vl_finish(const char* file, int line, const char*) {
    std::printf("- %s:%d: Verilog $finish\n", file, line);
    Verilated::threadContextp()->gotFinish(true);
}

int main(int argc, char** argv) {
    std::setvbuf(stdout, nullptr, _IOLBF, 0);  // A run that is stopped loses no output.
    VerilatedContext context;
    context.threads(1);
    context.commandArgs(argc, argv);
    context.traceEverOn(true);  // For $dumpvars, if Verilator was given --trace.
    context.fatalOnError(false);  // $fatal ends the run in order, instead of aborting it.

    const auto top = std::make_unique<Vtop>(&context, "");
    for (top->eval(); !context.gotFinish() && top->eventsPending(); top->eval()) {
        context.time(top->nextTimeSlot());
    }
    top->final();
    return context.gotError() ? 1 : 0;
}
