#include "view.hpp"

#include "hjlab/communicator.hpp"
#include "raised.hpp"

namespace hjlab::python {
namespace {

std::vector<std::size_t> extents_of(const Box& box) {
  return {box.extent.begin(), box.extent.begin() + box.dimension};
}

Box row_of(std::size_t count) { return {1, {}, {static_cast<std::ptrdiff_t>(count)}}; }

/// The values of `count` arrays on a box, one after another.
Arrays arrays_from(const InputArray& values, const Box& box, std::size_t count) {
  if (box.size() == 0 || values.size() != count * box.size()) {
    throw InputError("an array is empty, or has the wrong size");
  }
  Arrays arrays;
  for (std::size_t n = 0; n < count; ++n) {
    arrays.emplace_back(box, values_of(values).subspan(n * box.size(), box.size()));
  }
  return arrays;
}

Array scalar_on(const Box& box, const InputArray& values) { return arrays_from(values, box, 1)[0]; }
Array on_grid(const On& on, const InputArray& phi) { return scalar_on(on.grid().box(), phi); }
Arrays vector_on(const On& on, const InputArray& p) {
  return arrays_from(p, on.box(), on.dimension());
}
Arrays points_from(const On& on, const InputArray& x) {
  return arrays_from(x, row_of(x.size() / on.dimension()), on.dimension());
}

OutputArray stacked(const Arrays& vector) {
  const std::size_t size = vector[0].size();
  Numbers values(vector.size() * size);
  for (std::size_t axis = 0; axis < vector.size(); ++axis) {
    vector[axis].copy_to(values.data() + axis * size);
  }
  std::vector<std::size_t> shape = extents_of(vector[0].box());
  shape.insert(shape.begin(), vector.size());
  return to_numpy(std::move(values), shape);
}

template <class Entry>
nb::tuple per_axis(const On& on, Entry entry) {
  nb::list entries;
  for (int axis = 0; axis < on.dimension(); ++axis) {
    entries.append(entry(axis));
  }
  return nb::tuple(entries);
}

/// Binds `service(on, arguments…)`. A wrong use is a ValueError, and any other failure a RunError.
template <class... Arguments, class Service>
void offer(nb::class_<View>& type, const char* name, Service service) {
  type.def(name, [service](const View& view, Arguments... arguments) {
    const On& on = view.on();
    try {
      if constexpr (std::is_same_v<decltype(service(on, arguments...)), On>) {
        return view.showing(service(on, arguments...));
      } else {
        return service(on, arguments...);
      }
    } catch (const std::logic_error& misuse) {
      throw InputError(misuse.what());
    } catch (const InputError&) {
      throw;
    } catch (const std::runtime_error& failure) {
      Raised::rethrow_cause_of(std::current_exception());
      throw RunFailure(failure.what());
    }
  });
}

void bind_facts(nb::class_<View>& type) {
  offer(type, "t", [](const On& on) { return on.t(); });
  offer(type, "x", [](const On& on) { return stacked(on.x()); });
  offer(type, "phi", [](const On& on) {
    return on.phi().is_empty() ? std::nullopt : std::optional(to_numpy(on.phi()));
  });
  offer(type, "grid_shape", [](const On& on) {
    return per_axis(on, [&](int axis) { return on.grid().box().extent[axis]; });
  });
  offer(type, "spacing",
        [](const On& on) { return per_axis(on, [&](int axis) { return on.spacing(axis); }); });
  offer(type, "periodic",
        [](const On& on) { return per_axis(on, [&](int axis) { return on.is_periodic(axis); }); });
  offer(type, "dependences", [](const On& on) {
    const Traits& traits = on.method().traits;
    return std::vector{traits.uses_x, traits.uses_t, traits.uses_phi};
  });
  offer(type, "max_speed", [](const On& on) {
    const PerAxis<double> speeds = on.max_speed(on.range());
    return per_axis(on, [&](int axis) { return speeds[axis]; });
  });
}

}  // namespace

const On& View::on() const {
  const std::shared_ptr<const SchemeCall> call = call_.lock();
  if (!call || call->thread != std::this_thread::get_id()) {
    throw InputError(
        "`on` lasts only for the call that it is passed to, and serves only the thread of that "
        "call; do not keep it");
  }
  return on_;
}

OutputArray to_numpy(const Array& array) {
  Numbers values(array.size());
  array.copy_to(values.data());
  return to_numpy(std::move(values), extents_of(array.box()));
}

Array unknowns_from(const InputArray& values, const Grid& grid) {
  const bool is_on_grid = shape_of(values) == extents_of(grid.box());
  return scalar_on(is_on_grid ? grid.box() : row_of(values.size()), values);
}

void bind_view(nb::module_& module) {
  using In = const InputArray&;
  nb::class_<View> type(module, "View");
  bind_facts(type);
  offer<double>(type, "at_time", [](const On& on, double t) { return on.at(t); });
  offer<double, int>(type, "at_taylor_step", [](const On& on, double dt, int degree) {
    return on.at_taylor_step(dt, degree);
  });
  offer<In>(type, "at_points", [](const On& on, In x) { return on.at(points_from(on, x)); });
  offer<In, In>(type, "at_points_with", [](const On& on, In x, In phi) {
    return on.at(points_from(on, x), scalar_on(row_of(phi.size()), phi));
  });
  offer<In>(type, "with_phi",
            [](const On& on, In phi) { return on.with(scalar_on(on.box(), phi)); });
  offer(type, "initial", [](const On& on) { return to_numpy(on.initial()); });
  offer<In>(type, "H", [](const On& on, In p) { return to_numpy(on.H(vector_on(on, p))); });
  offer<In>(type, "speed", [](const On& on, In p) { return stacked(on.speed(vector_on(on, p))); });
  offer<In, In>(type, "flux", [](const On& on, In minus, In plus) {
    return to_numpy(on.flux(OneSidedArrays{vector_on(on, minus), vector_on(on, plus)}));
  });
  offer<In, int>(type, "padded", [](const On& on, In phi, int width) {
    return to_numpy(on.padded(on_grid(on, phi), width));
  });
  offer<In>(type, "one_sided", [](const On& on, In phi) {
    const OneSidedArrays p = on.one_sided(on_grid(on, phi));
    return std::pair(stacked(p.minus), stacked(p.plus));
  });
  offer<In>(type, "second_order",
            [](const On& on, In phi) { return to_numpy(on.second_order(on_grid(on, phi))); });
  offer<In, In>(type, "interpolate", [](const On& on, In phi, In x) {
    return to_numpy(on.interpolate(on_grid(on, phi), points_from(on, x)));
  });
  offer<In, double>(type, "integrate", [](const On& on, In u, double dt) {
    return to_numpy(on.integrate(unknowns_from(u, on.grid()), dt));
  });
}

}  // namespace hjlab::python
