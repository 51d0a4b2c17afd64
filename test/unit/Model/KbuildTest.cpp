#include "reconfigure/Model/Kbuild.h"
#include "gtest/gtest.h"

using namespace llvm;
using namespace reconfigure;

namespace {

/// A, B and the tristate T are free. ON and OFF are fixed.
KconfigTree tree() {
  KconfigTree Tree;
  for (const char *Name :
       {"CONFIG_A", "CONFIG_B", "CONFIG_T", "CONFIG_T_MODULE"}) {
    Tree.Model.Features[Name] = {Name};
    Tree.Values[Name] = 0;
  }
  Tree.Values.insert({{"CONFIG_ON", 1}, {"CONFIG_OFF", 0}});
  return Tree;
}

std::string describe(const Kbuild::Entries &All, StringRef Name) {
  auto It = All.find(Name);
  if (It == All.end())
    return "unlisted";
  return It->second.When.str() + (It->second.Certain ? "" : " at most");
}

std::string when(StringRef Makefile, StringRef Name) {
  KconfigTree Tree = tree();
  Kbuild Reader(Tree, "/nowhere");
  Reader.replace({{"/nowhere/Makefile", Makefile.str()}});
  return describe(Reader.entries("/nowhere"), Name);
}

TEST(Kbuild, ATextAloneIsReadCautiously) {
  auto Alone = [](StringRef Text) {
    return describe(Kbuild::parse({"Makefile", Text.str()}, tree()), "a.o");
  };
  EXPECT_EQ(Alone("obj-$(CONFIG_A) += a.o"), "CONFIG_A");
  EXPECT_EQ(Alone("obj-$(CONFIG_A:m=y) += a.o"), "1 at most");
  EXPECT_EQ(Alone("obj-$(CONFIG_A) += a.o\nmmu-$(CONFIG_B) := a.o"),
            "CONFIG_A || CONFIG_B at most");
}

TEST(Kbuild, Lists) {
  EXPECT_EQ(when("obj-y += a.o", "a.o"), "1");
  EXPECT_EQ(when("obj-$(CONFIG_A) += x.o \\\n\ta.o # b.o", "a.o"), "CONFIG_A");
  EXPECT_EQ(when("obj-$(CONFIG_A) += a.o # b.o", "b.o"), "unlisted");
  EXPECT_EQ(when("obj-$(CONFIG_T) := net/", "net/"),
            "CONFIG_T || CONFIG_T_MODULE");
  EXPECT_EQ(when("lib-$(CONFIG_A) += a.o\nlib-$(CONFIG_B) += a.o", "a.o"),
            "CONFIG_A || CONFIG_B");
  EXPECT_EQ(when("obj-$(CONFIG_OFF) += a.o", "a.o"), "0");
  EXPECT_EQ(when("obj-$(CONFIG_ON) += a.o", "a.o"), "1");
}

TEST(Kbuild, PartsOfAnObject) {
  StringRef Text =
      "obj-$(CONFIG_A) += fs.o\nfs-y := fs.o a.o\nfs-$(CONFIG_B) += b.o";
  EXPECT_EQ(when(Text, "a.o"), "CONFIG_A");
  EXPECT_EQ(when(Text, "fs.o"), "CONFIG_A");
  EXPECT_EQ(when(Text, "b.o"), "CONFIG_A && CONFIG_B");
}

TEST(Kbuild, Conditionals) {
  StringRef Text = "ifeq ($(CONFIG_A),y)\nobj-y += a.o\nelse ifdef CONFIG_B\n"
                   "obj-y += b.o\nelse\nobj-y += c.o\nendif\nobj-y += d.o";
  EXPECT_EQ(when(Text, "a.o"), "CONFIG_A");
  EXPECT_EQ(when(Text, "b.o"), "!CONFIG_A && CONFIG_B");
  EXPECT_EQ(when(Text, "c.o"), "!CONFIG_A && !CONFIG_B");
  EXPECT_EQ(when(Text, "d.o"), "1");
}

TEST(Kbuild, WhatIsNotUnderstoodMayBeBuilt) {
  EXPECT_EQ(
      when("ifeq ($(ARCH),um)\nelse\nobj-$(CONFIG_A) += a.o\nendif", "a.o"),
      "CONFIG_A at most");
  EXPECT_EQ(when("obj-$(call pick,A) += a.o", "a.o"), "1 at most");
  EXPECT_EQ(when("obj-y := a.o\nifdef SMALL\nobj-y := b.o\nendif", "a.o"),
            "1 at most");
}

TEST(Kbuild, AnAssignmentReplaces) {
  StringRef Text = "mmu-y := no.o\nmmu-$(CONFIG_A) := a.o\nobj-y += $(mmu-y)";
  EXPECT_EQ(when(Text, "a.o"), "CONFIG_A");
  EXPECT_EQ(when(Text, "no.o"), "!CONFIG_A");
}

TEST(Kbuild, AModularPartIsNotBuiltIn) {
  EXPECT_EQ(when("obj-y += fs.o\nfs-y := a.o\nfs-$(CONFIG_T) += t.o", "t.o"),
            "CONFIG_T");
  Kbuild::Entry Part = Kbuild::parse(
      {"Makefile", "obj-$(CONFIG_T) += fs.o\nfs-objs := a.o"}, tree())["a.o"];
  EXPECT_EQ(Part.BuiltIn.str(), "CONFIG_T");
  EXPECT_EQ(Part.Modular.str(), "CONFIG_T_MODULE");
}

TEST(Kbuild, Functions) {
  StringRef Either = "CONFIG_T || CONFIG_T_MODULE";
  EXPECT_EQ(when("obj-y += x.o\nx-$(CONFIG_T:m=y) += a.o", "a.o"), Either);
  EXPECT_EQ(when("obj-$(subst m,y,$(CONFIG_T)) += a.o", "a.o"), Either);
  EXPECT_EQ(when("obj-y += $(if $(CONFIG_A),a.o,b.o)", "b.o"), "!CONFIG_A");
  EXPECT_EQ(when("d := x\nobj-$(CONFIG_A) += $(addprefix $(d)/,a.o)", "x/a.o"),
            "CONFIG_A");
  EXPECT_EQ(
      when("ifeq ($(CONFIG_A)$(CONFIG_B),yy)\nobj-y += a.o\nendif", "a.o"),
      "CONFIG_A && CONFIG_B");
}

} // namespace
