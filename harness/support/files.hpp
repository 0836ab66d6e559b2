#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

// Everything here throws InputError, naming the file and the cause.

namespace odeaudit {

inline constexpr std::size_t max_file_bytes = std::size_t{64} << 20U;

/// The bytes of a regular file of at most `max_bytes`.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t max_bytes = max_file_bytes);

struct OutputFile {
    std::filesystem::path path;
    std::string content;
};

/// Creates the folders and replaces the files. None is replaced until all are whole on disk, and an
/// interrupt waits until then, so that a failure leaves the old files as they were.
void write_files(const std::vector<OutputFile>& files);

/// Writes to standard output and flushes it.
void write_output(std::string_view text);

/// The id as one harmless file name: bytes other than letters, digits, '-', '_' and inner dots become %XX.
[[nodiscard]] std::string file_name_for(std::string_view id);

}  // namespace odeaudit
