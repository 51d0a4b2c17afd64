//===- Sections.cpp - Tables that the linker puts together ----------------===//

#include "Rules/Sections.h"
#include "clang/Basic/CharInfo.h"
#include "llvm/Support/FormatVariadic.h"

namespace reconfigure::rewriting {

constexpr llvm::StringLiteral EntryType =
    "struct reconfigure_entry { const volatile void *at; unsigned long size, "
    "alignment; int (*present)(void); };\n";

// The table stays where it is if it lacks no entry, or if it has bytes that no
// description accounts for.
constexpr llvm::StringLiteral TableCopier =
    R"c(struct reconfigure_table { char state[2], *ends[2]; };
static __attribute__((__unused__)) void reconfigure_gather(char **ends, char *room, const struct reconfigure_entry *first,
                                                           const struct reconfigure_entry *last) {
  const struct reconfigure_entry *e, *next;
  char *at = ends[0], *begin = 0;
  int present, lacks = 0;
  for (;;) {
    for (e = first, next = 0, present = 0; e < last; e++)
      if (e->size && (char *)e->at >= at && (!next || e->at <= next->at)) {
        present = (next && e->at == next->at && present) || !e->present || e->present();
        next = e;
      }
    for (; at < (next ? (char *)next->at : ends[1]); at++)
      if (*at) return;
    if (!next) break;
    if (present) {
      room += -(__UINTPTR_TYPE__)room & (next->alignment - 1);
      if (!begin) begin = room;
      reconfigure_copy(room, at, next->size);
      room += next->size;
    }
    lacks |= !present, at += next->size;
  }
  if (lacks) ends[0] = begin, ends[1] = begin ? room : 0;
}
)c";

// All units that walk a table share its copy.
constexpr llvm::StringLiteral TableEnds =
    R"c(extern const struct reconfigure_entry {0}_first[] __asm__("__start_{0}_entries") __attribute__((__weak__, __visibility__("hidden")));
