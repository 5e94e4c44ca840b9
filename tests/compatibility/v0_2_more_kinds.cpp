// One plugin for each kind and base of release 0.2 that no other sample has.
#include <algorithm>
#include <numeric>
#include <utility>

#include "hjlab/atomic_file.hpp"
#include "hjlab/driver.hpp"
#include "hjlab/equation.hpp"
#include "hjlab/error.hpp"
#include "hjlab/grid_evolution.hpp"
#include "hjlab/hermite_scheme.hpp"
#include "hjlab/mesh_source.hpp"
#include "hjlab/output.hpp"
#include "hjlab/triangle_hamiltonian.hpp"
#include "hjlab/wall_rule.hpp"

using namespace hjlab;
using triangles::CellState;

/// First-order upwinding for φ_t + φ_x = 0 on a periodic line.
struct WholeFieldUpwinding : Driver {
  bool needs_whole_field() const override { return true; }
  void accept(const Method& method) const override {
    if (method.setup.dimension() != 1) {
      throw InputError("it serves one dimension");
    }
  }
  void advance(DrivenRun& run, double stop) const override {
    const double h = run.grid()->spacing()[0];
    const double end = min(run.time() + run.method().cfl * h, stop);
    const std::span<double> phi = run.whole_phi();
    double left = phi.back();
    for (double& value : phi) {
      left = std::exchange(value, value - (end - run.time()) / h * (value - left));
    }
    run.memory().assign(1, end);
    run.constrain();
    run.conclude(end, 1, 1);
  }
};

/// u_t + u_x = 0 for u = φ_x on a line.
class AdvectedSlope : public GridEvolution {
 public:
  explicit AdvectedSlope(TileAccess& access) : access_(access) {}

  std::vector<int> derivative_axes() const override { return {0}; }
  Field initial(const ProblemBatch& batch, int /*component*/) override {
    double* slope = batch.scratch.take();
    batch.problem.evaluate_initial_slope(batch.points, 0, slope);
    return slope;
  }
  void supply(const Box& tile, int /*axis*/, Tile& lines) override {
    Box wider = tile;
    wider.lower[0] -= 1;
    wider.extent[0] += 2;
    lines.derivatives = access_.copy(1, 1, wider);
    minus_.resize(tile.size() + 4 * padding);
    plus_.resize(minus_.size());
    lines.second_minus = minus_.data();
    lines.second_plus = plus_.data();
  }
  void prepare_rates(const Box& /*tile*/, const StageRanges& /*ranges*/) override {}
  void rates(const Batch& /*batch*/, std::size_t in_tile, std::span<Field> rates) override {
    rates[0] = minus_.data() + in_tile;
  }

 private:
  TileAccess& access_;
  std::vector<double> minus_, plus_;
};

/// The cubic through φ and u at the point and its upwind neighbour.
struct OwnEvolution : HermiteScheme<OwnEvolution> {
  static constexpr int order = 2, halo = 1;

  static Real derivative(Slopes v, Stencil u) { return v[0] + (u[0] - u[-1]) / 2; }
  static Real second_derivative(Slopes v, Stencil u) { return 4 * u[0] + 2 * u[-1] - 6 * v[0]; }
  static Mixed mixed(const Plane& /*f*/) { return {0, 0}; }
  std::unique_ptr<GridEvolution> evolution(TileAccess& access) const override {
    return std::make_unique<AdvectedSlope>(access);
  }
};

/// H at the mean of the sectors' gradients, less α times their spread along the rays.
struct SectorMean : TriangleHamiltonian {
  Dissipation dissipation(double alpha_x, double alpha_y, Upwinding /*wanted*/) const override {
    return {std::hypot(alpha_x, alpha_y), alpha_x, alpha_y};
  }
  Field evaluate(const SectorBatch& batch) const override {
    const auto add = [](Real sum, Real angle, Real p) { return sum + angle * p / (2 * pi); };
    Fields mean;
    Field spread;
    for (int j = 0; j < 3; ++j) {
      const Sector &a = batch.sectors[j], &b = batch.sectors[(j + 1) % 3];
      mean[0] = batch.map(add, mean[0], a.angle, a.u);
      mean[1] = batch.map(add, mean[1], a.angle, a.v);
      const Field along = batch.map([](Real u_a, Real u_b, Real v_a, Real v_b, Real x,
                                       Real y) { return (u_a + u_b) * x + (v_a + v_b) * y; },
                                    a.u, b.u, a.v, b.v, b.ray_x, b.ray_y);
      spread = batch.map(add, batch.map(add, spread, a.half_tangent, along), b.half_tangent, along);
    }
    return batch.map([alpha = batch.alpha](Real h, Real s) { return h - alpha * s; }, batch.H(mean),
                     spread);
  }
};

struct Mirror : BoundaryCondition, triangles::WallRule {
  BoundaryTraits traits() const override { return {.reflects = true, .steepens = false}; }
  void fill_ghosts(const GhostLines& lines) const override {
    const double sign = lines.carried == Carried::normal_derivative ? -1 : 1;
    for (int j = 1; j <= lines.ghosts; ++j) {
      lines.set_ghost(j, lines.map([sign](Real f) { return sign * f; }, lines.mirrored(j)));
    }
  }
  const triangles::WallRule* wall_rule() const override { return this; }
  CellState mirror_cell(const triangles::Wall& wall,
                        const triangles::MirrorCell& cell) const override {
    return wall.reflected(cell.source);
  }
  CellState beyond(const triangles::Wall& wall, int /*which*/,
                   const CellState& trace) const override {
    return wall.reflected(trace);
  }
};

