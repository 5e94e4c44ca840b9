#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "svg.hpp"

namespace hjlab::reports {

double svg_left_margin(const Scale& y) { return std::max(widest_label(y.ticks()), 20.0) + 32; }

std::string svg_axes(const Scale& x, const Text& x_label, const Scale& y, const Text& y_label,
                     bool has_grid) {
  const auto [left, right] = x.page();
  const auto [bottom, top] = y.page();
  std::string lines =
      fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", left, top, right, bottom, left);
  std::string grid;
  std::string labels;
  for (const auto& [value, label, width] : x.ticks()) {
    lines += fmt::format("M{:.1f} {:.1f}v{}", x(value), bottom, label.svg.empty() ? 2.5 : 5);
    if (!label.svg.empty()) {
      grid += fmt::format("M{:.1f} {:.1f}V{:.1f}", x(value), bottom, top);
      labels += svg_text({x(value), bottom + 20}, "middle", label.svg);
    }
  }
  for (const auto& [value, label, width] : y.ticks()) {
    lines += fmt::format("M{:.1f} {:.1f}h-{}", left, y(value), label.svg.empty() ? 2.5 : 5);
    if (!label.svg.empty()) {
      grid += fmt::format("M{:.1f} {:.1f}H{:.1f}", left, y(value), right);
      labels += svg_text({left - 8, y(value) + 4.5}, "end", label.svg);
    }
  }
  return (has_grid ? R"(<path stroke="#e6e6e6" stroke-width=".7" d=")" + grid + "\"/>" : "") +
         R"(<path fill="none" stroke="#222" stroke-width=".8" d=")" + lines + "\"/>" + labels +
         R"(<g font-size="15">)" +
         svg_text({(left + right) / 2, bottom + 39}, "middle", x_label.svg) +
         fmt::format(R"~(<g transform="translate({:.1f} {:.1f}) rotate(-90)">{}</g></g>)~",
                     left - svg_left_margin(y) + 14, (top + bottom) / 2,
                     svg_text({0, 0}, "middle", y_label.svg));
}

std::string svg_path(const Curve& curve, const Scale& x, const Scale& y) {
  std::string path;
  for (const Point& point : curve) {
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? "M" : " ", x(point[0]), y(point[1]));
  }
  return path;
}

std::string svg_text(Point at, const char* anchor, const std::string& svg) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", at[0], at[1],
                     anchor, svg);
}

std::string svg_picture(double height, const Text& title, const std::string& content) {
  // The title's own < are escaped, so each that is left opens a tag.
  std::string plain = title.html;
  for (std::size_t tag = 0; (tag = plain.find('<', tag)) != std::string::npos;) {
    plain.erase(tag, plain.find('>', tag) + 1 - tag);
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
      R"(width="{0}" height="{1:.0f}" viewBox="0 0 {0} {1:.0f}" role="img" font-size="13" )"
      R"(font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round"><title>{2}</title>)"
      R"(<rect width="100%" height="100%" fill="#fff"/>{3}</svg>)"
      "\n",
      figure_width, height, plain, content);
}

}  // namespace hjlab::reports
