#include "tests/support/test_index.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>

#include "io/store/raw_file.hpp"
#include "stages/text/text_builder.hpp"

namespace kerrata::test {

TempDirectory::TempDirectory() {
  std::string name = std::filesystem::temp_directory_path() / "kerrata-test.XXXXXX";
  if (mkdtemp(name.data()) == nullptr) fail_on_file("create", name, errno);
  path_ = name;
}

TempDirectory::~TempDirectory() {
  std::error_code ignored;
  remove_all(path_, ignored);
}

TestIndex::TestIndex(const std::vector<std::string>& contigs, Alphabet alphabet) {
  StageWriter output(directory_.path(), "text");
  TextBuilder builder(alphabet, output, directory_.path(), [](const std::string&) {});
  for (std::size_t contig = 0; contig < contigs.size(); ++contig) {
    builder.begin_contig(fmt::format("c{}", contig), "the test's text");
    builder.append(contigs[contig]);
  }
  builder.finish();
  stages_.add(directory_.path(), output.commit(/*sync=*/false));
  plan_.tuning.index_size = std::uint64_t{1} << 40;
  plan_.text = stages_["text"].facts<TextFacts>();
}

const StageReader& TestIndex::build(const Stage& stage, const NamedValues& parameters,
                                    std::uint64_t memory, int threads) {
  NamedValues values = plan_.named();
  for (const auto& [name, value] : parameters) {
    Plan::ranges().at(name).check(name, value);
    values[name] = value;
  }
  plan_ = Plan::from(values);
  plan_.validate();
  StageWriter output(directory_.path(), stage.name);
  BuildContext context{plan_, stages_, output, memory, threads, directory_.path(), [](double) {}};
  stage.build(context);
  stages_.add(directory_.path(), output.commit(/*sync=*/false));
  return stages_[stage.name];
}

void TestIndex::add_shards(const ShardParameters& shards, const NamedValues& parameters) {
  for (std::uint64_t number = 0; number < shards.count(plan_.text.length); ++number) {
    const auto add = [&](std::string_view stage, const auto& write) {
      StageWriter output(directory_.path(), stage_file_name(shard_name(number), stage));
      write(output);
      stages_.add(directory_.path(), output.commit(/*sync=*/false));
    };
    add("text", [&](StageWriter& output) {
      write_shard_text(text(), shards, number, output, directory_.path());
    });
    const StageSet& earlier = stages_.shards().back().stages;
    Plan plan = Plan::from(parameters);
    plan.text = earlier["text"].facts<TextFacts>();
    for (const Stage* stage : plan.stages()) {
      add(stage->name, [&](StageWriter& output) {
        BuildContext context{plan, earlier,           output,       kLeastStageMemory,
                             2,    directory_.path(), [](double) {}};
        stage->build(context);
      });
    }
  }
}

}  // namespace kerrata::test
