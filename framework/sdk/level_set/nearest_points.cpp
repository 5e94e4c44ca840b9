#include "nearest_points.hpp"

#include <utility>

#include "patch.hpp"

namespace hjlab::level_set {

NearestPoints::NearestPoints(const Crossings& crossings, double band, bool keeps_feet)
    : crossings_(crossings), nodes_(crossings.nodes), band_(max(band, 1)) {
  NearestCrossings nearest = nearest_crossings(crossings, keeps_feet || !crossings.is_mask);
  distance = std::move(nearest.squared_distance);
  crossing = std::move(nearest.numbers);
  is_on_patch.resize(crossing.size());
  nodes_.for_each_offset_in_parallel(
      [&](std::ptrdiff_t at) { distance[at] = crossings.phi[at] == 0 ? 0 : sqrt(distance[at]); });
  if (std::ranges::all_of(crossings.all, [](const Crossing& cut) { return cut.width == 0; })) {
    return;
  }
  feet_ = large_array(keeps_feet ? nodes_.count * nodes_.dimension : 0, 0.0);
  pieces_.reserve(crossings.all.size());
  for (const Crossing& cut : crossings.all) {
    check_interrupt();
    pieces_.push_back(piece_of(cut));
  }

  const auto own_crossings = [&](const auto& take) {
    nodes_.for_each([&](std::ptrdiff_t at, const NodeIndex& /*index*/) {
      if (is_in_band(at) && crossings.all[crossing[at]].width > 0) {
        take(crossing[at], static_cast<Number>(at));
      }
    });
  };
  std::vector<Lead> strays = search(Groups(crossings.all.size(), own_crossings), nullptr);
  const auto add_rivals = [&](std::ptrdiff_t at, const NodeIndex& index, auto& rivals) {
    for (int axis = 0; axis < nodes_.dimension && is_in_band(at); ++axis) {
      for (const int side : {-1, 1}) {
        if (const Number other = crossing[at + nodes_.step(index, axis, side)];
            is_worth_trying(other, at)) {
          rivals.push_back({other, static_cast<Number>(at)});
        }
      }
    }
  };
  follow(joined<Lead>({std::move(strays), nodes_.collect<Lead>(add_rivals)}));
}

Place NearestPoints::foot(std::ptrdiff_t at) const {
  Place place{};
  if (crossings_.phi[at] == 0) {
    std::ranges::copy(nodes_.index(at), place.begin());
  } else if (is_on_patch[at] != 0) {
    std::copy_n(&feet_[at * nodes_.dimension], nodes_.dimension, place.begin());
  } else {
    place = crossings_.place(crossings_.all[crossing[at]]);
  }
  return place;
}

/// Returns the searches that go on in other patches. Feet are added to `found`. Without it they are
/// taken at once, and no node may be in two groups.
std::vector<NearestPoints::Lead> NearestPoints::search(const Groups& by_crossing,
                                                       std::vector<Found>* found) {
  constexpr std::size_t each = 1024;
  const std::vector<Number>& members = by_crossing.members;
  const std::size_t items = (members.size() + each - 1) / each;
  std::vector<std::vector<Lead>> strays(items);
  std::vector<std::vector<Found>> feet(items);
  parallel_for(items, [&](std::size_t item, int /*worker*/) {
    const std::size_t end = std::min((item + 1) * each, members.size());
    auto group = std::ranges::upper_bound(by_crossing.first, item * each) - 1;
    for (std::size_t next = item * each; next < end; ++group) {
      const std::size_t count = std::min(group[1], end) - next;
      if (count > 0) {
        search_patch(static_cast<Number>(group - by_crossing.first.begin()),
                     {&members[next], count}, strays[item],
                     found == nullptr ? nullptr : &feet[item]);
      }
      next += count;
    }
  });
  if (found != nullptr) {
    *found = joined(feet);
  }
  return joined(strays);
}

void NearestPoints::search_patch(Number number, std::span<const Number> group,
                                 std::vector<Lead>& strays, std::vector<Found>* found) {
  const Crossing& cut = crossings_.all[number];
  const Patch patch(nodes_, crossings_.phi, nodes_.index(cut.node), cut.axis, cut.width);
  const Place start = crossings_.place(cut);
  FootSearch lanes{};
  for (std::size_t first = 0; first < group.size(); first += vector_width) {
    const std::size_t count = std::min(vector_width, group.size() - first);
    for (std::size_t lane = 0; lane < vector_width; ++lane) {
      const Number at = group[first + std::min(lane, count - 1)];
      __builtin_prefetch(&distance[at]);
      const NodeIndex index = nodes_.index(at);
      double farthest = 0;
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        const double way = nodes_.separation(axis, start[axis], static_cast<double>(index[axis]));
        lanes.from[axis].lanes[lane] = start[axis] + way;
        farthest = max(farthest, abs(way) * nodes_.spacing[axis]);
      }
      // An anchor looks a little past a face, or the zero set would bend where it meets one.
      lanes.stays_in_box.lanes[lane] = farthest <= 2 && crossings_.is_anchor(at, index) ? 0 : -1;
    }
    patch.find_feet(start, lanes);
    for (std::size_t lane = 0; lane < count; ++lane) {
      Found result{{number, group[first + lane]}, lanes.distance[lane], {}};
      for (int axis = 0; axis < nodes_.dimension; ++axis) {
        result.foot[axis] = lanes.foot[axis][lane];
      }
      if (lanes.has_strayed.lanes[lane] != 0) {
        const Number next = crossing[nodes_.offset(nodes_.nearest(result.foot))];
        if (next != number) {
          strays.push_back({next, result.lead.node});
        }
      } else if (found == nullptr) {
        take_if_nearer(result);
      } else if (result.distance <= distance[result.lead.node] + 1e-6) {
        found->push_back(result);
      }
    }
  }
}