/// H = p + cos(πx), whose second term is stored.
struct StoredSource : Equation<StoredSource> {
  static constexpr int term = max_stored_terms - 1;

  Setup setup() const override { return {.axes = {{-1, 1}}, .end_time = 0.25}; }
  static auto initial(const auto& x) { return 0 * x[0]; }
  static auto hamiltonian(const auto& at) { return at.p[0] + cos(pi * at.x[0]); }
  static double exact(const Position& x, double t) {
    return (std::sin(pi * (x[0] - t)) - std::sin(pi * x[0])) / pi;
  }

  Traits traits() const override {
    Traits used = Equation::traits();
    used.stored_term_axes[term] = 1;
    return used;
  }
  void evaluate_stored_term(int index, const Points& points, double* out) const override {
    if (index != term) {
      return Equation::evaluate_stored_term(index, points, out);
    }
    map_into(
        out, points.count, [](Real x) { return cos(pi * x); }, points.x[0]);
  }
  void evaluate_hamiltonian(const Points& points, const Fields& p, double* out) const override {
    const double* stored = points.stored_terms(*this)[term];
    if (stored == nullptr) {
      return Equation::evaluate_hamiltonian(points, p, out);
    }
    map_into(
        out, points.count, [](Real slope, Real source) { return slope + source; }, p[0],
        Field(stored));
  }
};

/// Rectangles, each cut along a diagonal.
struct CutRectangles : MeshSource {
  MeshData read(const std::string& /*file*/) const override { throw InputError("it reads none"); }
  MeshData generate(const Axis& x, const Axis& y, double size) const override {
    const auto n = static_cast<std::uint64_t>(std::ceil((x.upper - x.lower) / size));
    const auto node = [n](std::uint64_t i, std::uint64_t j) { return 1 + i * (n + 1) + j; };
    const auto place = [n](const Axis& axis, std::uint64_t i) {
      return std::lerp(axis.lower, axis.upper, static_cast<double>(i) / static_cast<double>(n));
    };
    MeshData mesh{{}, {}, {{"left", {}}, {"right", {}}, {"bottom", {}}, {"top", {}}}};
    for (std::uint64_t i = 0; i <= n; ++i) {
      for (std::uint64_t j = 0; j <= n; ++j) {
        mesh.nodes.push_back({node(i, j), place(x, i), place(y, j), 0});
        if (i < n && j < n) {
          const std::uint64_t corner = node(i, j), opposite = node(i + 1, j + 1);
          mesh.triangles.push_back({2 * corner, {corner, node(i + 1, j), opposite}});
          mesh.triangles.push_back({2 * corner + 1, {corner, opposite, node(i, j + 1)}});
        }
      }
    }
    for (std::uint64_t k = 0; k < n; ++k) {
      mesh.groups[0].edges.push_back({node(0, k), node(0, k + 1)});
      mesh.groups[1].edges.push_back({node(n, k), node(n, k + 1)});
      mesh.groups[2].edges.push_back({node(k, 0), node(k + 1, 0)});
      mesh.groups[3].edges.push_back({node(k, n), node(k + 1, n)});
    }
    return mesh;
  }
};

/// Each rank writes where its block begins, and the last φ there.
struct FirstOfBlock : Output {
  bool takes_blocks() const override { return true; }
  Words block_fields(const Solution& /*whole*/) const override { return {"phi"}; }
  void observe(const Run& run, const Solution& solution, Moment moment) override {
    observe_block(run, solution, {solution.layout(), {0}, 0}, moment);
  }
  void observe_block(const Run& run, const Solution& block, const BlockPlace& place,
                     Moment moment) override {
    if (moment.final) {
      double first = 0;
      block.read("phi", 0, {&first, 1});
      const std::string name = "block-" + std::to_string(place.rank);
      write_file(run.file(name, name + ".txt"),
                 std::to_string(place.first[0]) + " " + std::to_string(first));
    }
  }
};

/// At every third step, it moves the mean of φ to 1.
struct MeanOfOne : Modifier {
  ModifierTraits traits() const override { return {.rewrites = true}; }
  bool is_due(std::int64_t steps) const override { return steps % 3 == 0; }
  void rewrite(const WholeField& field) const override {
    const double sum = std::accumulate(field.phi.begin(), field.phi.end(), 0.0);
    for (double& phi : field.phi) {
      phi += 1 - sum / static_cast<double>(field.layout.points());
    }
  }
};

struct Ralston : Integrator {
  int order() const override { return 2; }
  State step(System& L, const State& u, double t, double dt) const override {
    const State v = u + 2 * dt / 3 * L(t, u);
    return u + 0.375 * (v - u) + 0.75 * dt * L(t + 2 * dt / 3, v);
  }
};

HJLAB_PLUGIN(catalog) {
  catalog.add<WholeFieldUpwinding>("v0.2-whole-field", "Upwinding on the whole field");
  catalog.add<OwnEvolution>("v0.2-own-evolution", "A Hermite scheme for advection");
  catalog.add<SectorMean>("v0.2-sector-mean", "Lax–Friedrichs on triangles");
  catalog.add<Mirror>("v0.2-mirror", "A mirror, on grids and on meshes");
  catalog.add<StoredSource>("v0.2-stored-source", "Advection with a source");
  catalog.add<CutRectangles>("v0.2-cut-rectangles", "A regular mesh");
  catalog.add<FirstOfBlock>("v0.2-first-of-block", "The first value of each block");
  catalog.add<MeanOfOne>("v0.2-mean-of-one", "Keeps the mean of φ");
  catalog.add<Ralston>("v0.2-ralston", "Ralston's second-order method");
}
