#include "study/storage/results_file.hpp"

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "study/manifest/node.hpp"

namespace hjlab {
namespace {

constexpr std::size_t max_results_bytes = std::size_t{1} << 30;
constexpr double max_count = 9e18;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json norms_json(const Norms& norms) {
  return {{"l1", or_null(norms.l1)}, {"l2", or_null(norms.l2)}, {"linf", or_null(norms.linf)}};
}

Norms read_norms(const Node& node) {
  const auto read = [&](const char* key) {
    const auto value = node.find(key);
    return value ? std::optional(value->number()) : std::nullopt;
  };
  return {read("l1"), read("l2"), read("linf")};
}

Words read_words(const Node& node) {
  Words words;
  for (const Node& item : node.items()) {
    words.push_back(item.text());
  }
  return words;
}

void write_diagnostics(const RunRecord& run, Json& json) {
  json["warnings"] = Json::array();
  for (const RunWarning& warning : run.warnings) {
    json["warnings"].push_back({{"kind", warning.kind}, {"message", warning.message}});
  }
  json["figures"] = Json::object();
  for (const auto& [name, value] : run.figures) {
    json["figures"][name] = value;
  }
  for (const auto& [time, errors] : run.error_history) {
    json["error_history"].push_back(
        {time, or_null(errors.l1), or_null(errors.l2), or_null(errors.linf)});
  }
  json["declared_order"] = run.declared_order;
  if (!run.dispersion.empty()) {
    json["dispersion"] = run.dispersion;
  }
}

/// Results of 0.1 have none of these keys.
void read_diagnostics(const Node& node, RunRecord& run) {
  if (const auto warnings = node.find("warnings")) {
    for (const Node& warning : warnings->items()) {
      run.warnings.push_back({warning.at("kind").text(), warning.at("message").text()});
    }
  }
  if (const auto figures = node.find("figures")) {
    for (const auto& [name, value] : figures->members()) {
      if (!value.json().is_null()) {
        run.figures.emplace_back(name, value.number());
      }
    }
  }
  if (const auto history = node.find("error_history")) {
    for (const Node& item : history->items()) {
      const std::vector<Node> row = item.items();
      if (row.size() != 4) {
        item.fail("expected [time, L1 error, L2 error, Linf error]");
      }
      run.error_history.push_back(
          {row[0].number(), {row[1].number(), row[2].number(), row[3].number()}});
    }
  }
  if (const auto dispersion = node.find("dispersion")) {
    for (const Node& item : dispersion->items()) {
      const std::vector<Node> row = item.items();
      if (row.size() != 3) {
        item.fail("expected [kh, real part, imaginary part]");
      }
      run.dispersion.push_back({row[0].number(), row[1].number(), row[2].number()});
    }
  }
  if (const auto order = node.find("declared_order")) {
    run.declared_order = static_cast<int>(order->integer(-1e9, 1e9));
  }
}

Json run_json(const RunRecord& run) {
  Json json = run.case_name.empty() ? Json::object() : Json{{"case", run.case_name}};
  json.update({{"scheme", run.scheme},
               {"resolution", run.resolution},
               {"status", run.ok ? "ok" : "failed"}});
  if (!run.ok) {
    json["message"] = run.message;
  }
  json.update({{"points", run.points},
               {"steps", run.steps},
               {"stages", run.stages},
               {"seconds", run.seconds},
               {"time", run.time},
               {"h", run.spacing},
               {"errors_against", run.errors_against.empty() ? Json() : Json(run.errors_against)},
               {"errors", norms_json(run.errors)},
               {"orders", norms_json(run.orders)},
               {"notes", run.notes}});
  write_diagnostics(run, json);
  if (run.published) {
    json["published"] = {{"source", run.published->source},
                         {"errors", norms_json(run.published->errors)},
                         {"agrees", or_null(run.published->agrees)}};
  }
  if (!run.residuals.empty()) {
    json["residuals"] = run.residuals;
  }
  json["folder"] = run.folder;
  json["files"] = Json::object();
  for (const auto& [key, path] : run.files) {
    json["files"][key] = path;
  }
  return json;
}

RunRecord read_run(const Node& node) {
  RunRecord run;
  if (const auto name = node.find("case")) {
    run.case_name = name->text();
  }
  run.scheme = node.at("scheme").text();
  for (const Node& count : node.at("resolution").one_or_more()) {
    run.resolution.push_back(count.integer(0, max_count));
  }
  run.ok = node.at("status").word({"ok", "failed"}) == "ok";
  run.message = run.ok ? "" : node.at("message").text();
  run.points = node.at("points").integer(0, max_count);
  run.steps = node.at("steps").integer(0, max_count);
  run.stages = node.at("stages").integer(0, max_count);
  run.seconds = node.at("seconds").number();
  run.time = node.at("time").number();
  run.spacing = node.at("h").number();
  if (const auto against = node.find("errors_against")) {
    run.errors_against = against->text();
  }
  run.errors = read_norms(node.at("errors"));
  run.orders = read_norms(node.at("orders"));
  run.notes = read_words(node.at("notes"));
  read_diagnostics(node, run);
  if (const auto published = node.find("published")) {
    run.published = {published->at("source").text(), read_norms(published->at("errors"))};
    if (const auto agrees = published->find("agrees")) {
      run.published->agrees = agrees->boolean();
    }
  }
  if (const auto residuals = node.find("residuals")) {
    for (const Node& item : residuals->items()) {
      const std::vector<Node> pair = item.items();
      if (pair.size() != 2) {
        item.fail("expected [time, residual]");
      }
      run.residuals.push_back({pair[0].number(), pair[1].number()});
    }
  }
  run.folder = node.at("folder").text();
  for (const auto& [key, path] : node.at("files").members()) {
    run.files.emplace_back(key, path.text());
  }
  return run;
}

Json provenance_json(const Provenance& provenance) {
  Json plugins = Json::array();
  for (const PluginRecord& plugin : provenance.plugins) {
    plugins.push_back({{"kind", plugin.kind},
                       {"name", plugin.name},
                       {"path", plugin.path},
                       {"sha256", plugin.sha256}});
  }
  return {{"version", provenance.version},   {"commit", provenance.commit},
          {"compiler", provenance.compiler}, {"vector_width", provenance.vector_width},
          {"threads", provenance.threads},   {"ranks", provenance.ranks},
          {"plugins", std::move(plugins)}};
}

Provenance read_provenance(const Node& node) {
  const auto count = [&](const char* key) {
    return static_cast<int>(node.at(key).integer(0, 1e9));
  };
  Provenance provenance{node.at("version").text(),
                        node.at("commit").text(),
                        node.at("compiler").text(),
                        count("vector_width"),
                        count("threads"),
                        count("ranks"),
                        {}};
  for (const Node& plugin : node.at("plugins").items()) {
    provenance.plugins.push_back({plugin.at("kind").text(), plugin.at("name").text(),
                                  plugin.at("path").text(), plugin.at("sha256").text()});
  }
  return provenance;
}

std::string problem_name(const Node& manifest) { return manifest.at("problem").at("name").text(); }

StudyRecord read_study(const Node& root) {
  if (root.is_object() && root.find("schemes")) {
    throw InputError("this is a manifest; name the folder that hjlab run wrote its results to");
  }
  if (root.at("format").number() != results_format) {
    root.at("format").fail("this hjlab reads results of format " + std::to_string(results_format) +
                           "; a newer one wrote these");
  }
  StudyRecord study;
  const Node manifest = root.at("manifest");
  study.name = manifest.at("name").text();
  if (const auto cases = manifest.find("cases")) {
    for (const Node& entry : cases->one_or_more()) {
      entry.at("name").text();
      problem_name(entry);
    }
  } else {
    study.problem = problem_name(manifest);
  }
  study.manifest = json_text(manifest.json());
  study.provenance = read_provenance(root.at("provenance"));
  for (const Node& run : root.at("runs").items()) {
    study.runs.push_back(read_run(run));
  }
  study.files = read_words(root.at("files"));
  return study;
}

}  // namespace

std::string results_text(const StudyRecord& study) {
  Json runs = Json::array();
  for (const RunRecord& run : study.runs) {
    runs.push_back(run_json(run));
  }
  return json_text({{"format", results_format},
                    {"manifest", parse_json(study.manifest)},
                    {"provenance", provenance_json(study.provenance)},
                    {"runs", std::move(runs)},
                    {"files", study.files}});
}

StudyRecord read_results(const std::string& path) {
  const std::string bytes = read_file(path, max_results_bytes);
  try {
    const Json json = parse_json(bytes);
    StudyRecord study = read_study(Node(json, ""));
    const std::filesystem::path folder = std::filesystem::path(path).parent_path();
    study.folder = folder.empty() ? "." : folder;
    return study;
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
}

std::vector<StudyRecord> split_cases(const StudyRecord& study) {
  const Json manifest = parse_json(study.manifest);
  const std::optional<Node> cases = Node(manifest, "manifest").find("cases");
  if (!cases) {
    return {study};
  }
  std::map<std::string, std::vector<RunRecord>> runs_of_case;
  for (const RunRecord& run : study.runs) {
    runs_of_case[run.case_name].push_back(run);
  }
  std::vector<StudyRecord> parts;
  for (const Node& entry : cases->one_or_more()) {
    StudyRecord& part = parts.emplace_back();
    part.folder = study.folder;
    part.provenance = study.provenance;
    part.files = study.files;
    part.whole_name = study.name;
    part.whole_description = manifest.value("description", "");
    part.name = entry.at("name").text();
    part.problem = problem_name(entry);
    part.manifest = json_text(entry.json());
    part.runs = std::move(runs_of_case[part.name]);
  }
  return parts;
}

std::string run_text(const RunRecord& run) { return json_text(run_json(run)); }

RunRecord parse_run(const std::string& text) {
  const Json json = parse_json(text);
  return read_run(Node(json, ""));
}

}  // namespace hjlab
