// Draws curves of model score against time as SVG, a panel for each corpus.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "graft/core/numbers.hpp"

namespace graft::bench {

struct Point {
  std::string label;
  double milliseconds;
  double score;
};
struct Curve {
  std::string name;
  std::vector<Point> points;
};
struct Panel {
  std::string title;
  std::vector<Curve> curves;
};

class PanelDrawing {
 public:
  static constexpr int width = 460;
  static constexpr int height = 340;

  PanelDrawing(std::ostream& out, const Panel& panel) : out_(out), panel_(panel) {
    std::vector<Point> all;
    for (const Curve& curve : panel.curves) all.insert(all.end(), curve.points.begin(), curve.points.end());
    const auto [fastest, slowest] = std::ranges::minmax(all, {}, &Point::milliseconds);
    const auto [worst, best] = std::ranges::minmax(all, {}, &Point::score);
    first_decade_ = static_cast<int>(std::floor(std::log10(fastest.milliseconds)));
    last_decade_ = static_cast<int>(std::floor(std::log10(slowest.milliseconds))) + 1;
    const double range = std::max(best.score - worst.score, 1e-3);
    decimals_ = -static_cast<int>(std::floor(std::log10(range / 4)));
    step_ = std::pow(10.0, -decimals_);
    for (const double factor : {2.0, 2.5, 2.0}) step_ *= range / step_ > 7 ? factor : 1;
    first_step_ = static_cast<int>(std::floor(worst.score / step_));
    last_step_ = static_cast<int>(std::floor(best.score / step_)) + 1;
  }

  void draw() {
    text((left + right) / 2, 20, "middle", panel_.title + ": mean model score");
    text((left + right) / 2, bottom + 36, "middle", "CPU milliseconds a sentence, without loading");
    for (int decade = first_decade_; decade <= last_decade_; ++decade) {
      const double time = std::pow(10.0, decade);
      rule(x(time), top, x(time), bottom);
      text(x(time), bottom + 16, "middle", format_fixed(time, std::max(0, -decade)));
    }
    for (int step = first_step_; step <= last_step_; ++step) {
      rule(left, y(step * step_), right, y(step * step_));
      text(left - 6, y(step * step_) + 4, "end", format_fixed(step * step_, std::max(0, decimals_)));
    }
    for (std::size_t index = 0; index < panel_.curves.size(); ++index) draw_curve(index);
  }

 private:
  static constexpr double left = 60;
  static constexpr double right = width - 20;
  static constexpr double top = 36;
  static constexpr double bottom = height - 46;

  double x(double time) const {
    return std::round(left +
                      (right - left) * (std::log10(time) - first_decade_) / (last_decade_ - first_decade_));
  }
  double y(double score) const {
    return std::round(bottom - (bottom - top) * (score / step_ - first_step_) / (last_step_ - first_step_));
  }

  void text(double at_x, double at_y, const char* anchor, const std::string& words) {
    out_ << "<text x='" << at_x << "' y='" << at_y << "' text-anchor='" << anchor << "'>" << words
         << "</text>\n";
  }
  void rule(double from_x, double from_y, double to_x, double to_y) {
    out_ << "<path stroke='#ddd' d='M" << from_x << ' ' << from_y << 'L' << to_x << ' ' << to_y << "'/>\n";
  }

  void draw_curve(std::size_t index) {
    constexpr std::array colours{"#0b62a4", "#c4500b"};
    const Curve& curve = panel_.curves[index];
    const char* colour = colours[index % colours.size()];
    out_ << "<g fill='" << colour << "'>\n<polyline fill='none' stroke-width='2' stroke='" << colour
         << "' points='";
    for (const Point& point : curve.points) out_ << x(point.milliseconds) << ',' << y(point.score) << ' ';
    out_ << "'/>\n";
    for (const Point& point : curve.points) {
      out_ << "<circle r='3' cx='" << x(point.milliseconds) << "' cy='" << y(point.score) << "'/>\n";
      text(x(point.milliseconds) - 3, y(point.score) - 7, "end", point.label);
    }
    text(right - 8, bottom - 26 + 16 * static_cast<double>(index), "end", curve.name);
    out_ << "</g>\n";
  }

  std::ostream& out_;
  const Panel& panel_;
  int first_decade_;
  int last_decade_;
  int decimals_;
  double step_;
  int first_step_;
  int last_step_;
};

/// Every panel needs a point.
inline void draw_curves(std::ostream& out, const std::vector<Panel>& panels) {
  out << "<svg xmlns='http://www.w3.org/2000/svg' font-family='sans-serif' font-size='12' width='"
      << panels.size() * PanelDrawing::width << "' height='" << PanelDrawing::height
      << "'>\n<rect width='100%' height='100%' fill='white'/>\n";
  for (std::size_t index = 0; index < panels.size(); ++index) {
    out << "<g transform='translate(" << index * PanelDrawing::width << ")'>\n";
    PanelDrawing(out, panels[index]).draw();
    out << "</g>\n";
  }
  out << "</svg>\n";
}

}  // namespace graft::bench
