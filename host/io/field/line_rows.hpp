#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace fieldsweep::io {

/// The rows of each field line, by rising arc length. Each row has `width` cells, and starts with line and s_m.
[[nodiscard]] inline std::vector<std::vector<std::size_t>> rows_of_lines(std::span<const double> cells,
                                                                         std::size_t width) {
    std::vector<std::vector<std::size_t>> lines;
    for (std::size_t row = 0; row * width < cells.size(); ++row) {
        if (row == 0 || cells[row * width] != cells[(row - 1) * width]) lines.emplace_back();
        lines.back().push_back(row);
    }
    for (std::vector<std::size_t>& line : lines) {
        std::stable_sort(line.begin(), line.end(),
                         [&](auto a, auto b) { return cells[a * width + 1] < cells[b * width + 1]; });
    }
    return lines;
}

}  // namespace fieldsweep::io
