// One call of a compression library, in either direction.
#pragma once

#include <zstd.h>

#include <span>
#include <string_view>

namespace kerrata {

// What a codec may take and where it may write, each under 4 GiB. A step shortens both.
struct CodecStep {
  // For the libraries that follow zlib. Returns what call() does.
  auto run(auto& stream, auto call, auto... arguments) {
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
    stream.avail_in = in.size();
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
    stream.avail_out = out.size();
    const auto status = call(&stream, arguments...);
    in.remove_prefix(in.size() - stream.avail_in);
    out = out.last(stream.avail_out);
    return status;
  }

  std::size_t run_zstd(auto* context, auto call, auto... arguments) {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t status = call(context, &to, &from, arguments...);
    in.remove_prefix(from.pos);
    out = out.subspan(to.pos);
    return status;
  }

  std::string_view in;
  std::span<char> out;
};

}  // namespace kerrata
