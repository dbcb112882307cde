#include "support/catch.hpp"
#include "support/program.hpp"

namespace import_program_test {

using namespace graft::testing;

TEST_CASE("graft import makes a model that translates, and leaves none after a fault") {
  const ScratchFolder folder;
  folder.write("rules", "S ( x0:A x1:B ) ||| x1 \"de\" x0 ||| p=-1\nA ( \"a\" ) ||| \"un\" ||| p=-2\n");
  folder.write("lm", "\\data\\\nngram 1=4\n\\1-grams:\n-3 <unk>\n0 <s>\n-1 </s>\n-1 un\n\\end\\\n");
  folder.write("weights", "p=1\nlm=2\nunk=-4\n");
  const Outcome good =
      shell(folder,
            "gzip -k rules && graft import --rules rules.gz --lm lm --weights weights --model m &&\n"
            "echo '(S (A a) (B b))' | graft translate --model m --nbest 1");
  CHECK(good.out == "0 ||| b de un ||| p= -3 unk= 1 lm= -8 lmunk= 2 ||| -23\n");
  CHECK(good.err.empty());

  const Outcome bad = shell(
      folder, "echo 'S ( |||' >> rules; graft import --rules rules --lm lm --weights weights --model n");
  CHECK(bad.status == 1);
  CHECK_THAT(bad.err, mentions("rules:3: "));
  CHECK_FALSE(std::filesystem::exists(folder / "n"));
}

}  // namespace import_program_test
