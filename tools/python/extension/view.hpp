// _core.View: an On, for hjlab.On. Arrays cross as copies, so Python cannot outlive or harm a
// state.
#pragma once

#include <thread>

#include "bindings.hpp"
#include "hjlab/on.hpp"

namespace hjlab::python {

/// One call of a member of a scheme.
struct SchemeCall {
  std::thread::id thread = std::this_thread::get_id();
};

class View {
 public:
  View(On on, std::weak_ptr<const SchemeCall> call) : on_(std::move(on)), call_(std::move(call)) {}

  /// Throws if the call has ended, or belongs to another thread.
  const On& on() const;
  View showing(On other) const { return {std::move(other), call_}; }

 private:
  On on_;
  std::weak_ptr<const SchemeCall> call_;
};

OutputArray to_numpy(const Array& array);
/// On the grid's box if it has the grid's shape, and else in one row.
Array unknowns_from(const InputArray& values, const Grid& grid);

}  // namespace hjlab::python
