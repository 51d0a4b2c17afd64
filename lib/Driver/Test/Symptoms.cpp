//===- Symptoms.cpp - What went wrong in a run of a test ------------------===//

#include "Test/Symptoms.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace reconfigure::testing {

constexpr size_t MostLinesKept = 40, MostLineLength = 400;

static std::string joinOutput(ArrayRef<StringRef> Lines) {
  return join(map_range(Lines,
                        [](StringRef L) {
                          return L.take_front(MostLineLength).rtrim();
                        }),
              "\n");
}

void SourceFinder::add(StringRef Path) {
  ByName[sys::path::filename(Path)].insert(Path.str());
}

Place SourceFinder::find(StringRef Position) const {
  static const Regex Shape(R"(([^:"'`([]+):([0-9]+)(:([0-9]+))?)");
  SmallVector<StringRef> Parts;
  if (!Shape.match(Position, &Parts))
    return {};
  StringRef Named = Parts[1];
  auto It =
      ByName.find(sys::path::filename(Named.substr(Named.rfind(' ') + 1)));
  if (It == ByName.end() || Named.contains("libsanitizer/") ||
      Named.contains("compiler-rt/"))
    return {};
  auto SharedEnd = [&](StringRef Path) {
    size_t Size = std::min(Path.size(), Named.size());
    while (!Path.ends_with(Named.take_back(Size)))
      --Size;
    return Size;
  };
  Place Found{*max_element(It->second, [&](auto &A, auto &B) {
    return SharedEnd(A) < SharedEnd(B);
  })};
  Parts[2].getAsInteger(10, Found.Line);
  Parts[4].getAsInteger(10, Found.Column);
  return Found;
}

/// The kind of fault and the sanitizer, if \p Line opens a report with a stack.
static std::optional<std::pair<std::string, std::string>>
headingOf(StringRef Line) {
  if (Line.starts_with("Direct leak of "))
    return std::pair("memory leak", "LeakSanitizer");
  static const Regex Heading("(ERROR|WARNING): ([A-Za-z]+Sanitizer): (.*)");
  SmallVector<StringRef> Parts;
  if (!Heading.match(Line, &Parts) || Parts[2] == "LeakSanitizer")
    return std::nullopt;
  StringRef Kind = Parts[3];
  for (StringRef Detail : {" on ", " (", ": ", " 0x"})
    Kind = Kind.split(Detail).first;
  return std::pair(Kind.str(), Parts[2].str());
}

static std::string withoutAddresses(StringRef Text) {
  static const Regex Address("0x[0-9a-f]{6,}");
  std::string Result = Text.str();
  while (Address.match(Result))
    Result = Address.sub("ADDRESS", Result);
  return Result;
}

bool addSanitizerReports(StringRef Log, const SourceFinder &Sources,
                         Symptoms &Found) {
  SmallVector<StringRef> Lines;
  Log.split(Lines, '\n');
  bool Fatal = false;
  for (auto [Index, Line] : enumerate(Lines)) {
    ArrayRef<StringRef> Report =
        ArrayRef(Lines).drop_front(Index).take_front(MostLinesKept);
    if (auto [Position, Message] = Line.split(": runtime error: ");
        !Message.empty()) {
      Place Where = Sources.find(Position);
      Found.try_emplace({"undefined behaviour", Where.File, Where.Line}, Where,
                        withoutAddresses(Message) +
                            " (UndefinedBehaviorSanitizer)",
                        Line.str());
      continue;
    }
    auto Heading = headingOf(Line);
    if (!Heading)
      continue;
    Fatal = true;
    Report = Report.take_until([](StringRef L) {
      return L.starts_with("SUMMARY: ") || L.trim().empty();
    });
    Place Where;
    for (StringRef Frame : Report)
      if (Where.File.empty() && Frame.ltrim().starts_with("#"))
        Where = Sources.find(Frame);
    Found.try_emplace({Heading->first, Where.File, Where.Line}, Where,
                      Heading->first + " (" + Heading->second + ")",
                      joinOutput(Report));
  }
  return Fatal;
}

Sighting describeFailure(StringRef Output, const SourceFinder &Sources) {
  SmallVector<StringRef> Lines;
  Output.rtrim().split(Lines, '\n', -1, /*KeepEmpty=*/false);
  Sighting Seen{{}, "", joinOutput(ArrayRef(Lines).take_back(MostLinesKept))};
  for (StringRef Line : Lines) {
    if (none_of(
            ArrayRef<StringRef>{"assert", "fail", "error"},
            [&](StringRef Word) { return Line.contains_insensitive(Word); }))
      continue;
    for (StringRef Word : split(Line, ' '))
      if (Seen.Where = Sources.find(Word); !Seen.Where.File.empty())
        return Seen;
  }
  return Seen;
}

} // namespace reconfigure::testing
