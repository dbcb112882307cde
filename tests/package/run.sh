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
cp "$source/tests/package/CMakeLists.txt" "$source"/examples/custom_{decoder,program}.cpp user
expected=$("$build/bin/custom_decoder")

# The packages of the tests and the program must not be needed.
use() {
  cmake -S user -B "$1" --no-warn-unused-cli -DCMAKE_DISABLE_FIND_PACKAGE_{Catch2,CLI11,ZLIB,LibArchive,ICU,benchmark}=ON "$2"
  cmake --build "$1"
  [[ -n $expected && $("$1/decoder") == "$expected" ]]
}

cmake --install "$build" --prefix prefix >/dev/null
use installed "-DCMAKE_PREFIX_PATH=$scratch/prefix"
[[ $(prefix/bin/graft --version) == "graft "[0-9]* ]]

use_program() {
  cmake -S user -B "$@"
  cmake --build "$1" --target program --parallel 2
  "$1/program" translate --model "$source/tests/models/v1/treelet" --input "$source/examples/sample/test.en.conllu" \
    --nbest 1 | grep ' unchanged= 1 ' >/dev/null
}
use_program installed-program "-DCMAKE_PREFIX_PATH=$scratch/prefix" -DGRAFT_COMPONENTS=program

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
cpack --config "$build/CPackConfig.cmake" -B packages
tar -tzf packages/graft-*.tar.gz | grep '/include/graft/graft.hpp$'
dpkg-deb --field packages/graft_*.deb Depends | grep libicu
dpkg-deb --extract packages/graft_*.deb root
sample=root/usr/share/doc/graft/examples/sample
root/usr/bin/graft train --system treelet --source $sample/train.en.conllu --target $sample/train.fr.txt \
  --align $sample/train.align --model model
root/usr/bin/graft translate --model model --input $sample/test.en.conllu | diff - $sample/test.fr.txt
