// Tunes a model with and without sparse features, each in a process of its own, and prints their costs.
//
//   bench-sparse_tuning MODEL DEV.conllu DEV.txt
//
// The model is a treelet or a template one, and is not changed. Both runs take ten rounds on one thread.
// Memory is the peak, less what the process holds once the model is open.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <iostream>

#include "graft/io/conllu.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/treelet/decoder.hpp"
#include "graft/tune/tune.hpp"

namespace sparse_tuning {

using namespace graft;

/// Linked words, with the source word in windows of several widths.
struct WordPairs {
  static constexpr std::string_view sparse_prefix = "pair";
  /// Words to the left and to the right.
  static constexpr std::array<std::pair<int, int>, 7> windows{
      {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {2, 2}}};
  /// By position and window.
  std::vector<std::string> contexts;

  void begin(const SourceSentence& sentence) {
    contexts.clear();
    const int size = static_cast<int>(sentence.size());
    for (int position = 0; position < size; ++position) {
      for (const auto& [left, right] : windows) {
        std::string& context = contexts.emplace_back(std::to_string(left));
        for (int near = position - left; near <= position + right; ++near)
          (context += '_') += near >= 0 && near < size ? sentence.word(near) : "#";
      }
    }
  }

  void score(const treelet::Rule& rule, FeatureValues& values, const OwnWords& place) const {
    for (const PlacedLink& link : place.links(rule)) {
      const std::string_view target = place.spell(link.word);
      for (const std::string& context :
           std::span(contexts).subspan(link.source * windows.size(), windows.size()))
        values.add({context, target}, 1);
    }
  }
};

struct Cost {
  double seconds = 0;
  double megabytes = 0;
  double bleu = 0;
  std::size_t names = 0;
  std::size_t weights = 0;
};

Cost used_so_far() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  return {static_cast<double>(std::clock()) / CLOCKS_PER_SEC, static_cast<double>(usage.ru_maxrss) / 1024};
}

template <class D>
Cost tune_once(D decoder, char** arguments) {
  std::vector<DependencyTree> trees;
  ConlluReader reader{LineReader(arguments[2])};
  while (auto tree = reader.next()) trees.push_back(std::move(*tree));
  LineReader lines(arguments[3]);
  const References references({read_lines(lines)});
  const TuneOptions options{.patience = 10, .settled = 0};
  const Cost before = used_so_far();
  const TuneResult result = tune(decoder, trees, references, options, 1);
  const Cost after = used_so_far();
  Vocabulary names;
  for (const DependencyTree& tree : trees) {
    for (const Translation& translation : decoder.translate(tree, {.size = options.nbest})) {
      for (const SparseValue& sparse : translation.sparse) names.add(sparse.name);
    }
  }
  for (const auto& [name, weight] : result.sparse_weights) names.add(name);
  return {after.seconds - before.seconds, after.megabytes - before.megabytes, result.bleu(), names.size(),
          result.sparse_weights.size()};
}

template <ListedFeature... Extra>
Cost in_own_process(char** arguments, Extra... extra) {
  const bool is_treelet = read_manifest(arguments[1]).system == "treelet";
  std::array<int, 2> ends{};
  if (::pipe(ends.data()) != 0) throw Error("cannot make a pipe");
  Cost cost;
  if (::fork() == 0) {
    cost =
        is_treelet
            ? tune_once(treelet::make_decoder(treelet::Model::open(arguments[1]), {}, extra...), arguments)
            : tune_once(order_template::make_decoder(order_template::Model::open(arguments[1]), {}, extra...),
                        arguments);
    ::_exit(::write(ends[1], &cost, sizeof cost) == sizeof cost ? 0 : 1);
  }
  ::close(ends[1]);
  if (::read(ends[0], &cost, sizeof cost) != sizeof cost) throw Error("a tuning run failed");
  ::wait(nullptr);
  return cost;
}

}  // namespace sparse_tuning

int main(int argc, char** argv) try {
  using namespace sparse_tuning;
  if (argc != 4) throw UsageError("usage: bench-sparse_tuning MODEL DEV.conllu DEV.txt");
  const Cost dense = in_own_process(argv);
  const Cost sparse = in_own_process(argv, WordPairs{});
  std::cout << "| sparse names | weights | dev BLEU | CPU s | ratio | MB | ratio |\n"
               "| --- | --- | --- | --- | --- | --- | --- |\n";
  for (const Cost& cost : {dense, sparse}) {
    std::cout << "| " << cost.names << " | " << cost.weights << " | " << format_fixed(cost.bleu, 2) << " | "
              << format_fixed(cost.seconds, 1) << " | " << format_fixed(cost.seconds / dense.seconds, 2)
              << " | " << format_fixed(cost.megabytes, 0) << " | "
              << format_fixed(cost.megabytes / dense.megabytes, 2) << " |\n";
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
