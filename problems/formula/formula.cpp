// An equation typed in the manifest: φ_t + H(x, t, φ, ∇φ) = G(x, t, φ, ∇φ, ∇²φ).
#include <algorithm>

#include "curvature.hpp"
#include "diffusivity.hpp"
#include "directional_bound.hpp"
#include "dynamics.hpp"
#include "given_speed_bounds.hpp"
#include "godunov_terms.hpp"
#include "hjlab/field_formula.hpp"
#include "hjlab/formula_calculus.hpp"
#include "hjlab/formula_program.hpp"
#include "hjlab/method.hpp"
#include "hjlab/text.hpp"
#include "lax_friedrichs_terms.hpp"

namespace hjlab::formula {
namespace {

template <class T>
using Named = std::vector<std::pair<std::string, T>>;

const Named<Boundary> boundaries{{"periodic", Boundary::periodic},
                                 {"extrapolate", Boundary::extrapolate},
                                 {"extrapolation", Boundary::extrapolate},
                                 {"dirichlet", Boundary::dirichlet},
                                 {"away-from-zero", Boundary::away_from_zero}};

const Named<std::optional<Shape>> shapes{
    {"auto", std::nullopt},      {"general", Shape::general}, {"convex", Shape::convex},
    {"concave", Shape::concave}, {"radial", Shape::radial},   {"separable", Shape::separable}};

template <class T>
Words names(const Named<T>& table) {
  Words words;
  for (const auto& entry : table) {
    words.push_back(entry.first);
  }
  return words;
}

template <class T>
T meaning(const Named<T>& table, const std::string& word) {
  return std::ranges::find(table, word, &Named<T>::value_type::first)->second;
}

/// Intervals find no bound beside a pole that cancels, as in sin(t)/t. Samples serve there.
template <class Sample>
void sample_where_unbounded(std::size_t count, double* lower, double* upper, Sample sample) {
  const auto is_bounded = [&](std::size_t i) { return upper[i] - lower[i] < 1e100; };
  std::size_t i = 0;
  while (i < count && is_bounded(i)) {
    ++i;
  }
  if (i == count) {
    return;
  }
  std::array<double, batch_capacity + padding> least{}, most{};
  sample(least.data(), most.data());
  for (; i < count; ++i) {
    if (!is_bounded(i)) {
      lower[i] = least[i];
      upper[i] = most[i];
    }
  }
}

class Formula : public Problem {
 public:
  void declare(Parameters& list) override {
    list.add("domain", domain_, "[lower, upper] along each of 1 to 6 axes").required();
    list.add("hamiltonian", hamiltonian_, "H, in x y z, px py pz, t and phi; or give dynamics");
    list.add("initial", initial_, "φ at the start, in x y z").required();
    list.add("exact", exact_, "The exact solution, in x y z and t");
    list.add("exact_until", exact_until_, "The time up to which `exact` holds; empty for ever");
    list.add("parameters", constants_, "Named numbers, for use in every formula");
    list.add(
        "arrays", arrays_,
        "Named functions of x, for use in every formula: .npy files whose nodes span the domain");
    list.add("terms", terms_, "Named formulas, for use in every formula and in one another");
    list.add("sources", sources_, "Points where φ is held at 0, on or between nodes");
    list.add("boundary", boundary_, "A boundary, or one per axis; as the manifest's key `boundary`")
        .one_of(names(boundaries));
    list.add("boundary_value", boundary_value_,
             "φ on a dirichlet or inflow boundary, in x y z and t; empty for `exact`, or else "
             "`initial`");
    list.add("end_time", setup_.end_time, "The end time, unless time.end is given").at_least(0);
    list.add("resolution", resolution_,
             "Intervals per axis, unless grid.resolutions is given; "
             "0 chooses by the dimension")
        .at_least(0);
    list.add("steady_tolerance", setup_.steady_tolerance,
             "Above 0, stop once max |φ_t| is below it; `exact` is then the steady solution")
        .at_least(0);
    list.add("shape", shape_, "How H depends on ∇φ, for godunov").one_of(names(shapes));
    list.add("speed_bounds", speed_bounds_,
             "Bounds on |∂H/∂p| in place of the automatic ones: one formula, or one per axis");
    list.add("second_order", second_order_, "G, the right-hand side, which may use pxx pxy …");
    list.add("diffusivity", diffusivity_,
             "A bound on the eigenvalues of ∂G/∂(∇²φ); empty if second_order is linear in ∇²φ");
    list.add("curvature", curvature_, "ε, a number or a formula: adds ε κ |∇φ| to G");
    dynamics_.declare(list);
    list.add("stored_terms", most_stored_,
             "How many terms in x alone may be computed once and kept, at 8 bytes a point each")
        .between(0, max_stored_terms);
    list.add("shortcuts", shortcuts_, "false evaluates every formula plainly, to check a result");
  }

