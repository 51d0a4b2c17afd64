//===- Select.cpp - Another configuration for a linked image --------------===//

#include "../Rewrite/Runtime/Image.h"
#include "Firmware/Firmware.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Object/ELFObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace reconfigure {
namespace {

class FirmwareImage {
public:
  static Expected<FirmwareImage> read(StringRef Path) {
    FirmwareImage Image;
    if (Error E = errorOrToExpected(MemoryBuffer::getFile(Path))
                      .moveInto(Image.Buffer))
      return E;
    Image.Bytes = Image.Buffer->getBuffer();
    Image.Object = expectedToOptional(
                       object::ObjectFile::createELFObjectFile(*Image.Buffer))
                       .value_or(nullptr);
    if (!Image.Object || !StringRef(Image.Bytes).starts_with("\177ELF"))
      return createStringError("it is no ELF file; select first, and then "
                               "convert the result");
    return Image;
  }

  /// The texts of its descriptions.
  Expected<SmallVector<StringRef>> descriptions() const {
    SmallVector<StringRef> All;
    for (object::SectionRef Section : Object->sections())
      if (expectedToOptional(Section.getName()) == DescriptionSection)
        expectedToOptional(Section.getContents())
            .value_or("")
            .split(All, '\0', -1, /*KeepEmpty=*/false);
    if (All.empty())
      return createStringError(
          "it has no section " + DescriptionSection +
          "; rewrite it with --dialect=firmware, and link it with a script "
          "that does not discard that section");
    return All;
  }

  /// False too if the image is stripped.
  bool defines(StringRef Name) const {
    return any_of(Object->symbols(), [&](const object::SymbolRef &Symbol) {
      return expectedToOptional(Symbol.getName()) == Name &&
             !(expectedToOptional(Symbol.getFlags()).value_or(~0U) &
               object::SymbolRef::SF_Undefined);
    });
  }

  Error write(const ImageDescription &Of, StringRef Marker,
              const Configuration &Values) {
    // A linker that collects garbage drops values which nothing reads.
    for (object::ELFSectionRef Section : Object->sections()) {
      StringRef Data =
          (Section.getFlags() & ELF::SHF_ALLOC) && !Section.isBSS()
              ? expectedToOptional(Section.getContents()).value_or("")
              : "";
      while (!(Data = Data.split(Marker).second).empty()) {
        size_t Int = uint8_t(Data[0]),
               At = Data.data() + 1 - Buffer->getBufferStart();
        if ((Int != 2 && Int != 4) ||
            Data.size() <= 8 * Of.Wide.size() + Int * Of.Narrow.size())
          return createStringError("its values are damaged");
        for (const std::string &Name : Of.Wide)
          store(At, 8, Values, Name);
        for (const std::string &Name : Of.Narrow)
          store(At, Int, Values, Name);
      }
    }
    return Error::success();
  }

  std::string Bytes;

private:
  void store(size_t &At, size_t Size, const Configuration &Values,
             StringRef Name) {
    auto It = Values.find(Name);
    uint64_t Value = It == Values.end() ? 0 : It->second;
    for (size_t I = 0; I < Size; ++I)
      Bytes[At + (Object->isLittleEndian() ? I : Size - 1 - I)] =
          char(Value >> 8 * I);
    At += Size;
  }

