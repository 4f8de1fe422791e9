#include <doctest/doctest.h>

#include <random>

#include "tests/fuzz/targets.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::test {
namespace {

template <class Check>
void for_each_sample(const Check& check) {
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(FIELDSWEEP_SOURCE_DIR "/tests/fuzz/corpus")) {
        if (!entry.is_regular_file()) continue;
        CAPTURE(entry.path().string());
        check(entry.path().parent_path().filename().string(), entry.path().filename().string(),
              read_file(entry.path()));
    }
}

TEST_CASE("every sample is read, and those named refused-* are refused") {
    for_each_sample([](const std::string& target, const std::string& name, const std::string& bytes) {
        CHECK(feed_parser(target, bytes) != name.starts_with("refused-"));
    });
}

TEST_CASE("a damaged sample is read or refused, and nothing else happens") {
    for_each_sample([](const std::string& target, const std::string&, const std::string& bytes) {
        std::mt19937 random(3);
        for (int trial = 0; trial < 60; ++trial) {
            std::string damaged = bytes;
            damaged[random() % damaged.size()] = static_cast<char>(trial % 2 == 0 ? random() : '0' + random() % 10);
            if (trial % 3 == 0) damaged.erase(random() % damaged.size(), random() % 20);
            CHECK_NOTHROW(feed_parser(target, damaged));
        }
    });
}

}  // namespace
}  // namespace fieldsweep::test
