//===- DialectFirmware.cpp - A configuration in read-only data ------------===//
//
// The values are defined in assembly. A compiler that saw them would fold them
// into the code, even at link time, and `volatile` would move them to RAM.
//
//===----------------------------------------------------------------------===//

#include "Runtime/DialectParts.h"
#include "Runtime/Image.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// Raise this when a reader of the earlier form would go wrong.
constexpr int64_t DescriptionVersion = 1;

/// Formulas share their parts, so they are a table of nodes. A node is a name,
/// a number, or a list of an operator and the indices of earlier nodes.
class NodeTable {
public:
  int64_t add(const Formula &F) {
    if (auto It = Indices.find(F.identity()); It != Indices.end())
      return It->second;
    json::Array Operation{int(F.kind())};
    for (const Formula &Operand : F.operands())
      Operation.push_back(add(Operand));
    Nodes.push_back(F.kind() == Formula::Name ? json::fixUTF8(F.name())
                    : F.kind() == Formula::Number
                        ? json::Value(F.value())
                        : json::Value(std::move(Operation)));
    return Indices[F.identity()] = int64_t(Nodes.size()) - 1;
  }

  json::Array Nodes;

private:
  DenseMap<const void *, int64_t> Indices;
};

std::optional<Formula> readNode(const json::Value &Node,
                                ArrayRef<Formula> Earlier) {
  if (auto Name = Node.getAsString())
    return Formula::name(*Name);
  if (auto Number = Node.getAsInteger())
    return Formula::number(*Number);
  std::vector<int64_t> Operation;
  json::Path::Root Ignored;
  if (!fromJSON(Node, Operation, Ignored) || Operation.empty() ||
      Operation[0] < Formula::Not || Operation[0] > Formula::Multiply)
    return std::nullopt;
  auto Kind = Formula::Kind(Operation[0]);
  std::vector<Formula> Operands;
  for (int64_t Index : drop_begin(Operation)) {
    if (uint64_t(Index) >= Earlier.size())
      return std::nullopt;
    Operands.push_back(Earlier[Index]);
  }
  if (Kind != Formula::And && Kind != Formula::Or &&
      Operands.size() != (Kind <= Formula::Negate ? 1 : 2))
    return std::nullopt;
  return Formula::make(Kind, std::move(Operands));
}

/// One directive of a C `asm`, with \p Bytes as its string.
void writeBytes(StringRef Bytes, raw_ostream &OS) {
  constexpr size_t PerLine = 96;
  for (; !Bytes.empty(); Bytes = Bytes.substr(PerLine)) {
    std::string Line = ".ascii \"";
    for (unsigned char C : Bytes.take_front(PerLine))
      if (C == '"' || C == '\\' || !isPrint(C))
        Line += {'\\', char('0' + (C >> 6)), char('0' + (C >> 3 & 7)),
                 char('0' + (C & 7))};
      else
        Line += C;
    OS << "  " << dialect::literal(Line + "\"\n") << '\n';
  }
}

ImageDescription describeImage(const Runtime &R) {
  ImageDescription Image{.Choices = R.Choices};
  if (R.Model)
    Image.Model = *R.Model;
  for (const Feature &F : R.Features) {
    Image.Model.Features[F.Name] = F;
    (dialect::isWide(F) ? Image.Wide : Image.Narrow).push_back(F.Name);
  }
  for (const Refusal &Refused : R.Refusals) {
    if (!Refused.When.isFalse())
      Image.Refusals.push_back(Refused);
    for (const std::string &Name : Refused.When.names())
      Image.Model.Features.try_emplace(Name, Feature{Name});
  }
  return Image;
}

/// What the image has until --select changes it.
int64_t valueAsLinked(const Runtime &R, const Feature &F) {
  for (StringRef Item : R.Preset)
    if (auto [Name, Text] = Item.split('='); Name == F.Name) {
      int64_t Value = 1;
      to_integer(Text, Value);
      return Value;
    }
  if (R.Preset.empty() && R.Model && R.Model->Build)
    if (auto It = R.Model->Build->find(F.Name); It != R.Model->Build->end())
      return std::clamp(It->second, F.Low, F.High);
  return F.Low;
}

} // namespace

std::string ImageDescription::encode() const {
  NodeTable Table;
  json::Array Features, Constraints, Refused;
  for (const auto &[Name, F] : Model.Features)
    Features.push_back(json::Object{
        {"name", json::fixUTF8(Name)}, {"low", F.Low}, {"high", F.High}});
  for (const Constraint &C : Model.Constraints)
    Constraints.push_back(json::Object{{"when", Table.add(C.Condition)},
                                       {"text", json::fixUTF8(C.Origin)}});
  for (const Refusal &Each : Refusals)
    Refused.push_back(json::Object{{"when", Table.add(Each.When)},
                                   {"text", json::fixUTF8(Each.Reason)},
                                   {"unless", Each.UnlessLinked}});
  std::string Text;
  raw_string_ostream(Text) << json::Value(
      json::Object{{"version", DescriptionVersion},
                   {"features", std::move(Features)},
                   {"wide", Wide},
                   {"narrow", Narrow},
                   {"choices", Choices},
                   {"constraints", std::move(Constraints)},
                   {"refusals", std::move(Refused)},
                   {"nodes", std::move(Table.Nodes)}});
  return Text;
}

