#include "run/shown_solution.hpp"

#include <algorithm>

#include "hjlab/text.hpp"

namespace hjlab::kernel {

ShownSolution::ShownSolution(const Preparation& run, const Solver& solver,
                             const Communicator& ranks)
    : solver_(solver), ranks_(ranks), names_(run.fields()) {
  const auto add = [&](Quantity::Source source, std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) {
      quantities_.push_back({source, static_cast<int>(index)});
    }
  };
  const Method& method = run.method();
  add(Quantity::Source::state, 1);
  add(Quantity::Source::gradient, method.setup.axes.size());
  add(Quantity::Source::problem, method.setup.fields.size());
  add(Quantity::Source::kept, kept_fields(method).size());
  add(Quantity::Source::published, names_.size() - quantities_.size());
}

ShownSolution::Request ShownSolution::share(Request request) const {
  ranks_.broadcast(std::as_writable_bytes(std::span(&request, 1)));
  return request;
}

void ShownSolution::show(const std::function<void(const Solution&)>& look) {
  solver_.prepare_reading();
  ranks_.together([&] {
    if (!ranks_.is_root()) {
      serve();
      return;
    }
    try {
      look(*this);
    } catch (...) {
      share({});
      throw;
    }
    share({});
  });
}

void ShownSolution::serve() const {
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

void ShownSolution::read(Quantity quantity, std::size_t first, std::span<double> out) const {
  constexpr std::size_t piece = Solution::values_per_piece;
  for (std::size_t done = 0; done < out.size(); done += piece) {
    const std::span<double> part = out.subspan(done, std::min(piece, out.size() - done));
    share({quantity, first + done, part.size()});
    solver_.read(quantity, first + done, part);
  }
}

void ShownSolution::read(const std::string& field, std::size_t first, std::span<double> out) const {
  const auto found = std::ranges::find(names_, field);
  if (found == names_.end()) {
    throw std::runtime_error("there is no field \"" + field + "\"" + suggestion(field, names_));
  }
  if (first + out.size() > layout().points()) {
    throw std::out_of_range("it read past the last point of " + field);
  }
  read(quantities_[found - names_.begin()], first, out);
}

const double* ShownSolution::data(const std::string& field) const {
  return field == "phi" && ranks_.size() == 1 ? solver_.state() : nullptr;
}

}  // namespace hjlab::kernel
