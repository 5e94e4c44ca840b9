#include "preview_file.hpp"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "hjlab/atomic_file.hpp"

namespace hjlab::reports {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Samples, axis, count, first, step)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Slice, x, y, cut, fields)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Preview, time, slices)

namespace {

using nlohmann::json;
namespace fs = std::filesystem;

constexpr int preview_format = 1;

bool is_sound(const Slice& slice) {
  const auto spans = [](const Samples& samples) {
    return samples.count >= 1 && samples.count <= 65536 && samples.step > 0 &&
           std::isfinite(samples.at(static_cast<double>(samples.count)));
  };
  return spans(slice.x) && spans(slice.y) && slice.fields.contains("phi") &&
         std::ranges::all_of(slice.fields, [&](const auto& field) {
           return field.second.size() == slice.x.count * slice.y.count;
         });
}

}  // namespace

void save_preview(const Preview& preview, const std::string& path) {
  Preview compact = preview;
  // CBOR stores a number in four bytes when that loses nothing, and a colour needs no more.
  for (Slice& slice : compact.slices) {
    for (auto& field : slice.fields) {
      const auto [least, most] = std::ranges::minmax(field.second);
      // Under a large offset, seven digits would turn smooth data into steps.
      const bool needs_all_digits = slice.is_line() || most - least < 1e-2 * std::abs(most);
      for (double& value : field.second) {
        value = needs_all_digits || std::abs(value) > 1e38 ? value : static_cast<float>(value);
      }
    }
  }
  json document = compact;
  document["format"] = preview_format;
  std::string bytes;
  json::to_cbor(document, bytes);
  write_file(path, bytes);
}

Preview load_preview(const std::string& folder, const std::string& file) {
  const fs::path relative = fs::path(file).lexically_normal();
  if (relative.empty() || relative.is_absolute() || *relative.begin() == "..") {
    throw std::runtime_error("it lies outside the study's folder");
  }
  if (std::error_code ignored; !fs::is_regular_file(folder / relative, ignored)) {
    throw std::runtime_error("it is missing");
  }
  try {
    std::ifstream stream(folder / relative, std::ios::binary);
    const json document = json::from_cbor(stream);
    if (document.at("format") != preview_format) {
      throw std::runtime_error("a newer hjlab wrote it");
    }
    auto preview = document.get<Preview>();
    if (!preview.slices.empty() && std::ranges::all_of(preview.slices, is_sound)) {
      return preview;
    }
  } catch (const json::exception&) {
    // Reported below, like any other damage.
  }
  throw std::runtime_error("it is damaged");
}

}  // namespace hjlab::reports
