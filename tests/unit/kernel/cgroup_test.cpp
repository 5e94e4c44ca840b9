#include "hjlab/cgroup.hpp"

#include <unistd.h>

#include <cmath>
#include <fstream>

#include "support/catch.hpp"

namespace {

/// A folder that stands for the root of a machine.
class MockMachine {
 public:
  MockMachine(const std::string& mounts, const std::string& own_groups) {
    write("proc/self/mountinfo", "24 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + mounts);
    write("proc/self/cgroup", own_groups);
  }
  MockMachine(const MockMachine&) = delete;
  MockMachine& operator=(const MockMachine&) = delete;
  ~MockMachine() { std::filesystem::remove_all(root_); }

  void write(const std::string& file, const std::string& text) const {
    std::filesystem::create_directories((root_ / file).parent_path());
    std::ofstream(root_ / file) << text << '\n';
  }
  hjlab::CgroupLimits limits() const { return hjlab::cgroup_limits(root_); }

 private:
  std::filesystem::path root_ =
      std::filesystem::temp_directory_path() / ("hjlab-cgroup-" + std::to_string(getpid()));
};

}  // namespace

TEST_CASE("The limits of version 2 are the least of a job's group and its ancestors") {
  const MockMachine machine("30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw",
                            "0::/slurm/job_7/step_0");
  machine.write("sys/fs/cgroup/slurm/job_8/memory.max", "1000");
  machine.write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max");
  machine.write("sys/fs/cgroup/slurm/job_7/step_0/cpu.max", "max 100000");
  CHECK(std::isinf(machine.limits().memory_bytes));
  CHECK(std::isinf(machine.limits().cpus));

  machine.write("sys/fs/cgroup/slurm/memory.max", "9000000000");
  machine.write("sys/fs/cgroup/slurm/job_7/memory.max", "5000000000");
  machine.write("sys/fs/cgroup/slurm/job_7/cpu.max", "250000 100000");
  CHECK(machine.limits().memory_bytes == 5e9);
  CHECK(machine.limits().cpus == 2.5);

  machine.write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "3000000000");
  CHECK(machine.limits().memory_bytes == 3e9);
}

TEST_CASE("In version 1 each controller has its own hierarchy") {
  const MockMachine machine(
      "31 24 0:27 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
      "32 24 0:28 / /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
      "33 24 0:29 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw",
      "5:cpuset:/other\n4:cpu,cpuacct:/batch\n3:memory:/slurm/job_7\n0::/");
  machine.write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "9223372036854771712");
  machine.write("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "4000000000");
  machine.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  machine.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000");
  machine.write("sys/fs/cgroup/cpu,cpuacct/batch/cpu.cfs_quota_us", "150000");
  machine.write("sys/fs/cgroup/cpu,cpuacct/batch/cpu.cfs_period_us", "50000");
  CHECK(machine.limits().memory_bytes == 4e9);
  CHECK(machine.limits().cpus == 3);
}

TEST_CASE("A container sees its own group at the mount point") {
  const MockMachine machine("31 24 0:27 /docker/ab /sys/fs/cgroup/memory ro - cgroup cgroup memory",
                            "3:memory:/docker/ab/inner");
  machine.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000000");
  CHECK(machine.limits().memory_bytes == 2e9);
  machine.write("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "1000000000");
  CHECK(machine.limits().memory_bytes == 1e9);
}
