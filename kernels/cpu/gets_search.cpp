#include "kernels/cpu/gets_search.hpp"

#include <iterator>
#include <numeric>

#include "kernels/math/guarded.hpp"
#include "kernels/math/random.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

int size_of(const auto& container) { return static_cast<int>(container.size()); }

Members range(int begin, int end) {
  Members members(end - begin);
  std::iota(members.begin(), members.end(), begin);
  return members;
}

Members united(const Members& left, const Members& right) {
  Members both;
  std::ranges::set_union(left, right, std::back_inserter(both));
  return both;
}

Members without(const Members& all, const Members& some) {
  Members rest;
  std::ranges::set_difference(all, some, std::back_inserter(rest));
  return rest;
}

}  // namespace

int GetsSearch::most_in_general_model() const {
  return std::min(columns_.rows() * 8 / 10, columns_.rows() - 2);
}

void GetsSearch::open(const Members& held, std::span<const int> free) {
  members_ = held;
  members_.insert(members_.end(), free.begin(), free.end());
  const double rss = columns_.decompose(members_, qr_).project(columns_.target());
  held_.clear();
  free_.clear();
  for (int i = 0; i < size_of(members_); ++i) {
    if (qr_.size_after(i + 1) == qr_.size_after(i)) continue;
    (i < size_of(held) ? held_ : free_).push_back(members_[i]);
  }
  deletions_.start(qr_, size_of(held_) + 1, rss, [&](int column) {
    return free_[column] < columns_.terms() ? inflation_.of_terms : inflation_.of_impulses;
  });
}

void GetsSearch::take_as_general() {
  general_rss_ = deletions_.rss();
  general_df_ = deletions_.df();
}

bool GetsSearch::can_delete(int column) {
  if (column < 0) return false;
  const double rss = deletions_.rss();
  const double all_losses = (rss + deletions_.loss(column) - general_rss_) / inflation_.of_terms;
  return !tests_.rejects(rss / (rss + deletions_.corrected_loss(column)), 1, deletions_.df()) &&
         !tests_.rejects(general_rss_ / (general_rss_ + all_losses),
                         deletions_.df() + 1 - general_df_, general_df_);
}

void GetsSearch::search_quickly(const Members& held, std::span<const int> free,
                                std::vector<Survivor>& out) {
  open(held, free);
  take_as_general();
  for (; can_delete(deletions_.weakest()); ++summary_.evaluations) {
    deletions_.remove(deletions_.weakest());
  }
  for (int column = 0; column < deletions_.size(); ++column) {
    if (!deletions_.has(column)) continue;
    out.push_back(
        {free_[column], deletions_.corrected_loss(column) / deletions_.rss() * deletions_.df()});
  }
}

// Returns the base and at most `most` candidates that are worth a full search.
Members GetsSearch::search_blocks(const Members& base, const Members& candidates, int most) {
  const int rows = columns_.rows();
  const auto members_of = [](std::span<const Survivor> survivors) {
    Members members;
    for (const Survivor& survivor : survivors) members.push_back(survivor.member);
    std::ranges::sort(members);
    return members;
  };
  std::vector<Survivor> survivors;
  std::vector<Members> seen = {{}};
  Members held = base;
  while (summary_.rounds < settings_.rounds && size_of(held) < rows - 2) {
    ++summary_.rounds;
    if (!monitor_.finished(0)) throw Cancelled();
    const Members rest = without(candidates, seen.back());
    const int room =
        std::clamp(most_in_general_model() - 1 - size_of(held), 1, settings_.block_size);
    const std::size_t blocks = (rest.size() + room - 1) / room;
    for (std::size_t block = 0; block < blocks; ++block) {
      const std::size_t begin = rest.size() * block / blocks,
                        end = rest.size() * (block + 1) / blocks;
      search_quickly(held, std::span(rest).subspan(begin, end - begin), survivors);
    }
    if (size_of(survivors) > most) {
      std::ranges::sort(survivors, {}, [](const Survivor& survivor) {
        return std::pair(-survivor.t_squared, survivor.member);
      });
      survivors.resize(most);
    }
    const Members pooled = members_of(survivors);
    survivors.clear();
    search_quickly(base, pooled, survivors);
    Members chosen = members_of(survivors);
    held = united(base, chosen);
    if (std::ranges::find(seen, chosen) != seen.end()) break;
    seen.push_back(std::move(chosen));
  }
  return held;
}

// For the model that has just passed the diagnostics.
GetsSearch::Terminal GetsSearch::terminal_from(Members members) const {
  const double rows = columns_.rows();
  const double criterion = rows * std::log(std::max(diagnostics_.rss(), kExactFitShare) / rows) +
                           size_of(members) * std::log(rows);
  std::ranges::sort(members);
  return {std::move(members), criterion, diagnostics_.p_values()};
}

int GetsSearch::add_terminal(const Members& members) {
  Terminal terminal = terminal_from(members);
  const auto known = std::ranges::find(terminals_, terminal.members, &Terminal::members);
  if (known != terminals_.end()) return static_cast<int>(known - terminals_.begin());
  terminals_.push_back(std::move(terminal));
  return size_of(terminals_) - 1;
}

