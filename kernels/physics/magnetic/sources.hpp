#pragma once

// The field of any record, in the world's axes. Both back ends are loops over this and add_filament().

#include "kernels/physics/magnetic/cylinder_segment.hpp"
#include "kernels/physics/magnetic/flat.hpp"
#include "kernels/physics/magnetic/loop.hpp"
#include "kernels/physics/magnetic/round.hpp"
#include "kernels/physics/magnetic/series.hpp"
#include "kernels/physics/magnetic/winding.hpp"

namespace fieldsweep::physics::magnetic {

template <class Shape, class T>
FIELDSWEEP_INLINE Field<T> field(const Body<Shape>& body, const Tables& tables, const Vector3<T>& point) {
    const Vector3<T> offset = point - as<T>(body.centre);
    const auto far = dot(offset, offset) > body.far_squared;
    Field<T> result;
    if (!all(far)) result = field(body.shape, tables, point);
    if (any(far)) {
        Vector3<T> outside;
        if (!tables.polarization_only) outside = T(body.scale) * field(body.multipoles, tables, offset).b;
        result.b = select(far, outside, result.b);
        result.singular = select(far, T(0), result.singular);
    }
    return result;
}

template <class Shape, class T>
FIELDSWEEP_INLINE void add_source(const Placed<Shape>& source, const Tables& tables, const Vector3<T>& point,
                                  Field<T>& sum) {
    const Frame& frame = source.frame;
    const Field<T> own = field(source.shape, tables, to_shape(frame, point - as<T>(frame.origin)));
    sum.b += to_world(frame, own.b);
    sum.singular = max(sum.singular, own.singular);
}

}  // namespace fieldsweep::physics::magnetic
