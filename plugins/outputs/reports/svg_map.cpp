// Colour is a small PNG inside the SVG; contours and axes are vectors.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "../base64.hpp"
#include "colour_map.hpp"
#include "contours.hpp"
#include "svg.hpp"

namespace hjlab::reports {
namespace {

constexpr std::size_t most_contour_points = 12000;

std::string svg_image(const std::string& png, Point across, Point upwards, bool is_smooth) {
  return fmt::format(
      R"(<image x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" preserveAspectRatio="none"{} )"
      R"(xlink:href="data:image/png;base64,{}"/>)",
      across[0], upwards[1], across[1] - across[0], upwards[0] - upwards[1],
      is_smooth ? "" : R"( image-rendering="optimizeSpeed" style="image-rendering:pixelated")",
      base64(png));
}

std::string colour_bar(const Map& map, Point across, Point upwards) {
  std::string svg = svg_image(colour_bar_png(map), across, upwards, false);
  std::string lines = fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", across[0], upwards[0],
                                  across[1], upwards[1], across[0]);
  const Scale scale = colour_scale(map, upwards);
  for (const auto& [value, label, width] : scale.ticks()) {
    lines += fmt::format("M{:.1f} {:.1f}h{}", across[1], scale(value), width > 0 ? 4 : 2);
    svg += width > 0 ? svg_text({across[1] + 6, scale(value) + 4.5}, "start", label.svg) : "";
  }
  return svg + R"(<path fill="none" stroke="#222" stroke-width=".8" d=")" + lines + "\"/>";
}

std::string contour_lines(const Map& map, const Scale& x, const Scale& y) {
  std::string zero;
  std::string others;
  for (const Contour& contour : contours_of(map, most_contour_points)) {
    (contour.level == 0 ? zero : others) += svg_path(contour.points, x, y);
  }
  return fmt::format(
      R"(<g fill="none"><path stroke="#fff" stroke-width=".6" opacity=".75" d="{0}"/>)"
      R"(<path stroke="#fff" stroke-width="3" d="{1}"/>)"
      R"(<path stroke="#000" stroke-width="1.6" d="{1}"/></g>)",
      others, zero);
}

}  // namespace

std::string svg_of(const Map& map, const Text& title) {
  const Point wide = map.x.extent();
  const Point tall = map.y.extent();
  constexpr Point tallest{340, 10};
  const double left_margin = std::max(svg_left_margin(Scale(tall, false, tallest)), 56.0);
  const double right_margin = std::max(widest_label(colour_scale(map, tallest).ticks()) + 32, 84.0);
  const double room = std::max(figure_width - left_margin - right_margin, 100.0);
  const double width = std::min(room, 330 / aspect_of(map));
  const double left = left_margin + (room - width) / 2;
  const Scale x(wide, false, {left, left + width});
  const Scale y(tall, false, {10 + width * aspect_of(map), 10});
  const bool has_contours = map.look == Map::Look::contoured;
  return svg_picture(y.page()[0] + 48, title,
                     svg_image(png_of(map), x.page(), y.page(), has_contours) +
                         (has_contours ? contour_lines(map, x, y) : "") +
                         svg_axes(x, symbol_of(map.x.axis), y, symbol_of(map.y.axis), false) +
                         colour_bar(map, {left + width + 10, left + width + 22}, y.page()));
}

}  // namespace hjlab::reports
