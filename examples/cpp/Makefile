# norbench watch -- make sim                 passes
# norbench watch -- make sim WE_LOW_NS=10    fails on tWP
WE_LOW_NS ?= 40

.PHONY: sim
sim:
	verilator --cc --exe --build $(shell norbench flags verilator --clocked) --Mdir build \
	    board.sv $(CURDIR)/main.cpp
	build/Vboard $(WE_LOW_NS)
