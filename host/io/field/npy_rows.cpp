// NumPy's .npy format: a magic string, a version, the length of a header that is a Python dictionary, then the data.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "host/io/field/copies.hpp"
#include "host/io/field/parsers.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

/// A type such as '<f8'.
struct NpyNumber {
    char kind = 'f';
    std::size_t bytes = 8;
    bool swapped = false;

    [[nodiscard]] double read(const char* at) const {
        std::array<char, 8> raw{};
        std::copy_n(at, bytes, raw.begin());
        if (swapped) std::reverse(raw.begin(), raw.begin() + static_cast<int>(bytes));
        const auto as = [&](auto value) {
            std::memcpy(&value, raw.data(), sizeof value);
            return static_cast<double>(value);
        };
        if (kind == 'f') return bytes == 8 ? as(double{}) : as(float{});
        return bytes == 8 ? as(std::int64_t{}) : as(std::int32_t{});
    }
};

struct NpyColumn {
    std::size_t meaning;  ///< its place in a CopyRow
    NpyNumber number;
    std::size_t offset;
};

/// Rows of x, y and z or, with `of_copies`, rows that may go on with the other columns of a copy.
class NpyRows {
public:
    NpyRows(std::shared_ptr<std::istream> file, std::string name, bool of_copies)
        : file_(std::move(file)), name_(std::move(name)), of_copies_(of_copies) {
        const std::string header = read_header();
        data_start_ = file_->tellg();
        file_->seekg(0, std::ios::end);
        const double available = static_cast<double>(file_->tellg() - data_start_);

        const std::string_view types = value_of(header, "descr");
        const bool by_columns = value_of(header, "fortran_order").starts_with("True");
        const std::vector<double> shape = parse_shape(value_of(header, "shape"));
        const double rows =
            types.starts_with('[') ? lay_out_records(types, shape) : lay_out_array(types, shape, by_columns);
        if (rows == 0) refuse("the array has no points");
        if (rows * row_bytes_ * static_cast<double>(planar_ ? columns_.size() : 1) > available)
            refuse("the file is shorter than its array; it was cut short");
        rows_ = static_cast<std::size_t>(rows);
    }

    [[nodiscard]] std::size_t rows() const { return rows_; }

    /// Calls `put(row, column, value)` for up to `most` further rows, counted from the first of them. Returns how many.
    template <class Put>
    std::size_t read(std::size_t most, const Put& put) {
        const std::size_t count = std::min({most, rows_ - done_, (std::size_t{1} << 20) / row_bytes_ + 1});
        for (std::size_t k = 0; k < columns_.size() && count > 0; ++k) {
            if (planar_ || k == 0) load((planar_ ? k * rows_ : 0) + done_, count);
            const NpyColumn& column = columns_[k];
            for (std::size_t i = 0; i < count; ++i) {
                const double value = column.number.read(&buffer_[i * row_bytes_ + column.offset]);
                if (!std::isfinite(value))
                    refuse(fmt::format("row {}, counted from 0, is not finite; remove it", done_ + i));
                put(i, column.meaning, value);
            }
        }
        done_ += count;
        return count;
    }

private:
    [[noreturn]] void refuse(const std::string& cause_and_remedy) const {
        throw InputError(Location{name_}, cause_and_remedy);
    }
    [[noreturn]] void refuse_header() const {
        refuse("this is no NumPy array, or its header is broken; write it with numpy.save");
    }

    std::string take(std::size_t count) {
        std::string bytes(count, '\0');
        if (!file_->read(bytes.data(), static_cast<std::streamsize>(count))) refuse_header();
        return bytes;
    }

    std::string read_header() {
        const std::string start = take(8);
        if (!start.starts_with("\x93NUMPY")) refuse_header();
        if (start[6] < 1 || start[6] > 3) refuse("only versions 1 to 3 of .npy are read; write it with numpy.save");
        const std::string digits = take(start[6] == 1 ? 2 : 4);
        std::size_t length = 0;
        for (std::size_t i = digits.size(); i-- > 0;) length = 256 * length + static_cast<unsigned char>(digits[i]);
        if (length > std::size_t{1} << 20) refuse_header();
        std::string header = take(length);
        std::replace(header.begin(), header.end(), '"', '\'');
        return header;
    }

    /// The header from the value of `key` on.
    [[nodiscard]] std::string_view value_of(std::string_view header, std::string_view key) const {
        const std::size_t colon = header.find(':', header.find(fmt::format("'{}'", key)));
        if (colon == std::string_view::npos) refuse_header();
        return trim(header.substr(colon + 1));
    }

    [[nodiscard]] std::vector<double> parse_shape(std::string_view text) const {
        if (!text.starts_with('(')) refuse_header();
        std::vector<double> shape;
        for (const std::string_view item : split(text.substr(1, text.find(')') - 1), ',')) {
            const auto extent = parse_integer(item.substr(0, item.find('L')));
            if (!item.empty() && extent.value_or(-1) < 0) refuse_header();
            if (extent) shape.push_back(static_cast<double>(*extent));
        }
        if (shape.size() > 8) refuse_header();
        return shape;
    }

