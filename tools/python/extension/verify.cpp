// _core.examine and _core.comparison, for hjlab.check and hjlab.compare.
#include <nlohmann/json.hpp>

#include "hjlab/threads.hpp"
#include "scheme.hpp"
#include "study/manifest/plugin_reader.hpp"
#include "verify/report.hpp"
#include "verify/standard_examples.hpp"

namespace hjlab::python {
namespace {

std::vector<check::Examination> examinations_of(const Json& subject, const Registry& registry) {
  const Node node(subject, "scheme");
  if (node.is_object() && node.find("discretisation")) {
    const kernel::Scheme scheme = read_one_scheme(registry, subject, "scheme");
    return {{.registry = registry, .plugin = scheme.discretisation, .partners = scheme}};
  }
  std::vector<check::Examination> all;
  for (const Entry* entry : registry.named((node.is_object() ? node.at("name") : node).text())) {
    all.push_back({registry, node.is_object() ? read_plugin(node, entry->kind, registry, ".")
                                              : PluginChoice{entry}});
  }
  return all;
}

/// It forks with the GIL held, so the process must have no other thread.
nb::tuple examine(nb::handle subject, const Words& plugin_path, double seconds) {
  set_thread_count(1);
  const HostedSchemes hosted = host_schemes(subject, plugin_path, nullptr);
  ArraysInMemory arrays;
  auto examinations = examinations_of(to_json(hosted.tree, arrays, "scheme"), *hosted.registry);
  std::string text;
  for (check::Examination& examination : examinations) {
    examination.limit = {check::Seconds(seconds)};
    check::examine(examination);
    text += check::report_text(examination);
  }
  return nb::make_tuple(to_text(check::report_json(examinations)), to_text(text));
}

nb::tuple comparison(nb::handle subject, const Words& settings, const Words& plugin_path,
                     std::optional<int> threads) {
  Watch watch(threads);
  const HostedSchemes hosted = host_schemes(subject, plugin_path, &watch);
  ArraysInMemory arrays;
  const Json json = to_json(hosted.tree, arrays, "scheme");
  check::StandardExamples made;
  watch.run(nb::none(), [&] { made = check::comparison(*hosted.registry, json, settings); });
  return nb::make_tuple(to_text(manifest_text(made.study)), hosted.instances, made.refusals);
}

}  // namespace

void bind_verify(nb::module_& module) {
  using namespace nb::literals;
  module.def("examine", examine);
  module.def("comparison", comparison, "subject"_a, "settings"_a, "plugin_path"_a,
             "threads"_a.none());
}

}  // namespace hjlab::python
