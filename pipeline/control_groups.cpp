#include "pipeline/control_groups.hpp"

#include <charconv>
#include <fstream>
#include <optional>
#include <sstream>
#include <string>

namespace kerrata {
namespace {

namespace fs = std::filesystem;

bool lists(const std::string& commas, std::string_view word) {
  return (',' + commas + ',').find(',' + std::string(word) + ',') != std::string::npos;
}

// The mount table writes blanks and backslashes in octal, as in \040.
std::string unescaped(std::string text) {
  for (std::size_t at = 0; (at = text.find('\\', at)) != text.npos && at + 4 <= text.size(); ++at) {
    unsigned char byte = '\\';
    std::from_chars(&text[at + 1], &text[at + 4], byte, 8);
    text.replace(at, 4, 1, static_cast<char>(byte));
  }
  return text;
}

// A line of mountinfo:  ID PARENT DEVICE ROOT POINT ... - TYPE SOURCE OPTIONS
struct Mount {
  explicit Mount(const std::string& line) {
    std::istringstream fields(line);
    std::string skipped;
    fields >> skipped >> skipped >> skipped >> root >> point;
    while (fields >> skipped && skipped != "-") continue;
    fields >> type >> skipped >> options;
  }

  std::string root;  // the group that is seen at `point`
  std::string point;
  std::string type;
  std::string options;
};

// Lines are ID:CONTROLLERS:GROUP. That of version 2 has no controllers.
std::optional<fs::path> group_of(const fs::path& process, std::string_view controller) {
  std::ifstream memberships(process / "cgroup");
  for (std::string id, controllers, group; std::getline(memberships, id, ':') &&
                                           std::getline(memberships, controllers, ':') &&
                                           std::getline(memberships, group);) {
    if (lists(controllers, controller)) return group;
  }
  return std::nullopt;
}

}  // namespace

std::vector<fs::path> control_groups(std::string_view controller, const fs::path& process) {
  std::vector<fs::path> folders;
  std::ifstream mounts(process / "mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    if (line.find(" - cgroup") == line.npos) continue;
    const Mount mount(line);
    const bool unified = mount.type == "cgroup2";
    if (!unified && !lists(mount.options, controller)) continue;
    const auto group = group_of(process, unified ? "" : controller);
    if (!group) continue;
    folders.emplace_back(unescaped(mount.point));
    for (const fs::path& step : group->lexically_relative(unescaped(mount.root))) {
      if (step == "." || step == "..") break;
      folders.push_back(folders.back() / step);
    }
  }
  return folders;
}

}  // namespace kerrata