  void prepare() override {
    prepare_axes();
    bind_inputs(setup_, constants_, arrays_, terms_);
    prepare_sources();
    Graph graph(setup_);
    const Term initial = parse(graph, "initial", initial_, {Input::x, Input::spacing});
    prepare_data(initial);
    prepare_equation(initial);
  }

  Setup setup() const override { return setup_; }
  Traits traits() const override { return traits_; }

  std::vector<RunWarning> doubts(const Method& method) const override {
    std::vector<RunWarning> all;
    if (traits_.has_exact && boundary_value_.empty() &&
        setup_.exact_until < method.setup.end_time &&
        method.has_boundary_that(&BoundaryTraits::takes_value)) {
      all.push_back({"boundary-value",
                     "the boundary takes its values from `exact`, which holds only until t = " +
                         rounded_text(setup_.exact_until) + "; give boundary_value"});
    }
    const std::optional<std::string> speeds =
        speed_bounds_.empty() ? std::nullopt
                              : speed_beyond_bound(*this, method.setup, programs_.initial);
    Words sentences;
    for (const std::optional<std::string>& doubt :
         {dynamics_.doubt(), speeds, diffusivity_doubt_}) {
      if (doubt) {
        sentences.push_back(*doubt);
      }
    }
    // A run keeps one warning of each kind.
    if (!sentences.empty()) {
      all.push_back({"problem", join(sentences, ". ")});
    }
    return all;
  }

