// In-situ visualisation with ParaView Catalyst.
#include <cstdio>
#include <map>
#include <utility>

#include "../outputs/x_fastest.hpp"
#include "hjlab/output.hpp"
#include "launcher.hpp"
#include "live.hpp"
#include "process_state.hpp"

using namespace hjlab;
using namespace hjlab::catalyst;

namespace {

namespace fs = std::filesystem;

class Catalyst : public Output {
 public:
  ~Catalyst() override {
    accepted = accepted == this ? nullptr : accepted;
    try {
      finish();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "hjlab: catalyst: %s\n", error.what());
    }
  }

  void declare(Parameters& parameters) override {
    parameters
        .add("script", launcher_.script,
             "A Catalyst Python script, run with your rights; by default, one that saves PNGs")
        .path();
    parameters
        .add("every", every_, "Steps between frames; at 0, only the start, snapshots and the end")
        .at_least(0);
    parameters.add("fields", fields_, "What the channel \"grid\" carries; named as for npy");
    parameters.add("api", launcher_.api, "auto takes Catalyst 2 if libcatalyst.so.3 loads")
        .one_of({"auto", "catalyst2", "vtk"});
    parameters
        .add("display", launcher_.display,
             "auto: a private Xvfb if installed; system: DISPLAY; none: for EGL or OSMesa builds")
        .one_of({"auto", "system", "none"});
    parameters.add("live", launcher_.live, "Connect to a ParaView window by Catalyst Live");
    parameters.add("live_address", launcher_.live_address, "Where that window listens");
  }

  void accept(const StudyOutline& study) override {
    if (study.dimension > 3) {
      throw InputError("ParaView shows up to 3 dimensions, and this problem has " +
                       std::to_string(study.dimension) + "; use report or npy");
    }
    if (study.ranks > 1 && !study.every_run_is_split) {
      throw InputError(
          "under MPI every run must be split over the ranks, and a mesh or a small grid is not; "
          "run without mpirun, or use vtk");
    }
    if (accepted != nullptr && accepted != this) {
      throw InputError(
          "ParaView starts once, with one script; list catalyst once, and in a study with cases, "
          "in the outputs of one case");
    }
    accepted = this;
    if (launcher_.script.empty()) {
      fields_.emplace_back("phi");
    }
    fields_ = expand_fields(fields_, study);
    const KeptSignals kept;
    launcher_.check(study.ranks);
  }

  std::int64_t step_interval() const override { return every_; }

  void observe(const Run& run, const Solution& solution, Moment moment) override {
    observe_block(run, solution, {solution.layout(), {}}, moment);
  }

  bool takes_blocks() const override { return true; }
  Words block_fields(const Solution& whole) const override {
    return fields_present(fields_, whole);
  }
  void finish_blocks() override { finish(); }

  void observe_block(const Run& run, const Solution& solution, const BlockPlace& place,
                     Moment moment) override {
    if (std::error_code ignored;
        !launcher_.script.empty() && !fs::exists(launcher_.script, ignored)) {
      throw std::runtime_error("there is no script " + launcher_.script);
    }
    // A run that failed had no final moment.
    if (run.record.folder != run_) {
      end_run(false);
      begin_run(run, solution.layout(), place);
    }
    const Frame frame = frame_of(solution, moment);
    try {
      call_paraview([&] { session_->execute(frame); });
    } catch (const std::runtime_error& error) {
      lasting_failure_ = session_->drops_a_failed_script() ? error.what() : "";
      throw;
    }
    // Only the first rank connects to the window.
    if (place.rank == 0) {
      live_.report();
    }
    if (moment.final) {
      end_run(true);
    }
  }

  Words summarise(std::span<const StudyRecord> /*studies*/,
                  const std::string& /*folder*/) override {
    finish();
    return {};
  }

 private:
  /// Scripts work in their run's folder, so that relative paths keep the runs' files apart.
  template <class Call>
  void call_paraview(Call call) {
    const KeptSignals kept;
    const InFolder in(folder_);
    std::string failure;
    try {
      call();
    } catch (const std::exception& error) {
      failure = error.what();
    }
    const std::string reported = take_script_failure();
    if (!reported.empty() || !failure.empty()) {
      throw std::runtime_error(reported.empty() ? failure : reported);
    }
  }

  void begin_run(const Run& run, const Layout& layout, const Output::BlockPlace& block) {
    if (!lasting_failure_.empty()) {
      throw std::runtime_error(lasting_failure_);
    }
    folder_ = fs::absolute(run.file("catalyst", "catalyst"));
    fs::create_directory(folder_);
    announce("the script's files go to " + folder_.string());
    try {
      call_paraview([&] { session_ = session_ ? std::move(session_) : launcher_.start(); });
    } catch (const std::runtime_error& error) {
      lasting_failure_ = !session_ || session_->drops_a_failed_script() ? error.what() : "";
      throw;
    }
    run_ = run.record.folder;
    call_paraview([&] { session_->begin_run(layout, block); });
  }

  /// Only an array with one axis has the same order here and in ParaView. The last frame is always
  /// copied, since a script may look at it when the run is gone.
  Frame frame_of(const Solution& solution, Moment moment) {
    const Layout& layout = solution.layout();
    Frame frame{solution.step(), solution.time(), {}};
    for (const std::string& field : fields_present(fields_, solution)) {
      const double* values =
          layout.shape.size() == 1 && !moment.final ? solution.data(field) : nullptr;
      if (values == nullptr) {
        read_x_fastest(solution, field, 0, layout.shape[0], copies_[field]);
        values = copies_[field].data();
      }
      frame.fields.push_back({field, {values, layout.points()}});
    }
    return frame;
  }

  void end_run(bool frame_is_valid) {
    if (!std::exchange(run_, "").empty()) {
      call_paraview([&] { session_->end_run(frame_is_valid); });
    }
  }

  void finish() {
    if (session_) {
      call_paraview([&] {
        const std::unique_ptr<Session> session = std::move(session_);
        if (!run_.empty()) {
          session->end_run(false);
        }
        session->finish();
      });
    }
  }

  /// The one that serves the present study.
  static inline const Catalyst* accepted = nullptr;

  Launcher launcher_;
  int every_ = 0;
  Words fields_{"all"};

  std::map<std::string, std::vector<double>> copies_;
  std::unique_ptr<Session> session_;
  LiveWatch live_;
  /// Why no later run can be shown.
  std::string lasting_failure_;
  /// The run that the session is in, if any, and where its script works.
  std::string run_;
  fs::path folder_;
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<Catalyst>("catalyst", "Pictures and analysis during a run, by ParaView Catalyst");
}
