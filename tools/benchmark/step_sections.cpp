#include <span>

#include "contender.hpp"
#include "hjlab/reconstructor.hpp"
#include "machine.hpp"
#include "product.hpp"
#include "sections.hpp"

namespace hjlab::benchmark {
namespace {

constexpr int side = 512;

Workload burgers(int dimension, int intervals) {
  return {{"burgers-nd", {{"dimension", dimension}}}, intervals};
}

Named formula(const Ranges& domain, const std::string& boundary, const std::string& hamiltonian,
              const std::string& initial) {
  return {"formula",
          {{"domain", domain},
           {"boundary", boundary},
           {"hamiltonian", hamiltonian},
           {"initial", initial}}};
}

struct Entrant {
  std::string label;
  std::unique_ptr<Contender> contender;
  double nanoseconds = 0;
};

struct Race : std::vector<Entrant> {
  void add(const std::string& label, std::unique_ptr<Contender> contender) {
    push_back({label, std::move(contender)});
  }
  void run(int rounds) {
    std::vector<Contender*> contenders;
    for (const Entrant& entrant : *this) {
      contenders.push_back(entrant.contender.get());
    }
    const std::vector<double> times = race(contenders, rounds);
    for (std::size_t n = 0; n < size(); ++n) {
      (*this)[n].nanoseconds = times[n];
    }
  }
};

void print_costs(const Race& entrants, const Entrant& yardstick) {
  for (const Entrant& entrant : entrants) {
    print_row(entrant.label, entrant.nanoseconds,
              fmt::format("{:.2f}x the cost of {}", entrant.nanoseconds / yardstick.nanoseconds,
                          yardstick.label));
  }
}

double difference(Contender& a, Contender& b) {
  const std::vector<double> first = a.phi();
  const std::vector<double> second = b.phi();
  double largest = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    largest = std::isnan(first[i] - second[i]) ? infinity : max(largest, abs(first[i] - second[i]));
  }
  return largest;
}

}  // namespace

void headline() {
  Race r;
  r.add("scalar baseline", scalar_baseline(side));
  r.add("whole-array baseline", whole_array_baseline(side));
  for (int threads = 1; threads <= 3; ++threads) {
    r.add(fmt::format("hjlab, {} thread{}", threads, threads > 1 ? "s" : ""),
          product({{"burgers-2d"}, side, {"weno5-jp"}, {"lax-friedrichs"}}, threads));
  }
  // Three threads are there for the comparison of results; idle ones would disturb the timing.
  const Entrant three = std::move(r.back());
  r.pop_back();
  r.add("hjlab, local-lax-friedrichs",
        product({{"burgers-2d"}, side, {"weno5-jp"}, {"local-lax-friedrichs"}}));
  constexpr int rounds = 60;
  r.run(rounds);
  race({three.contender.get()}, rounds);

  const double ours = r[2].nanoseconds;
  print_row(r[0].label, r[0].nanoseconds);
  print_row(r[1].label, r[1].nanoseconds);
  print_row(r[2].label, ours,
            fmt::format("{:.1f}x as fast as scalar, {:.2f}x as whole-array",
                        r[0].nanoseconds / ours, r[1].nanoseconds / ours));
  print_row(r[3].label, r[3].nanoseconds,
            fmt::format("{:.2f}x as fast as one", ours / r[3].nanoseconds));
  print_row(r[4].label, r[4].nanoseconds, fmt::format("{:.2f}x the cost", r[4].nanoseconds / ours));

  Contender& one = *r[2].contender;
  const double from_baselines =
      max(difference(one, *r[0].contender), difference(one, *r[1].contender));
  const double between_threads =
      max(difference(one, *r[3].contender), difference(one, *three.contender));
  fmt::print("  largest difference from the baselines {:.1e}; between 1, 2 and 3 threads {}\n",
             from_baselines, between_threads);
  if (from_baselines > 1e-12 || between_threads != 0) {
    throw std::runtime_error("the results do not agree");
  }
}

void equations() {
  const Named front = formula({{-1, 1}, {-1, 1}}, "extrapolate",
                              "(1 + 0.3*sin(3*x*y))*hypot(px, py)", "hypot(x, y) - 0.4");
  const Named car =
      formula({{-3, 3}, {-3, 3}, {0, 2}, {-3.2, 3.2}}, "extrapolate",
              "x3*(p1*cos(x4) + p2*sin(x4)) + abs(p3) + abs(p4)", "hypot(x1, x2) - 1");
  const Workload limited{
      .problem = {"burgers-2d"}, .resolution = side, .limiter = {"sign-preserving"}};
  const std::string usual = "local-lax-friedrichs";
  Race r;
  std::vector<int> axes;
  const auto add = [&](const std::string& label, int dimension, const Workload& workload) {
    r.add(label, product(workload));
    axes.push_back(dimension);
  };
  add("Burgers, 512^2, lax-friedrichs", 2,
      {{"burgers-2d"}, side, {"weno5-jp"}, {"lax-friedrichs"}});
  add("the same with sign-preserving", 2, limited);
  add("the same with hweno5-zq", 2, {{"burgers-2d"}, side, {"hweno5-zq"}, {"lax-friedrichs"}});
  add("formula c(x, y) |p|, 512^2, godunov", 2, {front, side, {"weno5-jp"}, {"godunov"}});
  add("the same with local-lax-friedrichs", 2, {front, side, {"weno5-jp"}, {usual}});
  add("air3d, 60^3", 3, {{"air3d"}, 60, {"weno5-jp"}, {usual}});
  add("formula of a car, 28^4", 4, {car, 27, {"weno5-jp"}, {usual}});
  r.add("Burgers, 512^2, fused by hand", fused_loop(side));
  axes.push_back(2);
  r.run(25);
  const double unit = r.back().nanoseconds / 2;
  for (std::size_t n = 0; n < r.size(); ++n) {
    print_row(r[n].label, r[n].nanoseconds,
              fmt::format("{:.2f}x the fused loop per axis", r[n].nanoseconds / axes[n] / unit));
  }
  if (difference(*r.front().contender, *r.back().contender) > 1e-12) {
    throw std::runtime_error("the fused loop does not agree with hjlab");
  }
}

