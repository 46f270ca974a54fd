#include "pipeline/control_groups.hpp"

#include "tests/support/program.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

using Paths = std::vector<std::filesystem::path>;

Paths cpu_groups(const std::string& memberships, const std::string& mounts) {
  const TempDirectory process;
  write_file(process / "cgroup", memberships);
  write_file(process / "mountinfo", "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + mounts);
  return control_groups("cpu", process.path());
}

TEST(ControlGroups, AreFoundWhereTheyAreMountedWhateverTheOrderOfControllers) {
  EXPECT_EQ(cpu_groups("5:cpuset:/other\n4:cpuacct,cpu:/slurm/job\n",
                       "30 20 0:9 / /cg/cpuset rw shared:1 - cgroup cgroup rw,cpuset\n"
                       "31 20 0:8 / /cg/cpu,cpuacct rw shared:2 - cgroup cgroup rw,cpuacct,cpu\n"),
            (Paths{"/cg/cpu,cpuacct", "/cg/cpu,cpuacct/slurm", "/cg/cpu,cpuacct/slurm/job"}));
}

TEST(ControlGroups, AreFoundInVersion2AndBelowTheRootOfAContainer) {
  EXPECT_EQ(
      cpu_groups("1:name=systemd:/x\n0::/a\n", "30 20 0:9 / /my\\040cg rw - cgroup2 none rw\n"),
      (Paths{"/my cg", "/my cg/a"}));
  const std::string mount = "30 20 0:9 /docker/1 /cg rw - cgroup cgroup rw,cpu\n";
  EXPECT_EQ(cpu_groups("2:cpu:/docker/1/job\n", mount), (Paths{"/cg", "/cg/job"}));
  EXPECT_EQ(cpu_groups("2:cpu:/docker/1\n", mount), Paths{"/cg"});
}

}  // namespace
}  // namespace kerrata::test
