#pragma once

#include <string>

namespace fieldsweep::test {

/// Gives `bytes` to the parser whose samples are in tests/fuzz/corpus/<target>. Returns false if it refuses them with
/// an InputError. Any other exception is a fault, and so is a result that breaks the parser's promises.
bool feed_parser(const std::string& target, const std::string& bytes);

}  // namespace fieldsweep::test
