// VTK's legacy format in binary, which is big-endian. It wants all positions before any field, so the fields wait in
// a temporary file.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <map>
#include <stdexcept>

#include "host/common/limits.hpp"
#include "host/io/field/line_rows.hpp"
#include "host/io/field/table.hpp"

namespace fieldsweep::io {
namespace {

template <class Number>
void append_big_endian(std::string& bytes, Number value) {
    auto raw = std::bit_cast<std::array<char, sizeof value>>(value);
    if constexpr (std::endian::native == std::endian::little) std::reverse(raw.begin(), raw.end());
    bytes.append(raw.data(), raw.size());
}

/// VTK reads a name up to the first blank, and decodes %20 and the like.
std::string vtk_name(std::string_view name) {
    std::string encoded;
    for (const unsigned char c : name) {
        encoded += c > ' ' && c < 0x7F && c != '%' && c != '"' ? std::string(1, static_cast<char>(c))
                                                               : fmt::format("%{:02X}", c);
    }
    return encoded;
}

/// A string follows its length, whose two highest bits say how many bytes that takes: 11 for one, 10 for two.
void append_vtk_string(std::string& bytes, std::string_view text) {
    static_assert(limits::kept_cell_bytes < 1 << 14);
    if (text.size() < 1 << 6) {
        bytes += static_cast<char>(0xC0 | text.size());
    } else {
        append_big_endian(bytes, static_cast<std::uint16_t>(0x8000 | text.size()));
    }
    bytes += text;
}

/// `count` columns from the one named `first` on, row by row.
std::string vtk_columns(const TableLayout& layout, std::span<const double> rows, std::string_view first,
                        std::size_t count) {
    std::string bytes;
    for (std::size_t at = layout.index_of(first); at < rows.size(); at += layout.columns.size()) {
        for (const double value : rows.subspan(at, count)) append_big_endian(bytes, value);
    }
    return bytes;
}

class VtkSink : public TableSink {
public:
    explicit VtkSink(const SinkContext& context) : layout_(context.layout), file_(context.file) {
        if (!fields_) throw std::runtime_error("cannot make a temporary file for the VTK output");
        file_.write(header());
    }

    void write(std::span<const double> rows) override {
        file_.write(vtk_columns(layout_, rows, "x_m", 3));
        const std::string fields = vtk_columns(layout_, rows, "bx_t", 3);
        if (std::fwrite(fields.data(), 1, fields.size(), fields_.get()) != fields.size()) fail();
        points_ += rows.size() / layout_.columns.size();
        for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
            const Column& column = layout_.columns[index];
            const std::vector<std::string>& further = layout_.picture.field->further;
            const bool is_held =
                column.is_copied || std::find(further.begin(), further.end(), column.name) != further.end();
            for (std::size_t at = index; is_held && at < rows.size(); at += layout_.columns.size()) {
                if (column.words.empty()) {
                    append_big_endian(copied_[index], rows[at]);
                } else {
                    append_vtk_string(copied_[index],
                                      std::isnan(rows[at]) ? "" : column.words.at(static_cast<std::size_t>(rows[at])));
                }
            }
        }
    }

    void finish() override {
        if (layout_.axes.empty()) write_vertices();
        file_.write(fmt::format("\nPOINT_DATA {}\nVECTORS B double\n", points_));
        if (std::fflush(fields_.get()) != 0 || std::fseek(fields_.get(), 0, SEEK_SET) != 0) fail();
        std::string bytes(1 << 20, '\0');
        while (const std::size_t count = std::fread(bytes.data(), 1, bytes.size(), fields_.get())) {
            file_.write({bytes.data(), count});
        }
        if (std::ferror(fields_.get()) != 0) fail();
        file_.write("\n");
        if (!copied_.empty()) file_.write(fmt::format("FIELD kept {}\n", copied_.size()));
        for (const auto& [index, values] : copied_) {
            const Column& column = layout_.columns[index];
            file_.write(fmt::format("{} 1 {} {}\n{}\n", vtk_name(column.name), points_,
                                    column.words.empty() ? "double" : "string", values));
        }
        if (layout_.axes.empty()) file_.overwrite(0, header());
    }

private:
    [[noreturn]] static void fail() { throw std::runtime_error("the temporary folder has no room for the VTK output"); }

