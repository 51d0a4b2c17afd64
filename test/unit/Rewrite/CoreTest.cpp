//===- CoreTest.cpp - Speculation, splitting, names and guards ------------===//

#include "Core/Guards.h"
#include "Core/Splitter.h"
#include <gtest/gtest.h>

namespace reconfigure::rewriting {
namespace {

/// A unit of the tokens `x x_2 (`, one to a line, in which C needs A.
class Core : public testing::Test {
protected:
  static constexpr TokenId X = 0, Bracket = 2;
  static constexpr unsigned MaxVariants = 3;

  static FeatureModel makeModel() {
    FeatureModel Model;
    Model.Constraints.push_back(
        {llvm::cantFail(Formula::parse("!C || A")), "C needs A"});
    return Model;
  }
  static Stream makeStream(Lexicon &Words) {
    Stream S;
    S.Words = &Words;
    for (llvm::StringRef Text : {"x", "x_2", "("}) {
      uint32_t Index = S.Tokens.size();
      S.Tokens.push_back(
          {Cond::always(), Words.intern(Text), Index,
           Text == "(" ? TokenKind::Punctuation : TokenKind::Identifier});
      S.Lexemes.push_back({word::None, Index + 1, 1});
    }
    return S;
  }

  Cond when(llvm::StringRef Text) {
    return Valid.fromFormula(llvm::cantFail(Formula::parse(Text)));
  }
  std::string written() const { return flatten(S, Out.all()); }
  /// A rule that writes the one of \p Texts which its context has.
  auto ruleFor(Cases<std::string> Texts) {
    return [this, Texts](const Context &Ctx) -> Status {
      Out.text("<");
      Out.text(*TRY(Configs.pick(Texts, Ctx.When)) + ">");
      return success();
    };
  }
  static Cases<std::string>
  texts(std::initializer_list<std::pair<const char *, Cond>> All) {
    Cases<std::string> Texts;
    for (auto [Text, When] : All)
      Texts.add(Text, When);
    return Texts;
  }

  Lexicon Words;
  Stream S = makeStream(Words);
  FeatureModel Model = makeModel();
  Solver Sat{Model};
  Space Valid{Sat};
  Cond A = when("A"), B = when("B"), C = when("C");
  std::function<std::optional<std::string>()> NoLimit = [] {
    return std::nullopt;
  };

