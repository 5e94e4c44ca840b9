// TriangleScheme: write a reconstruction for one triangle, and it runs on vectors of them.
//
//     struct Mine : TriangleScheme<Mine> {
//       static constexpr int order = 3;
//       struct Stored { Fit<3, 27> cubic; };  // whatever depends on the mesh alone
//       void fit(const Patch& patch, Stored& stored) const {
//         stored.cubic.prepare(patch, whole_patch);
//       }
//       void reconstruct(const Stored& stored, const PatchValues& values, Traces& out) const {
//         out.set(stored.cubic(values, whole_patch));
//       }
//     };
//
// A scheme that treats all directions alike should also declare `static constexpr bool undo_stretch
// = true`. It then sees each patch in a Frame without stretch, which keeps it stable on thin cells.
#pragma once

#include <new>
#include <type_traits>

#include "hjlab/triangle_fit.hpp"

namespace hjlab {

/// What a reconstruction must give: call set(), or all three of the members that it calls.
class Traces {
 public:
  Traces(const GroupTraces& rows, const std::array<Vector2, gauss_points>& points,
         const Frame& frame, Real h, Real phi)
      : rows_(rows), points_(points), frame_(frame), h_(h), phi_(phi) {}

  const Vector2& gauss_point(int point) const { return points_[point]; }

  /// Takes everything from one polynomial.
  template <int Degree>
  void set(const Polynomial<Degree>& p) {
    for (int point = 0; point < gauss_points; ++point) {
      set_edge_gradient(point, p.gradient(points_[point]));
    }
    for (int sector = 0; sector < 3; ++sector) {
      set_sector_gradient(sector, p.gradient_at_origin());
    }
    set_phi_and_hessian(p);
  }

  void set_edge_gradient(int point, const Vector2& gradient) {
    const auto [u, v] = frame_.gradient_out_of(gradient);
    u.store(rows_.row(GroupTraces::edge_row(point, GroupTraces::u)));
    v.store(rows_.row(GroupTraces::edge_row(point, GroupTraces::v)));
  }

  /// The gradient at the barycentre, as seen from a sector.
  void set_sector_gradient(int sector, const Vector2& gradient) {
    const auto [u, v] = frame_.gradient_out_of(gradient);
    u.store(rows_.row(GroupTraces::sector_row(sector, 0)));
    v.store(rows_.row(GroupTraces::sector_row(sector, 1)));
  }

  /// If not, set_phi_and_hessian() does nothing.
  bool wants_phi_or_hessian() const { return rows_.wants_phi || rows_.wants_hessian; }

  template <int Degree>
  void set_phi_and_hessian(const Polynomial<Degree>& p) {
    for (int point = 0; rows_.wants_phi && point < gauss_points; ++point) {
      const Real phi = phi_ + h_ * p(points_[point]);
      phi.store(rows_.row(GroupTraces::edge_row(point, GroupTraces::phi)));
    }
    for (int point = 0; rows_.wants_hessian && point <= gauss_points; ++point) {
      const Vector2 at = point < gauss_points ? points_[point] : Vector2{0, 0};
      const Real per_length = 1 / h_;
      const Real mixed = p.template derivative<1, 1>(at);
      const Vector2 first = frame_.gradient_out_of({p.template derivative<2, 0>(at), mixed});
      const Vector2 last = frame_.gradient_out_of({mixed, p.template derivative<0, 2>(at)});
      const auto [xx, xy] = frame_.gradient_out_of({first.x, last.x});
      const std::array<Real, 3> second{xx, xy, frame_.gradient_out_of({first.y, last.y}).y};
      for (int entry = 0; entry < 3; ++entry) {
        (per_length * second[entry]).store(rows_.row(GroupTraces::hessian_row(point, entry)));
      }
    }
  }

