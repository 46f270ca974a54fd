// Checks of text, a vector at a time. They are false for fewer than 16 characters, so false calls
// for a closer look.
#pragma once

#include <cstddef>
#include <string_view>

namespace kerrata {

// True only if all is A, C, G, T and N, which it leaves in upper case.
bool tidy_plain_bases(char* bases, std::size_t size);
// True only if all lie from `lowest` to '~'.
bool are_plain_qualities(std::string_view qualities, char lowest);
bool is_plain_ascii(std::string_view text);

}  // namespace kerrata
