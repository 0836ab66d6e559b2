#include "tests/support/program.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace odeaudit::test {
namespace {

std::string shell_word(std::string_view text) {
    std::string word = "'";
    for (const char c : text) {
        word += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return word + "'";
}

}  // namespace

ScratchFolder::ScratchFolder() {
    std::string pattern = (std::filesystem::temp_directory_path() / "odeaudit-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error("cannot create " + pattern);
    }
    path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, std::string_view content) const {
    const std::filesystem::path file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << content;
    return file.string();
}

std::string ScratchFolder::read(const std::string& name) const {
    std::ostringstream content;
    content << std::ifstream(path_ / name, std::ios::binary).rdbuf();
    return content.str();
}

ProgramRun run_shell(const std::string& command, const std::filesystem::path& folder) {
    const ScratchFolder streams;
    const std::string line = "cd " + shell_word(folder.string()) +
                             " && PATH=" + shell_word(program_path().parent_path().string()) + ":\"$PATH\" bash -c " +
                             shell_word(command) + " </dev/null >" + shell_word(streams.write("out", "")) + " 2>" +
                             shell_word(streams.write("err", ""));
    const int status = std::system(line.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams.read("out"), streams.read("err")};
}

ProgramRun run_odeaudit(const std::vector<std::string>& arguments) {
    std::string command = "odeaudit";
    for (const std::string& argument : arguments) {
        command += ' ' + shell_word(argument);
    }
    return run_shell(command);
}

}  // namespace odeaudit::test
