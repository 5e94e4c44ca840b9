#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "colour_map.hpp"
#include "contours.hpp"
#include "hjlab/atomic_file.hpp"
#include "hjlab/text.hpp"
#include "latex.hpp"

namespace hjlab::reports {
namespace {

using Look = Series::Look;

/// pgfplots is slow, and holds a whole plot in TeX's memory.
constexpr std::size_t most_points_for_tex = 2500;

constexpr std::array<const char*, colours.size()> tikz_markers{
    "mark=*",
    "mark=square*",
    "mark=triangle*",
    "mark=diamond*",
    "mark=triangle*, every mark/.append style={rotate=180}",
    "mark=triangle*, every mark/.append style={rotate=270}",
    "mark=triangle*, every mark/.append style={rotate=90}",
    "mark=pentagon*"};
constexpr std::array<const char*, colours.size()> tikz_dashes{
    "solid",          "dashed",         "densely dotted", "dashdotted",
    "densely dashed", "loosely dashed", "dotted",         "dashdotdotted"};

/// About the sizes of the axes, in the pixels for which a Scale spaces its labels.
constexpr Point tex_across{0, 290};
constexpr Point tex_upwards{220, 0};

/// TeX computes with five digits, so a narrow range far from 0 is plotted from its lower end.
double plotted(const Scale& scale, double value) {
  const auto [lower, upper] = scale.range();
  const bool is_narrow = !scale.is_logarithmic() && upper - lower < 1e-2 * std::abs(lower);
  return is_narrow ? value - lower : value;
}

std::string coordinates(const Curve& curve, const Scale& x, const Scale& y) {
  std::string tex = "coordinates {";
  for (std::size_t n = 0; n < curve.size(); ++n) {
    tex += fmt::format("{}({:.7g},{:.7g})", n % 4 == 0 ? "\n  " : " ", plotted(x, curve[n][0]),
                       plotted(y, curve[n][1]));
  }
  return tex + "}";
}

std::string plot_options(const Series& series, bool rings_points) {
  const std::string colour = fmt::format("hjlab{}, ", series.style);
  switch (series.look) {
    case Look::line:
      return colour + "semithick, " + tikz_dashes[series.style];
    case Look::marked_line:
      return colour + "semithick, " + tikz_markers[series.style];
    case Look::open_markers:
      return colour + "only marks, fill opacity=0, " + tikz_markers[series.style] +
             (rings_points                ? ", mark size=4pt"
              : series.points.size() < 20 ? ", mark size=3pt"
                                          : ", mark size=1.5pt");
    case Look::exact:
      return "black";
    case Look::guide:
      break;
  }
  return "gray, dashed";
}

/// Left to itself, pgfplots would choose ticks such as 10^-1.4, or labels that overlap.
std::string axis_options(char name, const Scale& scale, const Text& label) {
  Words major;
  Words minor;
  Words labels;
  for (const Tick& tick : scale.ticks()) {
    (tick.width > 0 ? major : minor).push_back(fmt::format("{:.7g}", plotted(scale, tick.value)));
    if (tick.width > 0) {
      labels.push_back("{" + tick.label.tex + "}");
    }
  }
  return fmt::format(
      "{0}label={{{1}}}, {0}mode={2}, {0}min={3:.7g}, {0}max={4:.7g}, scaled {0} ticks=false,\n"
      "  {0}tick={{{5}}},\n  {0}ticklabels={{{6}}},\n  minor {0}tick={{{7}}}",
      name, label.tex, scale.is_logarithmic() ? "log" : "normal", plotted(scale, scale.range()[0]),
      plotted(scale, scale.range()[1]), join(major, ","), join(labels, ","), join(minor, ","));
}

std::string picture_of(const Chart& chart) {
  const Scale x = scale_of(chart, 0, tex_across);
  const Scale y = scale_of(chart, 1, tex_upwards);
  std::string tex = fmt::format(
      "\\begin{{axis}}[width=9cm, height=7cm,\n  {},\n  {},\n"
      "  legend pos=outer north east, legend cell align=left,\n"
      "  legend style={{draw=none, font=\\footnotesize}}]\n",
      axis_options('x', x, chart.x.label), axis_options('y', y, chart.y.label));
  for (const Series& series : chart.series) {
    const std::string label =
        escape_tex(shortened_among(series.label, 41, chart.series, &Series::label));
    const bool is_guide = series.look == Look::guide;
    const bool in_legend = !is_guide && !label.empty();
    tex += fmt::format(
        "\\addplot[{}{}] {}{};\n", plot_options(series, chart.x.is_logarithmic),
        in_legend ? "" : ", forget plot", coordinates(series.points, x, y),
        is_guide ? " node[midway, below right, inner sep=1pt, font=\\footnotesize] {" + label + "}"
                 : "");
    tex += in_legend ? "\\addlegendentry{{" + label + "}}\n" : "";
  }
  return tex + "\\end{axis}\n";
}

/// φ as contours in black, which leaves nothing if it has none; other fields in colour.
std::string picture_of(const Map& map, const std::string& name, const std::string& folder) {
  const double width = std::min(6.0, 7.5 / aspect_of(map));
  const double height = width * aspect_of(map);
  constexpr double pixels_per_cm = 39;
  const Scale x(map.x.extent(), false, {0, width * pixels_per_cm});
  const Scale y(map.y.extent(), false, {height * pixels_per_cm, 0});
  const auto axis = [&](const std::string& options, const std::string& plots) {
    return fmt::format(
        "\\begin{{axis}}[scale only axis, axis on top, tick align=outside, tick pos=left,\n"
        "  height={:.2f}cm, {}]\n{}\\end{{axis}}\n",
        height, options, plots);
  };
  const std::string plane = fmt::format("width={:.2f}cm,\n  {},\n  {}", width,
                                        axis_options('x', x, symbol_of(map.x.axis)),
                                        axis_options('y', y, symbol_of(map.y.axis)));
  if (map.look == Map::Look::contoured) {
    std::string plots;
    for (const Contour& contour : contours_of(map, most_points_for_tex)) {
      plots += fmt::format("\\addplot[black, {}] {}; % level {:.7g}\n",
                           contour.level == 0 ? "very thick" : "thin",
                           coordinates(contour.points, x, y), contour.level);
    }
    return plots.empty() ? "" : axis(plane, plots);
  }

  std::filesystem::create_directories(folder + "/" + bitmap_folder);
  const auto bitmap = [&](const std::string& stem, const std::string& png, const Scale& across,
                          const Scale& upwards) {
    const std::string file = fmt::format("{}/{}.png", bitmap_folder, stem);
    write_file(folder + "/" + file, png);
    return fmt::format(
        "\\addplot graphics[xmin={:.7g}, xmax={:.7g}, ymin={:.7g}, ymax={:.7g}] {{{}}};\n",
        plotted(across, across.range()[0]), plotted(across, across.range()[1]),
        plotted(upwards, upwards.range()[0]), plotted(upwards, upwards.range()[1]), file);
  };
  const Scale bar = colour_scale(map, y.page());
  // No figure's name has an underscore.
  const char* bar_name = map.look == Map::Look::magnitude ? "_errors" : "_values";
  return axis(plane, bitmap(name, png_of(map), x, y)) +
         axis(fmt::format("width=3mm, xshift={:.2f}cm, xmin=0, xmax=1, xtick=\\empty, ytick "
                          "pos=right,\n  {}",
                          width + 0.3, axis_options('y', bar, "")),
              bitmap(std::string("bar") + bar_name, colour_bar_png(map),
                     Scale({0, 1}, false, {0, 1}), bar));
}

}  // namespace

std::string figure_preamble() {
  std::string tex = "% Needs \\usepackage{pgfplots} and \\pgfplotsset{compat=1.16}\n";
  for (std::size_t n = 0; n < colours.size(); ++n) {
    tex += fmt::format("\\definecolor{{hjlab{}}}{{HTML}}{{{}}}\n", n, colours[n]);
  }
  return tex;
}

std::string figure_tex(const Figure& figure, const std::string& title, const std::string& folder) {
  const Map* map = std::get_if<Map>(&figure.content);
  const std::string picture = map != nullptr ? picture_of(*map, figure.name, folder)
                                             : picture_of(std::get<Chart>(figure.content));
  return picture.empty() ? ""
                         : fmt::format(
                               "\n\\begin{{figure}}[!htbp]\n\\centering\n\\begin{{tikzpicture}}\n{}"
                               "\\end{{tikzpicture}}\n\\caption{{{}{}}}\n\\label{{fig:hjlab-{}}}\n"
                               "\\end{{figure}}\n",
                               picture, title, figure.caption.tex, figure.name);
}

}  // namespace hjlab::reports
