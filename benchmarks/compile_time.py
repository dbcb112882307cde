#!/usr/bin/env python3
"""Times compiling a file that opens a treelet model, adds one feature and translates, against another checkout.

    benchmarks/compile_time.py OTHER_CHECKOUT

Each figure is the least of three runs at -O2, and the three builds take turns.
"""
import argparse
import pathlib
import tempfile

from support.measure import Argument, run, table_head, table_row

SOURCE = """
#include <graft/io/conllu.hpp>
#include <graft/systems/treelet/decoder.hpp>
#include <iostream>

struct LongRules {
  static constexpr std::array names{"longrules"};
  static void score(const graft::treelet::Rule& rule, graft::FeatureValues& values) {
    if (rule.target().size() > 2) values.add(0, 1);
  }
};

int main(int, char** argv) {
  const auto model = graft::treelet::Model::open(argv[1]);
  const auto decoder = graft::treelet::make_decoder(model, {}, LongRules{});
  graft::ConlluReader reader{graft::LineReader(argv[2])};
  while (const auto tree = reader.next()) std::cout << graft::join_tokens(decoder.translate(*tree).at(0).words);
}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=pathlib.Path)
    parser.add_argument("--compiler", default="g++")
    arguments = parser.parse_args()
    here = pathlib.Path(__file__).resolve().parent.parent
    builds: dict[str, list[Argument]] = {
        "the other checkout": ["-I", arguments.other / "include"],
        "header-only": ["-I", here / "include"],
        "graft::compiled": ["-I", here / "include", "-DGRAFT_COMPILED"],
    }
    with tempfile.TemporaryDirectory() as scratch:
        source = pathlib.Path(scratch, "one_feature.cpp")
        source.write_text(SOURCE, encoding="utf-8")
        command: list[Argument] = [arguments.compiler, "-std=c++20", "-O2", "-isystem", "/usr/include/eigen3", "-c"]
        command += [source, "-o", source.with_suffix(".o")]
        turns = [[run([*command, *flags]).seconds for flags in builds.values()] for _ in range(3)]
    seconds = [min(runs) for runs in zip(*turns)]
    print(table_head(["build", "CPU s", "ratio"]))
    for name, taken in zip(builds, seconds):
        print(table_row([name, f"{taken:.1f}", f"{taken / seconds[0]:.2f}"]))


if __name__ == "__main__":
    main()