  void evaluate_initial(const Points& points, double* out) const override {
    programs_.initial.value.run({points}, out);
  }
  void evaluate_initial_slope(const Points& points, int axis, double* out) const override {
    programs_.initial.slope[axis].run({points}, out);
  }
  void evaluate_boundary(const Points& points, double* out) const override {
    programs_.boundary.run({points}, out);
  }
  void evaluate_exact(const Points& points, double* out) const override {
    programs_.exact.run({points}, out);
  }
  void evaluate_hamiltonian(const Points& points, const Fields& p, double* out) const override {
    programs_.hamiltonian.run({points, &p}, out);
  }
  void evaluate_speed(const Points& points, const Fields& p, int axis, double* out) const override {
    programs_.speed[axis].run({points, &p}, out);
  }
  void evaluate_speed_bounds(const Points& points, const FieldBox& p, int axis, double* lower,
                             double* upper) const override {
    programs_.speed_bounds[axis].run({.points = points, .box = &p}, lower, upper);
    if (bound_is_magnitude_[axis]) {
      map_into(lower, points.count, std::negate(), upper);
    }
  }
  void evaluate_hamiltonian_change(const Points& points, const Fields& p,
                                   const Direction& direction, double* out) const override {
    programs_.hamiltonian_change.run({points, &p, nullptr, &direction}, out);
  }
  void evaluate_second_order(const Points& points, const Fields& p, const HessianFields& hessian,
                             double* out) const override {
    programs_.second_order.run({points, &p, &hessian}, out);
  }
  void evaluate_second_order_change(const Points& points, const Fields& p,
                                    const HessianFields& hessian, const Direction& direction,
                                    double* out) const override {
    programs_.second_order_change.run({points, &p, &hessian, &direction}, out);
  }
  void evaluate_field(int index, const Points& points, const Fields& p,
                      const HessianFields& /*hessian*/, double* out) const override {
    programs_.fields.at(index).run({points, &p}, out);
  }
  void evaluate_hamiltonian_range(const Points& points, double until, const Fields& p,
                                  double* lower, double* upper) const override {
    programs_.hamiltonian_range.run({.points = points, .p = &p, .until = until}, lower, upper);
    sample_where_unbounded(points.count, lower, upper, [&](double* least, double* most) {
      Problem::evaluate_hamiltonian_range(points, until, p, least, most);
    });
  }
  void evaluate_boundary_range(const Points& points, double until, double* lower,
                               double* upper) const override {
    programs_.boundary_range.run({.points = points, .until = until}, lower, upper);
    sample_where_unbounded(points.count, lower, upper, [&](double* least, double* most) {
      Problem::evaluate_boundary_range(points, until, least, most);
    });
  }
  void evaluate_stored_term(int index, const Points& points, double* out) const override {
    programs_.stored_terms.at(index).run({points}, out);
  }
  HamiltonianAndSpeeds evaluate_lax_friedrichs(const Points& points, const AxisBoxes& sides,
                                               const Fields* alpha,
                                               Scratch& scratch) const override {
    if (!shortcuts_) {
      return Problem::evaluate_lax_friedrichs(points, sides, alpha, scratch);
    }
    std::array<Field, max_dimension + 1> results;
    const Program& program = alpha != nullptr          ? programs_.with_given_alpha
                             : sides.across != nullptr ? programs_.with_alpha_across
                                                       : programs_.with_own_alpha;
    program.run({.points = points, .ends = &sides, .box = sides.across, .alpha = alpha}, scratch,
                results.data());
    HamiltonianAndSpeeds found{results.front(), {}};
    std::copy_n(results.begin() + 1, max_dimension, found.speed.begin());
    return found;
  }
  std::optional<Field> evaluate_godunov(const Points& points, const AxisBoxes& sides,
                                        Scratch& scratch) const override {
    if (!traits_.has_godunov) {
      return std::nullopt;
    }
    Field result;
    programs_.godunov.run({.points = points, .ends = &sides}, scratch, &result);
    return result;
  }
  void evaluate_diffusivity(const Points& points, const FieldBox& p, double* out) const override {
    programs_.diffusivity.run({.points = points, .box = &p}, out);
  }

 private:
  int dimension() const { return static_cast<int>(domain_.size()); }

  void require_one_or_per_axis(const char* key, const Words& words) const {
    if (words.size() != 1 && words.size() != domain_.size()) {
      throw ParameterError(key, "found " + std::to_string(words.size()) +
                                    " entries; give one, or one for each axis of the domain (" +
                                    std::to_string(dimension()) + ")");
    }
  }

  void prepare_axes() {
    if (domain_.empty() || dimension() > max_dimension) {
      throw ParameterError("domain",
                           "it has " + std::to_string(dimension()) + " axes; 1 to 6 are possible");
    }
    require_one_or_per_axis("boundary", boundary_);
    const int usual = dimension() < 3 ? 80 : (dimension() == 3 ? 40 : 12);
    for (const auto& [lower, upper] : domain_) {
      const std::string& word = boundary_[setup_.axes.size() % boundary_.size()];
      setup_.axes.push_back(
          {lower, upper, meaning(boundaries, word), resolution_ > 0 ? resolution_ : usual});
    }
  }

  void prepare_sources() {
    for (const Numbers& source : sources_) {
      const std::string key = "sources[" + std::to_string(setup_.sources.size()) + "]";
      if (source.size() != domain_.size()) {
        throw ParameterError(key, "found " + std::to_string(source.size()) +
                                      " coordinates; give one for each axis of the domain (" +
                                      std::to_string(dimension()) + ")");
      }
      Position& x = setup_.sources.emplace_back();
      for (int axis = 0; axis < dimension(); ++axis) {
        const auto [lower, upper] = domain_[axis];
        const double rounding = 1e-12 * (upper - lower);
        if (!(source[axis] >= lower - rounding && source[axis] <= upper + rounding)) {
          throw ParameterError(key, number_text(source[axis]) + " is outside the domain's [" +
                                        number_text(lower) + ", " + number_text(upper) + "]");
        }
        x[axis] = std::clamp(source[axis], lower, upper);
      }
    }
  }

