#pragma once

#include <optional>
#include <vector>

#include "host/devices/stepper/tooth_layer.hpp"

namespace fieldsweep::devices {

/// The tooth layer's flux and force at one angle, for any mmf F. It interpolates Φ/F and f/F², which are even in F and
/// constant until the iron saturates, with cubics in asinh(F / scale). Beyond its rows they stay as they are.
class LayerCurve {
public:
    struct Value {
        double flux;
        double slope;  ///< of the flux
        double force;
    };

    /// `permeances` and `forces` are the ratios at the rows, which are `step` apart.
    LayerCurve(double scale, double step, std::vector<double> permeances, std::vector<double> forces);

    [[nodiscard]] Value operator()(double mmf) const;

private:
    double scale_;
    double step_;
    std::vector<double> permeances_;
    std::vector<double> forces_;
};

/// The tooth layer at even steps of the angle from 0 to 180°, and at as many rows of mmf as have been asked for.
class LayerTable {
public:
    explicit LayerTable(const Stepper& motor);

    /// The number of steps of the angle.
    [[nodiscard]] int steps() const { return steps_; }

    /// An mmf at which the iron starts to matter.
    [[nodiscard]] double scale() const { return scale_; }

    /// Whether further rows would change nothing up to this mmf.
    [[nodiscard]] bool covers(double mmf) const { return rows_for(mmf) <= columns_.front().permeances.size(); }

    void extend(double mmf, const Execution& execution);

    /// Interpolates by a cosine series for the flux and a sine series for the force. They converge geometrically, and
    /// leave the force without a mean.
    [[nodiscard]] LayerCurve at_angle(double electrical_angle) const;

private:
    struct Column {
        std::optional<ToothLayer> layer;
        std::vector<double> permeances;
        std::vector<double> forces;
    };

    [[nodiscard]] std::size_t rows_for(double mmf) const;

    Stepper motor_;
    bool is_linear_;
    int steps_;
    double scale_;
    double row_step_;
    std::vector<Column> columns_;
    std::vector<double> cosines_;  ///< of the multiples of 180° / steps, round the circle
    std::vector<double> sines_;
};

}  // namespace fieldsweep::devices
