#include "reconfigure/Logic/Integer.h"
#include "reconfigure/Logic/Space.h"
#include <gtest/gtest.h>
#include <random>

namespace reconfigure {
namespace {

Formula parse(llvm::StringRef Text) {
  return llvm::cantFail(Formula::parse(Text));
}

FeatureModel modelWith(std::initializer_list<const char *> Constraints) {
  FeatureModel Model;
  Model.Features["LEVEL"] = {"LEVEL", false, -2, 4};
  for (const char *Text : Constraints)
    Model.Constraints.push_back({parse(Text), Text});
  return Model;
}

TEST(Formula, PrintsWhatItReads) {
  for (const char *Text : {"NET && !IPV6", "LEVEL >= 3", "(A && B) || C",
                           "A - (B - C) * 2 == -1", "!(A || B)"})
    EXPECT_EQ(parse(Text).str(), Text);
}

TEST(Formula, KeepsTheValueOfALogicalOperand) {
  EXPECT_EQ(parse("!!LEVEL + (1 && LEVEL)").evaluate({{"LEVEL", 3}}), 2);
  Formula Set = parse("(A && LEVEL) + 1").substitute([](llvm::StringRef Name) {
    return Name == "A" ? Formula::number(1) : Formula::name(Name);
  });
  EXPECT_EQ(Set.evaluate({{"LEVEL", 3}}), 2);
}

TEST(Formula, NamesTheColumnOfAnError) {
  EXPECT_EQ(llvm::toString(Formula::parse("A && ").takeError()),
            "column 6: expected a name, a number or '('");
  EXPECT_EQ(llvm::toString(Formula::parse("(A B").takeError()),
            "column 4: expected ')'");
  EXPECT_EQ(llvm::toString(Formula::parse(std::string(5000, '(')).takeError()),
            "column 1001: nested more than 1000 deep");
}

TEST(Cond, PrintsShort) {
  FeatureModel Model = modelWith({});
  auto Short = [&](llvm::StringRef Text) {
    Logic L;
    return L.toFormula(L.fromFormula(parse(Text), Model)).str();
  };
  EXPECT_EQ(Short("(A && B) || (A && !B)"), "A");
  EXPECT_EQ(Short("(A || B) && (C || D) && (A || B || E)"),
            "(A || B) && (C || D)");
  EXPECT_EQ(Short("LEVEL * 2 > 5"), "LEVEL >= 3");
  EXPECT_EQ(Short("LEVEL < 1 || LEVEL > 1"), "LEVEL != 1");
  EXPECT_EQ(Short("LEVEL < 9"), "1");
}

TEST(Cond, RandomConditionsSurvivePrintingAndSimplifying) {
  FeatureModel Model = modelWith({});
  std::mt19937 Random(1);
  Logic L;
  std::vector<Cond> Pool;
  for (const char *Text : {"A", "B", "LEVEL > 1", "C", "LEVEL == -1", "D", "E"})
    Pool.push_back(L.fromFormula(parse(Text), Model));
  for (int I = 0; I < 400; ++I) {
    Cond A = Pool[Random() % Pool.size()], B = Pool[Random() % Pool.size()];
    Cond C = I % 3 == 0 ? A ^ B : I % 3 == 1 ? A | B : A - B;
    EXPECT_EQ(L.fromFormula(L.toFormula(C), Model), C);
    EXPECT_EQ(L.fromFormula(L.toDiagram(C), Model), C);
    EXPECT_EQ(A.given(B) & B, A & B);
    Pool.push_back(C);
  }
}

TEST(Cond, PrintsRightWhenTheNodesRunOut) {
  FeatureModel Model = modelWith({});
  Formula Given = parse("(A && !D) || (B && E) || (!A && C && !E) || (C && D)");
  Logic Roomy;
  Cond Expected = Roomy.fromFormula(Given, Model);
  Logic Tight(/*MaxNodes=*/Roomy.nodes());
  Formula Printed = Tight.toFormula(Tight.fromFormula(Given, Model));
  EXPECT_TRUE(Tight.exhausted());
  EXPECT_EQ(Roomy.fromFormula(Printed, Model), Expected);
}

TEST(Integer, AgreesWithTheMachine) {
  Logic L;
  Integer X = L.value(L.add({"X", false, -5, 6})),
          Y = L.value(L.add({"Y", false, 1, 5}));
  auto [Quotient, Rest] = X.divide(Y, true);
  for (int64_t A = -5; A <= 6; ++A)
    for (int64_t B = 1; B <= 5; ++B) {
      Point At{A, B};
      EXPECT_EQ((X * Y - X).at(At), A * B - A);
      EXPECT_EQ(Quotient.at(At), A / B);
      EXPECT_EQ(Rest.at(At), A % B);
      EXPECT_EQ((X.shiftLeft(Y) ^ X.shiftRight(Y, true)).at(At),
                (A << B) ^ (A >> B));
      EXPECT_EQ(X.wrap(8, false).at(At), uint8_t(A));
      EXPECT_EQ(X.less(Y, false).holds(At), uint64_t(A) < uint64_t(B));
    }
  Cases<int64_t> Values =
      X.values(Cond::always(), 12).value_or(Cases<int64_t>());
  ASSERT_EQ(Values.size(), 12U);
  EXPECT_EQ(Values[0].Value, -5);
  EXPECT_FALSE(X.values(Cond::always(), 11));
}

TEST(Solver, AnswersUnderTheModel) {
  FeatureModel Model =
      modelWith({"TLS != PLAIN", "!AUDIT || (TLS && LEVEL > 2)"});
  Solver S(Model);
  EXPECT_TRUE(S.implies(parse("AUDIT"), parse("!PLAIN")));
  EXPECT_EQ(S.solve(parse("AUDIT"), {"LEVEL", "PLAIN"}),
            (Configuration{{"AUDIT", 1}, {"LEVEL", 3}, {"PLAIN", 0}}));
  EXPECT_EQ(S.simplify(parse("AUDIT && TLS && !PLAIN")).str(), "AUDIT");
  EXPECT_TRUE(S.conflict().empty());
}

TEST(Solver, NamesTheConstraintsThatConflict) {
  FeatureModel Model = modelWith({"A", "C || D", "!A || B", "!B"});
  std::vector<std::string> Origins;
  for (const Constraint &C : Solver(Model).conflict())
    Origins.push_back(C.Origin);
  EXPECT_EQ(Origins, (std::vector<std::string>{"A", "!A || B", "!B"}));
}

TEST(Space, PacksTheGoalsThatGoTogether) {
  FeatureModel Model = modelWith({"!A || !B", "!C || LEVEL == 3"});
  Solver S(Model);
  Space Valid(S);
  std::vector<Cond> Goals;
  for (const char *Text : {"A", "B", "C", "LEVEL > 0", "D"})
    Goals.push_back(Valid.fromFormula(parse(Text)));
  EXPECT_FALSE(Valid.possible(Goals[0] & Goals[1]));
  EXPECT_EQ(Valid.pack(Goals, !Goals[4], Valid.lowest(), {0, 1, 2, 3, 4}),
            (Point{1, 0, 1, 3, 0}));
}

Formula randomCondition(std::mt19937 &Random, unsigned Depth) {
  if (!Depth || Random() % 4 == 0) {
    Formula Name = Formula::name(std::string(1, char('A' + Random() % 6)));
    if (Random() % 3)
      return Name;
    auto Comparison = Formula::Kind(Formula::Equal + Random() % 6);
    return Formula::make(
        Comparison, {Random() % 4 ? parse("F") : Name,
                     Random() % 20 ? Formula::number(int64_t(Random() % 7) - 3)
                                   : parse("E")});
  }
  Formula Left = randomCondition(Random, Depth - 1);
  Formula Right = randomCondition(Random, Depth - 1);
  Formula Both = Random() % 2 ? Left && Right : Left || !Right;
  return Random() % 3 ? Both : !Both;
}

TEST(Solver, PropagationAgreesWithTruthTables) {
  std::mt19937 Random(1);
  auto At = [](auto Value) {
    Configuration Config;
    for (unsigned I = 0; I < 6; ++I)
      Config[std::string(1, char('A' + I))] = Value(I);
    return Config;
  };
  uint64_t Calls = 0, Yes = 0;
  for (int Round = 0; Round < 40; ++Round) {
    FeatureModel Model;
    Model.Features["F"] = {"F", false, -2, 2};
    Formula Valid = parse("F >= -2 && F <= 2");
    for (int I = 0; I < 4; ++I) {
      Formula Left = randomCondition(Random, 2);
      Model.Constraints.push_back({Left || randomCondition(Random, 2)});
      Valid = Valid && Model.Constraints.back().Condition;
    }
    Solver S(Model);
    for (int Question = 0; Question < 20; ++Question) {
      Solver::Setting Fixed = Question % 4
                                  ? Solver::Setting("B", 0)
                                  : Solver::Setting("F", Question / 4 - 2);
      Formula F = randomCondition(Random, 4);
      Formula Wanted =
          Valid && F &&
          parse(Fixed.first.str() + " == " + std::to_string(Fixed.second));
      bool Expected = false;
      for (int Code = 0; Code < 5 << 5 && !Expected; ++Code)
        Expected = Wanted.holds(At([&](unsigned I) {
          return I < 5 ? Code >> I & 1 : (Code >> 5) - 2;
        }));
      auto Found = S.sample(F, Fixed);
      ASSERT_EQ(bool(Found), Expected) << Wanted.str();
      Yes += Expected;
      EXPECT_TRUE(!Found || Wanted.holds(At([&](unsigned I) {
        return Found->value(std::string(1, char('A' + I)));
      })));
    }
    Calls += S.calls();
  }
  EXPECT_GT(Yes, 200U);
  EXPECT_LT(Yes, 700U);
  EXPECT_LT(Calls, 80U);
}

TEST(Solver, FindsPlantedSolutionsAfterManyConflicts) {
  constexpr unsigned Names = 90, Clauses = 370;
  std::mt19937 Random(1);
  for (int Round = 0; Round < 20; ++Round) {
    Configuration Planted;
    for (unsigned I = 0; I < Names; ++I)
      Planted["V" + std::to_string(I)] = int64_t(Random() % 2);
    auto Literal = [&] {
      Formula Name = Formula::name("V" + std::to_string(Random() % Names));
      return Random() % 2 ? Name : !Name;
    };
    FeatureModel Model;
    while (Model.Constraints.size() < Clauses) {
      Formula Clause = Literal();
      for (int I = 0; I < 2; ++I)
        Clause = Clause || Literal();
      if (Clause.holds(Planted))
        Model.Constraints.push_back({Clause});
    }
    Solver S(Model);
    for (const auto &[Name, Value] : Planted) {
      auto Found = S.sample(Formula(), Solver::Setting(Name, Value));
      ASSERT_TRUE(Found) << Name;
      Configuration Config = Planted;
      for (auto &[Each, Own] : Config)
        Own = Found->value(Each);
      EXPECT_EQ(Config[Name], Value);
      for (const Constraint &C : Model.Constraints)
        ASSERT_TRUE(C.Condition.holds(Config));
      // It may have to move far for this one.
      S.satisfiable(Formula(), {{Name, !Value}});
    }
  }
}

TEST(Solver, LeavesALongSearchToZ3) {
  // Nine pigeons, eight holes.
  FeatureModel Model;
  Formula Placed;
  auto In = [](int Pigeon, int Hole) {
    return Formula::name("P" + std::to_string(10 * Pigeon + Hole));
  };
  for (int Pigeon = 0; Pigeon < 9; ++Pigeon) {
    Formula Somewhere = Formula::truth(false);
    for (int Hole = 0; Hole < 8; ++Hole) {
      Somewhere = Somewhere || In(Pigeon, Hole);
      for (int Other = 0; Other < Pigeon; ++Other)
        Model.Constraints.push_back({!(In(Pigeon, Hole) && In(Other, Hole))});
    }
    Placed = Placed && Somewhere;
  }
  Solver S(Model);
  EXPECT_FALSE(S.satisfiable(Placed));
  EXPECT_EQ(S.calls(), 1U);
}

} // namespace
} // namespace reconfigure