  static Term parse(Graph& graph, const std::string& key, const std::string& text,
                    std::initializer_list<Input> inputs) {
    try {
      return graph.parse(text, inputs);
    } catch (const InputError& error) {
      throw ParameterError(key, error.what());
    }
  }

  Program program_of(Term term) const { return {{term}, nullptr, shortcuts_}; }

  void prepare_data(Term initial) {
    Graph& graph = initial.graph();
    programs_.initial.value = program_of(initial);
    for (int axis = 0; axis < dimension(); ++axis) {
      programs_.initial.slope[axis] = program_of(derivative(initial, {Input::x, axis}));
    }
    traits_.has_exact = !exact_.empty();
    const Term exact =
        traits_.has_exact ? parse(graph, "exact", exact_, {Input::x, Input::t}) : initial;
    programs_.exact = program_of(exact);
    if (!exact_until_.empty()) {
      setup_.exact_until = parse(graph, "exact_until", exact_until_, {})->constant;
    }
    setup_.gives_boundary_value = !boundary_value_.empty();
    const Term boundary = boundary_value_.empty() ? exact
                                                  : parse(graph, "boundary_value", boundary_value_,
                                                          {Input::x, Input::t});
    programs_.boundary = program_of(boundary);
    programs_.boundary_range = program_of(boundary.with(Input::t, Input::t_span));
  }

  /// A formula in the state of the solution. What it reads goes into the traits.
  Term parse_dynamics(Term phi0, const std::string& key, const std::string& text,
                      bool with_hessian = false) {
    using enum Input;
    Graph& graph = phi0.graph();
    Term term = with_hessian ? parse(graph, key, text, {x, t, phi, p, hessian, spacing, initial})
                             : parse(graph, key, text, {x, t, phi, p, spacing, initial});
    if (term.reads(initial)) {
      setup_.hamiltonian_uses_initial = true;
      term = term.with([&](Variable v) { return v.input == initial ? phi0 : graph.variable(v); });
    }
    return noted(term);
  }

  Term noted(Term term) {
    traits_.uses_x |= term.reads(Input::x);
    traits_.uses_t |= term.reads(Input::t);
    traits_.uses_phi |= term.reads(Input::phi);
    return term;
  }

  /// Nothing if H itself is given. The players' optimal inputs become output fields.
  std::optional<Game> prepare_game(Graph& graph) {
    if (dynamics_.are_given() == !hamiltonian_.empty()) {
      throw ParameterError("hamiltonian", "give either this or \"dynamics\"");
    }
    if (!hamiltonian_.empty()) {
      return std::nullopt;
    }
    const Game game = dynamics_.game(graph, graph.symbols({Input::x, Input::t}), dimension());
    for (const auto& [name, input] : game.inputs) {
      setup_.fields.push_back(name);
      programs_.fields.push_back(program_of(input));
    }
    return game;
  }

  void prepare_equation(Term initial) {
    const std::optional<Game> game = prepare_game(initial.graph());
    Term h = game ? noted(game->hamiltonian) : parse_dynamics(initial, "hamiltonian", hamiltonian_);
    const Shape proved_shape = plain_shape(h, dimension());
    setup_.shape = meaning(shapes, shape_).value_or(proved_shape);
    const bool may_divide = !game && may_divide_by_gradient(h);
    if (!speed_bounds_.empty()) {
      require_one_or_per_axis("speed_bounds", speed_bounds_);
    }
    std::vector<Term> bounds;
    for (int axis = 0; axis < dimension(); ++axis) {
      const std::optional<Term> magnitude = !speed_bounds_.empty() ? given_bound(initial, axis)
                                            : game                 ? game->speed_bounds[axis]
                                            : may_divide           ? directional_speed(h, axis)
                                                                   : std::nullopt;
      bound_is_magnitude_[axis] = magnitude.has_value();
      bounds.push_back(magnitude ? *magnitude : speed_for_intervals(h, axis));
      traits_.speeds_use_gradient |= bounds.back().reads(Input::p);
    }
    if (may_divide && bound_is_magnitude_[0]) {
      h = continued_to_zero_gradient(h, SamplePoints(setup_, programs_.initial));
    }
    const Term g = prepare_second_order(initial);
    if (shortcuts_) {
      setup_.rises_with_norm = proved_shape == Shape::radial && rises_with_norm(h);
    } else {
      traits_.uses_x = true;
      traits_.keeps_speeds = false;
    }
    compile(h, bounds, g);
  }

