#include "reconfigure/Model/ConfigHeader.h"
#include "llvm/ADT/StringExtras.h"
#include "gtest/gtest.h"

using namespace llvm;
using namespace reconfigure;

namespace {

struct Parsed {
  std::string Features;
  /// Without blank lines and trailing spaces.
  std::string Text;
  ConfigHeader Header;
};

Parsed parse(StringRef Text, ArrayRef<StringRef> Given = {}) {
  Selection S;
  for (StringRef Feature : Given)
    cantFail(S.addFeature(Feature));
  Parsed P;
  P.Header = cantFail(parseConfigHeader({"config.h", Text.str()}, S));
  for (const Feature &F : P.Header.Features)
    P.Features += F.Name + " ";
  for (StringRef Line : split(P.Header.Text, '\n'))
    if (!Line.trim().empty())
      P.Text += Line.trim().str() + "\n";
  return P;
}

TEST(ConfigHeader, Autoconf) {
  StringRef Text =
      "#define HAVE_A 1\n/* #undef HAVE_B */\n#define NAME \"x\"\n"
      "#define SIZE 64\n/* #undef const */\n#define _GNU_SOURCE 1\n"
      "#define X_VERSION_MAJOR 1\n";
  Parsed P = parse(Text);
  EXPECT_EQ(P.Features, "HAVE_A HAVE_B ");
  EXPECT_EQ(P.Header.Text.size(), Text.size());
  EXPECT_EQ(P.Header.Text.find("HAVE_A"), std::string::npos);
  EXPECT_EQ(P.Header.Values.at("HAVE_A"), 1);
  EXPECT_EQ(P.Header.Values.at("HAVE_B"), 0);
  EXPECT_EQ(P.Header.Values.at("SIZE"), 64);
}

TEST(ConfigHeader, CommentedOutWithinAGuard) {
  Parsed P = parse("#ifndef G\n#define G\n#define A /* on\n */\n//#define B\n"
                   "//#define MAX 1024\n#undef C\n#endif\n");
  EXPECT_EQ(P.Features, "A B C ");
  EXPECT_EQ(P.Text, "#ifndef G\n#define G\n/* on\n*/\n//#define B\n"
                    "//#define MAX 1024\n#endif\n");
}

TEST(ConfigHeader, ZeroOrOneIsAlwaysDefined) {
  Parsed P = parse("#define A 1\n#ifndef B\n#define B 0\n#endif\n");
  EXPECT_EQ(P.Features, "A B ");
  EXPECT_EQ(P.Text,
            "#ifndef A\n#define A 0\n#endif\n#line 2\n"
            "#ifndef B\n#ifndef B\n#define B 0\n#endif\n#line 4\n#endif\n");
}

TEST(ConfigHeader, OneIsUndefinedWhenOffIfOthersAre) {
  EXPECT_EQ(parse("#define A 1\n#undef B\n#define C 0\n").Text,
            "#ifndef C\n#define C 0\n#endif\n#line 4\n");
}

TEST(ConfigHeader, LeavesWhatIsDerived) {
  Parsed P = parse("#define A\n#undef D\n#ifdef A\n#define D\n#endif\n"
                   "#define F(x) 1\n/* text\n#define IN_COMMENT\n*/\n"
                   "#define S \"/*\"\n#define LAST \\\n 1\n");
  EXPECT_EQ(P.Features, "A LAST ");
}

TEST(ConfigHeader, LeavesQuantitiesThatHappenToBeOne) {
  Parsed P = parse(
      "#define ALIGN 1U\n#define MEMP_NUM_PCB 1\n#define POOL_SIZE 1\n#define "
      "HAVE_BLK_SIZE 1\n#define MAX_LEN\n"
      "#if !defined IGMP || defined __DOXYGEN__\n#define IGMP 0\n#endif\n");
  EXPECT_EQ(P.Features, "HAVE_BLK_SIZE MAX_LEN IGMP ");
}

TEST(ConfigHeader, FreesOnlyWhatIsGiven) {
  Parsed P = parse("#define USE_A\n#define OTHER\n#define LEVEL 2\n",
                   {"USE_*", "LEVEL=0..3"});
  EXPECT_EQ(P.Features, "USE_A LEVEL ");
  EXPECT_EQ(P.Text, "#define OTHER\n");
}

TEST(ConfigHeader, ExplainsErrors) {
  Selection S;
  cantFail(S.addFeature("N"));
  auto Error = [&](std::string Text) {
    return toString(parseConfigHeader({"c.h", Text}, S).takeError());
  };
  EXPECT_EQ(Error("\n#if A\n"), "c.h:2: unterminated conditional");
  EXPECT_EQ(Error("#endif\n"), "c.h:1: #endif without #if");
  EXPECT_EQ(
      Error("#define N 7\n"),
      "c.h:1: 'N' is no switch here; give an integer as --feature=N=LO..HI");
}

} // namespace
