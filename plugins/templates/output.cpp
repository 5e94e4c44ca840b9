// An output. As it stands, it writes the least and the greatest φ against time, for each run.
//
//     hjlab build my-plugin.cpp
//     hjlab check my-plugin
#include "hjlab/output.hpp"

#include "hjlab/atomic_file.hpp"
#include "hjlab/real.hpp"
#include "hjlab/text.hpp"

using namespace hjlab;

struct MyOutput : Output {
  int every = 10;
  std::string rows;

  // A manifest may set these. A member's initial value is its default.
  void declare(Parameters& parameters) override {
    parameters.add("every", every, "Steps between rows").at_least(1);
  }

  std::int64_t step_interval() const override { return every; }

  // Called at the start of a run, at its snapshots, every step_interval() steps, and at its end.
  // One object sees every run of a study, in turn. A resumed run shows it only what follows the
  // checkpoint, so its table starts there.
  void observe(const Run& run, const Solution& solution, Moment moment) override {
    double least = infinity, greatest = -infinity;
    solution.read_in_pieces("phi", [&](std::size_t /*first*/, std::span<const double> values) {
      for (const double phi : values) {
        least = min(least, phi);
        greatest = max(greatest, phi);
      }
    });

    if (moment.initial) {
      rows.clear();
    }
    rows += join({number_text(solution.time()), number_text(least), number_text(greatest)}, ",");
    rows += "\n";
    if (moment.final) {
      // run.file() gives a path in the run's folder, and lists it in results.json under the key.
      write_file(run.file("my-plugin", "my-plugin.csv"), "time,least,greatest\n" + rows);
      rows.clear();
    }
  }
};

HJLAB_PLUGIN(catalog) { catalog.add<MyOutput>("my-plugin", "My output"); }
