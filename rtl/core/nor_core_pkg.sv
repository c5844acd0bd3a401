// What the blocks of nor_core tell each other.
package nor_core_pkg;
  import nor_pkg::*;

  // The write that is under way, or was last.
  typedef struct packed {
    logic    began_busy;
    logic    reset_vid;  // These three pins as they stood during the write.
    logic    acc_vhh;
    logic    wp_n;
    logic    narrow;
    offset_t offset;
    word_t   data;
  } write_t;

  // The read, as of the last clock edge.
  typedef struct packed {
    logic    strobe;  // CE# and OE# are low, and the part is not held.
    logic    narrow;
    logic    a9_vid;
    offset_t offset;
  } read_t;

  // What happens on the bus at this clock edge, of what the command engine is watching for.
  typedef struct packed {
    logic selected;  // CE# and WE# are low.
    logic write;  // A write ends, and counts.
    logic read_starts;  // A strobe starts.
    logic read_ends;  // It ends, or its address moves.
  } edges_t;

  // All that the command engine is given at an edge.
  typedef struct packed {
    logic       rst_n;
    logic       in_busy_bank;  // The read's address is.
    edges_t     edges;
    control_t   pins;          // With those that the part lacks at rest.
    logic [7:0] complaint;     // Why a write that ends at this edge does not count.
    word_t      old_word;      // The array's, at the write's address.
    service_t   service;
    write_t     write;
    ps_t        now;
  } stimulus_t;

  // What the command engine knows that bears on the read.
  typedef struct packed {
    logic in_busy_bank;
    logic in_mode_bank;  // Its bank answers in the present mode.
    logic in_erase_sector;
    logic dq7_valid;  // Its address is one that Data# polling may use.
    logic is_protected;
    logic verifies;  // What a verify read of a protection bit shows.
    logic is_last;  // The operation will end with this read.
    logic settling;  // An operation has only just ended.
    logic suspended;  // An erase is suspended, perhaps behind a program.
    logic program_dq7;
    logic secsi;  // The SecSi sector is entered, and no Embedded algorithm is hiding it.
    logic ppb_lock;
    logic password_mode;
  } standing_t;

  // A full-width word to put into the cells.
  typedef struct packed {
    logic    valid;
    logic    secsi;
    offset_t offset;
    word_t   word;
  } store_t;

  // A change to every 32 cells of a row of the array: the cells that `pattern` names are erased,
  // or else programmed. The others keep their state, or else are all programmed.
  typedef struct packed {
    logic    valid;
    logic    erases;
    logic    keeps;
    offset_t offset;
    word_t   pattern;
  } sweep_t;

  typedef struct packed {
    logic  adverse;
    logic  preprograms;
    word_t speedup;
  } settings_t;

  // The next of a series of numbers that look random.
  function automatic word_t shuffled(input word_t number);
    word_t mixed;
    mixed    = (number + 32'h7F4A_7C15) * 32'h9E37_79B1;
    mixed    = (mixed ^ (mixed >> 15)) * 32'h9E37_79B1;
    shuffled = mixed ^ (mixed >> 16);
  endfunction

  // From 0 to 4 quarters of the bits, picked by `luck`. Each share holds the smaller ones.
  function automatic word_t share_of(input logic [2:0] quarters, input word_t luck);
    word_t other;
    other = shuffled(luck);
    case (quarters)
      3'd0:    share_of = '0;
      3'd1:    share_of = luck & other;
      3'd2:    share_of = luck;
      3'd3:    share_of = luck | other;
      default: share_of = '1;
    endcase
  endfunction

  // The DQ lines of a word of so many bytes.
  function automatic word_t lanes_of(input logic [2:0] word_bytes);
    lanes_of = word_bytes == 4 ? 32'hFFFF_FFFF : word_bytes == 2 ? 32'h0000_FFFF : 32'h0000_00FF;
  endfunction

  // The address on the widest bus of the word that holds an offset.
  function automatic offset_t address_of(input offset_t offset, input logic [2:0] word_bytes);
    address_of = offset >> (word_bytes >> 1);
  endfunction

  // The offset at which that word starts.
  function automatic offset_t start_of(input offset_t offset, input logic [2:0] word_bytes);
    start_of = offset & ~(offset_t'(word_bytes) - 1'b1);
  endfunction

endpackage
