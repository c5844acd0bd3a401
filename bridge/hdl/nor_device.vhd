-- Joins an entity's pins to its Verilated core, under GHDL. bridge/vhdl.cpp is the other side.
--
-- GHDL takes at most 32 characters for the path of a foreign library, which no cache folder fits.
-- So only the C library is named. It loads norbench's, and bsearch calls the one function there:
-- with a single element, that is all that bsearch does.
library ieee;
use ieee.std_logic_1164.all;

package nor_bridge is
  -- Wide enough to take 64 bits. GHDL 2.0 fails on the full range.
  type int64 is range -2 ** 61 to 2 ** 61;
  type int64_vector is array (natural range <>) of int64;

  -- The request, the chip, the time in picoseconds, and what else the request needs.
  subtype call_t is int64_vector(0 to 11);
  constant Open_Chip : int64 := 0;
  constant Round : int64 := 1;
  constant Take_Sample : int64 := 2;
  constant Protect_Sector : int64 := 3;

  -- The levels, A and DQ; then what the part drives on DQ and RY/BY#. The lowest line is first.
  subtype pins_t is std_ulogic_vector(0 to 107);
  constant First_A : natural := 11;
  constant First_Dq : natural := 43;
  constant First_Drive : natural := 75;
  constant Ready : natural := 107;

  subtype c_text is string(1 to 4096);

  impure function strdup(text : c_text) return int64;
  impure function dlopen(path : int64; flags : integer) return int64;
  impure function dlsym(handle, name : int64) return int64;
  procedure bsearch(call : inout call_t; pins : inout pins_t; count, size, routine : int64);
  attribute foreign of strdup : function is "VHPIDIRECT @LIBC@ strdup";
  attribute foreign of dlopen : function is "VHPIDIRECT @LIBC@ dlopen";
  attribute foreign of dlsym : function is "VHPIDIRECT @LIBC@ dlsym";
  attribute foreign of bsearch : procedure is "VHPIDIRECT @LIBC@ bsearch";

  impure function c_string(text : string) return int64;
  impure function find_routine return int64;
end package;

package body nor_bridge is
  impure function strdup(text : c_text) return int64 is begin return 0; end;
  impure function dlopen(path : int64; flags : integer) return int64 is begin return 0; end;
  impure function dlsym(handle, name : int64) return int64 is begin return 0; end;
  procedure bsearch(call : inout call_t; pins : inout pins_t; count, size, routine : int64) is begin end;

  impure function c_string(text : string) return int64 is
    variable padded : c_text := (others => nul);
  begin
    padded(1 to text'length) := text;
    return strdup(padded);
  end;

  impure function find_routine return int64 is
    constant Path : string := @LIBRARY@;
    constant Lazily : integer := 1;
    constant Handle : int64 := dlopen(c_string(Path), Lazily);
  begin
    assert Handle /= 0
      report "cannot load " & Path & "; analyse again, with what `norbench flags ghdl` prints now"
      severity failure;
    return dlsym(Handle, c_string("norbench_vhdl"));
  end;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use work.nor_bridge.all;

entity nor_device is
  generic (
    Name, Scope, Image : string;
    Grade, Speedup, Seed : integer;
    MaxDurations, FactoryLocked, Adverse : boolean := false
  );
  port (
    a : in std_logic_vector;
    dq : inout std_logic_vector;
    ce_n, oe_n, we_n : in std_logic;
    reset_n, byte_n, wp_n, acc, vcc : in std_logic := '1';
    reset_vid, acc_vhh, a9_vid, sample : in std_logic := '0';
    protect : in integer := -1;
    ry_by_n : out std_logic := 'Z'
  );
end entity;

architecture bridge of nor_device is
begin
  process
    constant Routine : int64 := find_routine;
    variable call : call_t := (
      Open_Chip, 0, 0, c_string(Name), c_string(Scope), c_string(Image), int64(Grade),
      boolean'pos(MaxDurations), boolean'pos(FactoryLocked), int64(Speedup), boolean'pos(Adverse),
      int64(Seed)
    );
    variable pins : pins_t := (others => '0');
    variable drive : std_logic_vector(dq'range);
    variable last_protected : integer := -1;

    procedure request(what : int64) is
    begin
      call(0) := what;
      call(2) := time'pos(now) / time'pos(1 ps);
      bsearch(call, pins, 1, 1, Routine);
    end;
  begin
    dq <= (dq'range => 'Z');
    request(Open_Chip);
    loop
      if rising_edge(sample) then
        request(Take_Sample);
      end if;
      if protect /= last_protected and protect >= 0 then
        call(3) := int64(protect);
        request(Protect_Sector);
      end if;
      last_protected := protect;

      pins(0 to First_A - 1) :=
        (ce_n, oe_n, we_n, reset_n, byte_n, wp_n, vcc, acc, reset_vid, acc_vhh, a9_vid);
      for index in a'range loop
        pins(First_A + index) := a(index);
      end loop;
      for lane in dq'range loop
        pins(First_Dq + lane) := dq(lane);
      end loop;
      request(Round);
      for lane in dq'range loop
        drive(lane) := pins(First_Drive + lane);
      end loop;
      dq <= drive;
      ry_by_n <= pins(Ready);

      if call(3) < 0 then
        wait on a, dq, ce_n, oe_n, we_n, reset_n, byte_n, wp_n, acc, vcc, reset_vid, acc_vhh, a9_vid,
          sample, protect;
      else
        wait on a, dq, ce_n, oe_n, we_n, reset_n, byte_n, wp_n, acc, vcc, reset_vid, acc_vhh, a9_vid,
          sample, protect for time'val(call(3) * time'pos(1 ps));
      end if;
    end loop;
  end process;
end architecture;
