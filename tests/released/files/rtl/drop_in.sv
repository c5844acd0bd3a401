// The parameters and hierarchical controls of the model that `PART names, whose slowest grade is
// `SLOWEST. The parameters are given by position, and read back by name.
`timescale 1ns / 1ps

`define CHECK(fact) if ((fact) !== 1'b1) $fatal(1, "not so: %s", `"fact`");

module drop_in;
  logic [`ADDRESS_BITS-1:0] a = '0;
  logic ce_n = 1, oe_n = 1, we_n = 1, reset_n = 1, byte_n = 1, word_n = 1, wp_n = 1, acc = 1;
  wire [`DATA_BITS-1:0] dq;
  tri1 ry_by_n;

`ifdef PDL
  // Where autoselect shows whether the first sector is protected.
  localparam int ProtectionAddress = 'h3A;
  `PART #(90, "rtl/image.mem", 1, 1) flash (.*);
`else
  localparam int ProtectionAddress = 'h02;
  `PART #(90, "rtl/image.mem", 1) flash (.*);
`endif
  `PART by_default (.ce_n(1'b1), .*);

  logic [7:0] data;
  task automatic read(input int address);
    #100us {a, ce_n, oe_n} = {`ADDRESS_BITS'(address), 2'b00};
    #200ns data = dq[7:0];
    #1ns {ce_n, oe_n} = 2'b11;
    #1us;
  endtask

  initial begin
    `CHECK(flash.GRADE == 90 && by_default.GRADE == `SLOWEST)
    `CHECK(flash.IMAGE != by_default.IMAGE)
    `CHECK(flash.MAX_DURATIONS && !by_default.MAX_DURATIONS)
    read(0);
    `CHECK(data == 'h5A)

    flash.protect(0);
    flash.a9_vid = 1;
    read(0);
    `CHECK(data == 'h01)  // AMD's ID
    read(ProtectionAddress);
    `CHECK(data == 'h01)
    flash.a9_vid = 0;

    `CHECK(!flash.reset_vid)
    flash.reset_vid = 1;
    #10us flash.reset_vid = 0;
`ifdef PDL
    `CHECK(flash.FACTORY_LOCKED && !by_default.FACTORY_LOCKED)
    `CHECK(!flash.acc_vhh)
    flash.acc_vhh = 1;
    #10us flash.acc_vhh = 0;
`endif

    #10us flash.vcc = 0;
    read(0);
    `CHECK(data === 8'hzz)
    $display("kept");
    $finish;
  end
endmodule
