// The cores have no delays, and so no time unit. Verilator would warn of that beside modules that
// have one, and a `timescale here would reach the user's files.
`ifdef VERILATOR
`verilator_config
lint_off -rule TIMESCALEMOD
`verilog
`endif