  void compile(Term h, const std::vector<Term>& bounds, Term g) {
    const std::vector<Term> across = largest_speeds(bounds, Input::p_box);
    // The numerical Hamiltonian has its own closed form for a radial H.
    const std::optional<Term> upwind = setup_.shape == Shape::radial ? std::nullopt : godunov(h);
    StoredTerms stored(*this, most_stored_);
    if (shortcuts_) {
      stored.choose_from(h);
      stored.choose_from(g);
      std::ranges::for_each(across, [&](Term speed) { stored.choose_from(speed); });
      stored.choose_from(upwind.value_or(h));
    }
    for (const Term term : stored.terms()) {
      traits_.stored_term_axes[programs_.stored_terms.size()] = term->coordinates;
      programs_.stored_terms.emplace_back(term);
    }
    const auto program = [&](Term term) { return Program({term}, &stored, shortcuts_); };
    programs_.hamiltonian = program(h);
    if (upwind) {
      traits_.has_godunov = true;
      programs_.godunov = program(*upwind);
    }
    programs_.hamiltonian_range = program(h.with(Input::t, Input::t_span));
    programs_.hamiltonian_change = program(change(h));
    programs_.second_order = program(g);
    programs_.second_order_change = program(change(g));
    for (int axis = 0; axis < dimension(); ++axis) {
      programs_.speed[axis] = program(derivative(h, {Input::p, axis}));
      programs_.speed_bounds[axis] = program(bounds[axis].with(Input::p, Input::p_box));
    }
    std::vector<Term> given;
    for (int axis = 0; axis < dimension(); ++axis) {
      given.push_back(h.graph().variable({Input::alpha, axis}));
    }
    programs_.with_given_alpha = Program(lax_friedrichs(h, given), &stored);
    programs_.with_alpha_across = Program(lax_friedrichs(h, across), &stored);
    programs_.with_own_alpha =
        Program(lax_friedrichs(h, largest_speeds(bounds, Input::p_between)), &stored);
  }

  Term given_bound(Term initial, int axis) {
    const std::size_t index = axis % speed_bounds_.size();
    const std::string key = "speed_bounds[" + std::to_string(index) + "]";
    return make(Operation::abs, parse_dynamics(initial, key, speed_bounds_[index]));
  }

  /// A bound on |∂H/∂p| for every p, where intervals would find none.
  std::optional<Term> directional_speed(Term h, int axis) const {
    const SamplePoints samples(setup_, programs_.initial);
    const Term speed = derivative(h, {Input::p, axis});
    return intervals_fail(speed, speed_for_intervals(h, axis), samples)
               ? bound_for_all_gradients(speed, samples)
               : std::nullopt;
  }

  /// G: `second_order`, and the curvature's term.
  Term prepare_second_order(Term initial) {
    Graph& graph = initial.graph();
    Term g = graph.constant(0), bound = graph.constant(0);
    if (!second_order_.empty()) {
      g = parse_dynamics(initial, "second_order", second_order_, true);
      bound = g.is(0) ? bound : diffusivity_of(g);
    } else if (!diffusivity_.empty() && curvature_.empty()) {
      throw ParameterError("diffusivity", "there is no second_order term for it to describe");
    }
    if (!curvature_.empty()) {
      const Term weight = parse_dynamics(initial, "curvature", curvature_);
      const SamplePoints samples(setup_, programs_.initial);
      const Column values = samples.values_of(weight);
      const Column negated = samples.values_of(-weight);
      if (largest_of(negated, SamplePoints::count) >
          1e-12 * largest_of(values, SamplePoints::count)) {
        throw ParameterError("curvature", "it is negative, so it diffuses backwards in time");
      }
      const Term flow = weight * curvature_flow(graph);
      g = g + flow;
      bound = flow.is(0) ? bound : bound + make(Operation::abs, weight);
    }
    prepare_diffusivity(bound);
    return g;
  }

