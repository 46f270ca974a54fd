#include "pipeline/build/index_directory.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <set>
#include <utility>

namespace kerrata {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kProgressName = "progress.json";

std::set<fs::path> file_names(const std::vector<StageRecord>& stages) {
  std::set<fs::path> names;
  for (const StageRecord& stage : stages) {
    for (const FileRecord& file : stage.files) names.insert(stage_file_name(stage.name, file.part));
  }
  return names;
}

void remove_file(const fs::path& path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT) fail_on_file("remove", path, errno);
}

// Copies where the file system has no hard links.
void link_files(const std::set<fs::path>& names, const fs::path& from, const fs::path& to) {
  for (const fs::path& name : names) {
    remove_file(to / name);
    std::error_code failure;
    create_hard_link(from / name, to / name, failure);
    if (!failure) continue;
    copy_file(from / name, to / name, failure);
    if (failure) fail_on_file("write", to / name, failure.value());
    RawFile(to / name, RawFile::Mode::kRead).sync();
  }
  sync_directory(to);
}

// Whether it was missing.
bool make_folder(const fs::path& path) {
  if (mkdir(path.c_str(), 0777) == 0) return true;
  const int code = errno;
  if (std::error_code ignored; is_directory(path, ignored)) return false;
  if (code == EEXIST) throw Error(path.string() + " exists and is not a directory");
  fail_on_file("create the directory", path, code);
}

}  // namespace

Folder::Folder(fs::path path) : path_(std::move(path)), made_(make_folder(path_)) {}

void Folder::remove_if_unused() const {
  if (made_) rmdir(path_.c_str());
}

IndexDirectory::IndexDirectory(const fs::path& path, Access access)
    : folder_(path), work_(path / kWorkFolderName) {
  if (::access(path.c_str(), R_OK | X_OK) != 0) fail_on_file("open", path, errno);
  refuse_foreign_files();
  if (access == Access::kLook) return;
  if (!exists(work_)) found_ = finished();
  if (found_) return;
  lock_.emplace(path);
  if (EarlierBuild::read(work_, kManifestName)) move_into_place();
}

void IndexDirectory::lock_if_unchanged() {
  lock_.emplace(path());
  const auto now = finished();
  if (exists(work_) || !now || now->manifest != found_->manifest) {
    throw Error(path().string() + " has just been changed by another build; run this one again");
  }
}

void IndexDirectory::refuse_foreign_files() const {
  if (exists(work_) || exists(path() / "text.letters") || finished()) return;
  for (const fs::directory_entry& entry : fs::directory_iterator(path())) {
    const std::string name = entry.path().filename();
    if (name[0] == '.' || name == "lost+found" || name == kSharesFolderName) continue;
    throw Error(path().string() + " is not empty and is not an index; choose another directory");
  }
}

bool IndexDirectory::has_manifest() const { return exists(path() / kManifestName); }

std::optional<EarlierBuild> IndexDirectory::finished() const {
  return EarlierBuild::read(path(), kManifestName);
}

std::optional<EarlierBuild> IndexDirectory::unfinished() const {
  return EarlierBuild::read(work_, kProgressName);
}

bool IndexDirectory::owns(const fs::path& file) const {
  std::error_code failure;
  const fs::path real = canonical(file, failure);
  if (equivalent(real.parent_path(), work_, failure)) return true;
  if (!equivalent(real.parent_path(), path(), failure)) return false;
  const auto index = finished();
  return real.filename() == kManifestName ||
         (index && file_names(index->manifest.stages).contains(real.filename()));
}

Manifest IndexDirectory::start(const NamedValues& plan, const std::vector<Step>& steps) {
  if (!lock_) lock_if_unchanged();
  make_folder(work_);
  Manifest kept{plan, {}};
  for (const Step& step : steps) {
    if (!step.kept_from) continue;
    const std::vector<StageRecord> records = step.kept_from->manifest.records_of(step.name);
    kept.stages.insert(kept.stages.end(), records.begin(), records.end());
    if (step.kept_from->folder != work_)
      link_files(file_names(records), step.kept_from->folder, work_);
  }
  std::set<fs::path> wanted = file_names(kept.stages);
  // Its checksums still tell which of the files that it lists are good.
  wanted.insert(kProgressName);
  for (const fs::directory_entry& entry : fs::directory_iterator(work_)) {
    if (!wanted.contains(entry.path().filename())) remove_all(entry.path());
  }
  return kept;
}

void IndexDirectory::save_progress(const Manifest& manifest) {
  write_manifest(manifest, work_ / kProgressName);
}

void IndexDirectory::publish(const Manifest& manifest) {
  write_manifest(manifest, work_ / kManifestName);
  move_into_place();
}

// Readers use the work folder meanwhile, and a rerun starts this again if it is cut short.
void IndexDirectory::move_into_place() {
  const Manifest manifest = read_manifest(work_ / kManifestName);
  if (const auto old = finished()) {
    for (const fs::path& name : file_names(old->manifest.stages)) remove_file(path() / name);
  }
  remove_file(path() / kManifestName);
  link_files(file_names(manifest.stages), work_, path());
  rename_file(work_ / kManifestName, path() / kManifestName);
  sync_directory(path());
  discard_work();
}

void IndexDirectory::discard_work() {
  // On a network file system, a file that a reader has open keeps its folder in being.
  std::error_code ignored;
  if (lock_) remove_all(work_, ignored);
  remove_all(shares(), ignored);
}

void IndexDirectory::tidy() {
  if (!lock_) return folder_.remove_if_unused();
  std::error_code failure;
  for (fs::directory_iterator entry(work_, failure), end; entry != end; entry.increment(failure)) {
    if (entry->path().extension() == ".tmp") unlink(entry->path().c_str());
  }
  rmdir(work_.c_str());
  lock_->release();
  folder_.remove_if_unused();
}

}  // namespace kerrata