void machine() {
  // Counted in GCC's code, for each axis in weno5-jp and then for the other passes: the operations
  // that occupy the multiply-add units. On AVX-512 that is all of them, and none is a division. On
  // AVX2 additions have units of their own.
  constexpr double multiplications = vector_width == 8 ? 2 * 56 + 29 : 2 * 31 + 19;
  constexpr double divisions = vector_width == 8 ? 0 : 2 * 2;
  constexpr double bytes = (16 + 24 + 24) / 3.0;
  const Machine peak = measure_machine();
  Race r;
  r.add("scalar baseline", scalar_baseline(side));
  r.add("weno5-jp alone, in the first-level cache", reconstruction_alone("weno5-jp", 2));
  r.add("512^2", product(burgers(2, side)));
  r.add("4096^2", product(burgers(2, 4096)));
  r.run(12);
  fmt::print("  one core: {:.1f} GFLOP/s, {:.2f} divisions/ns, {:.1f} GB/s\n",
             2 * peak.multiply_adds, peak.divisions, peak.bandwidth);
  for (const Entrant& entrant : std::span(r).subspan(2)) {
    const double percent = 100 / entrant.nanoseconds;
    print_row(entrant.label, entrant.nanoseconds,
              fmt::format("{:.0f}% of the arithmetic peak, {:.0f}% of the division peak, {:.0f}% "
                          "of the bandwidth",
                          percent * multiplications / peak.multiply_adds,
                          percent * divisions / peak.divisions, percent * bytes / peak.bandwidth));
  }
  print_row(r[1].label, r[1].nanoseconds,
            fmt::format("{:.1f}x as fast as scalar, if nothing else took time",
                        r[0].nanoseconds / r[1].nanoseconds));
}

void reconstructors() {
  Race grids;
  Race triangles;
  grids.add("weno5-jp", product({{"burgers-2d"}, side, {"weno5-jp"}, {"lax-friedrichs"}}));
  triangles.add("scalar grid baseline", scalar_baseline(side));
  for (const std::string& name : plugins().names(Kind::reconstructor)) {
    try {
      const PluginChoice choice{&plugins().get(Kind::reconstructor, name)};
      if (choice.make<Reconstructor>()->traits().geometry == Geometry::triangles) {
        triangles.add(name, product({{"burgers-2d"}, 3, {name}, {}, {}, 0.4}));
      } else if (name != "weno5-jp") {
        grids.add(name, product({{"burgers-2d"}, side, {name}, {"lax-friedrichs"}}));
      }
    } catch (const std::runtime_error& error) {
      fmt::print("  {} is left out: {}\n", name, error.what());
    }
  }
  grids.run(25);
  print_costs(grids, grids.front());
  triangles.run(3);
  print_costs(triangles, triangles.front());
}

void hamiltonians() {
  Race r;
  for (const char* name : {"lax-friedrichs", "local-lax-friedrichs", "local-local-lax-friedrichs",
                           "roe-fix", "filtered", "godunov"}) {
    r.add(name, product({{"burgers-2d"}, side, {"weno5-jp"}, {name}}));
  }
  const Named typed =
      formula({{-2, 2}, {-2, 2}}, "periodic", "(px + py + 1)^2 / 2", "-cos(pi * (x + y) / 2)");
  for (const std::string name : {"lax-friedrichs", "local-lax-friedrichs"}) {
    r.add("formula, " + name, product({typed, side, {"weno5-jp"}, {name}}));
  }
  r.run(25);
  print_costs(r, r.front());
}

void sizes() {
  const auto small = product(burgers(2, side));
  for (const auto& [dimension, intervals] :
       {std::pair{2, 4096}, {3, 100}, {3, 256}, {4, 48}, {6, 15}, {6, 20}}) {
    const auto large = product(burgers(dimension, intervals));
    double base = infinity;
    double cost = infinity;
    for (int round = 0; round < 3; ++round) {
      base = min(base, race({small.get()}, 10).front());
      cost = min(cost, race({large.get()}, 1).front());
    }
    print_row(
        fmt::format("{}^{}", intervals, dimension), cost,
        fmt::format("{:.2f}x the cost of 512^2 per point and axis", cost / dimension / (base / 2)));
  }
}

}  // namespace hjlab::benchmark
