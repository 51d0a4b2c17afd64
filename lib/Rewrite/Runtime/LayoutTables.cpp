//===- LayoutTables.cpp - Sizes and offsets at run time -------------------===//

#include "Runtime/LayoutTables.h"
#include "llvm/Support/FormatVariadic.h"

namespace reconfigure::rewriting {

// reconfigure_place is Placement::addTo(). A volatile bit-field may be in a
// device's register, so it is read and written as a whole `unit` of its type.
constexpr llvm::StringLiteral LayoutHelpers =
    R"c(__extension__ typedef unsigned long long reconfigure_bits;
struct reconfigure_record { long end, size, alignment; };
static __attribute__((__unused__)) long reconfigure_place(struct reconfigure_record *r, long size, long alignment,
                                                          long of_record, long boundary, long unit) {
  long at = (r->end + alignment - 1) & -alignment;
  if (boundary && (at & (boundary - 1)) + size > unit) at = (at + boundary - 1) & -boundary;
  r->end = at + size;
  if (r->size < r->end) r->size = r->end;
  if (r->alignment < of_record) r->alignment = of_record;
  return at;
}
reconfigure_helper long reconfigure_between(long n, long least, long most) {
  if (n < least) n = least;
  return most && n > most ? most : n;
}
reconfigure_helper void *reconfigure_move(const volatile void *to, const volatile void *from, long size) {
#if __STDC_HOSTED__
  return __builtin_memmove((void *)to, (const void *)from, size);
#else
  while (size--) ((volatile char *)to)[size] = ((const volatile char *)from)[size];
  return (void *)to;
#endif
}
reconfigure_helper reconfigure_bits reconfigure_swap_bits(unsigned char *p, long at, int width, int put, reconfigure_bits value) {
  reconfigure_bits old = 0;
  int done, n, skip = at & 7;
  for (p += at >> 3, done = 0; done < width; done += n, skip = 0, p++) {
    int low = skip, place = done, mask;
    n = width - done < 8 - skip ? width - done : 8 - skip;
    mask = (1 << n) - 1;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    low = 8 - skip - n, place = width - done - n;
#endif
    old |= (reconfigure_bits)(*p >> low & mask) << place;
    if (put) *p = (unsigned char)((*p & ~(mask << low)) | (value >> place & mask) << low);
  }
  return old;
}
reconfigure_helper __attribute__((__always_inline__)) reconfigure_bits
reconfigure_field(const volatile void *record, long at, int width, int unit, int put, reconfigure_bits value) {
  union { unsigned char b[8]; __UINT16_TYPE__ h; __UINT32_TYPE__ w; reconfigure_bits d; } u;
  volatile unsigned char *p;
  if (!unit || (at & (unit * 8 - 1)) + width > unit * 8)
    return reconfigure_swap_bits((unsigned char *)record, at, width, put, value);
  p = (volatile unsigned char *)record + (at >> 3 & -unit);
  if (unit == 1) u.b[0] = *p;
  else if (unit == 2) u.h = *(volatile __UINT16_TYPE__ *)p;
  else if (unit == 4) u.w = *(volatile __UINT32_TYPE__ *)p;
  else u.d = *(volatile reconfigure_bits *)p;
  value = reconfigure_swap_bits(u.b, at & (unit * 8 - 1), width, put, value);
  if (!put) return value;
  if (unit == 1) *p = u.b[0];
  else if (unit == 2) *(volatile __UINT16_TYPE__ *)p = u.h;
  else if (unit == 4) *(volatile __UINT32_TYPE__ *)p = u.w;
  else *(volatile reconfigure_bits *)p = u.d;
  return value;
}
)c";

void LayoutTables::requireHelpers() {
  Startup.requireHelpers();
  if (!std::exchange(HasHelpers, true))
    Side.Preamble += LayoutHelpers;
}

std::optional<uint64_t> LayoutTables::constant(const Tag *Of,
                                               LayoutNumber Which, Cond When) {
  for (auto [Value, Has] : Known.values(Of, Which))
    if (Has.meets(When) && Configs.covers(Has, When))
      return Value;
  return std::nullopt;
}

bool LayoutTables::fillsStorage(const Tag *Of, const MemberStorage &Storage,
                                Cond When) {
  return constant(Of, {LayoutNumber::Size}, When) == Storage.Size &&
         constant(Of, {LayoutNumber::Alignment}, When) == Storage.Alignment;
}

Result<std::string> LayoutTables::number(const Tag *Of, LayoutNumber Which,
                                         const Context &Ctx) {
  if (std::optional<uint64_t> Only = constant(Of, Which, Ctx.When))
    return std::to_string(*Only);
  llvm::ArrayRef<Field> Fields = Index.Tree.fields(Of);
  TokenId At = Fields.empty() ? 0 : Fields[0].At;
  if (!Ctx.How.Constant) {
    if (table(Of).Incomplete)
      return Failure::unsupported(
          At, "the size of a member of this record is not known");
    return entry(Of, Which);
  }
  const Cases<uint64_t> &All = Known.values(Of, Which, /*Many=*/true);
  if (!Configs.covers(All.domain(), Ctx.When))
    return Failure::unsupported(
        At, "a constant is needed, and this record has too many layouts");
  const uint64_t *Only = TRY(Configs.pick(All, Ctx.When));
  return std::to_string(Only ? *Only : 0);
}