    [[nodiscard]] std::string header() const {
        const std::string start =
            "# vtk DataFile Version 3.0\nfieldsweep field map: B in tesla at points in metres\nBINARY\n";
        const auto& axes = layout_.axes;
        if (axes.empty()) return start + fmt::format("DATASET POLYDATA\nPOINTS {:<12} double\n", points_);
        return start + fmt::format("DATASET STRUCTURED_GRID\nDIMENSIONS {} {} {}\nPOINTS {:.0f} double\n",
                                   axes[2].count, axes[1].count, axes[0].count, layout_.swept_rows());
    }

    void write_vertices() {
        if (points_ > 1'000'000'000) throw InputError("a VTK file holds at most 1e9 scattered points; use .npy");
        file_.write(fmt::format("\nVERTICES {} {}\n", points_, 2 * points_));
        std::string bytes;
        for (std::size_t i = 0; i < points_; ++i, bytes.clear()) {
            append_big_endian(bytes, std::int32_t{1});
            append_big_endian(bytes, static_cast<std::int32_t>(i));
            file_.write(bytes);
        }
    }

    const TableLayout& layout_;
    OutputFile& file_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> fields_{std::tmpfile(), std::fclose};
    std::map<std::size_t, std::string> copied_;  ///< the bytes of each kept column and further quantity, by its index
    std::size_t points_ = 0;
};

/// The lines are in memory already, so it waits for all their points.
class VtkLineSink : public TableSink {
public:
    explicit VtkLineSink(const SinkContext& context) : layout_(context.layout), file_(context.file) {}

    void write(std::span<const double> rows) override { rows_.insert(rows_.end(), rows.begin(), rows.end()); }

    void finish() override {
        const std::size_t width = layout_.columns.size();
        const auto count = static_cast<std::int32_t>(rows_.size() / width);
        const bool is_section = layout_.picture.lines->section_phi.has_value();
        std::string cells;
        std::size_t cell_count = 0;
        for (const std::vector<std::size_t>& line : rows_of_lines(rows_, width)) {
            append_big_endian(cells, static_cast<std::int32_t>(line.size()));
            for (const std::size_t row : line) append_big_endian(cells, static_cast<std::int32_t>(row));
            ++cell_count;
        }
        file_.write(
            fmt::format("# vtk DataFile Version 3.0\nfieldsweep field lines: B in tesla at points in metres\nBINARY\n"
                        "DATASET POLYDATA\nPOINTS {} double\n",
                        count));
        file_.write(vtk_columns(layout_, rows_, "x_m", 3));
        file_.write(
            fmt::format("\n{} {} {}\n{}\n", is_section ? "VERTICES" : "LINES", cell_count, cell_count + count, cells));
        file_.write(fmt::format("POINT_DATA {}\nVECTORS B double\n{}\nFIELD along 2\n", count,
                                vtk_columns(layout_, rows_, "bx_t", 3)));
        for (const char* name : {"line", "s_m"}) {
            file_.write(fmt::format("{} 1 {} double\n{}\n", name, count, vtk_columns(layout_, rows_, name, 1)));
        }
    }

private:
    const TableLayout& layout_;
    OutputFile& file_;
    std::vector<double> rows_;
};

}  // namespace

TableFormat vtk_lines_format() {
    return {".vtk", [](const SinkContext& context) { return std::make_unique<VtkLineSink>(context); }};
}

TableFormat vtk_format() {
    const auto check = [](const TableLayout& layout) {
        if (!layout.picture.field) throw InputError("only a field map can be written as .vtk; use .csv");
    };
    return {".vtk", [](const SinkContext& context) { return std::make_unique<VtkSink>(context); }, check};
}

}  // namespace fieldsweep::io
