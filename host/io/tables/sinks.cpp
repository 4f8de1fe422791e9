#include "host/io/tables/sinks.hpp"

#include <fmt/core.h>

#include <bit>

#include "host/io/json.hpp"
#include "host/io/tables/row_printer.hpp"

namespace fieldsweep::io {
namespace {

/// A spreadsheet would run a cell that begins like a formula; an apostrophe keeps it text.
std::string csv_cell(std::string_view word) {
    std::string cell = (word.find_first_of("=+-@\t\r") == 0 ? "'" : "") + std::string(word);
    if (cell.find_first_of(",;\"\r\n") == std::string::npos) return cell;
    std::string quoted = "\"";
    for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

class CsvSink : public TableSink {
public:
    explicit CsvSink(const SinkContext& context) : printer_(context, {"", "\n", "", csv_cell}) {
        std::string header;
        for (const Column& column : context.layout.columns) header += csv_cell(column.name) + ',';
        header.back() = '\n';
        context.file.write(header);
    }

    void write(std::span<const double> rows) override { printer_.print(rows); }

private:
    RowPrinter printer_;
};

class JsonSink : public TableSink {
public:
    explicit JsonSink(const SinkContext& context)
        : file_(context.file), printer_(context, {",\n    [", "]", "null", json_string}) {
        std::string columns;
        for (const Column& column : context.layout.columns) {
            columns += fmt::format("{}\n    {{\"name\": {}, \"label\": {}, \"unit\": {}}}", columns.empty() ? "" : ",",
                                   json_string(column.name), json_string(column.label), json_string(column.unit));
        }
        std::string axes;
        for (const SweepAxis& axis : context.layout.axes) {
            axes += fmt::format(R"({}{{"column": {}, "count": {}}})", axes.empty() ? "" : ", ",
                                json_string(axis.column), axis.count);
        }
        file_.write("{\n  \"format\": \"fieldsweep table\",\n  \"format_version\": 1,\n");
        file_.write(fmt::format("  \"title\": {},\n  \"columns\": [{}\n  ],\n  \"axes\": [{}],\n  \"rows\": [",
                                json_string(context.layout.title), columns, axes));
    }

    void write(std::span<const double> rows) override {
        printer_.print(rows, any_row_ ? 0 : 1);
        any_row_ = true;
    }

    void finish() override { file_.write("\n  ]\n}\n"); }

private:
    OutputFile& file_;
    RowPrinter printer_;
    bool any_row_ = false;
};

/// NumPy's format. The header is written again at the end, when the number of rows is known.
class NpySink : public TableSink {
public:
    explicit NpySink(const SinkContext& context) : columns_(context.layout.columns), file_(context.file) {
        file_.write(header());
    }

    void write(std::span<const double> rows) override {
        file_.write({reinterpret_cast<const char*>(rows.data()), rows.size_bytes()});
        rows_ += rows.size() / columns_.size();
    }

    void finish() override { file_.overwrite(0, header()); }

private:
    [[nodiscard]] std::string header() const {
        const char order = std::endian::native == std::endian::little ? '<' : '>';
        std::string fields;
        for (const Column& column : columns_) fields += fmt::format("('{}', '{}f8'), ", column.name, order);
        std::string text = fmt::format("{{'descr': [{}], 'fortran_order': False, 'shape': {:<23}}}", fields,
                                       fmt::format("({},)", rows_));

        // Version 1.0 has two bytes for the length and more readers; 2.0 has four.
        constexpr std::size_t alignment = 64;
        const bool is_long = text.size() + alignment > 0xFFFF;
        std::string start = std::string("\x93NUMPY") + (is_long ? '\2' : '\1') + '\0';
        const std::size_t length_bytes = is_long ? 4 : 2;
        text.append(alignment - 1 - (start.size() + length_bytes + text.size()) % alignment, ' ') += '\n';
        for (std::size_t i = 0; i < length_bytes; ++i) start += static_cast<char>(text.size() >> (8 * i));
        return start + text;
    }

    const std::vector<Column>& columns_;
    OutputFile& file_;
    std::size_t rows_ = 0;
};

}  // namespace

std::unique_ptr<TableSink> open_csv(const SinkContext& context) { return std::make_unique<CsvSink>(context); }
std::unique_ptr<TableSink> open_json(const SinkContext& context) { return std::make_unique<JsonSink>(context); }
std::unique_ptr<TableSink> open_npy(const SinkContext& context) { return std::make_unique<NpySink>(context); }

}  // namespace fieldsweep::io
