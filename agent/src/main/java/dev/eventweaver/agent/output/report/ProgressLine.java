package dev.eventweaver.agent.output.report;

import dev.eventweaver.agent.support.log.Terminal;
import java.io.PrintWriter;
import java.util.function.DoubleConsumer;

/** Shows on a terminal how far the reading is, in one line that it wipes afterwards. */
final class ProgressLine implements DoubleConsumer, AutoCloseable {
  /** A short trace is read before a line is worth showing. */
  private static final long QUIET_NANOS = 300_000_000;

  private final PrintWriter err;
  private final boolean terminal = Terminal.isInteractive();
  private final long began = System.nanoTime();
  private int pass = 1;
  private String shown = "";

  ProgressLine(PrintWriter err) {
    this.err = err;
  }

  @Override
  public void accept(double done) {
    if (done == 1) {
      pass++;
      show("");
    } else if (terminal && System.nanoTime() - began > QUIET_NANOS) {
      show((pass == 1 ? "Reading the trace: " : "Collecting details: ") + (int) (100 * done) + "%");
    }
  }

  @Override
  public void close() {
    show("");
  }

  private void show(String text) {
    if (!text.equals(shown)) {
      err.print("\r" + (text.isEmpty() ? " ".repeat(shown.length()) + "\r" : text));
      err.flush();
      shown = text;
    }
  }
}
