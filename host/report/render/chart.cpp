#include "fissura/report/chart.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "axis_scale.hpp"
#include "fissura/base/format.hpp"

namespace fissura {
namespace {

constexpr double width = 520;
constexpr double left = 82;
constexpr double right = 494;
constexpr double top = 38;
constexpr double bottom = 298;
constexpr double letter_width = 8.6;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const char* colour_of(int colour) {
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                               "#e69f00", "#222222", "#56b4e9"};
  return colour < 0 ? "#666666" : colours.at(static_cast<std::size_t>(colour) % colours.size());
}

std::string shade(double level) {
  const auto mix = [&](double light, double dark) {
    return static_cast<int>(std::lerp(light, dark, std::clamp(level, 0.0, 1.0)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", mix(222, 8), mix(235, 48), mix(247, 107));
}

struct Label {
  std::string text;
  std::size_t letters = 0;

  Label(const std::string& whole, std::size_t most) {
    for (const char byte : whole) {
      const bool starts_letter = (static_cast<unsigned char>(byte) & 0xC0U) != 0x80;
      if (starts_letter && ++letters > most) {
        text += "…";
        break;
      }
      text += byte;
    }
    text = escape_markup(text);
  }
};

struct Point {
  double x, y;
};

/// Keeps the first, lowest, highest and last point of every strip 1.5 units wide.
std::vector<Point> thinned(const std::vector<Point>& points) {
  std::vector<Point> kept;
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(first, points.end(),
                                  [&](Point point) { return std::abs(point.x - first->x) > 1.5; });
    const auto [low, high] =
        std::minmax_element(first, end, [](Point a, Point b) { return a.y < b.y; });
    for (const auto point : {first, std::min(low, high), std::max(low, high), end - 1}) {
      if (kept.empty() || std::hypot(point->x - kept.back().x, point->y - kept.back().y) > 1.2 ||
          point + 1 == points.end()) {
        kept.push_back(*point);
      }
    }
    first = end;
  }
  return kept;
}

std::string path_of(const std::vector<Point>& points) {
  std::string path;
  for (const Point& point : points) {
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? "M" : "L", point.x, point.y);
  }
  return path;
}

std::string painted(const std::string& path, Style style, int colour) {
  if (style == Style::band) {
    return fmt::format(R"(<path d="{}" fill="{}" fill-opacity=".2"/>)", path, colour_of(colour));
  }
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-linejoin="round" {}/>)", path,
                     colour_of(colour),
                     style == Style::dots     ? R"(stroke-width="6" stroke-linecap="round")"
                     : style == Style::dashed ? R"(stroke-width="1.5" stroke-dasharray="6 4")"
                                              : R"(stroke-width="1.6")");
}

class Drawing {
public:
  explicit Drawing(const Chart& chart)
      : x_(chart.x, values(chart, &Series::x, &Patch::left, &Patch::right)),
        y_(chart.y, values(chart, &Series::y, &Patch::bottom, &Patch::top)) {
    text(width / 2, 22, Label(chart.title, 52).text, R"(text-anchor="middle" font-weight="bold")");
    draw_axes(chart);
    // An inner svg element clips what it holds.
    body_ +=
        fmt::format(R"(<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">)",
                    left - 3, top - 3, right - left + 6, bottom - top + 6);
    for (const Patch& patch : chart.patches) {
      const Point low = place(patch.left, patch.bottom);
      const Point high = place(patch.right, patch.top);
      body_ += fmt::format(R"(<path d="M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z" fill="{}"/>)", low.x,
                           low.y, high.x + 0.3, high.y - 0.3, low.x, shade(patch.level));
    }
    for (const Series& series : chart.series) {
      body_ += painted(outline(series), series.style, series.colour);
    }
    body_ += "</svg>";
    draw_legend(chart);
  }

  [[nodiscard]] double height() const { return height_; }
  [[nodiscard]] const std::string& body() const { return body_; }