    [[nodiscard]] NpyNumber parse_type(std::string_view code) const {
        if (code.size() != 3 || (code[1] != 'f' && code[1] != 'i') || (code[2] != '4' && code[2] != '8')) {
            refuse(fmt::format("the array holds {}; save it as float64", excerpt(code)));
        }
        return {code[1], code[2] == '8' ? 8U : 4U, code[0] == (std::endian::native == std::endian::little ? '>' : '<')};
    }

    /// These two return the number of points.
    double lay_out_array(std::string_view types, const std::vector<double>& shape, bool by_columns) {
        const std::size_t width = shape.empty() ? 0 : static_cast<std::size_t>(shape.back());
        if (of_copies_ && !is_copy_width(width)) refuse(copy_width_advice);
        if (!of_copies_ && width != 3) {
            refuse("the array's last axis must have length 3, for x, y and z; transpose an array of shape (3, N)");
        }
        if (by_columns && shape.size() > 2) refuse("the array is in Fortran order; save numpy.ascontiguousarray of it");
        const std::vector<std::string_view> pieces = split(types, '\'');
        if (pieces.size() < 3) refuse_header();
        const NpyNumber number = parse_type(pieces[1]);
        planar_ = by_columns;
        row_bytes_ = number.bytes * (planar_ ? 1 : width);
        for (std::size_t k = 0; k < width; ++k) columns_.push_back({k, number, planar_ ? 0 : k * number.bytes});
        double rows = 1;
        for (std::size_t i = 0; i + 1 < shape.size(); ++i) rows *= shape[i];
        return rows;
    }

    /// A structured array, such as fieldsweep writes: [('x_m', '<f8'), ...].
    double lay_out_records(std::string_view types, const std::vector<double>& shape) {
        const std::vector<std::string_view> pieces = split(types.substr(0, types.find(']')), '\'');
        std::array<bool, 3> found{};
        for (std::size_t i = 1; i + 3 < pieces.size(); i += 4) {
            if (!pieces[i + 3].starts_with(')')) refuse("a field of the array is itself an array; save plain numbers");
            if (const std::string_view code = pieces[i + 2]; code.size() > 2 && (code[1] == 'U' || code[1] == 'S')) {
                const std::int64_t length = parse_integer(code.substr(2)).value_or(-1);
                if (length < 0 || length > 1 << 20) refuse_header();
                row_bytes_ += length * (code[1] == 'U' ? 4 : 1);
                continue;
            }
            const NpyNumber number = parse_type(pieces[i + 2]);
            for (std::size_t k = 0; k < (of_copies_ ? copy_columns.size() : 3); ++k) {
                if (!is_one_of(pieces[i], fmt::format("{0} {0}_{1}", copy_columns[k], k < 3 ? "m" : "deg"))) continue;
                if (k < 3) found[k] = true;
                columns_.push_back({k, number, row_bytes_});
            }
            row_bytes_ += number.bytes;
        }
        if (!(found[0] && found[1] && found[2]) || shape.size() != 1) {
            refuse("a structured array needs one dimension and the fields x, y and z, or x_m, y_m and z_m");
        }
        return shape[0];
    }

    void load(std::size_t first_row, std::size_t count) {
        buffer_.resize(count * row_bytes_);
        file_->seekg(data_start_ + static_cast<std::streamoff>(first_row * row_bytes_));
        if (!file_->read(buffer_.data(), std::ssize(buffer_))) refuse("the file could not be read to its end");
    }

    std::shared_ptr<std::istream> file_;
    std::string name_;
    bool of_copies_;
    std::streampos data_start_;
    std::vector<NpyColumn> columns_;
    std::size_t row_bytes_ = 0;
    bool planar_ = false;  ///< all x come first, then all y, then all z
    std::size_t rows_ = 0;
    std::size_t done_ = 0;
    std::vector<char> buffer_;
};

}  // namespace

FieldPoints parse_npy_points(std::shared_ptr<std::istream> bytes, const std::string& name) {
    NpyRows rows(std::move(bytes), name, false);
    const auto read = [rows](std::span<Vec3> room) mutable {
        constexpr std::array axes{&Vec3::x, &Vec3::y, &Vec3::z};
        return rows.read(room.size(),
                         [&](std::size_t row, std::size_t axis, double value) { room[row].*axes[axis] = value; });
    };
    return {PointStream{read, rows.rows()}};
}

std::vector<SourceCopy> parse_npy_copies(std::shared_ptr<std::istream> bytes, const std::string& name) {
    NpyRows rows(std::move(bytes), name, true);
    check_copy_count(rows.rows(), Location{name});
    std::vector<SourceCopy> copies;
    copies.reserve(rows.rows());
    for (std::vector<CopyRow> some(4096, default_copy_row); copies.size() < rows.rows();) {
        const std::size_t count = rows.read(
            some.size(), [&](std::size_t row, std::size_t column, double value) { some[row][column] = value; });
        for (std::size_t i = 0; i < count; ++i) copies.push_back(copy_of(some[i]));
    }
    return copies;
}

}  // namespace fieldsweep::io
