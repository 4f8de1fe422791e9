#pragma once

#include <memory>

#include "host/io/table_writer.hpp"

namespace fieldsweep::io {

[[nodiscard]] std::unique_ptr<TableSink> open_csv(const SinkContext& context);
[[nodiscard]] std::unique_ptr<TableSink> open_json(const SinkContext& context);
[[nodiscard]] std::unique_ptr<TableSink> open_npy(const SinkContext& context);

}  // namespace fieldsweep::io
