//===- Variant.cpp - Regions, shown to the user ---------------------------===//

#include "reconfigure/Regions/Regions.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

std::string variant(Preprocessed &Unit, const Point &At) {
  llvm::SmallVector<llvm::StringRef> Lines;
  llvm::StringRef Source = Unit.Main->Text;
  Source.consume_back("\n");
  Source.split(Lines, '\n');
  std::vector<bool> Dropped(Lines.size() + 2);
  for (const Region &R : Unit.Tokens.Regions) {
    if (!R.Main || !R.Varies)
      continue;
    bool Taken = R.When.holds(At);
    for (uint32_t Line = R.FirstLine;
         Line < std::min<size_t>(R.AfterLine, Dropped.size()); ++Line)
      if (!Taken || Line < R.BodyLine || Line >= R.EndLine)
        Dropped[Line] = true;
  }
  // Headers and macros may still read the features.
  std::string Text;
  for (const auto &[F, Value] : llvm::zip(Unit.Valid->logic().features(), At)) {
    if (llvm::any_of(Unit.Tokens.Shadowed,
                     [&](Word W) { return (*Unit.Tokens.Words)[W] == F.Name; }))
      Text += "#undef " + F.Name + "\n";
    if (Value || !F.Boolean)
      Text += "#define " + F.Name + " " + std::to_string(Value) + "\n";
  }
  bool Shifted = !Text.empty();
  bool NeedsLines =
      llvm::any_of(Unit.Tokens.Needs,
                   [&](const Need &N) {
                     return N.Definition &&
                            N.Definition->Special == Macro::Builtin::Line;
                   }) ||
      Source.contains("__LINE__");
  for (const auto &[Index, Line] : llvm::enumerate(Lines)) {
    if (Dropped[Index + 1]) {
      Shifted = true;
      continue;
    }
    if (std::exchange(Shifted, false) && NeedsLines)
      Text += "#line " + std::to_string(Index + 1) + "\n";
    Text.append(Line).push_back('\n');
  }
  return Text;
}

std::vector<RegionInfo> describeRegions(Preprocessed &Unit) {
  std::vector<Region> Merged;
  llvm::DenseMap<std::pair<Word, uint32_t>, size_t> Index;
  for (const Region &R : Unit.Tokens.Regions) {
    if (R.System)
      continue;
    auto [It, New] = Index.try_emplace({R.File, R.FirstLine}, Merged.size());
    Region &All = New ? Merged.emplace_back(R) : Merged[It->second];
    All.When |= R.When;
    All.Reached |= R.Reached;
    All.Varies |= R.Varies;
  }
  Logic &L = Unit.Valid->logic();
  std::vector<RegionInfo> Result;
  for (const Region &R : Merged)
    Result.push_back({Unit.Tokens.Paths.lookup(R.File), R.FirstLine, R.EndLine,
                      L.toFormula(R.When), L.toFormula(R.Reached), R.Varies});
  return Result;
}

} // namespace reconfigure
