#include "io/store/file.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "io/store/checksum.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata {

OutputFile::OutputFile(std::shared_ptr<RawFile> file, bool checksummed)
    : file_(std::move(file)),
      checksum_(checksummed ? std::make_unique<Checksum>() : nullptr),
      buffer_(std::make_unique_for_overwrite<char[]>(kBufferBytes)) {}

OutputFile::OutputFile(const std::filesystem::path& path)
    : OutputFile(std::make_shared<RawFile>(path, RawFile::Mode::kCreate), true) {}

OutputFile::~OutputFile() = default;

void OutputFile::write_through(const void* data, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    const std::size_t count = std::min(bytes - done, kBufferBytes - used_);
    std::memcpy(buffer_.get() + used_, static_cast<const char*>(data) + done, count);
    used_ += count;
    done += count;
    if (used_ == kBufferBytes) flush();
  }
}

void OutputFile::flush() {
  if (checksum_) checksum_->add(buffer_.get(), used_);
  file_->append(buffer_.get(), used_);
  flushed_ += std::exchange(used_, 0);
}

std::uint64_t OutputFile::finish(bool sync) {
  if (file_) {
    flush();
    if (sync) file_->sync();
    file_.reset();
    buffer_.reset();
  }
  return checksum_ ? checksum_->value() : 0;
}

InputFile::InputFile(std::shared_ptr<RawFile> file) : file_(std::move(file)) {}

InputFile::InputFile(const std::filesystem::path& path)
    : InputFile(std::make_shared<RawFile>(path, RawFile::Mode::kRead)) {}

void InputFile::read(std::uint64_t offset, void* data, std::size_t bytes) const {
  file_->read(offset, data, bytes);
}

std::uint64_t InputFile::size() const { return file_->size(); }

std::uint64_t InputFile::checksum() const {
  Checksum checksum;
  std::vector<char> buffer(std::min<std::uint64_t>(size(), 128 << 10));
  for (std::uint64_t offset = 0; offset < size(); offset += buffer.size()) {
    const std::size_t count = std::min<std::uint64_t>(buffer.size(), size() - offset);
    read(offset, buffer.data(), count);
    checksum.add(buffer.data(), count);
  }
  return checksum.value();
}

ScratchFile::ScratchFile(const std::shared_ptr<RawFile>& file)
    : reader_(file), writer_(file, false) {}

ScratchFile::ScratchFile(const std::filesystem::path& directory)
    : ScratchFile(std::make_shared<RawFile>(directory, RawFile::Mode::kScratch)) {}

const InputFile& ScratchFile::reader() {
  writer_.finish(/*sync=*/false);
  return reader_;
}

}  // namespace kerrata
