// The fields and counts that a method's schemes publish.
#pragma once

#include "hjlab/method.hpp"

namespace hjlab {

struct PublishedField : Published {
  /// If not, it is the numerical Hamiltonian's.
  bool is_reconstructors = false;
  /// Its place in its plugin's list.
  int which = 0;
  /// A reconstructor's field is one axis's.
  int axis = 0;
};

std::vector<PublishedField> published_fields(const Method& method);

}  // namespace hjlab
