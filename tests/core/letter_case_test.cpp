#include "graft/core/letter_case.hpp"

#include "support/catch.hpp"

TEST_CASE("lower-casing follows Unicode, and keeps bytes that are not UTF-8") {
  CHECK(graft::lowercase("ÉTÉ Straße İI ǅ Ÿ ЖЁ Ⱥ 𐐀 猫 @[") == "été straße ii ǆ ÿ жё ⱥ 𐐨 猫 @[");
  CHECK(graft::lowercase("ΟΔΟΣ ΣΟΣ. Σ ΑΣΑ") == "οδος σος. σ ασα");
  CHECK(graft::lowercase("A\xC3 B\xFF") == "a\xC3 b\xFF");
}
