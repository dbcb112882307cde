#include "graft/core/settings.hpp"

#include "support/catch.hpp"

using namespace graft;

namespace {
struct Knobs {
  enum class Side { left, right };
  std::size_t size = 4;
  double ratio = 0.1;
  Side side = Side::left;
  void describe(SettingList& list) {
    list.number("size", size, 1, 9, "");
    list.number("ratio", ratio, 0, 1, "");
    list.choice("side", side, {"left", "right"}, "");
  }
};
}  // namespace

TEST_CASE("settings go to text and back") {
  const Knobs knobs = with_settings(Knobs{}, {{"size", "7"}, {"side", "right"}});
  CHECK(knobs.side == Knobs::Side::right);
  CHECK(to_settings(knobs) == Settings{{"size", "7"}, {"ratio", "0.1"}, {"side", "right"}});
}

TEST_CASE("a wrong setting is told what would do") {
  CHECK_THROWS_WITH(with_settings(Knobs{}, {{"size", "10"}}), "size takes 1 to 9, not '10'");
  CHECK_THROWS_WITH(with_settings(Knobs{}, {{"ratio", "nan"}}), mentions("0 to 1"));
  CHECK_THROWS_WITH(with_settings(Knobs{}, {{"side", "up"}}), mentions("left|right"));
  CHECK_THROWS_WITH(with_settings(Knobs{}, {{"sise", "1"}}), mentions("size, ratio, side"));
}
