# norbench watch -- make sim                 passes
# norbench watch -- make sim SIM=verilator   likewise
# norbench watch -- make sim WE_LOW_NS=10    fails on tWP
SIM ?= icarus
WE_LOW_NS ?= 40

.PHONY: sim icarus verilator
sim: $(SIM)

icarus:
	mkdir -p build
	iverilog $(shell norbench flags icarus) -o build/tb.vvp tb.sv
	vvp build/tb.vvp +we_low_ns=$(WE_LOW_NS)

verilator:
	verilator --binary $(shell norbench flags verilator) --Mdir build tb.sv
	build/Vtb +we_low_ns=$(WE_LOW_NS)
