//===- Order.cpp - An order of features that suits the errors -------------===//
//
// Features are ordered as the source first mentions them. Say that a header has
// optional members B1 to Bn, and a function uses each under A1 to An. Then
//
//     (A1 && !B1) || ... || (An && !Bn)
//
// has 2^n nodes, where it has 2n with each A beside its B. So the unit is read
// again in an order that keeps the features of each error together.
//
//===----------------------------------------------------------------------===//

#include "Lifter.h"
#include "llvm/ADT/SetVector.h"

namespace reconfigure {

/// Takes the set with the fewest features still to place, again and again.
/// Within one, those that many sets have go first.
static llvm::SetVector<unsigned>
keepTogether(std::vector<std::vector<unsigned>> Sets) {
  llvm::DenseMap<unsigned, unsigned> Uses;
  for (const std::vector<unsigned> &Set : Sets)
    for (unsigned Feature : Set)
      ++Uses[Feature];
  llvm::SetVector<unsigned> Order;
  while (!Sets.empty()) {
    std::vector<unsigned> Next = *llvm::min_element(
        Sets, [](const auto &A, const auto &B) { return A.size() < B.size(); });
    llvm::sort(Next, [&](unsigned A, unsigned B) {
      return std::pair(Uses.lookup(B), A) < std::pair(Uses.lookup(A), B);
    });
    Order.insert(Next.begin(), Next.end());
    // Sets that share a feature with this one go ahead of their equals.
    std::vector<std::vector<unsigned>> Sharing, Others;
    for (std::vector<unsigned> &Set : Sets)
      if (bool Shares =
              std::erase_if(Set, [&](unsigned F) { return Order.contains(F); });
          !Set.empty())
        (Shares ? Sharing : Others).push_back(std::move(Set));
    Sets = std::move(Sharing);
    llvm::append_range(Sets, Others);
  }
  return Order;
}

void Lifter::uniteErrors() {
  constexpr size_t MostNewNodes = 100'000;
  Logic &L = Valid.logic();
  size_t Before = L.nodes();
  WithErrors = Cond::never();
  for (const Coverage::Error &Each : Last.Errors) {
    WithErrors |= Each.When;
    if (Options.BetterOrder && L.nodes() - Before > MostNewNodes)
      return askForBetterOrder();
  }
}

void Lifter::askForBetterOrder() {
  Logic &L = Valid.logic();
  std::vector<std::vector<unsigned>> Sets;
  for (const Coverage::Error &Each : Last.Errors)
    Sets.push_back(L.support(Each.When));
  Options.BetterOrder->clear();
  for (unsigned Index : keepTogether(std::move(Sets)))
    Options.BetterOrder->push_back(L.features()[Index]);
  L.exhaust();
}

} // namespace reconfigure
