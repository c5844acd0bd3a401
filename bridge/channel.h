// The way from a simulation to `norbench watch`. src/cosim/records/channel.rs is its other end.
//
// Records go into a ring of blocks, in a file that is mapped into memory. A byte down a socket says
// that a block is full, and a byte back says that it has been read. When the socket closes, the
// reader takes the rest. So a record costs no system call, and yet none is lost if the simulator is
// killed.
#ifndef NORBENCH_CHANNEL_H
#define NORBENCH_CHANNEL_H

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <string>

#include "pins.h"

namespace norbench {

// Ends the simulation.
[[noreturn]] inline void fail(const std::string& reason) {
    std::fflush(stdout);
    std::fprintf(stderr, "norbench: %s\n", reason.c_str());
    std::fflush(nullptr);
    std::_Exit(EXIT_FAILURE);
}

// src/cosim/records/slot.rs reads these.
using Slot = std::array<uint64_t, 8>;
enum class Kind : uint64_t { Text = 1, Step, Sample, End };

// A lock at a fraction of a mutex's cost while only one thread simulates, as is usual.
class Turns {
public:
    void lock() {
        if (is_taken_.exchange(true, std::memory_order_acquire)) wait();
    }
    void unlock() { is_taken_.store(false, std::memory_order_release); }

private:
    // A turn is over in an instant, unless its holder is waiting for the check.
    __attribute__((cold, noinline)) void wait() {
        for (int tries = 0; is_taken_.exchange(true, std::memory_order_acquire); ++tries) {
            tries < 100 ? sched_yield() : usleep(1000);
        }
    }

    std::atomic<bool> is_taken_{false};
};

class Channel {
public:
    // That of this process. Null if nothing is watching it.
    static Channel* get() {
        static Channel* const channel = open();
        return channel;
    }

    void send(const Slot& slot) {
        const std::lock_guard<Turns> lock{turns_};
        put(slot);
    }

    // A line like those of rtl/sim/nor_stream.sv.
    void send(const std::string& line) {
        const std::lock_guard<Turns> lock{turns_};
        put({static_cast<uint64_t>(Kind::Text), line.size()});
        for (size_t done = 0; done < line.size(); done += sizeof(Slot)) {
            Slot slot{};
            std::memcpy(slot.data(), &line[done], std::min(sizeof(Slot), line.size() - done));
            put(slot);
        }
    }

    // A forked child has a copy of the channel, but the flashes are its parent's.
    bool is_own() const { return getpid() == owner_; }

private:
    static constexpr size_t BLOCK_SLOTS = 2048, BLOCKS = 4, SLOTS = BLOCK_SLOTS * BLOCKS;
    static constexpr size_t NAME_BYTES = 6;

    struct Ring {
        Slot slots[SLOTS];
        std::atomic<uint64_t> written;  // Since the start.
    };

    static Channel* open() {
        const char* folder = std::getenv("NORBENCH_WATCH");
        return folder && *folder ? new Channel{folder} : nullptr;
    }

    explicit Channel(const std::string& folder) {
        std::string path = folder + "/" + std::string(NAME_BYTES, 'X');
        const int file = mkstemp(&path[0]);
        require(file >= 0 && write_zeros(file));
        void* memory = mmap(nullptr, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        require(memory != MAP_FAILED && close(file) == 0);
        ring_ = static_cast<Ring*>(memory);

        sockaddr_un address{};
        address.sun_family = AF_UNIX;
        (folder + "/socket").copy(address.sun_path, sizeof address.sun_path - 1);
        socket_ = socket(AF_UNIX, SOCK_STREAM, 0);
        require(socket_ >= 0 && fcntl(socket_, F_SETFD, FD_CLOEXEC) == 0);
        require(connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0);
        transmit(&path[path.size() - NAME_BYTES], NAME_BYTES);
    }

    // A full disk is then an error here, and no signal later.
    static bool write_zeros(int file) {
        const std::string zeros(sizeof(Ring), '\0');
        return write(file, zeros.data(), zeros.size()) == static_cast<ssize_t>(zeros.size());
    }

    void put(const Slot& slot) {
        const uint64_t before = ring_->written.load(std::memory_order_relaxed);
        ring_->slots[before % SLOTS] = slot;
        ring_->written.store(before + 1, std::memory_order_release);
        if ((before + 1) % BLOCK_SLOTS == 0) hand_over_block();
    }

    // Returns once the next block is free.
    __attribute__((noinline)) void hand_over_block() {
        transmit("", 1);
        for (++unread_blocks_; unread_blocks_ == BLOCKS;) {
            char receipts[BLOCKS];
            unread_blocks_ -= moved(recv(socket_, receipts, sizeof receipts, 0));
        }
    }

    void transmit(const char* bytes, size_t size) const {
        for (size_t done = 0; done < size;) {
            done += moved(::send(socket_, bytes + done, size - done, MSG_NOSIGNAL));
        }
    }

    // The bytes that a call on the socket has moved, from its `result`.
    static size_t moved(ssize_t result) {
        const bool is_broken = result < 0 && (errno == EPIPE || errno == ECONNRESET);
        if (result == 0 || is_broken) fail("the check has stopped");
        require(result > 0 || errno == EINTR);
        return std::max<ssize_t>(result, 0);
    }

    static void require(bool succeeded) {
        if (succeeded) return;
        fail(std::string{"cannot reach the `norbench watch` that NORBENCH_WATCH names: "} +
             std::strerror(errno));
    }

    Turns turns_;
    Ring* ring_ = nullptr;
    size_t unread_blocks_ = 0;
    int socket_ = -1;
    const pid_t owner_ = getpid();
};

}  // namespace norbench

#endif
