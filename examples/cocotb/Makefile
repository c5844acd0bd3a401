# norbench watch -- make                 passes
# norbench watch -- make WE_LOW_NS=10    fails on tWP
SIM ?= icarus
VERILOG_SOURCES = board.sv
COCOTB_TOPLEVEL = board
COCOTB_TEST_MODULES = test_flash
COMPILE_ARGS += $(shell norbench flags $(SIM))

include $(shell cocotb-config --makefiles)/Makefile.sim