 private:
  GroupTraces rows_;
  const std::array<Vector2, gauss_points>& points_;
  Frame frame_;
  Real h_;
  Real phi_;
};

namespace detail {

/// What is kept for one vector of cells.
template <class Stored>
struct KeptPatch {
  static_assert(std::is_trivially_copyable_v<Stored>, "Stored must hold numbers alone");

  Real h;
  Frame frame;
  /// What range(ū)² and range(v̄)² count for in PatchValues::smooth_scale.
  Vector2 spread_weights;
  std::array<Vector2, patch_size> centres;
  std::array<Vector2, gauss_points> points;
  Stored stored;
};

}  // namespace detail

template <class Author>
class TriangleScheme : public TriangleReconstructor {
 public:
  static constexpr bool undo_stretch = false;

  ReconstructorTraits traits() const override {
    return {.geometry = Geometry::triangles, .order = Author::order, .halo = 2, .hermite = true};
  }

  std::size_t stored_bytes() const override {
    return sizeof(detail::KeptPatch<typename Author::Stored>) * (group_size / vector_width);
  }

  void fit_group(const GroupGeometry& geometry, void* stored) const override {
    using Kept = detail::KeptPatch<typename Author::Stored>;
    for (std::size_t lane = 0; lane < group_size; lane += vector_width) {
      const Patch patch(geometry, lane, Author::undo_stretch);
      Kept& kept = *new (static_cast<Kept*>(stored) + lane / vector_width) Kept;
      kept.h = patch.h();
      kept.frame = patch.frame();
      const Real xx = sqr(kept.frame.a), yy = sqr(kept.frame.b) + sqr(kept.frame.per_a);
      const Real share = (xx + yy) / 2 * sqr(patch.h()) / geometry.domain_area;
      kept.spread_weights = {xx * share, yy * share};
      for (int cell = 0; cell < patch_size; ++cell) {
        kept.centres[cell] = patch.centre(cell);
      }
      for (int point = 0; point < gauss_points; ++point) {
        kept.points[point] = patch.gauss_point(point);
      }
      author().fit(patch, kept.stored);
    }
  }

  [[gnu::flatten]] void reconstruct_group(const void* stored, const GroupState& state,
                                          const GroupTraces& traces) const override {
    using Kept = detail::KeptPatch<typename Author::Stored>;
    for (std::size_t lane = 0; lane < group_size; lane += vector_width) {
      const Kept& kept = static_cast<const Kept*>(stored)[lane / vector_width];
      // The fits fetch what follows them.
      for (std::size_t at = 0; at < sizeof kept - sizeof kept.stored;
           at += hjlab::detail::cache_line) {
        hjlab::detail::fetch_ahead_of(reinterpret_cast<const char*>(&kept) + at);
      }
      const auto load = [&](int cell, int k) { return Real::load(&state.values[cell][k][lane]); };
      const auto gradient = [&](int cell) {
        return kept.frame.gradient_into({load(cell, 1), load(cell, 2)});
      };
      const Real phi = load(0, 0), per_length = 1 / kept.h;
      const auto [u, v] = gradient(0);

      PatchValues values;
      values.gradient = {u, v};
      values.centres = &kept.centres;
      values.smooth_scale = sqr(state.spread[0]) * kept.spread_weights.x +
                            sqr(state.spread[1]) * kept.spread_weights.y;
      for (int cell = 0; cell < patch_size; ++cell) {
        const Vector2& centre = kept.centres[cell];
        Real* residual = &values.residuals[phi_of(static_cast<cells::Cell>(cell))];
        residual[0] = (load(cell, 0) - phi) * per_length - u * centre.x - v * centre.y;
        residual[1] = gradient(cell).x - u;
        residual[2] = gradient(cell).y - v;
      }
      GroupTraces rows = traces;
      rows.first += lane;
      Traces out(rows, kept.points, kept.frame, kept.h, phi);
      author().reconstruct(kept.stored, values, out);
    }
  }

 private:
  const Author& author() const { return static_cast<const Author&>(*this); }
};

}  // namespace hjlab
