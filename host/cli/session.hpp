#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fieldsweep/execution.hpp"
#include "host/io/case_file.hpp"
#include "host/io/json.hpp"
#include "host/io/table_writer.hpp"
#include "host/runtime/machine.hpp"

namespace fieldsweep::cli {

struct Command;
class Console;

/// The command line, parsed.
struct Arguments {
    std::string input;
    std::vector<std::string> outputs;
    std::vector<std::string> overrides;  ///< each "table.key=value"
    std::string device = "auto";
    std::string simd = "auto";
    int threads = 0;
    bool quiet = false;
    std::string report;
    std::map<std::string, std::string> own;  ///< the command's own options that were given; a flag's value is empty
};

/// One run of a command: what it was asked, and where its results go.
class Session {
public:
    /// Throws InputError for an option or an output that cannot work.
    Session(const Command& command, Arguments arguments, Console& console);

    /// The positional argument.
    [[nodiscard]] std::filesystem::path input() const { return arguments_.input; }

    /// One of the command's own options, by its name with the dashes.
    [[nodiscard]] std::optional<std::string> option(const std::string& name) const;
    [[nodiscard]] bool flag(const std::string& name) const { return arguments_.own.contains(name); }

    /// The files of -o.
    [[nodiscard]] std::vector<std::filesystem::path> outputs() const;

    /// From --device, --threads and --simd. Its callbacks show progress, warnings and notes on standard error.
    [[nodiscard]] const Execution& execution() const { return execution_; }

    /// The case file at input(), with --set applied.
    io::CaseFile& load_case();

    /// The same for a case that the command has put together itself.
    io::CaseFile& adopt_case(io::CaseFile file);

    /// The table of results, which goes to -o or to standard output. Open it when the case has been read and before
    /// the long work: unknown keys are refused here, and so are outputs that cannot hold it.
    io::TableWriter& open_table(io::TableLayout layout);

    /// For --report. The frame sets version, command, threads, simd, rows, warnings, peak_memory_bytes and
    /// seconds.total, and device to "cpu" until the command says otherwise.
    [[nodiscard]] io::Report& report() { return report_; }

    /// The closing line on standard error, to which the frame adds the time taken.
    void summarize(std::string text) { summary_ = std::move(text); }

    /// Writes to standard output, for a command that has no table.
    void print(std::string_view text);

    /// Called by the frame once the command has returned.
    void finish();

private:
    Arguments arguments_;
    Console& console_;
    runtime::Stopwatch stopwatch_;
    Execution execution_;
    std::vector<io::TableFormat> formats_;
    std::optional<io::CaseFile> case_;
    std::optional<io::TableWriter> table_;
    io::Report report_;
    std::string summary_;
};

}  // namespace fieldsweep::cli
