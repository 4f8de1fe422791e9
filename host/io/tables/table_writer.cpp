#include "host/io/table_writer.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "fieldsweep/error.hpp"
#include "host/common/limits.hpp"
#include "host/io/strings.hpp"
#include "host/io/tables/sinks.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {

std::size_t TableLayout::index_of(std::string_view column) const {
    for (std::size_t i = 0; i < columns.size(); ++i) {
        if (columns[i].name == column) return i;
    }
    throw std::logic_error(fmt::format("the table has no column {}", column));
}

double TableLayout::swept_rows() const {
    double rows = 1;
    for (const SweepAxis& axis : axes) rows *= static_cast<double>(axis.count);
    return rows;
}

std::vector<TableFormat> standard_formats() {
    return {{".csv", open_csv},
            {".json", open_json},
            {".npy", open_npy},
            {".svg", open_svg, check_picture},
            {".png", open_png, check_picture}};
}

const TableFormat& format_of(const std::filesystem::path& output, const std::vector<TableFormat>& formats) {
    const bool printed = output == "-";
    if (!printed) check_writable(output);
    std::vector<std::string> extensions;
    for (const TableFormat& format : formats) {
        if (format.extension == (printed ? ".csv" : extension_of(output))) return format;
        extensions.push_back(format.extension);
    }
    throw InputError(Location{output.string()},
                     fmt::format("the extension names no output format; use {}", list_words(extensions)));
}

struct TableWriter::Output {
    std::filesystem::path path;
    TableFormat format;
    std::unique_ptr<OutputFile> file;
    std::unique_ptr<TableSink> sink;
};

TableWriter::TableWriter(TableLayout layout, const std::vector<std::filesystem::path>& outputs,
                         const std::vector<TableFormat>& formats, int threads)
    : layout_(std::move(layout)), threads_(threads) {
    if (layout_.swept_rows() > limits::table_rows) {
        throw InputError(fmt::format("the sweeps make {:.3g} rows, over the limit of {:.0e}; take larger steps",
                                     layout_.swept_rows(), static_cast<double>(limits::table_rows)));
    }
    for (const std::filesystem::path& path : outputs) {
        const TableFormat& format = format_of(path, formats);
        try {
            if (format.check) format.check(layout_);
        } catch (const InputError& error) {
            throw InputError(Location{path.string()}, error.what());
        }
        outputs_.push_back({path, format});
    }
}

TableWriter::~TableWriter() = default;

void TableWriter::keep_in(Table& table) {
    kept_ = &table;
    for (const Column& column : layout_.columns) table.columns.push_back({column.name, {}, column.words});
}

void TableWriter::prepare_outputs() {
    for (Output& output : outputs_) {
        if (output.sink) continue;
        output.file =
            output.path == "-" ? std::make_unique<OutputFile>(printer_) : std::make_unique<OutputFile>(output.path);
        output.sink = output.format.open({layout_, *output.file, threads_});
    }
}

void TableWriter::write(std::span<const double> rows) {
    if (rows.size() % layout_.columns.size() != 0) throw std::logic_error("a row does not match the table's columns");
    if (stop_.stop_requested()) throw Stopped();
    if (rows.empty()) return;
    prepare_outputs();
    for (const Output& output : outputs_) output.sink->write(rows);
    if (receive_) receive_(rows);
    for (std::size_t i = 0; kept_ != nullptr && i < rows.size(); ++i)
        kept_->columns[i % layout_.columns.size()].values.push_back(rows[i]);
    rows_written_ += rows.size() / layout_.columns.size();
}

void TableWriter::finish() {
    prepare_outputs();
    for (const Output& output : outputs_) {
        output.sink->finish();
        output.file->flush();
    }
    for (const Output& output : outputs_) output.file->commit();
    outputs_.clear();
}

}  // namespace fieldsweep::io
