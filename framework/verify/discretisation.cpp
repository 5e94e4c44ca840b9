#include "verify/discretisation.hpp"

#include <fmt/format.h>

#include "hjlab/text.hpp"
#include "verify/line.hpp"

namespace hjlab::check {
namespace {

Finding moves_flat_data(const WholeScheme& scheme) {
  const double error = scheme.on_formula("px^2/2 + px + 2", "3", "3 - 2*t", 0.25).error(16);
  return {error < 1e-9 ? Status::pass : Status::fail,
          fmt::format("a constant falls at the rate H(0), with the error {:.1e}", error),
          {{"error", error}}};
}

Finding diffuses(const WholeScheme& scheme) {
  const Trial trial = scheme.in(Trial::of(
      scheme.registry(), Named{"formula",
                               {{"domain", Ranges{{0, 1}}},
                                {"hamiltonian", std::string("px")},
                                {"second_order", std::string("pxx/20")},
                                {"initial", std::string("sin(2*pi*x)")},
                                {"exact", std::string("exp(-pi^2*t/5)*sin(2*pi*(x - t))")},
                                {"end_time", 0.25}}}));
  const double coarse = trial.error(16), fine = trial.error(64);
  return {fine < coarse / 2 || fine < 1e-6 ? Status::pass : Status::fail,
          fmt::format("with a second-order term, the error is {:.1e} at N = 16 and {:.1e} at 64",
                      coarse, fine),
          {{"error", fine}}};
}

/// The factor by which noise of this size grows over many steps.
double growth_of_noise(const WholeScheme& scheme, double size, double cfl, int dimension) {
  constexpr double steps = 120;
  const int intervals = dimension == 1 ? 32 : 12;
  Trial trial = scheme.on_formula(dimension == 1 ? "px" : "px - py", "0", "",
                                  steps * cfl / intervals / dimension, Numbers(dimension, 1));
  trial.recipe.scheme.cfl = cfl;
  trial.recipe.domain.initial = [size](const Grid& grid) -> GridValues {
    Random random;
    Numbers noise(grid.box().size());
    std::ranges::generate(noise, [&] { return random.between(-size, size); });
    return [noise, box = grid.box()](const Index& point) { return noise[box.offset(point)]; };
  };
  try {
    const Numbers phi = trial.run(intervals).phi;
    return largest_difference(phi, Numbers(phi.size())) / size;
  } catch (const std::runtime_error&) {
    return infinity;
  }
}

Finding stable_cfl(const WholeScheme& scheme) {
  constexpr double small_growth = 3, slow_growth = 100;
  // Nonlinear weights would damp noise that they can see, but rounding must not drown it.
  const double size = scheme.on_formula("px", "0", "0", 0.1).error(16) == 0 ? tiny : 1e-9;
  const auto is_stable = [&](double cfl) {
    return growth_of_noise(scheme, size, cfl, 1) < small_growth;
  };
  const double own = scheme.cfl(), most = 4 * own;
  const bool holds = is_stable(own);
  double stable = holds ? own : 0, unstable = holds ? most : own;
  if (holds && is_stable(most)) {
    stable = most;
  }
  for (int halving = 0; halving < 6 && stable < unstable; ++halving) {
    const double middle = (stable + unstable) / 2;
    (is_stable(middle) ? stable : unstable) = middle;
  }
  const std::string text =
      fmt::format("noise stays small for 120 steps up to cfl {:.2g}{}; it runs at {:g}", stable,
                  stable == most ? " at least" : "", own);
  double growth = growth_of_noise(scheme, size, own, 1);
  const char* where = "";
  try {
    if (holds) {
      growth = growth_of_noise(scheme, size, own, 2);
      where = " in 2D";
    }
  } catch (const NotApplicable&) {
    return {Status::pass, text + ". It refuses 2D", {{"cfl", stable}}};
  }
  if (growth < small_growth) {
    return {Status::pass, text, {{"cfl", stable}}};
  }
  // Nonlinear weights can hold a slow growth in check, as in WENO5 with a second-order integrator.
  return {growth < slow_growth ? Status::warn : Status::fail,
          text + fmt::format(", where noise grows {:.2g} times{}", growth, where),
          {{"cfl", stable}, {"growth", growth}}};
}

/// Steps are retried and resumed, and runs share a scheme, so a step may depend on u alone.
Finding keeps_no_memory(const WholeScheme& scheme) {
  kernel::Recipe recipe = scheme.on_formula("px^2/2 + px", "sin(2*pi*x)/8", "", 100).recipe;
  recipe.domain.intervals = {32};
  const auto third_step = [&](bool is_disturbed) {
    const auto prepared = std::make_shared<const kernel::Preparation>(recipe);
    kernel::Run run(prepared);
    for (int step = 0; step < 3; ++step) {
      run.step();
      if (is_disturbed) {
        kernel::Run(prepared).step();
      }
    }
    return run.read("phi");
  };
  const double difference = unless_refused([&] {
    const Numbers alone = third_step(false);
    return largest_difference(alone, third_step(true));
  });
  if (difference == 0) {
    return {Status::pass, "other runs between its steps change nothing"};
  }
  return {Status::fail,
          fmt::format("other runs between its steps change φ by {:.1e}. What must last from one "
                      "step to the next belongs in the unknowns",
                      difference),
          {{"difference", difference}}};
}

/// The largest difference of a run from another one, whose point `image(n)` matches its point n.
template <class Image>
double difference_from_image(Trial plain, Trial turned, int cells, Image image) {
  plain.recipe.domain.centering = turned.recipe.domain.centering = Centering::cell;
  const Numbers phi = plain.run(cells).phi, other = turned.run(cells).phi;
  double difference = 0;
  for (std::size_t n = 0; n < phi.size(); ++n) {
    difference = worse(difference, phi[n] - other[image(n)]);
  }
  return difference;
}

Finding treats_directions_alike(const WholeScheme& scheme) {
  // A scheme that searches or iterates is symmetric only to its own tolerance.
  constexpr double tolerance = 1e-7;
  constexpr int cells = 16;
  const double mirror =
      difference_from_image(scheme.on_formula("px^2/2 + px/3", "sin(2*pi*x + 1)/6", "", 0.3),
                            scheme.on_formula("px^2/2 - px/3", "sin(1 - 2*pi*x)/6", "", 0.3),
                            2 * cells, [](std::size_t n) { return 2 * cells - 1 - n; });
  if (!(mirror < tolerance)) {
    return {
        Status::fail,
        fmt::format("the mirror image of a problem gives a result that differs by {:.1e}", mirror),
        {{"difference", mirror}}};
  }
  double exchange = 0;
  try {
    exchange = difference_from_image(
        scheme.on_formula("px^2/2 + py^2 + px", "sin(2*pi*x)*cos(2*pi*y + 1)/9", "", 0.1, {1, 1}),
        scheme.on_formula("py^2/2 + px^2 + py", "sin(2*pi*y)*cos(2*pi*x + 1)/9", "", 0.1, {1, 1}),
        cells, [](std::size_t n) { return n % cells * cells + n / cells; });
  } catch (const NotApplicable&) {
    return {Status::pass, "mirrored data give the mirrored result", {{"difference", mirror}}};
  }
  if (!(exchange < tolerance)) {
    return {Status::warn,
            fmt::format("exchanging the axes changes the result by {:.1e}, as splitting does",
                        exchange),
            {{"difference", exchange}}};
  }
  return {Status::pass,
          "a mirror, or an exchange of the axes, carries over to the result",
          {{"difference", max(mirror, exchange)}}};
}

Finding converges_past_kinks(const WholeScheme& scheme) {
  Trial burgers = scheme.on("burgers-1d");
  burgers.recipe.end = 3.5 / (pi * pi);
  const double coarse = burgers.run(40).l1, fine = burgers.run(160).l1;
  const std::string text =
      fmt::format("past the kink of burgers-1d, the L1 error is {:.1e} at N = 40 and {:.1e} at 160",
                  coarse, fine);
  if (!(fine < coarse / 2 || fine < 1e-6)) {
    return {Status::fail, text, {{"error", fine}}};
  }
  const Outcome carried = scheme.on_formula("px", "abs(x - 0.5)", "", 0.3).run(64);
  double overshoot = 0;
  for (std::size_t n = 1; n < carried.phi.size(); ++n) {
    overshoot =
        max(overshoot, (abs(carried.phi[n] - carried.phi[n - 1]) / carried.spacing - 1) / 2);
  }
  return {overshoot < 0.01 ? Status::pass : Status::warn,
          text + fmt::format("; on a moving |x|, φ_x overshoots by {:.1f}% of its jump",
                             100 * overshoot),
          {{"error", fine}, {"overshoot", overshoot}}};
}

struct Approach {
  bool converges = true;
  double error = 0;
};

/// With the kink on a point, and then midway between two.
Approach approach_to_exact(Trial trial) {
  Approach found;
  for (const Centering centering : {Centering::node, Centering::cell}) {
    trial.recipe.domain.centering = centering;
    const double coarse = trial.error(40), fine = trial.error(160);
    // A monotone scheme's error falls at least as √h, and a wrong solution's does not fall.
    found = {found.converges && (fine < 0.75 * coarse || fine < 1e-6), max(found.error, fine)};
  }
  return found;
}

Finding opens_rarefaction(const WholeScheme& scheme) {
  const auto [converges, error] = approach_to_exact(scheme.on_formula(
      "px^2/2", "abs(x - 0.5)",
      "max(abs(x - 0.5) - t, 0) + min(abs(x - 0.5), t)^2/(2*max(t, 1e-30))", 0.25));
  return {converges ? Status::pass : Status::fail,
          fmt::format("with H = p²/2, the kink of |x| {} (error {:.1e} at N = 160){}",
                      converges ? "opens into a fan" : "does not open into a fan", error,
                      converges ? "" : ". Look for missing dissipation where ∂H/∂p changes sign"),
          {{"error", error}}};
}

Finding solves_nonconvex_problem(const WholeScheme& scheme) {
  std::string miss;
  try {
    const auto [converges, error] = approach_to_exact(scheme.on("riemann-1d"));
    if (converges) {
      return {Status::pass,
              fmt::format("reached on riemann-1d: error {:.1e} at N = 160", error),
              {{"error", error}}};
    }
    miss = fmt::format("the error stays at {:.2g}", error);
  } catch (const std::runtime_error& failure) {
    miss = failure.what();
  }
  return {
      Status::warn,
      "where H is not convex, it can miss the viscosity solution, as many published schemes do. "
      "On riemann-1d, " +
          miss};
}

}  // namespace

WholeScheme::WholeScheme(const Examination& examination)
    : registry_(examination.registry), scheme_(examination.partners) {
  scheme_.discretisation = examination.plugin;
  scheme_.step_power = {};
  scheme_.driver = {};
  scheme_ = kernel::with_defaults(on("burgers-1d").recipe).scheme;
  const int own = examination.plugin.make<Discretisation>()->traits().order;
  declares_order_ = own > 0;
  order_ = declares_order_ ? own : scheme_.reconstructor.make<Reconstructor>()->traits().order;
  integrator_order_ = scheme_.integrator.make<Integrator>()->order();
  // The default depends on the problem.
  scheme_.limiter = examination.partners.limiter;
}

std::string WholeScheme::declaration() const {
  return fmt::format("{} declared{}", order_,
                     declares_order_ ? ""
                                     : " by " + scheme_.reconstructor.entry->name +
                                           ", since it has no order of its own");
}

Trial WholeScheme::in(Trial trial) const {
  trial.recipe.scheme = scheme_;
  return trial;
}

Trial WholeScheme::on(const std::string& problem) const {
  return in(Trial::of(registry_, Named{problem}));
}

Trial WholeScheme::on_formula(const std::string& hamiltonian, const std::string& initial,
                              const std::string& exact, double end, const Numbers& sides) const {
  Ranges domain;
  for (const double side : sides) {
    domain.push_back({0, side});
  }
  Trial trial = Trial::of(registry_, Named{"formula",
                                           {{"domain", domain},
                                            {"hamiltonian", hamiltonian},
                                            {"initial", initial},
                                            {"exact", exact},
                                            {"end_time", end}}});
  trial.measures_errors = !exact.empty();
  return in(trial);
}

void examine_discretisation(Examination& examination) {
  if (examination.plugin.make<Discretisation>()->traits().geometry == Geometry::triangles) {
    return examine_on_mesh(examination);
  }
  const WholeScheme scheme(examination);
  const std::pair<const char*, Finding (*)(const WholeScheme&)> checks[]{
      {"flat data", moves_flat_data},
      {"memory", keeps_no_memory},
      {"stable cfl", stable_cfl},
      {"order in space", order_in_space},
      {"order in time", order_in_time},
      {"order in 2D", order_in_plane},
      {"H of x, t and φ", order_with_general_h},
      {"inflow", order_with_inflow},
      {"symmetry", treats_directions_alike},
      {"kinks", converges_past_kinks},
      {"rarefaction", opens_rarefaction},
      {"viscosity solution", solves_nonconvex_problem},
      {"diffusion", diffuses}};
  for (const auto& check : checks) {
    examination.run_if_sound(check.first, [&] { return check.second(scheme); });
  }
}

}  // namespace hjlab::check
