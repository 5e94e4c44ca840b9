#include <algorithm>

#include "bindings.hpp"
#include "hjlab/communicator.hpp"
#include "hjlab/expression.hpp"
#include "hjlab/interpolation.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/workers.hpp"
#include "raised.hpp"
#include "study/run/interrupt.hpp"
#include "study/storage/build_info.hpp"
#include "watch.hpp"

namespace hjlab::python {
namespace {

OutputArray interpolate(const InputArray& values, const Numbers& origin, const Numbers& spacing,
                        const std::vector<bool>& periodic, const InputArray& points, int degree) {
  const auto dimension = static_cast<int>(values.ndim());
  Interpolation interpolation{
      {.dimension = dimension, .shape = shape_of(values), .origin = origin, .spacing = spacing}};
  std::copy(periodic.begin(), periodic.end(), interpolation.is_periodic.begin());
  std::vector<double> found(points.shape(0));
  Watch(1).run(nb::none(), [&] {
    for (std::size_t n = 0; n < found.size(); ++n) {
      if (n % 64 == 0) {
        check_interrupt();
      }
      Position x{};
      std::copy_n(points.data() + n * dimension, dimension, x.begin());
      found[n] = interpolation.value(values_of(values), x, degree);
    }
  });
  return to_numpy(std::move(found), {points.shape(0)});
}

void translate(const std::exception_ptr& thrown, void* run_error) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Raised& raised) {
    raised.restore();
  } catch (const InputError& error) {
    PyErr_SetObject(PyExc_ValueError, to_text(error.what()).ptr());
  } catch (const RunFailure& error) {
    PyErr_SetObject(static_cast<PyObject*>(run_error), to_text(error.what()).ptr());
  } catch (const PluginError& error) {
    PyErr_SetObject(static_cast<PyObject*>(run_error), to_text(error.what()).ptr());
  }
}

}  // namespace

std::shared_ptr<const Registry> load_plugins(const Words& folders) {
  auto registry = Registry::cached(plugin_search_path(folders));
  for (const std::string& warning : registry->warnings()) {
    nb::module_::import_("warnings").attr("warn")(to_text(warning));
  }
  return registry;
}

}  // namespace hjlab::python

NB_MODULE(_core, module) {
  using namespace hjlab;
  leave_signals_alone();
  // A daemon thread or a traceback may hold a solver until the interpreter ends.
  nanobind::set_leak_warnings(false);
  PyObject* run_error = PyErr_NewExceptionWithDoc(
      "hjlab.RunError", "A run has failed. The message says why.", PyExc_RuntimeError, nullptr);
  module.attr("RunError") = nanobind::handle(run_error);
  nanobind::register_exception_translator(python::translate, run_error);

  module.def("version", [] { return build_info::version; });
  module.def("constant", [](const std::string& formula) { return evaluate_constant(formula); });
  module.def("prefix", installation_prefix);
  module.def("interpolate", python::interpolate);
  python::bind_distance(module);
  python::bind_run(module);
  python::bind_study(module);
  python::bind_verify(module);
  python::bind_view(module);
}
