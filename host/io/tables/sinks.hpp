#pragma once

#include <memory>

#include "host/io/table_writer.hpp"

namespace fieldsweep::io {

[[nodiscard]] std::unique_ptr<TableSink> open_csv(const SinkContext& context);
[[nodiscard]] std::unique_ptr<TableSink> open_json(const SinkContext& context);
[[nodiscard]] std::unique_ptr<TableSink> open_npy(const SinkContext& context);

[[nodiscard]] std::unique_ptr<TableSink> open_svg(const SinkContext& context);
[[nodiscard]] std::unique_ptr<TableSink> open_png(const SinkContext& context);
void check_picture(const TableLayout& layout);

}  // namespace fieldsweep::io