private:
  static std::vector<double> values(const Chart& chart, std::vector<double> Series::*own,
                                    double Patch::*low, double Patch::*high) {
    std::vector<double> all;
    for (const Series& series : chart.series) {
      all.insert(all.end(), (series.*own).begin(), (series.*own).end());
      if (own == &Series::y) {
        all.insert(all.end(), series.y_high.begin(), series.y_high.end());
      }
    }
    for (const Patch& patch : chart.patches) {
      all.insert(all.end(), {patch.*low, patch.*high});
    }
    return all;
  }

  [[nodiscard]] Point place(double x, double y) const {
    return {std::lerp(left, right, std::clamp(x_.share(x), -2.0, 3.0)),
            std::lerp(bottom, top, std::clamp(y_.share(y), -9.0, 9.0))};
  }

  void text(double x, double y, const std::string& markup, const char* attributes) {
    body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", x, y, attributes, markup);
  }

  void draw_axes(const Chart& chart) {
    std::string grid;
    double taken = 0;
    for (const Tick& tick : x_.ticks()) {
      const double x = std::lerp(left, right, x_.share(tick.value));
      const double half = letter_width * static_cast<double>(Label(tick.label, 20).letters) / 2;
      grid += fmt::format("M{:.1f} {}V{}", x, top, bottom + 4);
      if (const double middle = std::min(x, width - half); middle - half > taken) {
        text(middle, bottom + 20, tick.label, R"(text-anchor="middle")");
        taken = x + half + 6;
      }
    }
    for (const Tick& tick : y_.ticks()) {
      const double y = std::lerp(bottom, top, y_.share(tick.value));
      grid += fmt::format("M{} {:.1f}H{}", left - 4, y, right);
      text(left - 7, y + 4, tick.label,
           tick.label.size() > 6 &&
                   (chart.y.scale == Scale::linear || chart.y.marks == Marks::times)
               ? R"(text-anchor="end" font-size="10")"
               : R"(text-anchor="end")");
    }
    body_ += fmt::format(
        R"(<path d="{}" stroke="#e2e2e2"/><path d="M{} {}V{}H{}" fill="none" stroke="#444"/>)",
        grid, left, top, bottom, right);
    text((left + right) / 2, bottom + 42, Label(chart.x.label, 50).text, R"(text-anchor="middle")");
    text(-(top + bottom) / 2, 17, Label(chart.y.label, 38).text,
         R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  }

  [[nodiscard]] std::string outline(const Series& series) const {
    std::string path;
    std::vector<Point> run;
    std::vector<Point> other_side;
    const bool band = series.style == Style::band;
    for (std::size_t index = 0; index <= series.x.size(); ++index) {
      if (index < series.x.size() && x_.can_show(series.x[index]) &&
          y_.can_show(band ? series.y_high[index] : series.y[index])) {
        const Point point = place(series.x[index], series.y[index]);
        if (series.style != Style::dots || run.empty() ||
            std::hypot(point.x - run.back().x, point.y - run.back().y) >=
                (series.is_data ? (series.x.size() > 5000 ? 0.5 : 0) : 11)) {
          run.push_back(point);
        }
        if (band) {
          other_side.push_back(place(series.x[index], series.y_high[index]));
        }
      } else if (series.style != Style::dots) {
        run.insert(run.end(), other_side.rbegin(), other_side.rend());
        path += path_of(thinned(run));
        run.clear();
        other_side.clear();
      }
    }
    for (const Point& dot : run) {
      path += path_of({dot}) + "h0";
    }
    return path;
  }

  void draw_legend(const Chart& chart) {
    Point at{16, bottom + 66};
    height_ = bottom + 54;
    for (const Series& series : chart.series) {
      if (series.label.empty()) {
        continue;
      }
      const Label label(series.label, 44);
      const double room = 44 + letter_width * static_cast<double>(label.letters);
      at = at.x + room > width ? Point{16, at.y + 21} : at;
      const std::string mark =
          series.style == Style::dots   ? fmt::format("M{} {}h0", at.x + 12, at.y - 5)
          : series.style == Style::band ? fmt::format("M{} {}h24v-11h-24z", at.x, at.y)
                                        : fmt::format("M{} {}h24", at.x, at.y - 5);
      body_ += painted(mark, series.style, series.colour);
      text(at.x + 30, at.y, label.text, "");
      at.x += room;
      height_ = at.y + 12;
    }
    if (!chart.patches.empty()) {
      for (int step = 0; step < 20; ++step) {
        body_ += fmt::format(R"(<path d="M{} {}h6.3v12h-6.3z" fill="{}"/>)", 228 + 6 * step,
                             height_, shade(step / 19.0));
      }
      text(222, height_ + 11, Label(chart.lightest, 24).text, R"(text-anchor="end")");
      text(354, height_ + 11, Label(chart.darkest, 18).text, "");
      for (const ShadeMark& mark : chart.shade_marks) {
        text(231 + 114 * mark.level, height_ + 24, Label(mark.label, 6).text,
             R"(text-anchor="middle" font-size="10")");
      }
      height_ += chart.shade_marks.empty() ? 24 : 34;
    }
  }

  AxisScale x_;
  AxisScale y_;
  std::string body_;
  double height_ = 0;
};

constexpr const char* lettering = R"(font-family="sans-serif" font-size="14" fill="#222")";

} // namespace

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    const bool special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    escaped += letter == '<'   ? "&lt;"
               : letter == '>' ? "&gt;"
               : special       ? fmt::format("&#{};", static_cast<int>(letter))
                               : std::string(1, letter);
  }
  return escaped;
}

bool has_points(const Chart& chart) {
  const AxisScale x(chart.x, {});
  const AxisScale y(chart.y, {});
  return !chart.patches.empty() || std::ranges::any_of(chart.series, [&](const Series& series) {
    for (std::size_t index = 0; index < series.x.size(); ++index) {
      if (x.can_show(series.x[index]) && y.can_show(series.y[index])) {
        return true;
      }
    }
    return false;
  });
}

std::string svg_element(const Chart& chart) {
  const Drawing drawing(chart);
  return fmt::format(
      R"(<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{}" {}>{}</svg>)", width,
      drawing.height(), escape_markup(chart.title), lettering, drawing.body());
}

std::string svg_file(const std::vector<Chart>& charts) {
  std::string body;
  double height = 0;
  for (const Chart& chart : charts) {
    const Drawing drawing(chart);
    body += fmt::format(R"svg(<g transform="translate(0 {})">{}</g>)svg", height, drawing.body());
    height += drawing.height();
  }
  return fmt::format(
      R"(<svg data-generator="fissura" xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" )"
      R"(viewBox="0 0 {0} {1}" {2}><rect width="{0}" height="{1}" fill="#fff"/>{3}</svg>)"
      "\n",
      width, height, lettering, body);
}

} // namespace fissura
