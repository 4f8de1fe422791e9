#pragma once

#include <span>
#include <vector>

#include "fieldsweep/rcs.hpp"
#include "host/io/table_layout.hpp"

namespace fieldsweep::io {

/// The columns of an RCS table, and the cells of one row after another.
class RcsTable {
public:
    /// `problem` must outlive the table. `with_errors` adds a column for the error of each cross section.
    RcsTable(const RcsProblem& problem, bool with_errors);

    [[nodiscard]] const TableLayout& layout() const { return layout_; }

    /// The cells of the next rows, valid until the next call.
    [[nodiscard]] std::span<const double> cells(std::span<const Scattering> rows,
                                                std::span<const std::array<double, 4>> errors_db = {});

private:
    TableLayout layout_;
    std::vector<const std::vector<double>*> axes_;
    std::vector<std::size_t> place_;  ///< of the next row, along each axis
    std::vector<double> cells_;
};

}  // namespace fieldsweep::io