Result<std::string> LayoutTables::size(const Type *Ty, const Context &Ctx) {
  uint64_t Count = 1;
  for (; Ty->isArray(); Ty = Ty->Inner)
    Count *= Ty->Length;
  if (Ty->Size)
    return std::to_string(Count * Ty->Size / 8);
  std::string One = TRY(number(Ty->Own, {LayoutNumber::Size}, Ctx));
  return Count == 1 ? One : "(" + std::to_string(Count) + "L * " + One + ")";
}

std::string LayoutTables::Table::add(LayoutNumber Which, Cond When) {
  auto &[Number, Present] =
      Entries.try_emplace(Which, Entries.size(), Cond::never()).first->second;
  Present |= When;
  return llvm::formatv("{0}[{1}]", Name, Number);
}

std::string LayoutTables::entry(const Tag *Of, LayoutNumber Which) {
  const Table &In = table(Of);
  auto Found = In.Entries.find(Which);
  // No configuration that is left has the member.
  if (Found == In.Entries.end())
    return "0";
  return llvm::formatv("{0}[{1}]", Startup.tableText(In.Name),
                       Found->second.first);
}

/// The statements that place a member, and note where it is.
std::string LayoutTables::placeMember(const MemberForm &Form, Table &In) {
  const Type *Ty = Form.What.Ty;
  Cases<Extent> Extents = LayoutBuilder(Index.Tree, 1).extent(Ty, Form.When);
  std::string Call;
  if (Extents.size() == 1 && Extents.domain() == Form.When) {
    Placement Own = Placement::of(Form, Extents[0].Value);
    Call = llvm::formatv("reconfigure_place(&r, {0}, {1}, {2}, {3}, {4})",
                         Own.Size, Own.Alignment, Own.OfRecord, Own.Boundary,
                         Own.Unit);
  } else if (const Tag *Held = Ty->held(); Held &&
                                           elementOf(Ty)->Is == Type::Record &&
                                           !table(Held).Incomplete) {
    std::string Natural = Form.How.Packed ? "8"
                          : Form.How.OfType
                              ? std::to_string(Form.How.OfType)
                              : entry(Held, {LayoutNumber::Alignment}) + " * 8";
    std::string Alignment =
        Form.How.Least || Form.Pack
            ? llvm::formatv("reconfigure_between({0}, {1}, {2})", Natural,
                            Form.How.Least, Form.Pack * 8)
            : Natural;
    Call = llvm::formatv("reconfigure_place(&r, {0} * 8, {1}, {1}, 0, 0)",
                         size(Ty, {.When = Form.When}).valueOr("0"), Alignment);
  } else {
    In.Incomplete = true;
    return "";
  }

  Word Name = Form.Member.Name;
  if (Form.Member.Padding)
    return Call + ";";
  if (Name && Form.What.Width)
    return In.add({LayoutNumber::BitOffset, Name}, Form.When) + " = " + Call +
           ";";
  if (Name)
    return In.add({LayoutNumber::Offset, Name}, Form.When) + " = " + Call +
           " >> 3;";
  // The members of an anonymous record are this one's too.
  std::string Text = "{ long at = " + Call + "; (void)at;";
  std::map<size_t, std::pair<LayoutNumber, Cond>> InOrder;
  for (const auto &[Which, Entry] : table(Ty->Own).Entries)
    if (Which.Member && Configs.possible(Entry.second & Form.When))
      InOrder.emplace(Entry.first, std::pair(Which, Entry.second));
  for (const auto &[Which, Present] : llvm::make_second_range(InOrder))
    Text +=
        "\n    " + Guards.ifNeeded(Present, Form.When) +
        In.add(Which, Present & Form.When) +
        (Which.What == LayoutNumber::Offset ? " = (at >> 3) + " : " = at + ") +
        entry(Ty->Own, Which) + ";";
  return Text + " }";
}

const LayoutTables::Table &LayoutTables::table(const Tag *Of) {
  auto [It, New] = Tables.try_emplace(Of);
  Table &Own = It->second;
  if (!New)
    return Own;
  requireHelpers();
  const Lexicon &Words = *Index.S.Words;
  Own.Name =
      Names.permanent((Of->Name ? Words[Of->Name] : "record") + "_layout");
  Cond Defined = Index.whenDefined(Of);
  for (const Field &Member : Index.Tree.fields(Of))
    Defined |= Member.Facts.domain();
  std::string Size = Own.add({LayoutNumber::Size}, Defined),
              Alignment = Own.add({LayoutNumber::Alignment}, Defined), Body;

  LayoutBuilder Builder(Index.Tree, 1);
  Cases<Placing> Attributes = Builder.attributes(Of, Defined);
  for (const Field &Member : Index.Tree.fields(Of))
    for (const MemberForm &Form : Builder.forms(Member, Attributes))
      if (Configs.possible(Form.When))
        Body += (Of->Keyword == word::Union ? "  r.end = 0; " : "  ") +
                Guards.ifNeeded(Form.When, Defined) + placeMember(Form, Own) +
                "\n";
  for (auto [Whole, When] : Attributes)
    if (Whole.Least && Configs.possible(When))
      Body += llvm::formatv(
          "  {0}r.alignment = reconfigure_between(r.alignment, {1}, 0);\n",
          Guards.ifNeeded(When, Defined), Whole.Least);
  Body += "  " + Size +
          " = ((r.size + r.alignment - 1) & -r.alignment) >> 3;\n  " +
          Alignment + " = r.alignment >> 3;\n";
  Journal::Permanent AsThePreambleIs(Log);
  Startup.defineTable(Own.Name, Own.Entries.size(), Alignment,
                      "  struct reconfigure_record r = {0, 0, 8};\n" + Body);
  return Own;
}

} // namespace reconfigure::rewriting
