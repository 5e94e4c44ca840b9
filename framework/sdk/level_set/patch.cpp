#include "patch.hpp"

namespace hjlab::level_set {
namespace {

template <int Dimension>
using Vector = std::array<Real, Dimension>;

template <std::size_t Dimension>
Real dot(const std::array<Real, Dimension>& a, const std::array<Real, Dimension>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Real(0));
}

/// Solves M x = b by elimination on M's lower triangle. Every pivot is made positive, so that
/// Newton's method goes downhill, and is not drawn to the farthest point of a hollow.
template <int Dimension>
Vector<Dimension> solve_downhill(std::array<Vector<Dimension>, Dimension> M, Vector<Dimension> b) {
  Vector<Dimension> inverse;
  for (int k = 0; k < Dimension; ++k) {
    inverse[k] = 1 / max(abs(M[k][k]), Real(1e-6));
    for (int i = k + 1; i < Dimension; ++i) {
      const Real factor = M[i][k] * inverse[k];
      b[i] -= factor * b[k];
      for (int j = k + 1; j <= i; ++j) {
        M[i][j] -= factor * M[j][k];
      }
    }
  }
  for (int k = Dimension - 1; k >= 0; --k) {
    for (int i = k + 1; i < Dimension; ++i) {
      b[k] -= M[i][k] * b[i];
    }
    b[k] *= inverse[k];
  }
  return b;
}

/// The level set of p through a foot, seen along the axes on which the foot may move.
template <int Dimension>
struct Tangent {
  /// `freedom` is 1 / h along those axes, and 0 along the others.
  Tangent(const lagrange::Jet<Real, Dimension>& p, const Vector<Dimension>& freedom,
          const Vector<Dimension>& to_node) {
    // Scaling first keeps the squares in range for any size of φ.
    Real largest = 0;
    for (const Real slope : p.gradient) {
      largest = max(largest, abs(slope));
    }
    const Real scale = 1 / largest;
    for (int i = 0; i < Dimension; ++i) {
      normal[i] = scale * p.gradient[i] * freedom[i];
    }
    const Real inverse_length = 1 / sqrt(dot(normal, normal));
    for (Real& component : normal) {
      component *= inverse_length;
    }
    inverse_slope = scale * inverse_length;
    height = dot(to_node, normal);
  }

  Vector<Dimension> normal;
  /// 1 / |∇p|
  Real inverse_slope;
  /// Of the node above the tangent plane.
  Real height;
};

/// One step towards p = 0 and to_node = λ n, in index coordinates. With W = I + λ ∇²p / |∇p|, and P
/// the projection on the tangent plane, the step is δ n + t, where P W t = P (to_node − δ W n).
template <int Dimension>
Vector<Dimension> newton_step(const lagrange::Jet<Real, Dimension>& p,
                              const Vector<Dimension>& freedom, const Vector<Dimension>& to_node) {
  const Tangent<Dimension> tangent(p, freedom, to_node);
  const Vector<Dimension>& n = tangent.normal;
  const Real delta = -p.value * tangent.inverse_slope;
  std::array<Vector<Dimension>, Dimension> W;
  for (int i = 0; i < Dimension; ++i) {
    for (int j = 0; j <= i; ++j) {
      W[i][j] = W[j][i] =
          tangent.inverse_slope * p.hessian[i][j] * tangent.height * freedom[i] * freedom[j] +
          (i == j ? 1.0 : 0.0);
    }
  }
  Vector<Dimension> Wn, pull;
  std::ranges::transform(W, Wn.begin(), [&](const auto& row) { return dot(row, n); });
  const Real nWn = dot(n, Wn);
  for (int i = 0; i < Dimension; ++i) {
    pull[i] = select(freedom[i] > 0, to_node[i], Real(0)) - tangent.height * n[i] -
              delta * (Wn[i] - nWn * n[i]);
    // P W P + n nᵀ
    for (int j = 0; j <= i; ++j) {
      W[i][j] += (nWn + 1) * n[i] * n[j] - n[i] * Wn[j] - Wn[i] * n[j];
    }
  }
  Vector<Dimension> step = solve_downhill<Dimension>(W, pull);
  const Real across = dot(step, n);
  Real longest = 1;
  for (int i = 0; i < Dimension; ++i) {
    step[i] -= across * n[i];
    longest = max(longest, abs(step[i]) * freedom[i]);
  }
  // It moves along the zero set by one spacing at most.
  const Real share = 1 / longest;
  for (int i = 0; i < Dimension; ++i) {
    step[i] = (share * step[i] + delta * n[i]) * freedom[i];
  }
  return step;
}

}  // namespace

Patch::Patch(const Nodes& nodes, std::span<const double> phi, const NodeIndex& node, int axis,
             int width)
    : nodes_(nodes), phi_(phi.data()), node_(node), axis_(axis) {
  for (int k = 0; k < nodes.dimension; ++k) {
    stencils_[k] = {node[k] - (width / 2 - 1), k == axis ? width : width - 1, nodes.extent[k],
                    nodes.stride[k], nodes.is_periodic[k]};
  }
}

