#pragma once

namespace hjlab {

/// From now on, SIGINT and SIGTERM ask the study to stop between two steps. A second signal
/// ends the process. Call it again after a library may have set handlers of its own.
void catch_interrupts();

/// For a host, such as Python, that handles signals itself: catch_interrupts() then does nothing.
void leave_signals_alone();

/// The signal that has arrived, or 0.
int interrupt_signal();

/// The study has stopped on a signal, and can be resumed.
struct Interrupted {
  int signal;
};

}  // namespace hjlab
