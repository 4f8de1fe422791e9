#pragma once

#include "host/devices/stepper/pole_sector.hpp"
#include "host/devices/stepper/tooth_layer.hpp"

namespace fieldsweep::devices {

/// The finite elements of half a pole, beside the flat tooth layer that is to stand for each of its teeth.
class HalfPole {
public:
    explicit HalfPole(const Stepper& motor);

    [[nodiscard]] HalfPoleState at_mmf(double mmf);
    [[nodiscard]] FieldSection section(double mmf);

private:
    PoleSector sector_;
    fem::Solver solver_;
    ToothLayer aligned_layer_;
};

}  // namespace fieldsweep::devices
