// How long a program or an erase takes. It is 0 unless it is asked.
//
// An adverse part takes the maximum one time in four, from half the typical time to all of it one
// time in four, and otherwise anything from the typical time to the maximum.
module nor_duration
  import nor_pkg::*;
  import nor_core_pkg::*;
(
    input settings_t  settings_i,
    input logic [9:0] luck_i,

    input  logic asked_i,
    input  ps_t  typical_i,
    input  ps_t  maximum_i,
    input  logic slowest_i,
    output ps_t  duration_o
);

  localparam ps_t Shortest = 1 * Us;  // That a speed-up leaves.

  logic unused_settings;
  assign unused_settings = settings_i.preprograms;

  function automatic ps_t between(input ps_t least, input ps_t most, input logic [7:0] fraction);
    between = least + ((most - least) >> 8) * fraction;
  endfunction

  always @* begin
    duration_o = '0;
    if (asked_i) begin
      if (slowest_i) duration_o = maximum_i;
      else if (!settings_i.adverse) duration_o = typical_i;
      else if (luck_i[9:8] == 0) duration_o = maximum_i;
      else if (luck_i[9:8] == 1) duration_o = between(typical_i >> 1, typical_i, luck_i[7:0]);
      else duration_o = between(typical_i, maximum_i, luck_i[7:0]);

      if (settings_i.speedup > 1 && duration_o > Shortest) begin
        duration_o = later(duration_o / ps_t'(settings_i.speedup), Shortest);
      end
    end
  end

endmodule
