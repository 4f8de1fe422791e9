// The field above a disc magnet, from sources and points in memory.

#include <cstdio>
#include <fieldsweep/field.hpp>
#include <vector>

int main() {
    using namespace fieldsweep;
    const std::vector<FieldSource> sources{
        {CylinderMagnet{.radius = 0.01, .height = 0.004, .polarization = {0, 0, 1.3}}}};
    const std::vector<Vec3> points{{0, 0, 0.003}, {0, 0, 0.01}, {0, 0, 0.1}};

    const std::vector<Vec3> b = flux_density(sources, points);
    for (std::size_t i = 0; i < points.size(); ++i) std::printf("z = %g m: Bz = %g T\n", points[i].z, b[i].z);
}
