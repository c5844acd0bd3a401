"""Programs a word of the flash in board.sv, and reads it back."""

import os

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.triggers import RisingEdge, Timer

WE_LOW_NS = int(os.environ.get("WE_LOW_NS", "40"))


async def write(board: HierarchyObject, address: int, data: int) -> None:
    board.a.value, board.data.value = address, data
    board.drive.value, board.ce_n.value = 1, 0
    await Timer(40, "ns")
    board.we_n.value = 0
    await Timer(WE_LOW_NS, "ns")
    board.we_n.value = 1
    await Timer(10, "ns")
    board.drive.value, board.ce_n.value = 0, 1
    await Timer(40, "ns")


async def read(board: HierarchyObject, address: int) -> int:
    board.a.value = address
    board.ce_n.value, board.oe_n.value = 0, 0
    await Timer(100, "ns")
    data = board.read_data.value.to_unsigned()
    board.sample.value = 1
    await Timer(10, "ns")
    board.ce_n.value, board.oe_n.value, board.sample.value = 1, 1, 0
    await Timer(40, "ns")
    return data


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_programmed_word_reads_back(board: HierarchyObject) -> None:
    board.ce_n.value, board.oe_n.value, board.we_n.value = 1, 1, 1
    board.a.value, board.drive.value, board.sample.value = 0, 0, 0
    await Timer(100, "ns")

    for address, data in [(0x555, 0xAA), (0x2AA, 0x55), (0x555, 0xA0), (0x100, 0xC0DE)]:
        await write(board, address, data)
    await RisingEdge(board.ready)
    await Timer(10, "ns")
    assert await read(board, 0x100) == 0xC0DE
