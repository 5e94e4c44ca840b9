#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "hjlab/atomic_file.hpp"
#include "svg.hpp"
#include "writers.hpp"

namespace hjlab::reports {
namespace {

/// A dot keeps it apart from the folders of schemes.
constexpr const char* figure_folder = "report.figures";
/// Figures beyond this are linked, which leaves room for the text in 5 MB.
constexpr std::size_t most_bytes_of_figures = 3'500'000;

constexpr const char* head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<style>
body { font: 16px/1.5 Charter, Georgia, serif; color: #1a1a1a; background: #fff;
  max-width: 60rem; margin: 0 auto; padding: 2rem 1rem 4rem; overflow-wrap: anywhere }
h1, h2, h3 { font-family: Helvetica, Arial, sans-serif; line-height: 1.2; break-after: avoid }
h1 { font-size: 1.8rem; margin: 0 0 .8rem }
section > h1 { font-size: 1.5rem; margin-top: 3.5rem }
h2 { font-size: 1.15rem; margin: 2.4rem 0 1rem; padding-bottom: .3rem; border-bottom: 1px solid #ccc }
p { margin: .5rem 0 }
a { color: #005a8e }
sub { line-height: 0 }
.warnings { border: 1px solid #d55e00; border-left-width: 5px; background: #fff6ef;
  margin: 1.2rem 0; padding: .6rem 1rem }
.warnings ul { margin: .3rem 0 0; padding-left: 1.2rem }
.pair { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 1.8rem 2rem }
.wide { grid-column: 1 / -1 }
figure { margin: 0; break-inside: avoid }
figure svg { display: block; width: 100%; height: auto }
figcaption { font-size: .875rem; margin: .3rem 0 }
.scroll { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font: .82rem/1.4 Helvetica, Arial, sans-serif;
  font-variant-numeric: tabular-nums; border-block: 1.5px solid }
th, td { padding: .2rem .35rem; text-align: right; white-space: nowrap }
.summary :is(th, td):first-child { text-align: left; white-space: normal }
th { font-weight: normal; border-bottom: .75px solid }
dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: .25rem 1.2rem; font-size: .875rem }
dt { font-weight: bold }
dd { margin: 0 }
code, pre { font-size: .75rem; white-space: pre-wrap }
@media screen and (max-width: 46rem) {
  .pair { grid-template-columns: minmax(0, 1fr) }
  table { font-size: .74rem }
  figure:not(.wide) :is(th, td) { padding-inline: .2rem }
  dl { display: block }
  dd { margin-bottom: .5rem }
}
@media print {
  @page { margin: 18mm 15mm }
  html { font-size: 9.5pt }
  body { font-size: 10pt; max-width: none; padding: 0 }
  .scroll { overflow: visible }
  figcaption a, details, nav { display: none }
}
</style>
)";

std::string element(const char* tag, const std::string& html) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, html);
}

std::string definition(const std::string& term, const std::string& html) {
  return element("dt", escape_xml(term)) + element("dd", html);
}

std::string warnings_html(const std::vector<Remark>& warnings) {
  std::string items;
  for (const Remark& warning : warnings) {
    items += element("li", escape_xml(warning.text));
  }
  return items.empty() ? ""
                       : "<div class=\"warnings\"><b>Not every run went well.</b>" +
                             element("ul", items) + "</div>\n";
}

std::string table_html(const std::vector<Text>& header,
                       const std::vector<std::vector<Text>>& rows) {
  const auto row_html = [](const char* tag, const std::vector<Text>& cells) {
    std::string html;
    for (const Text& cell : cells) {
      html += fmt::format("<{0}>{1}</{0}>", tag, cell.html);
    }
    return element("tr", html);
  };
  std::string body;
  for (const std::vector<Text>& row : rows) {
    body += row_html("td", row);
  }
  return "<div class=\"scroll\"><table>" + element("thead", row_html("th", header)) +
         element("tbody", body) + "</table></div>";
}

std::string provenance_html(const StudyRecord& study) {
  const Provenance& build = study.provenance;
  std::string list =
      definition("hjlab", escape_xml(build.version + ", commit " + build.commit)) +
      definition("Compiler", escape_xml(build.compiler)) +
      definition("Parallelism",
                 fmt::format("ranks: {}; threads per rank: {}; doubles per vector: {}", build.ranks,
                             build.threads, build.vector_width));
  for (const PluginRecord& plugin : build.plugins) {
    list += definition(plugin.name, escape_xml(plugin.kind) + ", " +
                                        element("code", escape_xml(plugin.path)) + "<br>" +
                                        element("code", "SHA-256 " + escape_xml(plugin.sha256)));
  }
  return element("dl", list);
}

