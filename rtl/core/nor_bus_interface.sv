// The pins: turns them into writes and reads, and drives DQ and RY/BY# with the grade's delays.
module nor_bus_interface
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input ps_t  now_i,   // At this edge.
    input ps_t  then_i,  // At the last edge.

    // The part
    input features_t   features_i,
    input logic [31:0] bytes_i,
    input logic [2:0]  word_bytes_i,
    input grade_t      grade_i,

    // The package
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    output drive_t   drive_o,

    // To the command engine
    output control_t   pins_o,      // With those that the part lacks at rest.
    output edges_t     edges_o,
    output write_t     write_o,
    output logic       writing_o,   // A write was under way before this edge.
    output read_t      read_o,
    output complaint_e complaint_o, // A write ends at this edge, and does not count.

    // To the array: the place that a read or a write needs from this edge on
    output logic    accessed_o,
    output offset_t accessed_offset_o,

    // From the other blocks
    input logic      watches_writes_i,
    input logic      watches_reads_i,
    input activity_e activity_i,
    input logic      reset_held_i,
    input logic      recovering_i,
    input ps_t       recovered_at_i,
    input word_t     data_i,

    output ps_t deadline_o
);

  logic narrow, halt, busy, operating, selected, writing, write, strobe, moved, read_starts, read_ends;
  logic valid, low_on, high_on, ry_by_n, unused_features;
  offset_t offset;
  word_t dq;
  ps_t read_deadline, ready_deadline;

  assign unused_features = ^features_i;
  assign pins_o = {
    control_i.a9_vid && features_i[HasAutoselectByVid],
    control_i.acc_vhh && features_i[HasAcc],
    control_i.reset_vid && features_i[HasResetPin],
    control_i.vcc,
    control_i.wp_n || !features_i[HasWriteProtectPin],
    control_i.byte_n || !features_i[HasNarrowMode],
    control_i.reset_n || !features_i[HasResetPin],
    control_i.we_n,
    control_i.oe_n,
    control_i.ce_n
  };

  assign narrow = !pins_o.byte_n;
  assign halt = !pins_o.vcc || !pins_o.reset_n;
  assign busy = activity_i >= ActivityProgram;
  assign operating = busy && activity_i != ActivityAborting;
  assign selected = !pins_o.ce_n && !pins_o.we_n;
  assign writing = selected && pins_o.oe_n;
  assign strobe = !pins_o.ce_n && !pins_o.oe_n && !halt;
  assign offset = {address_i.a, address_i.a_m1 && narrow, 1'b0} >> 3'd2 - (word_bytes_i >> 1)
      & offset_t'(bytes_i - 1);

  always @* begin
    {read_starts, read_ends} = '0;
    if (watches_reads_i) begin
      read_starts = strobe && !read_o.strobe;
      read_ends   = read_o.strobe && (moved || !strobe);
    end
  end

  assign edges_o = {selected && watches_writes_i, write, read_starts, read_ends};
  assign accessed_o = strobe || writing;
  assign accessed_offset_o = writing && writing_o ? write_o.offset : offset;
  assign drive_o = {ry_by_n, valid, high_on, low_on, read_o.narrow, dq};
  assign deadline_o = earlier(read_deadline, ready_deadline);

  nor_write_port u_write_port (
      .clk_i, .rst_ni, .now_i,
      .selected_i(selected), .writing_i(writing), .offset_i(offset), .dq_i, .pins_i(pins_o),
      .recovering_i, .recovered_at_i, .busy_i(operating),
      .writing_o, .counts_o(write), .complaint_o, .write_o
  );

  nor_read_timing u_read_timing (
      .clk_i, .rst_ni, .halt_i(halt), .now_i, .then_i,
      .has_pages_i(features_i[HasPageMode]), .grade_i,
      .ce_ni(pins_o.ce_n), .oe_ni(pins_o.oe_n), .strobe_i(strobe), .narrow_i(narrow),
      .offset_i(offset), .unknown_i(address_i.unknown), .a9_vid_i(pins_o.a9_vid), .moved_o(moved),
      .read_o, .recovering_i, .data_i, .dq_o(dq), .valid_o(valid),
      .low_on_o(low_on), .high_on_o(high_on), .deadline_o(read_deadline)
  );

  nor_ready u_ready (
      .clk_i, .rst_ni, .now_i, .then_i, .t_busy_i(grade_i.t_busy), .write_i(write),
      .busy_i(features_i[HasReadyPin] && busy),
      .forced_i(features_i[HasBusyInReset] && reset_held_i),
      .ry_by_no(ry_by_n), .deadline_o(ready_deadline)
  );

endmodule