  std::unique_ptr<MemoryBuffer> Buffer;
  std::unique_ptr<object::ObjectFile> Object;
};

/// Reads one item as RECONFIGURE does. Returns whether it names a feature.
Expected<bool> applyItem(StringRef Item, const ImageDescription &Image,
                         Configuration &To) {
  auto [Written, Text] = Item.split('=');
  std::string Name = Written.str();
  if (is_contained(Image.Choices, Name)) {
    Name = Item;
    std::replace_if(Name.begin(), Name.end(), std::not_fn(isAlnum), '_');
    Text = "y";
  } else if (Text == "m") {
    Name += "_MODULE";
  }
  auto It = Image.Model.Features.find(Name);
  if (It == Image.Model.Features.end())
    return false;
  const Feature &F = It->second;
  int64_t Value = Text != "n";
  if (Item.contains('=') && !is_contained({"y", "m", "n"}, Text) &&
      Text.getAsInteger(Text.ltrim('-').starts_with_insensitive("0x") ? 0 : 10,
                        Value))
    return createStringError("'" + Item + "' has no number as its value");
  if (Value < F.Low || Value > F.High)
    return createStringError("'" + Name + "' goes from " + Twine(F.Low) +
                             " to " + Twine(F.High));
  To[Name] = Value;
  return true;
}

Error checkSelected(const ImageDescription &Image, const Configuration &Values,
                    const FirmwareImage &Linked) {
  constexpr uint64_t LongestQuoted = 24;
  bool HasFreeNames = false;
  for (const Constraint &C : Image.Model.Constraints)
    if (!all_of(C.Condition.names(), [&](auto &N) { return Values.count(N); }))
      HasFreeNames = true;
    else if (!C.Condition.holds(Values))
      return createStringError(
          "this configuration is invalid: it breaks " +
          (C.Condition.size() <= LongestQuoted ? C.Condition.str() : C.Origin));
  if (HasFreeNames && !Solver(Image.Model).satisfiable(Formula(), Values))
    return createStringError(
        "this configuration is invalid in the feature model");
  for (const Refusal &Refused : Image.Refusals)
    if (Refused.When.holds(Values) &&
        (Refused.UnlessLinked.empty() || !Linked.defines(Refused.UnlessLinked)))
      return createStringError("this configuration is refused: " +
                               Refused.Reason);
  return Error::success();
}

/// \p Items may name what is no feature if they come \p FromFile.
Expected<std::string> withSelection(StringRef Path, ArrayRef<StringRef> Items,
                                    bool FromFile) {
  Expected<FirmwareImage> Linked = FirmwareImage::read(Path);
  if (!Linked)
    return Linked.takeError();
  auto Texts = Linked->descriptions();
  if (!Texts)
    return Texts.takeError();
  std::set<StringRef> Unknown(Items.begin(), Items.end());
  Error Refused = Error::success();
  for (StringRef Text : *Texts) {
    Expected<ImageDescription> Image = ImageDescription::decode(Text);
    if (!Image)
      return joinErrors(std::move(Refused), Image.takeError());
    Configuration Values;
    for (const auto &[Name, F] : Image->Model.Features)
      Values[Name] = F.Low;
    for (StringRef Item : Items) {
      Expected<bool> Known = applyItem(Item, *Image, Values);
      if (!Known)
        return joinErrors(std::move(Refused), Known.takeError());
      if (*Known)
        Unknown.erase(Item);
    }
    if (!Refused)
      Refused = joinErrors(checkSelected(*Image, Values, *Linked),
                           Linked->write(*Image, valuesMarker(Text), Values));
  }
  // A misspelt name is the likelier cause of an invalid configuration.
  if (!FromFile && !Unknown.empty()) {
    consumeError(std::move(Refused));
    return createStringError("no such feature: " +
                             Unknown.begin()->split('=').first);
  }
  if (Refused)
    return Refused;
  return std::move(Linked->Bytes);
}

} // namespace

Error selectInImage(Session &S) {
  const Options &Opts = S.Opts;
  if (Opts.Sources.size() != 1 || Opts.Output.empty())
    return createStringError("--select needs one image and -o, as in "
                             "--select=A,B all.elf -o ab.elf");
  StringRef Path = Opts.Sources.front();
  std::string List = Opts.Select.value_or("");
  bool FromFile = List.starts_with('@');
  if (FromFile) {
    S.Files.addInput(List.substr(1));
    Expected<TextFile> File = TextFile::read(List.substr(1));
    if (!File)
      return File.takeError();
    List = std::move(File->Text);
  }
  SmallVector<StringRef> Items;
  for (StringRef Item : split(List, FromFile ? '\n' : ','))
    if (!Item.trim().empty())
      Items.push_back(Item.trim());

  Expected<std::string> Bytes = withSelection(Path, Items, FromFile);
  if (!Bytes)
    return createStringError(Path + ": " + toString(Bytes.takeError()));
  if (Error E = S.Files.write(Opts.Output, *Bytes))
    return E;
  if (auto Mode = sys::fs::getPermissions(Path);
      Mode && sys::fs::is_regular_file(Opts.Output))
    (void)sys::fs::setPermissions(Opts.Output, *Mode & sys::fs::all_all);
  return Error::success();
}

} // namespace reconfigure
