-- Programs a word of an Am29LV800BB-90, and reads it back.
library ieee;
use ieee.numeric_std.all;
use ieee.std_logic_1164.all;

entity tb is
  generic (WE_LOW_NS : positive := 40);
end entity;

architecture test of tb is
  signal a : std_logic_vector(18 downto 0) := (others => '0');
  signal dq : std_logic_vector(15 downto 0) := (others => 'Z');
  signal ce_n, oe_n, we_n : std_logic := '1';
  signal sample : std_logic := '0';
  signal ry_by_n : std_logic;
begin
  flash : entity work.am29lv800bb
    generic map (GRADE => 90)
    port map (
      a => a, dq => dq, ce_n => ce_n, oe_n => oe_n, we_n => we_n, reset_n => '1', byte_n => '1',
      ry_by_n => ry_by_n, sample => sample
    );

  ry_by_n <= 'H';

  process
    variable word : std_logic_vector(dq'range);

    procedure write(address, data : natural) is
    begin
      a <= std_logic_vector(to_unsigned(address, a'length));
      dq <= std_logic_vector(to_unsigned(data, dq'length));
      ce_n <= '0';
      wait for 40 ns;
      we_n <= '0';
      wait for WE_LOW_NS * 1 ns;
      we_n <= '1';
      wait for 10 ns;
      dq <= (others => 'Z');
      ce_n <= '1';
      wait for 40 ns;
    end;

    procedure read(address : natural; data : out std_logic_vector) is
    begin
      a <= std_logic_vector(to_unsigned(address, a'length));
      ce_n <= '0';
      oe_n <= '0';
      wait for 100 ns;
      data := dq;
      sample <= '1', '0' after 10 ns;
      wait for 10 ns;
      ce_n <= '1';
      oe_n <= '1';
      wait for 40 ns;
    end;
  begin
    wait for 100 ns;
    write(16#555#, 16#AA#);
    write(16#2AA#, 16#55#);
    write(16#555#, 16#A0#);
    write(16#100#, 16#C0DE#);
    wait until rising_edge(ry_by_n);
    wait for 10 ns;
    read(16#100#, word);
    assert word = x"C0DE" report "read " & to_hstring(word) severity failure;
    report "read back " & to_hstring(word);
    std.env.finish;
  end process;
end architecture;
