// An output is checked by letting it watch small studies.
#include <fmt/format.h>

#include "verify/trial.hpp"

namespace hjlab::check {
namespace {

Finding watch(const Examination& examination, Trial trial) {
  trial.outputs = json_list({json_plugin(examination.plugin)});
  trial.time = json_object({{"end", "0.02"}, {"snapshots", "[0.01]"}});
  const StudyRecord study = trial.run(examination.registry);
  std::size_t files = study.files.size();
  for (const RunRecord& run : study.runs) {
    files += run.files.size();
  }
  return {Status::pass,
          fmt::format("no error; files listed and written: {}", files),
          {{"files", files}}};
}

}  // namespace

void examine_output(Examination& examination) {
  const std::string scheme = json_string("weno5-jp");
  const std::pair<const char*, Trial> trials[]{
      {"1D study", {json_string("burgers-1d"), scheme, "", grid_of({10, 20})}},
      {"2D study", {json_string("burgers-2d"), scheme, "", grid_of({10, 20})}},
      {"3D study", {json_string("air3d"), scheme, "", grid_of({10})}},
      {"mesh study",
       {.problem = json_string("burgers-2d"),
        .reconstructor = json_string(mesh_reconstructor),
        .mesh = json_object({{"size", "0.5"}})}}};
  for (const auto& entry : trials) {
    examination.run(entry.first, [&] { return watch(examination, entry.second); });
  }
}

}  // namespace hjlab::check
