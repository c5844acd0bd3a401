// The C interface to the Verilated models, which bindgen turns into Rust.
//
// The fields are the ports of shim/nor_stepper.sv, packed as rtl/nor_pkg.sv lays them out.
#ifndef NORBENCH_H
#define NORBENCH_H

#ifdef __cplusplus
extern "C" {
#endif

// Compiler-defined, so that bindgen needs no system headers.
typedef __UINT32_TYPE__ nor_u32;
typedef __UINT64_TYPE__ nor_u64;

typedef struct {
    nor_u64 dt;
    nor_u64 service;
    nor_u32 control;
    nor_u32 address;
    nor_u32 dq;
    nor_u32 reset;  // Not 0 holds rst_ni low. Two such steps make a new part, but for the cells.
} nor_inputs;

typedef struct {
    nor_u64 drive;
    nor_u64 wake;
    nor_u64 trace;
    nor_u64 trace_remaining;
    nor_u32 trace_data;
    nor_u32 peek;
} nor_outputs;

// One instance of one part. It may move between threads, but only one may use it at a time.
typedef struct nor_model {
    // One clock edge.
    void (*step)(struct nor_model* model, const nor_inputs* inputs, nor_outputs* outputs);
    void (*destroy)(struct nor_model* model);
} nor_model;

// A new, erased part that has settled with `inputs` on its pins. Null if there is no such name.
nor_model* nor_create(const char* name, nor_u32 straps, const nor_inputs* inputs);

// {part_t, grade_t} of rtl/core/nor_part_pkg.sv, the least significant word first.
#define NOR_DESCRIPTION_WORDS 112

// Likewise, on the generic core, which takes the part as data.
nor_model* nor_create_described(const nor_u32* description, nor_u32 straps, const nor_inputs* inputs);

#ifdef __cplusplus
}
#endif

#endif
