#include "run/step_modifiers.hpp"

#include "hjlab/pointwise.hpp"
#include "run/states.hpp"

namespace hjlab {

Words kept_fields(const Method& method) {
  Words names;
  for (const Modifier* modifier : method.modifiers) {
    const Words its = modifier->traits().kept_fields;
    names.insert(names.end(), its.begin(), its.end());
  }
  return names;
}

StepModifiers::StepModifiers(const Method& method, Semidiscretisation& system)
    : method_(method), system_(system), kept_(kept_fields(method).size()) {
  for (Buffer& field : kept_) {
    allocate_state(field, system.shape.component_stride);
  }
}

void StepModifiers::apply(const Modifier& modifier, std::size_t first_kept, double* state,
                          const double* before, double t, double dt) {
  const std::size_t stride = system_.shape.component_stride;
  const std::size_t kept_count = modifier.traits().kept_fields.size();
  const std::string what = "φ after " + modifier.plugin_name();
  system_.for_each_batch(t, [&](const ProblemBatch& batch, std::size_t offset, int) {
    // A modifier writes whole vectors, which in the state would reach another thread's points.
    const std::size_t count = batch.points.count;
    const auto copy_of = [&](const double* values) {
      double* copy = batch.scratch.take();
      std::fill_n(std::copy_n(values + offset, count, copy), padding, values[offset + count - 1]);
      return copy;
    };
    std::vector<double*> kept;
    for (std::size_t k = 0; k < kept_count; ++k) {
      kept.push_back(copy_of(kept_[first_kept + k].data()));
    }
    StepEnd end{batch};
    end.dt = dt;
    end.before = before + offset;
    end.phi = copy_of(state);
    end.points.phi = end.phi;
    end.kept = kept;
    // Of several derivatives along one axis, the first stands for the gradient.
    PerAxis<double*> stored{};
    for (std::size_t k = system_.shape.derivative_axes.size(); k > 0; --k) {
      stored[system_.shape.derivative_axes[k - 1]] = state + k * stride;
    }
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      end.gradient[axis] = stored[axis] != nullptr ? copy_of(stored[axis]) : nullptr;
    }

    modifier.blame([&] { modifier.constrain(end); });

    require_finite(what.c_str(), batch.points, end.phi);
    std::copy_n(end.phi, count, state + offset);
    for (int axis = 0; axis < batch.dimension(); ++axis) {
      if (stored[axis] != nullptr) {
        std::copy_n(end.gradient[axis], count, stored[axis] + offset);
      }
    }
    for (std::size_t k = 0; k < kept_count; ++k) {
      std::copy_n(kept[k], count, kept_[first_kept + k].data() + offset);
    }
  });
}

void StepModifiers::constrain(double* state, const double* before, double t, double dt) {
  for (const Modifier* modifier : method_.modifiers) {
    if (const ModifierTraits traits = modifier->traits();
        traits.constrains && traits.kept_fields.empty()) {
      apply(*modifier, 0, state, before, t, dt);
    }
  }
  system_.pin(state, t);
}

void StepModifiers::keep(double* state, const double* before, double t, double dt) {
  std::size_t first_kept = 0;
  for (const Modifier* modifier : method_.modifiers) {
    const ModifierTraits traits = modifier->traits();
    if (traits.constrains && !traits.kept_fields.empty()) {
      apply(*modifier, first_kept, state, before, t, dt);
    }
    first_kept += traits.kept_fields.size();
  }
}

bool StepModifiers::rewrite(double* state, double t, std::int64_t steps) {
  bool has_rewritten = false;
  for (const Modifier* modifier : modifiers_with(&ModifierTraits::rewrites, method_)) {
    if (!modifier->is_due(steps)) {
      continue;
    }
    const Layout& layout = system_.shape.layout;
    const std::span<double> phi(state, layout.points());
    modifier->blame([&] {
      modifier->rewrite({method_.setup, layout, t, phi, &method_.problem});
      if (!std::all_of(phi.begin(), phi.end(), [](double value) { return std::isfinite(value); })) {
        throw std::runtime_error("it wrote a φ that is not finite");
      }
    });
    has_rewritten = true;
  }
  return has_rewritten;
}

}  // namespace hjlab
