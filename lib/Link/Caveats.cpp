//===- Caveats.cpp - What code outside the units finds --------------------===//
//
// The units choose among a name's definitions at run time. A library, `dlsym`
// and the calls that a compiler adds do not: they find a definition that kept
// its name in every configuration, and one that was renamed in none.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Link/Linker.h"

using namespace llvm;

namespace reconfigure {

/// A compiler may call these where the source does not.
static bool isCalledByCompilers(StringRef Name) {
  return is_contained({"memcpy",  "memmove", "memset", "memcmp", "memchr",
                       "mempcpy", "bcmp",    "bzero",  "strlen", "strcpy",
                       "stpcpy",  "strchr",  "strcmp", "puts",   "putchar",
                       "fputs",   "fputc",   "fwrite", "sincos", "sincosf",
                       "sqrt",    "sqrtf",   "exp2",   "ldexp",  "abort"},
                      Name);
}

/// The C library calls these by name too.
static bool isAlignedAllocator(StringRef Name) {
  return is_contained({"memalign", "aligned_alloc", "posix_memalign", "valloc",
                       "pvalloc", "malloc_usable_size"},
                      Name);
}

void Linker::findSoughtNames(const LinkPlan &Plan, LinkFaults &Faults) {
  StringRef Example;
  for (const auto &[Spelling, N] : Names) {
    if (N.Definitions.empty() || Spelling == "main")
      continue;
    bool Renamed = Plan.Dispatched.count(Spelling);
    // A reserved name that no unit uses is a hook, as `_sbrk` is.
    bool Sought = isAllocator(Spelling) || isAlignedAllocator(Spelling) ||
                  isCalledByCompilers(Spelling) || Outside.needs(Spelling) ||
                  (!N.Function && (N.System || Outside.defines(Spelling))) ||
                  (!N.Referenced && (N.System || Spelling.starts_with("_")));
    if ((!Sought && !N.Labelled && !Example.empty()) ||
        (!Renamed && !matters(!N.defined())))
      continue;
    if (Example.empty())
      Example = Spelling;
    std::string Verb = N.Function ? "call" : "use", Message;
    if (Renamed && N.Labelled)
      Message = "'" + Spelling +
                "' is an asm label, and means different things in different "
                "configurations, so the output may not link, or may use the "
                "wrong one";
    else if (Sought && Renamed)
      Message =
          "libraries do not " + Verb + " this definition of '" + Spelling + "'";
    else if (Sought)
      Message = "libraries " + Verb + " this definition of '" + Spelling +
                "' in every configuration";
    if (!Message.empty())
      Faults.Caveats.push_back({N.Definitions.front().Unit,
                                {N.Definitions.front().Own.Where, Message}});
  }
  for (StringRef Lookup : {"dlsym", "dlvsym"})
    if (auto It = Names.find(Lookup); It != Names.end() && !Example.empty())
      for (const Use &U : It->second.Uses)
        Faults.Caveats.push_back(
            {U.Unit,
             {U.Where, ("'" + Lookup +
                        "' finds an optional definition of the program's own, "
                        "such as '" +
                        Example + "', in every configuration or in none")
                           .str()}});
}

void Linker::findSectionEntries(LinkFaults &Faults) {
  StringSet<> Varying;
  for (const LinkUnit &Unit : Units)
    for (const SectionEntry &Each : Unit.Result->Entries)
      if (Each.Optional)
        Varying.insert(Each.Section);
  auto IsUsed = [&](const std::string &Spelling) {
    auto It = Names.find(Spelling);
    return It != Names.end() && It->second.Referenced && !It->second.Labelled;
  };
  for (auto [Index, Unit] : enumerate(Units))
    for (SectionEntry Each : Unit.Result->Entries) {
      // A table is gathered only if all its entries are described.
      bool Walked = Whole && IsUsed("__start_" + Each.Section) &&
                    !Outside.mentions(Each.Section) &&
                    !Outside.mentions("__start_" + Each.Section);
      Each.Named |= Each.External && IsUsed(Each.Name);
      if (std::string Note =
              Each.caveat(Walked, Varying.contains(Each.Section));
          !Note.empty())
        Faults.Caveats.push_back({Index, {Each.Where, Note}});
    }
}

void Linker::findCaveats(const LinkPlan &Plan, LinkFaults &Faults) {
  findSoughtNames(Plan, Faults);
  findSectionEntries(Faults);
}

} // namespace reconfigure
