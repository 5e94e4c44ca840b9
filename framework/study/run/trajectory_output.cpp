#include "study/run/trajectory_output.hpp"

#include <deque>

#include "hjlab/atomic_file.hpp"
#include "hjlab/text.hpp"
#include "study/run/trajectories.hpp"

namespace hjlab {
namespace {

class TrajectoryOutput : public Output {
 public:
  explicit TrajectoryOutput(const Plan& plan) : plan_(plan), setup_(plan.any_method().setup) {}

  std::int64_t step_interval() const override { return 1; }

  void observe(const Run& run, const Solution& solution, Moment moment) override {
    if (moment.initial) {
      history_.clear();
      copies_.clear();
    }
    const double gap = (plan_.manifest().end - setup_.start_time) / trajectory_snapshots;
    if (moment.initial || moment.final || solution.time() >= history_.back().time + gap) {
      Numbers& phi = copies_.emplace_back(solution.layout().points());
      solution.read("phi", 0, phi);
      history_.push_back({solution.time(), phi});
    }
    if (moment.final) {
      write_file(run.file("trajectories", "trajectories.csv"), table(solution.layout()));
      history_.clear();
      copies_.clear();
    }
  }

 private:
  std::string table(const Layout& layout) const {
    const std::size_t dimension = layout.shape.size();
    Words cells{"trajectory", "time"};
    for (int axis = 0; axis < layout.dimension; ++axis) {
      cells.push_back(axis_name(axis, layout.dimension));
    }
    cells.insert(cells.end(), setup_.fields.begin(), setup_.fields.end());
    std::string text = join(cells, ",") + ",outcome\r\n";

    const Feedback feedback(plan_.any_method(), plan_.manifest().reachability, layout);
    const std::vector<Position>& starts = plan_.manifest().trajectories;
    for (std::size_t n = 0; n < starts.size(); ++n) {
      const Trajectory path = feedback.follow(history_, starts[n]);
      for (std::size_t row = 0; row < path.times.size(); ++row) {
        text += std::to_string(n) + "," + number_text(path.times[row]) + "," +
                row_text(path.states, row, dimension) +
                row_text(path.inputs, row, setup_.fields.size()) + path.outcome + "\r\n";
      }
    }
    return text;
  }

  static std::string row_text(const Numbers& table, std::size_t row, std::size_t width) {
    std::string text;
    for (const double value : std::span(table).subspan(row * width, width)) {
      text += number_text(value) + ",";
    }
    return text;
  }

  const Plan& plan_;
  const Setup& setup_;
  std::deque<Numbers> copies_;
  std::vector<Snapshot> history_;
};

}  // namespace

std::unique_ptr<Output> trajectory_output(const Plan& plan) {
  return std::make_unique<TrajectoryOutput>(plan);
}

}  // namespace hjlab
