// Where the limits on this process are written down, in versions 1 and 2 of Linux's control groups.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace kerrata {

// The folders of the groups that a process is in for this controller, and of their ancestors.
// `process` is its folder in /proc.
std::vector<std::filesystem::path> control_groups(
    std::string_view controller, const std::filesystem::path& process = "/proc/self");

}  // namespace kerrata
