// Makes a wrong command, then identifies and programs. It needs an include, a macro and a plusarg.

module tb;
  logic [20:0] a = '0;
  logic [7:0] data = 'z;
  logic ce_n = 1, oe_n = 1, we_n = 1;
  wire [7:0] dq = data;
  tri1 ry_by_n;

  am29f016 #(.GRADE(90)) flash (.reset_n(1'b1), .*);

  `include "cycles.svh"

  initial begin
    if (!$test$plusargs("go")) $fatal(1, "the plusarg is missing");
    write('h555, 'hAA);
    write('h555, 'hAA);
    write('h555, 'hAA);
    write('h2AA, 'h55);
    write('h555, 'h90);
    read(1);
    write(0, 'hF0);
    write('h555, 'hAA);
    write('h2AA, 'h55);
    write('h555, 'hA0);
    write(0, 'h12);
    #10us read(0);
    #100ns $finish;
  end
endmodule
