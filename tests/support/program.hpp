#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/paths.hpp"

namespace odeaudit::test {

/// A folder that is removed at the end of the test.
class ScratchFolder {
public:
    ScratchFolder();
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    /// Writes a file in the folder, and gives its full path.
    std::string write(const std::string& name, std::string_view content) const;
    [[nodiscard]] std::string read(const std::string& name) const;

private:
    std::filesystem::path path_;
};

struct ProgramRun {
    int status = 0;  ///< 128 + the signal, if one ended it
    std::string out;
    std::string err;
};

/// Runs a shell command line, in which `odeaudit` is the program just built.
[[nodiscard]] ProgramRun run_shell(const std::string& command, const std::filesystem::path& folder = ".");

[[nodiscard]] ProgramRun run_odeaudit(const std::vector<std::string>& arguments);

}  // namespace odeaudit::test
