// GeographicLib's spherical harmonics for benchmarks/field.py, which compiles this file and calls it through ctypes.

#include <GeographicLib/SphericalHarmonic.hpp>
#include <vector>

/// `g` and `h` are by order, then degree, with Schmidt's normalization. `h` starts at order 1.
extern "C" void flux_density(int degree, double radius, const double* g, const double* h, long count,
                             const double* points, double* b) {
    const int terms = (degree + 1) * (degree + 2) / 2;
    const std::vector<double> cosines(g, g + terms);
    const std::vector<double> sines(h, h + terms - degree - 1);
    const GeographicLib::SphericalHarmonic model(cosines, sines, degree, radius,
                                                 GeographicLib::SphericalHarmonic::SCHMIDT);
    for (long i = 0; i < 3 * count; i += 3) {
        model(points[i], points[i + 1], points[i + 2], b[i], b[i + 1], b[i + 2]);
        for (long k = i; k < i + 3; ++k) b[k] *= -radius;
    }
}