Expected<ImageDescription> ImageDescription::decode(StringRef Text) {
  // LLVM's parser recurses once for each level, and a description has three.
  std::optional<json::Value> Root;
  if (!Text.contains("[[[[") && Text.starts_with("{"))
    Root = expectedToOptional(json::parse(Text));
  const json::Object *Top = Root ? Root->getAsObject() : nullptr;
  if (Top && Top->getInteger("version") > DescriptionVersion)
    return createStringError("a later version of this tool has made it");

  ImageDescription Image;
  std::vector<Formula> Nodes;
  json::Path::Root Ignored;
  auto Each = [&](StringRef Key, function_ref<bool(const json::Value &)> Read) {
    const json::Array *List = Top->getArray(Key);
    return List && all_of(*List, Read);
  };
  auto AddNode = [&](const json::Value &Entry) {
    std::optional<Formula> Node = readNode(Entry, Nodes);
    Nodes.push_back(Node.value_or(Formula()));
    return Node.has_value();
  };
  auto AddFeature = [&](const json::Value &Entry) {
    Feature F;
    json::ObjectMapper Fields(Entry, Ignored);
    bool Good = Fields && Fields.map("name", F.Name) &&
                Fields.map("low", F.Low) && Fields.map("high", F.High);
    F.Boolean = F.Low == 0 && F.High == 1;
    Image.Model.Features[F.Name] = F;
    return Good && F.Low <= F.High;
  };
  auto AddCondition = [&](const json::Value &Entry) {
    uint64_t When = 0;
    std::string Words;
    std::optional<std::string> Unless;
    json::ObjectMapper Fields(Entry, Ignored);
    if (!Fields || !Fields.map("when", When) || !Fields.map("text", Words) ||
        !Fields.map("unless", Unless) || When >= Nodes.size())
      return false;
    if (Unless)
      Image.Refusals.push_back({Nodes[When], Words, *Unless});
    else
      Image.Model.Constraints.push_back({Nodes[When], Words});
    return true;
  };
  auto Names = [&](StringRef Key, std::vector<std::string> &Into) {
    return Top->get(Key) && fromJSON(*Top->get(Key), Into, Ignored);
  };
  if (!Top || !Each("nodes", AddNode) || !Each("features", AddFeature) ||
      !Each("constraints", AddCondition) || !Each("refusals", AddCondition) ||
      !Names("wide", Image.Wide) || !Names("narrow", Image.Narrow) ||
      !Names("choices", Image.Choices))
    return createStringError("its section " + DescriptionSection +
                             " is damaged");
  return Image;
}

std::string valuesMarker(StringRef Description) {
  return "cfg" + utohexstr(xxh3_64bits(Description) >> 16, true, 12);
}

void dialect::writeFirmwareDialect(const Runtime &R, raw_ostream &OS) {
  ImageDescription Image = describeImage(R);
  std::string Description = Image.encode();
  OS << "/* clang-reconfigure --select=A,LEVEL=3 IMAGE -o OUT chooses the "
        "configuration. */\n";
  pushWarnings({"overlength-strings"}, OS);
  if (!Image.Wide.empty())
    OS << LongTypedef;
  for (const Feature &F : R.Features)
    OS << "extern const " << typeOf(F) << ' ' << R.Prefix << F.Name << ";\n";
  OS << "#if __SIZEOF_INT__ == 2\n#define reconfigure_int \"2\"\n#else\n"
        "#define reconfigure_int \"4\"\n#endif\n"
        "__asm__(\".pushsection .rodata\\n.balign 8\\n\"\n";
  writeBytes(valuesMarker(Description), OS);
  OS << "  \".byte \" reconfigure_int \"\\n\"\n";
  for (const std::string &Name :
       concat<std::string>(Image.Wide, Image.Narrow)) {
    const Feature &F = Image.Model.Features[Name];
    OS << "  \"";
    if (R.Shared)
      OS << ".globl " << R.Prefix << Name << "\\n";
    OS << R.Prefix << Name << ": ."
       << (isWide(F) ? "8" : "\" reconfigure_int \"") << "byte "
       << valueAsLinked(R, F) << "\\n\"\n";
  }
  OS << "  \".popsection\\n.pushsection " << DescriptionSection
     << ",\\\"\\\"\\n\"\n";
  writeBytes(Description + '\0', OS);
  OS << "  \".popsection\");\n" << PopWarnings;

  for (const std::string &Startup : R.Startups)
    OS << (R.Shared ? "" : "static ") << "void " << Startup << "(void);\n";
  OS << (R.Shared ? "void reconfigure_start(void);\n"
                  : "__attribute__((__unused__)) static ")
     << "void reconfigure_start(void) {\n";
  if (!R.Startups.empty())
    OS << "  static char done;\n  if (done) return;\n  done = 1;\n";
  for (const std::string &Startup : R.Startups)
    OS << "  " << Startup << "();\n";
  OS << "}\n";
}

} // namespace reconfigure