bool NearestPoints::take_if_nearer(const Found& found) {
  const Number at = found.lead.node;
  if (!(found.distance <= distance[at] + (is_on_patch[at] != 0 ? -1e-9 : 1e-6))) {
    return false;
  }
  distance[at] = found.distance;
  is_on_patch[at] = 1;
  if (!feet_.empty()) {
    std::copy_n(found.foot.begin(), nodes_.dimension, &feet_[std::size_t{at} * nodes_.dimension]);
  }
  return true;
}

/// A node that finds a nearer foot tells its neighbours.
void NearestPoints::follow(std::vector<Lead> leads) {
  for (int round = 0; round < 16 && !leads.empty(); ++round) {
    const auto worth_trying = [&](const auto& take) {
      Lead last{0, std::numeric_limits<Number>::max()};
      for (const Lead& lead : leads) {
        if (std::exchange(last, lead) != lead && is_worth_trying(lead.crossing, lead.node)) {
          take(lead.crossing, lead.node);
        }
      }
      check_interrupt();
    };
    std::vector<Found> all;
    leads = search(Groups(crossings_.all.size(), worth_trying), &all);
    std::erase_if(all, [&](const Found& found) {
      const bool is_taken = take_if_nearer(found);
      crossing[found.lead.node] = is_taken ? found.lead.crossing : crossing[found.lead.node];
      return !is_taken;
    });
    for (const Found& found : all) {
      const Number at = found.lead.node;
      const NodeIndex index = nodes_.index(at);
      for (int axis = 0; axis < nodes_.dimension && crossing[at] == found.lead.crossing; ++axis) {
        for (const int side : {-1, 1}) {
          if (const auto next = at + nodes_.step(index, axis, side); is_in_band(next)) {
            leads.push_back({crossing[at], static_cast<Number>(next)});
          }
        }
      }
    }
  }
}

NearestPoints::Piece NearestPoints::piece_of(const Crossing& cut) const {
  Piece piece{};
  if (cut.width == 0) {
    return piece;
  }
  const Place place = crossings_.place(cut);
  const NodeIndex index = nodes_.index(cut.node);
  const double* phi = &crossings_.phi[cut.node];
  const std::ptrdiff_t edge = nodes_.step(index, cut.axis, 1);
  Place gradient{};
  double length = 0;
  for (int axis = 0; axis < nodes_.dimension; ++axis) {
    const std::ptrdiff_t back = nodes_.step(index, axis, -1), on = nodes_.step(index, axis, 1);
    const double rise =
        axis == cut.axis
            ? phi[edge] - phi[0]
            : std::lerp(phi[on] - phi[back], phi[edge + on] - phi[edge + back], cut.fraction) /
                  (back == 0 || on == 0 ? 1 : 2);
    gradient[axis] = rise / nodes_.spacing[axis];
    length = std::hypot(length, gradient[axis]);
  }
  for (int axis = 0; axis < nodes_.dimension; ++axis) {
    piece.place[axis] = static_cast<float>(place[axis]);
    piece.normal[axis] = static_cast<float>(gradient[axis] / length);
  }
  return piece;
}

bool NearestPoints::is_in_band(std::ptrdiff_t at) const {
  return distance[at] <= band_ && abs(crossings_.phi[at]) > 0;
}

/// Not if a node's foot is on the same piece already: near, and facing the same way.
inline bool NearestPoints::is_worth_trying(Number other, std::ptrdiff_t at) const {
  if (other == crossing[at]) {
    return false;
  }
  if (is_on_patch[at] == 0) {
    // An anchor beside a corner has a rule of its own.
    return crossings_.all[other].width > 0 &&
           (crossings_.all[crossing[at]].width > 0 || !crossings_.is_anchor(at, nodes_.index(at)));
  }
  const Piece &own = pieces_[crossing[at]], &theirs = pieces_[other];
  double squared_gap = 0, cosine = 0;
  for (int axis = 0; axis < nodes_.dimension; ++axis) {
    squared_gap +=
        sqr(nodes_.spacing[axis] * nodes_.separation(axis, own.place[axis], theirs.place[axis]));
    cosine += own.normal[axis] * theirs.normal[axis];
  }
  return (squared_gap > sqr(2.4) || cosine < 0.8) && crossings_.all[other].width > 0;
}

}  // namespace hjlab::level_set