/// Over the lines along one axis, with those before `axis` fixed.
double Patch::largest_difference(int along, const double* values, int axis) const {
  axis += axis == along ? 1 : 0;
  if (axis == nodes_.dimension) {
    const lagrange::Stencil& line = stencils_[along];
    constexpr std::array<std::array<double, widest>, widest + 1> binomials{
        {{}, {}, {1, -1}, {1, -2, 1}, {1, -3, 3, -1}, {1, -4, 6, -4, 1}, {1, -5, 10, -10, 5, -1}}};
    double difference = 0;
    for (int k = 0; k < line.width; ++k) {
      difference += binomials[line.width][k] * values[line.offsets[k]];
    }
    return std::isnan(difference) ? infinity : abs(difference);
  }
  double largest = 0;
  for (int k = 0; k < stencils_[axis].width; ++k) {
    largest =
        max(largest, largest_difference(along, values + stencils_[axis].offsets[k], axis + 1));
  }
  return largest;
}

double Patch::uncertainty(double most) const {
  // By the number of nodes: about the most that the last term of Newton's form adds in mid-stencil.
  constexpr std::array<double, widest + 1> weight{0, 0, 0, 0.06, 0.06, 0.03, 0.025};
  double total = 0;
  for (int axis = 0; axis < nodes_.dimension; ++axis) {
    total += weight[stencils_[axis].width] * largest_difference(axis, phi_, 0);
    if (!(total <= most)) {
      return infinity;
    }
  }
  return total;
}

double Patch::root(double guess) const {
  if (guess == 0 || guess == 1) {
    return guess;
  }
  const double* line = phi_ + nodes_.offset(node_) - node_[axis_] * nodes_.stride[axis_];
  // Newton's method, kept inside a bracket.
  const bool starts_negative = phi_[nodes_.offset(node_)] < 0;
  std::array<double, 2> bracket{0, 1};
  double place = guess;
  for (int iteration = 0; iteration < 50; ++iteration) {
    const lagrange::Basis basis(stencils_[axis_], static_cast<double>(node_[axis_]) + place);
    const auto jet = lagrange::jet<1>(&stencils_[axis_], &basis, line);
    bracket[(jet.value < 0) == starts_negative ? 0 : 1] = place;
    const double next = place - jet.value / jet.gradient[0];
    if (abs(next - place) < 1e-12) {
      break;
    }
    place = next > bracket[0] && next < bracket[1] ? next : (bracket[0] + bracket[1]) / 2;
  }
  return place;
}

template <int Dimension>
[[gnu::flatten]] void Patch::find_feet_in(const Place& start, FootSearch& search) const {
  // In spacings. Some crossing lies within one of every point of a resolved zero set.
  constexpr double reach = 1.5;
  PerAxis<Real>& foot = search.foot;
  std::copy_n(start.begin(), Dimension, foot.begin());
  const auto to_node = [&] {
    Vector<Dimension> way;
    for (int i = 0; i < Dimension; ++i) {
      way[i] = nodes_.spacing[i] * (search.from[i] - foot[i]);
    }
    return way;
  };
  Vector<Dimension> freedom;
  for (int i = 0; i < Dimension; ++i) {
    freedom[i] = 1 / nodes_.spacing[i];
  }
  Mask is_found{}, is_over{}, has_met_face{};
  search.has_strayed = Mask{};
  for (int iteration = 0; iteration < 12 && !all(is_over); ++iteration) {
    std::array<lagrange::Basis<Real>, Dimension> bases;
    for (int i = 0; i < Dimension; ++i) {
      bases[i] = {stencils_[i], foot[i]};
    }
    const auto p = lagrange::jet<Dimension>(stencils_.data(), bases.data(), phi_);
    const Vector<Dimension> way = to_node();
    if (any(has_met_face)) {
      // A foot is let go from a face when the node pulls it back into the box.
      const Tangent<Dimension> held(p, freedom, way);
      for (int i = 0; i < Dimension; ++i) {
        const Real pull =
            way[i] - held.height * held.inverse_slope * p.gradient[i] / nodes_.spacing[i];
        const Mask pulls_in = select(foot[i] == 0, pull, -pull) > 1e-3;
        freedom[i] = select(pulls_in, Real(1 / nodes_.spacing[i]), freedom[i]);
      }
    }
    const Vector<Dimension> step = newton_step<Dimension>(p, freedom, way);
    // The error that is left is about the square of the last step.
    Mask has_settled = !is_over;
    for (int i = 0; i < Dimension; ++i) {
      foot[i] += select(is_over, Real(0), step[i]);
      has_settled = has_settled && abs(step[i]) < 1e-4;
      if (!nodes_.is_periodic[i]) {
        const Real inside = min(max(foot[i], Real(0)), Real(double(nodes_.extent[i] - 1)));
        const Mask has_left = search.stays_in_box && abs(inside - foot[i]) > 1e-3;
        foot[i] = select(has_left, inside, foot[i]);
        freedom[i] = select(has_left, Real(0), freedom[i]);
        has_settled = has_settled && !has_left;
        has_met_face = has_met_face || has_left;
      }
    }
    for (int i = 0; i < Dimension; ++i) {
      search.has_strayed = search.has_strayed || abs(foot[i] - start[i]) > reach;
      is_over = is_over || foot[i] != foot[i];
    }
    is_found = is_found || (has_settled && !search.has_strayed);
    is_over = is_over || is_found || search.has_strayed;
  }
  const Vector<Dimension> way = to_node();
  search.distance = select(is_found, sqrt(dot(way, way)), Real(NAN));
}

void Patch::find_feet(const Place& start, FootSearch& search) const {
  constexpr std::array by_dimension{&Patch::find_feet_in<1>, &Patch::find_feet_in<2>,
                                    &Patch::find_feet_in<3>, &Patch::find_feet_in<4>,
                                    &Patch::find_feet_in<5>, &Patch::find_feet_in<6>};
  (this->*by_dimension[nodes_.dimension - 1])(start, search);
}

}  // namespace hjlab::level_set
