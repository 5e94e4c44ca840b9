#include "study/errors/verdicts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace hjlab {
namespace {

/// Below this order, refining the grid is of no use.
constexpr double least_order = 0.25;
/// Errors this small are rounding, or a steady run's tolerance, and need not shrink.
constexpr double negligible_error = 1e-10;

std::optional<double> order(std::optional<double> coarse, std::optional<double> fine,
                            double refinement) {
  if (!coarse || !fine || *coarse <= 0 || *fine <= 0 || abs(refinement - 1) < 1e-9) {
    return std::nullopt;
  }
  return std::log(*coarse / *fine) / std::log(refinement);
}

Norms orders(const RunRecord& coarse, const RunRecord& fine) {
  const double refinement = coarse.spacing / fine.spacing;
  return {order(coarse.errors.l1, fine.errors.l1, refinement),
          order(coarse.errors.l2, fine.errors.l2, refinement),
          order(coarse.errors.linf, fine.errors.linf, refinement)};
}

/// Judged over the last two refinements, since one alone can be erratic at a kink.
void note_convergence(std::span<RunRecord> runs) {
  if (runs.size() < 2) {
    return;
  }
  RunRecord& finest = runs.back();
  const std::optional<double> trend =
      orders(runs[runs.size() > 2 ? runs.size() - 3 : 0], finest).l1;
  if (trend && (*trend < least_order) && (*finest.errors.l1 > negligible_error)) {
    const std::string message = fmt::format(
        "does not converge: the error stays near {:.2g} as the grid is refined (L1 order {:.2f})",
        *finest.errors.linf, *trend);
    // Scripts look for it among the notes too.
    finest.notes.push_back(message);
    if (std::ranges::count(finest.warnings, "convergence", &RunWarning::kind) == 0) {
      finest.warnings.push_back({"convergence", message});
    }
  }
}

std::optional<PublishedRow> compare(const RunRecord& run, const PublishedColumn& column,
                                    Geometry geometry) {
  const auto matches = [&](const std::array<double, 3>& row) {
    // A paper's meshes are not ours, so the cells need only be about as many.
    const double slack = geometry == Geometry::triangles ? 0.1 * row[0] : 0;
    return std::all_of(run.resolution.begin(), run.resolution.end(), [&](std::int64_t count) {
      return abs(static_cast<double>(count) - row[0]) <= slack;
    });
  };
  const auto row = std::find_if(column.rows.begin(), column.rows.end(), matches);
  if (row == column.rows.end()) {
    return std::nullopt;
  }
  const auto [resolution, l1, linf] = *row;
  PublishedRow result{column.source, {.l1 = l1, .linf = linf}};
  const auto agrees = [&](std::optional<double> ours, double published) {
    const double ratio = ours.value_or(infinity) / published;
    return (column.within_factor == 0 || max(ratio, 1 / ratio) <= column.within_factor) &&
           (column.at_most == 0 || ratio <= column.at_most);
  };
  if ((column.within_factor > 0 || column.at_most > 0) && resolution >= column.from_resolution) {
    result.agrees = (column.norm == "linf" || agrees(run.errors.l1, l1)) &&
                    (column.norm == "l1" || agrees(run.errors.linf, linf));
  }
  return result;
}

void judge(std::span<RunRecord> runs, const Case& first) {
  const SchemeChoice& scheme = first.scheme;
  const Geometry geometry = first.part.manifest().mesh ? Geometry::triangles : Geometry::grid;
  if (scheme.published) {
    for (RunRecord& run : runs) {
      run.published = compare(run, *scheme.published, geometry);
    }
    if (std::ranges::none_of(runs,
                             [](const RunRecord& run) { return run.published.has_value(); })) {
      runs.back().notes.emplace_back("published: no row has any of these resolutions");
    }
  }
  note_convergence(runs);
}

}  // namespace

void add_orders(std::vector<RunRecord>& runs) {
  for (std::size_t n = 1; n < runs.size(); ++n) {
    if (runs[n].scheme == runs[n - 1].scheme && runs[n].case_name == runs[n - 1].case_name) {
      runs[n].orders = orders(runs[n - 1], runs[n]);
    }
  }
}

void judge_all(const Plan& plan, std::vector<RunRecord>& runs) {
  add_orders(runs);
  for (std::size_t first = 0; first < runs.size();) {
    const Case& run = plan.cases()[first];
    const std::size_t levels = run.part.manifest().levels();
    judge(std::span(runs).subspan(first, levels), run);
    first += levels;
  }
}

}  // namespace hjlab
