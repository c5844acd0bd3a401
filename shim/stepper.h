// Owns one Verilated model and its context, and clocks it.
#ifndef NORBENCH_STEPPER_H
#define NORBENCH_STEPPER_H

#include <cstring>

#include "norbench.h"
#include "verilated.h"

// Verilator aligns each model to a cache line, for threads that these do not have. glibc cannot fit
// an aligned block where the last one was, so a run of many models would keep taking more memory.
#undef VL_CACHE_LINE_BYTES
#define VL_CACHE_LINE_BYTES 16

// What runs only once stays out of `step_model`.
#undef VL_ATTR_COLD
#define VL_ATTR_COLD __attribute__((cold, noinline))

// Each evaluation would gather the messages of its other threads. These models have neither.
#define mtaskId(id) debug()
#define endOfThreadMTask(queue) debug()
#define endOfEval(queue) debug()

// A context of the model's own, so that models share nothing.
struct Context : VerilatedContext {
    Context() {
        threads(1);  // Or each model would start a thread pool.
        Verilated::threadContextp(this);
    }
};

template <class Top>
class Stepper final : public nor_model {
public:
    Stepper(nor_u32 straps, nor_inputs inputs) : Stepper(straps, inputs, [](Top&) {}) {}

    // `describe` sets the inputs that only the generic core has.
    template <class Describe>
    Stepper(nor_u32 straps, nor_inputs inputs, Describe describe)
        : nor_model{&step_model, &destroy_model} {
        describe(top);
        top.straps_i = straps;
        top.rst_ni = 0;
        top.eval();
        // The second edge clears what the first one's unreset inputs left.
        inputs.reset = 1;
        nor_outputs outputs;
        for (int edge = 0; edge < 2; edge++) step(this, &inputs, &outputs);
    }

    // Verilator 5.006 finds the context through a thread-local pointer when a model goes.
    ~Stepper() { Verilated::threadContextp(&context); }

private:
    // As one function, Verilator's scheduler keeps its flags in registers.
    __attribute__((flatten, noinline)) static void step_model(nor_model* model, const nor_inputs* inputs,
                                                              nor_outputs* outputs) {
        Top& top = static_cast<Stepper*>(model)->top;
        // The top's own ports are only references to these.
        auto& ports = *top.rootp;
        ports.rst_ni = !inputs->reset;
        ports.dt_i = inputs->dt;
        ports.service_i = inputs->service;
        ports.control_i = inputs->control;
        ports.address_i = inputs->address;
        ports.dq_i = inputs->dq;
        ports.step_i = !ports.step_i;
        top.eval();
        *outputs = {ports.drive_o,           ports.wake_o,       ports.trace_o,
                    ports.trace_remaining_o, ports.trace_data_o, ports.peek_o};
    }

    static void destroy_model(nor_model* model) {
        delete static_cast<Stepper*>(model);
        // Leave no pointer to the freed context behind.
        Verilated::threadContextp(Verilated::defaultContextp());
    }

    Context context;
    Top top{&context, ""};
};

template <class Top>
nor_model* create_described(const nor_u32* description, nor_u32 straps, const nor_inputs& inputs) {
    return new Stepper<Top>(straps, inputs, [description](Top& top) {
        static_assert(sizeof top.grade_i + sizeof top.part_i == 4 * NOR_DESCRIPTION_WORDS);
        std::memcpy(&top.grade_i, description, sizeof top.grade_i);
        std::memcpy(&top.part_i, description + sizeof top.grade_i / 4, sizeof top.part_i);
    });
}

#endif
