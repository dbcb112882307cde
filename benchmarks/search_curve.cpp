// Model score against CPU time over a range of beams, for graft and Travatar on one model. See
// docs/search.md.
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <numeric>

#include "support/curve_plot.hpp"
#include "support/process.hpp"
#include "support/text_rescoring.hpp"

namespace graft::bench {
namespace {

namespace fs = std::filesystem;
using Flags = std::map<std::string, std::string>;

constexpr const char* usage =
    "usage: GRAFT_DATA=FOLDER bench-search_curve [--graft PROGRAM] [--travatar PROGRAM] [--svg FILE]\n"
    "         [--pairs en-ja,en-fr] [--beams 10,30,100,300,1000,5000] [--pops 30,100,300,1000] [--work "
    "FOLDER]";
constexpr double tolerance = 0.001;

std::string read_text(const fs::path& path) {
  const std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  return (std::ostringstream() << file.rdbuf()).str();
}

/// N-best lines, one a sentence. Travatar puts the total in field 2, and graft in field 3.
struct Answers {
  Answers(const std::string& text, std::size_t total_field) {
    for (const std::string& line : split(text, "\n")) {
      const Words fields = split(line, " ||| ");
      words.push_back(split(fields.at(1)));
      scores.push_back(std::stod(fields.at(total_field)));
    }
  }
  double mean() const {
    return std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(scores.size());
  }
  std::vector<Words> words;
  std::vector<double> scores;
};

class Comparison {
 public:
  Comparison(const Flags& flags, const fs::path& data, const std::string& pair)
      : flags_(flags),
        pair_(pair),
        reference_(data / "reference" / pair),
        work_(fs::path(flags.at("--work")) / pair),
        trees_(read_text(data / "data" / pair / "test.en.ptb")),
        best_(read_text(reference_ / "test.best.txt"), 2) {
    fs::create_directories(work_);
    for (const std::string name : {"rules", "lm.arpa"}) {
      start({"sh", "-c", "gzip -dc \"$0\" > \"$1\"", reference_ / (name + ".gz"), work_ / name}).run("");
    }
    start({flags.at("--graft"), "import", "--rules", work_ / "rules", "--lm", work_ / "lm.arpa", "--weights",
           reference_ / "weights.txt", "--model", work_ / "model"})
        .run("");
  }

  /// False if the text files do not confirm a score.
  bool run(std::vector<Panel>& panels) const {
    std::printf("\n%s\n%-16s %8s %11s %8s %6s %6s %8s %7s\n", pair_.c_str(), "search", "CPU s", "sentences/s",
                "loss", "errors", "higher", "load s", "peak MB");
    Curve ours{"graft, by beam", {}};
    Answers last = best_;
    for (const std::string& beam : split(flags_.at("--beams"), ",")) {
      const Timed timed =
          start_graft({"--nbest", "1", "--threads", "1", "--beam", beam}).run(trees_, best_.scores.size());
      last = Answers(timed.output, 3);
      ours.points.push_back(report("graft", beam, timed, last));
    }
    Panel& panel = panels.emplace_back(Panel{pair_, {ours}});
    if (!flags_.at("--travatar").empty()) {
      panel.curves.push_back(run_travatar());
      for (const Point& theirs : panel.curves.back().points) report_lead(ours, theirs);
    }
    report_wide_beam();
    return confirm(last);
  }

 private:
  Process start(Words command) const { return {std::move(command), work_ / "log"}; }

  Process start_graft(const Words& options) const {
    Words command{flags_.at("--graft"), "translate", "--model", work_ / "model"};
    command.insert(command.end(), options.begin(), options.end());
    return start(command);
  }

  Curve run_travatar() const {
    Curve curve{"Travatar, by pop limit", {}};
    std::string weights = read_text(reference_ / "weights.txt");
    std::ranges::replace(weights, '\n', ' ');
    weights.erase(weights.find_last_not_of(' ') + 1);
    for (const std::string& pops : split(flags_.at("--pops"), ",")) {
      const Timed timed =
          start({flags_.at("--travatar"), "-tm_file", work_ / "rules", "-lm_file", work_ / "lm.arpa",
                 "-weight_vals", weights, "-config_file", "/dev/null", "-buffer", "false", "-search", "inc",
                 "-pop_limit", pops, "-debug", "0", "-nbest_out", work_ / "travatar.txt"})
              .run(trees_, best_.scores.size());
      curve.points.push_back(report("Travatar", pops, timed, Answers(read_text(work_ / "travatar.txt"), 2)));
    }
    return curve;
  }

