// The searches of general-to-specific selection, for one fit after another.
#pragma once

#include <unordered_map>

#include "kernels/cpu/f_test.hpp"
#include "kernels/cpu/gets_deletions.hpp"
#include "kernels/cpu/gets_diagnostics.hpp"
#include "kernels/cpu/gets_inflation.hpp"

namespace aggcast::kernels::cpu {

class GetsSearch {
 public:
  GetsSearch(const GetsSettings& settings, const GetsColumns& columns, const Monitor& monitor)
      : settings_(settings),
        columns_(columns),
        monitor_(monitor),
        tests_(settings.level),
        bias_(settings.level, settings.impulses),
        diagnostics_(settings, columns) {}

  /// Chooses among the columns as they now are. The result is ascending, and its first members are
  /// those of the `kept` first terms that are not collinear. @throws Cancelled
  Members run(int kept, GetsFit& summary);

 private:
  struct Survivor {
    int member;
    double t_squared;
  };
  struct Terminal {
    Members members;
    double criterion;
    PValues p_values;
  };
  static constexpr int kNoTerminal = -1;

  [[nodiscard]] int most_in_general_model() const;
  void open(const Members& held, std::span<const int> free);
  void take_as_general();
  bool can_delete(int column);

  void search_quickly(const Members& held, std::span<const int> free, std::vector<Survivor>& out);
  Members search_blocks(const Members& base, const Members& candidates, int most);

  [[nodiscard]] Terminal terminal_from(Members members) const;
  int add_terminal(const Members& members);
  int follow_path(int first_deletion);
  Members search_paths();
  [[nodiscard]] const Terminal& best_terminal() const;
  bool delete_one_more(const Members& always, Terminal& model);

  const GetsSettings& settings_;
  const GetsColumns& columns_;
  const Monitor& monitor_;
  FTests tests_;
  SearchBias bias_;
  Inflation inflation_;
  GetsDiagnostics diagnostics_;
  GrowingQr qr_;
  Deletions deletions_;
  Members held_, free_, members_;  // the open model without collinear columns; scratch
  double general_rss_ = 0;
  int general_df_ = 0;

  std::vector<std::uint64_t> keys_;  // a model's key is the sum of its members'
  /// For each model that a path came through, the last one from there on that passes.
  std::unordered_map<std::uint64_t, int> terminal_of_;
  std::vector<std::pair<int, std::uint64_t>> trail_;  // deleted members, and the keys after them
  std::vector<Terminal> terminals_;
  GetsFit summary_;
};

}  // namespace aggcast::kernels::cpu
