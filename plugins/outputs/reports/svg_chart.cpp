#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "svg.hpp"

namespace hjlab::reports {
namespace {

using Look = Series::Look;

constexpr Point upwards{262, 10};

/// Paths from the marker's centre: circle, square, triangle, diamond, then more triangles and a
/// bow.
constexpr std::array<const char*, colours.size()> markers{"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z",
                                                          "m-2.7-2.7h5.4v5.4h-5.4z",
                                                          "m0-3.9 3.4 5.9h-6.8z",
                                                          "m0-3.8 3.8 3.8-3.8 3.8-3.8-3.8z",
                                                          "m0 3.9 3.4-5.9h-6.8z",
                                                          "m3.9 0-5.9 3.4v-6.8z",
                                                          "m-3.9 0 5.9 3.4v-6.8z",
                                                          "m-3-3h6l-6 6h6z"};
constexpr std::array<const char*, colours.size()> dashes{"none", "7 3",  "2 2", "8 2 2 2",
                                                         "4 4",  "12 3", "1 3", "8 2 2 2 2 2"};

/// Open markers among marked lines are larger, so that they ring the points that they agree with.
std::string draw(const Series& series, const std::string& path, const Curve& on_page,
                 double open_size) {
  const std::string colour = std::string("#") + colours[series.style];
  const auto line = [&](const std::string& stroke, double width, const char* dash) {
    return fmt::format(
        R"(<path fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}" d="{}"/>)", stroke,
        width, dash, path);
  };
  const auto marks = [&](const std::string& fill, double size) {
    std::string shapes;
    for (const auto& [x, y] : on_page) {
      shapes += fmt::format("M{:.1f} {:.1f}{}", x / size, y / size, markers[series.style]);
    }
    return fmt::format(
        R"~(<path fill="{}" stroke="{}" stroke-width="{:.2f}" transform="scale({})" d="{}"/>)~",
        fill, colour, 1 / size, size, shapes);
  };
  switch (series.look) {
    case Look::line:
      return line(colour, 1.5, dashes[series.style]);
    case Look::marked_line:
      return line(colour, 1.4, "none") + marks(colour, 1);
    case Look::open_markers:
      return marks("none", open_size);
    case Look::exact:
      return line("#000", 1.1, "none");
    case Look::guide:
      break;
  }
  const Point middle{(on_page.front()[0] + on_page.back()[0]) / 2 + 5,
                     (on_page.front()[1] + on_page.back()[1]) / 2 + 13};
  return line("#555", 1, "5 3") + R"(<g fill="#555" font-size="12">)" +
         svg_text(middle, "start", escape_xml(series.label)) + "</g>";
}

}  // namespace

std::string svg_of(const Chart& chart, const Text& title) {
  const Scale y = scale_of(chart, 1, upwards);
  const double overhang = widest_label(scale_of(chart, 0, {0, figure_width}).ticks()) / 2;
  const Scale x = scale_of(
      chart, 0, {std::max(svg_left_margin(y), 66.0), figure_width - std::max(overhang, 14.0)});
  const bool is_sparse = chart.series.back().points.size() < 20;
  const double open_size = chart.x.is_logarithmic ? 1.9 : is_sparse ? 1.4 : 0.9;
  std::string svg = svg_axes(x, chart.x.label, y, chart.y.label, true);
  std::size_t longest = 0;
  for (const Series& series : chart.series) {
    Curve on_page;
    for (const Point& point : series.points) {
      on_page.push_back({x(point[0]), y(point[1])});
    }
    svg += draw(series, svg_path(series.points, x, y), on_page, open_size);
    longest = std::max(longest, character_count(series.label));
  }

  // The legend stands below the axes, where it can hide nothing.
  const std::size_t columns = longest > 24 ? 1 : 2;
  std::size_t entries = 0;
  double baseline = upwards[0] + 40;
  for (const Series& series : chart.series) {
    if (series.look == Look::guide || series.label.empty()) {
      continue;
    }
    const std::size_t row = entries / columns;
    const double left = entries++ % columns == 0 ? 20 : 220;
    baseline = upwards[0] + 62 + 18 * static_cast<double>(row);
    svg += draw(series, fmt::format("M{} {}h26", left, baseline - 4), {{left + 13, baseline - 4}},
                open_size);
    svg += R"(<g font-size="12">)" +
           svg_text({left + 32, baseline}, "start",
                    escape_xml(shortened_among(series.label, 49, chart.series, &Series::label))) +
           "</g>";
  }
  return svg_picture(baseline + 10, title, svg);
}

}  // namespace hjlab::reports
