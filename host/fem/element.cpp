#include "host/fem/element.hpp"

#include <numbers>

namespace fieldsweep::fem {
namespace {

constexpr std::array<double, 3> parabola_slopes(double t) { return {4 * t - 3, 4 - 8 * t, 4 * t - 1}; }

}  // namespace

Shapes shapes_at(const Mesh& mesh, const Cell& cell, const Point& fraction) {
    const auto in_x = parabolas(fraction.x);
    const auto in_y = parabolas(fraction.y);
    const auto slope_x = parabola_slopes(fraction.x);
    const auto slope_y = parabola_slopes(fraction.y);

    Shapes shapes{
        .position = cell.box.at(fraction), .along_x = {cell.box.size().x, 0}, .along_y = {0, cell.box.size().y}};
    CellArray<Point> slopes;
    for (int i = 0; i < nodes_per_cell; ++i) {
        shapes.values[i] = in_x[i % 3] * in_y[i / 3];
        slopes[i] = {slope_x[i % 3] * in_y[i / 3], in_x[i % 3] * slope_y[i / 3]};
        const Point& shift = mesh.shifts[cell.nodes[i]];
        shapes.position += shapes.values[i] * shift;
        shapes.along_x += slopes[i].x * shift;
        shapes.along_y += slopes[i].y * shift;
    }
    const Point gradient_x = 1 / shapes.area() * Point{shapes.along_y.y, -shapes.along_y.x};
    const Point gradient_y = 1 / shapes.area() * Point{-shapes.along_x.y, shapes.along_x.x};
    for (int i = 0; i < nodes_per_cell; ++i) shapes.gradients[i] = slopes[i].x * gradient_x + slopes[i].y * gradient_y;
    return shapes;
}

CellArray<Point> nodal_fields(const Problem& problem, const Shapes& shapes) {
    const double radius = shapes.position.x;
    CellArray<Point> fields;
    for (int i = 0; i < nodes_per_cell; ++i) {
        const Point& gradient = shapes.gradients[i];
        if (problem.potential == Potential::scalar) {
            fields[i] = -1 * gradient;
        } else if (problem.symmetry == Symmetry::planar) {
            fields[i] = {gradient.y, -gradient.x};
        } else {
            fields[i] = {-radius * gradient.y, 2 * shapes.values[i] + radius * gradient.x};
        }
    }
    return fields;
}

double local_volume(Symmetry symmetry, const Shapes& shapes) {
    return shapes.area() * (symmetry == Symmetry::axial ? 2 * std::numbers::pi * shapes.position.x : 1);
}

Law::Law(const Material& material, Potential potential)
    : curve(potential == Potential::scalar ? material.curve : material.curve.inverse()),
      offset((potential == Potential::scalar ? -1 : material.curve(0).slope) * material.coercivity) {}

}  // namespace fieldsweep::fem