std::string manifest_html(const StudyRecord& study) {
  return element("details", element("summary", "The manifest, which runs again as it stands") +
                                element("pre", escape_xml(study.manifest)));
}

class Page {
 public:
  explicit Page(const std::string& folder) : figure_path_(folder + "/" + figure_folder) {
    std::filesystem::create_directories(figure_path_);
  }

  std::string section_html(const Section& section, bool is_first_of_its_build) {
    std::string html = element("h1", escape_xml(section.title));
    if (!section.description.empty()) {
      html += element("p", escape_xml(section.description));
    }
    html += (section.setting.html.empty() ? "" : element("p", section.setting.html)) +
            warnings_html(section.warnings);
    const auto add_part = [&](const char* heading, const std::string& content) {
      html += content.empty() ? "" : element("h2", heading) + content;
    };
    add_part("Summary", side_by_side(section.summaries));
    add_part("Results", side_by_side(section.tables));
    add_part("Convergence and cost", side_by_side(section.error_figures));
    add_part("Dispersion and dissipation", side_by_side(section.dispersion_figures));
    std::string solutions = side_by_side(section.field_figures);
    for (const std::string& omission : section.omissions) {
      solutions += element("p", escape_xml(omission));
    }
    add_part("Solutions", solutions);
    if (section.study != nullptr) {
      std::string schemes;
      for (const auto& [label, parts] : section.schemes) {
        schemes += definition(label, escape_xml(parts));
      }
      add_part("Schemes", element("dl", schemes));
      add_part("Provenance", (is_first_of_its_build ? provenance_html(*section.study) : "") +
                                 manifest_html(*section.study));
    }
    return html;
  }

 private:
  template <class Item>
  std::string side_by_side(const std::vector<Item>& items) {
    std::string html;
    for (const Item& item : items) {
      html += html_of(item);
    }
    return html.empty() ? "" : "<div class=\"pair\">\n" + html + "</div>\n";
  }

  static std::string html_of(const Summary& summary) {
    return "<figure class=\"wide summary\">" + element("figcaption", summary.caption.html) +
           table_html(summary.header, summary.rows) + "</figure>\n";
  }

  std::string html_of(const Table& table) {
    return fmt::format(
        "<figure{}><figcaption><b>Table {}.</b> {}{}.{}</figcaption>\n{}</figure>\n",
        table.source.empty() ? "" : " class=\"wide\"", ++tables_, escape_xml(table.scheme),
        table.source.empty()
            ? ""
            : escape_xml(", beside " + table.source + ". The ratio is ours over theirs"),
        table.legend.html, table_html(table.header, table.rows));
  }

  std::string html_of(const Figure& figure) {
    std::string svg = std::visit(
        [&](const auto& content) { return svg_of(content, figure.caption); }, figure.content);
    write_file(figure_path_ + "/" + figure.name + ".svg", svg);
    const bool fits = bytes_ + svg.size() <= most_bytes_of_figures;
    bytes_ += fits ? svg.size() : 0;
    return fmt::format(
        "<figure>{}<figcaption><b>Figure {}.</b> {}{} <a href=\"{}/{}.svg\">SVG</a></figcaption>"
        "</figure>\n",
        fits ? svg : "", ++figures_, figure.caption.html,
        fits ? "" : " Left out to keep this file small.", figure_folder, figure.name);
  }

  std::string figure_path_;
  std::size_t bytes_ = 0;
  int tables_ = 0;
  int figures_ = 0;
};

}  // namespace

Words write_html(const Document& document, const std::string& folder) {
  Page page(folder);
  std::string body;
  if (document.sections.size() == 1) {
    body = page.section_html(document.sections[0], true);
  } else {
    std::string contents;
    std::set<std::string> folders;
    for (std::size_t n = 0; n < document.sections.size(); ++n) {
      const Section& section = document.sections[n];
      contents +=
          fmt::format("<li><a href=\"#s{}\">{}</a>{}</li>\n", n + 1, escape_xml(section.title),
                      section.warnings.empty() ? "" : " (not every run went well)");
      // The cases of one study share their provenance.
      const bool is_new = section.study != nullptr && folders.insert(section.study->folder).second;
      body += fmt::format("<section id=\"s{}\">\n{}</section>\n", n + 1,
                          page.section_html(section, is_new));
    }
    body =
        element("h1", escape_xml(document.title)) + element("nav", element("ol", contents)) + body;
  }
  write_file(folder + "/report.html", head + element("title", escape_xml(document.title)) +
                                          "</head>\n" + element("body", body) + "</html>\n");
  return {figure_folder, "report.html"};
}

}  // namespace hjlab::reports
