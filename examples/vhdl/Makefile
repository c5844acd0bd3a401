# norbench watch -- make sim                 passes
# norbench watch -- make sim WE_LOW_NS=10    fails on tWP
WE_LOW_NS ?= 40
GHDL_FLAGS = --std=08 --workdir=build

.PHONY: sim
sim:
	mkdir -p build
	ghdl -a $(GHDL_FLAGS) $(shell norbench flags ghdl) tb.vhd
	ghdl --elab-run $(GHDL_FLAGS) tb -gWE_LOW_NS=$(WE_LOW_NS)
