#!/usr/bin/env bash
# Outside the checkout, uses graft in each way that it can be had. The argument is a finished build folder.
# With GRAFT_SLOW_TESTS set, the program is also built from a git URL, which compiles all of it again.
set -euo pipefail
build=$(realpath "$1")
source=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mkdir user
cp "$source"/tests/package/{CMakeLists.txt,*.cpp} "$source"/examples/{kbest_paths,quick_feature,custom_program}.cpp user
cp "$source"/examples/{learned_feature,custom_system}.cpp user
sample=$source/examples/sample
trees=$sample/test.en.conllu

# The packages of the tests and the program must not be needed.
use() {
  cmake -S user -B "$1" --no-warn-unused-cli -DCMAKE_DISABLE_FIND_PACKAGE_{Catch2,CLI11,ZLIB,LibArchive,ICU,benchmark}=ON "${@:2}"
  cmake --build "$1"
  "$1/paths" | diff - "$source/tests/released/f818d5d/kbest_paths.expected"
}

# The command must fail, and say this.
refused() {
  if "${@:2}" >said 2>&1 || ! grep -qF -- "$1" said; then
    cat said
    echo "this was to fail with '$1': ${*:2}" >&2
    exit 1
  fi
}

cmake --install "$build" --prefix prefix >/dev/null
use installed "-DCMAKE_PREFIX_PATH=$scratch/prefix"
[[ $(prefix/bin/graft --version) == "graft "[0-9]* ]]

cmake --build installed --target feature
installed/feature "$source/tests/models/v1/treelet" "$sample"/dev.{en.conllu,fr.txt} "$trees" >quick
"$build/bin/quick_feature" "$source/tests/models/v1/treelet" "$sample"/dev.{en.conllu,fr.txt} "$trees" | diff - quick
test -s quick

refused library_must_be_built_with_GLIBCXX_DEBUG cmake --build installed --target debug-containers
compile=(c++ -std=c++20 -Iprefix/include -fsyntax-only)
refused 'graft needs infinity and NaN' "${compile[@]}" -ffast-math user/kbest_paths.cpp
refused 'link to the CMake target graft::compiled' c++ -std=c++20 -Iprefix/include -S -o /dev/null user/quick_feature.cpp

# What a feature, a handle and the systems' tables include has no Eigen, and none of it but the tables has JSON.
"${compile[@]}" -DGRAFT_COMPILED -M -MG user/{quick_feature,custom_program}.cpp >needed
"${compile[@]}" -M -MG -x c++ prefix/include/graft/{features/*,search/{feature,second_pass,forest}}.hpp >>needed
"${compile[@]}" -M -MG -x c++ prefix/include/graft/systems/*/tables.hpp | grep -v nlohmann >>needed
grep -q erased_scorer needed
if grep -m 1 -E 'Eigen|nlohmann' needed; then exit 1; fi

# A linker may take no inline function of the libraries from a user's file, whatever the order of the two.
nm --defined-only --demangle prefix/lib*/libgraft-{compiled,program}.a >symbols
grep -q ' t Eigen::' symbols
if grep ' W ' symbols | grep -v 'graft::Model<\|graft::SettingList::number<'; then exit 1; fi

use_program() {
  cmake -S user -B "$@"
  cmake --build "$1" --target program other-flags-main --parallel 2
  for program in program other-flags-main; do
    rm -rf model
    cp -r "$source/tests/models/v3/treelet" model
    "$1/$program" tune --model model --source "$sample/dev.en.conllu" --reference "$sample/dev.fr.txt" --rounds 2
  done
  "$1/program" translate --model model --input "$trees" --nbest 1 >lists
  grep -q ' unchanged= 1 ' lists
}
use_program installed-program "-DCMAKE_PREFIX_PATH=$scratch/prefix" -DGRAFT_COMPONENTS=program
cmake --build installed-program --target learned_feature custom_system --parallel 2
installed-program/learned_feature train --into --model model --source "$sample/train.en.conllu" --target "$sample/train.fr.txt"
installed-program/learned_feature translate --model model --input "$trees" --nbest 1 --missing-features ignore >lists
grep -q ' learned= ' lists
installed-program/custom_system train --system chunks --source "$sample/train.fr.txt" --target "$sample/train.fr.txt" --model own
[[ $(installed-program/custom_system translate --model own <<<'[ le chat ] dort') == 'le chat dort' ]]

git init -q -b main repository
cp -r "$source"/{CMakeLists.txt,include,examples,tests} repository
git -C repository add .
git -C repository -c user.name=test -c user.email= commit -q -m copy
use fetched "-DGRAFT_URL=file://$scratch/repository"
use added "-DGRAFT_FOLDER=$scratch/repository"
if [[ -n ${GRAFT_SLOW_TESTS:-} ]]; then
  use_program fetched-program "-DGRAFT_URL=file://$scratch/repository" -DGRAFT_BUILD_PROGRAM=ON
else
  echo "skipped: the program from a git URL, without GRAFT_SLOW_TESTS"
fi

if ! command -v dpkg-shlibdeps >/dev/null; then
  echo "skipped: the .deb, for want of dpkg-dev"
  exit 0
fi
# For makefiles, CPack would first build every target. For Ninja it takes what is built.
cpack --config "$build/CPackConfig.cmake" -D CPACK_CMAKE_GENERATOR=Ninja -B packages
tar -tzf packages/graft-*.tar.gz | grep '/include/graft/graft.hpp$'
dpkg-deb --field packages/graft_*.deb Depends | grep libicu
dpkg-deb --extract packages/graft_*.deb root
sample=root/usr/share/doc/graft/examples/sample
root/usr/bin/graft train --system treelet --source $sample/train.en.conllu --target $sample/train.fr.txt \
  --align $sample/train.align --model model
root/usr/bin/graft translate --model model --input $sample/test.en.conllu | diff - $sample/test.fr.txt
