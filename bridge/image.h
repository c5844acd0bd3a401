// Reads a file in the form that $readmemh takes, as rtl/sim/nor_image.sv does.
#ifndef NORBENCH_IMAGE_H
#define NORBENCH_IMAGE_H

#include <cctype>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <string>

namespace norbench {

class Image {
public:
    using Store = std::function<void(uint32_t address, uint32_t word)>;

    // Returns what is wrong with the file, or an empty string.
    static std::string load(const std::string& path, int address_bits, int data_bits,
                            const Store& store) {
        Image image;
        if (!image.read(path)) {
            return "cannot be opened; its path is relative to where the simulator runs";
        }
        for (uint64_t address = 0; image.skip_blanks();) {
            const bool is_address = image.skip("@");
            const std::string digits = image.digits();
            const bool is_defined = digits.find_first_of("xz?") == std::string::npos;
            if (digits.empty() || (is_address && !is_defined)) {
                return "is no $readmemh file at byte " + std::to_string(image.at_ + 1) +
                       "; it takes hex words, @address and comments";
            }
            const uint64_t number = std::strtoull(digits.c_str(), nullptr, 16);
            if (is_address) {
                address = number;
            } else if (address >> address_bits != 0) {
                return "has a word at address " + hex(address) + ", beyond the end of the part";
            } else if (!is_defined || number >> data_bits != 0) {
                return "has " + digits + " at address " + hex(address) + ", which is no " +
                       std::to_string(data_bits) + "-bit word";
            } else {
                store(static_cast<uint32_t>(address++), static_cast<uint32_t>(number));
            }
        }
        return "";
    }

    static std::string hex(uint64_t number) {
        char text[17];
        std::snprintf(text, sizeof text, "%llx", static_cast<unsigned long long>(number));
        return text;
    }

private:
    bool read(const std::string& path) {
        std::FILE* file = std::fopen(path.c_str(), "rb");
        if (!file) return false;
        char block[1 << 14];
        while (const size_t size = std::fread(block, 1, sizeof block, file)) text_.append(block, size);
        const bool is_whole = !std::ferror(file);
        std::fclose(file);
        skip("\xEF\xBB\xBF");  // The byte order mark.
        return is_whole;
    }

    bool skip(const std::string& mark) {
        const bool is_there = text_.compare(at_, mark.size(), mark) == 0;
        if (is_there) at_ += mark.size();
        return is_there;
    }

    void skip_past(const std::string& mark) {
        const size_t found = text_.find(mark, at_);
        at_ = found == std::string::npos ? text_.size() : found + mark.size();
    }

    // Skips white space and comments. Returns whether anything follows.
    bool skip_blanks() {
        while (at_ < text_.size()) {
            if (std::isspace(next())) ++at_;
            else if (skip("//")) skip_past("\n");
            else if (skip("/*")) skip_past("*/");
            else return true;
        }
        return false;
    }

    std::string digits() {
        std::string digits;
        for (;; ++at_) {
            const char digit = static_cast<char>(std::tolower(next()));
            if (std::isxdigit(next()) || digit == 'x' || digit == 'z' || digit == '?') digits += digit;
            else if (digit != '_' || digits.empty()) return digits;
        }
    }

    unsigned char next() const { return text_[at_]; }

    std::string text_;
    size_t at_ = 0;
};

}  // namespace norbench

#endif
