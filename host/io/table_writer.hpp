#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "fieldsweep/command.hpp"
#include "host/io/output_file.hpp"
#include "host/io/table_layout.hpp"

namespace fieldsweep::io {

/// Turns rows into the bytes of one format. It is made when the first row arrives.
class TableSink {
public:
    virtual ~TableSink() = default;

    /// Whole rows, one after another.
    virtual void write(std::span<const double> rows) = 0;

    /// After the last row. The writer then commits the file.
    virtual void finish() {}
};

/// What a sink is made from. All of it outlives the sink.
struct SinkContext {
    const TableLayout& layout;
    OutputFile& file;
    int threads;
};

struct TableFormat {
    std::string extension;  ///< in lower case: ".vtk"
    std::function<std::unique_ptr<TableSink>(const SinkContext&)> open;

    /// May be empty. Throws InputError, before any work is done, if such a table cannot be written in this format.
    std::function<void(const TableLayout&)> check;
};

/// .csv, .json, .npy (a structured array with a field for each column), .svg and .png.
[[nodiscard]] std::vector<TableFormat> standard_formats();

/// The one of `formats` that the extension of `output` picks; "-" is CSV, printed. Throws InputError if
/// there is none, or if the file could not be written.
[[nodiscard]] const TableFormat& format_of(const std::filesystem::path& output,
                                           const std::vector<TableFormat>& formats);

/// Streams one table to any number of outputs. Nothing is printed or opened before the first row, and no file appears
/// before finish(). Only pictures and keep_in() hold rows in memory.
class TableWriter {
public:
    /// Throws InputError if an output has no format or cannot be written, or the table has too many rows.
    TableWriter(TableLayout layout, const std::vector<std::filesystem::path>& outputs,
                const std::vector<TableFormat>& formats = standard_formats(), int threads = 1);
    TableWriter(const TableWriter&) = delete;
    TableWriter& operator=(const TableWriter&) = delete;
    ~TableWriter();

    [[nodiscard]] const TableLayout& layout() const { return layout_; }

    /// Any number of whole rows, one after another; from a few thousand on they are formatted on all threads.
    /// NaN is an empty cell. Calls must not overlap.
    void write(std::span<const double> rows);
    void write_row(std::initializer_list<double> row) { write({row.begin(), row.size()}); }

    /// Where the output "-" goes.
    void print_with(OutputFile::Printer printer) { printer_ = std::move(printer); }

    /// Makes write() throw Stopped once a stop is requested.
    void stop_on(std::stop_token stop) { stop_ = std::move(stop); }

    /// Also gathers the rows in `table`, which is complete after finish().
    void keep_in(Table& table);

    /// Also passes the rows to `receive`.
    void copy_to(std::function<void(std::span<const double>)> receive) { receive_ = std::move(receive); }

    [[nodiscard]] std::size_t rows_written() const { return rows_written_; }

    /// Completes every output, and only then puts them in place. Later calls do nothing.
    void finish();

private:
    struct Output;

    void prepare_outputs();

    TableLayout layout_;
    std::vector<Output> outputs_;
    int threads_;
    OutputFile::Printer printer_;
    std::stop_token stop_;
    Table* kept_ = nullptr;
    std::function<void(std::span<const double>)> receive_;
    std::size_t rows_written_ = 0;
};

}  // namespace fieldsweep::io