  /// A bound on the eigenvalues of ∂G/∂(∇²φ), in x, t, φ and p.
  Term diffusivity_of(Term g) {
    if (!g.reads(Input::hessian)) {
      throw ParameterError("second_order", "it has no second derivative; move it to hamiltonian");
    }
    const DiffusionMatrix matrix(g);
    if (!matrix.is_linear() && diffusivity_.empty()) {
      throw ParameterError("diffusivity",
                           "second_order is not linear in the second derivatives, so the time step "
                           "needs this bound on the eigenvalues of ∂G/∂(∇²φ)");
    }
    const SamplePoints samples(setup_, programs_.initial);
    if (matrix.is_constant() || diffusivity_.empty()) {
      if (const std::optional<std::size_t> point = matrix.backward_point(samples)) {
        throw ParameterError("second_order",
                             "it diffuses backwards in time" +
                                 (matrix.is_constant() ? "" : " at " + samples.place_text(*point)) +
                                 "; the equation is φ_t + H = G");
      }
    }
    const Term bound = diffusivity_.empty() ? matrix.eigenvalue_bound()
                                            : parse(g.graph(), "diffusivity", diffusivity_, {});
    if (bound.is(Operation::constant) && bound->constant <= 0) {
      throw ParameterError("diffusivity", "it must be positive");
    }
    if (!diffusivity_.empty() && matrix.is_linear()) {
      if (const std::optional<std::size_t> point = matrix.point_above(bound->constant, samples)) {
        diffusivity_doubt_ = "diffusivity is too small: second_order diffuses faster at " +
                             samples.place_text(*point) + ". Leave it out, and it is found";
      }
    }
    return bound;
  }

  void prepare_diffusivity(Term bound) {
    if (bound.is(Operation::constant)) {
      setup_.diffusivity = bound->constant;
      return;
    }
    const SamplePoints samples(setup_, programs_.initial);
    if (bound.reads(Input::p)) {
      bound = bound_for_all_gradients(bound, samples).value_or(bound);
    }
    traits_.speeds_use_gradient |= bound.reads(Input::p);
    bound = largest_magnitude(bound.with(Input::p, Input::p_box));
    programs_.diffusivity = program_of(bound);
    setup_.diffusivity_varies = !bound.is(Operation::constant);
    Column at_start = samples.values_of(bound);
    std::ranges::replace(at_start, infinity, 0);
    // Above 0 even if nothing diffuses yet, since at 0 G is left out.
    setup_.diffusivity = std::max(largest_of(at_start, SamplePoints::count), 1e-300);
  }

  Ranges domain_;
  std::string hamiltonian_, initial_, exact_, exact_until_, boundary_value_, second_order_,
      diffusivity_, curvature_;
  NamedNumbers constants_;
  NodalArrays arrays_;
  FormulaTerms terms_;
  PositionList sources_;
  Dynamics dynamics_;
  Words boundary_{"periodic"};
  Words speed_bounds_;
  std::string shape_ = "auto";
  int resolution_ = 0;
  int most_stored_ = 6;
  bool shortcuts_ = true;

  std::optional<std::string> diffusivity_doubt_;
  Setup setup_;
  Traits traits_{false, false, false, false, false};
  /// Whether an axis's formula bounds |∂H/∂p|, and does not enclose ∂H/∂p.
  PerAxis<bool> bound_is_magnitude_{};
  struct {
    InitialData initial;
    Program godunov, diffusivity, boundary, exact, hamiltonian, hamiltonian_change, second_order,
        second_order_change, hamiltonian_range, boundary_range;
    /// The Lax–Friedrichs formula.
    Program with_given_alpha, with_alpha_across, with_own_alpha;
    PerAxis<Program> speed, speed_bounds;
    std::vector<Program> fields, stored_terms;
  } programs_;
};

}  // namespace
}  // namespace hjlab::formula

HJLAB_PLUGIN(catalog) {
  catalog.add<hjlab::formula::Formula>("formula", "Your own equation, typed in the manifest");
}