  Point report(const char* program, const std::string& effort, const Timed& timed,
               const Answers& answers) const {
    if (answers.scores.size() != best_.scores.size())
      throw std::runtime_error("some sentences have no answer");
    int errors = 0;
    int higher = 0;
    for (std::size_t i = 0; i < best_.scores.size(); ++i) {
      errors += answers.scores[i] < best_.scores[i] - tolerance ? 1 : 0;
      higher += answers.scores[i] > best_.scores[i] + tolerance ? 1 : 0;
    }
    const auto count = static_cast<double>(best_.scores.size());
    std::printf("%-9s %6s %8.2f %11.0f %8.4f %6d %6d %8.3f %7.0f\n", program, effort.c_str(), timed.cpu,
                count / timed.cpu, best_.mean() - answers.mean(), errors, higher, timed.loading_cpu,
                timed.peak_megabytes);
    std::fflush(stdout);
    return {effort, 1000 * timed.cpu / count, answers.mean()};
  }

  static void report_lead(const Curve& ours, const Point& theirs) {
    const auto match =
        std::ranges::find_if(ours.points, [&](const Point& point) { return point.score >= theirs.score; });
    if (match == ours.points.end()) {
      std::printf("no beam reaches the mean score of %s pops\n", theirs.label.c_str());
    } else {
      std::printf("beam %s reaches the mean score of %s pops, %.1f times as fast\n", match->label.c_str(),
                  theirs.label.c_str(), theirs.milliseconds / match->milliseconds);
    }
  }

  /// The least of three turns, since these are ratios of short times.
  void report_wide_beam() const {
    const std::array<Words, 3> options{{{"--beam", "1000", "--threads", "1"},
                                        {"--beam", "1000", "--threads", "2"},
                                        {"--beam", "1000", "--threads", "1", "--nbest", "1000"}}};
    std::array<Timed, 3> least;
    for (int turn = 0; turn < 3; ++turn) {
      for (std::size_t i = 0; i < options.size(); ++i) {
        const Timed timed = start_graft(options[i]).run(trees_, 0, 0);
        least[i].cpu = turn == 0 ? timed.cpu : std::min(least[i].cpu, timed.cpu);
        least[i].wall = turn == 0 ? timed.wall : std::min(least[i].wall, timed.wall);
      }
    }
    const auto& [one, two, lists] = least;
    std::printf("beam 1000: %.2f CPU s; distinct 1000-best lists add %.2f\n", one.cpu, lists.cpu - one.cpu);
    std::printf("two threads: %.2f CPU s; %.2f times as fast by the wall clock\n", two.cpu,
                one.wall / two.wall);
  }

  /// Rescores the sentences that beat the reference, and the first five as a control.
  bool confirm(const Answers& answers) const {
    const Words trees = split(trees_, "\n");
    std::vector<Claim> claims;
    std::vector<std::size_t> ids;
    for (std::size_t i = 0; i < trees.size(); ++i) {
      if (i >= 5 && answers.scores[i] <= best_.scores[i] + tolerance) continue;
      claims.push_back({trees[i], answers.words[i]});
      ids.push_back(i);
    }
    const auto scores = rescore(claims, work_ / "rules", work_ / "lm.arpa",
                                parse_values(read_text(reference_ / "weights.txt")));
    std::size_t confirmed = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (std::abs(scores[i] - answers.scores[ids[i]]) < tolerance / 10) {
        ++confirmed;
      } else {
        std::printf("sentence %zu: graft says %.5f, the text files %.5f\n", ids[i], answers.scores[ids[i]],
                    scores[i]);
      }
    }
    std::printf("the text files confirm %zu of %zu scores: the last beam's higher ones, and the first five\n",
                confirmed, ids.size());
    return confirmed == ids.size();
  }

  const Flags& flags_;
  std::string pair_;
  fs::path reference_;
  fs::path work_;
  std::string trees_;
  Answers best_;
};

int run(const Words& arguments) {
  const fs::path folder = fs::path(arguments[0]).parent_path();
  Flags flags{{"--graft", folder / "graft"},           {"--travatar", ""},
              {"--svg", "search-curve.svg"},           {"--pairs", "en-ja,en-fr"},
              {"--beams", "10,30,100,300,1000,5000"},  {"--pops", "30,100,300,1000"},
              {"--work", folder / "search-curve-work"}};
  const char* data = std::getenv("GRAFT_DATA");
  bool understood = data != nullptr && arguments.size() % 2 == 1;
  for (std::size_t i = 1; understood && i < arguments.size(); i += 2) {
    understood = flags.contains(arguments[i]) && !arguments[i + 1].empty();
    flags[arguments[i]] = arguments[i + 1];
  }
  if (!understood) {
    std::cerr << usage << '\n';
    return 2;
  }
  std::vector<Panel> panels;
  bool confirmed = true;
  for (const std::string& pair : split(flags["--pairs"], ","))
    confirmed &= Comparison(flags, data, pair).run(panels);
  std::ofstream svg(flags["--svg"]);
  draw_curves(svg, panels);
  if (!svg.flush()) throw std::runtime_error("cannot write " + flags["--svg"]);
  return confirmed ? 0 : 1;
}

}  // namespace
}  // namespace graft::bench

int main(int argc, char** argv) try {
  return graft::bench::run({argv, argv + argc});
} catch (const std::exception& error) {
  std::cerr << "bench-search_curve: " << error.what() << '\n';
  return 1;
}
