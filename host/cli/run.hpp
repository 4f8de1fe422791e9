#pragma once

namespace fieldsweep::cli {

/// The whole program. Returns its exit status: 0 done, 2 bad usage or input, 1 anything else.
int run(int argc, const char* const* argv);

}  // namespace fieldsweep::cli
