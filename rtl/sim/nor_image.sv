// Reads a file in the form that $readmemh takes, a word at a time.
//
// $readmemh itself would need a second array as large as the part. It also warns of a file that is
// shorter than the array, and carries on after one that is missing or wrong.
module nor_image
  import nor_pkg::*;
#(
    parameter     Path        = "",
    parameter int AddressBits = 1,
    parameter int DataBits    = 8
);
  timeunit 1ps; timeprecision 1ps;

  localparam int EndOfFile = -1;
  localparam int ByteOrderMarkBytes = 3;

  // The result of the last call to next()
  logic found = 1'b0;
  logic [63:0] address = '1;
  logic [63:0] word = '0;
  string problem = "";

  int file = 0;

  task automatic open;
    file = $fopen(Path, "r");
    if (file == 0) problem = "cannot be opened; its path is relative to where the simulator runs";
  endtask

  task automatic next;
    found = 1'b0;
    address++;
    while (!found && file != 0) begin
      if ($fscanf(file, "%h", word) == 1) take_word();
      else take_mark($fgetc(file));
    end
  endtask

  task automatic take_word;
    if (address >> AddressBits != 0) begin
      stop($sformatf("has a word at address %0h, beyond the end of the part", address));
    end else if ($isunknown(word) || word >> DataBits != 0) begin
      stop($sformatf("has %0h at address %0h, which is no %0d-bit word", word, address, DataBits));
    end else begin
      found = 1'b1;
    end
  endtask

  task automatic take_mark(input int mark);
    logic understood;
    understood = mark > 'h7F && $ftell(file) <= ByteOrderMarkBytes;
    if (mark == int'("@")) understood = $fscanf(file, "%h", address) == 1;
    else if (mark == int'("/")) skip_comment(understood);

    if (mark == EndOfFile) stop("");
    else if (!understood) begin
      stop($sformatf("is no $readmemh file at byte %0d; it takes hex words, @address and comments",
                     $ftell(file)));
    end
  endtask

  task automatic skip_comment(output logic is_comment);
    int kind, last, current;
    logic ended;
    kind       = $fgetc(file);
    is_comment = kind == int'("/") || kind == int'("*");
    ended      = !is_comment;
    current    = 0;
    while (!ended) begin
      last    = current;
      current = $fgetc(file);
      if (kind == int'("/")) ended = current == int'("\n");
      else ended = last == int'("*") && current == int'("/");
      if (current == EndOfFile) ended = 1'b1;
    end
  endtask

  task automatic stop(input string reason);
    problem = reason;
    $fclose(file);
    file = 0;
  endtask

endmodule
