#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "fieldsweep/command.hpp"
#include "host/commands/embedding.hpp"
#include "host/io/case_file.hpp"
#include "host/io/json.hpp"
#include "host/io/table_writer.hpp"
#include "host/runtime/machine.hpp"

namespace fieldsweep::commands {

/// One run of a command: what it was asked, and where its results go.
class Session {
public:
    /// Throws InputError for an output that cannot work. `request` and `embedding` must outlive the session.
    Session(const CommandRequest& request, std::vector<io::TableFormat> formats, const Execution& execution,
            const Embedding* embedding = nullptr);
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    /// The positional argument.
    [[nodiscard]] const std::filesystem::path& input() const { return request_.input; }

    /// Whether the case was given as text or as values, so that input() is only its name.
    [[nodiscard]] bool has_case_text() const { return request_.text || embedding().given_case; }

    [[nodiscard]] bool has_overrides() const { return !request_.overrides.empty() || !embedding().overrides.empty(); }

    /// It is empty unless a program embeds the command.
    [[nodiscard]] const Embedding& embedding() const;

    /// Whether the table may be drawn: to an output, or later by an embedding program.
    [[nodiscard]] bool may_draw() const;

    /// One of the command's own options, by its name with the dashes.
    [[nodiscard]] std::optional<std::string> option(const std::string& name) const;
    [[nodiscard]] bool flag(const std::string& name) const { return request_.options.contains(name); }

    /// The files of -o.
    [[nodiscard]] const std::vector<std::filesystem::path>& outputs() const { return request_.outputs; }

    /// The caller's. Its warnings also go to the report.
    [[nodiscard]] const Execution& execution() const { return execution_; }

    /// Passes every later warning through `annotate`, which may add its place.
    void annotate_warnings(std::function<std::string(const std::string&)> annotate) {
        execution_.on_warning = [warn = execution_.on_warning,
                                 annotate = std::move(annotate)](const std::string& text) { warn(annotate(text)); };
    }

    /// The case as it was given, from its file, its text or its values.
    [[nodiscard]] io::CaseFile read_case() const;

    /// That case with the overrides applied.
    io::CaseFile& load_case() { return adopt_case(read_case()); }

    /// The same for a case that the command has put together itself.
    io::CaseFile& adopt_case(io::CaseFile file);

    /// The table of results, which goes to the outputs and the caller. Open it when the case has been read and before
    /// the long work: unknown keys are refused here, and so are outputs that cannot hold it.
    io::TableWriter& open_table(io::TableLayout layout);

    /// For --report. The session sets version, command, threads, simd, rows, warnings, peak_memory_bytes and
    /// seconds.total, and device to "cpu" until the command says otherwise.
    [[nodiscard]] io::Report& report() { return report_; }

    /// One line on what was done.
    void summarize(std::string text) { result_.summary = std::move(text); }

    /// Text for the caller, from a command that has no table.
    void print(std::string_view text);

    /// Completes the outputs and the report, once the command has returned.
    [[nodiscard]] CommandResult finish();

    /// After finish(), lets go of the case and of the caller's callbacks. The layout, which is null if there is no
    /// table, can then be drawn for as long as the session lives.
    [[nodiscard]] const io::TableLayout* retire();

private:
    const CommandRequest& request_;
    const Embedding* embedding_;
    runtime::Stopwatch stopwatch_;
    Execution execution_;
    std::vector<std::string> warnings_;
    std::vector<io::TableFormat> formats_;
    std::optional<io::CaseFile> case_;
    std::optional<io::TableWriter> table_;
    io::Report report_;
    CommandResult result_;
};

/// For a summary: "1 row", "2 rows".
[[nodiscard]] inline std::string how_many(std::size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace fieldsweep::commands
