#include "raised.hpp"

namespace hjlab::python {

SharedObject shared(nb::object object) {
  return {new nb::object(std::move(object)), [](nb::object* held) {
            const nb::gil_scoped_acquire acquired;
            delete held;
          }};
}

Raised::Raised(nb::python_error& error) {
  // Before Python 3.12, an error may be only a type and its arguments.
  error.restore();
  PyObject *type = nullptr, *value = nullptr, *traceback = nullptr;
  PyErr_Fetch(&type, &value, &traceback);
  PyErr_NormalizeException(&type, &value, &traceback);
  if (traceback != nullptr) {
    PyException_SetTraceback(value, traceback);
  }
  Py_XDECREF(type);
  Py_XDECREF(traceback);
  exception_ = shared(nb::steal(value));
}

void Raised::restore() const {
  PyObject* value = exception_->release().ptr();
  PyErr_Restore(Py_NewRef(Py_TYPE(value)), value, PyException_GetTraceback(value));
}

void Raised::rethrow_cause_of(const std::exception_ptr& failure) {
  for (std::exception_ptr link = failure; link;) {
    try {
      std::rethrow_exception(link);
    } catch (const Raised& raised) {
      if (raised.exception().is_valid()) {
        throw;
      }
      link = nullptr;
    } catch (const std::nested_exception& outer) {
      link = outer.nested_ptr();
    } catch (...) {
      link = nullptr;
    }
  }
}

}  // namespace hjlab::python
