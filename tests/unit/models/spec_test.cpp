#include "host/core/names.hpp"
#include "host/strategies/strategy.hpp"
#include "tests/support/refusal.hpp"

namespace aggcast::test {
namespace {

using testing::ElementsAre;

std::vector<std::string> labels_of(std::string_view text) {
  std::vector<std::string> labels;
  for (const LabelledSpec& model : parse_models(text)) labels.push_back(model.label);
  return labels;
}

TEST(Specs, AreLabelledAsTypedUnlessNamed) {
  EXPECT_THAT(labels_of(" ar( lags = 4 ) "), ElementsAre("ar( lags = 4 )"));
  EXPECT_THAT(labels_of("AR(4): ar(lags=4)"), ElementsAre("AR(4)"));
  EXPECT_THAT(labels_of("'a: b': naive"), ElementsAre("a: b"));
  EXPECT_THAT(labels_of("bottom_up(ar, NRG: naive)"), ElementsAre("bottom_up(ar, NRG: naive)"));
}

TEST(Specs, ExpandEveryCombinationOfAGridAtAnyDepth) {
  EXPECT_THAT(labels_of("boost(lags=[1, 4], stop=[bic,none])"),
              ElementsAre("boost(lags=1, stop=bic)", "boost(lags=1, stop=none)",
                          "boost(lags=4, stop=bic)", "boost(lags=4, stop=none)"));
  EXPECT_THAT(labels_of("FD: bottom_up(ar(lags=[1, bic]))"),
              ElementsAre("FD(lags=1)", "FD(lags=bic)"));
  EXPECT_THAT(labels_of("boost(predictors=['a,b', c])"),
              ElementsAre("boost(predictors='a,b')", "boost(predictors=c)"));
}

TEST(Specs, KeepOverridesAndQuotedLists) {
  const Spec spec = parse_models("bottom_up(ar, 'a,b': boost(predictors='oil,gas'))")[0].spec;
  ASSERT_EQ(spec.arguments.size(), 2U);
  EXPECT_EQ(spec.arguments[1].series, "a,b");
  EXPECT_EQ(spec.arguments[1].value.arguments.at(0).value.name, "oil,gas");
}

TEST(Specs, AreRefusedWithThePlaceAndCause) {
  std::string deep, wide = "ar(";
  for (int depth = 0; depth < 100; ++depth) deep += "bottom_up(";
  for (const char* key : {"a", "b", "c", "d", "e"})
    wide += key + std::string("=[0,1,2,3,4,5,6,7],");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"ar(lags=4", "a comma or \")\" should come here.\n  ar(lags=4\n           ^"},
      {"ar(lags=)", "a value should come here"},
      {"ar(lags=[])", "a value should come here"},
      {"ar)", "there is more after the model's end"},
      {"", "a model's name should come here"},
      {": ar", "has no label"},
      {"boost(predictors='a)", "this quote is not closed"},
      {deep, "nest more than 32 deep"},
      {wide + "f=1)", "more than 10000 models"},
      {"ar(4)", "\"4\" has no key"},
      {"ar(lags=-1)", "a whole number from 0 to 1000, aic, bic or hq"},
      {"ar(lags=bik)", "Did you mean \"bic\"?"},
      {"ar(lags=1, LAGS=2)", "lags is given twice"},
      {"ar(lags=2, max_lags=4)", "max_lags limits a criterion's choice"},
      {"factor(factors=2, max_factors=1)", "max_factors limits a rule's choice"},
      {"subset(criterion=bic, gamma=0.2)", "gamma is a key of ebic"},
      {"subset(cooling=log, last_temperature=1)", "no meaning under cooling=log"},
      {"bvar(sum_looseness=1e-300)", "It takes none, or a number from 1e-08"},
      {"boost(rate=0)", "above 0 and up to 1"},
      {"boost(multistep=iterated)", "no future values for the predictors"},
      {"boost(lags=0, x_lags=0)", "nothing to select from"},
      {"factor(factors=120%)", "a share such as 80%"},
      {"bottom_up", "one model for all components"},
      {"bottom_up(ar, naive)", "one model for all components"},
      {"bottom_up(a: ar)", "one model for all components"},
      {"bottom_up(ar(transform=logs))", "Did you mean \"log\"?"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { make_strategy("here", parse_models(each.first)[0].spec); },
                is_refused_with(each.second))
        << each.first;
  }
}

}  // namespace
}  // namespace aggcast::test
