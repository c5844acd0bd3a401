// What the library must know of a part. src/cosim/models/card.rs writes a card for each.
#ifndef NORBENCH_CARD_H
#define NORBENCH_CARD_H

#include <dlfcn.h>

#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "channel.h"

namespace norbench {

struct Card {
    int address_bits = 0;
    int data_bits = 0;
    int narrow_bits = 0;
    // For `norbench watch`: who made this library, and from which part file.
    std::string passport;
    // The numbers that GRADE may be, each after a space.
    std::string choices;

    // Of the grade that was asked for
    bool has_grade = false;
    uint32_t column = 0;
    std::vector<uint32_t> description;  // For the generic core; empty if the part has its own.

    Card(const std::string& part, int grade) {
        const std::string path = folder() + "/" + part + ".card";
        std::ifstream file{path};
        file >> address_bits >> data_bits >> narrow_bits >> std::ws;
        if (!std::getline(file, passport)) {
            fail("cannot read " + path + "; compile again, with what `norbench flags` prints now");
        }
        for (std::string line; std::getline(file, line);) {
            std::istringstream fields{line};
            int number = 0;
            fields >> number;
            choices += " " + std::to_string(number);
            if (number != grade) continue;
            has_grade = true;
            fields >> column;
            for (uint32_t word; fields >> word;) description.push_back(word);
        }
    }

private:
    // The cards lie beside this library.
    static std::string folder() {
        Dl_info library{};
        dladdr(reinterpret_cast<void*>(&folder), &library);
        const std::string path = library.dli_fname ? library.dli_fname : "";
        return path.substr(0, path.rfind('/'));
    }
};

}  // namespace norbench

#endif
