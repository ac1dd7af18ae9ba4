#include "interrupts.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace aggcast::cli {
namespace {

std::atomic<int> interrupted = 0;
// Plain pointers, which a handler may read even while the process exits.
const std::string *checkpoint_folder = nullptr, *advice = nullptr;

void handle_once(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(signal, &action, nullptr);
}

void advise_and_end(int signal) {
  if (access(checkpoint_folder->c_str(), F_OK) == 0) {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, advice->data(), advice->size());
  }
  static_cast<void>(raise(signal));
}

bool is_ignored(int signal) {
  struct sigaction action{};
  sigaction(signal, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

}  // namespace

void mention_on_interrupt(const std::string& checkpoint) {
  checkpoint_folder = new std::string(checkpoint);
  advice = new std::string("\nStopped. The same command resumes from " + checkpoint + ".\n");
  for (const int signal : {SIGINT, SIGTERM}) {
    if (!is_ignored(signal)) handle_once(signal, advise_and_end);
  }
}

void catch_one_interrupt() {
  if (!is_ignored(SIGINT)) handle_once(SIGINT, [](int /*signal*/) { interrupted = 1; });
}

bool was_interrupted() { return interrupted != 0; }

}  // namespace aggcast::cli