extern const struct reconfigure_entry {0}_last[] __asm__("__stop_{0}_entries") __attribute__((__weak__, __visibility__("hidden")));
extern char {0}_free[] __asm__("__start_{0}_room") __attribute__((__weak__, __visibility__("hidden")));
extern char {0}_start[] __asm__("__start_{1}") __attribute__((__weak__));
extern char {0}_stop[] __asm__("__stop_{1}") __attribute__((__weak__));
struct reconfigure_table {0} __attribute__((__weak__, __visibility__("hidden"))) = {{{{0}, {{0}};
reconfigure_helper void *{0}_end(int which) {{
  if (!reconfigure_done({0}.state)) {{
    {0}.ends[0] = {0}_start, {0}.ends[1] = {0}_stop;
    reconfigure_gather({0}.ends, {0}_free, {0}_first, {0}_last);
    reconfigure_finish({0}.state);
  }
  return {0}.ends[which];
}
)c";

static void addToPreamble(Pass &P, llvm::StringRef Text) {
  if (!llvm::StringRef(P.Side.Preamble).contains(Text))
    P.Side.Preamble += Text;
}

static bool gathersTables(Pass &P) {
  return P.Options.Kind == Dialect::Run &&
         (P.Options.Plan ||
          (!P.Configs.logic().features().empty() && P.Index.isWholeProgram()));
}

void emitSectionEntry(Pass &P, const InitDeclarator &D, const Copy &C,
                      const SemanticAttributes &Attributes, Cond When) {
  const Attribute *Section = Attributes.find("section");
  const Fact &What = *C.What;
  if (!Section || What.Is != Fact::Object ||
      !What.has(Fact::Defined | Fact::Tentative) || !P.Configs.possible(When))
    return;
  Cond Presence = P.Configs.presence();
  SectionEntry Entry{Section->Argument, P.S.spelling(D.name()).str(),
                     P.S.place(D.name())};
  Entry.Optional = !P.Configs.covers(When, Cond::always()) ||
                   P.Configs.space().possible(!Presence);
  Entry.External = What.has(Fact::External);
  Entry.Named = P.Configs.possible(P.Index.uses(C.Original).When);
  bool IsLocal = D.In.Where == DeclarationScope::Block;
  // The linker marks the ends of a section whose name is an identifier. Any
  // other is a table only if something keeps an entry that nothing names.
  bool Marked = clang::isValidAsciiIdentifier(Entry.Section);
  bool Kept =
      What.has(Fact::Retained) || (Entry.External && D.Init && !Entry.Named);
  if (!Marked || !gathersTables(P) || What.has(Fact::PerThread)) {
    if (std::string Note = Entry.caveat(/*Walked=*/false, Entry.Optional);
        !Note.empty() && (Marked || Kept))
      P.Side.caveat(Entry.Where, Note);
    return;
  }
  // Its description would keep it, where a compiler may not.
  if (!Kept && !Entry.Named && !Entry.External && !IsLocal)
    return;
  Entry.Named |= IsLocal && !What.has(Fact::Retained);

  addToPreamble(P, EntryType);
  std::string Name = P.Names.permanent("reconfigure_entry").str(),
              Present = "0";
  if (Entry.Optional) {
    Present = Name + "_present";
    P.Side.Preamble += "static __attribute__((__unused__)) int " + Present +
                       "(void) { return " +
                       P.Guards.test(When & Presence, Cond::always()) + "; }\n";
  }
  D.In.interrupt();
  P.Out.text(
      llvm::formatv("static const struct reconfigure_entry {0} "
                    "__attribute__((__used__, __aligned__(__alignof__(long)), "
                    "__section__(\"reconfigure_table_{1}_entries\"))) = "
                    "{{&{2}, sizeof {2}, __alignof__({2}), {3}}; static char "
                    "{0}_room[sizeof {2} + __alignof__({2})] "
                    "__attribute__((__used__, "
                    "__section__(\"reconfigure_table_{1}_room\"))); ",
                    Name, Entry.Section, C.Name, Present));
  P.Entries.push_back(std::move(Entry));
}

Result<bool> emitSectionBound(Pass &P, TokenId At, const Copy &C,
                              const Context &Ctx) {
  llvm::StringRef Section = P.Words[C.Original];
  bool Stops = Section.consume_front("__stop_");
  if ((!Stops && !Section.consume_front("__start_")) || !C.What ||
      !C.What->has(Fact::External) || C.What->has(Fact::Labelled) ||
      C.What->Is != Fact::Object || !C.Defined.isNever() || !gathersTables(P))
    return false;
  if (Ctx.How.Constant)
    return Failure::unsupported(
        At, "a constant is needed here, and the ends of this table vary");
  std::string Table = ("reconfigure_table_" + Section).str();
  if (P.Walked.insert(Section).second) {
    P.Startup.requireHelpers();
    addToPreamble(P, EntryType);
    addToPreamble(P, TableCopier);
    P.Side.Preamble += llvm::formatv(TableEnds.data(), Table, Section);
  }
  P.Out.replace(At, "(*(__typeof__(&" + C.Name + "))" + Table +
                        (Stops ? "_end(1))" : "_end(0))"));
  return true;
}

void summarizeSections(Pass &Last, Rewritten &Into) {
  if (Last.Options.Plan) {
    Into.Entries = std::move(Last.Entries);
    return;
  }
  llvm::StringSet<> Varying;
  for (const SectionEntry &Each : Last.Entries)
    if (Each.Optional)
      Varying.insert(Each.Section);
  for (const SectionEntry &Each : Last.Entries)
    if (std::string Note = Each.caveat(Last.Walked.contains(Each.Section),
                                       Varying.contains(Each.Section));
        !Note.empty())
      Last.Side.caveat(Each.Where, Note);
}

} // namespace reconfigure::rewriting