// A path that meets an earlier one would go on as that did, so it stops there.
int GetsSearch::follow_path(int first_deletion) {
  deletions_.restore();
  std::uint64_t key = 0;
  for (const int member : free_) key += keys_[member];
  int terminal = kNoTerminal;
  trail_.clear();
  for (int column = first_deletion; can_delete(column); column = deletions_.weakest()) {
    key -= keys_[free_[column]];
    if (const auto known = terminal_of_.find(key); known != terminal_of_.end()) {
      terminal = known->second;
      break;
    }
    trail_.emplace_back(free_[column], key);
    deletions_.remove(column);
  }
  summary_.evaluations += size_of(trail_);

  members_ = held_;
  for (int column = 0; column < deletions_.size(); ++column) {
    if (deletions_.has(column)) members_.push_back(free_[column]);
  }
  for (; !trail_.empty(); trail_.pop_back()) {
    if (terminal == kNoTerminal && diagnostics_.passes(members_)) terminal = add_terminal(members_);
    terminal_of_.emplace(trail_.back().second, terminal);
    members_.push_back(trail_.back().first);
  }
  return terminal;
}

// Follows every path from the open model, and returns the union of their terminals.
Members GetsSearch::search_paths() {
  constexpr int kSlowSize = 64;  // from here on, a path is worth a look at the monitor
  std::vector<int> reached;
  for (int column = 0; column < deletions_.size(); ++column) {
    if (deletions_.size() > kSlowSize && !monitor_.finished(0)) throw Cancelled();
    const int terminal = follow_path(column);
    if (terminal == kNoTerminal || std::ranges::find(reached, terminal) != reached.end()) continue;
    reached.push_back(terminal);
  }
  Members all;
  for (const int terminal : reached) all = united(all, terminals_[terminal].members);
  if (!reached.empty()) return all;
  all = united(held_, free_);
  if (diagnostics_.passes(all)) add_terminal(all);
  return all;
}

const GetsSearch::Terminal& GetsSearch::best_terminal() const {
  constexpr double kTie = 1e-8;
  return *std::ranges::min_element(terminals_, [](const Terminal& left, const Terminal& right) {
    if (std::abs(left.criterion - right.criterion) > kTie) return left.criterion < right.criterion;
    if (left.members.size() == right.members.size()) return left.members < right.members;
    return left.members.size() < right.members.size();
  });
}

// Stepping back restores every later deletion too, though most of those did no harm.
bool GetsSearch::delete_one_more(const Members& always, Terminal& model) {
  open(always, without(model.members, always));
  Members weakest_first = range(0, deletions_.size());
  std::ranges::sort(weakest_first, {}, [&](int column) {
    return std::pair(deletions_.corrected_loss(column), column);
  });
  for (const int column : weakest_first) {
    if (!can_delete(column)) continue;
    ++summary_.evaluations;
    Members smaller = without(model.members, {free_[column]});
    if (!diagnostics_.passes(smaller)) continue;
    model = terminal_from(std::move(smaller));
    return true;
  }
  return false;
}

Members GetsSearch::run(int kept, GetsFit& summary) {
  const int rows = columns_.rows(), terms = columns_.terms();
  const int columns = terms + (settings_.impulses ? rows : 0);
  while (size_of(keys_) < columns) {
    const RandomWords words = philox(0, 0, keys_.size());
    keys_.push_back(std::uint64_t{words.a} << 32U | words.b);
  }
  summary_ = {};
  terminal_of_.clear();
  terminals_.clear();
  qr_.start(rows);
  inflation_ = bias_.inflation(terms - kept, rows - kept - 1);

  const Members always = range(0, kept);
  Members general = range(0, columns);
  const bool are_many = terms - kept > kMostGetsCandidatesAtOnce;
  if (are_many ||
      columns > std::min<double>(settings_.block_from * rows + 1e-9, most_in_general_model())) {
    // Terms that are few go to the full search anyway. Held in the blocks, they would hide
    // outliers.
    const int sure = settings_.impulses && !are_many && 2 * terms <= rows ? terms : kept;
    const int most = std::max(std::min(rows * 7 / 10, rows - 3) - sure, 1);
    general = united(range(0, sure), search_blocks(always, range(kept, columns), most));
  }
  open(always, without(general, always));
  take_as_general();
  diagnostics_.start(united(held_, free_));
  summary_.general = diagnostics_.p_values();
  for (Members rest; (rest = without(search_paths(), always)).size() < free_.size();) {
    open(always, rest);
  }
  // The general model passes by its own levels, unless round-off has the last word.
  if (terminals_.empty()) add_terminal(united(held_, free_));

  Terminal best = best_terminal();
  while (delete_one_more(always, best)) {
  }
  summary = summary_;
  summary.criterion = best.criterion;
  summary.terminals = size_of(terminals_);
  summary.chosen = best.p_values;
  return best.members;
}

}  // namespace aggcast::kernels::cpu
