#include "verify/examination.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hjlab/text.hpp"
#include "verify/isolation.hpp"

namespace hjlab::check {
namespace {

Words missing_parameters(const PluginChoice& choice) {
  const DeclaredPlugin declared(*choice.entry);
  Words missing;
  for (const Parameter& parameter : declared.parameters.all()) {
    if (parameter.is_required && choice.parameters.empty()) {
      missing.push_back(parameter.name);
    }
  }
  return missing;
}

void examine_by_kind(Examination& examination) {
  switch (examination.plugin.entry->kind) {
    case Kind::problem:
      return examine_problem(examination);
    case Kind::reconstructor:
      return examine_reconstructor(examination);
    case Kind::numerical_hamiltonian:
      return examine_hamiltonian(examination);
    case Kind::integrator:
      return examine_integrator(examination);
    case Kind::output:
      return examine_output(examination);
    case Kind::mesh_source:
      return examine_on_mesh(examination);
    case Kind::boundary:
      return examine_boundary(examination);
    case Kind::limiter:
      return examine_limiter(examination);
    case Kind::modifier:
      return examine_modifier(examination);
    case Kind::driver:
      return examine_driver(examination);
    case Kind::discretisation:
      return examine_discretisation(examination);
  }
}

void set_up_and_examine(Examination& examination) {
  try {
    if (const Words missing = missing_parameters(examination.plugin); !missing.empty()) {
      examination.findings.emplace_back(
          "parameters",
          Finding{Status::skip, "nothing was checked: it needs " + join(missing, ", ") +
                                    "; give each with --set KEY=VALUE, or check a manifest"});
      return;
    }
    examination.plugin.make_plugin();
    examine_by_kind(examination);
  } catch (const std::exception& error) {
    examination.findings.emplace_back("set-up", Finding{Status::fail, error.what()});
  }
}

Finding caught(const std::function<Finding()>& check) {
  try {
    return check();
  } catch (const NotApplicable& reason) {
    return {Status::skip, reason.what()};
  } catch (const std::exception& error) {
    return {Status::fail, error.what()};
  }
}

}  // namespace

void Examination::run(const std::string& name, const std::function<Finding()>& check) {
  Finding finding{Status::skip, "an earlier check did not end"};
  const Instant deadline = std::min(now() + limit.for_one_check(), limit.end_of_checks());
  try {
    if (!is_out_of_time) {
      finding = in_own_process([&] { return Findings{{name, caught(check)}}; }, deadline)[0].second;
    }
  } catch (const OutOfTime& error) {
    finding = {Status::fail, error.what()};
    is_out_of_time = true;
  } catch (const NoAnswer& error) {
    finding = {Status::fail, error.what()};
  }
  findings.emplace_back(name, finding);
}

void Examination::run_if_sound(const std::string& name, const std::function<Finding()>& check) {
  if (status() == Status::fail) {
    findings.emplace_back(name, Finding{Status::skip, "mend the failures above first"});
  } else {
    run(name, check);
  }
}

Status Examination::status() const {
  Status gravest = Status::skip;
  for (const auto& [name, finding] : findings) {
    gravest = std::max(gravest, finding.status);
  }
  return gravest;
}

void examine(Examination& examination) {
  try {
    examination.findings = in_own_process(
        [&] {
          set_up_and_examine(examination);
          return examination.findings;
        },
        examination.limit.end_of_examination());
  } catch (const NoAnswer& error) {
    examination.findings.emplace_back("set-up", Finding{Status::fail, error.what()});
  }
}

std::string tuple_text(const double* values, int count) {
  Words numbers;
  for (int k = 0; k < count; ++k) {
    numbers.push_back(fmt::format("{:.5g}", values[k]));
  }
  return count == 1 ? numbers.front() : fmt::format("({})", join(numbers, ", "));
}

}  // namespace hjlab::check
