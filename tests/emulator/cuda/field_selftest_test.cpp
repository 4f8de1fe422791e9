#include "host/field/selftest.hpp"

#include "tests/emulator/emulator.hpp"
#include "tests/support/check.hpp"

namespace fieldsweep::test {

TEST_CASE("the field checks of selftest pass on the card that they are given") {
    const emulator::Pretend pretend({.cards = 2});
    for (const runtime::Check& check : field::selftest({.device = Device::gpu, .gpu = 1}, 0)) {
        CAPTURE(check.name);
        CHECK(check.passed());
    }
    CHECK(emulator::launches(0) == 0);
    CHECK(emulator::launches(1) > 0);
}

}  // namespace fieldsweep::test
