// Where two grid reconstructors differ.
#include <fmt/format.h>

#include "hjlab/text.hpp"
#include "verify/reconstructor.hpp"

namespace hjlab::check {
namespace {

/// Schemes that differ by less, relative to the data, are the same but for rounding.
constexpr double same_within = 1e-10;

class Comparison {
 public:
  Comparison(const GridReconstructor& scheme, const GridReconstructor& other)
      : scheme_(scheme),
        other_(other),
        halo_(std::max(scheme.traits().halo, other.traits().halo)),
        are_hermite_(scheme.traits().hermite && other.traits().hermite) {}

  struct Gap {
    double size = 0;
    std::string example;
  };

  /// On noise of this size. `jump` is added to the slopes from v[`first_raised`] on.
  Gap on_noise(double size, double jump = 0, int first_raised = 0) const {
    Random random;
    Gap gap;
    for (int sample = 0; sample < 500; ++sample) {
      Line line = Line::noise(random, 1);
      for (std::size_t i = slope_index(first_raised); i < line.slopes.size(); ++i) {
        line.slopes[i] += jump;
        line.derivatives[std::min(i + 1, line.slopes.size() - 1)] += jump;
      }
      const Sides own = line.transformed(size).reconstruct(scheme_);
      const Sides other = line.transformed(size).reconstruct(other_);
      const auto include = [&](const char* what, double a, double b, double unit) {
        if (const double difference = worse(0, (a - b) * unit / size); difference > gap.size) {
          gap = {difference,
                 fmt::format("on v[{}..{}] = {}, {} is {:.6g} against {:.6g}", 1 - halo_, halo_ - 1,
                             tuple_text(&line.slopes[slope_index(1 - halo_)], 2 * halo_ - 1), what,
                             a / size, b / size)};
        }
      };
      include("φ_x⁻", own.minus[0], other.minus[0], 1);
      if (are_hermite_) {
        include("φ_xx⁻", own.second_minus[0], other.second_minus[0], line.spacing);
      }
    }
    return gap;
  }

  /// The coefficients of the slopes that differ, for schemes that are linear on tiny data.
  Words unequal_coefficients() const {
    Random random;
    Words unequal;
    for (int k = 1 - halo_; k < halo_; ++k) {
      Line impulse = Line::noise(random, 1).transformed(0);
      impulse.slopes[slope_index(k)] = tiny;
      const double own = impulse.reconstruct(scheme_).minus[0] / tiny;
      const double other = impulse.reconstruct(other_).minus[0] / tiny;
      if (!(abs(own - other) < same_within)) {
        unequal.push_back(fmt::format("v[{}] has {:.6g} against {:.6g}", k, own, other));
      }
    }
    return unequal;
  }

  /// A jump switches off the stencils that span it. If it hides the difference, they hold it.
  Words hiding_jumps(double gap) const {
    Words places;
    for (int k = 2 - halo_; k < halo_; ++k) {
      if (on_noise(huge, 1e6, k).size < 1e-4 * gap) {
        places.push_back(fmt::format("between v[{}] and v[{}]", k - 1, k));
      }
    }
    return places;
  }

 private:
  /// Of v[k], seen from the line's first point.
  static std::size_t slope_index(int k) { return static_cast<std::size_t>(Line::margin - 1) + k; }

  const GridReconstructor& scheme_;
  const GridReconstructor& other_;
  int halo_;
  bool are_hermite_;
};

}  // namespace

Finding compare_on_noise(const GridReconstructor& scheme, const GridReconstructor& other) {
  const Comparison comparison(scheme, other);
  const Comparison::Gap small = comparison.on_noise(tiny), usual = comparison.on_noise(1),
                        large = comparison.on_noise(huge);
  const NamedNumbers figures{{"difference", usual.size},
                             {"difference_on_small_data", small.size},
                             {"difference_on_large_data", large.size}};
  const std::string& name = other.plugin_name();
  if (max(usual.size, max(small.size, large.size)) < same_within) {
    return {Status::pass, "the same as " + name + " on noise of size 1e-40, 1 and 1e12", figures};
  }
  Words sentences{fmt::format("differs from {} by {:.1e} on noise of size 1: {}", name, usual.size,
                              usual.size < same_within ? "that is rounding" : usual.example)};
  if (large.size < same_within) {
    sentences.emplace_back("They agree where ε is negligible, so only ε or its scale differs");
    return {Status::warn, join(sentences, ". "), figures};
  }
  if (small.size < same_within) {
    sentences.emplace_back(
        "They agree where ε fixes the weights, so the indicators or the nonlinear weights differ");
  } else if (has_linear_limit(scheme) && has_linear_limit(other)) {
    const Words unequal = comparison.unequal_coefficients();
    sentences.push_back("With their linear weights, " +
                        (unequal.empty() ? "only terms in u or φ_xx differ" : join(unequal, ", ")));
  }
  if (const Words places = comparison.hiding_jumps(large.size); !places.empty()) {
    sentences.push_back("They agree when the slope jumps " + join(places, " or ") +
                        ", so look at the stencils that such a jump switches off");
  }
  return {Status::warn, join(sentences, ". "), figures};
}

}  // namespace hjlab::check
