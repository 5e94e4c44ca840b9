#include "study/errors/error_norms.hpp"

#include "study/errors/kinks.hpp"

namespace hjlab {

Norms measure_errors(const Solution& solution, const Problem& problem, double kink_margin) {
  const Layout& layout = solution.layout();
  std::vector<bool> left_out;
  if (kink_margin > 0) {
    std::vector<double> exact(layout.points());
    solution.read("exact", 0, exact);
    left_out = near_kinks(problem, layout, exact, solution.time(), kink_margin);
  }
  // Wide enough that squares of large errors do not overflow.
  long double total = 0;
  long double sum = 0;
  long double squares = 0;
  double largest = 0;
  solution.read_in_pieces("error", [&](std::size_t first, std::span<const double> errors) {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      if (left_out.empty() || !left_out[first + i]) {
        const long double weight = layout.areas.empty() ? 1 : layout.areas[first + i];
        total += weight;
        sum += weight * abs(errors[i]);
        squares += weight * errors[i] * errors[i];
        largest = max(largest, abs(errors[i]));
      }
    }
  });
  if (total == 0) {
    throw std::runtime_error("errors.kink_margin leaves no point to measure the error at");
  }
  return {static_cast<double>(sum / total), static_cast<double>(std::sqrt(squares / total)),
          largest};
}

}  // namespace hjlab
