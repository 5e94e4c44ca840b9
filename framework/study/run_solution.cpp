#include "study/run_solution.hpp"

#include <algorithm>

#include "hjlab/text.hpp"
#include "solver/published.hpp"

namespace hjlab {

RunSolution::Request RunSolution::share(Request request) const {
  ranks_.broadcast(std::as_writable_bytes(std::span(&request, 1)));
  return request;
}

void RunSolution::show(const std::function<void()>& look) {
  discretisation_.prepare_reading(solver_.state());
  ranks_.together([&] {
    if (!ranks_.is_root()) {
      serve();
      return;
    }
    try {
      look();
    } catch (...) {
      share({});
      throw;
    }
    share({});
  });
}

void RunSolution::serve() const {
  std::vector<double> values;
  for (Request request = share({}); request.count > 0; request = share({})) {
    values.resize(request.count);
    try {
      solver_.read(request.quantity, request.first, values);
    } catch (const RunFailure&) {
      // Rank 0 has it too, and decides whether to go on.
    }
  }
}

void RunSolution::read(Quantity quantity, std::size_t first, std::span<double> out) const {
  constexpr std::size_t piece = Solution::values_per_piece;
  for (std::size_t done = 0; done < out.size(); done += piece) {
    const std::span<double> part = out.subspan(done, std::min(piece, out.size() - done));
    share({quantity, first + done, part.size()});
    solver_.read(quantity, first + done, part);
  }
}

std::vector<std::string> RunSolution::fields() const { return field_names(method_, truth_kind()); }

void RunSolution::read(const std::string& field, std::size_t first, std::span<double> out) const {
  const Words names = fields();
  const auto index = static_cast<int>(std::find(names.begin(), names.end(), field) - names.begin());
  const auto first_published = static_cast<int>(names.size() - published_fields(method_).size());
  const int first_kept = first_published - solver_.kept_count();
  const int first_own = first_kept - static_cast<int>(method_.setup.fields.size());
  if (index == static_cast<int>(names.size())) {
    throw std::runtime_error("there is no field \"" + field + "\"" + suggestion(field, names));
  }
  if (first + out.size() > layout().points()) {
    throw std::out_of_range("it read past the last point of " + field);
  }
  if (index == 0) {
    read({Quantity::Source::state, 0}, first, out);
  } else if (index <= layout().dimension) {
    read({Quantity::Source::gradient, index - 1}, first, out);
  } else if (index >= first_published) {
    read({Quantity::Source::published, index - first_published}, first, out);
  } else if (index >= first_kept) {
    read({Quantity::Source::kept, index - first_kept}, first, out);
  } else if (index >= first_own) {
    read({Quantity::Source::problem, index - first_own}, first, out);
  } else {
    truth_.evaluate(layout(), time(), first, out);
    if (field == "error") {
      std::vector<double> phi(out.size());
      read({Quantity::Source::state, 0}, first, phi);
      // In a wall, both are infinite.
      std::ranges::transform(phi, out, out.begin(),
                             [](double a, double b) { return a == b ? 0 : a - b; });
    }
  }
}

const double* RunSolution::data(const std::string& field) const {
  return field == "phi" ? discretisation_.whole_phi(solver_.state()) : nullptr;
}

}  // namespace hjlab
