// The way from a simulation to `norbench watch`. src/cosim/records/channel.rs is its other end.
//
// Records gather in a file that is mapped into memory, and go down a socket each time it is full.
// When the socket closes, the reader takes the rest from the file. So a record costs no system
// call, and yet none is lost if the simulator is killed.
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

// A lock that is cheaper than a mutex while only one thread simulates, as is usual.
class Turns {
public:
    void lock() {
        while (is_taken_.exchange(true, std::memory_order_acquire)) sched_yield();
    }
    void unlock() { is_taken_.store(false, std::memory_order_release); }

private:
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
    static constexpr size_t SLOTS = 1024;
    static constexpr size_t NAME_BYTES = 6;

    struct Tail {
        Slot slots[SLOTS];
        std::atomic<uint64_t> written;  // Since the start.
    };

    static Channel* open() {
        const char* folder = std::getenv("NORBENCH_WATCH");
        return folder && *folder ? new Channel{folder} : nullptr;
    }

    explicit Channel(const std::string& folder) {
        std::string tail = folder + "/" + std::string(NAME_BYTES, 'X');
        const int file = mkstemp(&tail[0]);
        require(file >= 0 && write_zeros(file));
        void* memory = mmap(nullptr, sizeof(Tail), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        require(memory != MAP_FAILED && close(file) == 0);
        tail_ = static_cast<Tail*>(memory);

        sockaddr_un address{};
        address.sun_family = AF_UNIX;
        (folder + "/socket").copy(address.sun_path, sizeof address.sun_path - 1);
        socket_ = socket(AF_UNIX, SOCK_STREAM, 0);
        require(socket_ >= 0 && fcntl(socket_, F_SETFD, FD_CLOEXEC) == 0);
        require(connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0);
        transmit(&tail[tail.size() - NAME_BYTES], NAME_BYTES);
    }

    // A full disk is then an error here, and no signal later.
    static bool write_zeros(int file) {
        const std::string zeros(sizeof(Tail), '\0');
        return write(file, zeros.data(), zeros.size()) == static_cast<ssize_t>(zeros.size());
    }

    void put(const Slot& slot) {
        const uint64_t before = tail_->written.load(std::memory_order_relaxed);
        tail_->slots[before % SLOTS] = slot;
        tail_->written.store(before + 1, std::memory_order_release);
        if ((before + 1) % SLOTS == 0) transmit(tail_->slots, sizeof tail_->slots);
    }

    void transmit(const void* bytes, size_t size) const {
        for (size_t done = 0; done < size;) {
            const auto* rest = static_cast<const char*>(bytes) + done;
            const ssize_t sent = ::send(socket_, rest, size - done, MSG_NOSIGNAL);
            if (sent < 0 && (errno == EPIPE || errno == ECONNRESET)) fail("the check has stopped");
            require(sent >= 0 || errno == EINTR);
            done += std::max<ssize_t>(sent, 0);
        }
    }

    static void require(bool succeeded) {
        if (succeeded) return;
        fail(std::string{"cannot reach the `norbench watch` that NORBENCH_WATCH names: "} +
             std::strerror(errno));
    }

    Turns turns_;
    Tail* tail_ = nullptr;
    int socket_ = -1;
    const pid_t owner_ = getpid();
};

}  // namespace norbench

#endif
