// The stages that follow the text, in the order of the build.
#pragma once

#include <string_view>
#include <vector>

#include "stages/stage.hpp"

namespace kerrata {

std::vector<const Stage*> all_stages();

// The values of `plan` named GROUP.NAME. A stage is built if it has any.
Settings plan_group(const Settings& plan, std::string_view group);

}  // namespace kerrata