  Domain Configs{S, Valid, Cond::always(), Cond::never()};
  Journal Log;
  Emitter Out{S, Log};
  SideOutput Side;
  SourceNames Source{S};
  NameAllocator Names{Source, Log};
  Splitter Split{S, Configs, Out, MaxVariants, NoLimit};
  GuardWriter Guards{Configs, Names, Out, Side, "cfg_"};
};

TEST_F(Core, TryReturnsTheFirstFailure) {
  unsigned Steps = 0;
  auto Rule = [&](Cond Within) -> Result<int> {
    bool Holds = TRY(Configs.decide(A, Within));
    ++Steps;
    return Holds ? 1 : 2;
  };
  EXPECT_EQ(Rule(A & B).takeValue(), 1);
  EXPECT_EQ(Rule(!A).takeValue(), 2);
  Status Outcome = Rule(B).takeFailure();
  EXPECT_EQ(Steps, 2U);
  Outcome.update(Failure::unsupported(X, "later"));
  ASSERT_TRUE(Outcome.needsSplit());
  EXPECT_EQ(Outcome.failure().condition(), A);
}

TEST_F(Core, DomainLeavesOutInvalidConfigurations) {
  EXPECT_FALSE(Configs.possible(C - A));
  EXPECT_TRUE(Configs.covers(A, C));
  EXPECT_FALSE(Configs.divides(A, C));
  llvm::SmallVector<Cond> Parts{Cond::always()};
  Configs.partition(Parts, C);
  Configs.partition(Parts, A);
  EXPECT_EQ(Parts, (llvm::SmallVector<Cond>{C, A - C, !(A | C)}));
}

TEST_F(Core, GivingUpNarrowsTheDomainOnce) {
  ASSERT_TRUE(Configs.possible(B));
  Configs.giveUp(X, B, "why");
  EXPECT_FALSE(Configs.possible(B));
  Configs.giveUp(X, A & B, "again");
  EXPECT_EQ(Configs.revision(), 1U);
  ASSERT_EQ(Configs.caveats().size(), 1U);
  EXPECT_EQ(Configs.caveats()[0].Message, "not lifted when B: why");

  Configs.giveUp(X, A, "why");
  EXPECT_EQ(Configs.givenUp(), A | B);
  ASSERT_EQ(Configs.caveats().size(), 1U);
  EXPECT_EQ(Configs.caveats()[0].Message,
            "not lifted in some configurations: why");
}

TEST_F(Core, AnOuterTransactionUndoesACommittedOne) {
  Tracked<int> Value(1);
  TrackedList<int> List;
  Out.text("kept");
  {
    Transaction Outer(Out);
    {
      Transaction Inner(Out);
      Out.token(X);
      Value.set(Log, 2);
      Value.set(Log, 3);
      List.push(Log, 4);
      Inner.commit();
    }
    EXPECT_EQ(written(), "kept x");
    EXPECT_EQ(*Value, 3);
  }
  EXPECT_EQ(written(), "kept");
  EXPECT_EQ(*Value, 1);
  EXPECT_TRUE((*List).empty());
}

TEST_F(Core, PermanentChangesOutliveARollback) {
  Tracked<int> Value;
  {
    Transaction Attempt(Out);
    Journal::Permanent Lasting(Log);
    Value.set(Log, 1);
  }
  EXPECT_EQ(*Value, 1);
}

TEST_F(Core, TheJournalKeepsObjectsUntilTheOutermostEnd) {
  auto Witness = std::make_shared<int>();
  {
    Transaction Outer(Out);
    {
      Transaction Inner(Out);
      Log.make<std::shared_ptr<int>>(Witness);
    }
    EXPECT_EQ(Witness.use_count(), 2);
  }
  EXPECT_EQ(Witness.use_count(), 1);
}

TEST_F(Core, ARollbackFreesOnlyTheNamesOfCopies) {
  EXPECT_EQ(Names.forCopy("x"), "x_1");
  {
    Transaction Attempt(Out);
    EXPECT_EQ(Names.forCopy("x"), "x_3");
    EXPECT_EQ(Names.permanent("helper"), "helper_1");
  }
  EXPECT_EQ(Names.forCopy("x"), "x_3");
  EXPECT_EQ(Names.permanent("helper"), "helper_2");
  EXPECT_EQ(Names.originals().at("x_3"), "x");
}

TEST_F(Core, BracketsGoOnlyWhereNeeded) {
  auto Bracketed = [&](const Code &Text) {
    auto Start = Out.position();
    Out.append(Text);
    Out.parenthesize(Start);
    return flatten(S, Out.take(Start));
  };
  Fragment Name{Fragment::Token, X}, Open{Fragment::Token, Bracket};
  auto Text = [](const char *T) {
    return Fragment{Fragment::Text, NoToken, T};
  };
  EXPECT_EQ(Bracketed({Name}), "x");
  EXPECT_EQ(Bracketed({Open, Name, Text(")")}), "(x)");
  EXPECT_EQ(Bracketed({Open, Name, Text(")"), Text("+1")}), "((x)+1)");
}

TEST_F(Core, ARuleRunsForEachSideOfItsSplits) {
  Variants All = Split.collect(
      {}, X, ruleFor(texts({{"a", A}, {"b", B - A}, {"c", !(A | B)}})));
  EXPECT_EQ(written(), "");
  Guards.conditional(All, Cond::always());
  EXPECT_EQ(written(), "(cfg_A ? <a> : cfg_B ? <b> : <c>)");
}

TEST_F(Core, EqualVariantsMerge) {
  Variants All = Split.collect({}, X, [&](const Context &Ctx) -> Status {
    TRY(Configs.decide(A, Ctx.When));
    Out.token(X);
    return success();
  });
  Guards.branches(All, Cond::always());
  EXPECT_EQ(written(), "x");
}

TEST_F(Core, TooManyVariantsUndoATry) {
  auto Rule = ruleFor(texts({{"a", A}, {"b", B - A}, {"c", !(A | B)}}));
  EXPECT_FALSE(Split.tryVariants({}, X, 2, Rule));
  EXPECT_EQ(written(), "");
  EXPECT_EQ(Configs.revision(), 0U);
  EXPECT_TRUE(Split.tryVariants({}, X, 3, Rule));
  EXPECT_EQ(written(), "<a> <b> <c>");
}

TEST_F(Core, VariantsPastTheLimitAreGivenUp) {
  Split.forEachVariant(
      {}, X,
      ruleFor(
          texts({{"1", A & B}, {"2", A - B}, {"3", B - A}, {"4", !(A | B)}})));
  EXPECT_EQ(written(), "<1> <2> <3>");
  EXPECT_EQ(Configs.givenUp(), !(A | B));
}

TEST_F(Core, OnlyTheUnsupportedSideIsGivenUp) {
  Split.forEachVariant({}, X, [&](const Context &Ctx) -> Status {
    Out.text("text");
    if (TRY(Configs.decide(B, Ctx.When)))
      return Failure::unsupported(Bracket, "no rule");
    return success();
  });
  EXPECT_EQ(written(), "text");
  ASSERT_EQ(Configs.caveats().size(), 1U);
  EXPECT_EQ(Configs.caveats()[0].Message, "not lifted when B: no rule");
  EXPECT_EQ(Configs.caveats()[0].Where.Line, 3U);
}

TEST_F(Core, ASplitThatDividesNothingEnds) {
  Split.forEachVariant(Context().within(C), X, [&](const Context &) -> Status {
    return Failure::split(A);
  });
  EXPECT_EQ(Configs.givenUp(), C);
}

TEST_F(Core, GuardsLeaveOutWhatIsKnown) {
  EXPECT_EQ(Guards.test(A & B, A), "cfg_B");
  EXPECT_EQ(Guards.operand(A & B, Cond::always()), "(cfg_A && cfg_B)");
  EXPECT_EQ(Guards.ifNeeded(A, C), "");
  EXPECT_EQ(Guards.ifNeeded(!B, A), "if (!cfg_B) ");
}

TEST_F(Core, AContextIsChangedOnlyInItsCopies) {
  const Context Outer{.How = {.Constant = true, .Hoisted = true}};
  Context Inner = Outer.within(A).with(&Mode::Decays, true);
  EXPECT_TRUE(Inner.How.Constant && Inner.How.Decays && Inner.When == A);
  EXPECT_FALSE(Inner.nested().How.Constant);
  EXPECT_TRUE(Inner.nested().How.Hoisted);
}

} // namespace
} // namespace reconfigure::rewriting
