#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "fieldsweep/rcs.hpp"
#include "host/io/output_file.hpp"

namespace fieldsweep::io {

/// Induced currents as a VTK unstructured grid (.vtu), with a cell for each triangle and each wire segment.
/// Each wave adds its own arrays, and the file appears at commit().
class CurrentsFile {
public:
    /// Throws InputError if the name does not end in .vtu or cannot be written. `waves` says how many will come.
    CurrentsFile(std::filesystem::path path, double waves);

    void add(const InducedCurrents& currents);
    void commit();

private:
    void write_grid(const InducedCurrents& currents);

    std::filesystem::path path_;
    bool several_;
    std::optional<OutputFile> file_;
};

}  // namespace fieldsweep::io
