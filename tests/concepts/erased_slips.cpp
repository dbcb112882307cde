// As slips.cpp, for features that go into a slot, where the rule type is not known in advance.
#include "graft/handle/any_feature.hpp"
#include "graft/model/feature_learner.hpp"

namespace erased_slips {

using graft::FeatureValues;

// The treelet system's rules would never reach estimate_rule(), so it is compiled for the others alone.
struct Sound {
  static constexpr std::array names{"sound"};
  static void score(const graft::Rule auto& /*rule*/, FeatureValues& /*values*/) {}
  static void estimate_rule(const graft::TableRule& /*rule*/, FeatureValues& /*values*/) {}
};

// A nested class with default member initialisers has no default constructor until the enclosing class is
// complete.
struct NestedState {
  struct State {
    int count = 0;
  };
  static constexpr std::array names{"batched"};
  static void score_batch(std::span<graft::BatchItem<graft::TableRule, State>> /*batch*/) {}
};
struct NestedPrepared {
  struct State {
    int count = 0;
  };
  struct Prepared {
    int count = 0;
  };
  static constexpr std::array names{"prepared"};
  static Prepared prepare(const graft::transfer::Rule& /*rule*/, graft::Arena& /*arena*/,
                          FeatureValues& /*values*/) {
    return {};
  }
  static State score(const Prepared& /*rule*/, std::span<const State> /*tails*/, FeatureValues& /*values*/) {
    return {};
  }
};

std::vector<graft::AnyFeature> use_sound() { return {Sound{}, NestedState{}, NestedPrepared{}}; }

#ifdef SLIPS
// says: a feature needs `void score(const Rule&, FeatureValues&)`
struct OtherRule {
  static constexpr std::array names{"other"};
  static void score(int, FeatureValues&) {}
};
// says: finish() would never be called
struct StatelessFinish : Sound {
  static void finish(FeatureValues&) {}
};
// says: estimate_rule() would never be called
struct MutableRule : Sound {
  static void estimate_rule(graft::TableRule&, FeatureValues&) {}
};
// says: a feature's State is compared by its bytes
struct Floating : Sound {
  using State = double;
};
// says: finish_batch() or estimate_batch() would never be called
struct BareStates : NestedState {
  static void estimate_batch(std::span<const State>) {}
};
// says: a learner needs a const `Data train(
// says: serialize() takes plain data
struct Untrained {
  struct Data {
    static constexpr std::string_view file_kind = "untrained";
    static constexpr std::uint32_t file_version = 1;
    std::shared_ptr<int> shared;
    void serialize(graft::Archive auto& archive) { archive(shared); }
  };
  static Sound feature(const Data&, const graft::Vocabulary&) { return {}; }
};

std::vector<graft::AnyFeature> use_slips() {
  return {OtherRule{}, StatelessFinish{}, MutableRule{}, Floating{}, BareStates{}, Untrained{}};
}
#endif

}  // namespace erased_slips
