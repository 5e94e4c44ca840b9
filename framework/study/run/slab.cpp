#include "study/run/slab.hpp"

#include <algorithm>
#include <sstream>

#include "hjlab/text.hpp"

namespace hjlab {

Slab::Slab(ActiveRun& whole, const Words& fields)
    : clock_(whole.run().clock()),
      layout_(whole.run().layout()),
      place_{whole.run().layout(), std::vector<std::size_t>(layout_.shape.size()),
             whole.run().ranks().rank()} {
  const Communicator& ranks = whole.run().ranks();
  const std::size_t points = layout_.points(), layers = layout_.shape[0];
  const auto cut = [&](int rank) { return (layers - 1) * rank / ranks.size(); };
  place_.first[0] = cut(ranks.rank());
  layout_.shape[0] = cut(ranks.rank() + 1) - place_.first[0] + 1;
  layout_.origin[0] += static_cast<double>(place_.first[0]) * layout_.spacing[0];
  const std::size_t begin = place_.first[0] * (points / layers), end = begin + layout_.points();

  // Only rank 0 is sure to know of a reference solution.
  std::istringstream names(ranks.broadcast_text(join(fields, "\n")));
  for (std::string name; std::getline(names, name);) {
    names_.push_back(name);
    Numbers& own = values_[name];
    Numbers piece;
    for (std::size_t first = 0; first < points; first += piece.size()) {
      piece.resize(std::min(points - first, Solution::values_per_piece));
      whole.show([&](const Solution& shown) { shown.read(name, first, piece); });
      ranks.broadcast(std::as_writable_bytes(std::span(piece)));
      for (std::size_t n = std::max(begin, first); n < std::min(end, first + piece.size()); ++n) {
        own.push_back(piece[n - first]);
      }
    }
  }
}

void Slab::read(const std::string& field, std::size_t first, std::span<double> out) const {
  if (!values_.contains(field) || first + out.size() > layout_.points()) {
    throw std::out_of_range("this rank has no such values of the field " + field);
  }
  std::copy_n(data(field) + first, out.size(), out.begin());
}

}  // namespace hjlab
