// Raised: an exception of the user's Python code, on its way through C++.
#pragma once

#include <exception>
#include <memory>

#include "conversion.hpp"

namespace hjlab::python {

/// A Python object that may be copied and dropped without the GIL.
using SharedObject = std::shared_ptr<nb::object>;
SharedObject shared(nb::object object);

/// It travels nested in the C++ exceptions that it causes, and reaches Python again unchanged.
class Raised : public std::exception {
 public:
  /// Takes the exception out of `error`.
  explicit Raised(nb::python_error& error);

  const char* what() const noexcept override { return "an exception in Python"; }
  nb::handle exception() const { return *exception_; }
  /// Makes it Python's present error, and lets go of it, since its traceback may hold the run.
  void restore() const;

  /// Throws the one that caused `failure`, if there is one that has not yet been restored.
  static void rethrow_cause_of(const std::exception_ptr& failure);

 private:
  SharedObject exception_;
};

}  // namespace hjlab::python
