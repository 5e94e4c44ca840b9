#include "hjlab/stage_moments.hpp"

namespace hjlab {

StageTime stage_with(const StageMoments& moments, double time, double t, double dt) {
  StageTime stage(time);
  const auto [one, first, second, third] = moments;
  if (first != 0 || second != 0 || third != 0) {
    stage.samples = StageTime::max_samples;
    stage.times = {t, t + dt / 3, t + 2 * dt / 3, t + dt};
    stage.weights = {one - 5.5 * first + 9 * second - 4.5 * third,
                     9 * first - 22.5 * second + 13.5 * third,
                     -4.5 * first + 18 * second - 13.5 * third, first - 4.5 * second + 4.5 * third};
  }
  return stage;
}

}  // namespace hjlab
