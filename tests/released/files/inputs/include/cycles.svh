task automatic write(input logic [20:0] address, input logic [7:0] value);
  #100ns {a, data, ce_n} = {address, value, 1'b0};
  #100ns we_n = 0;
  #(`PULSE) we_n = 1;
  #100ns {data, ce_n} = {8'hzz, 1'b1};
endtask

task automatic read(input logic [20:0] address);
  #100ns {a, ce_n, oe_n} = {address, 2'b00};
  #200ns {ce_n, oe_n} = 2'b11;
endtask
