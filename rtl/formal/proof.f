proof_pkg.sv
write_monitor.sv
sequence_monitor.sv
array_properties.sv
output_properties.sv
lemmas.sv
proof.sv
